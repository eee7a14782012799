//! Reading and writing the characters of a number.

/// A place in a number's text.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a [u8],
    length: usize,
    /// What is passed over before a character.
    pub blanks: &'static [u8],
    /// Whether small letters count as capitals.
    pub folds_case: bool,
}

impl<'a> Scanner<'a> {
    /// Starts by skipping spaces and by telling small letters from capitals.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, length: 0, blanks: b" ", folds_case: false }
    }

    /// The bytes up to and including the last one taken.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Takes the next character if `accept` makes something of it.
    fn take_with<T>(&mut self, accept: impl FnOnce(u8) -> Option<T>) -> Option<T> {
        let rest = &self.text[self.length..];
        let offset = rest.iter().position(|byte| *byte > b' ' || !self.blanks.contains(byte))?;
        let taken = accept(if self.folds_case { rest[offset].to_ascii_uppercase() } else { rest[offset] })?;
        self.length += offset + 1;
        Some(taken)
    }

    /// Takes the next character if it is one of `choices`.
    pub fn take(&mut self, choices: &[u8]) -> Option<u8> {
        self.take_with(|byte| choices.contains(&byte).then_some(byte))
    }

    /// Takes a digit and gives its value.
    pub fn digit(&mut self, radix: u32) -> Option<u8> {
        let digit =
            self.take_with(
                |byte| if byte.is_ascii_lowercase() { None } else { char::from(byte).to_digit(radix) },
            )?;
        Some(digit as u8)
    }

    /// Takes a sign if there is one, and tells whether it was a minus.
    pub fn minus(&mut self) -> bool {
        self.take(b"+-") == Some(b'-')
    }

    /// Takes the sign and digits of an exponent. `append` gives the magnitude after one more digit.
    pub fn exponent(&mut self, append: impl Fn(i32, i32) -> i32) -> i32 {
        let sign = if self.minus() { -1 } else { 1 };
        sign * std::iter::from_fn(|| self.digit(10))
            .fold(0, |magnitude, digit| append(magnitude, digit.into()))
    }
}

/// Appends `value` with at least `width` digits.
pub fn push_digits(text: &mut Vec<u8>, mut value: u64, width: usize) {
    let start = text.len();
    while value > 0 || text.len() - start < width {
        text.push(b'0' + (value % 10) as u8);
        value /= 10;
    }
    text[start..].reverse();
}

/// Appends an exponent such as `E+06`.
pub fn push_exponent(text: &mut Vec<u8>, letter: u8, exponent: i32) {
    text.extend([letter, if exponent < 0 { b'-' } else { b'+' }]);
    push_digits(text, exponent.unsigned_abs().into(), 2);
}
