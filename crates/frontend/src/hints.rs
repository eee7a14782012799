//! Finding the hints that a run has given, and putting them into words.

use machines::{Hint, Machine, Outcome, Stop};

/// Takes the hints of the run that ended with `stop`.
pub fn take(machine: &mut dyn Machine, stop: &Stop) -> Vec<Hint> {
    let mut hints = machine.io().take_hints();
    if let Stop::Ended(Outcome::Failed(report)) = stop
        && report.line.is_none()
    {
        hints.extend(for_command(machine.io().keys.last_line()));
    }
    hints
}

/// The cause, and then the front end's own advice.
pub fn message(hint: &Hint, advice: Option<&str>) -> String {
    match advice {
        Some(advice) => format!("{hint}; {advice}"),
        None => hint.to_string(),
    }
}

/// Newcomers try the words of a modern prompt, which the machine takes for a mistake.
fn for_command(line: &[u8]) -> Option<Hint> {
    let line = line.trim_ascii().to_ascii_uppercase();
    let first_word = line.split(|code| !code.is_ascii_alphanumeric()).next()?;
    match first_word {
        _ if line.contains(&b'=') => None,
        b"HELP" => Some(Hint::HelpTyped),
        b"EXIT" | b"QUIT" | b"BYE" => Some(Hint::ExitTyped),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use machines::{Builder, Config, System};

    use super::*;

    fn hints_for(system: System, typed: &str) -> Vec<Hint> {
        let mut machine = Builder::new(Config::new(system)).switch_on().unwrap();
        machine.type_text(typed);
        let mut hints = Vec::new();
        loop {
            let stop = machine.run(Duration::from_secs(60));
            hints.extend(take(&mut *machine, &stop));
            if stop == Stop::WantsKey {
                return hints;
            }
        }
    }

    #[test]
    fn the_words_of_a_modern_prompt_get_a_hint_on_every_system() {
        for system in System::ALL {
            assert_eq!(hints_for(system, "help\nquit()\n"), [Hint::HelpTyped, Hint::ExitTyped], "{system}");
            assert_eq!(hints_for(system, "HELPER\n"), [], "{system}");
        }
    }
}
