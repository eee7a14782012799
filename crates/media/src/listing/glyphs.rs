//! The signs that printers and typesetters put in place of BASIC's: slashed zeros, arrows, and signs of arithmetic.

use super::context::{Context, contexts};
use super::problem::Problems;
use super::row::{Place, Row};
use super::{Language, Problem, Severity, statements};
use crate::text::punctuation;

/// What a slashed circle in the program's code stands for. Some printers slashed the letter and not the digit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slashed {
    Zero,
    Letter,
    Both,
}

/// A line's characters with their contexts.
struct Marked {
    characters: Vec<(char, Place)>,
    contexts: Vec<Context>,
}

impl Marked {
    fn of(row: &Row) -> Self {
        let characters = row.characters();
        let mut straight: Vec<char> =
            characters.iter().map(|&(it, _)| if it == '’' || it == '‘' { '\'' } else { it }).collect();
        punctuation::straighten_quotes(&mut straight);
        Self { characters, contexts: contexts(&straight, Language::Basic) }
    }

    /// The run of letters and digits around `at`, with `slashed` for each slashed circle.
    fn word(&self, at: usize, slashed: char) -> String {
        const REACH: usize = 12;
        let is_in_word = |index: &usize| {
            let character = self.characters[*index].0;
            character.is_alphanumeric() || is_slashed(character)
        };
        let start = (at.saturating_sub(REACH)..at).rev().take_while(is_in_word).last().unwrap_or(at);
        let word = (start..self.characters.len().min(at + REACH)).take_while(is_in_word);
        word.map(|index| self.characters[index].0)
            .map(|it| if is_slashed(it) { slashed } else { it })
            .collect()
    }

    fn slashed_in_code(&self) -> impl Iterator<Item = usize> {
        (0..self.characters.len())
            .filter(|&at| is_slashed(self.characters[at].0) && self.contexts[at] == Context::Code)
    }

    /// What the circle at `at` must be, if its neighbours show that.
    fn evidence(&self, at: usize) -> Option<Slashed> {
        let neighbour = |index: usize| self.characters.get(index).map_or(' ', |it| it.0);
        let as_letter = self.word(at, 'O');
        if as_letter.split(|it: char| it.is_ascii_digit()).any(|part| {
            part.contains('O') && statements::is_keyword(part) && !self.word(at, '0').contains(part)
        }) {
            Some(Slashed::Letter)
        } else if neighbour(at.wrapping_sub(1)).is_ascii_digit() && !neighbour(at + 1).is_alphabetic() {
            Some(Slashed::Zero)
        } else {
            None
        }
    }
}

fn is_slashed(character: char) -> bool {
    matches!(character, 'Ø' | 'ø' | '∅' | '⌀')
}

fn sign_in_code(character: char) -> Option<&'static str> {
    Some(match character {
        '↑' | 'ˆ' | '∧' => "^",
        '×' | '∗' => "*",
        '÷' | '⁄' | '∕' => "/",
        '≤' | '≦' => "<=",
        '≥' | '≧' => ">=",
        '≠' => "<>",
        _ => return None,
    })
}

/// Puts BASIC's own characters in their place. `has_danish_letters` says that the user has named Denmark.
pub fn mend(rows: &mut [Row], has_danish_letters: bool, problems: &mut Problems) {
    let slashed = convention(rows);
    let mut reported = Vec::new();
    for row in rows.iter_mut().filter(|row| !row.text().is_ascii()) {
        let marked = Marked::of(row);
        let mut mended = Vec::with_capacity(marked.characters.len());
        let mut is_in_format = false;
        for (at, (character, place)) in marked.characters.iter().cloned().enumerate() {
            let context = marked.contexts[at];
            // `PRINT USING` asks for an exponent with four arrows after its digits.
            let has_four =
                || marked.characters[at..].iter().take_while(|it| it.0 == '↑').take(4).count() == 4;
            is_in_format = character == '↑'
                && (is_in_format || at > 0 && marked.characters[at - 1].0 == '#' && has_four());
            let replacement = match character {
                _ if statements::is_stroke(character) && at > 0 && marked.characters[at - 1].0 == '0' => {
                    Ok(Some(""))
                }
                _ if is_slashed(character) => slashed_circle(&marked, at, slashed, has_danish_letters),
                _ if context == Context::Code || is_in_format => Ok(sign_in_code(character)),
                _ => Ok(None),
            };
            match replacement {
                Ok(None) => mended.push((character, place)),
                Ok(Some(text)) => {
                    if !reported.contains(&character) {
                        reported.push(character);
                        let message = match text {
                            "" => "read each slashed zero as `0`".to_owned(),
                            _ => format!("read `{character}` as `{text}`, here and further on"),
                        };
                        problems.add_columns(row, at..at + 1, Problem::new(Severity::Note, message));
                    }
                    mended.extend(text.chars().map(|it| (it, place.clone())));
                }
                Err(error) => {
                    problems.add_columns(row, at..at + 1, *error);
                    mended.push(('0', place));
                }
            }
        }
        *row = row.with(mended);
    }
}

/// `None` if the code has no slashed circle, so that any elsewhere is the Danish letter.
fn convention(rows: &[Row]) -> Option<Slashed> {
    let (mut has_any, mut zeros, mut letters) = (false, false, false);
    for marked in rows.iter().filter(|row| row.text().contains(is_slashed)).map(Marked::of) {
        for evidence in marked.slashed_in_code().map(|at| marked.evidence(at)) {
            has_any = true;
            zeros |= evidence == Some(Slashed::Zero);
            letters |= evidence == Some(Slashed::Letter);
        }
    }
    has_any.then_some(match (zeros, letters) {
        (true, true) => Slashed::Both,
        (false, true) => Slashed::Letter,
        (_, false) => Slashed::Zero,
    })
}

fn slashed_circle(
    marked: &Marked,
    at: usize,
    convention: Option<Slashed>,
    has_danish_letters: bool,
) -> Result<Option<&'static str>, Box<Problem>> {
    let Some(convention) = convention else { return Ok(None) };
    let (character, context) = (marked.characters[at].0, marked.contexts[at]);
    let word = marked.word(at, '0').to_ascii_uppercase();
    let is_number = word.chars().all(|it| it.is_ascii_hexdigit())
        || word.contains(|it| matches!(it, '1'..='9'))
        || ["CAS0", "COM0", "PAC0", "LPT0", "KYBD0", "SCRN0"].contains(&word.as_str())
        || at > 0 && marked.characters[at.saturating_sub(5)..at].iter().any(|it| it.0 == '&');
    let meaning = match convention {
        Slashed::Both if context == Context::Code => marked.evidence(at),
        Slashed::Both => None,
        Slashed::Zero if context != Context::Code && !is_number && character.is_alphabetic() => {
            if has_danish_letters {
                return Ok(None);
            }
            None
        }
        one => Some(one),
    };
    match meaning {
        Some(Slashed::Letter) => Ok(Some("O")),
        Some(_) => Ok(Some("0")),
        None if context == Context::Comment => Ok(Some("0")),
        None => {
            let error = Problem::new(
                Severity::Error,
                format!("this `{character}` could be a slashed zero or a letter"),
            );
            Err(error.with_help("write 0 for each that is a zero").into())
        }
    }
}
