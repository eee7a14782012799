//! The causes that the original could not tell.

use hardware::Hint;
use machines::{Config, System};

use crate::{answer, start, start_with};

const PAST_CAS0: Hint = Hint::TapeIsPastFile { microcassette: true };
const NOT_KEPT: Hint = Hint::TapeIsNotKept { microcassette: false };

fn hints(system: System, typed: &str) -> Vec<Hint> {
    let mut machine = start(system);
    answer(&mut machine, typed);
    machine.io().take_hints()
}

fn after_save(typed: &str) -> Vec<Hint> {
    hints(System::Hx20, &format!("10 END\nSAVE \"Game.b\",A\n{typed}\n"))
}

#[test]
fn a_tape_that_has_passed_the_file() {
    for typed in ["LOAD \"Game.b\"", "LOAD", "FILES", "RUN \"G*.b\"", "OPEN \"I\",1,\"Game.b\"", "LOAD?"] {
        assert_eq!(after_save(typed), [PAST_CAS0], "{typed}");
        assert_eq!(after_save(&format!("WIND\n{typed}")), [], "{typed}");
    }
    assert_eq!(after_save("LOAD \"OTHER\""), []);
    assert_eq!(hints(System::Hx20, "FILES\n"), []);
    assert_eq!(hints(System::Forth, "MCASS 1 SCR ! SAVE\n1 LOAD\n"), [PAST_CAS0]);
    assert_eq!(hints(System::Forth, "MCASS 1 SCR ! SAVE\n0 SEEK 1 LOAD\n2 LOAD\n"), []);
    assert_eq!(after_save("MON\nRM,Game.b"), [PAST_CAS0]);
    assert_eq!(after_save("MON\nRM,OTHER"), []);
}

#[test]
fn a_trapped_error_gives_no_hint_then_or_later() {
    for statement in
        ["OPEN \"I\",1,\"Game.b\"", "OPEN \"I\",1,\"GAME.B\"", "OPEN \"I\",1,\"A:X\"", "KILL \"X\""]
    {
        let program = format!("10 ON ERROR GOTO 20:{statement}:END\n");
        assert_eq!(after_save(&format!("{program}20 RESUME NEXT\nRUN\nERROR 53")), [], "{statement}");
        assert_eq!(after_save(&format!("{program}20 ON ERROR GOTO 0\nRUN")).len(), 1, "{statement}");
    }
}

#[test]
fn a_name_that_differs_in_case() {
    for typed in ["WIND:LOAD \"GAME.B\"", "LOAD \"game.b\"", "MON\nRM,GAME.B"] {
        assert_eq!(after_save(typed), [Hint::NameDiffersInCase("Game.b".into())], "{typed}");
    }
    let mut machine = start(System::Hx20);
    answer(&mut machine, "SAVE \"Rom\"\n");
    let peripherals = &mut machine.io().peripherals;
    peripherals.cartridge = Some(peripherals.cas0.as_mut().unwrap().file(0).unwrap().into_iter().collect());
    answer(&mut machine, "LOAD \"PAC0:ROM\"\n");
    assert_eq!(machine.io().take_hints(), [Hint::NameDiffersInCase("Rom".into())]);
}

#[test]
fn a_tape_that_is_not_kept() {
    assert_eq!(after_save(""), []);
    assert_eq!(after_save("SAVE \"CAS1:P\""), [NOT_KEPT]);
    assert_eq!(after_save("OPEN \"O\",1,\"CAS1:D\":CLOSE"), [NOT_KEPT]);
    assert_eq!(after_save("MON\nWC,CODE"), [NOT_KEPT]);
    assert_eq!(hints(System::Forth, "CASS SAVE\n"), [NOT_KEPT]);
}

#[test]
fn what_needs_disk_basic() {
    for typed in [
        "SAVE \"A:P\"",
        "FILES \"B:\"",
        "LOADM \"A:M\"",
        "KILL \"P\"",
        "name \"A\" as \"B\"",
        "A=1:IF A THEN FIELD#1,2 AS A$",
        "LSET A$=\"X\"",
        "WHILE A=1:WEND",
        "GET#1,1",
        "PRINT CVI(\"AB\")",
        "A$=MKI$(500)",
    ] {
        assert_eq!(hints(System::Hx20, &format!("{typed}\n")), [Hint::NeedsDiskBasic], "{typed}");
        let mut machine = start_with(&Config { disk_basic: true, ..Config::new(System::Hx20) });
        answer(&mut machine, &format!("{typed}\n"));
        assert_eq!(machine.io().take_hints(), [], "{typed}");
    }
    for typed in ["NAME$=\"X\"", "NAME$=)", "FIELD1(2)=)", "GET%", "PRINT \"CVI(\"+1", "A=1 2 X:KILL \"P\""] {
        assert_eq!(hints(System::Hx20, &format!("{typed}\n")), [], "{typed}");
    }
}

#[test]
fn user_characters_that_are_not_defined() {
    let undefined = [Hint::UserCharactersUndefined];
    assert_eq!(hints(System::Hx20, "PRINT CHR$(224)\n"), undefined);
    assert_eq!(hints(System::Hx20, "LPRINT CHR$(255)\n"), undefined);
    assert_eq!(hints(System::Forth, "255 MASK ! 224 EMIT\n"), undefined);
    assert_eq!(hints(System::Hx20, "PRINT CHR$(223)\nPOKE &H11E,10:POKE &H11F,64:PRINT CHR$(224)\n"), []);
    assert_eq!(hints(System::Forth, "VLIST\n"), []);
}
