//! The ten bytes of a variable.
//!
//! A program sees a sign byte, an exponent byte, seven bytes of BCD and a zero. Converting to that at every
//! assignment would cost more than the arithmetic, so a cell holds the [`Decimal`] as it is and is turned into BCD
//! when somebody looks. After a `POKE` it stays BCD, legal or not, until the next assignment.
//!
//! Cells must therefore be written only by [`store`] and [`Decimal::poke`], or be all zeros.

use super::Decimal;
use super::digits::PRECISION;

pub const SIZE: usize = 10;
type Cell = [u8; SIZE];

/// The last byte, which is not zero while the cell holds BCD.
const FORM: usize = SIZE - 1;
const NEGATIVE: u8 = 0x80;

#[inline(always)]
pub fn load(cell: &Cell) -> Decimal {
    match *cell {
        [bits @ .., _, 0] => Decimal(i64::from_le_bytes(bits)),
        _ => from_bcd(cell),
    }
}

#[inline(always)]
pub fn store(value: Decimal, cell: &mut Cell) {
    cell[..8].copy_from_slice(&value.0.to_le_bytes());
    cell[FORM] = 0;
}

/// A nibble above 9 counts as 9, and too large a value as the largest.
#[cold]
fn from_bcd(cell: &Cell) -> Decimal {
    let nibbles = cell[2..FORM].iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
    let magnitude = nibbles.fold(0, |magnitude, nibble| magnitude * 10 + i64::from(nibble.min(9)));
    let value = Decimal::simplified(magnitude, i32::from(cell[1] as i8) - PRECISION as i32)
        .unwrap_or(Decimal::LARGEST);
    value.with_sign(cell[0] & NEGATIVE != 0)
}

fn to_bcd(value: Decimal) -> Cell {
    let mut cell = [0; SIZE];
    if !value.is_zero() {
        let (mut magnitude, exponent) = value.normalised();
        cell[0] = if value.is_negative() { NEGATIVE } else { 0 };
        cell[1] = (exponent + PRECISION as i32) as u8;
        for pair in cell[2..FORM].iter_mut().rev() {
            *pair = ((magnitude / 10 % 10) << 4 | (magnitude % 10)) as u8;
            magnitude /= 100;
        }
    }
    cell
}

impl Decimal {
    /// The byte at `offset` of a variable, as a program sees it.
    pub fn peek(cell: &[u8; SIZE], offset: usize) -> u8 {
        match offset {
            FORM.. => 0,
            _ if cell[FORM] != 0 => cell[offset],
            _ => to_bcd(load(cell))[offset],
        }
    }

    /// Changes the byte at `offset` of a variable. The last stays zero.
    pub fn poke(cell: &mut [u8; SIZE], offset: usize, byte: u8) {
        if cell[FORM] == 0 {
            *cell = to_bcd(load(cell));
        }
        cell[offset.min(FORM)] = byte;
        cell[FORM] = 1;
    }
}
