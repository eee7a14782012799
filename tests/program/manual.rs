//! The manual tells the truth, and `help` answers from it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::user::User;

const SYSTEMS: [&str; 4] = ["hx20", "forth", "qx10", "ptbasic"];

fn pages() -> impl Iterator<Item = PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
}

/// A block marked with a system and its flags is typed, and must give the `output` block after it.
#[test]
fn the_examples_in_the_manual_give_what_it_says() {
    let mut tried = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let blocks: Vec<_> = text
            .split("\n```")
            .skip(1)
            .step_by(2)
            .map(|block| block.split_once('\n').unwrap_or((block, "")))
            .collect();
        for pair in blocks.windows(2) {
            let [(call, typed), ("output", expected)] = pair else { continue };
            let user = User::new();
            if let Some(file) = call.strip_prefix("check ").and_then(|rest| rest.split(' ').next()) {
                user.write(file, typed);
                assert_eq!(user.call(call, "").out.trim_end(), *expected, "{}", page.display());
                continue;
            }
            let answer = user.call(&format!("{call} --clock 1983-04-05T06:07:08"), format!("{typed}\n"));
            let expected: Vec<_> = expected.lines().map(str::trim_end).collect();
            assert_eq!(answer.lines(), expected, "{}:\n{typed}", page.display());
            tried.push(call.to_string());
        }
    }
    assert!(SYSTEMS.iter().all(|system| tried.iter().any(|call| call.starts_with(system))), "{tried:?}");
}

#[test]
fn every_link_in_the_manual_leads_to_a_file_and_a_heading() {
    let anchor = |line: &str| line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| target.contains(['.', '#']) && !target.contains([':', ','])) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                || fs::read_to_string(&path).unwrap().lines().any(|line| anchor(line) == heading);
            assert!(path.is_file() && (heading.is_empty() || has_heading()), "{}: {target}", page.display());
        }
    }
}

#[test]
fn help_answers_for_each_system_that_has_the_word() {
    let user = User::new();
    let answer = user.call("help mid", "");
    let headings: Vec<_> =
        answer.lines().into_iter().filter(|line| line.starts_with(char::is_alphabetic)).collect();
    assert_eq!(headings, ["HX-20 BASIC", "QX-10 MFBASIC", "PTBASIC"]);
    assert!(user.call("help SN", "").out.to_lowercase().contains("syntax"));
    assert!(user.call("help -DUP", "").out.starts_with("HX-20 Forth"));
    user.call("help LOCTE", "").assert_complaint(1, &["LOCATE?"]);
}

#[test]
fn help_also_knows_commands_pages_and_licences() {
    let user = User::new();
    for (question, word) in [
        ("", "devices"),
        ("run", "--timeout"),
        ("RUN", "PTBASIC"),
        ("devices", "# Devices"),
        ("licenses", "SIL"),
    ] {
        assert!(user.call(&format!("help {question}"), "").lines().concat().contains(word), "{question}");
    }
}

#[test]
fn every_flag_of_a_session_is_in_the_manual() {
    let user = User::new();
    let manual = user.call("help commands", "").out + &user.call("help devices", "").out;
    let usage = user.call("run --help", "").out;
    let flags: Vec<_> = usage
        .lines()
        .filter_map(|line| line.split_whitespace().next())
        .filter(|word| word.starts_with("--"))
        .collect();
    assert!(flags.len() > 20);
    assert_eq!(flags.into_iter().find(|flag| !manual.contains(flag)), None);
}

#[test]
fn completions_and_the_man_page_come_from_the_command_line() {
    let user = User::new();
    assert!(user.call("completions bash", "").out.contains("--disk-basic"));
    let page = user.call("man", "").out;
    assert!(page.contains(".TH coldstart") && page.contains(r"\-\-disk\-basic"));
    user.call("man --to man1", "").lines();
    assert!(String::from_utf8(user.read("man1/coldstart-run.1")).unwrap().contains("timeout"));
}
