//! The format strings of Microsoft's `PRINT USING`.

use crate::Fault;

pub(super) const MOST_PLACES: usize = 24;

/// The variety of format strings that a machine reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `$$` and `**$` print a dollar sign.
    Microsoft,
    /// `$$` and `**$` print this character, and `$**` prints it before the asterisks.
    Epson {
        /// The currency symbol.
        currency: u8,
    },
}

/// One step of a format string.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    /// A character to print as it is.
    Text(u8),
    /// A field that takes a string.
    String(StringField),
    /// A field that takes a number.
    Number(NumberField),
}

/// `!`, `\  \` or `&`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StringField {
    width: Option<usize>,
}

impl StringField {
    /// Whether it is `&`, which has no width of its own.
    pub fn is_whole(&self) -> bool {
        self.width.is_none()
    }

    /// Appends `value`, cut or padded to the field's width.
    pub fn format(&self, value: &[u8], text: &mut Vec<u8>) {
        let end = text.len() + self.width.unwrap_or(value.len());
        text.extend(value);
        text.resize(end, b' ');
    }
}

/// Where a number field shows the sign.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    MinusFirst,
    AlwaysFirst,
    MinusLast,
    AlwaysLast,
}

/// A field such as `**$#,###.##-`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NumberField {
    /// The characters before the point.
    pub(super) places: usize,
    pub(super) point: bool,
    pub(super) decimals: usize,
    pub(super) padding: u8,
    pub(super) currency: Option<u8>,
    pub(super) grouped: bool,
    pub(super) exponent: bool,
    pub(super) sign: Sign,
}

impl NumberField {
    /// Whether it has more than the 24 places that can be printed.
    pub fn is_too_wide(&self) -> bool {
        self.places + usize::from(self.point) + self.decimals > MOST_PLACES
    }

    /// The same places, with no asterisks, currency symbol, commas or exponent, and only a minus sign in front.
    #[must_use]
    pub fn without_options(self) -> Self {
        Self {
            padding: b' ',
            currency: None,
            grouped: false,
            exponent: false,
            sign: Sign::MinusFirst,
            ..self
        }
    }
}

/// A number that can be laid out in a field.
pub trait FormatField {
    /// Appends the whole field. More than 24 places is [`Fault::IllegalArgument`].
    fn format_field(self, field: &NumberField, text: &mut Vec<u8>) -> Result<(), Fault>;
}

/// Takes the first piece off `format`, or gives `None` at its end.
pub fn next_piece(format: &mut &[u8], style: Style) -> Option<Piece> {
    let currency = match style {
        Style::Microsoft => b'$',
        Style::Epson { currency } => currency,
    };
    if let Some((field, rest)) = number_field(format, currency) {
        *format = rest;
        return Some(Piece::Number(field));
    }
    let string = |width| Piece::String(StringField { width });
    let (piece, length) = match **format {
        [] => return None,
        [b'!', ..] => (string(Some(1)), 1),
        [b'&', ..] => (string(None), 1),
        [b'_', escaped, ..] => (Piece::Text(escaped), 2),
        [b'$', b'*', b'*', ..] => (Piece::Text(currency), 1),
        [b'\\', ref rest @ ..] => match rest.iter().position(|&byte| byte != b' ') {
            Some(spaces) if rest[spaces] == b'\\' => (string(Some(spaces + 2)), spaces + 2),
            _ => (Piece::Text(b'\\'), 1),
        },
        [other, ..] => (Piece::Text(other), 1),
    };
    *format = &format[length..];
    Some(piece)
}

/// The number field that `format` begins with, and what follows it.
fn number_field(format: &[u8], currency: u8) -> Option<(NumberField, &[u8])> {
    let mut rest = format;
    let plus_first = take(&mut rest, b"+");
    let asterisks = take(&mut rest, b"**");
    let has_currency = take(&mut rest, if asterisks { b"$" } else { b"$$" });
    if !(asterisks || has_currency || rest.starts_with(b"#") || rest.starts_with(b".#")) {
        return None;
    }
    let grouped = take_run(&mut rest, b"#,").contains(&b',');
    let places = format.len() - rest.len();
    let point = take(&mut rest, b".");
    let decimals = take_run(&mut rest, b"#").len();
    let exponent = take(&mut rest, b"^^^^");
    let sign = match plus_first {
        true => Sign::AlwaysFirst,
        false if take(&mut rest, b"+") => Sign::AlwaysLast,
        false if take(&mut rest, b"-") => Sign::MinusLast,
        false => Sign::MinusFirst,
    };
    let padding = if asterisks { b'*' } else { b' ' };
    let currency = has_currency.then_some(currency);
    Some((NumberField { places, point, decimals, padding, currency, grouped, exponent, sign }, rest))
}

/// Takes `prefix` off `rest` if it is there, and says whether it was.
fn take(rest: &mut &[u8], prefix: &[u8]) -> bool {
    let Some(after) = rest.strip_prefix(prefix) else { return false };
    *rest = after;
    true
}

/// Takes off `rest` the longest run of bytes that are among `choices`.
fn take_run<'a>(rest: &mut &'a [u8], choices: &[u8]) -> &'a [u8] {
    let (run, after) = rest.split_at(rest.iter().take_while(|byte| choices.contains(byte)).count());
    *rest = after;
    run
}
