//! PTBASIC's `PRINT USING`, in which a whole mask is the picture of one number.

use super::{Decimal, Places};

/// The picture of one number.
#[derive(Debug, Clone, Copy)]
pub struct Mask<'a>(&'a [u8]);

impl<'a> Mask<'a> {
    /// `None` if there is no `#` in it.
    pub fn new(text: &'a [u8]) -> Option<Self> {
        text.contains(&b'#').then_some(Self(text))
    }

    /// The mask cut after each group of `# . , -` but the last, for a mask written for several numbers.
    pub fn pieces(self) -> Vec<Self> {
        let in_group = |byte: &u8| b"#.,-".contains(byte);
        let (mut pieces, mut start, mut end) = (Vec::new(), 0, 0);
        for run in self.0.chunk_by(|a, b| in_group(a) == in_group(b)) {
            end += run.len();
            if run.contains(&b'#') && self.0[end..].contains(&b'#') {
                pieces.push(Self(&self.0[start..end]));
                start = end;
            }
        }
        pieces.push(Self(&self.0[start..]));
        pieces
    }

    /// Appends `value` as the mask pictures it, or after a `%` if it does not fit.
    pub fn format(self, value: Decimal, text: &mut Vec<u8>) {
        match self.filled(value) {
            Some(picture) => text.extend(picture),
            None => {
                text.push(b'%');
                value.format_with(Places::default(), text);
            }
        }
    }

    /// The mask with the digits of `value` in it; `None` if they do not fit.
    fn filled(self, value: Decimal) -> Option<Vec<u8>> {
        let point = self.0.windows(2).position(|pair| pair == b".#").unwrap_or(self.0.len());
        let decimals = self.0[point..].iter().filter(|&&mark| mark == b'#').count();
        let mut digits = value.rounded_digits(decimals);
        let negative = value.is_negative() && !digits.is_empty();

        let mut picture = self.0.to_vec();
        picture.iter_mut().filter(|mark| **mark == b'-' && !negative).for_each(|mark| *mark = b' ');
        for place in picture[point..].iter_mut().rev().filter(|mark| **mark == b'#') {
            *place = digits.pop().unwrap_or(b'0');
        }
        let mut prefix = Vec::new();
        if negative && !self.0.contains(&b'-') {
            prefix.push(b'-');
        }
        prefix.extend(self.0.iter().take(2).find(|&&mark| mark == b'$'));

        let left = &mut picture[..point];
        let fits = match digits[..] {
            [] => self.fill_left(left, &prefix, b"0") || decimals > 0 && self.fill_left(left, &prefix, b""),
            _ => self.fill_left(left, &prefix, &digits),
        };
        fits.then_some(picture)
    }

    /// Fills the places left of the point from the right, and tells whether there were enough.
    fn fill_left(self, left: &mut [u8], prefix: &[u8], digits: &[u8]) -> bool {
        let marks = &self.0[..left.len()];
        let starred = marks.starts_with(b"*");
        let is_place = |&index: &usize| match marks[index] {
            b'$' => index < 2,
            b'*' => index < 2 && starred,
            mark => mark == b'#',
        };
        let (first, last) = ((0..marks.len()).find(is_place), (0..marks.len()).rfind(is_place));
        let (mut digits, mut prefix) = (digits.iter().rev(), prefix.iter().rev());
        for index in (0..marks.len()).rev() {
            let is_comma = marks[index] == b',' && first < Some(index) && Some(index) < last;
            if is_comma && digits.len() > 0 {
                left[index] = b',';
            } else if is_comma || is_place(&index) {
                left[index] =
                    *digits.next().or_else(|| prefix.next()).unwrap_or(if starred { &b'*' } else { &b' ' });
            }
        }
        digits.len() + prefix.len() == 0
    }
}
