//! The items of `DATA` and of replies, queued between being checked and being stored.

use std::ops::Range;

use numbers::{Fault, Kind};

use super::{Dialect, Error, Name, Position, Text, Type, Vm, Work};

/// Where items come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Data,
    Reply,
}

/// An item as it stands in its text.
#[derive(Debug, Clone, PartialEq)]
pub enum Field<N> {
    /// Or why the text gives none, which the dialect may recover from.
    Number(Result<N, Fault>),
    Text(Range<usize>),
}

/// A value that waits to be stored.
#[derive(Debug, Clone, PartialEq)]
pub enum Item<N> {
    Number(N),
    /// Part of the program's text.
    Literal(Text),
    Text(Vec<u8>),
}

/// How far `READ` has got.
#[derive(Debug, Clone, Copy)]
pub struct DataCursor {
    pub position: Position,
    /// Whether an item ended there, rather than a search being due from there.
    pub after_item: bool,
}

impl DataCursor {
    pub fn before_line(line: u32) -> Self {
        Self { position: Position::start_of(line), after_item: false }
    }
}

impl Default for DataCursor {
    fn default() -> Self {
        Self::before_line(0)
    }
}

impl<D: Dialect> Vm<D> {
    /// Checks the item that `text` begins with, queues it for the variable `name`, and gives its length.
    /// `address` is where the text lies in the program, if it does.
    pub fn queue_field(&mut self, text: &[u8], address: Option<usize>, name: &Name) -> Result<usize, Error> {
        let source = if address.is_some() { Source::Data } else { Source::Reply };
        let (field, length) = D::read_item(text, name.ty, source)?;
        let item = match (field, name.ty, address) {
            (Field::Number(number), Type::Number(kind), _) => {
                (0..2).for_each(|_pass| self.charge(Work::Constant(&text[..length], Kind::Integer)));
                let value = self.recover(number, kind.max(Kind::Single))?;
                // A reply that was too large is asked for again, even where the dialect goes on after an overflow.
                if number.is_err() && source == Source::Reply {
                    return Err(Error::Syntax);
                }
                Item::Number(if D::RULES.checking_converts { self.convert(value, kind)? } else { value })
            }
            (Field::Text(range), Type::Text, Some(address)) => {
                let length = u8::try_from(range.len()).map_err(|_| Error::StringTooLong)?;
                Item::Literal(Text { address: (address + range.start) as u32, length, temporary: true })
            }
            (Field::Text(range), Type::Text, None) => Item::Text(text[range].to_vec()),
            _ => return Err(Error::TypeMismatch),
        };
        self.items.push_back(item);
        Ok(length)
    }

    /// Queues a value for the next variable of a `READ` or `INPUT`.
    #[inline]
    pub fn push_item(&mut self, item: Item<D::Number>) {
        self.items.push_back(item);
    }

    /// Takes the item that was queued first.
    #[inline]
    pub fn take_item(&mut self) -> Option<Item<D::Number>> {
        self.items.pop_front()
    }

    /// The item that [`Self::take_item`] would give.
    pub fn first_item_mut(&mut self) -> Option<&mut Item<D::Number>> {
        self.items.front_mut()
    }

    pub fn clear_items(&mut self) {
        self.items.clear();
    }

    /// `RESTORE`.
    pub fn set_data_cursor(&mut self, cursor: DataCursor) {
        self.data = cursor;
    }

    /// Starts a `READ` at the place where the last one that succeeded ended.
    #[inline]
    pub fn begin_reading(&mut self) {
        self.reading = self.data;
    }

    /// How far the running `READ` has got.
    #[inline]
    pub fn reading(&mut self) -> &mut DataCursor {
        &mut self.reading
    }

    /// Makes the items that the running `READ` has taken used up.
    #[inline]
    pub fn end_reading(&mut self) {
        self.data = self.reading;
    }
}
