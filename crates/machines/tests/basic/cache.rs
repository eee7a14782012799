//! Compiled code must follow what it was compiled from.

use machines::{LoadError, Program};

use crate::{answer, hx20};

#[test]
fn a_variable_is_seen_once_it_exists() {
    let program = "10 FOR I=1 TO 99:S=S+X:IF I=90 THEN X=2\n20 NEXT:PRINT S\nRUN\n";
    assert_eq!(answer(&mut hx20(), program), " 18 \n");
}

#[test]
fn a_loop_and_a_return_outlive_a_change_of_default_types() {
    let program = "10 FOR I!=1 TO 2:GOSUB 30:NEXT:END\n30 A=1.5:PRINT A;:DEFINT A:RETURN\nRUN\n";
    assert_eq!(answer(&mut hx20(), program), " 1.5  2 \n");
}

#[test]
fn elements_are_found_after_their_array_has_moved() {
    let program = "10 A(3)=7:FOR I=1 TO 2:PRINT A(3);:IF I=1 THEN LONGNAME#=1\n20 NEXT\nRUN\n";
    assert_eq!(answer(&mut hx20(), program), " 7  7 \n");
}

#[test]
fn a_program_can_rewrite_the_line_it_is_in() {
    let program = "10 FOR I=1 TO 2:PRINT 1;:POKE 126,128:POKE &HA5C,ASC(\"2\"):NEXT\nRUN\n";
    assert_eq!(answer(&mut hx20(), program), " 1  2 \n");
}

fn listing(text: &str) -> Program {
    Program::Text(text.lines().map(|line| line.as_bytes().to_vec()).collect())
}

#[test]
fn a_loaded_program_never_replaces_a_stored_one() {
    let mut machine = hx20();
    answer(&mut machine, "10 PRINT \"MINE\"\n");
    for number in [2, 2, 3, 4, 5, 3] {
        machine.load(&listing(&format!("10 PRINT {number}"))).unwrap();
        assert_eq!(answer(&mut machine, "RUN\nSTAT\n"), format!(" {number} \nP{number}:         8 Bytes\n"));
    }
    assert!(matches!(machine.load(&listing("10 PRINT 6")), Err(LoadError::Refused(_))));
    assert!(answer(&mut machine, "LOGIN 1,R\n").ends_with("MINE\n"));
}
