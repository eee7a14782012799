//! Text from the host gives the same by every way in.

use crate::user::User;

#[test]
fn piped_text_is_read_as_a_files_is() {
    let text = "\u{FEFF}print “Hi…”;\u{A0}−1\r\n";
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for system in ["hx20", "qx10", "ptbasic"] {
        assert_eq!(User::new().call(system, text).lines(), ["Hi...-1"]);
        assert_eq!(User::new().call(system, &wide).lines(), ["Hi...-1"]);
    }
}

#[test]
fn every_name_that_a_folder_tape_lists_can_be_loaded() {
    for (host_name, tape_name) in [("GAME(1).BAS", "GAME_1_.BAS"), ("my.old.bas", "MY.OLD")] {
        let user = User::new();
        user.write(&format!("tape/{host_name}"), "10 PRINT \"HELLO\"\n");
        let answer = user.call("hx20 --cas0 tape", format!("FILES\nWIND\nRUN \"{tape_name}\"\n"));
        assert!(answer.out.starts_with(tape_name.split('.').next().unwrap()), "{answer:?}");
        assert_eq!(answer.lines().last(), Some(&"HELLO"));
    }
}

#[test]
fn a_data_file_in_a_folder_is_read_in_the_machines_country() {
    let text = "\u{FEFF}Grüße\r\n";
    for contents in [text.into(), text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()] {
        for device in ["cas0", "pac0"] {
            let user = User::new();
            user.write("files/names.dat", &contents);
            let name = format!("{}:NAMES.DAT", device.to_uppercase());
            let lines = format!("10 OPEN \"I\",1,\"{name}\":INPUT#1,A$:?A$;LEN(A$)\nRUN\n");
            let answer = user.call(&format!("hx20 --country germany --{device} files"), lines);
            assert_eq!(answer.lines(), ["Grüße 5"]);
        }
    }
}

#[test]
fn a_guess_is_mentioned_with_its_flag_only_if_it_could_matter() {
    assert_eq!(User::with_program("10 PRINT 1\n").call("run p.bas", "").err, "");
    let answer = User::with_program("10 PRINT TAB(60);1\n").call("run p.bas", "");
    answer.assert_complaint(0, &["taken to be HX-20 BASIC", "--system qx10"]);
}

#[test]
fn check_shows_the_line_as_the_file_has_it() {
    let answer = User::with_program("    10 ?“…”:GOTO 99\n").call("check p.bas", "");
    assert!(
        answer.out.contains("p.bas:1:18\n") && answer.out.contains("1 |     10 ?“…”:GOTO 99\n"),
        "{answer:?}"
    );
}
