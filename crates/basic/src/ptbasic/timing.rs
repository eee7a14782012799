//! An estimate of the original's speed, in cycles of a 68000 at 16 MHz.
//!
//! The manual has one figure: an empty loop of 1000 passes takes 0.42 s, which is 6720 cycles a pass. A statement,
//! a variable and a `NEXT` add up to that. The rest is in proportion, for an interpreter that reads its text afresh
//! and multiplies and divides BCD digit by digit.

use numbers::Operator;

use crate::engine::{Keyword, Work};

const STATEMENT: u32 = 1500;
const VARIABLE: u32 = 900;
const SUM: u32 = 2000;
const NEXT: u32 = 6720 - STATEMENT - VARIABLE;
const PRODUCT: u32 = 12_000;
const QUOTIENT: u32 = 18_000;
/// About ten terms of a series.
const SERIES: u32 = 10 * (PRODUCT + SUM);

/// Sending a byte through REX.
pub const OUTPUT_BYTE: u64 = 600;

#[inline(always)]
pub fn cost(work: Work) -> u32 {
    let each = |count: usize, cycles: u32| (count as u32).saturating_mul(cycles);
    match work {
        Work::Statement => STATEMENT,
        Work::Variable { .. } => VARIABLE,
        Work::Next(_) => NEXT,
        Work::Keyword(word) => keyword(word),
        Work::Arithmetic(Operator::Add | Operator::Subtract, _) => SUM,
        Work::Arithmetic(Operator::Multiply, _) => PRODUCT,
        Work::Arithmetic(Operator::Divide, _) => QUOTIENT,
        Work::Arithmetic(Operator::Power, _) => 2 * SERIES + PRODUCT,
        Work::Element { subscripts, .. } => VARIABLE + each(subscripts, 1500),
        Work::Jump { to, .. } => 600 + each(to.index, 40),
        Work::Constant(text, _) | Work::Format(text, _) => 500 + each(text.len(), 200),
        Work::Skip(bytes) | Work::Literal(bytes) | Work::Copy(bytes) => each(bytes, 30),
        Work::CreateArray { bytes } => each(bytes, 6),
        Work::Relation(_) | Work::Join | Work::Item { .. } => 1000,
        Work::UserCall(_) => 2000,
        Work::Line | Work::Assign(_) | Work::Negate | Work::Brackets | Work::PrintItem { .. } => 400,
        _ => 0,
    }
}

fn keyword(word: Keyword) -> u32 {
    match word {
        Keyword::Next | Keyword::Rem | Keyword::Data | Keyword::Let => 0,
        Keyword::Sin | Keyword::Cos | Keyword::Atn | Keyword::Atan | Keyword::Exp | Keyword::Log => SERIES,
        Keyword::Tan => 2 * SERIES + QUOTIENT,
        Keyword::Sqr => 5 * (QUOTIENT + SUM),
        Keyword::Rnd => PRODUCT,
        Keyword::Cls => 80_000,
        _ => 800,
    }
}
