//! Seeded random tests of all four systems. `ROUNDS=N` tries N times as many inputs as usual.

mod checks;
mod debugging;
mod grammar;
mod rig;

use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use checks::{Coverage, Trial};
use grammar::{Choices, Grammar};
use machines::{Config, System};

/// Far longer than any trial takes in an unoptimised build on a busy host.
const HANG: Duration = Duration::from_secs(60);
/// That of the program's main thread.
const STACK: usize = 8 << 20;

type Check = fn(&Trial) -> Coverage;

macro_rules! properties {
    ($module:ident, $system:expr) => {
        mod $module {
            use super::*;

            #[test]
            fn survives_random_lines_programs_and_pokes() {
                for_seeds(60, checks::survives, |choices| {
                    Trial::by_rule($system, "script", choices).mistyped(choices)
                });
            }

            #[test]
            fn survives_random_keys() {
                let keys =
                    |choices: &mut Choices| choices.0.chunks(20).take(30).map(<[u8]>::to_vec).collect();
                for_seeds(8, checks::survives_keys, |choices| Trial {
                    lines: keys(choices),
                    ..Trial::by_rule($system, "nl", choices)
                });
            }

            #[test]
            fn slices_of_any_size_agree() {
                for_seeds(25, checks::slices_agree, |choices| Trial::by_rule($system, "script", choices));
            }

            #[test]
            fn compiled_code_follows_memory() {
                for_seeds(25, checks::compiled_code_follows_memory, |choices| {
                    Trial::by_rule($system, "pure_program", choices)
                });
            }
        }
    };
}

properties!(hx20, System::Hx20);
properties!(forth, System::Forth);
properties!(qx10, System::Qx10);
properties!(ptbasic, System::Ptbasic);

#[test]
fn hx20_listing_typed_in_again_is_the_same_program() {
    for_seeds(30, checks::listing_is_the_program, |choices| {
        Trial::by_rule(System::Hx20, "listable", choices)
    });
}

#[test]
fn qx10_listing_typed_in_again_is_the_same_program() {
    for_seeds(30, checks::listing_is_the_program, |choices| {
        Trial::by_rule(System::Qx10, "listable", choices)
    });
}

#[test]
fn ptbasic_listing_typed_in_again_is_the_same_program() {
    for_seeds(30, checks::listing_is_the_program, |choices| {
        Trial::by_rule(System::Ptbasic, "listable", choices)
    });
}

/// Without this, the tests above could pass by never getting further than an error message.
#[test]
fn the_grammars_get_past_the_parsers() {
    const LINES: u64 = 80;
    for (system, rule, complaint) in [
        (System::Hx20, "statement", "SN Error"),
        (System::Forth, "line", "MSG # 0"),
        (System::Ptbasic, "statement", "SYNTAX"),
        (System::Qx10, "statement", "Syntax error"),
    ] {
        let is_refused = |lines: &[Vec<u8>]| {
            let mut rig = rig::Rig::new(&Config { disk_basic: true, ..Config::new(system) });
            if system == System::Forth {
                rig.enter_all(&Grammar::of(system).lines("prelude", &mut Choices(&[])));
            }
            rig.enter_all(lines);
            rig.take_console().contains(complaint)
        };
        assert!(is_refused(&[b"NO)SENSE".into()]), "{system} does not complain so");
        let lines = |seed| Grammar::of(system).lines(rule, &mut Choices(&random_bytes(seed)));
        let refused = (0..LINES).filter(|&seed| is_refused(&lines(seed))).count() as u64;
        assert!(refused < LINES / 4, "{system} refused {refused} of {LINES} lines");
    }
}

fn random_bytes(seed: u64) -> [u8; 4096] {
    let mut bytes = [0; 4096];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Tries seed after seed until `count` trials have been compared to their end. Too many skipped ones are a failure.
fn for_seeds(count: u64, check: Check, make: impl Fn(&mut Choices) -> Trial) {
    let rounds: u64 = env::var("ROUNDS").map_or(1, |rounds| rounds.parse().expect("ROUNDS is a number"));
    let wanted = count * rounds;
    let (mut whole, mut skipped) = (0, 0);
    while whole < wanted {
        let seed = whole + skipped;
        let trial = make(&mut Choices(&random_bytes(seed)));
        match attempt(check, &trial) {
            Verdict::Holds(Coverage::Whole) => whole += 1,
            Verdict::Holds(Coverage::Skipped) => skipped += 1,
            Verdict::Hangs => panic!("seed {seed} hangs on {trial}"),
            Verdict::Fails => panic!("seed {seed} fails on {}", shortened(check, trial)),
        }
        assert!(skipped <= wanted / 2, "{skipped} trials were skipped, and only {whole} compared");
    }
    println!("{whole} trials compared, {skipped} skipped");
}

#[test]
#[should_panic(expected = "skipped")]
fn a_property_that_compares_nothing_fails() {
    for_seeds(1, |_| Coverage::Skipped, |choices| Trial::by_rule(System::Hx20, "nl", choices));
}

#[derive(PartialEq)]
enum Verdict {
    Holds(Coverage),
    Fails,
    Hangs,
}

/// Runs a check on a thread of its own, so that a panic or a hang can be reported with its seed.
fn attempt(check: Check, trial: &Trial) -> Verdict {
    let (done, verdict) = mpsc::channel();
    let trial = trial.clone();
    let work = move || done.send(check(&trial));
    thread::Builder::new().stack_size(STACK).spawn(work).unwrap();
    match verdict.recv_timeout(HANG) {
        Ok(coverage) => Verdict::Holds(coverage),
        Err(mpsc::RecvTimeoutError::Disconnected) => Verdict::Fails,
        Err(mpsc::RecvTimeoutError::Timeout) => Verdict::Hangs,
    }
}

/// Without the lines that it does not need in order to fail.
fn shortened(check: Check, mut trial: Trial) -> Trial {
    for index in (0..trial.lines.len()).rev() {
        let mut shorter = trial.clone();
        shorter.lines.remove(index);
        if attempt(check, &shorter) == Verdict::Fails {
            trial = shorter;
        }
    }
    trial
}
