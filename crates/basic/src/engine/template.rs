//! The format of the `PRINT USING` that is running, which lasts from one of its items to the next.

use numbers::using::{Piece, Style, next_piece};

/// A format, and how far it has been used.
#[derive(Debug, Default)]
pub struct Template {
    pieces: Vec<Piece>,
    next: usize,
    options_reset: bool,
}

impl Template {
    /// Starts on a new format.
    pub fn set(&mut self, mut format: &[u8], style: Style) {
        self.pieces.clear();
        self.pieces.extend(std::iter::from_fn(|| next_piece(&mut format, style)));
        (self.next, self.options_reset) = (0, false);
    }

    /// Whether the format has a place for a value.
    pub fn has_field(&self) -> bool {
        self.pieces.iter().any(|piece| !matches!(piece, Piece::Text(_)))
    }

    /// The next piece, unless the format is used up.
    #[inline]
    pub fn peek(&self) -> Option<Piece> {
        self.pieces.get(self.next).copied()
    }

    /// Takes the sign, commas and other options from the field that is about to be used.
    #[inline]
    pub fn reset_options(&mut self) {
        self.options_reset = true;
    }

    /// Whether the options have been reset since this was last asked.
    #[inline]
    pub fn take_options_reset(&mut self) -> bool {
        std::mem::take(&mut self.options_reset)
    }

    #[inline]
    pub fn advance(&mut self) {
        self.next += 1;
    }

    #[inline]
    pub fn rewind(&mut self) {
        self.next = 0;
    }
}
