//! Standard input as a machine's keyboard.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use machines::Machine;

use crate::host::message::tell;

const RETURN: u8 = 13;
const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// What came of asking for keys.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fed {
    /// Some were typed.
    Keys,
    /// None has come yet.
    Nothing,
    /// None will ever come.
    Ended,
}

/// Types standard input at a machine. It gives one line at a time, and only when asked, so that what
/// the machine does never depends on how the input was cut up on its way here.
pub struct Keyboard {
    reader: Option<Reader>,
    pending: VecDeque<u8>,
    ended: bool,
    /// `None` for bytes as they are.
    decoder: Option<Decoder>,
}

impl Keyboard {
    /// Reads nothing yet.
    pub fn new(raw: bool) -> Self {
        Self { reader: None, pending: VecDeque::new(), ended: false, decoder: (!raw).then(Decoder::default) }
    }

    /// Types the next line, or as much of it as has come within `patience`.
    pub fn feed(&mut self, machine: &mut dyn Machine, patience: Duration) -> io::Result<Fed> {
        if self.pending.is_empty() && !self.ended {
            let Some(chunk) = self.reader.get_or_insert_with(Reader::spawn).read(patience)? else {
                return Ok(Fed::Nothing);
            };
            self.ended = chunk.is_empty();
            self.pending = chunk.into();
        }
        if self.ended {
            return Ok(Fed::Ended);
        }
        let length =
            self.pending.iter().position(|&byte| byte == b'\n').map_or(self.pending.len(), |at| at + 1);
        let line: Vec<u8> = self.pending.drain(..length).collect();
        let codes = match &mut self.decoder {
            Some(decoder) => decoder.decode(&line, |character| encode(machine, character)),
            None => line.iter().map(|&byte| if byte == b'\n' { RETURN } else { byte }).collect(),
        };
        machine.io().keys.push(&codes);
        Ok(Fed::Keys)
    }

    /// Whether input has been read that is not yet typed.
    pub fn has_more(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Presses RETURN if text ended without a line end, and says whether it did.
    pub fn end_last_line(&mut self, machine: &mut dyn Machine) -> bool {
        let Some(decoder) = self.decoder.as_mut().filter(|decoder| decoder.mid_line) else { return false };
        let codes = decoder.decode(b"\n", |character| encode(machine, character));
        machine.io().keys.push(&codes);
        true
    }
}

fn encode(machine: &dyn Machine, character: char) -> u8 {
    machine.encode(character).unwrap_or_else(|| {
        tell(format_args!("the machine has no key for {character} (U+{:04X}); ? is typed", character as u32));
        b'?'
    })
}

/// Turns UTF-8 with any line ends into key codes. A byte that is not UTF-8 is taken for the machine's own.
#[derive(Default)]
struct Decoder {
    /// The start of a character whose end has not yet been read.
    unfinished: Vec<u8>,
    after_cr: bool,
    mid_line: bool,
}

impl Decoder {
    fn decode(&mut self, bytes: &[u8], encode: impl Fn(char) -> u8) -> Vec<u8> {
        let bytes = [&std::mem::take(&mut self.unfinished), bytes].concat();
        let mut codes = Vec::with_capacity(bytes.len());
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            for character in chunk.valid().chars() {
                match character {
                    '\n' if self.after_cr => {}
                    '\n' => codes.push(RETURN),
                    BYTE_ORDER_MARK => {}
                    '\0'..='\x7F' => codes.push(character as u8),
                    _ => codes.push(encode(character)),
                }
                self.after_cr = character == '\r';
            }
            let cut_short = str::from_utf8(chunk.invalid()).is_err_and(|error| error.error_len().is_none());
            if cut_short && chunks.peek().is_none() {
                self.unfinished = chunk.invalid().to_vec();
            } else if !chunk.invalid().is_empty() {
                codes.extend(chunk.invalid());
                self.after_cr = false;
            }
        }
        self.mid_line =
            !self.unfinished.is_empty() || codes.last().map_or(self.mid_line, |&code| code != RETURN);
        codes
    }
}

/// A thread that reads standard input once for each request, so that waiting for it can be given up,
/// and so that no read is left hanging to steal keys from the terminal front end.
struct Reader {
    requests: Sender<()>,
    chunks: Receiver<io::Result<Vec<u8>>>,
    asked: bool,
}

impl Reader {
    fn spawn() -> Self {
        let (requests, asked) = mpsc::channel();
        let (answers, chunks) = mpsc::channel();
        thread::spawn(move || asked.iter().try_for_each(|()| answers.send(read_chunk())));
        Self { requests, chunks, asked: false }
    }

    /// The next bytes if they come in time; none at the end of the input.
    fn read(&mut self, patience: Duration) -> io::Result<Option<Vec<u8>>> {
        if !self.asked {
            self.requests.send(()).map_err(io::Error::other)?;
        }
        let answer = self.chunks.recv_timeout(patience);
        self.asked = answer.is_err();
        match answer {
            Ok(chunk) => chunk.map(Some),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(gone) => Err(io::Error::other(gone)),
        }
    }
}

fn read_chunk() -> io::Result<Vec<u8>> {
    let mut buffer = [0; 1 << 14];
    loop {
        match io::stdin().read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.map(|count| buffer[..count].to_vec()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(parts: &[&[u8]]) -> Vec<u8> {
        let mut decoder = Decoder::default();
        parts.iter().flat_map(|part| decoder.decode(part, |character| character.len_utf8() as u8)).collect()
    }

    #[test]
    fn every_kind_of_line_end_is_one_return() {
        assert_eq!(codes(&[b"\xEF\xBB\xBFA\r", b"\nB\rC\n\n"]), b"A\rB\rC\r\r");
    }

    #[test]
    fn a_character_may_arrive_in_pieces() {
        assert_eq!(codes(&[b"A\xE2", b"\x99", b"\xA5B"]), b"A\x03B");
    }

    #[test]
    fn bytes_that_are_not_utf8_are_the_machines_own() {
        assert_eq!(codes(&[b"\x92\xE0", b"A"]), b"\x92\xE0A");
    }
}
