//! Undoing a word processor's work on a line.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::canonical_combining_class;

/// A line with ASCII punctuation, accents joined to their letters, and no invisible characters.
pub fn plain(line: &str) -> Vec<char> {
    let mut characters = Vec::with_capacity(line.len());
    for_each_plain(line, |character, _| characters.push(character));
    straighten_quotes(&mut characters);
    characters
}

/// Calls `take` for each character of [`plain`], quotes not yet straightened, with the columns that it came from.
pub fn for_each_plain(line: &str, mut take: impl FnMut(char, Range<usize>)) {
    let is_accent = |character: char| !character.is_ascii() && canonical_combining_class(character) != 0;
    let mut characters = line.char_indices().enumerate().peekable();
    while let Some((column, (start, first))) = characters.next() {
        let (mut columns, mut end) = (column..column + 1, start + first.len_utf8());
        while let Some((_, (_, accent))) = characters.next_if(|&(_, (_, next))| is_accent(next)) {
            columns.end += 1;
            end += accent.len_utf8();
        }
        if end == start + 1 {
            take(first, columns);
            continue;
        }
        for character in line[start..end].nfc() {
            respell(character, |plain| take(plain, columns.clone()));
        }
    }
}

/// Calls `take` with what stands for a character: itself, its ASCII likeness, or nothing.
fn respell(character: char, mut take: impl FnMut(char)) {
    const FULL_WIDTH: u32 = '！' as u32 - '!' as u32;
    match character {
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FE0E}' | '\u{FE0F}' | '\u{FEFF}' => {}
        '‘' | '’' | '‚' | '‛' | '′' | '´' => take('\''),
        '‐'..='―' | '−' => take('-'),
        '…' => "...".chars().for_each(take),
        '￥' => take('¥'),
        _ if is_ligature(character) => [character].into_iter().nfkd().for_each(take),
        _ if is_full_width_kana(character) => {
            [character]
                .into_iter()
                .nfkd()
                .filter(|&part| part != ' ')
                .for_each(|part| take(half_width(part)));
        }
        '！'..='～' => take(char::from((u32::from(character) - FULL_WIDTH) as u8)),
        _ if character.is_whitespace() && !character.is_ascii() => take(' '),
        _ => take(character),
    }
}

/// Whether it is `ff`, `fi`, `fl` or their like, set as one.
pub fn is_ligature(character: char) -> bool {
    matches!(character, 'ﬀ'..='ﬆ')
}

/// Whether it is katakana, or punctuation of theirs, that has a half-width form.
pub fn is_full_width_kana(character: char) -> bool {
    matches!(character, 'ァ'..='ヴ' | '・' | 'ー' | '、' | '。' | '「' | '」' | '゛' | '゜')
}

fn half_width(kana: char) -> char {
    ('｡'..='ﾟ').find(|&half| [half].into_iter().nfkd().eq([kana])).unwrap_or(kana)
}

/// Makes curly quotes straight, except a pair inside straight ones, which would end the string.
pub fn straighten_quotes(line: &mut [char]) {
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
