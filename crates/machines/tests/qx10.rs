//! The QX-10 as a whole: what the conformance cases leave out.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use machines::host::{DeviceError, FixedClock, Received, SerialLine, SerialSettings};
use machines::{Config, Key, Machine, Peripherals, Stop, System, switch_on};

type Qx10 = Box<dyn Machine>;

fn qx10() -> Qx10 {
    switch_on(&Config::new(System::Qx10), Peripherals::default()).unwrap()
}

/// What is printed, with a bar for each line end.
fn answer(machine: &mut Qx10, text: &str) -> String {
    machine.type_text(text);
    assert_ne!(machine.run_until_idle(Duration::from_secs(3600)), Stop::BudgetSpent, "{text} never ends");
    machine.take_console().lines().map(str::trim_end).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn check(typed: &str, printed: &str) {
    assert_eq!(answer(&mut qx10(), &format!("{typed}\n")), printed);
}

/// The top left corner of the picture after some statements.
fn drawn(statements: &str, width: usize, height: usize) -> Vec<String> {
    let mut machine = qx10();
    assert_eq!(answer(&mut machine, &format!("CLS:{statements}:K$=INPUT$(1)\n")), "");
    let picture = machine.picture();
    let text =
        |line: &[u8]| line[..width].iter().map(|&pixel| char::from(b".1234567"[pixel as usize])).collect();
    picture.dots.chunks(picture.width).take(height).map(text).collect()
}

/// The first release wrote this file at 06:07:08, after `SAVE "CMOS:LEDGER"` and setting the clock to 23:30:00 on
/// 31 December 1984, day 2. It must be read for as long as there are such files.
#[test]
fn a_version_1_state_file_is_read_whole() {
    const VERSION_1: &[u8] = include_bytes!("qx10-version-1.state");
    let start = |state: Vec<u8>| {
        let an_hour_later =
            Peripherals { clock: Box::new(FixedClock(418_370_828 + 3600)), ..Default::default() };
        switch_on(&Config { state: Some(state), ..Config::new(System::Qx10) }, an_hour_later).unwrap()
    };
    let saved_again = start(VERSION_1.to_vec()).state().unwrap();
    for mut machine in [VERSION_1.to_vec(), saved_again].map(start) {
        assert_eq!(answer(&mut machine, "FILES \"CMOS:\"\n"), "LEDGER  .BAS");
        assert_eq!(answer(&mut machine, "RUN \"CMOS:\"\n"), "KEPT .3333333333333333  255  1.5E+10|SUB");
        assert_eq!(answer(&mut machine, "LIST 40\n"), "40 PRINT \"SUB\":RETURN ' A COMMENT");
        assert_eq!(answer(&mut machine, "PRINT DATE$;\" \";TIME$;DAY\n"), "01/01/85 00:30:00 3");
    }
}

#[test]
fn lines_boxes_and_chains_follow_the_last_reference_point() {
    assert_eq!(
        drawn("LINE (0,0)-STEP(3,2),1,B:LINE STEP(1,0)-(5,1),2,BF", 7, 3),
        ["1111...", "1..122.", "111122."]
    );
    assert_eq!(
        drawn("COLOR 3:CONNECT (0,0)-(2,0)-STEP(0,1):LINE -(7,1),,,&HAAAA", 8, 2),
        ["333.....", "..3.3.3."]
    );
}

#[test]
fn an_arc_runs_anticlockwise_and_a_negative_angle_adds_a_radius() {
    assert_eq!(drawn("CIRCLE (0,2),2,1,0,1.571", 3, 4), ["11.", "..1", "..1", "..."]);
    assert_eq!(drawn("CIRCLE (0,2),2,1,0,-1.571", 3, 4), ["11.", "1.1", "1.1", "..."]);
    check("CIRCLE (9,9),5,,7", "Illegal function call");
}

#[test]
fn a_block_goes_into_an_array_and_back() {
    let grab = "DIM A%(3):PSET (0,0),1:PSET (1,0),6:GET@ (0,0)-(2,0),A%";
    assert_eq!(drawn(&format!("{grab}:PUT@ (3,0),A%,PRESET:PUT@ (0,0),A%"), 6, 1), ["...617"]);
    check("DIM A%(2):GET@ (0,0)-(2,0),A%", "Illegal function call");
}

#[test]
fn the_light_pen_sees_nothing_until_it_is_on_and_remembers_a_touch() {
    let mut machine = qx10();
    machine.point(Some((100, 50)));
    assert_eq!(answer(&mut machine, "PEN ON:PRINT PEN(0)\n"), " 0");
    machine.point(Some((100, 50)));
    machine.point(None);
    assert_eq!(
        answer(&mut machine, "FOR I=0 TO 4:PRINT PEN(I);:NEXT:PRINT PEN(0)\n"),
        "-1  100  50  13  3  0"
    );
}

#[test]
fn the_graphic_cursor_is_moved_by_keys_and_leaves_no_trace() {
    let mut machine = qx10();
    answer(&mut machine, "GCURSOR (300,200),(X,Y%):PRINT X;Y%\n");
    assert!(machine.graphics().is_some());
    [Key::Left, Key::Char('1'), Key::Down].into_iter().for_each(|key| machine.press(key));
    assert_eq!(answer(&mut machine, "\n"), " 296  201");
    assert!(machine.graphics().is_none());
}

#[test]
fn a_note_holds_the_program_but_not_break() {
    let mut machine = qx10();
    machine.type_text("SOUND 440,50:SOUND 880,30000\n");
    assert_eq!(machine.run_until_idle(Duration::from_secs(1)), Stop::BudgetSpent);
    machine.press(Key::Break);
    assert_eq!(answer(&mut machine, ""), "Break");
    let tones = machine.io().output.tones.clone();
    assert_eq!(tones.iter().map(|tone| tone.hertz).collect::<Vec<_>>(), [440.0, 880.0, 0.0]);
    assert!((500..510).contains(&(tones[1].start - tones[0].start).as_millis()));
    assert!(machine.io().uptime() < Duration::from_secs(2));
}

#[test]
fn an_empty_loop_makes_about_800_passes_a_second() {
    let mut machine = qx10();
    answer(&mut machine, "10 FOR I=1 TO 8000\n20 NEXT I\nRUN\n");
    let seconds = machine.io().uptime().as_secs_f64();
    assert!((9.0..11.0).contains(&seconds), "{seconds}");
}

#[test]
fn a_function_key_types_its_text_and_the_clock_can_be_set() {
    let mut machine = qx10();
    answer(&mut machine, "KEY 3,\"?DATE$;DAY\"+CHR$(13):DATE$=\"12/31/84\":DAY=2\n");
    machine.press(Key::Function(3));
    assert_eq!(answer(&mut machine, "TIME$=\"24:00:00\"\n"), "12/31/84 2|Illegal function call");
}

#[test]
fn the_line_editor_stores_its_line_unless_it_is_quit() {
    check("10 PRINT 1+1\nEDIT 10\nS+C-\nEDIT .\n5DQLIST", "10 PRINT 1-1");
}

#[test]
fn ctrl_c_at_an_input_is_a_break_and_cont_asks_again() {
    check("10 INPUT \"N\";A:PRINT A\nRUN\n12\x03CONT\n7", "N?|Break in 10|N?| 7");
}

#[test]
fn a_keyword_of_unknown_form_says_so_and_can_be_trapped() {
    check(
        "FONT 1\nPRINT DSKF(\"A:\")\nERROR 5",
        "The form of FONT is unknown|The form of DSKF is unknown|Illegal function call",
    );
    check("10 ON ERROR GOTO 20:STOP KEY OFF:END\n20 PRINT ERR:RESUME NEXT\nRUN", " 5");
}

#[test]
fn epsons_statement_words_can_be_variables() {
    check("KEY=1:COLOR(2)=3:POINT=4:COLOR 7:PRINT KEY;COLOR(2);POINT", " 1  3  4");
}

#[test]
fn an_inner_loop_without_a_pass_still_steps_the_outer_one() {
    check("FOR I=1 TO 3:PRINT I;:FOR J=9 TO 1:NEXT J,I:PRINT I", " 1  2  3  4");
}

#[test]
fn chain_keeps_strings_fields_and_with_merge_the_types() {
    let save = "10 PRINT A$(1);F$;I;FNA(1)\nSAVE \"E:NEXT\",A\nNEW\n";
    let first = "1 DEFINT I:I=2:DEF FNA(X)=X+I:A$(1)=\"LITERAL\":OPEN \"R\",1,\"E:D\":FIELD 1,2 AS F$:LSET F$=\"OK\"\n";
    check(&format!("{save}{first}2 CHAIN MERGE \"E:NEXT\",10,ALL\nRUN"), "LITERALOK 2  3");
    check(
        &format!("{save}{first}2 CHAIN \"E:NEXT\":COMMON A$(),I\nRUN"),
        "LITERAL 0|Undefined user function in 10",
    );
    check(&format!("{save}{first}77 CHAIN \"E:NEXT\",5\nRUN"), "Undefined line number");
}

#[test]
fn a_random_file_ends_with_its_last_block_of_128_bytes() {
    let open = "OPEN \"R\",1,\"E:R\",100:PUT 1,2\n";
    check(&format!("{open}GET 1,2:PRINT EOF(1);LOF(1):GET 1:PRINT EOF(1)"), " 0  2|-1");
    check(&format!("{open}PRINT #1,SPACE$(99)\nKILL \"E:R\""), "FIELD overflow|File already open");
}

#[test]
fn files_shows_what_fits_a_pattern() {
    check(
        "SAVE \"E:A\":SAVE \"E:B.X\":SAVE \"E:C\":FILES \"E:*.BAS\"\nFILES \"E:Z\"",
        "A       .BAS  C       .BAS|File not found",
    );
}

#[test]
fn a_program_too_big_for_cmos_leaves_the_old_one_there() {
    let long: String = (1..=12).map(|line| format!("{line} REM {}\n", "X".repeat(200))).collect();
    check(&format!("1 PRINT 5\nSAVE \"CMOS:\"\n{long}SAVE \"CMOS:\"\nRUN \"CMOS:ANY\""), "Disk full| 5");
}

#[test]
fn call_passes_addresses_and_usr_can_convert_its_argument() {
    let poke = |bytes: &str| {
        format!("1 CLEAR ,&HBFFF:R=&HC000:DATA {bytes},-1\n2 READ B:IF B>=0 THEN POKE R+N,B:N=N+1:GOTO 2\n")
    };
    // INC (HL); INC BC; INC BC; LD A,(BC); LD L,A; INC BC; LD A,(BC); LD H,A; DEC (HL); RET
    check(
        &(poke("52,3,3,10,111,3,10,103,53,201") + "3 D%=9:CALL R(A%,B%,C%,D%):PRINT A%;C%;D%\nRUN"),
        " 1  0  8",
    );
    // LD HL,back; PUSH HL; LD HL,(103H); JP (HL); back: ADD HL,HL; PUSH HL; LD HL,(105H); EX (SP),HL; RET
    check(
        &(poke("33,8,192,229,42,3,1,233,41,229,42,5,1,227,201") + "3 DEF USR3=R:PRINT USR3(20.6)\nRUN"),
        " 42",
    );
}

#[test]
fn a_port_reads_what_was_written_and_wait_gives_way_to_break() {
    check("OUT 9,2:WAIT 9,2:PRINT INP(9):WAIT 9,1:PRINT 0\nXY\x03", " 2|Break");
}

#[test]
fn a_protected_program_cannot_be_peeked_at_from_outside() {
    check(
        "10 PRINT PEEK(0)\nSAVE \"E:P\",P\nRUN \"E:P\"\nPRINT PEEK(0)\nEDIT 10",
        " 195|Illegal function call|Illegal function call",
    );
}

/// A line whose output comes back as its input.
#[derive(Clone, Default)]
struct Loopback(Rc<RefCell<VecDeque<u8>>>);

impl SerialLine for Loopback {
    fn open(&mut self, _settings: SerialSettings) -> Result<(), DeviceError> {
        Ok(())
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        Ok(self.0.borrow_mut().pop_front().map_or(Received::Nothing, Received::Byte))
    }

    fn send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        self.0.borrow_mut().push_back(byte);
        Ok(true)
    }
}

#[test]
fn programs_and_items_travel_over_the_serial_line() {
    let line = Loopback::default();
    let peripherals = Peripherals { serial: Some(Box::new(line.clone())), ..Peripherals::default() };
    let mut machine = switch_on(&Config::new(System::Qx10), peripherals).unwrap();
    assert_eq!(answer(&mut machine, "10 PRINT 6\nSAVE \"COM0:\"\nNEW\nRUN \"COM0:\"\n"), " 6");
    let open = "OPEN \"O\",1,\"COM0:\":OPEN \"I\",2,\"COM0:\":WRITE #1,\"A,B\",2\n";
    assert_eq!(
        answer(&mut machine, &format!("{open}INPUT #2,A$,B:PRINT A$;B;EOF(2):LINE INPUT #2,A$:PRINT A$\n")),
        "A,B 2 -1"
    );
    line.0.borrow_mut().extend(b"LATE\r");
    assert_eq!(answer(&mut machine, ""), "LATE");
}
