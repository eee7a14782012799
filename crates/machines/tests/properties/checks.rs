//! What must hold for any input. Each check makes its input from random choices, and panics if it fails.
//!
//! The fuzz targets use this file too.

use std::fmt;
use std::time::Duration;

use machines::{Config, Key, Ram, System};

use super::grammar::{Choices, Grammar};
use super::rig::Rig;

/// How many times over a line gets the rig's usual time, where it must end by itself. The HX-20 is slow to print.
const WAITS: usize = 4;

/// A machine, and what is done at it.
#[derive(Clone)]
pub struct Trial {
    pub config: Config,
    pub lines: Vec<Vec<u8>>,
    /// Random bytes for the check's own choices.
    pub spare: Vec<u8>,
}

/// How much of a trial a check has compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Whole,
    /// Lines outlasted their time, or there was nothing to compare.
    Skipped,
}

impl Trial {
    /// Lines by a rule of the system's grammar.
    pub fn by_rule(system: System, rule: &str, choices: &mut Choices) -> Self {
        let config = Config {
            ram: choices.pick(&[Ram::Standard, Ram::Expanded]),
            disk_basic: choices.one_in(2),
            external_display: choices.one_in(2),
            monochrome: choices.one_in(2),
            ..Config::new(system)
        };
        let spare = (0..32).map(|_| choices.below(256) as u8).collect();
        Self { config, spare, lines: Grammar::of(system).lines(rule, choices) }
    }

    /// With the slips of a typist in some of its lines.
    pub fn mistyped(mut self, choices: &mut Choices) -> Self {
        for line in self.lines.iter_mut().filter(|line| !line.is_empty()) {
            let at = choices.below(line.len());
            match choices.below(40) {
                1 => line.truncate(at),
                2 => drop(line.remove(at)),
                3 => line.insert(at, choices.pick(b"(),;:\"#$%&.-=' ")),
                4 => line[at] = choices.below(256) as u8,
                5 => *line = [&line[..at], &line[at..].repeat(12)].concat(),
                _ => {}
            }
        }
        self
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{:?}", self.config)?;
        self.lines
            .iter()
            .try_for_each(|line| writeln!(out, "{}", line.escape_ascii().to_string().replace("\\\"", "\"")))
    }
}

/// Nothing typed or pressed causes a panic or outruns a budget, and what is left can be shown and saved.
pub fn survives(trial: &Trial) -> Coverage {
    let mut choices = Choices(&trial.spare);
    let mut rig = Rig::new(&trial.config);
    rig.machine.io().draw_paper = true;
    for line in trial.lines.chunks(1) {
        rig.enter_all(line);
        while choices.one_in(7) {
            rig.press(any_key(&mut choices));
        }
    }
    rig.inspect_and_switch_off(&trial.config);
    Coverage::Whole
}

/// The same for keys alone, each byte of the lines choosing one.
pub fn survives_keys(trial: &Trial) -> Coverage {
    let mut rig = Rig::new(&trial.config);
    let bytes = trial.lines.concat();
    let mut choices = Choices(&bytes);
    while !choices.0.is_empty() {
        if !rig.press(any_key(&mut choices)) {
            rig.press(Key::Break);
        }
    }
    rig.inspect_and_switch_off(&trial.config);
    Coverage::Whole
}

fn any_key(choices: &mut Choices) -> Key {
    use Key::*;
    match choices.below(8) {
        0 | 1 => choices
            .pick(&[Return, Tab, Escape, Backspace, Delete, Insert, Up, Down, Left, Right, Home, Clear]),
        2 => choices.pick(&[
            Return,
            PageUp,
            PageDown,
            Break,
            Pause,
            Menu,
            Copy,
            PaperFeed,
            WindTape,
            Char('é'),
            Char('\u{E0E0}'),
        ]),
        3 => Control(char::from(b'@' + choices.below(32) as u8)),
        4 if choices.one_in(2) => Function(choices.below(13) as u8),
        4 => Graph(char::from(b' ' + choices.below(64) as u8)),
        _ => Char(char::from(b' ' + choices.below(64) as u8)),
    }
}

/// Output, screen and time do not depend on how a run is cut into slices.
pub fn slices_agree(trial: &Trial) -> Coverage {
    let slice = Duration::from_micros(20 << Choices(&trial.spare).below(12));
    let (mut whole, mut sliced) = (Rig::new(&trial.config), Rig::in_slices(&trial.config, slice));
    // Where BREAK would strike does depend on the slices, so lines that would need it are left out.
    let lines = lines_that_end(trial);
    for line in &lines {
        assert!(
            whole.enter_and_wait(line, WAITS) && sliced.enter_and_wait(line, 2 * WAITS),
            "in slices of {slice:?}"
        );
        let seen = |rig: &mut Rig| {
            (rig.take_console(), rig.machine.io().output.printer.clone(), rig.machine.io().cycles)
        };
        assert_eq!(seen(&mut whole), seen(&mut sliced), "in slices of {slice:?}");
    }
    assert_eq!(whole.machine.text().lines(), sliced.machine.text().lines());
    assert!(whole.machine.picture() == sliced.machine.picture(), "the pixels differ in slices of {slice:?}");
    if 2 * lines.len() > trial.lines.len() { Coverage::Whole } else { Coverage::Skipped }
}

/// The trial's lines, without each one after which the machine would not come to wait for a key.
fn lines_that_end(trial: &Trial) -> Vec<Vec<u8>> {
    let mut lines = trial.lines.clone();
    loop {
        let mut rig = Rig::new(&trial.config);
        match lines.iter().position(|line| !rig.enter_and_wait(line, WAITS)) {
            Some(endless) => lines.remove(endless),
            None => return lines,
        };
    }
}

/// Typing a listing in again gives the same program, byte for byte where it is saved.
pub fn listing_is_the_program(trial: &Trial) -> Coverage {
    /// Leaves room for the spaces and signs that listing adds.
    const LONGEST: usize = 180;
    let is_plain = |line: &&Vec<u8>| {
        let number = line.split(|&byte| byte == b' ').next().unwrap_or_default();
        (1..=3).contains(&number.len())
            && number.iter().all(u8::is_ascii_digit)
            && line.len() <= LONGEST
            && line.iter().all(|byte| (b' '..=b'~').contains(byte))
    };
    let typed: Vec<_> = trial.lines.iter().filter(is_plain).cloned().collect();
    let (mut listing, _) = list_and_save(&trial.config, &typed);
    if trial.config.system == System::Qx10 {
        // BASIC-80 stores constants in binary, and its own conversions move the last digit of a long one.
        listing.retain(|line| {
            !line.split(|byte| !b"0123456789.".contains(byte)).any(|digits| digits.len() > 14)
        });
    }
    let (second_listing, saved) = list_and_save(&trial.config, &listing);
    let (third_listing, saved_again) = list_and_save(&trial.config, &second_listing);
    let show =
        |lines: &[Vec<u8>]| lines.iter().map(|line| line.escape_ascii().to_string()).collect::<Vec<_>>();
    assert_eq!(show(&listing), show(&second_listing));
    assert_eq!((third_listing, saved), (second_listing, saved_again));
    if listing.is_empty() { Coverage::Skipped } else { Coverage::Whole }
}

/// Types lines at a new machine, and gives what `LIST` shows and what `SAVE` writes.
fn list_and_save(config: &Config, lines: &[Vec<u8>]) -> (Vec<Vec<u8>>, Vec<u8>) {
    let mut rig = Rig::new(&Config { disk_basic: true, ..config.clone() });
    let finish = |rig: &mut Rig, line: &[u8]| assert!(rig.enter_and_wait(line, 100));
    if config.system == System::Qx10 {
        finish(&mut rig, b"WIDTH 255");
    }
    lines.iter().for_each(|line| finish(&mut rig, line));
    rig.take_console();
    finish(&mut rig, b"LIST");
    let console = std::mem::take(&mut rig.machine.io().output.console);
    finish(&mut rig, if config.system == System::Hx20 { b"SAVE \"A:P.BAS\"" } else { b"SAVE \"P.BAS\"" });
    let saved = rig.machine.io().peripherals.drives.get_mut(&0).unwrap().read(b"P.BAS").unwrap();
    let listing =
        console.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty());
    (listing.map(<[u8]>::to_vec).collect(), saved)
}

/// A program that has run and is then edited or poked does what it would do had it never run.
pub fn compiled_code_follows_memory(trial: &Trial) -> Coverage {
    let mut choices = Choices(&trial.spare);
    let grammar = Grammar::of(trial.config.system);
    let (start, edits) =
        (grammar.lines("pure_start", &mut choices), grammar.lines("pure_edits", &mut choices));
    let output = |runs_before: bool| {
        let mut rig = Rig::new(&trial.config);
        rig.enter_all(&trial.lines);
        if runs_before && !rig.enter_all(&start) {
            return None;
        }
        rig.enter_all(&edits);
        rig.take_console();
        rig.enter_all(&start).then(|| rig.take_console())
    };
    let (Some(fresh), Some(cached)) = (output(false), output(true)) else { return Coverage::Skipped };
    assert_eq!(fresh, cached, "after {}", edits.join(&b'\n').escape_ascii());
    Coverage::Whole
}
