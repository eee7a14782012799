//! Decimal text, both ways.

use std::iter::repeat_n;

use super::Decimal;
use super::digits::{self, LIMIT, PRECISION};
use crate::scanner::{Scanner, push_digits};
use crate::{Fault, Parsed};

/// What `DIGITS=` has made of the places after the point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Places {
    /// Cut to so many, without trailing zeros.
    AtMost(u8),
    /// Cut or filled with zeros to so many.
    Exactly(u8),
}

impl Default for Places {
    fn default() -> Self {
        Self::AtMost(13)
    }
}

impl Places {
    /// What `DIGITS=setting` asks for, if the setting is legal.
    pub fn of_setting(setting: i32) -> Option<Self> {
        match setting {
            0 => Some(Self::AtMost(u8::MAX)),
            1..=12 => Some(Self::Exactly(setting as u8)),
            13 => Some(Self::default()),
            _ => None,
        }
    }
}

/// Reads as much of a signed number as there is, after leading blanks. Digits beyond the 14th are cut.
pub fn parse(text: &[u8]) -> Parsed<Decimal> {
    let mut scanner = Scanner::new(text);
    (scanner.blanks, scanner.folds_case) = (b"", true);
    while scanner.take(b" ").is_some() {}
    let negative = scanner.minus();
    let (mut magnitude, mut exponent, mut any_digit, mut after_point) = (0, 0, false, false);
    loop {
        match scanner.digit(10) {
            Some(digit) if magnitude < LIMIT as i64 / 10 => magnitude = magnitude * 10 + i64::from(digit),
            Some(_) => exponent += 1,
            None if !after_point && scanner.take(b".").is_some() => {
                after_point = true;
                continue;
            }
            None => break,
        }
        exponent -= i32::from(after_point);
        any_digit = true;
    }
    if begins_exponent(scanner) {
        scanner.take(b"E");
        exponent += scanner.exponent(|magnitude, digit| (magnitude * 10 + digit).min(9999));
    }
    let value = Decimal::simplified(if negative { -magnitude } else { magnitude }, exponent)
        .ok_or(Fault::Overflow { negative });
    Parsed { value, length: if any_digit { scanner.length() } else { 0 } }
}

/// An `E` belongs to the number only if a digit follows.
fn begins_exponent(mut ahead: Scanner) -> bool {
    let marked = ahead.take(b"E").is_some();
    ahead.minus();
    marked && ahead.digit(10).is_some()
}

impl Decimal {
    /// Appends the number's text, without blanks round it.
    pub fn format_with(self, places: Places, text: &mut Vec<u8>) {
        let order =
            if self.is_zero() { 0 } else { self.exponent() + digits::count(self.magnitude()) as i32 - 1 };
        let is_plain = (-2..PRECISION as i32).contains(&order);
        let (Places::AtMost(wanted) | Places::Exactly(wanted)) = places;
        let exponent = if is_plain { self.exponent() } else { self.exponent() - order };
        let excess = (-exponent - i32::from(wanted)).max(0);
        let (magnitude, zeros) = digits::without_zeros(digits::drop_last(self.magnitude(), excess as u32));
        let exponent = if magnitude == 0 { 0 } else { exponent + excess + zeros };
        let decimals = (-exponent).max(0) as usize;

        if self.is_negative() && magnitude != 0 {
            text.push(b'-');
        }
        push_digits(text, magnitude, decimals + 1);
        text.extend(repeat_n(b'0', exponent.max(0) as usize));
        let filling = if places == Places::Exactly(wanted) { usize::from(wanted) - decimals } else { 0 };
        if decimals + filling > 0 {
            text.insert(text.len() - decimals, b'.');
            text.extend(repeat_n(b'0', filling));
        }
        if !is_plain {
            text.extend(if order < 0 { &b"E-"[..] } else { b"E" });
            push_digits(text, order.unsigned_abs().into(), 2);
        }
    }

    /// The digits of the magnitude times `10^decimals`, rounded to a whole number; none for zero.
    pub(super) fn rounded_digits(self, decimals: usize) -> Vec<u8> {
        let exponent = self.exponent() + decimals as i32;
        let magnitude = match exponent {
            0.. => self.magnitude(),
            _ => (digits::drop_last(self.magnitude(), exponent.unsigned_abs() - 1) + 5) / 10,
        };
        let mut digits = Vec::new();
        push_digits(&mut digits, magnitude, 0);
        digits.extend(repeat_n(b'0', if magnitude == 0 { 0 } else { exponent.max(0) as usize }));
        digits
    }
}
