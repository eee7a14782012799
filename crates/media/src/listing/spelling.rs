//! Single characters: the blanks of a line, the country that it needs, and the machine's codes.

use super::context::{Context, contexts};
use super::problem::Problems;
use super::row::Row;
use super::{Language, Problem, Remedy, Severity, SourceLine, Target};
use crate::charset::{Charset, Country, private_use};
use crate::text::punctuation;
use crate::{CodeTable, Region};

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

/// A line with plain punctuation, and no blanks at its end but those of a BASIC string that is left open.
pub fn tidy(row: Row, target: Target) -> SourceLine {
    let mut plain = punctuation::plain(row.text());
    plain.retain(|&character| !is_padding(character));
    let is_blank = |character: &char| character.is_ascii_whitespace();
    let is_basic = matches!(target.language, Language::Basic);
    if is_basic {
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
    let is_dropped = |&(character, context): &(char, Context)| {
        is_blank(&character) && !(is_basic && context == Context::String && matches!(character, ' ' | '\t'))
    };
    while characters.pop_if(|last| is_dropped(last)).is_some() {}
    SourceLine { row, characters }
}

/// Whether [`tidy`] drops a character. A CR inside a line is the second half of a continuation.
pub fn is_padding(character: char) -> bool {
    matches!(character, '\0' | '\r')
}

/// Only BASIC-80 takes a tab for a blank, and its programs are often indented with them.
fn keeps_tabs(charset: Charset) -> bool {
    matches!(charset, Charset::Qx10(_))
}

/// Notes the first ligature and the first full-width katakana, which [`tidy`] has respelt.
pub fn note_respellings(lines: &[SourceLine], problems: &mut Problems) {
    let mut note = |is_it: fn(char) -> bool, message: &str| {
        let mut rows = lines.iter().map(|line| &line.row).filter(|row| !row.text().is_ascii());
        if let Some((row, column)) = rows.find_map(|row| Some((row, row.text().chars().position(is_it)?))) {
            problems.add_columns(row, column..column + 1, Problem::new(Severity::Note, message));
        }
    };
    note(punctuation::is_ligature, "read each ligature as its letters");
    note(punctuation::is_full_width_kana, "read full-width katakana as half-width");
}

/// `table`, or that of another region if it spells the listing and `table` does not.
pub fn choose_table(lines: &[SourceLine], table: CodeTable, problems: &mut Problems) -> CodeTable {
    let is_lacking = |&(character, _): &(char, Context)| table.encode(character).is_none();
    let first = lines.iter().find_map(|line| Some((line, line.characters.iter().position(is_lacking)?)));
    let Some((line, column)) = first else { return table };
    let characters = || lines.iter().flat_map(|line| line.characters.iter().copied());
    let country_for = |with_comments: bool| {
        let counted =
            || characters().filter(move |&(_, context)| with_comments || context != Context::Comment);
        counted().find(is_lacking)?;
        COUNTRIES.into_iter().find(|&country| counted().all(|it| shows(table.in_region(country.into()), it)))
    };
    let japan = table.in_region(Region::Japan);
    let is_japanese = |it: &(char, Context)| is_lacking(it) && japan.encode(it.0).is_some();
    if let Some(country) = country_for(true).or_else(|| country_for(false)) {
        let note = Problem::new(Severity::Note, "its characters call for a national character set");
        problems.add_at(line, column..column + 1, note.with_remedy(Remedy::CountryChosen(country)));
        table.in_region(country.into())
    } else if let Some((line, column)) =
        lines.iter().find_map(|line| Some((line, line.characters.iter().position(is_japanese)?)))
    {
        let note = Problem::new(
            Severity::Note,
            "its characters call for the Japanese HC-20, whose character set is inferred",
        );
        problems.add_at(line, column..column + 1, note.with_remedy(Remedy::JapanChosen));
        japan
    } else {
        table
    }
}

/// Whether a character has a code, and in a string keeps its shape. `#` and `$` make `PRINT USING` fields anywhere.
fn shows(charset: CodeTable, (character, context): (char, Context)) -> bool {
    let is_seen = matches!(context, Context::String | Context::Data) && character.is_ascii_graphic();
    let keeps_shape = |code| !is_seen || "#$".contains(character) || charset.glyph(code) == character;
    charset.encode(character).is_some_and(keeps_shape)
}

/// A line's codes. The first character that has none is reported, and each becomes a question mark.
pub fn encode(line: &SourceLine, charset: CodeTable, problems: &mut Problems) -> Vec<u8> {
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

fn unusable_character(character: char, context: Context, charset: CodeTable) -> Problem {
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
    let has_it = |&country: &Country| charset.in_region(country.into()).encode(character).is_some();
    let countries: Vec<_> = COUNTRIES.into_iter().filter(has_it).collect();
    if !countries.is_empty() {
        problem.with_remedy(Remedy::ChooseCountry(countries))
    } else if charset.in_region(Region::Japan).encode(character).is_some() {
        problem.with_remedy(Remedy::ChooseJapan)
    } else if character == char::REPLACEMENT_CHARACTER {
        problem.with_remedy(Remedy::ChooseEncoding(None))
    } else {
        problem
    }
}

/// A line's text. Whatever [`tidy`] would change is written as a private-use character.
pub fn decode(codes: &[u8], language: Language, charset: CodeTable) -> String {
    let ascii: Vec<char> = codes.iter().map(|&code| char::from(code)).collect();
    let contexts = contexts(&ascii, language);
    let character = |(at, (&code, context)): (usize, (&u8, Context))| match code {
        b' ' | b'\t' if at + 1 == codes.len() => private_use(code),
        b'\t' if context == Context::String || keeps_tabs(charset.charset()) => '\t',
        b' '..=b'~' if context == Context::Code => char::from(code),
        _ if context == Context::Code => private_use(code),
        // After the digits of a format it would be read as `^`.
        _ if charset.glyph(code) == '↑' && at > 0 && codes[at - 1] == b'#' => private_use(code),
        _ => charset.decode_losslessly(code),
    };
    codes.iter().zip(contexts).enumerate().map(character).collect()
}
