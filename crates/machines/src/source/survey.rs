//! Trying a program on its machine: what it needs of that.

use std::collections::HashMap;

use basic::check::{Checker, Depth, Findings, Subject};

use super::{Form, Source, scan};
use crate::power::checker;
use crate::{Config, Ram, System};

/// In the order in which they are preferred for a program that suits several.
pub(super) const BASICS: [System; 3] = [System::Hx20, System::Qx10, System::Ptbasic];

/// Asks the BASICs for their keywords. They are only switched on once there is a word to ask about.
#[derive(Default)]
pub(super) struct KeywordIndex {
    checkers: Vec<(System, Box<dyn Checker>)>,
    answers: HashMap<String, Option<String>>,
}

impl KeywordIndex {
    /// The names of the BASICs in which a word is a keyword, if it is one in any.
    pub fn systems_with(&mut self, word: &str) -> Option<String> {
        if self.checkers.is_empty() {
            let fullest =
                |system| Some((system, checker(&Config { disk_basic: true, ..Config::new(system) })?));
            self.checkers = BASICS.into_iter().filter_map(fullest).collect();
        }
        let ask = || {
            let checkers = self.checkers.iter_mut();
            let names: Vec<_> =
                checkers.filter_map(|(system, it)| it.knows(word).then(|| system.to_string())).collect();
            if names.is_empty() { None } else { Some(names.join(" and ")) }
        };
        self.answers.entry(word.to_owned()).or_insert_with(ask).clone()
    }
}

/// How badly a system suits a program; less is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Penalty {
    has_mistakes: bool,
    pub foreign_words: usize,
    mistakes: usize,
}

impl Penalty {
    pub fn new(source: &Source, findings: &Findings) -> Self {
        let mistakes = source.errors().count() + findings.misread;
        Self { has_mistakes: mistakes > 0, foreign_words: findings.foreign_words.len(), mistakes }
    }
}

/// How a program fares on its system with all the memory that that can have.
pub(super) struct Survey {
    /// Whether Disk BASIC suits it better than plain BASIC.
    disk_basic: bool,
    /// By the better of the two.
    pub findings: Findings,
}

impl Source {
    /// Whether it has Disk BASIC's keywords or names a disk drive.
    pub fn needs_disk_basic(&self) -> bool {
        self.system == System::Hx20 && self.survey(&mut KeywordIndex::default()).disk_basic
    }

    /// Whether it is HX-20 BASIC with a statement that may fail without the display controller.
    pub fn needs_external_display(&self) -> bool {
        self.system == System::Hx20 && scan::uses_external_display(&self.lines())
    }

    /// 32 KB if the program, its declarations or its variables fit that and not 16.
    pub fn ram_needed(&self, disk_basic: bool) -> Ram {
        let place = |ram| {
            checker(&Config { ram, disk_basic, ..Config::new(self.system) })?
                .out_of_memory_at(self.subject()?)
        };
        // Where even 32 KB run out later on, they still get the program further.
        let grows = self.system == System::Hx20
            && place(Ram::Standard).is_some_and(|small| place(Ram::Expanded) != Some(small));
        if grows { Ram::Expanded } else { Ram::Standard }
    }

    pub(super) fn survey(&self, keywords: &mut KeywordIndex) -> Survey {
        let mut survey = |disk_basic| {
            self.findings(Ram::Expanded, disk_basic, Depth::Survey, &mut |word| keywords.systems_with(word))
        };
        let plain = survey(false);
        if self.system != System::Hx20
            || plain.misread == 0 && plain.foreign_words.is_empty() && !plain.names_a_drive
        {
            return Survey { disk_basic: false, findings: plain };
        }
        let disk = survey(true);
        let (with, without) = (Penalty::new(self, &disk), Penalty::new(self, &plain));
        let disk_basic = with < without || with == without && plain.names_a_drive;
        Survey { disk_basic, findings: if disk_basic { disk } else { plain } }
    }

    /// The program for a BASIC's checker.
    pub(super) fn subject(&self) -> Option<Subject<'_>> {
        match &self.form {
            Form::Text(document) => Some(Subject::Typed(&document.lines)),
            Form::Tokenized(_, program) => Some(Subject::Stored(&program.lines)),
            Form::Screens(_) => None,
        }
    }

    /// What the checker of its system finds on such a machine.
    fn findings(
        &self,
        ram: Ram,
        disk_basic: bool,
        depth: Depth,
        elsewhere: basic::check::Elsewhere,
    ) -> Findings {
        let Some(subject) = self.subject() else { return Findings::default() };
        let checker = checker(&Config { ram, disk_basic, ..Config::new(self.system) });
        checker.map(|checker| checker.check(subject, depth, elsewhere)).unwrap_or_default()
    }
}
