//! What the text of an HX-20 BASIC program shows of the hardware that it expects.
//!
//! That BASIC finds a keyword anywhere outside strings, data and comments, so a search of the text does too.

use media::listing::{self, Language};

/// The virtual screen's width until `WIDTH` changes it.
const COLUMNS: u32 = 40;
/// The width in pixels of the external display, which is wider than the LCD.
const PIXELS: u32 = 128;

/// Whether `SCREEN` may choose the external display. No other statement reaches that before `SCREEN` has.
pub fn uses_external_display(lines: &[Vec<u8>]) -> bool {
    let is_lcd = |argument: &str| argument.chars().all(|digit| digit == '0');
    lines.iter().any(|line| arguments_of("SCREEN", &code(line)).any(|it| !it.split(',').all(is_lcd)))
}

/// Whether it uses addresses, which mean something else on each machine, or a screen wider than the HX-20's.
pub fn depends_on_machine(lines: &[Vec<u8>]) -> bool {
    const ADDRESSING: [&str; 4] = ["PEEK(", "POKE", "DEFUSR", "VARPTR("];
    const WIDEST: [(&str, u32); 6] = [
        ("TAB(", COLUMNS),
        ("LOCATE", COLUMNS),
        ("WIDTH", COLUMNS),
        ("PSET(", PIXELS),
        ("PRESET(", PIXELS),
        (")-(", PIXELS),
    ];
    lines.iter().map(|line| code(line)).any(|code| {
        let exceeds = |&(word, most): &(&str, u32)| {
            arguments_of(word, &code).any(|arguments| {
                listing::split_number(arguments.as_bytes()).is_some_and(|(first, _)| first > most)
            })
        };
        ADDRESSING.iter().any(|word| code.contains(word)) || WIDEST.iter().any(exceeds)
    })
}

/// A line's code in capitals, without blanks.
fn code(line: &[u8]) -> String {
    listing::code_only(line, Language::Basic)
        .into_iter()
        .filter(u8::is_ascii_graphic)
        .map(char::from)
        .collect()
}

/// For each use of a word, what follows it in its statement.
fn arguments_of<'a>(word: &'a str, code: &'a str) -> impl Iterator<Item = &'a str> {
    code.split([':', '\'']).flat_map(|text| text.split("ELSE")).flat_map(move |text| text.split(word).skip(1))
}
