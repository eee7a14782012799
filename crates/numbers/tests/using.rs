//! Microsoft's `PRINT USING` formats, with answers recorded from the originals.

use numbers::using::{FormatField, Piece, Style, next_piece};
use numbers::{Arithmetic, Fault, Kind, basic80, hx20};

/// Fills every field of `format` with `value`.
fn print<N: Arithmetic + FormatField>(format: &str, value: &str, style: Style) -> Result<String, Fault> {
    let (mut format, mut text) = (format.as_bytes(), Vec::new());
    while let Some(piece) = next_piece(&mut format, style) {
        match piece {
            Piece::Text(byte) => text.push(byte),
            Piece::String(field) => field.format(value.as_bytes(), &mut text),
            Piece::Number(field) => {
                N::parse(value.as_bytes(), Kind::Integer).value?.format_field(&field, &mut text)?
            }
        }
    }
    Ok(String::from_utf8(text).unwrap())
}

#[test]
fn both_flavours_lay_fields_out_alike() {
    for (format, value, expected) in [
        ("[#.##][.##][##.##]", "-.5", "[-.50][%-.50][-0.50]"),
        ("[#][#.#][.#][##.]", "0", "[0][0.0][.0][ 0.]"),
        ("[-##][+##-][##+]", "-5", "[--5][ -5-][ 5-]"),
        ("[$$##.##][**$##.##][$##.#][*##]", "-1.5", "[ -$1.50][**-$1.50][$-1.5][*-2]"),
        ("[#,###,###][##,][####.#,]", "1234", "[    1,234][%1,234][1234.0,]"),
        ("[.###^^^^][#.##^^^^][###^^^]", "125", "[.013E+04][0.13E+03][125^^^]"),
        ("##.#^^^^", "9.99", "10.0E+00"),
        ("##.##^^^^", "0", " 0.00E+00"),
        ("###", "-1D17", "% 1D+17"),
        (r"[!][\  \][&]\X\ _&_", "AB", r"[A][AB  ][AB]\X\ &_"),
    ] {
        assert_eq!(print::<hx20::Number>(format, value, Style::Microsoft).unwrap(), expected);
        assert_eq!(print::<basic80::Number>(format, value, Style::Microsoft).unwrap(), expected);
    }
}

#[test]
fn only_the_hx20_fills_the_place_of_a_trailing_sign() {
    assert_eq!(print::<hx20::Number>("**#.#-", "1.5", Style::Microsoft).unwrap(), "**1.5*");
    assert_eq!(print::<basic80::Number>("**#.#-", "1.5", Style::Microsoft).unwrap(), "**1.5 ");
}

#[test]
fn epson_fields_use_the_currency_symbol() {
    let printed = print::<basic80::Number>("$$# $**# **$# $#", "5", Style::Epson { currency: b'Y' });
    assert_eq!(printed.unwrap(), " Y5 Y**5 **Y5 $5");
}

#[test]
fn a_field_has_at_most_24_places() {
    assert!(print::<hx20::Number>(&"#".repeat(24), "1", Style::Microsoft).is_ok());
    assert_eq!(print::<hx20::Number>(&"#".repeat(25), "1", Style::Microsoft), Err(Fault::IllegalArgument));
}
