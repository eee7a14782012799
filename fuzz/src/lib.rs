//! The property tests of the machines, with the fuzzer making the choices.

#[path = "../../crates/machines/tests/properties/checks.rs"]
mod checks;
#[path = "../../crates/machines/tests/properties/grammar.rs"]
mod grammar;
#[path = "../../crates/machines/tests/properties/rig.rs"]
mod rig;

use checks::{Coverage, Trial};
use grammar::Choices;
use machines::{Config, System};
pub use rig::Rig;

/// Tries one of the properties on a system. The first byte chooses which, and how the rest becomes lines.
pub fn engine(system: System, input: &[u8]) {
    let choices = &mut Choices(input);
    let as_typed = |choices: &Choices| Trial {
        config: Config { disk_basic: true, ..Config::new(system) },
        lines: choices.0.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect(),
        spare: Vec::new(),
    };
    let (check, trial): (fn(&Trial) -> Coverage, _) = match choices.below(16) {
        0..=3 => (checks::survives, as_typed(choices)),
        4 => (checks::survives_keys, as_typed(choices)),
        5 | 6 => (checks::slices_agree, Trial::by_rule(system, "script", choices)),
        7 => (checks::compiled_code_follows_memory, Trial::by_rule(system, "pure_program", choices)),
        8 if system != System::Forth => {
            (checks::listing_is_the_program, Trial::by_rule(system, "listable", choices))
        }
        _ => (checks::survives, Trial::by_rule(system, "script", choices).mistyped(choices)),
    };
    if std::env::var_os("SHOW").is_some() {
        eprintln!("{trial}");
    }
    check(&trial);
}
