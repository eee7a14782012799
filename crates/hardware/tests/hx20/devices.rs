use std::collections::VecDeque;
use std::time::Duration;

use hardware::host::{DeviceError, Peripherals, Received, SerialLine, SerialSettings, Tape, WallClock};
use hardware::hx20::{
    Board, CYCLES_PER_SECOND, ClockReading, DEFAULT_SERIAL_SETTINGS, Options, Recorder, parse_serial_settings,
};
use hardware::{Key, Outcome, Stop};
use media::tape::TapeFile;

use crate::{board, board_with};

/// Starts at 23:59:59 on Tuesday, 28 February 1984.
struct RunningClock;

impl WallClock for RunningClock {
    fn now(&self, uptime: Duration) -> i64 {
        446_860_799 + uptime.as_secs() as i64
    }

    fn stands_still(&self) -> bool {
        false
    }
}

fn with_running_clock() -> Board {
    let mut board =
        board_with(Peripherals { clock: Box::new(RunningClock), ..Default::default() }, Options::default());
    board.io.cycles = 0;
    board
}

#[test]
fn midnight_steps_the_date_and_the_day() {
    let mut board = with_running_clock();
    assert_eq!((&board.clock().stamp(), board.clock().weekday), (b"022884235959", 3));
    board.io.cycles = CYCLES_PER_SECOND;
    assert_eq!((&board.clock().stamp(), board.clock().weekday), (b"022984000000", 4));
}

#[test]
fn impossible_digits_stay_until_something_carries_into_them() {
    let mut board = with_running_clock();
    board.set_clock(ClockReading { date: [0x99; 3], time: [0x77, 0x00, 0x58], weekday: 1 });
    board.io.cycles = 3 * CYCLES_PER_SECOND;
    assert_eq!((&board.clock().date_text(), &board.clock().time_text()), (b"99/99/99", b"77:01:01"));
}

#[test]
fn sound_returns_at_once_and_the_next_note_waits() {
    let mut board = with_running_clock();
    board.sound(13, 3);
    assert_eq!(board.io.cycles, 0);
    board.sound(57, 1);
    assert_eq!(board.io.cycles, 3 * 65_536);
    let tones = &board.io.output.tones;
    assert_eq!((tones[0].hertz.round(), tones[0].length.as_millis(), tones[1].hertz), (880.0, 320, 0.0));
}

#[test]
fn break_cuts_a_long_wait_short() {
    let slice = Duration::from_millis(10);
    let mut board = with_running_clock();
    assert_eq!(board.begin_slice(slice), None);
    board.sound(1, 255);
    board.sound(2, 255);
    assert_eq!(board.end_slice(Stop::BudgetSpent), Stop::BudgetSpent);
    assert_eq!(board.begin_slice(slice), Some(Stop::BudgetSpent));
    assert_eq!((board.io.uptime(), board.io.output.tones.len()), (2 * slice, 1));
    board.press(Key::Break);
    assert_eq!((board.begin_slice(slice), board.take_break()), (None, true));
    assert_eq!(board.io.output.tones.last().unwrap().hertz, 0.0);
}

#[test]
fn a_program_ends_only_once_its_last_note_has_begun() {
    let (slice, ended) = (Duration::from_millis(100), Stop::Ended(Outcome::Finished));
    let mut board = with_running_clock();
    board.begin_slice(slice);
    board.sound(1, 10);
    board.sound(2, 10);
    assert_eq!(board.end_slice(ended.clone()), Stop::BudgetSpent);
    let stop = std::iter::from_fn(|| board.begin_slice(slice)).find(|stop| *stop != Stop::BudgetSpent);
    assert_eq!((stop, board.io.cycles, board.io.output.tones.len()), (Some(ended), 10 * 65_536, 2));
}

#[test]
fn time_does_not_run_backwards_when_a_language_lowers_its_deadline() {
    let mut board = with_running_clock();
    board.begin_slice(Duration::from_secs(2));
    (board.io.cycles, board.io.deadline) = (CYCLES_PER_SECOND, 0);
    assert_eq!((board.end_slice(Stop::WantsKey), board.io.cycles), (Stop::WantsKey, CYCLES_PER_SECOND));
}

#[test]
fn the_25th_character_prints_the_line_first() {
    let mut board = board();
    board.io.draw_paper = true;
    [140; 25].into_iter().for_each(|code| board.print(code));
    let inked: Vec<usize> =
        board.io.output.paper.iter().map(|row| row.iter().filter(|&&pixel| pixel).count()).collect();
    assert_eq!((inked, board.printer_column()), ([vec![144; 8], vec![0; 2]].concat(), 1));
}

fn file(name: &str) -> TapeFile {
    TapeFile::from_contents(name.as_bytes(), b"DATA\r".to_vec(), [b'0'; 12])
}

fn next_name(board: &mut Board) -> Option<String> {
    board.read_tape(Recorder::Cas0).unwrap().map(|file| file.full_name().escape_ascii().to_string())
}

/// A tape that records only after its last file.
struct GrowingTape(Vec<TapeFile>);

impl Tape for GrowingTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.0.get(index).cloned())
    }

    fn record(&mut self, _index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        self.0.push(file);
        Ok(self.0.len() - 1)
    }
}

#[test]
fn a_file_is_found_again_at_its_count() {
    let mut board = board();
    for (count, name) in [(100, "A"), (900, "C"), (500, "B"), (100, "NEW")] {
        board.wind_to(count);
        board.record_tape(Recorder::Cas0, file(name)).unwrap();
    }
    board.wind_to(500);
    assert_eq!(next_name(&mut board).unwrap(), "B");
    board.rewind();
    assert_eq!(std::iter::from_fn(|| next_name(&mut board)).collect::<Vec<_>>(), ["NEW", "B", "C"]);
    assert!(board.tape_counter() > 900);
}

#[test]
fn verifying_finds_a_file_where_the_host_put_it() {
    let tape = GrowingTape(vec![file("A"), file("B")]);
    let mut board =
        board_with(Peripherals { cas0: Some(Box::new(tape)), ..Default::default() }, Options::default());
    board.record_tape(Recorder::Cas0, file("C")).unwrap();
    assert_eq!(next_name(&mut board), None);
    board.wind_to_last_recording(Recorder::Cas0);
    assert_eq!(next_name(&mut board).unwrap(), "C");
}

/// Gives its bytes and then vanishes.
struct DyingLine(VecDeque<u8>);

impl SerialLine for DyingLine {
    fn open(&mut self, _settings: SerialSettings) -> Result<(), DeviceError> {
        Ok(())
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        self.0.pop_front().map(Received::Byte).ok_or(DeviceError::Unavailable("the port has gone".into()))
    }

    fn send(&mut self, _byte: u8) -> Result<bool, DeviceError> {
        Ok(true)
    }
}

#[test]
fn a_port_that_vanishes_loses_nothing_and_is_named() {
    let line = DyingLine([0xC1; 300].into());
    let mut board =
        board_with(Peripherals { serial: Some(Box::new(line)), ..Default::default() }, Options::default());
    board.open_serial(parse_serial_settings(b"47E1F").unwrap()).unwrap();
    assert_eq!(board.serial_waiting(), Ok(259));
    let received: Vec<_> = std::iter::from_fn(|| board.serial_receive().ok()).collect();
    assert_eq!(received, [Received::Byte(b'A'); 300]);
    assert_eq!(board.io.output.notices, ["the port has gone"]);
}

#[test]
fn serial_settings_need_all_five_characters() {
    assert_eq!(parse_serial_settings(b"68N2B"), Some(DEFAULT_SERIAL_SETTINGS));
    for wrong in ["68N2", "78N2B", "66N2B", "68X2B", "68N3B", "68N2G"] {
        assert_eq!(parse_serial_settings(wrong.as_bytes()), None, "{wrong}");
    }
}
