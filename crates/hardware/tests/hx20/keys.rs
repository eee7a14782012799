use std::time::Duration;

use hardware::hx20::{Request, address};
use hardware::{Key, KeyPoll, Stop};

use crate::board;

const SLICE: Duration = Duration::from_millis(10);

#[test]
fn a_function_key_types_the_text_in_memory() {
    let mut board = board();
    board.poke(address::FUNCTION_KEYS + 4 * 16, b'F');
    board.press(Key::Function(5));
    board.press(Key::Graph('i'));
    assert_eq!(std::iter::from_fn(|| board.read_key()).collect::<Vec<_>>(), b"FUN\r\x91");
}

#[test]
fn half_a_function_key_waits_for_the_host() {
    let mut board = board();
    board.io.keys.expect_more(true);
    board.io.keys.push(&[0xFE]);
    assert_eq!(board.poll_key(), KeyPoll::AskHost);
    board.io.keys.push(&[0xF1]);
    assert_eq!(board.poll_key(), KeyPoll::Code(b'A'));
}

#[test]
fn flushing_discards_pressed_keys_but_not_piped_ones() {
    let mut board = board();
    board.press(Key::Char('A'));
    assert_eq!(board.peek(address::KEY_COUNT), 1);
    board.poke(address::KEY_COUNT, 0);
    assert_eq!(board.poll_key(), KeyPoll::Empty);
    board.io.keys.push(b"B");
    board.poke(address::KEY_COUNT, 0);
    assert_eq!(board.poll_key(), KeyPoll::Code(b'B'));
}

#[test]
fn counting_keys_asks_the_host_for_more() {
    let mut board = board();
    board.begin_slice(SLICE);
    board.io.keys.expect_more(true);
    assert_eq!(board.peek(address::KEY_COUNT), 0);
    assert_eq!(board.end_slice(Stop::BudgetSpent), Stop::PollsKey);
}

#[test]
fn a_held_key_shows_in_its_row_of_the_matrix() {
    let mut board = board();
    board.hold(Key::Char('i'), true);
    board.hold(Key::Up, true);
    let mut read_row = |row: u8| {
        board.poke(0x20, !(1 << row));
        (board.peek(0x22), board.peek(0x28) & 3)
    };
    assert_eq!([3, 4, 5].map(&mut read_row), [(0xFD, 3), (0xFF, 3), (0x7F, 1)]);
    board.hold(Key::Left, false);
    assert_eq!(board.peek(0x22), 0xFF);
}

#[test]
fn pause_holds_until_a_key_and_a_digit_sets_the_scroll_speed() {
    let mut board = board();
    board.press(Key::Pause);
    assert_eq!(board.begin_slice(SLICE), Some(Stop::WantsKey));
    board.press(Key::Char('4'));
    assert_eq!(
        (board.begin_slice(SLICE), board.peek(address::SCROLL_SPEED), board.read_key()),
        (None, 4, None)
    );
}

#[test]
fn the_menu_code_leaves_when_it_is_read() {
    let mut board = board();
    board.io.keys.push(b"A\xFC2");
    assert_eq!((board.read_key(), board.take_request()), (Some(b'A'), None));
    assert_eq!((board.read_key(), board.take_request()), (None, Some(Request::Menu)));
    assert_eq!(board.read_key(), Some(b'2'));
}
