//! What must hold for any input. Each check makes its input from dice, and panics if it fails.
//!
//! The fuzz targets use this file too.

use std::fmt;
use std::time::Duration;

use machines::{Config, Key, Ram, System};

use super::grammar::{Dice, Grammar};
use super::rig::Rig;

/// A machine, and what is done at it.
#[derive(Clone)]
pub struct Trial {
    pub config: Config,
    pub lines: Vec<Vec<u8>>,
    /// Dice for the check's own choices.
    pub spare: Vec<u8>,
}

impl Trial {
    /// Lines by a rule of the system's grammar.
    pub fn by_rule(system: System, rule: &str, dice: &mut Dice) -> Self {
        let config = Config {
            ram: dice.pick(&[Ram::Standard, Ram::Expanded]),
            disk_basic: dice.one_in(2),
            external_display: dice.one_in(2),
            monochrome: dice.one_in(2),
            ..Config::new(system)
        };
        let spare = (0..32).map(|_| dice.below(256) as u8).collect();
        Self { config, spare, lines: Grammar::of(system).lines(rule, dice) }
    }

    /// With the slips of a typist in some of its lines.
    pub fn mistyped(mut self, dice: &mut Dice) -> Self {
        for line in self.lines.iter_mut().filter(|line| !line.is_empty()) {
            let at = dice.below(line.len());
            match dice.below(40) {
                1 => line.truncate(at),
                2 => drop(line.remove(at)),
                3 => line.insert(at, dice.pick(b"(),;:\"#$%&.-=' ")),
                4 => line[at] = dice.below(256) as u8,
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
pub fn survives(trial: &Trial) {
    let mut dice = Dice(&trial.spare);
    let mut rig = Rig::new(&trial.config);
    rig.machine.io().draw_paper = true;
    for line in trial.lines.chunks(1) {
        rig.enter_all(line);
        while dice.one_in(7) {
            rig.press(any_key(&mut dice));
        }
    }
    rig.look_and_leave(&trial.config);
}

/// The same for keys alone, each byte of the lines choosing one.
pub fn survives_keys(trial: &Trial) {
    let mut rig = Rig::new(&trial.config);
    let bytes = trial.lines.concat();
    let mut dice = Dice(&bytes);
    while !dice.0.is_empty() {
        if !rig.press(any_key(&mut dice)) {
            rig.press(Key::Break);
        }
    }
    rig.look_and_leave(&trial.config);
}

fn any_key(dice: &mut Dice) -> Key {
    use Key::*;
    match dice.below(8) {
        0 | 1 => {
            dice.pick(&[Return, Tab, Escape, Backspace, Delete, Insert, Up, Down, Left, Right, Home, Clear])
        }
        2 => dice.pick(&[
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
        3 => Control(char::from(b'@' + dice.below(32) as u8)),
        4 if dice.one_in(2) => Function(dice.below(13) as u8),
        4 => Graph(char::from(b' ' + dice.below(64) as u8)),
        _ => Char(char::from(b' ' + dice.below(64) as u8)),
    }
}

/// Output, screen and time do not depend on how a run is cut into slices.
pub fn slices_agree(trial: &Trial) {
    let slice = Duration::from_micros(20 << Dice(&trial.spare).below(12));
    let (mut whole, mut sliced) = (Rig::new(&trial.config), Rig::in_slices(&trial.config, slice));
    for line in &trial.lines {
        // Where BREAK would strike does depend on the slices.
        if !(whole.enter(line) && sliced.enter(line)) {
            return;
        }
        let seen = |rig: &mut Rig| {
            (rig.take_console(), rig.machine.io().output.printer.clone(), rig.machine.io().cycles)
        };
        assert_eq!(seen(&mut whole), seen(&mut sliced), "in slices of {slice:?}");
    }
    assert_eq!(whole.machine.text().lines(), sliced.machine.text().lines());
    assert!(whole.machine.picture() == sliced.machine.picture(), "the dots differ in slices of {slice:?}");
}

/// Typing a listing in again gives the same program, byte for byte where it is saved.
pub fn listing_is_the_program(trial: &Trial) {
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
}

fn list_and_save(config: &Config, lines: &[Vec<u8>]) -> (Vec<Vec<u8>>, Vec<u8>) {
    let mut rig = Rig::new(&Config { disk_basic: true, ..config.clone() });
    let finish = |rig: &mut Rig, line: &[u8]| assert!(rig.enter(line) || (0..100).any(|_| rig.settle()));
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
pub fn compiled_code_follows_memory(trial: &Trial) {
    let mut dice = Dice(&trial.spare);
    let grammar = Grammar::of(trial.config.system);
    let (start, edits) = (grammar.lines("pure_start", &mut dice), grammar.lines("pure_edits", &mut dice));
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
    if let (Some(fresh), Some(cached)) = (output(false), output(true)) {
        assert_eq!(fresh, cached, "after {}", edits.join(&b'\n').escape_ascii());
    }
}
