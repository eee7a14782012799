//! Trying a program on machines: which system it suits, what it needs of that, and what is wrong with it.

use std::collections::HashMap;

use basic::check::{Checker, Depth, Findings, Subject};
use media::listing::{self, Diagnostic, Severity};

use super::{Form, Source, forth_check};
use crate::power::checker;
use crate::{Config, Ram, System};

/// In the order in which they are preferred for a program that suits several.
const BASICS: [System; 3] = [System::Hx20, System::Qx10, System::Ptbasic];

/// Asks the BASICs for their keywords. They are only switched on once there is a word to ask about.
#[derive(Default)]
struct Glossary {
    checkers: Vec<(System, Box<dyn Checker>)>,
    answers: HashMap<String, Option<String>>,
}

impl Glossary {
    fn systems_with(&mut self, word: &str) -> Option<String> {
        if self.checkers.is_empty() {
            let fullest =
                |system| Some((system, checker(&Config { disk_basic: true, ..Config::new(system) })?));
            self.checkers = BASICS.into_iter().filter_map(fullest).collect();
        }
        let ask = || {
            let knowing = self
                .checkers
                .iter_mut()
                .filter_map(|(system, it)| it.knows(word).then(|| system.to_string()));
            Some(knowing.collect::<Vec<_>>().join(" and ")).filter(|names| !names.is_empty())
        };
        self.answers.entry(word.to_owned()).or_insert_with(ask).clone()
    }
}

/// How badly a system suits a program; less is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    has_mistakes: bool,
    foreign_words: usize,
    mistakes: usize,
}

impl Misfit {
    fn new(source: &Source, findings: &Findings) -> Self {
        let mistakes = source.errors() + findings.misread;
        Self { has_mistakes: mistakes > 0, foreign_words: findings.foreign_words.len(), mistakes }
    }
}

/// The reading of a text for the BASIC that suits it best, with a note unless its keywords leave no doubt.
pub fn likeliest(read: impl Fn(System) -> Source) -> Source {
    let mut glossary = Glossary::default();
    let try_on = |system| {
        let source = read(system);
        let (_, findings) = source.on_the_largest_machine(&mut glossary);
        let is_too_big = findings.diagnostics.iter().any(|it| it.position.is_none());
        ((Misfit::new(&source, &findings), is_too_big), source)
    };
    let mut trials: Vec<_> = BASICS.into_iter().map(try_on).collect();
    // Being too big is a fault of the program, and no sign that it is meant for a bigger machine.
    trials.sort_by_key(|((misfit, _), _)| *misfit);
    let ((best, is_too_big), mut source) = trials.remove(0);
    let rivals: Vec<_> =
        trials.iter().filter(|((misfit, _), _)| misfit.foreign_words <= best.foreign_words).collect();
    if !rivals.is_empty() && source.errors() == 0 {
        let names: Vec<_> =
            rivals.iter().map(|(_, rival)| format!("--system {}", rival.system.name())).collect();
        let reason = if is_too_big { ", though it is too big for that" } else { "" };
        let note = Diagnostic::about_file(Severity::Note, format!("taken to be {}{reason}", source.system));
        source.diagnostics.insert(0, note.with_help(format!("if not, give {}", names.join(" or "))));
    }
    source
}

impl Source {
    /// Whether it has Disk BASIC's keywords or names a disk drive.
    pub fn needs_disk_basic(&self) -> bool {
        self.system == System::Hx20 && self.on_the_largest_machine(&mut Glossary::default()).0
    }

    /// 32 KB if the program, its declarations or its variables fit that and not 16.
    pub fn ram_needed(&self, disk_basic: bool) -> Ram {
        let survey = |ram| self.findings(ram, disk_basic, Depth::Survey, &mut |_| None);
        let grows = self.system == System::Hx20 && {
            let small = survey(Ram::Standard);
            // Where even 32 KB run out later on, they still get the program further.
            let place = |findings: &Findings| findings.out_of_memory_at;
            place(&small).is_some() && place(&survey(Ram::Expanded)) != place(&small)
        };
        if grows { Ram::Expanded } else { Ram::Standard }
    }

    /// All that is wrong with it on such a machine, what reading it turned up included, in the order of the file.
    pub fn check(&self, ram: Ram, disk_basic: bool) -> Vec<Diagnostic> {
        let lines = self.lines();
        let found = if self.system == System::Forth {
            forth_check::diagnostics(&lines)
        } else {
            let mut glossary = Glossary::default();
            self.findings(ram, disk_basic, Depth::Explain, &mut |word| glossary.systems_with(word))
                .diagnostics
        };
        let placed = found.into_iter().map(|diagnostic| match diagnostic.position {
            Some(place) => {
                let text = listing::write(&lines[place - 1..place], self.system.language(), self.charset);
                Diagnostic {
                    position: Some(self.position(place - 1)),
                    text: text.trim_end().to_owned(),
                    ..diagnostic
                }
            }
            None => diagnostic,
        });
        // A character that could not be read leaves a `?`, which is no further mistake.
        let is_new = |found: &Diagnostic| {
            let mut earlier = self.diagnostics.iter().filter(|it| it.severity == Severity::Error);
            earlier.all(|it| it.position != found.position)
        };
        let mut all: Vec<_> = self.diagnostics.iter().cloned().chain(placed.filter(is_new)).collect();
        all.sort_by_key(|diagnostic| (diagnostic.position, diagnostic.columns.start));
        all
    }

    /// Whether Disk BASIC suits it better than plain BASIC, and the survey by the better.
    fn on_the_largest_machine(&self, glossary: &mut Glossary) -> (bool, Findings) {
        let mut survey = |disk_basic| {
            self.findings(Ram::Expanded, disk_basic, Depth::Survey, &mut |word| glossary.systems_with(word))
        };
        let plain = survey(false);
        if self.system != System::Hx20
            || plain.misread == 0 && plain.foreign_words.is_empty() && !plain.names_a_drive
        {
            return (false, plain);
        }
        let disk = survey(true);
        let (with, without) = (Misfit::new(self, &disk), Misfit::new(self, &plain));
        if with < without || with == without && plain.names_a_drive { (true, disk) } else { (false, plain) }
    }

    fn findings(
        &self,
        ram: Ram,
        disk_basic: bool,
        depth: Depth,
        elsewhere: basic::check::Elsewhere,
    ) -> Findings {
        let subject = match &self.form {
            Form::Text(lines, _) => Subject::Typed(lines),
            Form::Tokenized(_, program) => Subject::Stored(&program.lines),
            Form::Screens(_) => return Findings::default(),
        };
        let checker = checker(&Config { ram, disk_basic, ..Config::new(self.system) });
        checker.map(|checker| checker.check(subject, depth, elsewhere)).unwrap_or_default()
    }
}
