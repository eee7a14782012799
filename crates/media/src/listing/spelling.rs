//! Single characters: undoing a word processor's work, and finding the machine's codes.

use unicode_normalization::UnicodeNormalization;

use super::context::{Context, contexts};
use super::{Diagnostic, Language, Line, Severity, SourceLine, Target};
use crate::charset::{Charset, Country, private_use};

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
pub fn tidy(position: usize, text: &str, target: Target) -> SourceLine {
    let mut plain = Vec::new();
    text.nfc().for_each(|character| push_plain(&mut plain, character));
    straighten_quotes(&mut plain);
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
    SourceLine { position, characters }
}

/// Only BASIC-80 takes a tab for a blank, and its programs are often indented with them.
fn keeps_tabs(charset: Charset) -> bool {
    matches!(charset, Charset::Qx10(_))
}

fn push_plain(line: &mut Vec<char>, character: char) {
    const FULL_WIDTH: u32 = '！' as u32 - '!' as u32;
    match character {
        '\0' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FE0E}' | '\u{FE0F}' | '\u{FEFF}' => {}
        '‘' | '’' | '‚' | '‛' | '′' | '´' => line.push('\''),
        '‐'..='―' | '−' => line.push('-'),
        '…' => line.extend(['.'; 3]),
        '！'..='～' => line.extend(char::from_u32(u32::from(character) - FULL_WIDTH)),
        _ if character.is_whitespace() && !character.is_ascii() => line.push(' '),
        _ => line.push(character),
    }
}

/// Makes curly quotes straight, except a pair inside straight ones, which would end the string.
fn straighten_quotes(line: &mut [char]) {
    let is_curly = |character: char| matches!(character, '“' | '”' | '„' | '‟' | '″');
    let mut quoted = false;
    let mut at = 0;
    while at < line.len() {
        if line[at] == '"' && !quoted {
            let length = line[at + 1..].iter().position(|&next| next == '"').unwrap_or(0);
            let mut curly = line[at + 1..][..length].iter().filter(|&&inner| is_curly(inner));
            if matches!(curly.next(), Some('“' | '„')) && curly.count() % 2 == 1 {
                at += length + 2;
                continue;
            }
        }
        if line[at] == '"' || is_curly(line[at]) {
            line[at] = '"';
            quoted = !quoted;
        }
        at += 1;
    }
}

/// The target's characters, or those of another country if they spell the listing and the target's do not.
pub fn choose_charset(lines: &[SourceLine], target: Target, diagnostics: &mut Vec<Diagnostic>) -> Charset {
    let lacked = |&(character, _): &(char, Context)| target.charset.encode(character).is_none();
    let first = lines.iter().find_map(|line| Some((line, line.characters.iter().position(lacked)?)));
    let Some((line, column)) = first.filter(|_| target.any_country) else { return target.charset };
    let characters = || lines.iter().flat_map(|line| line.characters.iter().copied());
    let choice = |with_remarks: bool| {
        let counted = || characters().filter(move |&(_, context)| with_remarks || context != Context::Remark);
        let mut charsets = COUNTRIES.into_iter().map(|country| target.charset.in_country(country));
        counted().find(lacked).and_then(|_| charsets.find(|&charset| counted().all(|it| shows(charset, it))))
    };
    let Some((charset, country)) =
        choice(true).or_else(|| choice(false)).and_then(|it| Some((it, it.country()?)))
    else {
        return target.charset;
    };
    let note = Diagnostic::on(line, Severity::Note, format!("its characters call for --country {country}"));
    diagnostics.push(note.at(column..column + 1));
    charset
}

/// Whether a character has a code, and in a string keeps its shape. `#` and `$` make `PRINT USING` fields anywhere.
fn shows(charset: Charset, (character, context): (char, Context)) -> bool {
    let is_seen = matches!(context, Context::String | Context::Data) && character.is_ascii_graphic();
    let keeps_shape = |code| !is_seen || "#$".contains(character) || charset.glyph(code) == character;
    charset.encode(character).is_some_and(keeps_shape)
}

/// A line's codes. The first character that has none is reported, and each becomes a question mark.
pub fn encode(line: &SourceLine, charset: Charset, diagnostics: &mut Vec<Diagnostic>) -> Line {
    let code_of = |(character, context): (char, Context)| {
        let in_code = |code: u8| matches!(code, b'\t' | b' '..=b'~') || character == private_use(code);
        charset.encode(character).filter(|&code| context != Context::Code || in_code(code))
    };
    let mut lacking = line.characters.iter().enumerate().filter(|&(_, &it)| code_of(it).is_none());
    let worst =
        lacking.clone().find(|(_, (_, context))| *context != Context::Remark).or_else(|| lacking.next());
    if let Some((column, &(character, context))) = worst {
        diagnostics.push(lack(line, character, context, charset).at(column..column + 1));
    }
    Line {
        position: line.position,
        codes: line.characters.iter().map(|&it| code_of(it).unwrap_or(b'?')).collect(),
    }
}

fn lack(line: &SourceLine, character: char, context: Context, charset: Charset) -> Diagnostic {
    let name = match u32::from(character) {
        point if character.is_control() => format!("U+{point:04X}"),
        point => format!("`{character}` (U+{point:04X})"),
    };
    let diagnostic = match context {
        _ if charset.encode(character).is_some() => {
            return Diagnostic::on(
                line,
                Severity::Error,
                format!("the character {name} can only stand in a string"),
            );
        }
        Context::Remark => Diagnostic::on(
            line,
            Severity::Note,
            format!("the machine has no character {name}, so the remark gets `?`"),
        ),
        _ => Diagnostic::on(line, Severity::Error, format!("the machine has no character {name}")),
    };
    let countries =
        COUNTRIES.into_iter().filter(|&country| charset.in_country(country).encode(character).is_some());
    match countries.map(Country::name).collect::<Vec<_>>().join(" or ") {
        names if names.is_empty() => diagnostic,
        names => {
            diagnostic.with_help(format!("it takes the place of an ASCII character with --country {names}"))
        }
    }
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
