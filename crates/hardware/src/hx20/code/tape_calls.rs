//! The system calls for the two recorders and the cartridge. Bytes pass as they are, with no ESC coding.

use cpu::hd6301::Cpu;
use media::tape::{FileKind, TapeFile};

use super::code_files::{Device, Failure, FileName, Span};
use super::entry;
use super::system_calls::{CallResult, with_flags};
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
    code: Option<CodeFile>,
}

/// A machine-code file between its opening and its transfer.
#[derive(Debug)]
struct CodeFile {
    device: Device,
    file: TapeFile,
    span: Span,
}

/// How far an opening looks for its file on a tape.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Find {
    NextOnly,
    Search,
}

impl OpenFiles {
    /// The slot for the open file of a device.
    fn on(&mut self, device: Device) -> &mut Option<OpenFile> {
        &mut self.by_source[if let Device::Tape(recorder) = device { recorder as usize } else { 2 }]
    }
}

/// Bytes 4 to 19 of a file's header.
fn header_of(file: &TapeFile) -> Vec<u8> {
    let mark = |set: bool| if set { 0xFF } else { 0 };
    [&file.name[..], &file.extension, &[file.kind as u8, mark(file.ascii), mark(file.long_gaps), 0, 0]]
        .concat()
}

/// The status byte of a result, with the flags set by it.
fn status(cpu: &mut Cpu, result: Result<(), Failure>) -> u8 {
    let status = match result {
        Ok(()) => 0,
        Err(failure) => failure as u8,
    };
    with_flags(cpu, status)
}

impl Board {
    /// Serves a call to a recorder, a file of machine code or the cartridge; `None` if it is none of those.
    pub(super) fn tape_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        const CAS0: Device = Device::Tape(Recorder::Cas0);
        const CAS1: Device = Device::Tape(Recorder::Cas1);
        match cpu.pc {
            entry::CAS0_CREATE => self.create_file(CAS0, cpu),
            entry::CAS1_CREATE => self.create_file(CAS1, cpu),
            entry::CAS0_OPEN_NEXT => cpu.a = status(cpu, self.open_to_read(CAS0, cpu.x, Find::NextOnly)),
            entry::CAS1_OPEN_NEXT => cpu.a = status(cpu, self.open_to_read(CAS1, cpu.x, Find::NextOnly)),
            entry::CAS0_SEARCH => cpu.a = status(cpu, self.open_to_read(CAS0, cpu.x, Find::Search)),
            entry::CAS1_SEARCH => cpu.a = status(cpu, self.open_to_read(CAS1, cpu.x, Find::Search)),
            entry::CAS0_WRITE => cpu.b = status(cpu, self.write_byte(CAS0, cpu.a)),
            entry::CAS1_WRITE => cpu.b = status(cpu, self.write_byte(CAS1, cpu.a)),
            entry::CAS0_READ => self.read_byte(CAS0, cpu),
            entry::CAS1_READ => self.read_byte(CAS1, cpu),
            entry::CAS0_CLOSE => cpu.a = status(cpu, self.close_file(Recorder::Cas0)),
            entry::CAS1_CLOSE => cpu.a = status(cpu, self.close_file(Recorder::Cas1)),
            entry::CAS0_REWIND => {
                self.rewind();
                cpu.a = with_flags(cpu, 0);
            }
            entry::CAS0_WIND => {
                self.wind_to(cpu.x as i16);
                cpu.a = with_flags(cpu, 0);
            }
            entry::CAS0_COUNTER if cpu.a == 0 => cpu.x = self.tape_counter() as u16,
            entry::CAS0_COUNTER => self.set_tape_counter(cpu.x as i16),
            entry::CAS1_MOTOR => self.switch_motor(Some(cpu.a != 0)),
            entry::CODE_CREATE => cpu.a = status(cpu, self.open_code_file(*cpu, None)),
            entry::CODE_OPEN => {
                let find = if cpu.a == 0 { Find::Search } else { Find::NextOnly };
                cpu.a = status(cpu, self.open_code_file(*cpu, Some(find)));
            }
            entry::CODE_SAVE => cpu.a = status(cpu, self.save_open_code_file()),
            entry::CODE_LOAD => {
                let result = self.load_open_code_file(cpu);
                cpu.a = status(cpu, result);
            }
            _ => return self.cartridge_call(cpu),
        }
        Some(CallResult::Done)
    }

    fn cartridge_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::PAC0_OPEN => {
                let found = self.find_file(Device::Cartridge, self.name_at(cpu.x));
                let opened = found.map(|file| self.start_reading(Device::Cartridge, file));
                cpu.a = status(cpu, opened);
            }
            entry::PAC0_READ => self.read_byte(Device::Cartridge, cpu),
            entry::PAC0_CLOSE => *self.code.files.on(Device::Cartridge) = None,
            entry::PAC0_DIRECTORY => {
                cpu.a = match self.directory_entry(cpu.a.into()) {
                    Some(bytes) => {
                        self.poke_all(cpu.x, &bytes);
                        with_flags(cpu, 0)
                    }
                    None => with_flags(cpu, Failure::Device as u8),
                };
            }
            _ => return None,
        }
        Some(CallResult::Done)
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

    /// Searches, or tries only the next file. `header_to` gets the header of the file that was met.
    fn seek(
        &mut self,
        device: Device,
        packet: u16,
        find: Find,
        header_to: Option<u16>,
    ) -> Result<TapeFile, Failure> {
        let name = self.name_at(packet.wrapping_add(PACKET_HEADER));
        let file = match device {
            Device::Tape(recorder) if find == Find::NextOnly => self.next_file(recorder)?,
            _ => self.find_file(device, name)?,
        };
        if let Some(address) = header_to {
            self.poke_all(address, &header_of(&file));
        }
        if name.matches(&file) { Ok(file) } else { Err(Failure::OtherFile) }
    }

    /// Opens the file that the packet at X describes, for writing.
    fn create_file(&mut self, device: Device, cpu: &mut Cpu) {
        *self.code.files.on(device) = Some(OpenFile::Writing(self.file_from_packet(cpu.x)));
        cpu.a = with_flags(cpu, 0);
    }

    /// Opens the file that a packet names, and copies the header that was met behind the packet.
    fn open_to_read(&mut self, device: Device, packet: u16, find: Find) -> Result<(), Failure> {
        let file = self.seek(device, packet, find, Some(packet.wrapping_add(PACKET_REST)))?;
        self.start_reading(device, file);
        Ok(())
    }

    fn start_reading(&mut self, device: Device, file: TapeFile) {
        *self.code.files.on(device) = Some(OpenFile::Reading { file, position: 0 });
    }

    /// Puts the next byte in A, and the status in B.
    fn read_byte(&mut self, device: Device, cpu: &mut Cpu) {
        let status = match self.code.files.on(device) {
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
        cpu.b = with_flags(cpu, status);
    }

    fn write_byte(&mut self, device: Device, byte: u8) -> Result<(), Failure> {
        match self.code.files.on(device) {
            Some(OpenFile::Writing(file)) if file.contents.len() < LONGEST_FILE => file.contents.push(byte),
            Some(OpenFile::Writing(_)) => return Err(Failure::Device),
            _ => return Err(Failure::NotOpen),
        }
        Ok(())
    }

    fn close_file(&mut self, recorder: Recorder) -> Result<(), Failure> {
        match self.code.files.on(Device::Tape(recorder)).take() {
            Some(OpenFile::Writing(file)) => self.record_tape(recorder, file).map_err(|_| Failure::Device),
            _ => Ok(()),
        }
    }

    /// Finds the file that the packet at X names on device B, or without `find` makes a new one.
    fn open_code_file(&mut self, cpu: Cpu, find: Option<Find>) -> Result<(), Failure> {
        self.code.files.code = None;
        let device = Device::of(cpu.b).ok_or(Failure::Device)?;
        let words: [u16; 4] = [0, 2, 4, 6].map(|offset| self.word(cpu.x.wrapping_add(PACKET_REST + offset)));
        let file = match find {
            Some(find) => self.seek(device, cpu.x, find, None)?,
            None => self.file_from_packet(cpu.x),
        };
        self.code.files.code = Some(CodeFile { device, file, span: words.into() });
        Ok(())
    }

    fn save_open_code_file(&mut self) -> Result<(), Failure> {
        let CodeFile { device, file, span } = self.code.files.code.take().ok_or(Failure::NotOpen)?;
        self.write_code(device, file, span)
    }

    /// Loads the file, or only checks it unless A is 0, and puts its entry in X.
    fn load_open_code_file(&mut self, cpu: &mut Cpu) -> Result<(), Failure> {
        let CodeFile { file, span, .. } = self.code.files.code.take().ok_or(Failure::NotOpen)?;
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
