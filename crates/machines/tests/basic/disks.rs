//! HX-20 Disk BASIC on a drive that the host supplies.

use hardware::qx10::RamDisk;
use machines::host::Drive;
use machines::{Config, Machine, Peripherals, System, switch_on};

use crate::answer;

fn with_files(files: &[(&str, &str)]) -> Box<dyn Machine> {
    let mut drive = RamDisk::default();
    files.iter().for_each(|(name, text)| drive.write(name.as_bytes(), text.as_bytes()).unwrap());
    let mut peripherals = Peripherals::default();
    peripherals.drives.insert(0, Box::new(drive));
    switch_on(&Config { disk_basic: true, ..Config::new(System::Hx20) }, peripherals).unwrap()
}

fn on_host(machine: &mut Box<dyn Machine>, name: &str) -> Option<Vec<u8>> {
    machine.io().peripherals.drives.get_mut(&0)?.read(name.as_bytes()).ok()
}

#[test]
fn a_host_text_with_bare_line_feeds_is_read_by_lines() {
    let mut machine =
        with_files(&[("P", "10 OPEN \"I\",1,\"D\"\n20 INPUT#1,A$,B:PRINT A$;B;EOF(1)\n"), ("D", "X\n5\n")]);
    assert_eq!(answer(&mut machine, "RUN \"P\"\n"), "X 5 -1 \n");
}

#[test]
fn a_file_stays_whole_until_something_replaces_it() {
    let mut machine = with_files(&[("D", "OLD")]);
    answer(&mut machine, "OPEN \"O\",1,\"D\":PRINT#1,\"NEW\"\n");
    assert_eq!(on_host(&mut machine, "D").unwrap(), b"OLD");
    machine.switch_off();
    assert!(on_host(&mut machine, "D").unwrap().starts_with(b"NEW\r\n\x1A\0"));
}

#[test]
fn records_reach_the_host_when_the_machine_waits() {
    let mut machine = with_files(&[]);
    answer(&mut machine, "OPEN \"R\",1,\"R\":FIELD 1,2 AS A$:LSET A$=\"HI\":PUT 1,2\n");
    assert_eq!(&on_host(&mut machine, "R").unwrap()[128..130], b"HI");
}

#[test]
fn a_file_that_is_open_twice_is_one_file() {
    let typed = "OPEN \"R\",1,\"R\":OPEN \"R\",2,\"R\":FIELD 1,1 AS A$:FIELD 2,1 AS B$:LSET A$=\"X\":PUT 1:GET 2:PRINT B$\n";
    assert_eq!(answer(&mut with_files(&[]), typed), "X\n");
}

#[test]
fn frmat_erases_only_what_basic_made() {
    let mut machine = with_files(&[("LETTER", "Dear")]);
    assert!(answer(&mut machine, "SAVE \"P\":FRMAT \"A:\"\nY").ends_with("Disk Write Protected Error\n"));
    assert!(on_host(&mut machine, "LETTER").is_some());
    assert!(answer(&mut machine, "KILL \"LETTER\":FRMAT \"A:\":FILES\nY").ends_with("NE Error\n"));
}

#[test]
fn sectors_show_the_directory_and_the_files() {
    let mut machine = with_files(&[("NOTE.TXT", "HELLO")]);
    assert_eq!(
        answer(&mut machine, "CLEAR 600:PRINT MID$(DSKI$(\"A:\",4,1),2,11);LEFT$(DSKI$(\"A:\",4,17),5)\n"),
        "NOTE    TXTHELLO\n"
    );
    answer(&mut machine, "DSKO$ \"A:\",4,17,STRING$(128,65):DSKO$ \"A:\",1,9,STRING$(128,66)\n");
    assert_eq!(on_host(&mut machine, "NOTE.TXT").unwrap(), [b'A'; 128]);
    assert_eq!(
        answer(&mut machine, "PRINT LEFT$(DSKI$(\"A:\",1,9),1);DSKF(\"A:\"):FILES\n"),
        "B 276 \n\nNOTE     TXT\n"
    );
}
