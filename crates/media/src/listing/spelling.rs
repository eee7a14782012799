//! Single characters: the blanks of a line, the country that it needs, and the machine's codes.

use super::context::{Context, contexts};
use super::problem::Problems;
use super::{Language, Problem, Remedy, Severity, SourceLine, Target};
use crate::charset::{Charset, Country, private_use};
use crate::text::encoding::RawLine;
use crate::text::punctuation;

/// The countries that a listing's characters can choose, likeliest first.
const COUNTRIES: [Country; 7] = [
    Country::England,
    Country::Germany,
    Country::France,
    Country::Sweden,
    Country::Denmark,
    Country::Spain,
    Country::Italy,
];

/// A line with plain punctuation and no blanks at its end.
pub fn tidy<'a>(text: &'a str, raw: RawLine, target: Target) -> SourceLine<'a> {
    let mut plain = punctuation::plain(&text[raw.span.clone()]);
    plain.retain(|&character| !is_padding(character));
    let is_blank = |character: &char| character.is_ascii_whitespace();
    plain.truncate(plain.iter().rposition(|it| !is_blank(it)).map_or(0, |last| last + 1));
    if matches!(target.language, Language::Basic) {
        plain.drain(..plain.iter().take_while(|it| is_blank(it)).count());
    }
    let after_number = plain.iter().take_while(|it| it.is_ascii_digit()).count();
    let contexts = contexts(&plain, target.language);
    let mut characters: Vec<_> = plain.into_iter().zip(contexts).collect();
    for (at, (character, context)) in characters.iter_mut().enumerate() {
        let is_kept = *context == Context::String
            || *character == '\t' && keeps_tabs(target.charset) && at != after_number;
        if is_blank(character) && !is_kept {
            *character = ' ';
        }
    }
    SourceLine { file: text, position: raw.position, span: raw.span, characters }
}

/// Whether [`tidy`] drops a character. A CR inside a line is the second half of a continuation.
pub fn is_padding(character: char) -> bool {
    matches!(character, '\0' | '\r')
}

/// Only BASIC-80 takes a tab for a blank, and its programs are often indented with them.
fn keeps_tabs(charset: Charset) -> bool {
    matches!(charset, Charset::Qx10(_))
}

/// The target's characters, or those of another country if they spell the listing and the target's do not.
pub fn choose_charset(lines: &[SourceLine], target: Target, problems: &mut Problems) -> Charset {
    if !target.any_country {
        return target.charset;
    }
    let is_lacking = |&(character, _): &(char, Context)| target.charset.encode(character).is_none();
    let first = lines.iter().find_map(|line| Some((line, line.characters.iter().position(is_lacking)?)));
    let Some((line, column)) = first else { return target.charset };
    let country_for = |with_comments: bool| {
        let counted = || {
            let characters = lines.iter().flat_map(|line| line.characters.iter().copied());
            characters.filter(move |&(_, context)| with_comments || context != Context::Comment)
        };
        counted().find(is_lacking)?;
        COUNTRIES
            .into_iter()
            .find(|&country| counted().all(|it| shows(target.charset.in_country(country), it)))
    };
    let Some(country) = country_for(true).or_else(|| country_for(false)) else { return target.charset };
    let note = Problem::new(Severity::Note, "its characters call for a national character set");
    problems.add_at(line, column..column + 1, note.with_remedy(Remedy::CountryChosen(country)));
    target.charset.in_country(country)
}

/// Whether a character has a code, and in a string keeps its shape. `#` and `$` make `PRINT USING` fields anywhere.
fn shows(charset: Charset, (character, context): (char, Context)) -> bool {
    let is_seen = matches!(context, Context::String | Context::Data) && character.is_ascii_graphic();
    let keeps_shape = |code| !is_seen || "#$".contains(character) || charset.glyph(code) == character;
    charset.encode(character).is_some_and(keeps_shape)
}

/// A line's codes. The first character that has none is reported, and each becomes a question mark.
pub fn encode(line: &SourceLine, charset: Charset, problems: &mut Problems) -> Vec<u8> {
    let code_of = |(character, context): (char, Context)| {
        let in_code = |code: u8| matches!(code, b'\t' | b' '..=b'~') || character == private_use(code);
        charset.encode(character).filter(|&code| context != Context::Code || in_code(code))
    };
    let mut lacking = line.characters.iter().enumerate().filter(|&(_, &it)| code_of(it).is_none());
    let worst =
        lacking.clone().find(|(_, (_, context))| *context != Context::Comment).or_else(|| lacking.next());
    if let Some((column, &(character, context))) = worst {
        problems.add_at(line, column..column + 1, unusable_character(character, context, charset));
    }
    line.characters.iter().map(|&it| code_of(it).unwrap_or(b'?')).collect()
}

fn unusable_character(character: char, context: Context, charset: Charset) -> Problem {
    let name = match u32::from(character) {
        point if character.is_control() => format!("U+{point:04X}"),
        point => format!("`{character}` (U+{point:04X})"),
    };
    if charset.encode(character).is_some() {
        return Problem::new(Severity::Error, format!("the character {name} can only stand in a string"));
    }
    let problem = if context == Context::Comment {
        Problem::new(Severity::Note, format!("the machine has no character {name}, so the comment gets `?`"))
    } else {
        Problem::new(Severity::Error, format!("the machine has no character {name}"))
    };
    let has_it = |&country: &Country| charset.in_country(country).encode(character).is_some();
    let countries: Vec<_> = COUNTRIES.into_iter().filter(has_it).collect();
    if countries.is_empty() { problem } else { problem.with_remedy(Remedy::ChooseCountry(countries)) }
}

/// A line's text. Whatever [`tidy`] would change is written as a private-use character.
pub fn decode(codes: &[u8], language: Language, charset: Charset) -> String {
    let ascii: Vec<char> = codes.iter().map(|&code| char::from(code)).collect();
    let contexts = contexts(&ascii, language);
    let character = |(at, (&code, context)): (usize, (&u8, Context))| match code {
        b' ' | b'\t' if at + 1 == codes.len() => private_use(code),
        b'\t' if context == Context::String || keeps_tabs(charset) => '\t',
        b' '..=b'~' if context == Context::Code => char::from(code),
        _ if context == Context::Code => private_use(code),
        _ => charset.decode_losslessly(code),
    };
    codes.iter().zip(contexts).enumerate().map(character).collect()
}
