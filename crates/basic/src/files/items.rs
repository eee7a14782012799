//! The items of a text file, as the HX-20's Disk BASIC reads them.

use crate::engine::Type;

/// The most bytes of an item, or of a line, that are read at once.
pub const LONGEST_ITEM: usize = 255;

/// What is left of a file.
pub trait Unread {
    /// The next byte, which stays unread.
    fn peek(&self) -> Option<u8>;
    /// Takes the next byte.
    fn read(&mut self) -> Option<u8>;

    /// Takes the next byte if it is this one.
    fn accept(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && self.read().is_some()
    }
}

/// The text of the next item for a variable of type `ty`, and whether it stood in quotes. Nothing at the file's end.
pub fn next_item(file: &mut impl Unread, ty: Type) -> Option<(Vec<u8>, bool)> {
    while file.accept(b' ') {}
    file.peek()?;
    let quoted = ty == Type::Text && file.accept(b'"');
    let (mut item, mut previous) = (Vec::new(), 0);
    let end = loop {
        if item.len() >= LONGEST_ITEM {
            break None;
        }
        let Some(byte) = file.read() else { break None };
        let ends = match byte {
            b'"' => quoted,
            b',' => !quoted,
            b'\r' => !quoted && previous != b'\n',
            b' ' => ty != Type::Text,
            _ => false,
        };
        if ends {
            break Some(byte);
        }
        if byte != 0 {
            item.push(byte);
        }
        previous = byte;
    };
    let mut at_newline = end == Some(b'\r');
    if matches!(end, Some(b'"' | b' ')) {
        while file.accept(b' ') {}
        at_newline = !file.accept(b',') && file.accept(b'\r');
    }
    if at_newline {
        file.accept(b'\n');
    }
    Some((item, quoted))
}
