//! What the original's work costs, in cycles of its 614,400 Hz processor.
//!
//! The figures were fitted to programs timed on the original ROM, and belong together: no single one need be exact.
//! The screen charges for itself.

use numbers::{Kind, Operator};

use crate::engine::{Keyword, Type, Work};

/// For a statement that was not measured.
const STATEMENT: u32 = 510;
/// Multiplying and dividing by ten, in single and in double.
const TEN: [u32; 2] = [360, 790];
const TENTH: [u32; 2] = [2170, 7000];

#[inline(always)]
pub fn cost(work: Work) -> u32 {
    let each = |count: usize, price: u32| (count as u32).saturating_mul(price);
    let name = |length: usize| each(length.saturating_sub(1), 82);
    match work {
        Work::Line => 65,
        Work::Statement => 130,
        Work::Keyword(word) => keyword(word),
        Work::Skip(bytes) => each(bytes, 26),
        Work::Search(bytes) => each(bytes, 92),
        Work::Jump { from, to } => {
            // The search starts from the top unless the target's high byte is greater.
            let passed = if to.number >> 8 > from.number >> 8 {
                to.index.saturating_sub(from.index + 1)
            } else {
                to.index
            };
            430 + 48 * (to.number.checked_ilog10().unwrap_or(0) + 1) + each(passed, 31)
        }
        Work::Assign(Type::Text) => 450,
        Work::Assign(_) => 510,
        Work::Next(Kind::Integer) => 490,
        Work::Next(_) => 810,
        Work::Variable { name_length, before } => 520 + name(name_length) + each(before, 150),
        Work::Element { name_length, before, subscripts } => {
            570 + name(name_length) + each(before, 150) + each(subscripts, 1330)
        }
        Work::CreateVariable { moved } => 1280 + each(moved, 45),
        Work::CreateArray { bytes } => 1900 + each(bytes, 87),
        Work::Constant(text, kind) => constant(text, kind),
        Work::Format(text, kind) => format(text, kind),
        Work::Literal(length) => 350 + each(length, 8),
        Work::Arithmetic(operator, kind) => match operator {
            Operator::Add | Operator::Subtract => [640, 1330, 1460][kind as usize],
            Operator::Multiply => [1180, 2360, 4900][kind as usize],
            Operator::Divide => [2760, 2760, 6400][kind as usize],
            Operator::Power => 35_000,
        },
        Work::Relation(Type::Number(kind)) => [740, 1190, 1100][kind as usize],
        Work::Relation(Type::Text) => 590,
        Work::Convert(Kind::Integer, _) => 430,
        Work::Convert(from, Kind::Integer) => [0, 680, 960][from as usize],
        Work::Convert(..) => 190,
        Work::Negate => 300,
        Work::Brackets => 480,
        Work::Join => 340,
        Work::Match(positions) => each(positions, 66),
        Work::Copy(length) => each(length, 54),
        Work::Collect { strings, variables, elements, bytes } => {
            each(strings + 1, each(variables, 110) + each(elements, 51)).saturating_add(each(bytes, 57))
        }
        Work::UserCall(arguments) => 1480 + each(arguments, 1450 + 670),
        Work::Item { into_array } => 3180 + 3340 * u32::from(into_array),
        Work::PrintItem { using } => 410 + 1040 * u32::from(using),
    }
}

fn keyword(word: Keyword) -> u32 {
    match word {
        Keyword::Goto
        | Keyword::Return
        | Keyword::Next
        | Keyword::Read
        | Keyword::Dim
        | Keyword::Let
        | Keyword::Fn
        | Keyword::Def
        | Keyword::Cls
        | Keyword::Gcls => 0,
        Keyword::Rem | Keyword::Data | Keyword::Else => 55,
        Keyword::Restore => 64,
        Keyword::Val => 65,
        Keyword::Print | Keyword::Lprint => 150,
        Keyword::Gosub => 270,
        Keyword::Not => 300,
        Keyword::InkeyStr => 330,
        Keyword::Len | Keyword::Asc => 570,
        Keyword::If => 590,
        Keyword::Time | Keyword::Date => 630,
        Keyword::Swap => 710,
        Keyword::And | Keyword::Or | Keyword::Xor | Keyword::Eqv | Keyword::Imp => 720,
        Keyword::Abs | Keyword::Sgn | Keyword::Cint | Keyword::Csng | Keyword::Cdbl | Keyword::StrStr => 730,
        Keyword::Peek => 750,
        Keyword::On => 810,
        Keyword::Instr => 930,
        Keyword::ChrStr | Keyword::SpaceStr => 940,
        Keyword::Poke => 1050,
        Keyword::Pos | Keyword::Csrlin => 1070,
        Keyword::Sound => 1160,
        Keyword::For => 1210,
        Keyword::Int | Keyword::Fix => 1300,
        Keyword::LeftStr | Keyword::RightStr => 1320,
        Keyword::Backslash | Keyword::Mod | Keyword::HexStr | Keyword::OctStr => 1380,
        Keyword::StringStr => 1630,
        Keyword::MidStr => 1930,
        Keyword::Rnd | Keyword::Randomize => 2220,
        Keyword::Pset | Keyword::Preset => 3190,
        Keyword::Point => 3300,
        Keyword::Locate | Keyword::Locates => 4650,
        Keyword::Line => 5300,
        Keyword::Log => 13_900,
        Keyword::Sin => 17_100,
        Keyword::Cos => 17_200,
        Keyword::Exp => 19_700,
        Keyword::Atn => 23_900,
        Keyword::Sqr => 35_000,
        Keyword::Tan => 35_600,
        _ => STATEMENT,
    }
}

/// The digits, and the power of ten that an exponent gives.
fn split_exponent(text: &[u8]) -> (&[u8], i32) {
    let Some(letter) = text.iter().position(|byte| b"ED".contains(byte)) else { return (text, 0) };
    let digits = text[letter..].iter().filter(|byte| byte.is_ascii_digit());
    let size = digits.fold(0, |size, digit| (size * 10 + i32::from(digit - b'0')).min(99));
    let negative = text[letter..].iter().any(|&byte| byte == b'-' || !byte.is_ascii());
    (&text[..letter], if negative { -size } else { size })
}

/// The cost of multiplying a number by ten to this `power`.
fn scaling(power: i32, kind: Kind) -> u32 {
    power.unsigned_abs() * if power > 0 { TEN } else { TENTH }[usize::from(kind == Kind::Double)]
}

/// The original reads a constant's text each time it meets it.
fn constant(text: &[u8], mut kind: Kind) -> u32 {
    if let [b'&', digits @ ..] = text {
        return 227 + 33 * digits.len() as u32;
    }
    let (mantissa, mut power) = split_exponent(text);
    let (mut cycles, mut value, mut after_point, mut first) = (260, 0u32, false, true);
    for &byte in mantissa {
        after_point |= byte == b'.';
        if after_point || value > 32767 {
            kind = kind.max(if value >= 1_000_000 { Kind::Double } else { Kind::Single });
        }
        if byte.is_ascii_digit() {
            cycles += [if first { 0 } else { 760 }, 790, 1290][kind as usize];
            (value, first) = (value.saturating_mul(10).saturating_add((byte - b'0').into()), false);
            power -= i32::from(after_point);
        }
    }
    if text.iter().any(|byte| b"#D".contains(byte)) {
        kind = Kind::Double;
    }
    cycles + if kind == Kind::Integer && power == 0 { 0 } else { 430 + scaling(power, kind) }
}

/// The original scales a number by tens until it has as many whole digits as it prints.
fn format(text: &[u8], kind: Kind) -> u32 {
    let (mantissa, exponent) = split_exponent(text);
    let Some(first) =
        mantissa.iter().position(|byte| (b'1'..=b'9').contains(byte)).filter(|_| kind != Kind::Integer)
    else {
        return 450;
    };
    let point = mantissa.iter().position(|&byte| byte == b'.').unwrap_or(mantissa.len());
    let whole_digits = exponent + point as i32 - first as i32 + i32::from(first > point);
    let (base, digits, small, boost) = if kind == Kind::Double { (6600, 16, 6, 10) } else { (3070, 6, 1, 6) };
    let boosts = (small - whole_digits + boost - 1).max(0) / boost;
    let multiplication = cost(Work::Arithmetic(Operator::Multiply, kind));
    base + boosts as u32 * multiplication + scaling(digits - whole_digits - boosts * boost, kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_cost_what_was_measured() {
        assert_eq!(constant(b"1000", Kind::Integer), 2540);
        assert_eq!(constant(b"3.14159", Kind::Integer), 15_490);
    }

    #[test]
    fn a_single_below_ten_takes_five_steps_to_print() {
        assert_eq!(format(b" 2.5", Kind::Single), 4870);
    }
}
