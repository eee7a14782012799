//! The display and the disk units on the fast link.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use cpu::hd6301::Cpu;
use hardware::Hint;
use hardware::host::{DeviceError, DirectoryEntry, Drive, Peripherals};
use hardware::hx20::{Board, CodeStop, LinkDevices, Options};
use media::Country;
use media::link::function::{disk, screen, status};
use media::link::{DISK_UNITS, DISPLAY, Packet};

use crate::{Rng, board_with, lcd};

const HANDLE: [u8; 2] = [0, 1];
const NAME: &[u8] = b"DATA    DAT";

/// A drive that the test can look into.
#[derive(Clone, Default)]
struct Files(Rc<RefCell<BTreeMap<Vec<u8>, Vec<u8>>>>);

impl Drive for Files {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        let files = self.0.borrow();
        Ok(files
            .iter()
            .map(|(name, bytes)| DirectoryEntry { name: name.clone(), size: bytes.len() as u64 })
            .collect())
    }

    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        self.0.borrow().get(name).cloned().ok_or(DeviceError::NotFound)
    }

    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError> {
        self.0.borrow_mut().insert(name.to_vec(), contents.to_vec());
        Ok(())
    }

    fn remove(&mut self, name: &[u8]) -> Result<(), DeviceError> {
        self.0.borrow_mut().remove(name).map(drop).ok_or(DeviceError::NotFound)
    }

    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError> {
        let contents = self.read(old)?;
        self.write(new, &contents).and(self.remove(old))
    }
}

struct Unit {
    devices: LinkDevices,
    files: Files,
}

impl Unit {
    fn with(contents: &[(&str, &[u8])]) -> Self {
        let mut files = Files::default();
        contents.iter().for_each(|(name, bytes)| files.write(name.as_bytes(), bytes).unwrap());
        let drives = BTreeMap::from([(0, Box::new(files.clone()) as Box<dyn Drive>)]);
        Self { devices: LinkDevices::new(drives, Country::default()), files }
    }

    fn ask(&mut self, function: u8, parts: &[&[u8]]) -> Vec<u8> {
        self.devices.serve(&Packet::request(DISK_UNITS[0], function, &parts.concat())).unwrap()
    }

    fn open(&mut self, function: u8, name: &[u8]) -> u8 {
        self.ask(function, &[&HANDLE, &[1], name, &[0]])[0]
    }

    fn write(&mut self, record: u8, byte: u8) {
        assert_eq!(self.ask(disk::WRITE, &[&HANDLE, &[byte; 128], &[record, 0, 0]]), [0, record, 0]);
    }

    /// What Disk BASIC does to replace a file, up to its first record.
    fn begin_to_replace(&mut self) {
        assert_eq!(self.open(disk::OPEN, NAME), 0);
        assert_eq!(self.ask(disk::DELETE, &[&[1], NAME, &[0]]), [0]);
        assert_eq!(self.open(disk::CREATE, NAME), 0);
        assert_eq!(self.ask(disk::SIZE, &[&HANDLE]), [0; 6]);
        self.write(0, b'N');
    }

    fn contents(&self) -> Vec<(String, Vec<u8>)> {
        self.files
            .0
            .borrow()
            .iter()
            .map(|(name, bytes)| (name.escape_ascii().to_string(), bytes.clone()))
            .collect()
    }

    fn display(&mut self, function: u8, data: &[u8]) -> Option<Vec<u8>> {
        self.devices.serve(&Packet::request(DISPLAY, function, data))
    }
}

#[test]
fn records_reach_the_drive_at_once_and_come_back() {
    let mut unit = Unit::with(&[]);
    assert_eq!([unit.open(disk::OPEN, NAME), unit.open(disk::CREATE, NAME)], [status::NO_FILE, 0]);
    unit.write(1, 7);
    assert_eq!(unit.contents(), [("DATA.DAT".into(), [[0; 128], [7; 128]].concat())]);
    assert_eq!(unit.ask(disk::SIZE, &[&HANDLE]), [0, 0, 2, 0, 0, 0]);
    assert_eq!(unit.ask(disk::READ, &[&HANDLE, &[1, 0, 0]]), [&[0, 1][..], &[7; 128], &[0]].concat());
    assert_eq!(unit.ask(disk::READ, &[&HANDLE, &[2, 0, 0]])[130], status::PAST_END);
    assert_eq!(unit.ask(disk::FREE_SPACE, &[&[1]]), [138, 0]);
    assert_eq!(unit.ask(disk::FREE_SPACE, &[&[2]]), [0, status::NO_DISK]);
}

#[test]
fn a_file_is_replaced_only_when_its_successor_is_closed() {
    let mut unit = Unit::with(&[("DATA.DAT", b"old")]);
    unit.begin_to_replace();
    assert_eq!(unit.files.read(b"DATA.DAT").unwrap(), b"old");
    assert_eq!(unit.ask(disk::CLOSE, &[&HANDLE]), [0]);
    assert_eq!(unit.contents(), [("DATA.DAT".into(), vec![b'N'; 128])]);
}

#[test]
fn a_reset_while_saving_loses_neither_the_old_file_nor_the_new_records() {
    let mut unit = Unit::with(&[("DATA.DAT", b"old"), ("DATA.$$$", b"mine")]);
    unit.begin_to_replace();
    unit.ask(disk::BOOT, &[&[0x80]]);
    assert_eq!(unit.ask(disk::CLOSE, &[&HANDLE]), [status::NO_FILE]);
    let expected = [("DATA.$$$", &b"mine"[..]), ("DATA.$01", &[b'N'; 128]), ("DATA.DAT", b"old")];
    assert_eq!(unit.contents(), expected.map(|(name, bytes)| (name.to_owned(), bytes.to_vec())));
    assert!(unit.devices.take_notices()[0].contains("DATA.$01"));
}

#[test]
fn a_listing_from_an_editor_reads_as_the_machine_would_have_saved_it() {
    let filling = format!("10 PRINT \"♠\"\n20 REM {}\n", "X".repeat(105));
    assert_eq!(filling.len(), 128);
    let wide = "\u{FEFF}10 PRINT \"♠\"\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in ["10 PRINT \"♠\"\n".into(), filling.into_bytes(), wide] {
        let mut unit = Unit::with(&[("data.dat", &file)]);
        assert_eq!(unit.open(disk::OPEN, NAME), 0);
        assert!(unit.ask(disk::READ, &[&HANDLE, &[0; 3]]).starts_with(b"\x00\x0010 PRINT \"\x91\"\r\n"));
    }
}

#[test]
fn a_search_gives_each_match_once() {
    let mut unit = Unit::with(&[("B.BAS", &[0; 40_000]), ("A.BAS", b""), ("C.DAT", b"")]);
    assert_eq!(unit.ask(disk::FIND_FIRST, &[&[1], b"????????BAS", &[0]])[..13], *b"\0\0A       BAS");
    assert_eq!(unit.ask(disk::FIND_NEXT, &[])[..13], *b"\0\0B       BAS");
    assert_eq!(unit.ask(disk::FIND_NEXT, &[])[0], status::NO_FILE);
}

#[test]
fn formatting_erases_only_what_the_unit_made() {
    let mut unit = Unit::with(&[("MINE", b"kept")]);
    unit.open(disk::CREATE, NAME);
    assert_eq!(unit.ask(disk::FORMAT, &[&[1]]), [0xFF, 0xFF, status::PROTECTED]);
    assert_eq!(unit.contents().len(), 2);
    unit.files.remove(b"MINE").unwrap();
    assert_eq!(unit.ask(disk::FORMAT, &[&[1]]), [0xFF, 0xFF, 0]);
    assert_eq!(unit.contents(), []);
}

#[test]
fn the_system_file_comes_relocated_in_blocks_and_a_short_one_is_refused() {
    let file = [&[0, 130, 0][..], &[0; 253], &[0x60; 130], &[0x80; 17]].concat();
    let mut unit = Unit::with(&[("DBASIC.SYS", &file), ("SHORT.SYS", &file[..400])]);
    assert!(unit.devices.boot_problem().unwrap().starts_with("drive A: has no BOOT80.SYS, so"));
    assert_eq!(unit.ask(disk::OPEN_SYSTEM_FILE, &[b"DBASIC  SYS", &[2, 0x40, 0]]), [0, 0, 130]);
    let block = unit.ask(disk::READ_SYSTEM_FILE, &[&[0, 1]]);
    assert_eq!((&block[..5], block.len(), block[130]), (&[0, 2, 0x3F, 0x60, 0][..], 131, 0));
    assert_eq!(unit.ask(disk::OPEN_SYSTEM_FILE, &[b"SHORT   SYS", &[2, 0x40, 0]])[0], status::READ_ERROR);
}

#[test]
fn the_display_keeps_text_and_graphics() {
    let mut unit = Unit::with(&[]);
    assert_eq!(unit.display(screen::SET_MODE, &[1, 1, 2]), Some(vec![0]));
    assert_eq!(unit.display(screen::SET_CURSOR, &[3, 2]), None);
    assert_eq!(unit.display(screen::SHOW, b"H"), Some(vec![4, 2]));
    assert_eq!(unit.display(screen::READ_CELLS, &[2, 2, 3]), Some(b" H ".to_vec()));
    unit.display(screen::DRAW_LINE, &[0, 0, 0, 0, 0, 9, 0, 0, 3]);
    let pixels = [5, 10].map(|x| unit.display(screen::GET_PIXEL, &[0, x, 0, 0]).unwrap());
    assert_eq!(pixels, [[3], [2]]);
    assert_eq!(unit.devices.view().text.unwrap().lines()[2], "   H");
    unit.display(screen::SET_COUNTRY, &[Country::Germany as u8]);
    unit.display(screen::SHOW, b"[");
    assert_eq!(unit.devices.view().text.unwrap().lines()[2], "   HÄ");
    unit.display(screen::SET_MODE, &[0, 1, 2]);
    assert_eq!(unit.devices.view().text, None);
    assert_eq!(unit.display(screen::GET_PIXEL, &[0, 5, 0, 0]), Some(vec![3]));
}

#[test]
fn any_request_gets_a_reply_of_its_functions_length() {
    let (mut unit, mut rng) = (Unit::with(&[("DATA.DAT", b"old")]), Rng(1));
    for function in 0..=255 {
        for length in [1, 2, 3, 5, 9, 13, 14, 15, 32, 131, 133, 256] {
            let data: Vec<u8> =
                (0..length).map(|_| rng.byte() % if length % 2 == 0 { 255 } else { 3 }).collect();
            assert_eq!(unit.ask(function, &[&data]).len(), disk::reply_layout(function).0);
            let reply = unit.display(function, &data);
            assert_eq!(reply.is_some_and(|reply| !reply.is_empty()), function < screen::FIRST_COMMAND);
        }
    }
}

/// Calls `$FF70` or `$FF6D` with a packet, and returns the status and the packet's first bytes.
fn call(board: &mut Board, pc: u16, a: u8, packet: &[u8]) -> (u8, [u8; 7]) {
    const PACKET: usize = 0x0B00;
    board.ram[PACKET..][..packet.len()].copy_from_slice(packet);
    board.begin_call(Cpu { pc, a, x: PACKET as u16, sp: 0x3CEC, ..Cpu::default() });
    let CodeStop::Returned(cpu) = board.run_code() else { panic!("it did not return") };
    (cpu.a, *board.ram[PACKET..].first_chunk().unwrap())
}

#[test]
fn machine_code_reaches_the_machines_own_disk_and_display() {
    let drives = BTreeMap::from([(0, Box::new(Files::default()) as Box<dyn Drive>)]);
    let options = Options { dip_switch_4: true, display: true, ..Options::default() };
    let mut board = board_with(Peripherals { drives, ..Peripherals::default() }, options);
    let (free, answer) = ([0, 0x31, 0x20, 0x7E, 0, 1], [1, 0x20, 0x31, 0x7E, 1, 139, 0]);
    assert_eq!(call(&mut board, 0xFF70, 1, &free), (0, answer));
    assert_eq!(call(&mut board, 0xFF70, 0, &free).1[..6], free);
    assert_eq!(call(&mut board, 0xFF6D, 0, &[]), (0, answer));
    assert_eq!(call(&mut board, 0xFF6D, 0, &[]).0, 0xB0);
    assert_eq!(call(&mut board, 0xFF70, 1, &[0, 0x32, 0x20, 0x7E, 0, 1]).0, 0xB1);

    assert_eq!(call(&mut board, 0xFF70, 1, &[0, 0x30, 0x20, 0x92, 0, b'D']).1[5..], [1, 0]);
    board.show(b'L');
    assert_eq!([&board.display_text().unwrap().lines()[0], &lcd(&board)[0]], ["D", "L"]);
}

#[test]
fn machine_code_that_finds_no_device_gives_a_hint() {
    let mut board = crate::board();
    assert_eq!([0x30, 0x31].map(|to| call(&mut board, 0xFF70, 1, &[0, to, 0x20, 0x7E, 0, 1]).0), [0xB1; 2]);
    assert_eq!(board.io.take_hints(), [Hint::NeedsExternalDisplay, Hint::NeedsDiskBasic]);
}
