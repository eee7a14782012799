//! Seeded random tests of all four systems. `ROUNDS=N` tries N times as many inputs as usual.

mod checks;
mod grammar;
mod rig;

use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use checks::Trial;
use grammar::{Dice, Grammar};
use machines::{Config, System};

/// Far longer than any trial takes in an unoptimised build on a busy host.
const HANG: Duration = Duration::from_secs(60);
/// That of the program's main thread.
const STACK: usize = 8 << 20;

macro_rules! properties {
    ($module:ident, $system:expr) => {
        mod $module {
            use super::*;

            #[test]
            fn survives_random_lines_programs_and_pokes() {
                for_seeds(60, checks::survives, |dice| {
                    Trial::by_rule($system, "script", dice).mistyped(dice)
                });
            }

            #[test]
            fn survives_random_keys() {
                let keys = |dice: &mut Dice| dice.0.chunks(20).take(30).map(<[u8]>::to_vec).collect();
                for_seeds(8, checks::survives_keys, |dice| Trial {
                    lines: keys(dice),
                    ..Trial::by_rule($system, "nl", dice)
                });
            }

            #[test]
            fn slices_of_any_size_agree() {
                for_seeds(25, checks::slices_agree, |dice| Trial::by_rule($system, "script", dice));
            }

            #[test]
            fn compiled_code_follows_memory() {
                for_seeds(25, checks::compiled_code_follows_memory, |dice| {
                    Trial::by_rule($system, "pure_program", dice)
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
    for_seeds(30, checks::listing_is_the_program, |dice| Trial::by_rule(System::Hx20, "listable", dice));
}

#[test]
fn qx10_listing_typed_in_again_is_the_same_program() {
    for_seeds(30, checks::listing_is_the_program, |dice| Trial::by_rule(System::Qx10, "listable", dice));
}

#[test]
fn ptbasic_listing_typed_in_again_is_the_same_program() {
    for_seeds(30, checks::listing_is_the_program, |dice| Trial::by_rule(System::Ptbasic, "listable", dice));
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
                rig.enter_all(&Grammar::of(system).lines("prelude", &mut Dice(&[])));
            }
            rig.enter_all(lines);
            rig.take_console().contains(complaint)
        };
        assert!(is_refused(&[b"NO)SENSE".into()]), "{system} does not complain so");
        let lines = |seed| Grammar::of(system).lines(rule, &mut Dice(&random_bytes(seed)));
        let refused = (0..LINES).filter(|&seed| is_refused(&lines(seed))).count() as u64;
        assert!(refused < LINES / 4, "{system} refused {refused} of {LINES} lines");
    }
}

fn random_bytes(seed: u64) -> [u8; 4096] {
    let mut bytes = [0; 4096];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn for_seeds(count: u64, check: fn(&Trial), make: impl Fn(&mut Dice) -> Trial) {
    let rounds: u64 = env::var("ROUNDS").map_or(1, |rounds| rounds.parse().expect("ROUNDS is a number"));
    for seed in 0..count * rounds {
        let trial = make(&mut Dice(&random_bytes(seed)));
        let (trial, what) = match attempt(check, &trial) {
            Verdict::Holds => continue,
            Verdict::Hangs => (trial, "hangs"),
            Verdict::Fails => (shortened(check, trial), "fails"),
        };
        panic!("seed {seed} {what} on {trial}");
    }
}

#[derive(PartialEq)]
enum Verdict {
    Holds,
    Fails,
    Hangs,
}

fn attempt(check: fn(&Trial), trial: &Trial) -> Verdict {
    let (done, verdict) = mpsc::channel();
    let trial = trial.clone();
    let work = move || {
        check(&trial);
        done.send(())
    };
    thread::Builder::new().stack_size(STACK).spawn(work).unwrap();
    match verdict.recv_timeout(HANG) {
        Ok(()) => Verdict::Holds,
        Err(mpsc::RecvTimeoutError::Disconnected) => Verdict::Fails,
        Err(mpsc::RecvTimeoutError::Timeout) => Verdict::Hangs,
    }
}

/// Without the lines that it does not need in order to fail.
fn shortened(check: fn(&Trial), mut trial: Trial) -> Trial {
    for index in (0..trial.lines.len()).rev() {
        let mut shorter = trial.clone();
        shorter.lines.remove(index);
        if attempt(check, &shorter) == Verdict::Fails {
            trial = shorter;
        }
    }
    trial
}
