//! The layout of a number in a `PRINT USING` field.

use std::iter::repeat_n;

use super::Flavour;
use super::float::Float;
use super::number::Number;
use super::text::{exponent_letter, printed_digits, rounded};
use super::using::{FormatField, MOST_PLACES, NumberField, Sign};
use crate::scanner::{push_digits, push_exponent};
use crate::{Arithmetic, Fault, Kind};

/// Ten to the sixteenth, from which a fixed field gives up. A single is compared with the first four bytes.
const HUGE: u64 = 0xB60E_1BC9_BF04_0000;

impl<F: Flavour> FormatField for Number<F> {
    fn format_field(self, field: &NumberField, text: &mut Vec<u8>) -> Result<(), Fault> {
        if field.is_too_wide() {
            return Err(Fault::IllegalArgument);
        }
        let value = self.widened(Kind::Single);
        let magnitude = value.with_sign(false);
        let huge = if magnitude.kind == Kind::Double {
            Float::double(HUGE)
        } else {
            Float::single((HUGE >> 32) as u32)
        };
        if field.exponent {
            exponent_form(value, field, text);
        } else if magnitude.compare(huge).is_ge() {
            // Recorded from both originals: the sign is lost.
            text.extend(b"% ");
            Number::from(magnitude).format(text);
            return Ok(());
        } else {
            let (scaled, power) = scaled(magnitude);
            let digits = digits(scaled, power + field.decimals as i32);
            lay_out(&digits, value.negative, field, text);
        }
        match field.sign {
            Sign::MinusLast | Sign::AlwaysLast if value.negative => text.push(b'-'),
            Sign::MinusLast => text.push(if F::PADS_TRAILING_SIGN { field.padding } else { b' ' }),
            Sign::AlwaysLast => text.push(b'+'),
            Sign::MinusFirst | Sign::AlwaysFirst => {}
        }
        Ok(())
    }
}

/// As [`Flavour::scale_for_print`], and zero as it is.
fn scaled<F: Flavour>(magnitude: Float<F>) -> (Float<F>, i32) {
    if magnitude.is_zero() { (magnitude, 0) } else { F::scale_for_print(magnitude) }
}

/// The digits of `scaled * 10^power` as a whole number; none for zero. Each digit dropped costs a rounded division.
fn digits<F: Flavour>(scaled: Float<F>, power: i32) -> Vec<u8> {
    let mut digits = Vec::new();
    push_digits(&mut digits, rounded((power..0).fold(scaled, |x, _| F::tenth(x))), 0);
    if !digits.is_empty() {
        digits.extend(repeat_n(b'0', power.max(0) as usize));
    }
    digits
}

/// A carry in rounding is not renormalised: 9.999 in `##.##^^^^` is `10.00E+00`.
fn exponent_form<F: Flavour>(value: Float<F>, field: &NumberField, text: &mut Vec<u8>) {
    let sign_first = matches!(field.sign, Sign::MinusFirst | Sign::AlwaysFirst);
    let whole_places = field.places as i32 - i32::from(sign_first);
    let count = printed_digits(value.kind) as i32;
    let surplus = whole_places + field.decimals as i32 - count;
    let (scaled, power) = scaled(value.with_sign(false));
    // Recorded from the HX-20: the shortened field also counts as too narrow, and so begins with `%`.
    let shortened = F::SHORTENS_WIDE_EXPONENT_FIELD && surplus > 0 && field.decimals == 0;
    let plain = NumberField { grouped: false, places: if shortened { 0 } else { field.places }, ..*field };
    lay_out(&digits(scaled, surplus), value.negative, &plain, text);
    if shortened {
        text.pop();
    }
    let exponent = if value.is_zero() { 0 } else { power + count - whole_places };
    push_exponent(text, exponent_letter(value.kind), exponent);
}

/// Appends all of the field up to its last decimal. The last of `digits` are the decimals.
fn lay_out(digits: &[u8], negative: bool, field: &NumberField, text: &mut Vec<u8>) {
    let (whole, decimals) = digits.split_at(digits.len().saturating_sub(field.decimals));
    let mut left = Vec::with_capacity(MOST_PLACES);
    match field.sign {
        Sign::MinusFirst | Sign::AlwaysFirst if negative => left.push(b'-'),
        Sign::AlwaysFirst => left.push(b'+'),
        _ => {}
    }
    left.extend(field.currency);
    for (index, group) in whole.rchunks(3).rev().enumerate() {
        if field.grouped && index > 0 {
            left.push(b',');
        }
        left.extend(group);
    }
    if whole.is_empty() && (left.len() < field.places || field.decimals == 0) {
        left.push(b'0');
    }
    match field.places.checked_sub(left.len()) {
        Some(room) => text.extend(repeat_n(field.padding, room)),
        None => text.push(b'%'),
    }
    text.extend(left);
    if field.point {
        text.push(b'.');
    }
    text.extend(repeat_n(b'0', field.decimals - decimals.len()));
    text.extend(decimals);
}
