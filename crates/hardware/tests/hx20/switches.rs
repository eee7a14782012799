//! NUM, CAPS LOCK, and the printer's switch.

use hardware::hx20::{KeyboardMode, Switch};
use hardware::{Hint, Key};

use crate::board;

#[test]
fn the_numeric_mode_has_a_number_pad_and_dead_keys() {
    let mut board = board();
    board.operate(Switch::Num);
    "mJkluio7a;.!"
        .chars()
        .map(Key::Char)
        .chain([Key::Graph('A'), Key::Return])
        .for_each(|key| board.press(key));
    board.operate(Switch::Num);
    board.press(Key::Char('j'));
    assert_eq!(std::iter::from_fn(|| board.read_key()).collect::<Vec<_>>(), b"01234567+.\rj");
}

#[test]
fn a_reset_brings_capitals_back_but_leaves_the_printer_off() {
    let mut board = board();
    [Switch::Num, Switch::CapsLock, Switch::Printer].into_iter().for_each(|switch| board.operate(switch));
    assert_eq!(board.switches().keyboard_mode, KeyboardMode::SmallLetters);
    board.reset();
    assert_eq!(
        (board.switches().keyboard_mode, board.switches().printer_is_off),
        (KeyboardMode::Capitals, true)
    );
}

#[test]
fn a_printer_that_is_off_does_nothing_and_programs_can_tell() {
    let mut board = board();
    board.io.draw_paper = true;
    board.operate(Switch::Printer);
    b"A\n".iter().for_each(|&byte| board.print(byte));
    board.copy_screen();
    board.press(Key::PaperFeed);
    assert_eq!(
        (board.io.output.printer.len(), board.io.output.paper.len(), board.peek(0x014E) >> 7),
        (0, 0, 0)
    );
    assert_eq!(board.io.take_hints(), [Hint::PrinterIsOff]);
    board.operate(Switch::Printer);
    board.print(b'B');
    assert_eq!((board.peek(0x014E) >> 7, board.io.output.printer), (1, b"B".to_vec()));
}
