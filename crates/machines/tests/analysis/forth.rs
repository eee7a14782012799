//! Forth, as its own interpreter reads it.

use machines::System::Forth;
use machines::analysis::{Analysis, Options};
use machines::{Ram, Severity};

use crate::{analyse, assert_findings};

#[test]
fn what_the_interpreter_refuses_is_an_error() {
    assert_findings(&[
        (Forth, ": A 1 IF 2 . ENDIF ;", "Error unknown-word [ENDIF] -> THEN!"),
        (Forth, "5 0 DO I . LOOP", "Error compile-only [DO]"),
        (Forth, ": DOWN DUP IF 1 - DOWN THEN ;", "Error self-call [DOWN]"),
        (Forth, "DECIMAL 10 BASE !\n: A 1 DUPP ;", "Error unknown-word [DUPP] -> DUP"),
        (Forth, "HEX FF DECIMAL FF", "Error unknown-word [FF]"),
        (Forth, ": A 1O . ;", "Error unknown-word [1O] -> 10"),
        (Forth, ": A ' NOSUCH ;", "Error unknown-word [NOSUCH]"),
        (Forth, "VARIABLE V  1 V !", "Error stack [VARIABLE] -> 0 VARIABLE!"),
        (Forth, ": A 5 0 DO IF LOOP ;", "Error unpaired-structure [LOOP]"),
        (Forth, ": A IF 1 ELSE 2 ;", "Error unpaired-structure [ELSE]"),
        (Forth, "1 >R\n2 .", "Warning machine-error [>R] | Warning unchecked [>R]"),
        (Forth, ": A 1 .\n", "Error missing-semicolon [A]"),
        (Forth, ": W ; FORGET W : Z W ;", "Error unknown-word [W]"),
    ]);
}

#[test]
fn one_mistake_neither_hides_the_next_nor_causes_more() {
    assert_findings(&[
        (
            Forth,
            ": AA OOPS ;\n: BB AA IF ;\nAA BB : CC BB EEK ;",
            "Error unknown-word [OOPS] | Error unpaired-structure [IF] | Error unknown-word [EEK] -> SEEK",
        ),
        (Forth, ": AA 1\n: BB AA ;\nBB", "Error missing-semicolon [AA]"),
        (Forth, "9 NOSUCH TABLE\n: AA TABLE @ ;", "Error unknown-word [NOSUCH]"),
    ]);
}

#[test]
fn a_program_may_extend_the_compiler_and_may_run_for_ever() {
    assert_findings(&[
        (Forth, ": ENDIF [COMPILE] THEN ; IMMEDIATE\n: A 1 IF 2 . ENDIF ;\nA", ""),
        (Forth, ": MYSELF LATEST PFA CFA , ; IMMEDIATE : A DUP IF 1 - MYSELF THEN ; 3 A", ""),
        (Forth, ": A [ SMUDGE ] DUP IF 1 - A THEN [ SMUDGE ] ; 3 A", ""),
        (Forth, ": SKIP 37 WORD ; IMMEDIATE SKIP NO WORDS% 36 BASE ! ZZ DECIMAL .", ""),
        (Forth, "VOCABULARY OWN IMMEDIATE OWN DEFINITIONS : W ; FORTH DEFINITIONS : Z OWN W ;", ""),
        (Forth, ": SPIN BEGIN AGAIN ; SPIN KEY . : A NOSUCH ;", "Error unknown-word [NOSUCH]"),
        (Forth, "HEX CREATE SPIN 20FE , SMUDGE SPIN : A NOSUCH ;", "Error unknown-word [NOSUCH]"),
        (
            Forth,
            "\\ A title\n( over\ntwo lines ) : twice dup + ; \\ no more\n2 twice OOPS",
            "Error unknown-word [OOPS]",
        ),
        (Forth, "CASS 3 LOAD\n: A FROM-TAPE ;", "Warning unknown-word [FROM-TAPE]"),
    ]);
}

#[test]
fn the_dictionary_is_measured_against_the_memory() {
    let size = analyse(Forth, "0 VARIABLE V 100 ALLOT").size();
    assert_eq!((size.used, size.room / 1000), (108, 12));
    let big = "0 VARIABLE V 15000 ALLOT : A ;";
    assert_findings(&[(Forth, big, "Error out-of-memory [ALLOT]")]);
    let mut options = Options::for_system(Forth);
    options.ram = Some(Ram::Expanded);
    assert!(Analysis::new(big, options).diagnostics().iter().all(|it| it.severity != Severity::Error));
}
