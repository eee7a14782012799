//! The `disk` command, and images as drives and programs.

use std::process::Command;

use crate::user::User;

const IMAGES: [&str; 3] = ["d.img", "d.imd", "d.d88"];

fn with_files() -> User {
    let user = User::new();
    user.write("hello.bas", "10 PRINT \"HELLO\"\r\n");
    user.write("big.dat", (0..70_001).map(|at| (at % 251) as u8).collect::<Vec<u8>>());
    user
}

#[test]
fn a_created_disk_is_listed_extracted_and_used_as_a_drive() {
    for (format, machine, layout) in [("qx10", "qx10", "QX-10"), ("tf20", "hx20 --disk-basic", "TF-20")] {
        for image in IMAGES {
            let user = with_files();
            user.call(&format!("disk create {image} hello.bas big.dat --format {format}"), "").lines();
            let listed = user.call(&format!("disk list {image}"), "").lines().join("\n");
            assert!(
                listed.contains("HELLO.BAS") && listed.contains("2 files") && listed.contains(layout),
                "{listed}"
            );
            user.call(&format!("disk extract {image} --to out"), "").lines();
            assert!(user.read("out/BIG.DAT").starts_with(&user.read("big.dat")));
            let output = user.call(&format!("{machine} --drive B={image}"), "RUN \"B:HELLO.BAS\"\n").out;
            assert!(output.lines().any(|line| line == "HELLO"), "{output}");
        }
    }
}

#[test]
fn a_program_runs_from_its_disk_and_finds_its_data_there() {
    for format in ["qx10", "tf20"] {
        let user = with_files();
        user.write("read.bas", "10 OPEN \"I\",1,\"WORD\":INPUT#1,A$:PRINT A$\r\n");
        user.write("word", "FOUND\r\n");
        user.call(&format!("disk create one.d88 hello.bas big.dat --format {format}"), "").lines();
        user.call(&format!("disk create two.img hello.bas read.bas word --format {format}"), "").lines();
        user.write("word", "ELSEWHERE\r\n");
        assert_eq!(user.call("run one.d88", "").lines(), ["HELLO"]);
        user.call("run two.img", "").assert_complaint(2, &["2 programs", "--program", "READ.BAS"]);
        assert_eq!(user.call("run two.img --program read", "").lines(), ["FOUND"]);
    }
}

#[test]
fn cpmtools_reads_a_created_disk_back() {
    const TF20: &str = "diskdef tf20\n seclen 256\n tracks 39\n sectrk 32\n blocksize 2048\n maxdir 64\n skew 0\n boottrk 4\n os 2.2\nend\n";
    if Command::new("cpmcp").output().is_err() && std::env::var_os("CI").is_none() {
        return eprintln!("skipped: cpmtools is not installed");
    }
    for (format, definition) in [("qx10", "epsqx10"), ("tf20", "tf20")] {
        let user = with_files();
        if format == "tf20" {
            user.write("diskdefs", TF20);
        }
        user.call(&format!("disk create d.img hello.bas big.dat --format {format}"), "").lines();
        for name in ["hello.bas", "big.dat"] {
            let mut copy = Command::new("cpmcp");
            copy.current_dir(user.path("")).args(["-f", definition, "d.img", &format!("0:{name}"), "copy"]);
            assert!(
                copy.status().unwrap().success() && user.read("copy") == user.read(name),
                "{format} {name}"
            );
        }
    }
}

#[test]
fn create_replaces_nothing_unasked_and_names_the_file_that_does_not_fit() {
    let user = with_files();
    user.call("disk create big.dat hello.bas", "").assert_complaint(2, &["big.dat exists", "--force"]);
    user.write("huge.dat", vec![1; 400_000]);
    user.call("disk create d.img huge.dat", "").assert_complaint(2, &["huge.dat", "376 KB left"]);
    assert!(!user.path("d.img").exists());
    user.write("unix.bas", "10 PRINT 1\n");
    user.call("disk create d.img unix.bas", "")
        .assert_complaint(0, &["unix.bas", "form that the machine reads"]);
}

#[test]
fn a_lost_extent_fails_the_command_and_marks_the_file() {
    let user = with_files();
    user.call("disk create d.img big.dat", "").lines();
    let mut image = user.read("d.img");
    image[20_480 + 32] = 0xE5;
    user.write("d.img", image);
    user.call("disk extract d.img --to out", "").assert_complaint(1, &["BIG.DAT is damaged", "extent"]);
    assert!(user.path("out/BIG.DAT.damaged").exists());
}

#[test]
fn what_is_no_disk_that_can_be_read_is_named() {
    let user = with_files();
    user.write("a.img", b"HXCPICFE\0\x28\x02");
    user.call("disk list a.img", "").assert_complaint(2, &["HFE", "IMD"]);
    user.call("qx10 --drive B=a.img", "").assert_complaint(2, &["HFE", "IMD"]);
    user.write("b.img", include_bytes!("recordings/hello.flac"));
    user.call("disk list b.img", "").assert_complaint(2, &["recording", "tape list"]);
    user.write("c.img", vec![0xE5; 30_000]);
    user.call("disk list c.img", "").assert_complaint(2, &["c.img", "blank"]);
}
