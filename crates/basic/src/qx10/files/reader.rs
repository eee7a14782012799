//! Items and lines of a text, as BASIC-80 reads them from a file or a record.

use std::collections::VecDeque;

use crate::engine::{Error, Type};
use crate::files::END_OF_TEXT;
use crate::files::items::LONGEST_ITEM;
use crate::qx10::errors::PAST_END;

/// What is left of a file, or of a random file's record.
pub struct Reader<'a> {
    unread: &'a mut VecDeque<u8>,
    /// Recorded: in a record, looking beyond the end is an error, and a byte that has been looked at is lost.
    is_record: bool,
}

impl<'a> Reader<'a> {
    pub fn of_file(unread: &'a mut VecDeque<u8>) -> Self {
        Self { unread, is_record: false }
    }

    pub fn of_record(unread: &'a mut VecDeque<u8>) -> Self {
        Self { unread, is_record: true }
    }

    /// The next byte, whatever it is; nothing at the end of a file.
    pub fn raw(&mut self) -> Result<Option<u8>, Error> {
        match self.unread.pop_front() {
            None if self.is_record => Err(Error::FieldOverflow),
            byte => Ok(byte),
        }
    }

    /// The next byte of text; nothing at its end.
    fn next(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.raw()?.filter(|&byte| byte != END_OF_TEXT))
    }

    fn next_after_spaces(&mut self) -> Result<Option<u8>, Error> {
        loop {
            match self.next()? {
                Some(b' ') => {}
                byte => return Ok(byte),
            }
        }
    }

    fn put_back(&mut self, byte: u8) {
        if !self.is_record {
            self.unread.push_front(byte);
        }
    }

    /// Takes the LF that belongs to a CR.
    fn finish_newline(&mut self) -> Result<(), Error> {
        match self.next()? {
            None | Some(b'\n') => {}
            Some(byte) => self.put_back(byte),
        }
        Ok(())
    }

    /// Collects bytes from `first` on, until one that `ends` the text, which is given too. Zeros are dropped.
    fn collect(
        &mut self,
        first: Option<u8>,
        longest: usize,
        ends: impl Fn(u8, u8) -> bool,
    ) -> Result<(Vec<u8>, Option<u8>), Error> {
        let (mut text, mut previous, mut next) = (Vec::new(), 0, first);
        while let Some(byte) = next {
            if ends(previous, byte) {
                break;
            }
            text.extend((byte != 0).then_some(byte));
            previous = byte;
            next = if text.len() < longest { self.next()? } else { None };
        }
        Ok((text, next))
    }

    /// The next line without its end, and of at most `longest` bytes. LF CR is no line end.
    pub fn line(&mut self, longest: usize) -> Result<Vec<u8>, Error> {
        let first = self.next()?.ok_or(PAST_END)?;
        let (line, end) = self.collect(Some(first), longest, is_line_end)?;
        if end.is_some() {
            self.finish_newline()?;
        }
        Ok(line)
    }

    /// The text of the next item for a variable of type `ty`.
    pub fn item(&mut self, ty: Type) -> Result<Vec<u8>, Error> {
        let first = self.next_after_spaces()?.ok_or(PAST_END)?;
        let quoted = ty == Type::Text && first == b'"';
        let first = if quoted { self.next()? } else { Some(first) };
        let (mut item, mut end) = self.collect(first, LONGEST_ITEM, |previous, byte| match byte {
            _ if quoted => byte == b'"',
            b',' => true,
            b' ' => ty != Type::Text,
            _ => is_line_end(previous, byte),
        })?;
        if matches!(end, Some(b'"' | b' ')) {
            end = self.next_after_spaces()?;
        }
        match end {
            None | Some(b',') => {}
            Some(b'\r') => self.finish_newline()?,
            Some(byte) => self.put_back(byte),
        }
        if !quoted {
            item.retain(|&byte| byte != b'\r' && (ty == Type::Text || !b"\n\t".contains(&byte)));
            item.truncate(item.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1));
        }
        Ok(item)
    }
}

fn is_line_end(previous: u8, byte: u8) -> bool {
    byte == b'\r' && previous != b'\n'
}
