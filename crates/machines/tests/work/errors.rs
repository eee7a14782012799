//! Which statement failed, and files that could not be finished.

use machines::{Config, System};

use crate::{BASICS, answer, program, start, start_with};

/// The text of the statement of the first line that is said to have failed.
fn failed(system: System, text: &str) -> Option<String> {
    let mut machine = start(system);
    machine.load(&program(text)).unwrap();
    machine.start();
    answer(&mut machine, "");
    let line = text.lines().next().unwrap();
    Some(line[machine.statement_span(line.as_bytes(), machine.failed_statement()?).unwrap()].to_owned())
}

#[test]
fn the_failing_statement_is_found_in_the_line_as_typed() {
    for system in BASICS {
        for (text, statement) in [
            ("10 A=SQR(-1)", "A=SQR(-1)"),
            ("10 A$=\"X:Y\" :  B=SQR(-100) : C=1", "B=SQR(-100)"),
            ("10 A=1:B=2:GOTO 99", "GOTO 99"),
            ("10 IF SQR(-1)=1 THEN A=1", "IF SQR(-1)=1"),
            ("10 IF 1=1 THEN A=SQR(-1):B=1", "A=SQR(-1)"),
            ("10 IF 1=1 THEN GOSUB 20:A=SQR(-1)\n20 RETURN", "A=SQR(-1)"),
            ("10 A=1:B=(1:C=2", "B=(1"),
        ] {
            assert_eq!(failed(system, text).as_deref(), Some(statement), "{system} {text}");
        }
    }
    for system in [System::Hx20, System::Qx10] {
        for (text, statement) in [
            ("10 ?1;:if 0 then ?2 else ?sqr(-1) 'why", Some("?sqr(-1)")),
            ("10 IF 1 THEN X=SQR(-1) ELSE X=2", Some("X=SQR(-1)")),
            ("10 DATA \"A:B\":DEF FNA(X)=SQR(X):Y=FNA(-1)", Some("Y=FNA(-1)")),
            ("10 ON ERROR GOTO 20:A=SQR(-1)\n20 ON ERROR GOTO 0", Some("A=SQR(-1)")),
            ("10 ON ERROR GOTO 20:A=SQR(-1):END\n20 RESUME NEXT", None),
            ("10 DATA X\n20 A=1:READ A", None),
        ] {
            assert_eq!(failed(system, text).as_deref(), statement, "{system} {text}");
        }
    }
}

#[test]
fn a_file_that_cannot_be_finished_at_switch_off_is_reported() {
    for (system, open) in [
        (System::Hx20, "OPEN \"O\",3,\"D\""),
        (System::Qx10, "OPEN \"O\",3,\"D\""),
        (System::Ptbasic, "OPEN W #3,\"D\""),
    ] {
        for drive_stays in [true, false] {
            let mut machine = start_with(&Config { disk_basic: true, ..Config::new(system) });
            answer(&mut machine, &format!("10 {open}:PRINT #3,\"X\":INPUT A\nRUN\n"));
            if !drive_stays {
                machine.io().peripherals.drives.clear();
                // MFBASIC has stored what it had when the program asked for a reply.
                answer(&mut machine, if system == System::Qx10 { "1\nPRINT #3,1\n" } else { "" });
            }
            machine.switch_off();
            assert_eq!(machine.io().take_lost_data().is_empty(), drive_stays, "{system}");
        }
    }
}
