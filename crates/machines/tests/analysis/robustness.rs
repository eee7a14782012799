//! No text upsets an analysis.

use machines::System;
use machines::analysis::{Analysis, apply};

use crate::analyse;

const BASIC: &str = "FOR NEXT IF THEN ELSE GOTO GO TO GOSUB DEF FN DIM DATA READ REM FIELD AS ON PRINT LINE RND TIME WHILE \
    A A$ O l 1O 0 10 1E .5 &H & ( ) [ ] , : ; = - + # $ \" ' ? ♥ 😀 … ﬁ TOTAL \u{E0FF} \u{2028} \t";
const FORTH: &str = ": ; A B IF ELSE THEN DO LOOP BEGIN AGAIN [ ] ( ) .\" \" ' , ! 0 1 -1 4096 HERE ALLOT FILL CREATE SMUDGE \
    IMMEDIATE VARIABLE <BUILDS DOES> FORGET WORD INTERPRET IN BASE DP R> >R QUIT ABORT COLD KEY LOAD --> EXECUTE \\ ♥ 😀 …";

/// Asks everything, and checks that each answer lies in the text.
fn interrogate(analysis: &Analysis, offset: usize) {
    let text = analysis.text();
    let ranges =
        analysis.tokens().iter().map(|it| &it.range).chain(analysis.diagnostics().iter().map(|it| &it.range));
    assert!(ranges.clone().all(|range| text.get(range.clone()).is_some()), "{text:?}");
    assert!(analysis.tokens().is_sorted_by(|one, next| one.range.end <= next.range.start), "{text:?}");
    assert!(analysis.tokens().iter().all(|it| !text[it.range.clone()].contains('\n')), "{text:?}");
    for symbol in analysis.symbols() {
        let (outer, inner) = (&symbol.range, &symbol.name_range);
        assert!(
            text.get(outer.clone()).is_some() && outer.start <= inner.start && inner.end <= outer.end,
            "{text:?}"
        );
    }
    assert!(text.get(analysis.completions(offset).range).is_some(), "{text:?}");
    let _ = (analysis.subject_at(offset), analysis.definitions(offset));
    for edits in [analysis.rename(offset, "Q"), analysis.renumber(7, 3)].into_iter().flatten() {
        apply(text, &edits);
    }
}

#[test]
fn any_jumble_of_words_is_answered_with_places_in_the_text() {
    let rounds = std::env::var("ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(17);
    for system in System::ALL.into_iter().cycle().take(rounds) {
        let is_forth = system == System::Forth;
        let words: Vec<_> = if is_forth { FORTH } else { BASIC }.split(' ').collect();
        let mut text = String::new();
        for number in 1..4 {
            text += &format!("{number}0 ");
            for _ in 0..random.usize(..10) {
                text.extend([
                    words[random.usize(..words.len())],
                    if is_forth || random.bool() { " " } else { "" },
                ]);
            }
            text += ["\n", "\r\n", "\r"][random.usize(..3)];
        }
        text.truncate(text.floor_char_boundary(text.len() - random.usize(..4)));
        let offset = random.usize(..text.len() + 2);
        let outcome = std::panic::catch_unwind(|| interrogate(&analyse(system, &text), offset));
        assert!(outcome.is_ok(), "{system}: {text:?} at {offset}");
    }
}
