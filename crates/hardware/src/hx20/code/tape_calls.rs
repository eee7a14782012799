//! The system calls for the two recorders and the cartridge. Bytes pass as they are, with no ESC coding.

use cpu::hd6301::Cpu;
use media::tape::{FileKind, TapeFile};

use super::code_files::{Failure, FileName, Source, Span};
use super::system_calls::{Served, tested};
use crate::hx20::{Board, Recorder};

/// A packet is the gap mode, a buffer's address, and bytes 4 to 19 of the header. More may follow those.
const PACKET_HEADER: u16 = 3;
const PACKET_REST: u16 = 19;
const END_OF_FILE: u8 = 1;
/// Far more than a cassette holds.
const LONGEST_FILE: usize = 1 << 20;

#[derive(Debug)]
enum OpenFile {
    Reading { file: TapeFile, position: usize },
    Writing(TapeFile),
}

#[derive(Debug, Default)]
pub struct OpenFiles {
    /// For `CAS0:`, `CAS1:` and `PAC0:`.
    by_source: [Option<OpenFile>; 3],
    /// A machine-code file between its opening and its transfer.
    code: Option<(Source, TapeFile, Span)>,
}

impl OpenFiles {
    fn on(&mut self, source: Source) -> &mut Option<OpenFile> {
        &mut self.by_source[if let Source::Tape(recorder) = source { recorder as usize } else { 2 }]
    }
}

/// Bytes 4 to 19 of a file's header.
fn header_of(file: &TapeFile) -> Vec<u8> {
    let mark = |set: bool| if set { 0xFF } else { 0 };
    [&file.name[..], &file.extension, &[file.kind as u8, mark(file.ascii), mark(file.long_gaps), 0, 0]]
        .concat()
}

fn status(cpu: &mut Cpu, result: Result<(), Failure>) -> u8 {
    tested(cpu, result.map_or_else(|failure| failure as u8, |()| 0))
}

impl Board {
    pub(super) fn tape_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        let recorder = if cpu.pc < 0xFF34 { Recorder::Cas0 } else { Recorder::Cas1 };
        let tape = Source::Tape(recorder);
        match cpu.pc {
            0xFF01 | 0xFF3A => {
                *self.code.files.on(tape) = Some(OpenFile::Writing(self.file_from_packet(cpu.x)));
                cpu.a = tested(cpu, 0);
            }
            0xFF07 | 0xFF40 => cpu.a = status(cpu, self.open_to_read(tape, cpu.x, false)),
            0xFF0A | 0xFF43 => cpu.a = status(cpu, self.open_to_read(tape, cpu.x, true)),
            0xFEFE | 0xFF37 => cpu.b = status(cpu, self.write_byte(tape, cpu.a)),
            0xFF04 | 0xFF3D => self.read_byte(tape, cpu),
            0xFEFB | 0xFF34 => cpu.a = status(cpu, self.close_file(recorder)),
            0xFEF5 | 0xFEF2 => {
                if cpu.pc == 0xFEF5 {
                    self.rewind()
                } else {
                    self.wind_to(cpu.x as i16)
                }
                cpu.a = tested(cpu, 0);
            }
            0xFEEF if cpu.a == 0 => cpu.x = self.tape_counter() as u16,
            0xFEEF => self.set_tape_counter(cpu.x as i16),
            0xFF46 => self.switch_motor(Some(cpu.a != 0)),
            0xFEE0 | 0xFEDA => cpu.a = status(cpu, self.open_code_file(*cpu)),
            0xFEDD | 0xFED7 => {
                let result = self.transfer_code(cpu);
                cpu.a = status(cpu, result);
            }
            _ => return self.cartridge_call(cpu),
        }
        Some(Served::Done)
    }

    fn cartridge_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            0xFEEC => {
                let found = self.find_file(Source::Cartridge, self.name_at(cpu.x));
                let opened = found.map(|file| self.start_reading(Source::Cartridge, file));
                cpu.a = status(cpu, opened);
            }
            0xFEE9 => self.read_byte(Source::Cartridge, cpu),
            0xFEE6 => *self.code.files.on(Source::Cartridge) = None,
            0xFEE3 => {
                let entry = self.directory_entry(cpu.a.into());
                cpu.a = status(cpu, entry.map(|entry| self.poke_all(cpu.x, &entry)).ok_or(Failure::Device));
            }
            _ => return None,
        }
        Some(Served::Done)
    }

    fn name_at(&self, address: u16) -> FileName {
        FileName { name: self.bytes(address), extension: self.bytes(address.wrapping_add(8)) }
    }

    fn file_from_packet(&self, packet: u16) -> TapeFile {
        let header = packet.wrapping_add(PACKET_HEADER);
        let [kind, ascii] = self.bytes(header.wrapping_add(11));
        TapeFile {
            kind: FileKind::from_code(kind).unwrap_or(FileKind::Data),
            ascii: ascii == 0xFF,
            long_gaps: self.byte(packet) == 0,
            ..self.new_file(self.name_at(header))
        }
    }

    /// Searches, or tries only the next file. `noted` gets the header of the file that was met.
    fn seek(
        &mut self,
        source: Source,
        packet: u16,
        search: bool,
        noted: Option<u16>,
    ) -> Result<TapeFile, Failure> {
        let name = self.name_at(packet.wrapping_add(PACKET_HEADER));
        let file = match source {
            Source::Tape(recorder) if !search => self.next_file(recorder)?,
            _ => self.find_file(source, name)?,
        };
        if let Some(address) = noted {
            self.poke_all(address, &header_of(&file));
        }
        if name.matches(&file) { Ok(file) } else { Err(Failure::OtherFile) }
    }

    fn open_to_read(&mut self, source: Source, packet: u16, search: bool) -> Result<(), Failure> {
        let file = self.seek(source, packet, search, Some(packet.wrapping_add(PACKET_REST)))?;
        self.start_reading(source, file);
        Ok(())
    }

    fn start_reading(&mut self, source: Source, file: TapeFile) {
        *self.code.files.on(source) = Some(OpenFile::Reading { file, position: 0 });
    }

    fn read_byte(&mut self, source: Source, cpu: &mut Cpu) {
        let status = match self.code.files.on(source) {
            Some(OpenFile::Reading { file, position }) => match file.contents.get(*position) {
                Some(&byte) => {
                    (cpu.a, *position) = (byte, *position + 1);
                    0
                }
                None if file.damaged => Failure::Device as u8,
                None => END_OF_FILE,
            },
            _ => Failure::NotOpen as u8,
        };
        cpu.b = tested(cpu, status);
    }

    fn write_byte(&mut self, source: Source, byte: u8) -> Result<(), Failure> {
        match self.code.files.on(source) {
            Some(OpenFile::Writing(file)) if file.contents.len() < LONGEST_FILE => file.contents.push(byte),
            Some(OpenFile::Writing(_)) => return Err(Failure::Device),
            _ => return Err(Failure::NotOpen),
        }
        Ok(())
    }

    fn close_file(&mut self, recorder: Recorder) -> Result<(), Failure> {
        match self.code.files.on(Source::Tape(recorder)).take() {
            Some(OpenFile::Writing(file)) => self.record_tape(recorder, file).map_err(|_| Failure::Device),
            _ => Ok(()),
        }
    }

    fn open_code_file(&mut self, cpu: Cpu) -> Result<(), Failure> {
        self.code.files.code = None;
        let source = Source::of(cpu.b).ok_or(Failure::Device)?;
        let words: [u16; 4] = [0, 2, 4, 6].map(|offset| self.word(cpu.x.wrapping_add(PACKET_REST + offset)));
        let file = match cpu.pc {
            0xFEE0 => self.file_from_packet(cpu.x),
            _ => self.seek(source, cpu.x, cpu.a == 0, None)?,
        };
        self.code.files.code = Some((source, file, words.into()));
        Ok(())
    }

    fn transfer_code(&mut self, cpu: &mut Cpu) -> Result<(), Failure> {
        let (source, file, span) = self.code.files.code.take().ok_or(Failure::NotOpen)?;
        if cpu.pc == 0xFEDD {
            return self.write_code(source, file, span);
        }
        cpu.x = self.load_code(&file, span, cpu.a == 0)?;
        Ok(())
    }

    /// As it would stand in an image that held the files one after another; past the last, the end mark.
    fn directory_entry(&self, index: usize) -> Option<Vec<u8>> {
        const ENTRY_SIZE: usize = 32;
        let files = self.cartridge()?;
        let Some(file) = files.get(index) else { return Some(vec![0xFF; ENTRY_SIZE]) };
        let before: usize = files[..index].iter().map(|file| file.contents.len()).sum();
        let start = (files.len() + 1) * ENTRY_SIZE + before;
        let place = format!("{:04X}{:04X}", start as u16, (start + file.contents.len()) as u16);
        Some([&header_of(file)[..13], &[0; 3], place.as_bytes(), &file.written[..6], &[0; 2]].concat())
    }
}
