//! Listings, digests, what counts as saved, and reloading.

use std::time::Duration;

use machines::{Config, Key, Machine, ProgramSlot, Stop, System};

use crate::{BASICS, answer, lines, program, start, start_with};

fn slots(machine: &dyn Machine) -> Vec<ProgramSlot> {
    machine.programs().iter().map(|program| program.slot).collect()
}

#[test]
fn a_running_program_is_listed_without_a_trace() {
    let text = "10 A=A+1\n20 IF A<500 THEN 10\n30 PRINT A";
    for system in BASICS {
        let [mut asked, mut left_alone] = [(); 2].map(|()| start(system));
        assert_eq!((asked.listing(), asked.program_digest()), (Some(Vec::new()), None));
        for machine in [&mut asked, &mut left_alone] {
            machine.load(&program(text)).unwrap();
            machine.start();
            assert_eq!(machine.run(Duration::from_millis(1)), Stop::BudgetSpent);
        }
        let digest = asked.program_digest();
        assert_eq!(asked.listing(), Some(lines(text)), "{system}");
        assert_eq!(answer(&mut asked, ""), answer(&mut left_alone, ""));
        assert_eq!(asked.io().cycles, left_alone.io().cycles);
        assert_eq!(asked.program_digest(), digest);
        answer(&mut asked, "30 PRINT B\n");
        assert_ne!(asked.program_digest(), digest);
    }
}

#[test]
fn a_line_that_list_cuts_short_is_whole() {
    let mut machine = start(System::Hx20);
    machine.load(&program(&format!("1 {}", "?:".repeat(100)))).unwrap();
    assert_eq!(machine.listing(), Some(lines(&format!("1 {}", "PRINT:".repeat(100)))));
}

#[test]
fn a_protected_program_has_no_listing() {
    for (system, protect) in [(System::Hx20, "TITLE \"P\",P\n"), (System::Qx10, "SAVE \"P\",P\nLOAD \"P\"\n")]
    {
        let mut machine = start(system);
        answer(&mut machine, &format!("10 END\n{protect}"));
        assert_eq!((machine.listing(), machine.programs().len()), (None, 1), "{system}");
    }
}

#[test]
fn a_program_is_saved_by_save_and_load_until_it_is_edited() {
    let disk_basic = Config { disk_basic: true, ..Config::new(System::Hx20) };
    for config in BASICS.map(Config::new).iter().chain([&disk_basic]) {
        let mut machine = start_with(config);
        for (typed, unsaved) in [("", false), ("10 END\n", true), ("SAVE \"P\"\n", false), ("5 REM\n", true)]
        {
            answer(&mut machine, typed);
            assert_eq!(machine.has_unsaved_program(), unsaved, "{} {typed}", config.system);
        }
        machine.mark_saved(machine.current_slot().unwrap());
        assert!(!machine.has_unsaved_program());

        let mut next = start_with(config);
        next.io().peripherals = std::mem::take(&mut machine.io().peripherals);
        answer(&mut next, "LOAD \"P\"\n");
        assert_eq!((next.listing(), next.has_unsaved_program()), (Some(lines("10 END")), false));
    }
}

#[test]
fn what_is_not_kept_or_not_whole_is_not_saved() {
    for (system, typed) in [
        (System::Hx20, "SAVE \"CAS1:P\"\n"),
        (System::Hx20, "SAVE \"COM0:\",A\n"),
        (System::Hx20, "LIST \"P\",10\n"),
        (System::Hx20, "SAVEM \"P\",2624,2625,2624\n"),
        (System::Qx10, "SAVE \"E:P\"\nLOAD \"E:P\"\n"),
        (System::Qx10, "SAVE \"P\",A\n30 END\nMERGE \"P\"\n"),
        (System::Qx10, "SAVE \"B:P\"\n"),
    ] {
        let mut machine = start(system);
        answer(&mut machine, &format!("10 END\n20 END\n{typed}"));
        assert!(machine.has_unsaved_program(), "{system} {typed}");
    }
}

#[test]
fn all_of_an_hx20s_programs_are_seen_from_anywhere() {
    let mut machine = start(System::Hx20);
    answer(&mut machine, "1 REM A\nLOGIN 4\n4 REM D\n");
    machine.press(Key::Menu);
    answer(&mut machine, "3N: X ;\n");
    machine.press(Key::Menu);
    answer(&mut machine, "");
    assert_eq!(slots(&*machine), [ProgramSlot::Area(1), ProgramSlot::Area(4), ProgramSlot::ForthDictionary]);
    assert_eq!(machine.listing_of(ProgramSlot::Area(4)), Some(lines("4 REM D")));
    assert_eq!((machine.listing(), machine.has_unsaved_program()), (None, true));

    let resumed = start_with(&Config { state: machine.state(), ..Config::new(System::Forth) });
    assert_eq!((resumed.program_digest(), resumed.has_unsaved_program()), (machine.program_digest(), false));
}

#[test]
fn forths_work_is_its_definitions_and_its_screen() {
    let mut machine = start(System::Forth);
    assert_eq!(machine.program_digest(), None);
    machine.load(&program("0 VARIABLE V\n: A 1 V +! ;")).unwrap();
    answer(&mut machine, "");
    answer(&mut machine, "A A V ?\n");
    assert_eq!(
        (slots(&*machine), machine.has_unsaved_program()),
        (vec![ProgramSlot::ForthDictionary], false)
    );
    answer(&mut machine, "FORGET A : A 2 V +! ;\n");
    assert!(machine.has_unsaved_program());

    answer(&mut machine, "COLD\n7 SCR ! EMPTY-BUFFERS\n0 P : B ;\n");
    assert_eq!((slots(&*machine), machine.listing()), (vec![ProgramSlot::ForthScreen(7)], None));
    assert_eq!(machine.listing_of(ProgramSlot::ForthScreen(7)), Some(lines(": B ;")));
    for (typed, unsaved) in [("CASS SAVE\n", true), ("MCASS SAVE\n", false)] {
        answer(&mut machine, typed);
        assert_eq!(machine.has_unsaved_program(), unsaved, "{typed}");
    }
}

#[test]
fn reloading_replaces_a_program_that_is_waiting_or_looping() {
    for system in BASICS {
        let mut machine = start(system);
        machine.load(&program("10 END")).unwrap();
        for old in ["10 INPUT A", "10 GOTO 10", "10 PRINT 1:GOTO 10"].repeat(3) {
            machine.reload(&program(old)).unwrap();
            machine.start();
            machine.run(Duration::from_secs(2));
            machine.take_console();
            machine.reload(&program("20 PRINT \"NEW\"")).unwrap();
            machine.start();
            assert_eq!(answer(&mut machine, "").trim(), "NEW", "{system} {old}");
            assert_eq!((machine.programs().len(), machine.has_unsaved_program()), (1, false));
        }
    }
}

#[test]
fn reloading_leaves_the_other_areas_alone() {
    let mut machine = start(System::Hx20);
    answer(&mut machine, "1 REM MINE\n");
    machine.load(&program("1 TITLE \"T\":LOGIN 1")).unwrap();
    machine.start();
    answer(&mut machine, "");
    assert!(machine.reload(&program("NO NUMBER")).is_err());
    machine.reload(&program("2 END")).unwrap();
    let listings = [1, 2].map(|area| machine.listing_of(ProgramSlot::Area(area)));
    assert_eq!(listings, [Some(lines("1 REM MINE")), Some(lines("2 END"))]);
}

#[test]
fn reloading_forth_forgets_only_the_old_version() {
    let mut machine = start(System::Forth);
    answer(&mut machine, ": MINE 5 ;\n");
    machine.load(&program(": OLD BEGIN AGAIN ; OLD")).unwrap();
    machine.run(Duration::from_secs(5));
    let outputs = [(); 2].map(|()| {
        machine.reload(&program(": NEW MINE . HERE . ; NEW")).unwrap();
        answer(&mut machine, "")
    });
    assert!(outputs[0].starts_with("5 ") && outputs[0] == outputs[1], "{outputs:?}");
    assert!(answer(&mut machine, "OLD\n").contains("MSG # 0"));
}
