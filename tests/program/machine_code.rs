//! Machine code from an assembler, on tape and in an option ROM.

use crate::user::User;

/// `LDAA #'A'` and `JMP $FF4F`, at `$1000`.
const LETTER: &str = "S108100086417EFF4F54\nS9031000EC\n";
/// The same for B, which runs anywhere.
const BARE: &[u8] = b"\x86B\x7E\xFF\x4F";

#[test]
fn an_assemblers_file_runs_in_every_form_that_it_is_converted_to() {
    let user = User::new();
    user.write("a.s19", LETTER);
    assert_eq!(user.call("run -", LETTER).lines(), ["A"]);
    for [from, to] in [["a.s19", "a.hex"], ["a.hex", "a.wav"], ["a.wav", "a.bin"], ["a.bin", "b.s19"]] {
        user.call(&format!("convert {from} {to}"), "").lines();
        assert_eq!(user.call(&format!("run {to}"), "").lines(), ["A"], "{to}");
    }
    assert_eq!(user.read("b.s19"), LETTER.as_bytes());
}

#[test]
fn loaded_code_lies_below_memset_and_is_what_exec_calls() {
    let user = User::new();
    user.write("a.s19", LETTER);
    let typed = "PRINT HEX$(PEEK(&H500)*256+PEEK(&H501))\nCLS:EXEC:PRINT PEEK(&H220)\n";
    assert_eq!(user.call("hx20 a.s19", typed).lines(), ["1005", " 65"]);
}

#[test]
fn a_bare_binary_goes_where_it_is_told() {
    let user = User::with_program("10 MEMSET &H1100:LOADM:PRINT PEEK(&H1001)\n");
    user.write("b.bin", BARE);
    user.call("tape create t.wav p.bas b.bin --address $1000", "").lines();
    assert_eq!(user.call("run t.wav", "").lines(), [" 66"]);
    user.write("c.bin", [b"\x39", BARE].concat());
    let high = user.call("run c.bin --address 3F00 --entry 3F01", "");
    assert_eq!(high.lines(), ["B"]);
    assert!(high.err.contains("32"));
    user.call("run b.bin --address 3F00 --ram 16", "").assert_complaint(2, &["b.bin", "$3F04"]);
    user.call("run b.bin --address 100", "").assert_complaint(2, &["b.bin", "$0A40"]);
    user.call("tape create u.wav b.bin c.bin --address 1000", "").assert_complaint(2, &["--address"]);
}

#[test]
fn code_that_cannot_run_says_why() {
    let user = User::new();
    user.write("bad.s19", LETTER.replace("86", "87"));
    user.call("run bad.s19", "").assert_complaint(2, &["bad.s19", "line 1", "checksum"]);
    user.write("a.s19", LETTER);
    user.call("run a.s19 --system qx10", "").assert_complaint(2, &["a.s19", "HX-20"]);
    user.write("poll.bin", b"\x96\x02\x27\xFC\x39");
    user.call("run poll.bin --address 1000", "").assert_complaint(1, &["$0002", "not emulated"]);
    user.call("hx20", "PRINT PEEK(&H8100)\n").assert_complaint(0, &["$8100", "no ROM"]);
    user.call("forth", "HEX CREATE W 7E C, 6150 , SMUDGE W\n").assert_complaint(0, &["$6150", "Forth's ROM"]);
}

#[test]
fn an_option_rom_is_in_the_menu_and_cannot_be_written() {
    let user = User::new();
    let mut image = b"\xBAA\x60\x10\x60\x20ONE\0\0\0\0\0\0\0\xBAA\xFF\xFF\x60\x21TWO\0\0\0\0\0\0\0".to_vec();
    // RTS. Then LDAA #'K'; JSR $FF4F; JSR $FF9A; BRA back.
    image.extend(b"\x39\x86K\xBD\xFF\x4F\xBD\xFF\x9A\x20\xFB");
    image.resize(8192, 0xFF);
    user.write("o.rom", &image);
    let screen_after = |keys: &str| {
        user.call("hx20 --menu --option-rom o.rom --screenshot s.txt", keys).lines();
        String::from_utf8(user.read("s.txt")).unwrap()
    };
    assert!(screen_after("").contains("3 ONE") && screen_after("").contains("4 TWO"));
    assert!(screen_after("4").starts_with('K'));
    let typed = "POKE 126,128:POKE &H6000,0:PRINT PEEK(&H6000);PEEK(&H12C):EXEC &H6020:PRINT 1\n";
    assert_eq!(user.call("hx20 --ram 32 --option-rom o.rom", typed).lines(), [" 186  96", " 1"]);
    user.write("short.rom", &image[..100]);
    user.call("hx20 --option-rom short.rom", "").assert_complaint(2, &["short.rom", "8192"]);
    user.call("hx20 --option-rom o.rom --printer o.rom", "").assert_complaint(2, &["o.rom"]);
}

#[test]
fn the_qx10s_clock_chip_is_read_and_set_through_its_ports() {
    let typed = "OUT &H3D,2:PRINT HEX$(INP(&H3C)):OUT &H3C,&H45:PRINT TIME$\nFOR I=1 TO 200:A=INP(9):NEXT\n";
    let answer = User::new().call("qx10 --clock 1983-04-05T06:07:08", typed);
    assert_eq!(answer.lines(), ["7", "06:45:08"]);
    assert!(answer.err.contains("&H09"));
}
