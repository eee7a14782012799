//! A file in the place of a command, `-`, and many recordings at once.

use crate::user::User;

const HELLO: &str = "10 PRINT \"HELLO\"\n";

#[test]
fn a_file_alone_is_run_and_a_mistyped_command_gets_a_suggestion() {
    let user = User::with_program(HELLO);
    user.write("game", HELLO);
    user.write("tape", HELLO);
    for call in ["p.bas", "game", "p.bas --system qx10", "--system qx10 p.bas", "-"] {
        assert_eq!(user.call(call, HELLO).lines(), ["HELLO"], "{call}");
    }
    user.call("chek p.bas", "").assert_complaint(2, &["similar", "check"]);
    user.call("exmples", "").assert_complaint(2, &["similar", "examples"]);
    user.call("tape lst", "").assert_complaint(2, &["similar", "list"]);
    user.call("p.bas --windo", "").assert_complaint(2, &["--window"]);
    user.call("absent.bas", "").assert_complaint(2, &["coldstart: absent.bas"]);
}

#[test]
fn a_dash_is_standard_input_for_listings_tokens_and_recordings() {
    let user = User::new();
    assert_eq!(user.call("check -", "10 GOTO\n20 PRINT (\n").status, Some(1));
    let tokenized = user.call("convert - - --to tokenized", HELLO).bytes;
    assert_eq!(user.call("run -", tokenized).lines(), ["HELLO"]);
    assert!(user.call("convert - game.wav", HELLO).out.contains("GAME"));
    assert_eq!(user.call("run -", user.read("game.wav")).lines(), ["HELLO"]);
}

#[test]
fn many_recordings_are_listed_and_each_is_extracted_to_its_own_folder() {
    let user = User::new();
    for (folder, text) in [("one", "10 PRINT 1\r"), ("two", "10 PRINT 2\r")] {
        user.write(&format!("{folder}/P.BAS"), text);
        user.call(&format!("tape create {folder}/side.wav {folder}/P.BAS"), "").lines();
    }
    let answer = user.call("tape list one/side.wav absent.wav two/side.wav", "");
    answer.assert_complaint(2, &["absent.wav"]);
    assert!(answer.out.contains("two/side.wav:") && answer.out.matches("P.BAS").count() == 2, "{answer:?}");
    user.call("tape extract one/side.wav two/side.wav --to out", "").lines();
    assert_eq!(
        [user.read("out/side/P.BAS"), user.read("out/side~2/P.BAS")],
        [b"10 PRINT 1\r", b"10 PRINT 2\r"]
    );
}
