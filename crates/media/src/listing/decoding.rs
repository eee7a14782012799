//! Which encoding a listing is in, where neither a mark nor valid UTF-8 shows it.

use encoding_rs::{MACINTOSH, SHIFT_JIS, WINDOWS_1252};

use super::context::{Context, contexts};
use super::layout::Encoding;
use super::{Language, Problem, ReadSettings, Remedy, Severity, Target, statements};
use crate::charset::{Charset, private_use};
use crate::code_table::KATAKANA;
use crate::text::CodePage;
use crate::text::encoding::{self, BYTE_ORDER_MARK, Text};
use crate::{CodeTable, Region};

/// A file's text.
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    /// What was assumed.
    pub remark: Option<Problem>,
}

pub fn decode(file: &[u8], target: Target, settings: &ReadSettings) -> Result<Decoded, String> {
    let plain = |text, encoding| Ok(Decoded { text, encoding, remark: None });
    let text = encoding::decode(file)?;
    let bytes = encoding::before_end_mark(file);
    let is_marked = encoding::is_wide_text(file) || file.starts_with(BYTE_ORDER_MARK.as_bytes());
    let is_japanese = settings.region == Some(Region::Japan);
    match (text, settings.encoding) {
        (_, Some(page)) if !is_marked => Ok(in_code_page(bytes, page, None)),
        (Text::Unicode(text), _) if is_marked || !is_japanese || !may_be_katakana(&text) => {
            plain(text, Encoding::of_unicode(file))
        }
        _ => Ok(guess(bytes, target, is_japanese)),
    }
}

fn in_code_page(bytes: &[u8], page: CodePage, remark: Option<Problem>) -> Decoded {
    let encoding = if page == CodePage::MACHINE { Encoding::MachineCodes } else { Encoding::Named(page) };
    Decoded { text: page.decode(bytes), encoding, remark }
}

/// Some pairs of katakana are valid UTF-8, for characters that the HC-20 does not have.
pub fn may_be_katakana(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii() || KATAKANA.contains(&byte))
        && text.chars().any(|character| CodeTable::JAPAN.encode(character).is_none())
}

fn guess(bytes: &[u8], target: Target, is_japanese: bool) -> Decoded {
    let assume = |page: CodePage, name: &str| {
        let note = Problem::new(Severity::Note, format!("not UTF-8, so read as {name}"));
        in_code_page(bytes, page, Some(note.with_remedy(Remedy::ChooseEncoding(None))))
    };
    let (windows, shift_jis) = (CodePage::web(WINDOWS_1252), CodePage::web(SHIFT_JIS));
    if let Some(page) = declared(bytes) {
        return in_code_page(bytes, page, None);
    }
    if has_two_byte_kana(bytes) {
        return assume(shift_jis, "Shift JIS");
    }
    if is_japanese {
        return in_code_page(bytes, CodePage::MACHINE, None);
    }
    if has_katakana_words(bytes) {
        // Byte by byte, since the HC-20's graphic characters lie where Shift JIS has its pairs.
        let shape = |&byte: &u8| {
            if byte.is_ascii() { char::from(byte) } else { CodeTable::JAPAN.decode_losslessly(byte) }
        };
        let is_plain = bytes.iter().all(|byte| byte.is_ascii() || KATAKANA.contains(byte));
        let decoded = assume(shift_jis, "Shift JIS");
        return if is_plain {
            decoded
        } else {
            Decoded { text: bytes.iter().map(shape).collect(), encoding: Encoding::MachineCodes, ..decoded }
        };
    }
    let own = encoding::as_codes(bytes);
    if has_misplaced_codes(&own, target.language) || spells_words(bytes, windows) && !defines_characters(&own)
    {
        return assume(windows, "Windows-1252");
    }
    // The PT68K's own codes are those of DOS.
    let others =
        if target.charset == Charset::Cp437 { &[][..] } else { &[CodePage::CP850, CodePage::web(MACINTOSH)] };
    let remark = others.iter().find(|&&page| spells_words(bytes, page)).map(|&page| {
        let message =
            "not UTF-8, so read as the machine's own character codes, though they may be accented letters";
        Problem::new(Severity::Warning, message).with_remedy(Remedy::ChooseEncoding(Some(page)))
    });
    Decoded { text: own, encoding: Encoding::MachineCodes, remark }
}

/// The encoding that a page or a mail's header names.
fn declared(bytes: &[u8]) -> Option<CodePage> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
    let (before, after) = start.split_once("charset=")?;
    if !before.contains("<meta") && !before.contains("content-type:") {
        return None;
    }
    let is_in_name = |character: char| character.is_ascii_alphanumeric() || "-_".contains(character);
    let name = after.trim_start_matches(['"', '\'']).split(|it| !is_in_name(it)).next()?;
    if name.starts_with("utf") { None } else { name.parse().ok() }
}

/// Whether it is Shift JIS with two kana in a row. Graphic characters alone make valid kanji.
fn has_two_byte_kana(bytes: &[u8]) -> bool {
    let is_kana =
        |pair: &[u8]| matches!(pair, [0x82, 0xA0..=0xF1] | [0x83, 0x40..=0x7E] | [0x81, 0x40 | 0x5B]);
    bytes.windows(4).any(|four| four.chunks(2).all(is_kana))
        && SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some()
}

/// Whether the codes from 161 up stand together, as katakana do, and not among letters, as accented ones do.
fn has_katakana_words(bytes: &[u8]) -> bool {
    let (mut together, mut others, mut at) = (0, 0, 0usize);
    for run in bytes.chunk_by(|first, second| KATAKANA.contains(first) == KATAKANA.contains(second)) {
        let neighbours = [at.checked_sub(1).map(|before| bytes[before]), bytes.get(at + run.len()).copied()];
        let is_in_word = neighbours.into_iter().flatten().any(|it| it.is_ascii_alphabetic() || it > 0xDF);
        // A rule or a frame of code page 437 repeats one code.
        let is_varied =
            run.len() > 1 && run.windows(2).filter(|pair| pair[0] == pair[1]).count() * 2 < run.len() - 1;
        if KATAKANA.contains(&run[0]) {
            *(if is_varied && (!is_in_word || run.len() > 3) { &mut together } else { &mut others }) +=
                run.len();
        }
        at += run.len();
    }
    together > others
}

/// Whether codes stand where the machine has no use for them, as a word processor's quotes and blanks do.
fn has_misplaced_codes(own: &str, language: Language) -> bool {
    let no_break_space = private_use(0xA0);
    own.split(['\r', '\n']).filter(|line| !line.is_ascii()).any(|line| {
        let line = line.trim_start();
        let is_program = match language {
            Language::Basic => {
                line.starts_with(|it: char| it.is_ascii_digit()) && !statements::is_prose(line)
            }
            Language::Forth(_) => !line.starts_with("\\ "),
        };
        let characters: Vec<char> = line.chars().collect();
        let in_code = characters.iter().zip(contexts(&characters, language));
        line.starts_with(no_break_space)
            || is_program
                && in_code.into_iter().any(|(it, context)| !it.is_ascii() && context == Context::Code)
    })
}

/// Whether a code page makes national letters of all the high bytes, and one stands in a word.
fn spells_words(bytes: &[u8], page: CodePage) -> bool {
    let text: Vec<char> = page.decode(bytes).chars().collect();
    let is_letter =
        |it: char| it.is_alphabetic() && ('\u{C0}'..='\u{FF}').contains(&it) || "£§°¡¿".contains(it);
    let is_in_word = |three: &[char]| {
        let [before, middle, after] = [three[0], three[1], three[2]];
        !middle.is_ascii()
            && (before.is_ascii_lowercase()
                || after.is_ascii_lowercase()
                || before.is_ascii_alphabetic() && after.is_ascii_alphabetic())
    };
    text.iter().all(|&it| it.is_ascii() || is_letter(it)) && text.windows(3).any(is_in_word)
}

/// Whether it sets the address of the HX-20's user-defined characters, which have the codes of small accented letters.
fn defines_characters(own: &str) -> bool {
    let code = own.to_ascii_uppercase().replace(' ', "");
    ["POKE&H11E", "POKE&H011E", "POKE286"].iter().any(|poke| code.contains(poke))
}
