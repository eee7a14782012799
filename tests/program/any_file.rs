//! Whatever file is given, the answer is its program or the reason why not.

use crate::user::User;

/// A tar archive, which needs no compression.
fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (name, contents) in files {
        let mut header = [0; 512];
        header[..name.len()].copy_from_slice(name.as_bytes());
        header[124..135].copy_from_slice(format!("{:011o}", contents.len()).as_bytes());
        header[257..262].copy_from_slice(b"ustar");
        archive.extend(header.iter().chain(contents.as_bytes()));
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    archive
}

fn with(files: &[(&str, &[u8])]) -> User {
    let user = User::new();
    files.iter().for_each(|(name, contents)| user.write(name, contents));
    user
}

#[test]
fn what_is_no_program_is_named_and_never_shown() {
    let noise: Vec<u8> = (0..999u32).map(|at| (at * 7) as u8).collect();
    for (contents, words) in [
        (&b"%PDF-1.4\n10 PRINT 1\n"[..], ["PDF", "pdftotext"]),
        (&[0xE5; 30_720], ["disk image", "blank"]),
        (&noise, ["binary", "give a listing"]),
        (b"Bonjour : voici un texte ; rien de plus .\nMerci !\n", ["not a BASIC listing", "Bonjour"]),
    ] {
        let answer = with(&[("p", contents)]).call("run p", "");
        answer.assert_complaint(2, &words);
        assert!(answer.err.lines().count() <= 2, "{answer:?}");
    }
}

#[test]
fn an_archive_lists_its_programs_and_one_is_chosen() {
    let user = with(&[(
        "a.tar",
        &tar(&[("README", "Type\n10 PRINT 0\nand see.\n"), ("ONE.BAS", "10 ?1\n"), ("d/two.bas", "10 ?2\n")]),
    )]);
    user.call("run a.tar", "").assert_complaint(2, &["2 programs", "--program", "ONE.BAS", "d/two.bas"]);
    for choice in ["2", "two", "TWO.BAS", "d/two.bas"] {
        assert_eq!(user.call(&format!("run a.tar --program {choice}"), "").lines(), [" 2"]);
    }
    user.write("f.tar", tar(&[("x/lib.fth", ": SQ DUP * ;\n"), ("x/main.fth", "INCLUDE lib.fth 7 SQ .\n")]));
    assert_eq!(user.call("run f.tar", "").lines(), ["49"]);
}

#[test]
fn tokenized_files_are_listed_truly_or_marked_as_partial() {
    let px8 = b"\xFF\0\x2E\x41\x8B\x0A\0\xCD:\x82 I\xF0\x12 \xDC \x14\0\x57\x8B\x14\0\x8B I\xEF\x12 \xDD \xCE \x12,I:\x91 I\0\x5D\x8B\x1E\0\x83\0\0\0\x1A";
    let unknown = px8.map(|byte| if byte == 0xCD { 0xD4 } else { byte });
    let cut = &include_bytes!("../../crates/media/tests/samples/bounce.tok")[..150];
    let user = with(&[
        ("px8", px8),
        ("unknown", &unknown),
        ("cut", cut),
        ("unlinked", b"\xFF\0\x0A\0\0\0\x0A\xA2 7\0\0\0"),
    ]);
    let answer = user.call("convert px8 -", "");
    assert_eq!(answer.lines(), ["10 CLS:FOR I=1 TO 3", "20 IF I>1 THEN LOCATE 1,I:PRINT I", "30 NEXT"]);
    answer.assert_complaint(0, &["PX-8"]);
    assert_eq!(user.call("run unlinked", "").lines(), [" 7"]);
    for (name, mark) in [("unknown", "10 {D4}:FOR I=1 TO 3"), ("cut", "LOST HERE")] {
        let refused = user.call(&format!("convert {name} -"), "");
        refused.assert_complaint(2, &["--partial"]);
        let partial = user.call(&format!("convert {name} - --partial"), "");
        assert!(refused.out.is_empty() && partial.status == Some(1), "{partial:?}");
        assert!(partial.out.starts_with("*** PARTIAL") && partial.out.contains(mark), "{partial:?}");
    }
}

#[test]
fn a_program_goes_to_the_machine_that_has_room_for_it() {
    let strings = "10 DIM A$(30)\n20 FOR I=1 TO 30:A$(I)=SPACE$(20):NEXT\n30 PRINT \"OK\"\n";
    let answer = User::with_program(strings).call("run p.bas", "");
    assert_eq!(answer.lines(), ["OK"]);
    answer.assert_complaint(0, &["QX-10", "string space"]);
    assert_eq!(User::with_program(&strings.replace("30:", "3:")).call("run p.bas", "").err, "");
}

#[test]
fn basic80s_continued_lines_and_open_strings_are_kept() {
    let user = User::with_program("10 PRINT 1+\n\r\t20\n30 A$=\"AB   \n40 PRINT LEN(A$)\n");
    assert_eq!(user.call("run --system qx10 p.bas", "").lines(), [" 21", " 5"]);
}

#[test]
fn an_editors_data_file_is_read_on_every_machine() {
    let text = "\u{FEFF}Miller\r\n1\nGrün\r\n2\n";
    for contents in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()] {
        for (flags, name) in
            [("qx10", "N.DAT"), ("hx20 --disk-basic", "A:N.DAT"), ("hx20 --cas0 .", "CAS0:N.DAT")]
        {
            let lines =
                format!("10 OPEN \"I\",1,\"{name}\":INPUT#1,A$,N,B$,M:PRINT LEN(A$);B$;M;EOF(1)\nRUN\n");
            let user = with(&[("N.DAT", &contents)]);
            assert_eq!(
                user.call(&format!("{flags} --country germany"), &lines).lines(),
                [" 6 Grün 2 -1"],
                "{flags}"
            );
            user.call(flags, &lines).assert_complaint(0, &["N.DAT", "`ü`", "germany"]);
        }
    }
}

#[test]
fn the_japanese_machine_is_chosen_or_named() {
    let answer = User::with_program("10 PRINT \"ﾃｽﾄ\";ASC(\"ｱ\");CHR$(92);7¥2\n").call("run p.bas", "");
    assert_eq!(answer.lines(), ["ﾃｽﾄ 177 ¥ 3"]);
    answer.assert_complaint(0, &["inferred", "--country japan"]);
    assert_eq!(User::new().call("hx20 --country japan", "PRINT CHR$(178);\"ア\"\n").lines(), ["ｲｱ"]);
}

#[test]
fn forth_sources_get_comments_and_only_unknown_words_are_folded() {
    for (text, output) in [
        (": NO? [ASCII] n = ;\n110 no? .", "1"),
        (": a 1 ; : A 2 ; a . A . hex ff decimal .", "1 2 255"),
        ("\\ it's (only) a comment\n: TWICE 2 * ; \\ 5 €\n21 TWICE .", "42"),
        ("( over\n several (three)\n lines ) 1 . ( open\n2 . ( n -- )", "1 2"),
        ("ASCII \\ . .\" \\ \" 3 .", "92 \\ 3"),
        (": \\ 7 . ; : INCLUDE 8 . ; \\ INCLUDE 9 .", "7 8 9"),
        ("SCR # 1\n 0 ( SQUARES )\n 1 : SQ DUP * ;\n 2 3 SQ .\n", "9"),
    ] {
        let answer = with(&[("p.fth", text.as_bytes())]).call("run p.fth", "");
        assert_eq!(answer.lines().join(" "), output, "{text}");
    }
    let answer = with(&[("p.fth", b"1 . ABORT\n2 .\n")]).call("run p.fth", "");
    answer.assert_complaint(1, &["line 1", "ABORT"]);
    assert!(!answer.out.contains('2'));
}

#[test]
fn includes_stay_below_the_folder_and_errors_name_their_file() {
    let user = with(&[
        ("s/lib/a.fth", b"include b.fth\n"),
        ("s/lib/b.fth", b": sq dup * ;\n\n"),
        ("out.fth", b"1 ."),
        ("s/bad.fth", b"\nOOPS"),
    ]);
    let run = |text: &str| {
        user.write("s/p.fth", text);
        user.call("run s/p.fth", "")
    };
    assert_eq!(run("2 INCLUDE lib/a.fth SQ .").lines(), ["4"]);
    run("INCLUDE lib/a.fth\nOOPS").assert_complaint(1, &["p.fth, line 2"]);
    run("INCLUDE bad.fth").assert_complaint(1, &["bad.fth, line 2"]);
    run("INCLUDE ../out.fth").assert_complaint(2, &["below the source's folder"]);
    run("INCLUDE p.fth").assert_complaint(2, &["itself"]);
    run("INCLUDE none.fth").assert_complaint(2, &["p.fth:1", "none.fth"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../out.fth", user.path("s/link.fth")).unwrap();
        run("INCLUDE link.fth").assert_complaint(2, &["outside"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn includes_are_limited_in_depth_number_and_size() {
    let user = with(&[
        ("big.fth", &[b"\\ ", &[b'x'; 700_000][..]].concat()),
        ("size.fth", &b"INCLUDE big.fth\n".repeat(200)),
    ]);
    for level in 0..20 {
        user.write(&format!("d{level}.fth"), format!("INCLUDE d{}.fth\n", level + 1));
        user.write(
            &format!("n{level}.fth"),
            if level < 9 { format!("INCLUDE n{}.fth\n", level + 1).repeat(9) } else { String::new() },
        );
    }
    for (name, words) in [("d0", "16 deep"), ("n0", "256 files"), ("size", "together")] {
        user.call_under("ulimit -v 300000; ulimit -t 30", &format!("run {name}.fth"), "")
            .assert_complaint(2, &[words]);
    }
}

#[test]
fn a_file_of_screens_says_which_it_has_and_takes_a_number() {
    let screens =
        format!("{:1024}{:1024}{:1024}{:1024}", "", "( ONE ) 1 . \\ no more", "( TWO ) 2 . -->", "3 .");
    let user = with(&[("s.blk", screens.as_bytes())]);
    user.call("run s.blk", "").assert_complaint(0, &["1 `( ONE )", "--screen"]);
    assert_eq!(user.call("run s.blk --screen 1", "").lines(), ["1"]);
    assert_eq!(user.call("run s.blk --screen 2", "").lines(), ["2 3"]);
    user.call("run s.blk --screen 9", "").assert_complaint(2, &["screen 9"]);
}
