//! The hardware that programs reach without a system call, and the hints about what is missing.

use std::time::Duration;

use hardware::host::{DeviceError, Peripherals, Received, SerialLine, SerialSettings};
use hardware::hx20::{Board, CodeStop, Options, Request};
use hardware::{Hint, Key, Stop};

use crate::code::{call, run};
use crate::{board, board_with, lcd};

/// Sends bytes to the slave processor through its registers, and gives its answers.
fn command(board: &mut Board, bytes: &[u8]) -> Vec<u8> {
    let exchange = |&byte: &u8| {
        assert_eq!(board.peek(0x11) & 0xA0, 0x20);
        board.poke(0x13, byte);
        assert_eq!(board.peek(0x11) & 0x80, 0x80);
        board.peek(0x12)
    };
    bytes.iter().map(exchange).collect()
}

#[test]
fn the_slave_answers_and_plays_one_tone_after_another() {
    let mut board = board();
    assert_eq!(command(&mut board, &[0x00, 0x0C]), [1, 2]);
    assert_eq!(command(&mut board, &[0x31, 0x03, 0x00, 0x04, 0xB0]), [1, 0x31, 0x31, 0x31, 0x31]);
    assert_eq!(command(&mut board, &[0x30, 13, 2]), [1, 0x32, 0x32]);
    assert_eq!(command(&mut board, &[0x34, 6, 4, 0xFF, 0x35]), [1, 0x21, 0x21, 0x21, 1]);
    let tones = &board.io.output.tones;
    let heard: Vec<_> = tones.iter().map(|tone| (tone.hertz.round(), tone.length.as_millis())).collect();
    assert_eq!(heard, [(400.0, 500), (880.0, 213), (440.0, 106)]);
    assert!(tones[1].start >= tones[0].start + tones[0].length);
    assert_eq!(board.io.take_hints(), []);
}

#[test]
fn the_slave_refuses_what_is_not_served_with_a_hint() {
    let mut board = board();
    assert_eq!(call(&mut board, 0xFF19, [0x77, 0], 0).a, 0x0F);
    assert_eq!(board.io.take_hints(), [Hint::SlaveCommandUnserved(0x77)]);
    assert_eq!(call(&mut board, 0xFF19, [0, 0], 0).a, 1);
    command(&mut board, &[0x0D, 0xAA]);
    assert_eq!(board.take_request(), Some(Request::PowerOff));
}

#[test]
fn code_can_wait_for_the_timer() {
    let mut board = board();
    // LDD $09; ADDD #5000; STD $0B; TIM #$40,$08; BEQ back; RTS
    let before = board.io.cycles;
    let stop =
        run(&mut board, &[0xDC, 0x09, 0xC3, 0x13, 0x88, 0xDD, 0x0B, 0x7B, 0x40, 0x08, 0x27, 0xFB, 0x39]);
    assert!(matches!(stop, CodeStop::Returned(_)));
    assert!((5000..5030).contains(&(board.io.cycles - before)));
    assert_eq!(board.io.take_hints(), []);
}

#[test]
fn code_that_polls_absent_hardware_is_hinted_at_and_stopped() {
    let mut board = board();
    // TIM #$40,$02; BEQ back
    assert_eq!(run(&mut board, &[0x7B, 0x40, 0x02, 0x27, 0xFB]), CodeStop::Raised(5));
    assert_eq!(board.io.take_hints(), [Hint::HardwarePolled(2)]);
    assert_eq!(board.io.uptime().as_secs(), 10);
}

#[test]
fn code_that_also_watches_the_keys_or_only_toggles_a_port_goes_on() {
    // LDAA $02; LDAA $22; BRA back. Then EIM #1,$03; BRA back.
    for (code, hints) in
        [(&[0x96, 0x02, 0x96, 0x22, 0x20, 0xFA][..], 1), (&[0x75, 0x01, 0x03, 0x20, 0xFB], 0)]
    {
        let mut board = board();
        board.io.grant(Duration::from_secs(12));
        assert_eq!(run(&mut board, code), CodeStop::Suspended(Stop::BudgetSpent));
        assert_eq!(board.io.take_hints().len(), hints);
    }
}

#[test]
fn reading_rom_and_hooking_an_interrupt_are_hinted_at_once() {
    let mut board = board();
    assert_eq!([0xFFD0, 0xFFD1, 0x5000].map(|address| board.peek(address)), [0x01, 0x45, 0xFF]);
    board.poke(0x011E, 1);
    assert_eq!(board.io.take_hints(), []);
    assert_eq!([0x8100, 0x8101].map(|address| board.peek(address)), [0, 0]);
    board.poke(0x0110, 1);
    assert_eq!(board.io.take_hints(), [Hint::RomRead(0x8100), Hint::InterruptHooked(0x010F)]);
}

#[test]
fn the_bodies_in_both_roms_do_what_their_entries_do() {
    for [write, select, draw, wipe] in [[0xF4A5, 0xF4BC, 0xF3FB, 0xF4ED], [0xF50D, 0xF524, 0xF463, 0xF555]] {
        let mut board = board();
        call(&mut board, select, [0x0F, 0x01], 0);
        call(&mut board, write, [0x02, 0], 0);
        assert_eq!(board.point((0, 1)), Some(1));
        assert_eq!(call(&mut board, draw, [b'A', 0], 0x0101).x, 0x0201);
        call(&mut board, wipe, [0, 9], 0);
        assert!(board.lcd_picture().dots.iter().all(|&dot| dot == 0));
    }
}

#[test]
fn calls_wind_by_hand_break_and_switch_off() {
    let mut board = board();
    // JSR $FFA3; JSR $FFA6; RTS
    assert!(matches!(run(&mut board, &[0xBD, 0xFF, 0xA3, 0xBD, 0xFF, 0xA6, 0x39]), CodeStop::Returned(_)));
    assert!(!board.take_break());
    assert_eq!(run(&mut board, &[0x7E, 0xFF, 0x0D]), CodeStop::Suspended(Stop::BudgetSpent));
    assert_eq!(board.begin_slice(Duration::from_secs(1)), Some(Stop::WantsKey));
    board.press(Key::Function(5));
    assert_eq!(board.begin_slice(Duration::from_secs(1)), None);
    assert!(matches!(board.run_code(), CodeStop::Returned(_)));
    run(&mut board, &[0x7E, 0xFF, 0x1F]);
    assert_eq!(
        (board.take_request(), lcd(&board)[1].as_str()),
        (Some(Request::PowerOff), "  CHARGE BATTERY!")
    );
}

struct Sender(std::vec::IntoIter<u8>);

impl SerialLine for Sender {
    fn open(&mut self, _: SerialSettings) -> Result<(), DeviceError> {
        Ok(())
    }

    fn send(&mut self, _: u8) -> Result<bool, DeviceError> {
        Ok(true)
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        Ok(self.0.next().map_or(Received::Ended, Received::Byte))
    }
}

#[test]
fn received_bytes_go_round_the_buffer_and_none_is_lost() {
    let serial: Box<dyn SerialLine> = Box::new(Sender(b"ABCDEFGH".to_vec().into_iter()));
    let mut board =
        board_with(Peripherals { serial: Some(serial), ..Peripherals::default() }, Options::default());
    call(&mut board, 0xFF82, [0, 3], 0x1000);
    assert_eq!((board.peek(0x01C3), &board.ram[0x1000..0x1004]), (3, &b"ABC\0"[..]));
    assert_eq!([(); 4].map(|()| call(&mut board, 0xFF79, [0, 9], 0).a), *b"ABCD");
    assert_eq!((board.peek(0x01C3), &board.ram[0x1000..0x1003]), (3, &b"GEF"[..]));
    call(&mut board, 0xFF7F, [0, 0], 0);
    assert_eq!(board.serial_receive(), Ok(Received::Byte(b'E')));
}
