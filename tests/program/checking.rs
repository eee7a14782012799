//! `check` for tools: its formats, its codes and `--fix`.

use serde_json::{Value, json};

use crate::user::User;

#[test]
fn the_short_format_is_a_line_to_a_problem() {
    let answer =
        User::with_program("  10 A=1O\n20 GOTO 99\n").call("check --format short p.bas --system hx20", "");
    let lines: Vec<_> = answer.out.lines().collect();
    assert_eq!((answer.status, lines.len()), (Some(1), 2));
    assert!(lines[0].starts_with("p.bas:1:8: error: ") && lines[0].ends_with(" [look-alike]"), "{lines:?}");
    assert_eq!(lines[1], "p.bas:2:9: error: there is no line 99 [undefined-line]");
}

#[test]
fn json_is_one_array_for_all_the_files() {
    let user = User::with_program("10 END\n20 ?\"♥\":A=1O\n");
    user.write("q.fth", ": A ENDIF ;\n");
    let answer = user.call("check --format json p.bas q.fth absent.bas", "");
    let found: Value = serde_json::from_str(&answer.out).unwrap();
    let first = found.as_array().unwrap().iter().find(|it| it["severity"] == "error").unwrap();
    assert_eq!(answer.status, Some(2));
    assert_eq!(
        first["range"],
        json!({ "start": { "line": 2, "column": 11 }, "end": { "line": 2, "column": 13 } })
    );
    assert_eq!(first["fixes"], json!([{ "replacement": "10", "certain": true }]));
    assert_eq!(found.as_array().unwrap().last().unwrap()["file"], "q.fth");
    assert_eq!(User::with_program("10 END").call("check --format json p.bas", "").lines(), ["[]"]);
}

#[test]
fn fixing_changes_the_slips_and_no_other_byte() {
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let utf16 = |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    let encodings: [Encode; 4] = [
        &|text| text.into(),
        &|text| format!("\u{FEFF}{text}\u{1A}\0tail").into(),
        &|text| utf16(&format!("\u{FEFF}{text}")),
        &|text| text.chars().map(|it| if it == '♥' { 0x99 } else { it as u8 }).collect(),
    ];
    for encode in encodings {
        let user = User::new();
        user.write("p.bas", encode("My game\r\n\r\nl0 ?\"♥\":a=1O:b=2O\r\n  20 if a=b THEN lO  \r\n"));
        let answer = user.call("check --fix p.bas --system hx20", "");
        assert_eq!(
            user.read("p.bas"),
            encode("My game\r\n\r\n10 ?\"♥\":a=10:b=20\r\n  20 if a=b THEN 10  \r\n"),
            "{answer:?}"
        );
        answer.assert_complaint(0, &["p.bas:3: changed `1O` to `10`"]);
    }
}

#[test]
fn a_guess_is_never_applied_and_only_a_text_file_is_rewritten() {
    let text = "10 SPEED=1:PRINT SPEDE:PRNT 1\n";
    let user = User::with_program(text);
    assert_eq!(user.call("check --fix p.bas --system hx20", "").status, Some(1));
    assert_eq!(user.read("p.bas"), text.as_bytes());
    user.call("check --fix -", "10 A=1O\n").assert_complaint(2, &["--fix"]);
    user.write("main.fth", "INCLUDE part.fth\n");
    user.write("part.fth", ": A 0 IF ENDIF ;\n");
    assert_eq!(user.call("check --fix main.fth", "").status, Some(1));
    assert_eq!(user.read("main.fth"), b"INCLUDE part.fth\n");
}

#[cfg(target_os = "linux")]
#[test]
fn huge_files_of_distinct_lines_take_a_bounded_time() {
    let basic: String = (1..=210_000).map(|number| format!("{number} ?(\n")).collect();
    for (text, system, status) in [(&basic, "ptbasic", 1), (&"1 .\n".repeat(499_000), "forth", 0)] {
        let arguments = format!("check p.bas --system {system}");
        let answer = User::with_program(text).call_under("ulimit -v 400000; ulimit -t 30", &arguments, "");
        assert_eq!(answer.status, Some(status), "{system}: {}", answer.err);
    }
}
