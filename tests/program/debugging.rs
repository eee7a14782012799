//! `run --profile`, and what `dap` does with input that no client would send. Its sessions are tested in `editors/vscode`.

use crate::user::User;

#[test]
fn a_profile_names_the_costliest_line_and_changes_neither_output_nor_time() {
    let basic = "10 FOR I=1 TO 500\n\n20 A=A+SIN(I)\n30 NEXT I\n40 PRINT A\n";
    let forth = ": A 0 500 0 DO\n\n  I 7 / +\n  LOOP ;\nA .\n";
    for (system, text) in [("hx20", basic), ("qx10", basic), ("ptbasic", basic), ("forth", forth)] {
        let (user, call) = (User::with_program(text), format!("run p.bas --system {system} --report-time"));
        let (plain, profiled) = (user.call(&call, ""), user.call(&format!("{call} --profile"), ""));
        assert_eq!((profiled.status, &profiled.out), (Some(0), &plain.out));
        assert!(
            plain.err.starts_with("machine time") && profiled.err.ends_with(&plain.err),
            "{}",
            profiled.err
        );
        let costliest: Vec<_> = profiled.err.lines().nth(1).unwrap().split_whitespace().skip(3).collect();
        assert_eq!(costliest.join(" "), format!("500 3 {}", text.lines().nth(2).unwrap().trim()), "{system}");
    }
}

#[test]
fn a_program_that_fails_or_is_cut_short_has_its_profile_too() {
    let failed = User::with_program("10 RETURN\n").call("run p.bas --profile", "");
    assert!(failed.status == Some(1) && failed.err.contains("in all"), "{}", failed.err);
    let endless = User::with_program("10 GOTO 10\n").call("run p.bas --profile --timeout 2", "");
    assert!(endless.err.contains("2.00 s 100.0%"), "{}", endless.err);
}

#[test]
fn the_adapter_refuses_what_is_not_its_protocol() {
    let user = User::new();
    for (input, cause) in [
        ("10 PRINT 1\n", "for an editor"),
        ("Content-Length: 99999999999\r\n\r\n", "length"),
        ("Content-Length: 9\r\n\r\n{}", "ends inside"),
        ("Content-Length: 2\r\n\r\n{]", "JSON"),
        ("Content-Length: 18\r\n\r\n{\"type\":\"request\"}", "malformed"),
    ] {
        user.call("dap", input).assert_complaint(2, &[cause]);
    }
}

#[test]
fn the_adapter_ends_an_endless_program_when_its_client_goes() {
    let requests =
        [("initialize", "{}"), ("launch", r#"{"program":"p.bas"}"#), ("configurationDone", "null")];
    let input = requests.map(|(command, arguments)| {
        let text = format!(r#"{{"seq":1,"type":"request","command":"{command}","arguments":{arguments}}}"#);
        format!("Content-Length: {}\r\n\r\n{text}", text.len())
    });
    let answer = User::with_program("10 GOTO 10\n").call("dap", input.concat());
    assert_eq!((answer.status, answer.out.matches(r#""success":true"#).count()), (Some(0), 3));
    assert!(answer.out.contains("terminated"));
}
