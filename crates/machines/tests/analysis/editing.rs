//! Renaming and renumbering.

use machines::System::{self, Forth, Hx20, Ptbasic, Qx10};
use machines::analysis::{Refusal, apply};

use crate::{analyse, at_cursor};

fn renamed(system: System, text: &str, name: &str) -> Result<String, Refusal> {
    let (analysis, offset) = at_cursor(system, text);
    analysis.rename(offset, name).map(|edits| apply(analysis.text(), &edits))
}

fn renumbered(system: System, text: &str, start: u16, step: u16) -> Result<String, Refusal> {
    analyse(system, text).renumber(start, step).map(|edits| apply(text, &edits))
}

#[test]
fn renaming_changes_every_reference_and_keeps_type_marks() {
    for (system, text, name, expected) in [
        (Hx20, "10 ¦A$=\"A$\":?a$;A", "WHO", "10 WHO$=\"A$\":?WHO$;A"),
        (Qx10, "10 ¦A=1:?A", "TOTAL", "10 TOTAL=1:?TOTAL"),
        (Qx10, "10 DEF FN¦A(X)=X:?FNA(1)", "FNSAME", "10 DEF FNSAME(X)=X:?FNSAME(1)"),
        (Forth, ": ¦W ; : Z W ;", "NEW-W", ": NEW-W ; : Z NEW-W ;"),
    ] {
        assert_eq!(renamed(system, text, name).as_deref(), Ok(expected));
    }
}

#[test]
fn a_name_that_would_change_the_program_is_refused() {
    let long = format!("10 ¦A=1:REM {}", "X".repeat(243));
    for (system, text, name, refusal) in [
        (Hx20, "10 ¦A=1", "TOTAL", Refusal::HidesKeyword("TO".into())),
        (Qx10, "10 ¦A=1", "cls", Refusal::HidesKeyword("CLS".into())),
        (Ptbasic, "10 ¦A=1:FORI=ATO9:NEXTI", "SUM", Refusal::NotAName("SUM".into())),
        (Hx20, "10 ¦A=1:B=2", "B", Refusal::Taken("B".into())),
        (Hx20, "10 DEFINT I:¦A=1", "I", Refusal::ChangesType("I".into())),
        (Hx20, "10 ¦A=1", "B:C", Refusal::NotAName("B:C".into())),
        (Hx20, &long, "ABCD", Refusal::LineTooLong(1)),
        (Hx20, "10 ¦A=1\nPRINT A\n20 END", "B", Refusal::Unreadable),
        (Hx20, "10 ¦PRINT", "B", Refusal::NothingToRename),
        (Ptbasic, "10 DIM B(3):¦A=1", "B", Refusal::Taken("B".into())),
        (Forth, ": ¦W ;", "DUP", Refusal::HidesKeyword("DUP".into())),
        (Forth, ": Y ; : ¦W ; Y", "Y", Refusal::Taken("Y".into())),
        (Forth, ": ¦W ; 12 .", "12", Refusal::Taken("12".into())),
    ] {
        assert_eq!(renamed(system, text, name), Err(refusal), "{text}");
    }
}

#[test]
fn renumbering_follows_every_reference_and_nothing_else() {
    let text = "1 ON ERROR GOTO 0:on a gosub 2, 3:?\"GOTO 2\";2\r\n\r\n  2 IF ERL=3 THEN 1 ELSE RESUME 2\r\n3 RESTORE 3:RUN 1:GOTO 7'GOTO 1";
    let expected = "100 ON ERROR GOTO 0:on a gosub 105, 110:?\"GOTO 2\";2\r\n\r\n  105 IF ERL=110 THEN 100 ELSE RESUME 105\r\n110 RESTORE 110:RUN 100:GOTO 7'GOTO 1";
    for system in [Hx20, Qx10] {
        assert_eq!(renumbered(system, text, 100, 5).as_deref(), Ok(expected));
    }
    assert_eq!(
        renumbered(Ptbasic, "2 IFATHEN1\n1 GOSUB2", 10, 10).as_deref(),
        Ok("20 IFATHEN10\n10 GOSUB20")
    );
}

#[test]
fn renumbering_that_would_change_the_program_is_refused() {
    assert_eq!(renumbered(Hx20, "1 GOTO 20\n2 END", 10, 10), Err(Refusal::Dangling("20".into())));
    assert_eq!(renumbered(Hx20, "1 END\n2 END", 63999, 1), Err(Refusal::OutOfRange(63999)));
    assert_eq!(renumbered(Hx20, "1 END", 10, 0), Err(Refusal::OutOfRange(63999)));
    assert_eq!(renumbered(Hx20, "1 END\n1 STOP", 10, 10), Err(Refusal::Unreadable));
    assert_eq!(renumbered(Forth, "1 .", 10, 10), Err(Refusal::NoLineNumbers));
}
