//! Bytes that have arrived on the serial line.

use std::collections::VecDeque;

/// Ctrl-Z, at which `LOAD` stops.
const END_MARK: u8 = 0x1A;
/// More than a machine reads ahead.
const HISTORY: usize = 512;

/// Whether a byte is of the kind that follows the text of a line or a file.
pub fn is_padding(byte: u8) -> bool {
    matches!(byte, END_MARK | b'\r' | b'\n' | 0)
}

/// What the machine has yet to take, and the last that it took.
#[derive(Default)]
pub struct Inbox {
    unread: VecDeque<u8>,
    taken: VecDeque<u8>,
}

impl Inbox {
    pub fn len(&self) -> usize {
        self.unread.len()
    }

    pub fn is_empty(&self) -> bool {
        self.unread.is_empty()
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.unread.extend(bytes);
    }

    pub fn take(&mut self) -> Option<u8> {
        let byte = self.unread.pop_front()?;
        if self.taken.len() == HISTORY {
            self.taken.pop_front();
        }
        self.taken.push_back(byte);
        Some(byte)
    }

    /// Makes the last `count` bytes unread again, if it still has them.
    pub fn put_back(&mut self, count: usize) -> bool {
        let Some(start) = self.taken.len().checked_sub(count) else { return false };
        self.taken.drain(start..).rev().for_each(|byte| self.unread.push_front(byte));
        true
    }

    /// Drops the oldest `count` unread bytes.
    pub fn skip(&mut self, count: usize) {
        self.unread.drain(..count.min(self.unread.len()));
    }

    /// Drops further end marks after the one that ended a file, each of which would load as an empty program.
    /// CP/M fills a file's last record with them, and a sender may add its own to the file's.
    pub fn skip_padding(&mut self) {
        if self.is_after_file() {
            let padding = self.unread.iter().take_while(|&&byte| is_padding(byte)).count();
            let last_mark = self.unread.range(..padding).rposition(|&byte| byte == END_MARK);
            self.skip(last_mark.map_or(0, |at| at + 1));
        }
    }

    /// Whether one file has been read to its end mark, and another is there with its own.
    pub fn holds_next_file(&self) -> bool {
        self.is_after_file() && self.unread.contains(&END_MARK)
    }

    fn is_after_file(&self) -> bool {
        self.taken.back() == Some(&END_MARK)
    }
}
