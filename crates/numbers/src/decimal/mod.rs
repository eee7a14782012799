//! PTBASIC's numbers: 14 decimal digits, worked out on machine integers.
//!
//! Sums, products and quotients are cut toward zero. Functions are rounded to 13 digits.

/// An array made at compile time from a formula for its elements.
macro_rules! table {
    (|$index:ident| $element:expr) => {{
        const fn length<T, const N: usize>(_: &[T; N]) -> usize {
            N
        }
        let $index: usize = 0;
        let mut table = [$element; _];
        let mut $index = 1;
        while $index < length(&table) {
            table[$index] = $element;
            $index += 1;
        }
        table
    }};
}

mod digits;
mod functions;
mod mask;
mod number;
mod random;
mod series;
mod stored;
mod text;
mod value;

pub use mask::Mask;
pub use random::Random;
pub use text::Places;
pub use value::Decimal;
