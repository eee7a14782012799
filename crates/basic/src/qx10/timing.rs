//! What the original's work costs, in cycles of its 4 MHz Z80.
//!
//! Nothing here was measured. The figures are estimates, scaled so that an empty `FOR` loop makes about 800 passes
//! a second. The console charges for itself.

use numbers::{Kind, Operator};

use crate::engine::{Keyword, Type, Work};

/// For each pixel of a line or a filled box, which the display controller draws, and for each that the Z80 works out.
pub const LINE_PIXEL: u64 = 12;
pub const CIRCLE_PIXEL: u64 = 400;
pub const AREA_PIXEL: u64 = 40;
/// For a byte to or from a disk or the printer.
pub const DEVICE_BYTE: u64 = 400;

#[inline(always)]
pub fn cost(work: Work) -> u32 {
    let each = |count: usize, price: u32| (count as u32).saturating_mul(price);
    match work {
        Work::Line => 150,
        Work::Statement => 450,
        Work::Keyword(word) => keyword(word),
        Work::Skip(bytes) | Work::Copy(bytes) | Work::Match(bytes) => each(bytes, 50),
        Work::Search(bytes) => each(bytes, 90),
        // A jump is turned into an address when first taken, so its distance does not count.
        Work::Jump { .. } => 400,
        Work::Assign(_) => 900,
        Work::Next(Kind::Integer) => 2000,
        Work::Next(_) => 3200,
        Work::Variable { name_length, before } => 900 + each(name_length, 120) + each(before, 110),
        Work::Element { name_length, before, subscripts } => {
            1000 + each(name_length, 120) + each(before, 110) + each(subscripts, 2200)
        }
        Work::CreateVariable { moved: bytes } | Work::CreateArray { bytes } => 1500 + each(bytes, 45),
        Work::Constant([..b' ', ..], _) => 600,
        Work::Constant(text, kind) => 600 + each(text.len(), if kind == Kind::Double { 4500 } else { 1500 }),
        Work::Format(_, kind) => [4000, 16_000, 70_000][kind as usize],
        Work::Literal(length) => 700 + each(length, 40),
        Work::Arithmetic(Operator::Add | Operator::Subtract, kind) => [900, 1700, 3500][kind as usize],
        Work::Arithmetic(Operator::Multiply, kind) => [1800, 3600, 22_000][kind as usize],
        Work::Arithmetic(Operator::Divide, kind) => [6000, 6000, 65_000][kind as usize],
        Work::Arithmetic(Operator::Power, _) => 95_000,
        Work::Relation(Type::Number(Kind::Integer)) => 1000,
        Work::Relation(_) | Work::Join => 1400,
        Work::Convert(..) | Work::Negate | Work::Brackets => 650,
        Work::Collect { strings, variables, elements, bytes } => {
            each(strings + 1, each(variables + elements, 150)).saturating_add(each(bytes, 50))
        }
        Work::UserCall(arguments) => 2500 + each(arguments, 2500),
        Work::Item { .. } => 3000,
        Work::PrintItem { using } => 1000 + 4000 * u32::from(using),
    }
}

fn keyword(word: Keyword) -> u32 {
    match word {
        Keyword::Goto
        | Keyword::Next
        | Keyword::Let
        | Keyword::Rem
        | Keyword::Data
        | Keyword::Else
        | Keyword::Fn => 0,
        Keyword::For
        | Keyword::LeftStr
        | Keyword::RightStr
        | Keyword::MidStr
        | Keyword::Backslash
        | Keyword::Mod
        | Keyword::Int
        | Keyword::Fix => 2200,
        Keyword::Rnd
        | Keyword::Locate
        | Keyword::Pset
        | Keyword::Preset
        | Keyword::Point
        | Keyword::Line
        | Keyword::Connect => 6000,
        Keyword::Sin | Keyword::Cos | Keyword::Log | Keyword::Exp | Keyword::Atn => 46_000,
        Keyword::Sqr | Keyword::Tan => 95_000,
        Keyword::Cls | Keyword::Width | Keyword::Get | Keyword::Put => 80_000,
        _ => 800,
    }
}
