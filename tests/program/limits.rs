//! What is too big or too deep is refused quickly and in little memory.
#![cfg(target_os = "linux")]

use std::fs::File;

use crate::user::User;

/// 300 MB of address space and 20 s of processor time.
const CAPS: &str = "ulimit -v 300000; ulimit -t 20";

#[test]
fn a_huge_or_endless_file_is_refused_by_name() {
    let user = User::new();
    File::create(user.path("huge")).unwrap().set_len(1 << 32).unwrap();
    for call in ["run", "check", "hx20 --state", "hx20 --pac0", "qx10 --drive A=", "disk list"] {
        let call = format!("{call} huge").replace("= ", "=");
        user.call_under(CAPS, &call, "").assert_complaint(2, &["huge", "16 MB"]);
    }
    user.call_under(CAPS, "run /dev/zero", "").assert_complaint(2, &["/dev/zero", "16 MB"]);
}

#[test]
fn a_line_of_any_length_or_depth_is_refused() {
    let user = User::with_program(&format!("10 PRINT {}1\n", "(".repeat(100_000)));
    for system in ["hx20", "qx10", "ptbasic"] {
        user.call_under(CAPS, &format!("run p.bas --system {system}"), "").assert_complaint(2, &["p.bas"]);
    }
}

#[test]
fn the_deepest_nesting_that_fits_a_line_works() {
    for (system, room) in [("hx20", 245), ("qx10", 245), ("ptbasic", 118)] {
        for (open, close) in [("(", ")"), ("-", ""), ("ABS(", ")"), ("B(", ")"), ("IF 1 THEN ", "")] {
            let depth = room / (open.len() + close.len());
            let (start, middle) = if open.starts_with("IF") { ("", "A=0") } else { ("A=", "0") };
            let line =
                format!("10 {start}{}{middle}{}\n20 PRINT A\nRUN\n", open.repeat(depth), close.repeat(depth));
            let answer = User::new().call_under(CAPS, system, line);
            assert_eq!(answer.lines().concat().trim(), "0", "{system}: {open}");
        }
    }
}

#[test]
fn runaway_recursion_is_the_machines_own_error() {
    for (system, error) in [("hx20", "OM Error"), ("qx10", "Out of memory"), ("ptbasic", "NESTING TOO DEEP")]
    {
        for program in ["10 GOSUB 10\n", "10 DEF FNA(X)=FNA(X)+1\n20 PRINT FNA(1)\n"] {
            let answer =
                User::with_program(program).call_under(CAPS, &format!("run p.bas --system {system}"), "");
            assert!(answer.status == Some(1) && answer.out.contains(error), "{answer:?}");
        }
    }
}

#[test]
fn runaway_recursion_in_forth_wrecks_only_the_machine() {
    let answer = User::new().call_under(CAPS, "forth", ": A [ LATEST PFA CFA , ] ; A\n6 7 * .\n");
    assert_eq!(answer.lines().last(), Some(&"42"));
    answer.assert_complaint(0, &["overflowed"]);
}
