//! PTBASIC's serial port and second printer, and the QX-10's countries in text output.

use crate::user::User;

#[test]
fn open_0_turns_channel_0_to_the_serial_line_until_it_is_closed() {
    let user = User::with_program(
        "10 OPEN #0,\"SERIAL\":PRINT #0,\"READY\";1:INPUT #0,A,B$,C:LINPUT #0,L$\n\
         20 INPUT K:PRINT A;B$;C;L$;K:CLOSE #0:PRINT #0,\"BACK\"\n",
    );
    user.write("in", "12,PEAR\r\n\r\n7\nA, LAST LINE");
    let answer = user.call("run p.bas --system ptbasic --com0 in=in,out=out", "5\n");
    assert_eq!(answer.lines()[1..], ["12 PEAR 7 A, LAST LINE 5", "BACK"]);
    assert_eq!(user.read("out"), b"READY 1 \r\n");
}

#[test]
fn a_serial_line_that_has_ended_is_the_end_of_a_file() {
    let user = User::with_program("10 OPEN #0:INPUT #0,A:PRINT A:INPUT #0,B\n");
    user.write("in", "3\r\n");
    let answer = user.call("run p.bas --system ptbasic --com0 in=in", "");
    assert!(answer.out.starts_with("3 "), "{answer:?}");
    answer.assert_complaint(1, &["END OF FILE"]);
}

#[test]
fn open_0_with_nothing_plugged_in_keeps_the_console_and_says_so() {
    let answer = User::new().call("ptbasic", "OPEN #0,\"SERIAL\":PRINT #0,\"HERE\"\n");
    assert_eq!(answer.lines(), ["HERE"]);
    answer.assert_complaint(0, &["--com0"]);
}

#[test]
fn channel_2_reaches_the_second_printer_if_there_is_one() {
    let (user, keys) = (User::new(), "PRINT #1,\"ONE\";:PRINT #2,\"TWO\";\n");
    user.call("ptbasic --printer first --printer2 second", keys).lines();
    assert_eq!([user.read("first"), user.read("second")], [b"ONE\r\n", b"TWO\r\n"]);
    user.call("ptbasic --printer both", keys).lines();
    assert_eq!(user.read("both"), b"ONETWO\r\n");
    user.call("ptbasic --printer same --printer2 same", keys).assert_complaint(2, &["--printer2"]);
    user.call("qx10 --printer2 second", "").assert_complaint(2, &["only PTBASIC"]);
}

const COUNTRIES: &str = "PRINT \"[#\";:LPRINT \"[#\";:OPTION COUNTRY \"G\":PRINT \"[#\";:LPRINT \"[#\";\
                         :OPTION COUNTRY \"E\":PRINT \"[#\":LPRINT \"[#\":OPTION COUNTRY \"U\"\n";

#[test]
fn each_character_is_of_the_country_in_force_when_it_was_printed() {
    let user = User::new();
    assert_eq!(user.call("qx10 --printer paper", COUNTRIES).lines(), ["[#Ä#[£"]);
    assert_eq!(user.read("paper"), "[#Ä#[£\r\n".as_bytes());
}

#[test]
fn raw_output_keeps_the_codes_whatever_the_country() {
    let user = User::new();
    assert_eq!(user.call("qx10 --raw --printer paper", COUNTRIES).bytes, b"[#[#[#\r\n");
    assert_eq!(user.read("paper"), b"[#[#[#\r\n");
}

#[test]
fn a_printers_escape_sequences_and_pictures_are_not_converted() {
    let user = User::new();
    let keys = "E$=CHR$(27):LPRINT E$\"@@\"E$\"3@@\"E$\"K\"CHR$(2)CHR$(0)\"@@@\"\n";
    user.call("qx10 --country germany --printer paper", keys).lines();
    assert_eq!(user.read("paper"), "\x1B@§\x1B3@§\x1BK\x02\0@@§\r\n".as_bytes());
}
