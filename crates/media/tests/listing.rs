//! Listings as people save them.

use media::Country;
use media::charset::Charset;
use media::listing::{self, Language, Listing, Severity, Target};

const HX20: Target =
    Target { language: Language::Basic, charset: Charset::Hx20(Country::Usa), any_country: true };
const QX10: Target = Target { charset: Charset::Qx10(Country::Usa), ..HX20 };
const FORTH: Target = Target {
    language: Language::Forth(|word| [":", ";", ".", ".\"", "(", "DUP", "*"].contains(&word)),
    ..HX20
};

const CLEAN: &str = "10 PRINT \"A ♥ IT'S\";-1\n20 DATA 1, 2 'A NOTE\n30 END\n";

fn lines(file: impl AsRef<[u8]>, target: Target) -> Vec<Vec<u8>> {
    let listing = Listing::read(file.as_ref(), target);
    assert!(listing.diagnostics.iter().all(|it| it.severity != Severity::Error), "{:?}", listing.diagnostics);
    listing.lines.into_iter().map(|line| line.codes).collect()
}

/// The one thing that is said about a file.
fn only_message(file: impl AsRef<[u8]>, target: Target) -> (Severity, Option<usize>, String) {
    let diagnostics = Listing::read(file.as_ref(), target).diagnostics;
    let [only] = &diagnostics[..] else { panic!("{diagnostics:?}") };
    (only.severity, only.position, only.message.clone())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_form_gives_the_same_lines_without_a_word() {
    let expected = [b"10 PRINT \"A \x92 IT'S\";-1".as_slice(), b"20 DATA 1, 2 'A NOTE", b"30 END"];
    let marked = format!("\u{FEFF}{CLEAN}");
    let forms: Vec<Vec<u8>> = vec![
        CLEAN.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        expected.join(&b'\r'),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r\r\n").into(),
        CLEAN.replace('\n', "\n\r").into(),
        CLEAN.replace('\n', "\r").into(),
        [CLEAN.as_bytes(), b"\x1A40 STALE\xE5\xE5"].concat(),
        [CLEAN.as_bytes(), &[0; 77]].concat(),
        CLEAN.trim_end().into(),
        format!("\n \n  {}", CLEAN.replace('\n', " \t\n\n\t")).into(),
        CLEAN.replace("0 ", "0\t").replace(", ", ",\t").into(),
        CLEAN.replace(' ', "\u{A0}").into(),
        CLEAN.replace("\"A", "“A").replace("S\"", "S”").replace('\'', "’").replace('-', "−").into(),
        CLEAN.replace("S\"", "S”").replace('-', "–").replace('♥', "♥\u{FE0F}").into(),
    ];
    for form in forms {
        assert_eq!(lines(&form, HX20), expected, "{}", form.escape_ascii());
        assert_eq!(Listing::read(&form, HX20).diagnostics, []);
    }
}

#[test]
fn a_word_processors_bytes_are_told_from_the_machines() {
    let file = b"10 PRINT \x93K\xE4se\x94;\x961";
    assert_eq!(lines(file, HX20), [b"10 PRINT \"K{se\";-1"]);
    assert_eq!(lines(b"10 PRINT \"\x93\xE4\"", HX20), [b"10 PRINT \"\x93\xE4\""]);
    assert_eq!(only_message(b"10 PRINT \"\x93\xE4\"", HX20).0, Severity::Note);
}

#[test]
fn accented_letters_choose_the_country_unless_it_is_given() {
    for text in ["10 PRINT \"Grüße\"", "10 PRINT \"Gru\u{308}ße\""] {
        let listing = Listing::read(text.as_bytes(), HX20);
        assert_eq!(
            (listing.charset, &listing.lines[0].codes[..]),
            (Charset::Hx20(Country::Germany), &b"10 PRINT \"Gr}~e\""[..])
        );
    }
    assert_eq!(only_message("10 PRINT \"ü\"", Target { any_country: false, ..HX20 }).0, Severity::Error);
    assert_eq!(only_message("10 PRINT \"[Ä]\"", HX20).0, Severity::Error);
    assert_eq!(
        lines("10 PRINT \"ü╔\"", Target { charset: Charset::Cp437, ..HX20 }),
        [b"10 PRINT \"\x81\xC9\""]
    );
}

#[test]
fn what_stands_above_the_program_is_skipped_with_a_note() {
    let prose = "Table\n1. LCD\n20 x 4\t3EAB\nand so on\n2) A manual\n";
    for title in ["#!/usr/bin/env coldstart\n", "Lunar Lander – 月\n\n", "1983 Edition\n", "3D MAZE\n", prose]
    {
        assert_eq!(lines(format!("{title}{CLEAN}"), HX20), lines(CLEAN, HX20), "{title}");
        assert!(matches!(only_message(format!("{title}{CLEAN}"), HX20), (Severity::Note, Some(1), _)));
    }
    assert_eq!(
        lines("4 MOTOR ON\n5 PRNT \"A\"\n10 END\nRUN\n", HX20),
        [b"4 MOTOR ON".as_slice(), b"5 PRNT \"A\"", b"10 END"]
    );
}

#[test]
fn what_is_ambiguous_is_refused_by_line_and_cause() {
    for (text, cause) in [
        ("10 A=1\nPRINT A\n20 END", "no line number"),
        ("10 A=1\n20 PRINT \"5 €\"", "no character `€`"),
        ("10 A=1\n20 PRINT \"a “b” c\"", "no character `“`"),
        ("10 A=1\n20 A=2♥3", "only stand in a string"),
        ("\nno program here", "no line starts with a number"),
    ] {
        let (severity, position, message) = only_message(text, HX20);
        assert!(severity == Severity::Error && position == Some(2) && message.contains(cause), "{message}");
    }
}

#[test]
fn what_the_machine_would_take_is_only_warned_of() {
    let (severity, position, message) = only_message("10 A=1\n10 A=2", HX20);
    assert!(severity == Severity::Warning && position == Some(2) && message.contains("10 is repeated"));
    assert_eq!(lines("10 REM A\n10 REM €\n20\n", HX20), [b"10 REM ?"]);
}

#[test]
fn basic80_keeps_its_tabs_and_continued_lines() {
    assert_eq!(
        lines("10 \tIF A\n\r\0\tTHEN 20\r\n20 END\r\n", QX10),
        [b"10 \tIF A \tTHEN 20".as_slice(), b"20 END"]
    );
}

#[test]
fn forth_is_folded_only_where_it_spells_built_in_words_small() {
    assert_eq!(lines(": sq ( n ) dup * .\" is\" ;", FORTH), [b": sq ( n ) DUP * .\" is\" ;"]);
    assert_eq!(lines(": dup DUP ; dup", FORTH), [b": dup DUP ; dup"]);
    assert_eq!(lines("#!coldstart\nSquares of numbers\n.“ A” ;", FORTH), [b"".as_slice(), b"", b".\" A\" ;"]);
    assert_eq!(lines("TYPO\n1 .", FORTH), [b"TYPO".as_slice(), b"1 ."]);
}

#[test]
fn any_bytes_come_back_from_the_text_that_is_written_for_them() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..2000 {
        let country = Country::ALL[random.usize(..8)];
        let charset = [Charset::Hx20(country), Charset::Qx10(country), Charset::Cp437][random.usize(..3)];
        let mut line =
            [b"10 PRINT \"".as_slice(), b"10 REM", b"10 DATA", b"10 A="][random.usize(..4)].to_vec();
        line.extend((0..random.usize(1..12)).map(|_| random.u8(1..)));
        let text = listing::write(std::slice::from_ref(&line), Language::Basic, charset);
        assert_eq!(lines(&text, Target { charset, any_country: false, ..HX20 }), [line], "{text}");
    }
}
