//! The channels: 0 is the console or the serial port, 1 and 2 are the printers, and 3 to 9 are files.

use hardware::pt68k::{Column, FileName, with_line_feeds};
use hardware::{Hint, Io};

use super::dialect::Pt;
use super::errors::{self, of_rex};
use super::port::Port;
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, RunResult, Vm};
use crate::statements::host_text::data_in_own_codes;

const COUNT: usize = 10;
const PORT: u8 = 0;
const FIRST_PRINTER: u8 = 1;
const SECOND_PRINTER: u8 = 2;
/// The most that the host will read back.
const LARGEST_FILE: usize = 16 << 20;

/// A file that is being read.
#[derive(Default)]
pub struct Reader {
    /// Its lines end with LF.
    pub text: Vec<u8>,
    pub at: usize,
}

#[derive(Default)]
enum File {
    #[default]
    Closed,
    Reading(Reader),
    Writing(FileName, Vec<u8>),
    /// Channel 0, while it is the serial port.
    Port,
}

#[derive(Default)]
pub struct Channels {
    files: [File; COUNT],
    columns: [Column; COUNT],
    /// It keeps what it has received from one opening to the next.
    port: Port,
}

/// Whether a channel is neither channel 0 nor a printer.
pub fn is_file(number: u8) -> bool {
    number > SECOND_PRINTER
}

impl Channels {
    pub fn column(&self, number: u8) -> Column {
        self.columns[usize::from(number)]
    }

    /// Sends a byte to the port or a printer, or adds it to a file. After a wait, it must be offered again.
    pub fn put(&mut self, number: u8, byte: u8, io: &mut Io) -> RunResult {
        let (file, column) = (&mut self.files[usize::from(number)], &mut self.columns[usize::from(number)]);
        match file {
            File::Writing(_, contents) if contents.len() >= LARGEST_FILE => {
                return Err(errors::CANNOT_WRITE.into());
            }
            File::Writing(_, contents) => {
                contents.push(byte);
                // In a file a line feed is the whole line end.
                if byte == b'\n' {
                    column.index = 0;
                }
            }
            File::Port => self.port.send(byte, io)?,
            _ if number == FIRST_PRINTER => io.output.printer.push(byte),
            _ if number == SECOND_PRINTER => io.second_printer().push(byte),
            _ => return Err(errors::NOT_OPEN_FOR_WRITING.into()),
        }
        column.advance(byte);
        Ok(())
    }

    pub fn reader(&mut self, number: u8) -> Result<&mut Reader, Error> {
        match &mut self.files[usize::from(number)] {
            File::Reading(reader) => Ok(reader),
            File::Port => Ok(&mut self.port.reader),
            _ => Err(errors::NOT_OPEN_FOR_READING),
        }
    }

    /// As [`Self::reader`]. The port is first waited for until it has a byte that is not one of `skipped`.
    pub fn filled_reader(&mut self, number: u8, skipped: &[u8], io: &mut Io) -> RunResult<&mut Reader> {
        if number == PORT {
            self.port.fill(skipped, io)?;
        }
        Ok(self.reader(number)?)
    }

    /// With nothing plugged in, channel 0 stays the console.
    fn open_port(&mut self, io: &mut Io) -> Result<(), Error> {
        if io.peripherals.serial.is_none() {
            io.hint(Hint::NeedsSerialLine);
            return Ok(());
        }
        self.port.open(io)?;
        (self.files[usize::from(PORT)], self.columns[usize::from(PORT)]) = (File::Port, Column::default());
        Ok(())
    }

    fn open(&mut self, number: u8, typed_name: &[u8], writing: bool, io: &mut Io) -> Result<(), Error> {
        let file = &mut self.files[usize::from(number)];
        if !matches!(file, File::Closed) {
            return Err(errors::ALREADY_OPEN);
        }
        let name = FileName::parse(typed_name, b"DAT").map_err(of_rex)?;
        *file = if writing {
            name.reserve(io).map_err(of_rex)?;
            File::Writing(name, Vec::new())
        } else {
            let file = name.read(io).map_err(of_rex)?;
            let text = data_in_own_codes(typed_name, &file, media::charset::Charset::Cp437, b"\n", io);
            File::Reading(Reader { text: text.unwrap_or_else(|| with_line_feeds(file)), at: 0 })
        };
        self.columns[usize::from(number)] = Column::default();
        Ok(())
    }

    fn close(&mut self, number: u8, io: &mut Io) -> Result<(), Error> {
        match std::mem::take(&mut self.files[usize::from(number)]) {
            File::Writing(name, contents) => name.write(io, &contents).map_err(of_rex),
            _ => Ok(()),
        }
    }

    /// One file's failure does not keep the others from being written.
    pub fn close_all(&mut self, io: &mut Io) -> Result<(), Error> {
        let results: Vec<_> = (0..COUNT as u8).map(|number| self.close(number, io)).collect();
        results.into_iter().collect()
    }

    /// Closes every file when no program is left to be given an error, and tells the host of each failure.
    pub fn close_at_switch_off(&mut self, io: &mut Io) {
        for number in 0..COUNT as u8 {
            if self.close(number, io).is_err() {
                io.report_lost_data(format!("an open file could not be finished: #{number}"));
            }
        }
    }

    pub fn end_printer_line(&mut self, io: &mut Io) {
        let mut was_mid_line = |number: u8| std::mem::take(&mut self.columns[usize::from(number)]).index > 0;
        let (first, second) = (was_mid_line(FIRST_PRINTER), was_mid_line(SECOND_PRINTER));
        if first {
            io.output.printer.extend(b"\r\n");
        }
        // Both channels may reach one printer, whose line needs ending only once.
        if second && (!first || io.has_second_printer()) {
            io.second_printer().extend(b"\r\n");
        }
    }
}

fn pop_number(vm: &mut Vm<Pt>) -> Result<u8, Error> {
    u8::try_from(vm.pop_integer())
        .ok()
        .filter(|&number| usize::from(number) < COUNT)
        .ok_or(errors::BAD_CHANNEL)
}

/// What a statement does with its channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

/// Compiles an optional `#n` and the separator after it. The channel, checked, is then in [`Vm::channel`].
pub fn choose(c: &mut Compiler<Pt>, direction: Direction) -> Compiled<Pt> {
    let given = c.accept(b'#');
    if given {
        c.push(ArgType::Integer)?;
        if !c.accept(b',') {
            c.accept(b';');
        }
    }
    c.act(move |vm| {
        let number = if given { pop_number(vm)? } else { 0 };
        let channels = &mut vm.dialect.channels;
        let is_writable =
            !is_file(number) || matches!(channels.files[usize::from(number)], File::Writing(..));
        match direction {
            Direction::Input if number > 0 => _ = channels.reader(number)?,
            Direction::Output if !is_writable => return Err(errors::NOT_OPEN_FOR_WRITING.into()),
            _ => {}
        }
        let is_console =
            number == PORT && !(given && matches!(channels.files[usize::from(PORT)], File::Port));
        vm.set_channel(if is_console { Channel::Console } else { Channel::File(number) });
        Ok(())
    })
}

/// `OPEN [R|W][,] #n[,] name`. The printers need no opening, and the name of channel 0's driver is ignored.
pub fn open(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let mut accept_mode =
        |letter: &str| c.accept_letters(letter) || c.accept_letters(&format!("\"{letter}\""));
    let writing = accept_mode("W");
    if writing || accept_mode("R") {
        c.accept(b',');
    }
    c.expect(b'#')?;
    c.push(ArgType::Integer)?;
    let named = c.accept(b',') || !c.at_end();
    if named {
        c.push(ArgType::Text)?;
    }
    c.finish(move |vm| {
        let name = if named { vm.pop_bytes() } else { Vec::new() };
        let number = pop_number(vm)?;
        let Pt { channels, board, .. } = &mut vm.dialect;
        if is_file(number) {
            channels.open(number, &name, writing, &mut board.io)?;
        } else if number == PORT {
            channels.open_port(&mut board.io)?;
        }
        Ok(())
    })
}

pub fn close(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    if c.at_end() {
        return c.act(|vm| Ok(vm.dialect.channels.close_all(&mut vm.dialect.board.io)?));
    }
    c.list(|c| {
        c.accept(b'#');
        c.push(ArgType::Integer)?;
        c.act(|vm| {
            let number = pop_number(vm)?;
            Ok(vm.dialect.channels.close(number, &mut vm.dialect.board.io)?)
        })
    })
}
