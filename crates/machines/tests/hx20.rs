//! The HX-20 as a whole: its menu, its two languages and its battery-backed memory.

use std::time::Duration;

use machines::host::FixedClock;
use machines::{Config, Key, Machine, Peripherals, Ram, StartError, Stop, System, switch_on};

/// Written by the first release. It must be read for as long as there are such files.
const VERSION_1: &[u8] = include_bytes!("hx20-version-1.state");

fn start(config: Config) -> Box<dyn Machine> {
    switch_on(&config, Peripherals::default()).unwrap()
}

fn basic() -> Box<dyn Machine> {
    start(Config::new(System::Hx20))
}

fn resumed(machine: &dyn Machine, config: Config) -> Box<dyn Machine> {
    start(Config { state: machine.state(), ..config })
}

fn answer(machine: &mut Box<dyn Machine>, text: &str) -> String {
    machine.type_text(text);
    assert_eq!(machine.run_until_idle(Duration::from_secs(3600)), Stop::WantsKey);
    machine.take_console()
}

fn menu(machine: &mut Box<dyn Machine>) -> Vec<String> {
    machine.press(Key::Menu);
    answer(machine, "");
    machine.panel().unwrap().virtual_screen.lines()
}

fn notices(machine: &mut Box<dyn Machine>) -> String {
    machine.io().output.notices.join("\n")
}

#[test]
fn a_version_1_file_is_read_whole() {
    let an_hour_later = Peripherals { clock: Box::new(FixedClock(418_370_828 + 3600)), ..Default::default() };
    let config = Config { state: Some(VERSION_1.to_vec()), ..Config::new(System::Hx20) };
    let mut machine = switch_on(&config, an_hour_later).unwrap();
    assert_eq!(answer(&mut machine, "RUN\n"), "FIRST\n");
    assert_eq!(
        answer(&mut machine, "DEFFIL 4,0:GET%1,A$:PRINT A$;PEEK(&HA40);TIME$\n"),
        "KEPT 57 13:00:00\n"
    );
    machine.press(Key::Function(1));
    assert_eq!(answer(&mut machine, "\n"), " 42 \n");
    assert_eq!(menu(&mut machine)[3..], ["3 LEDGER", "4 FORTH"]);
    assert!(answer(&mut machine, "3").ends_with("FIFTH\n"));
    menu(&mut machine);
    assert_eq!(answer(&mut machine, "4Y7 SQUARE .\n"), "49 \n", "Forth's built-in words must not move");
}

#[test]
fn the_state_changes_only_with_what_is_worth_keeping() {
    for (system, idle, change) in [
        (System::Hx20, "A$=\"X\":WIDTH 30,9:PRINT 1/3\n", "10 END\n"),
        (System::Forth, "HEX 1 2 + . OOPS\n", ": A ;\n"),
    ] {
        let mut machine = start(Config::new(system));
        answer(&mut machine, "");
        let before = machine.state();
        answer(&mut machine, idle);
        assert_eq!(machine.state(), before, "{system}");
        answer(&mut machine, change);
        assert_ne!(machine.state(), before, "{system}");
    }
}

#[test]
fn forth_and_basic_leave_each_other_alone() {
    let mut machine = basic();
    answer(&mut machine, "10 PRINT \"BASIC\"\n");
    menu(&mut machine);
    answer(&mut machine, "3N: TWICE 2 * ;\n");
    let mut later = resumed(&*machine, Config::new(System::Hx20));
    assert_eq!(answer(&mut later, "RUN\n"), "BASIC\n");
    menu(&mut machine);
    assert_eq!(answer(&mut machine, "2RUN\n"), "BASIC\n");
    assert_eq!(answer(&mut resumed(&*machine, Config::new(System::Forth)), "4 TWICE .\n"), "8 \n");
}

#[test]
fn memory_moves_with_the_top_of_ram() {
    let mut machine = basic();
    answer(&mut machine, "10 DEFFIL 2,0:GET%127,A%:PRINT A%\nDEFFIL 2,0:PUT%127,1983\n");
    for (ram, disk_basic) in [(Ram::Expanded, false), (Ram::Standard, true), (Ram::Standard, false)] {
        machine = resumed(&*machine, Config { ram, disk_basic, ..Config::new(System::Hx20) });
        assert_eq!(answer(&mut machine, "RUN\n"), " 1983 \n");
        assert_eq!(notices(&mut machine), "");
    }
}

#[test]
fn what_does_not_fit_gets_more_ram_or_no_disk_basic() {
    let mut big = start(Config { ram: Ram::Expanded, ..Config::new(System::Hx20) });
    answer(&mut big, "10 PRINT \"SAFE\"\nMEMSET &H7800\n");
    for (disk_basic, notice) in [(false, "has 32"), (true, "Disk BASIC does not fit")] {
        let mut machine = resumed(&*big, Config { disk_basic, ..Config::new(System::Hx20) });
        assert_eq!(answer(&mut machine, "RUN\n"), "SAFE\n");
        assert!(notices(&mut machine).contains(notice));
    }
}

#[test]
fn wrecked_memory_is_kept_as_it_was_when_last_whole() {
    let mut machine = basic();
    answer(&mut machine, "10 PRINT \"SAFE\"\n");
    let whole = machine.state();
    answer(&mut machine, "POKE 126,128:POKE &HA40,255\n");
    assert_eq!(machine.state(), whole);
    menu(&mut machine);
    assert_eq!(answer(&mut machine, "2RUN\n"), "SAFE\n");
    assert!(notices(&mut machine).contains("overwritten"));
}

#[test]
fn a_damaged_state_is_refused() {
    let config =
        Config { state: Some(VERSION_1[..VERSION_1.len() - 1].to_vec()), ..Config::new(System::Hx20) };
    let refusal = switch_on(&config, Peripherals::default()).err();
    assert_eq!(refusal, Some(StartError::BadState("it is damaged: its checksum is wrong".into())));
}

#[test]
fn a_dictionary_for_other_built_in_words_is_kept_until_forth_is_chosen() {
    let mut file = VERSION_1[..VERSION_1.len() - 4].to_vec();
    let section = file.windows(4).rposition(|tag| tag == b"FROM").unwrap();
    file[section + 8] ^= 1;
    file.extend(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&file).to_be_bytes());
    let config = |system| Config { state: Some(file.clone()), ..Config::new(system) };
    let refusal = switch_on(&config(System::Forth), Peripherals::default()).err().unwrap();
    assert_eq!(refusal.hint(), Some(hardware::Hint::ForeignForthDictionary));
    let mut machine = start(config(System::Hx20));
    assert_eq!(machine.state().unwrap(), file);
    menu(&mut machine);
    assert_eq!(answer(&mut machine, "4YSQUARE\n"), "SQUARE ? MSG # 0 \n");
    assert!(notices(&mut machine).contains("another version"));
}

#[test]
fn a_cold_start_sets_the_clock_and_clears_memory_but_break_backs_out() {
    let mut machine = basic();
    answer(&mut machine, "10 END\nTITLE \"OLD\"\n");
    menu(&mut machine);
    machine.press(Key::Control('@'));
    answer(&mut machine, "1224\n");
    machine.press(Key::Break);
    answer(&mut machine, "");
    assert_eq!(machine.text().lines()[2], "3 OLD");
    machine.press(Key::Control('@'));
    assert_eq!(answer(&mut machine, "122485235900\n2STAT:PRINT DATE$\n"), "P1:         0 Bytes\n12/24/85\n");
}

#[test]
fn power_on_keys_are_typed_at_the_menu() {
    let mut machine = basic();
    answer(&mut machine, "10 PRINT \"HELLO\"\nMON\nK2RUN\n");
    machine.press(Key::Control('@'));
    answer(&mut machine, "B\n");
    assert_eq!(answer(&mut resumed(&*machine, Config::new(System::Hx20)), ""), "HELLO\n");
}

#[test]
fn machine_code_linked_into_the_menu_runs_from_it() {
    let mut machine = basic();
    // The entry links to itself, as after running a careless loader twice. Its code counts at $0A4F.
    let pokes = "MEMSET &HA50\n1 DATA BA,41,A,40,A,49,47,4F,0,7C,A,4F,39,0,0,0\n\
        FOR I=0 TO 15:READ B$:POKE &HA40+I,VAL(\"&H\"+B$):NEXT\n\
        POKE &H13C,&H3A:POKE &H13D,&H41:POKE &H13E,&HA:POKE &H13F,&H40\n";
    answer(&mut machine, pokes);
    let mut later = resumed(&*machine, Config::new(System::Hx20));
    assert_eq!(menu(&mut later)[3..], ["3 GO", "4 FORTH"]);
    assert_eq!(answer(&mut later, "332PRINT PEEK(&HA4F)\n"), " 2 \n");
}

#[test]
fn machine_code_can_switch_the_machine_off() {
    let mut machine = basic();
    machine.type_text("EXEC &HFFAC\n");
    assert_eq!(
        [(); 2].map(|()| machine.run_until_idle(Duration::from_secs(60))),
        [Stop::SwitchedOff, Stop::SwitchedOff]
    );
}
