//! Forth.

use machines::debug::{Breakpoint, Group, Reason, Resume, Watch};
use machines::{Outcome, System};

use super::{Session, at_column, when};

const SQUARES: &str = "\
0 VARIABLE SUM  3 CONSTANT COUNTS  0 VARIABLE TABLE 4 ALLOT
: SQUARE ( n -- n*n )
  DUP * ;
: RUN
  COUNTS 0 DO
    I SQUARE SUM +!
  LOOP ;
77 RUN SUM ? .
";

fn forth(text: &str) -> Session {
    Session::new(System::Forth, text)
}

#[test]
fn steps_go_by_word_through_the_text_and_its_definitions() {
    let text = ": A IF .\" YES\" ELSE 100 THEN ; ( no )\n1 A\n0 A .\n";
    assert_eq!(forth(text).trace(Resume::StepIn), "1|A|IF|.\"|;|0|A|IF|100|;|.");
    let mut it = forth(text);
    assert_eq!(it.go(Resume::StepIn), "1");
    assert_eq!(it.trace(Resume::StepOver), "A|0|A|.");
    assert_eq!(it.output(), "YES 100");
}

#[test]
fn a_breakpoint_in_a_definition_stops_when_the_word_runs() {
    let mut it = forth(SQUARES);
    assert_eq!(it.set(&[Breakpoint::at(2)]), [Some(3)]);
    assert_eq!(it.run(), "DUP");
    assert_eq!(it.go(Resume::Continue), "DUP");
    assert_eq!(it.stack(), ["SQUARE @3", "RUN @6", "INTERPRET @8"]);
    assert_eq!(it.variables(Group::DataStack), "1=1 2=77");
    let returns = it.variables(Group::ReturnStack);
    assert!(
        returns.starts_with("1 (return from SQUARE)=") && returns.contains(" 2=1 3=3 4 (return from RUN)"),
        "{returns}"
    );
    it.set(&[]);
    assert_eq!(it.go(Resume::StepOut), "SUM");
    assert_eq!(it.go(Resume::StepOut), "SUM");
    assert_eq!(it.variables(Group::DataStack), "1=77");
    assert_eq!((it.go(Resume::Continue), it.output()), ("end".into(), "5 77".into()));
}

#[test]
fn a_condition_sees_the_stacks_and_a_column_picks_a_word() {
    let mut it = forth(SQUARES);
    it.set(&[when(6, "I 2 ="), at_column(8, 11)]);
    assert_eq!((it.run(), it.value("I"), it.value("SUM @")), ("I".into(), "2".into(), "1".into()));
    assert_eq!(it.go(Resume::Continue), "?");
}

#[test]
fn evaluating_runs_any_word_on_a_copy() {
    let mut it = forth(SQUARES);
    it.set(&[Breakpoint::at(8)]);
    assert_eq!(it.run(), "77");
    assert_eq!(it.value("12 square $10"), "144 16");
    assert_eq!(it.value("RUN SUM ?"), "5");
    assert_eq!((it.value("SUM @"), it.value("9 RND")), ("0".into(), it.value("9 RND")));
    for phrase in ["DROP", "NONE", "KEY", "IF", "70000", "QUIT", ""] {
        assert!(it.value(phrase).starts_with("error: "), "{phrase}");
    }
}

#[test]
fn variables_constants_and_stack_cells_are_read_set_and_watched() {
    let mut it = forth(SQUARES);
    it.debugger.set_watches(&mut *it.machine, &[Watch::of("SUM @")]);
    assert_eq!(it.run(), "LOOP");
    assert!(matches!(&it.halt().reason, Reason::Watch { new, .. } if new == "1"));
    assert!(it.variables(Group::Variables).starts_with("SUM=1 TABLE=6 bytes at $"));
    assert_eq!(it.variables(Group::Constants), "COUNTS=3");
    assert!(it.variables(Group::UserVariables).starts_with("BASE=10 "));
    assert_eq!(it.assign("TABLE 2+ @", "-2").unwrap(), "-2");
    assert!(it.variables(Group::Array("TABLE".into())).starts_with("+0=0 +2=-2 +4="));
    let top = it.debugger.variables(&mut *it.machine, &Group::DataStack, 0..1).remove(0);
    it.assign(&top.expression, "88").unwrap();
    it.assign("SUM @", "COUNTS 10 *").unwrap();
    assert_eq!((it.assign("RUN", "1"), it.assign("SUM @", "")), (None, None));
    assert_eq!(it.trace(Resume::Continue), "LOOP");
    assert_eq!(it.output(), "34 88");
}

#[test]
fn an_error_halts_before_the_stacks_are_emptied() {
    let mut it = forth(": BAD\n  0 PICK ;\n5 BAD\n");
    assert_eq!(it.run(), "PICK");
    assert!(matches!(it.halt().reason, Reason::Error(_)));
    assert_eq!(it.stack(), ["BAD @2", "INTERPRET @3"]);
    assert!(it.variables(Group::DataStack).ends_with("=5"));
    assert_eq!(it.go(Resume::Continue), "end");
    assert!(matches!(it.outcome, Some(Outcome::Failed(_))));
    assert_eq!(forth(": A 1 MISSPELT ;\n").run(), "MISSPELT");
}

#[test]
fn a_word_that_takes_a_forgotten_ones_place_has_its_own_lines() {
    assert_eq!(
        forth(": A 1 2 + ;\nFORGET A\n: B DUP DROP ;\n3 B\n").trace(Resume::StepIn),
        "FORGET|3|B|DUP|DROP|;"
    );
}

#[test]
fn screens_are_debugged_row_by_row() {
    let rows = [": TWICE", "", "  DUP + ;", "4 TWICE ."].map(|row| format!("{row:64}")).concat();
    assert_eq!(
        Session::of_file(System::Forth, format!("{rows:1024}").as_bytes()).trace(Resume::StepIn),
        "4|TWICE|DUP|+|;|."
    );
}

#[test]
fn a_hot_loop_is_profiled_and_can_be_paused() {
    let mut it = forth(": A 500 0 DO\n  I 7 / DROP\n  LOOP ;\nA\n: B BEGIN AGAIN ;\nB\n");
    it.set(&[Breakpoint::at(6)]);
    it.run();
    let profile = it.debugger.profile(&mut *it.machine);
    let lines: Vec<_> = profile.lines.iter().map(|line| (line.line, line.passes)).collect();
    assert_eq!(lines[..2], [(2, 500), (3, 500)]);
    it.debugger.resume(&mut *it.machine, Resume::Continue);
    it.debugger.run(&mut *it.machine, std::time::Duration::from_secs(1));
    it.debugger.pause();
    assert_eq!(it.run(), "AGAIN");
}
