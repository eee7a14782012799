//! Forth source, which has no line numbers to go by and whose names are case-sensitive.

use super::context::Context;
use super::problem::Problems;
use super::{Problem, Severity, SourceLine};

/// The words that take the next word as a new name.
const DEFINERS: [&str; 5] = [":", "CONSTANT", "VARIABLE", "CREATE", "VOCABULARY"];

/// Words that BASIC and prose do not have.
const TELLTALE_WORDS: [&str; 12] =
    [":", ";", ".", ".\"", "@", "!", "CONSTANT", "VARIABLE", "DUP", "EMIT", "CR", "VLIST"];

/// Whether a line, in capitals, reads like Forth.
pub fn is_forth(line: &str) -> bool {
    line.starts_with("( ") || line.split_whitespace().any(|word| TELLTALE_WORDS.contains(&word))
}

/// The lines, with a title blanked out and lower case folded where only that can be meant.
pub fn program<'a>(
    mut lines: Vec<SourceLine<'a>>,
    is_built_in: fn(&str) -> bool,
    problems: &mut Problems,
) -> Vec<SourceLine<'a>> {
    let mut filled = lines.iter_mut().filter(|line| !line.characters.is_empty()).peekable();
    while let Some(line) = filled.next() {
        let text = line.text();
        let stands_apart = filled.peek().map(|next| next.position > line.position + 1);
        if !text.starts_with("#!") && !stands_apart.is_some_and(|apart| is_title(&text, apart, is_built_in)) {
            break;
        }
        problems.add(line, Problem::new(Severity::Note, "skipped this line above the program"));
        line.characters.clear();
    }
    if has_lower_case_built_ins(&lines, is_built_in) {
        let code =
            lines.iter_mut().flat_map(|line| &mut line.characters).filter(|(_, it)| *it == Context::Code);
        code.for_each(|(character, _)| character.make_ascii_uppercase());
    }
    lines
}

/// Whether a line is prose: it could only fail at its first word, and has nothing of Forth's punctuation.
fn is_title(text: &str, stands_apart: bool, is_built_in: fn(&str) -> bool) -> bool {
    let words: Vec<_> = text.split_whitespace().collect();
    let is_word = |word: &&str| is_built_in(&word.to_ascii_uppercase());
    let is_known =
        |word: &&str| is_word(word) || word.chars().all(|it| it.is_ascii_digit() || "-.".contains(it));
    let is_code = |word: &&str| is_word(word) && word.contains([':', ';', '.', '@', '!', '+', '*']);
    let is_sentence = words.len() > 1 && text.contains(|it: char| it.is_lowercase());
    !words.first().is_none_or(is_known) && !words.iter().any(is_code) && (stands_apart || is_sentence)
}

/// Whether a built-in word is used in lower case, and is no name that the program defines.
fn has_lower_case_built_ins(lines: &[SourceLine], is_built_in: fn(&str) -> bool) -> bool {
    let code = |line: &SourceLine| {
        let characters =
            line.characters.iter().map(|&(it, context)| if context == Context::Code { it } else { ' ' });
        characters.chain([' ']).collect::<String>()
    };
    let text: String = lines.iter().map(code).collect();
    let mut defined = std::collections::HashSet::new();
    let mut previous = "";
    text.split_whitespace().any(|word| {
        if DEFINERS.contains(&std::mem::replace(&mut previous, word)) {
            defined.insert(word);
        }
        let capitals = word.to_ascii_uppercase();
        capitals != word && !defined.contains(word) && is_built_in(&capitals)
    })
}
