//! Standard input as a machine's keyboard.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use machines::Machine;
use media::text::StreamDecoder;

use crate::host::message::tell;

const RETURN: u8 = 13;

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
    /// What has been read and not yet typed, with a line feed for each line end.
    pending: VecDeque<char>,
    ended: bool,
    /// `None` for bytes as they are, which `pending` then holds as the characters below 256.
    decoder: Option<StreamDecoder>,
    mid_line: bool,
}

impl Keyboard {
    /// Reads nothing yet.
    pub fn new(raw: bool) -> Self {
        let decoder = if raw { None } else { Some(StreamDecoder::default()) };
        Self { reader: None, pending: VecDeque::new(), ended: false, decoder, mid_line: false }
    }

    /// Types the next line, or as much of it as has come within `patience`.
    pub fn feed(&mut self, machine: &mut dyn Machine, patience: Duration) -> io::Result<Fed> {
        if self.pending.is_empty() && !self.ended {
            let Some(chunk) = self.reader.get_or_insert_with(Reader::spawn).read(patience)? else {
                return Ok(Fed::Nothing);
            };
            self.ended = chunk.is_empty();
            match &mut self.decoder {
                Some(decoder) if self.ended => self.pending.extend(decoder.finish().chars()),
                Some(decoder) => self.pending.extend(decoder.decode(&chunk).chars()),
                None => self.pending.extend(chunk.into_iter().map(char::from)),
            }
        }
        if self.ended && self.pending.is_empty() {
            return Ok(Fed::Ended);
        }
        let length = self.pending.iter().position(|&it| it == '\n').map_or(self.pending.len(), |at| at + 1);
        let is_raw = self.decoder.is_none();
        let code = |character| match character {
            '\n' => RETURN,
            _ if is_raw || character.is_ascii() => character as u8,
            _ => encode(machine, character),
        };
        let codes: Vec<u8> = self.pending.drain(..length).map(code).collect();
        if let Some(&last) = codes.last() {
            self.mid_line = !is_raw && last != RETURN;
        }
        machine.io().keys.push(&codes);
        Ok(Fed::Keys)
    }

    /// Whether input has been read that is not yet typed.
    pub fn has_more(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Presses RETURN if text ended without a line end, and says whether it did.
    pub fn end_last_line(&mut self, machine: &mut dyn Machine) -> bool {
        if self.mid_line {
            machine.io().keys.push(&[RETURN]);
        }
        std::mem::take(&mut self.mid_line)
    }
}

fn encode(machine: &dyn Machine, character: char) -> u8 {
    machine.encode(character).unwrap_or_else(|| {
        tell(format_args!("the machine has no key for {character} (U+{:04X}); ? is typed", character as u32));
        b'?'
    })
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
