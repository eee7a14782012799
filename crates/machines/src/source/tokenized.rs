//! Judging the readings of a tokenized file by whether they parse.

use basic::check::{Checker, Depth, Subject};
use media::listing::{self, Language, Problem, Remedy, Severity};
use media::tokenized::{self, Format, Line, Numbering, Reading};

use super::reading::error;
use super::{Form, ReadOptions, Source};
use crate::power::checker;
use crate::{Config, Ram, System};

/// A reading, and how well it parses.
struct Trial {
    reading: Reading,
    system: System,
    /// The numbers of the lines with bytes that no typed line has.
    garbled: Vec<u16>,
    /// How many statements make no sense.
    misread: usize,
}

fn fullest_checker(system: System) -> Option<Box<dyn Checker>> {
    checker(&Config { disk_basic: true, ram: Ram::Expanded, ..Config::new(system) })
}

impl Trial {
    fn of(reading: Reading) -> Option<Self> {
        let system = if reading.program.format == Format::Hx20 { System::Hx20 } else { System::Qx10 };
        let (checker, lines) = (fullest_checker(system)?, &reading.program.lines);
        let garbled =
            lines.iter().filter(|line| is_garbled(line, checker.as_ref())).map(|line| line.number).collect();
        let misread = checker.check(Subject::Stored(lines), Depth::Survey, &mut |_| None).misread;
        Some(Self { reading, system, garbled, misread })
    }

    /// A program may have its author's mistakes, but not in most of its lines.
    fn is_sound(&self) -> bool {
        const FEW: usize = 2;
        let lines = &self.reading.program.lines;
        let is_in_order = lines.is_sorted_by(|first, second| first.number < second.number);
        let allowed =
            if self.reading.is_loadable && is_in_order { FEW.max(lines.len() / 2) } else { lines.len() / 4 };
        self.reading.is_whole && self.garbled.is_empty() && self.misread <= allowed
    }

    fn sound_lines(&self) -> isize {
        self.reading.program.lines.len() as isize - self.garbled.len().max(self.misread) as isize
    }
}

/// Whether a line has no text, a token that its BASIC lacks, a control code, or starts with what cannot start one.
fn is_garbled(line: &Line, checker: &dyn Checker) -> bool {
    const NO_STATEMENTS: [&[u8]; 5] = [b"TO ", b"THEN ", b"TAB(", b"STEP ", b"USING "];
    let code = listing::code_only(&checker.list(line), Language::Basic);
    let statements = listing::split_number(&code).map_or(&code[..], |it| it.1).split(|&byte| byte == b':');
    line.tokens.is_empty()
        || code.iter().any(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace())
        || code.windows(4).any(|four| matches!(four, [b'{', high, low, b'}'] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit()))
        || statements.into_iter().any(|it| NO_STATEMENTS.iter().any(|word| it.trim_ascii_start().starts_with(word)))
}

pub fn read(file: &[u8], options: &ReadOptions) -> Source {
    let mut trials = Vec::new();
    for trial in tokenized::readings(file)
        .into_iter()
        .filter(|it| it.is_whole || !it.program.lines.is_empty())
        .filter_map(Trial::of)
    {
        let is_perfect = trial.is_sound() && trial.misread == 0;
        trials.push(trial);
        if is_perfect {
            break;
        }
    }
    // The first of equals wins.
    let best = trials
        .into_iter()
        .min_by_key(|it| (!it.is_sound(), -it.sound_lines(), it.misread, !it.reading.is_whole));
    let Some(trial) = best.filter(|it| it.is_sound() || it.sound_lines() > 0) else {
        let message = "it starts as a tokenized program does, but is cut short, damaged or another BASIC's";
        return Source::refused(
            error(message).with_help("if the machine is at hand, save it there with ,A"),
            options,
        );
    };
    if let Some(chosen) = options.system.filter(|&chosen| chosen != trial.system && trial.is_sound()) {
        let error = error(format!("tokenized for {}, not {chosen}", trial.system));
        return Source::refused(error.with_remedy(Remedy::ConvertToText), options);
    }
    let (problems, is_sound) = (problems(&trial), trial.is_sound());
    let Reading { program, numbering, is_loadable, gaps, .. } = trial.reading;
    let stored = if is_loadable { Some(file.to_vec()) } else { program.write() };
    let source = Source::new(trial.system, options, Form::Tokenized(stored.unwrap_or_default(), program));
    let wrapper = match (is_sound, numbering) {
        (false, _) => Some("a damaged program"),
        (true, Numbering::Own) => None,
        (true, _) => Some("in the PX-8's tokens"),
    };
    Source { gaps: (!is_sound).then_some(gaps), wrapper, ..source }.with_problems(problems)
}

fn problems(trial: &Trial) -> Vec<Problem> {
    const MOST_NAMED: usize = 8;
    let reading = &trial.reading;
    let mut problems = Vec::new();
    if reading.numbering == Numbering::Px8 {
        let message =
            "its tokens are not BASIC-80's, so read with those of the Epson PX-8, which MFBASIC may share";
        problems.push(Problem::new(Severity::Warning, message));
    } else if trial.is_sound() && !reading.is_loadable {
        problems.push(Problem::new(
            Severity::Warning,
            "its header or the links between its lines are wrong, and were rebuilt",
        ));
    }
    if trial.is_sound() {
        return problems;
    }
    let count = reading.program.lines.len();
    let cause = if !reading.is_whole {
        format!("it is a tokenized program that is cut short or damaged; {count} of its lines are left")
    } else if trial.garbled.is_empty() {
        "it is tokenized, but much of it makes no sense, so it is damaged or another BASIC's".to_owned()
    } else {
        let named: Vec<_> = trial.garbled.iter().take(MOST_NAMED).map(u16::to_string).collect();
        let more = if trial.garbled.len() > MOST_NAMED { ", ..." } else { "" };
        format!(
            "it has tokens that are not known in {} of its {count} lines ({}{more}), so it is damaged or another BASIC's",
            trial.garbled.len(),
            named.join(", ")
        )
    };
    problems.push(error(cause).with_remedy(Remedy::PartialListing));
    problems
}
