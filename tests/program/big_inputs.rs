//! Long listings, full folders and sparse disks cost no more than their size warrants.
#![cfg(target_os = "linux")]

use std::fs::{self, File};

use crate::user::User;

/// 300 MB of address space and 30 s of processor time.
const CAPS: &str = "ulimit -v 300000; ulimit -t 30";

#[test]
fn a_listing_of_blank_lines_is_checked() {
    for line_end in ["\n", "\r\n", "\n\r"] {
        let user = User::with_program(&format!("{}10 END\n", line_end.repeat(500_000)));
        assert_eq!(
            user.call_under(CAPS, "check p.bas", "").lines(),
            ["p.bas: no mistakes found as HX-20 BASIC"]
        );
    }
}

#[test]
fn a_listing_that_is_all_mistakes_is_checked() {
    for (text, system) in [("1 ?(\n", ""), ("1 ?(\n", "--system forth"), ("OOPS ", "--system forth")] {
        let user = User::with_program(&format!("{}\n", text.repeat(2_000_000 / text.len())));
        let answer = user.call_under(CAPS, &format!("check p.bas {system}"), "");
        assert!(answer.status == Some(1) && answer.out.contains("p.bas: "), "{text}: {}", answer.err);
    }
}

#[test]
fn a_search_passes_thousands_of_files() {
    let user = User::new();
    for number in 0..6000 {
        user.write(&format!("tape/F{number:04}"), format!("10 PRINT {number}\n"));
    }
    assert_eq!(user.call_under(CAPS, "hx20 --cas0 tape", "RUN \"F5999\"\n").lines().last(), Some(&" 5999"));
}

#[test]
fn a_save_only_adds_to_the_index_and_the_next_start_loads_the_newest() {
    let user = User::new();
    user.call("hx20 --cas0 tape", "10 PRINT 1\nSAVE \"A\"\n").lines();
    let index = user.read("tape/.tape-index");
    user.call("hx20 --cas0 tape", "10 PRINT 2\nSAVE \"A\"\n10 PRINT 3\nSAVE \"A\"\n").lines();
    assert!(user.read("tape/.tape-index").starts_with(&index));
    assert_eq!(user.call("hx20 --cas0 tape", "RUN \"A\"\n").lines().last(), Some(&" 3"));
}

#[test]
fn a_folder_too_big_for_a_cartridge_is_refused() {
    let user = User::new();
    user.write("rom/LINES", vec![b'\n'; 15 << 20]);
    assert_eq!(user.call_under(CAPS, "hx20 --pac0 rom", "PRINT 1\n").lines(), [" 1"]);
    for number in 0..24 {
        File::create(user.path(&format!("rom/F{number}"))).unwrap().set_len(15 << 20).unwrap();
    }
    user.call_under(CAPS, "hx20 --pac0 rom", "").assert_complaint(2, &["rom", "16 MB"]);
}

#[test]
fn a_disk_of_sparse_files_is_listed_extracted_and_read() {
    const DIRECTORY: usize = 16_384;
    let mut image = vec![0xE5; 405_504];
    for (number, entry) in image[DIRECTORY..].chunks_mut(32).take(128).enumerate() {
        entry.fill(0);
        entry[1..12].copy_from_slice(format!("F{number:<7}DAT").as_bytes());
        // The last record of the last extent that CP/M can have.
        entry[12..16].copy_from_slice(&[31, 0, 15, 128]);
        entry[31] = 2 + number as u8;
    }
    let user = User::new();
    user.write("d.img", image);
    assert_eq!(user.call_under(CAPS, "disk list d.img", "").lines().len(), 130);
    assert_eq!(user.call_under(CAPS, "disk extract d.img --to out", "").lines().len(), 128);
    assert_eq!(fs::read_dir(user.path("out")).unwrap().count(), 128);
    assert!(user.read("out/F127.DAT") == [vec![0; (8 << 20) - 2048], vec![0xE5; 2048]].concat());
    let lines = "OPEN \"R\",1,\"B:F0.DAT\":OPEN \"R\",2,\"B:F1.DAT\":OPEN \"I\",3,\"B:F2.DAT\":GET 1,9:PRINT \"READ\"\n";
    assert_eq!(user.call_under(CAPS, "qx10 --drive B=d.img", lines).lines(), ["READ"]);
}
