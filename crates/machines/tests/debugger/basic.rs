//! The three BASICs.

use std::time::Duration;

use machines::debug::{Breakpoint, Group, Reason, Resume, Watch};
use machines::{Outcome, Source, SourceOptions, System};

use super::{Session, at_column, when};

const BASICS: [System; 3] = [System::Hx20, System::Qx10, System::Ptbasic];

const LOOP: &str = "\
10 T=0:DIM M(2,1)
20 FOR I=1 TO 3

30 GOSUB 100:N$=\"GO\"
40 NEXT I
50 PRINT T:END
100 T=T+I:M(2,0)=T
110 RETURN
";

fn on_each(text: &str, test: impl Fn(&mut Session)) {
    for system in BASICS {
        println!("{system}");
        test(&mut Session::new(system, text));
    }
}

#[test]
fn steps_go_by_statement_and_into_the_branch_that_is_taken() {
    on_each(
        "10 A=1:B=2\n20 IF A=2 THEN C=1\n30 IF B=2 THEN C=2:IF A=1 THEN 50\n40 C=3\n50 REM OVER\n",
        |it| {
            assert_eq!(it.trace(Resume::StepIn), "A=1|B=2|IF A=2|IF B=2|C=2|IF A=1|50|REM OVER");
        },
    );
}

#[test]
fn else_and_while_are_stopped_at_once_for_each_pass() {
    for system in [System::Hx20, System::Qx10] {
        let text = "10 WHILE A<2\n20 IF A THEN A=2 ELSE A=1\n30 WEND\n40 IF A GOTO 50\n50 END\n";
        let expected = "WHILE A<2|IF A|A=1|WEND|WHILE A<2|IF A|A=2|WEND|WHILE A<2|IF A GOTO 50|END";
        assert_eq!(Session::new(system, text).trace(Resume::StepIn), expected);
    }
}

#[test]
fn a_subroutine_is_stepped_over_into_and_out_of() {
    on_each(LOOP, |it| {
        it.set(&[Breakpoint::at(4)]);
        assert_eq!(it.run(), "GOSUB 100");
        assert_eq!(it.go(Resume::StepOver), "N$=\"GO\"");
        assert_eq!(it.go(Resume::Continue), "GOSUB 100");
        assert_eq!(it.go(Resume::StepIn), "T=T+I");
        assert_eq!(it.stack(), ["GOSUB 100 @7", "main program @4", "FOR I=2 TO 3 @2"]);
        assert_eq!(it.go(Resume::StepOut), "N$=\"GO\"");
        assert_eq!(it.stack(), ["main program @4", "FOR I=2 TO 3 @2"]);
    });
}

#[test]
fn a_breakpoint_moves_to_the_next_line_that_runs_and_may_be_on_a_later_statement() {
    on_each(LOOP, |it| {
        assert_eq!(
            it.set(&[Breakpoint::at(3), at_column(7, 12), Breakpoint::at(9)]),
            [Some(4), Some(7), None]
        );
        assert_eq!(it.trace(Resume::Continue), ["GOSUB 100|M(2,0)=T"; 3].join("|"));
        assert_eq!(it.output(), "6");
    });
}

#[test]
fn conditions_hit_counts_and_messages_choose_among_the_passes() {
    on_each(LOOP, |it| {
        let (mut third, mut message) = (Breakpoint::at(8), Breakpoint::at(5));
        third.hits = Some("3".parse().unwrap());
        message.message = Some("{N$} to {T*2}".to_owned());
        it.set(&[when(7, "I=2"), third, message]);
        assert_eq!((it.run(), it.value("I")), ("T=T+I".into(), "2".into()));
        assert_eq!((it.go(Resume::Continue), it.value("I")), ("RETURN".into(), "3".into()));
        assert_eq!(it.halt().reason, Reason::Breakpoints(vec![1]));
        assert_eq!(it.go(Resume::Continue), "end");
        assert_eq!(it.debugger.take_log(), ["\"GO\" to 2", "\"GO\" to 6", "\"GO\" to 12"]);
    });
}

#[test]
fn a_condition_with_a_mistake_stops_and_says_so() {
    on_each(LOOP, |it| {
        it.set(&[when(7, "I=(")]);
        assert_eq!(it.run(), "T=T+I");
        assert!(it.debugger.take_log()[0].starts_with("The condition I=( failed"));
    });
}

#[test]
fn variables_and_elements_are_read_and_set() {
    on_each(LOOP, |it| {
        it.set(&[Breakpoint::at(5)]);
        it.run();
        assert_eq!(it.variables(Group::Variables), "I=1 M()=DIM M(2,1) N$=\"GO\" T=1");
        assert_eq!(it.assign("M(1,1)", "T+4").unwrap(), "5");
        let elements = it.variables(Group::Array("M".into()));
        assert!(elements.ends_with("M(1,1)=5 M(2,0)=1 M(2,1)=0"), "{elements}");
        assert_eq!(it.assign("N$", "\"A\"+CHR$(13)").unwrap(), "\"A\"+CHR$(13)");
        assert_eq!(
            (it.assign("T", "\"X\""), it.assign("1", "2"), it.assign("Z", "1:END")),
            (None, None, None)
        );
        assert_eq!(it.assign("T", "100").unwrap(), "100");
        // A new variable moves the array that the compiled code has found.
        assert_eq!(it.assign("Q", "7").unwrap(), "7");
        it.go(Resume::Continue);
        assert_eq!(it.variables(Group::Variables), "I=2 M()=DIM M(2,1) N$=\"GO\" Q=7 T=102");
        assert_eq!((it.value("M(2,0)"), it.value("M")), ("102".into(), "DIM M(2,1)".into()));
    });
}

#[test]
fn names_show_their_types() {
    for system in [System::Hx20, System::Qx10] {
        let mut it = Session::new(system, "10 DEFINT I:I=1:I!=2.5:LONGNAME#=1/3#:DEF FNA(I)=I:STOP\n");
        it.run();
        assert_eq!(it.variables(Group::Variables), "I!=2.5 I%=1 LONGNAME#=.3333333333333333");
    }
}

#[test]
fn evaluating_uses_the_machines_arithmetic_and_makes_nothing() {
    for (system, third) in BASICS.into_iter().zip([".333333", ".333333", "0.3333333333333"]) {
        let mut it = Session::new(system, "10 DEF FNA(X)=X*2:DEF FNK(X)=LEN(INKEY$)\n20 STOP\n");
        it.run();
        let before = it.variables(Group::Variables);
        assert_eq!(it.value("1/3"), third);
        assert_eq!((it.value("fna(4)"), it.value("Z(3)+Y")), ("8".into(), "0".into()));
        assert_eq!(it.value("RND"), it.value("RND"));
        assert_eq!(it.value("FNK(0)"), "error: INKEY$ would disturb the program");
        assert!(it.value("1/0").starts_with("error: "));
        assert_eq!(it.variables(Group::Variables), before);
    }
}

#[test]
fn a_watch_stops_after_each_change() {
    on_each(LOOP, |it| {
        it.debugger.set_watches(&mut *it.machine, &[Watch::of("T")]);
        assert_eq!(it.run(), "M(2,0)=T");
        it.go(Resume::Continue);
        let change = Reason::Watch { index: 0, expression: "T".into(), old: "1".into(), new: "3".into() };
        assert_eq!(it.halt().reason, change);
    });
}

#[test]
fn an_untrapped_error_halts_with_its_stack_and_then_ends_the_program() {
    on_each("10 GOSUB 20\n20 A=4:B=SQR(-A):C=1\n", |it| {
        assert_eq!(it.run(), "B=SQR(-A)");
        assert!(matches!(&it.halt().reason, Reason::Error(report) if report.line == Some(20)));
        assert_eq!(it.stack(), ["GOSUB 20 @2", "main program @1"]);
        assert_eq!(it.value("A"), "4");
        assert_eq!(it.go(Resume::StepOver), "end");
        assert!(matches!(it.outcome, Some(Outcome::Failed(_))));
    });
    assert_eq!(Session::new(System::Hx20, "10 ON ERROR GOTO 20:ERROR 5:END\n20 RESUME NEXT\n").run(), "end");
}

#[test]
fn stop_is_a_breakpoint() {
    on_each("10 A=1:STOP\n20 A=2\n", |it| {
        assert_eq!((it.run(), &it.halt().reason), ("STOP".into(), &Reason::Break));
        assert_eq!(it.go(Resume::StepOver), "A=2");
        assert_eq!((it.go(Resume::Continue), &it.outcome), ("end".into(), &Some(Outcome::Finished)));
    });
}

#[test]
fn a_program_that_waits_for_input_can_be_paused_and_looked_at() {
    on_each("10 A$=\"X\"+\"Y\":INPUT B\n20 PRINT A$;B\n", |it| {
        assert_eq!(it.run(), "waits");
        it.debugger.pause();
        assert_eq!((it.run(), it.value("A$+A$")), ("INPUT B".into(), "\"XYXY\"".into()));
        it.machine.type_text("5\n");
        assert_eq!(it.go(Resume::Continue), "end");
        assert!(it.output().replace(' ', "").ends_with("XY5"));
    });
}

#[test]
fn an_element_that_waits_for_its_value_is_not_moved() {
    let mut it = Session::new(System::Hx20, "10 M(1)=ASC(INPUT$(1)):PRINT M(1)\n");
    it.run();
    it.debugger.pause();
    it.run();
    assert_eq!(it.assign("Z", "1"), None);
    it.machine.type_text("A");
    assert_eq!((it.go(Resume::Continue), it.output()), ("end".into(), "65".into()));
}

#[test]
fn a_tokenized_program_is_debugged_in_its_listing() {
    for system in [System::Hx20, System::Qx10] {
        let options = SourceOptions { system: Some(system), country: None };
        let mut it =
            Session::of_file(system, &Source::read(b"10 A=1\n20 B=2:? A\n", options).binary().unwrap());
        assert_eq!(it.trace(Resume::StepIn), "A=1|B=2|PRINT A");
    }
}

#[test]
fn lines_that_another_program_brings_are_not_taken_for_the_sources() {
    let mut it = Session::new(System::Qx10, "10 A=1\n20 B=2\n");
    assert_eq!(it.run(), "end");
    it.machine.type_text("20 C=3\nRUN\n");
    assert_eq!(it.trace(Resume::StepIn), "A=1|elsewhere");
}

#[test]
fn the_time_between_halts_is_that_of_the_statements_between_them() {
    on_each("10 A=1:A=SIN(A):A=1:A=1\n", |it| {
        let times = [(); 4].map(|()| {
            it.go(Resume::StepIn);
            it.halt().elapsed
        });
        assert!(times[2] > 2 * times[3] && times[3] > Duration::ZERO, "{times:?}");
        assert_eq!(it.halt().total.as_micros().abs_diff(times.iter().sum::<Duration>().as_micros()) / 2, 0);
    });
}

#[test]
fn the_profile_accounts_for_all_the_time_but_waits() {
    on_each("10 INPUT N\n20 FOR I=1 TO N\n30 A=SIN(I)*LOG(I)\n40 NEXT I\n50 END\n60 A=1\n", |it| {
        it.run();
        it.machine.io().count_idle_time(Duration::from_secs(1000));
        it.machine.type_text("200\n");
        assert_eq!(it.run(), "end");
        let profile = it.debugger.profile(&mut *it.machine);
        let costliest = &profile.lines[0];
        assert_eq!((costliest.line, costliest.passes, &costliest.text[..]), (3, 200, "30 A=SIN(I)*LOG(I)"));
        assert_eq!(profile.lines.len(), 5);
        let sum = profile.lines.iter().map(|line| line.time).sum::<Duration>() + profile.elsewhere;
        assert!(sum.abs_diff(profile.total) < Duration::from_micros(1));
        assert!(
            profile.total < Duration::from_secs(100) && profile.elsewhere < profile.total / 20,
            "{profile:?}"
        );
    });
}
