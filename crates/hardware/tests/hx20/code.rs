use std::time::Duration;

use cpu::hd6301::{Cpu, flag};
use hardware::hx20::{Board, CodeStop, Request};
use hardware::{Key, Stop};

use crate::{Rng, board, lcd};

pub const CODE: u16 = 0x0A40;
const PACKET: u16 = 0x0B00;
const STACK: u16 = 0x3CEC;
const WANTS_KEY: CodeStop = CodeStop::Suspended(Stop::WantsKey);

fn put(board: &mut Board, address: u16, bytes: &[u8]) {
    board.ram[usize::from(address)..][..bytes.len()].copy_from_slice(bytes);
}

pub fn run(board: &mut Board, code: &[u8]) -> CodeStop {
    put(board, CODE, code);
    board.begin_call(Cpu { pc: CODE, sp: STACK, ..Cpu::default() });
    board.run_code()
}

pub fn call(board: &mut Board, pc: u16, [a, b]: [u8; 2], x: u16) -> Cpu {
    board.begin_call(Cpu { pc, a, b, x, sp: STACK, ..Cpu::default() });
    match board.run_code() {
        CodeStop::Returned(cpu) => cpu,
        other => panic!("${pc:04X}: {other:?}"),
    }
}

fn monitor(board: &mut Board, keys: &[u8]) -> CodeStop {
    board.begin_monitor(STACK, "");
    board.io.keys.push(keys);
    board.run_code()
}

#[test]
fn code_ends_in_each_of_its_ways() {
    let mut board = board();
    assert!(matches!(run(&mut board, &[0x86, 42, 0x39]), CodeStop::Returned(Cpu { a: 42, sp: STACK, .. })));
    assert_eq!(run(&mut board, &[0xC6, 53, 0x7E, 0x84, 0x33]), CodeStop::Raised(53));
    assert!(matches!(run(&mut board, &[0xBD, 0xE1, 0x23]), CodeStop::InRom(Cpu { pc: 0xE123, .. })));
    assert_eq!(run(&mut board, &[0x01, 0x00]), WANTS_KEY);
    assert_eq!(lcd(&board)[1..], ["Trap!", " A=00 B=00   X=0000", " C=C0 S=3CEA P=0A41"]);
    run(&mut board, &[0x7E, 0xFF, 0xAC]);
    assert_eq!(board.take_request(), Some(Request::PowerOff));
}

#[test]
fn break_stops_an_endless_loop_and_sets_carry_in_a_device_call() {
    let mut board = board();
    board.io.grant(Duration::from_millis(1));
    assert_eq!(run(&mut board, &[0x20, 0xFE]), CodeStop::Suspended(Stop::BudgetSpent));
    board.press(Key::Break);
    board.io.grant(Duration::from_millis(20));
    assert_eq!(board.run_code(), CodeStop::Broken);

    assert_eq!(run(&mut board, &[0x7E, 0xFF, 0x9A]), WANTS_KEY);
    board.press(Key::Break);
    assert!(matches!(board.run_code(), CodeStop::Returned(cpu) if cpu.flag(flag::CARRY)));
    assert!(board.take_break());
}

#[test]
fn only_watched_writes_are_reported() {
    let mut board = board();
    board.watch(0x1000..0x2000);
    run(&mut board, &[0xFD, 0x12, 0x00, 0xB7, 0x0F, 0xFF, 0x39]);
    assert_eq!((board.take_written(), board.take_written()), (Some(0x1200..=0x1201), None));
}

#[test]
fn bytes_written_to_tape_are_read_back() {
    let mut board = board();
    put(&mut board, PACKET, b"\0\x03\x78NOTES   TXT\x01\xFF\xFF\0\0");
    call(&mut board, 0xFF01, [0, 0], PACKET);
    assert_eq!(call(&mut board, 0xFEFE, [b'Z', 9], 0).b, 0);
    call(&mut board, 0xFEFB, [0, 0], 0);
    put(&mut board, PACKET + 3, b"X");
    call(&mut board, 0xFEF5, [0, 0], 0);
    assert_eq!(call(&mut board, 0xFF07, [0, 0], PACKET).a, 0x8B);
    assert_eq!(&board.ram[usize::from(PACKET) + 19..][..12], b"NOTES   TXT\x01");
    put(&mut board, PACKET + 3, b"N*");
    call(&mut board, 0xFEF5, [0, 0], 0);
    assert!(call(&mut board, 0xFF0A, [9, 0], PACKET).flag(flag::ZERO));
    assert_eq!([(); 2].map(|()| call(&mut board, 0xFF04, [0, 9], 0).d()), [0x5A00, 0x0001]);
}

#[test]
fn a_machine_code_file_loads_at_an_offset() {
    let mut board = board();
    put(&mut board, 0x1000, b"ABC");
    put(&mut board, PACKET, b"\x01\x03\x78CODE    BIN\x02\0\0\0\0\x10\x00\x10\x02\0\0\x10\x01");
    call(&mut board, 0xFEE0, [0, b'M'], PACKET);
    call(&mut board, 0xFEDD, [0, 0], PACKET);
    put(&mut board, PACKET + 19, b"\x00\x00\xFF\xFF\x01\x00");
    board.rewind();
    call(&mut board, 0xFEDA, [0, b'M'], PACKET);
    assert_eq!(call(&mut board, 0xFED7, [0, 0], PACKET).x, 0x1101);
    assert_eq!(&board.ram[0x1100..0x1103], b"ABC");
}

#[test]
fn screen_functions_answer_in_their_packet() {
    let mut board = board();
    let mut ask = |packet: &[u8], results: usize| {
        put(&mut board, PACKET, packet);
        call(&mut board, 0xFF5E, [0, 0], PACKET);
        board.ram[usize::from(PACKET) + 1..][..results].to_vec()
    };
    ask(&[0xC2, 39, 5], 0);
    assert_eq!(ask(&[0x8A], 2), [20, 4]);
    assert_eq!(ask(&[0x98, b'Q'], 4), [0, 6, 5, 6]);
    assert_eq!(ask(&[0x97, 38, 5, 3], 3), b" Q ");
    assert_eq!(ask(&[0x8F, 0, 120, 0, 0], 1), [0xFF]);
}

#[test]
fn the_monitor_stores_runs_to_a_breakpoint_and_dumps() {
    let mut board = board();
    assert_eq!(monitor(&mut board, b"S0A40\r4C\r4C\r4X\x08C\r.\rG0A40,0A42\r"), WANTS_KEY);
    assert_eq!(lcd(&board), ["-", "Break", " A=02 B=6E   X=AB1C", " C=C0 S=3CEC P=0A42"]);
    monitor(&mut board, b"DA31\r\r");
    assert_eq!(lcd(&board)[..2], ["-D", "0A40: 4C 4C 4C 00 00"]);
    monitor(&mut board, b"S4D\r");
    assert_eq!(lcd(&board)[..2], ["-Protected", ""]);
}

#[test]
fn the_monitor_sets_power_on_keys_and_gives_the_screen_back() {
    let mut board = board();
    board.show_all(b"TEXT");
    assert_eq!(monitor(&mut board, b"K2RUN\r\0B\r"), CodeStop::LeftMonitor);
    assert_eq!((board.power_on_keys(), lcd(&board)[0].as_str()), (&b"2RUN\r"[..], "TEXT"));
}

#[test]
fn the_monitor_writes_and_runs_a_file() {
    let mut board = board();
    put(&mut board, CODE, &[0x86, 0x77, 0x39]);
    monitor(&mut board, b"A\rA40\rA42\r\rA40\r.\rWM,T.BIN\r");
    assert_eq!(lcd(&board)[1], "Ok");
    put(&mut board, CODE, &[0; 3]);
    board.rewind();
    monitor(&mut board, b"RM,T.BIN,R\r");
    assert!(lcd(&board)[2].starts_with(" A=77"));
    monitor(&mut board, b"VM,T.BIN\r");
    assert_eq!(lcd(&board)[1], "Error");
}

#[test]
fn every_system_call_takes_any_registers_and_memory() {
    let mut rng = Rng(2);
    let mut board = board();
    board.ram[..0x4000].fill_with(|| rng.byte());
    let mut returned = 0;
    for pc in (0..40).flat_map(|_| (0xFED1..=0xFFAF).step_by(3)) {
        board.io.grant(Duration::from_secs(1000));
        board.begin_call(Cpu { pc, a: rng.byte(), b: rng.byte(), x: rng.word() >> 2, sp: STACK, ccr: 0 });
        returned += usize::from(matches!(board.run_code(), CodeStop::Returned(_)));
        board.take_request();
        board.take_break();
    }
    assert!(returned > 2000, "{returned}");
}
