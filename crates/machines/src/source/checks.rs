//! All that is wrong with a program, placed in its file.

use std::collections::HashSet;
use std::ops::Range;

use basic::check::Outline;
use hardware::hx20::{Board, Options, RamSize};
use media::listing::{self, Diagnostic, Problem, Severity};
use media::screens;

use super::survey::KeywordIndex;
use super::{Form, Source};
use crate::power::checker;
use crate::{Config, Ram, System};

/// What a thorough check has found.
#[derive(Default)]
pub(crate) struct Checked {
    pub problems: Vec<Problem>,
    /// The bytes that the program takes, and those that the empty machine has free.
    pub size: usize,
    pub room: usize,
    /// For Forth, what the interpreter made of each word.
    pub forth: Option<forth::check::Examination>,
}

impl Source {
    /// All that is wrong with it on such a machine, what reading it turned up included, in the order of the file.
    pub fn find_problems(&self, ram: Ram, disk_basic: bool) -> Vec<Problem> {
        self.examine(ram, disk_basic).problems
    }

    /// [`Self::find_problems`], with their remedies put into words.
    pub fn check(&self, ram: Ram, disk_basic: bool) -> Vec<Diagnostic> {
        self.find_problems(ram, disk_basic).into_iter().map(Diagnostic::from).collect()
    }

    /// The `file` that this was read from with the first fix of each problem, and the indexes of those so mended.
    ///
    /// `problems` are in the order of the file. No other byte changes. `None` if the file is not plain text.
    pub fn with_fixes(&self, file: &[u8], problems: &[Problem]) -> Option<(Vec<u8>, Vec<usize>)> {
        match &self.form {
            Form::Text(document) if self.wrapper.is_none() && !self.is_unpacked => {
                Some(document.with_fixes(file, problems))
            }
            _ => None,
        }
    }

    pub(crate) fn examine(&self, ram: Ram, disk_basic: bool) -> Checked {
        let checked = if self.system == System::Forth {
            self.examine_forth(ram)
        } else {
            self.examine_basic(ram, disk_basic)
        };
        let mut found = checked.problems;
        let lines = match &self.form {
            Form::Screens(text) => {
                found.iter_mut().for_each(from_screen_to_row);
                text.chunks(screens::ROW)
                    .map(|row| row.iter().map(|&code| code.max(b' ')).collect())
                    .collect()
            }
            _ => self.lines(),
        };
        // A character that could not be read leaves a `?`, which is no further mistake.
        let unreadable: HashSet<_> = self.errors().map(|error| error.position).collect();
        // A line that repeats a number is meant to be out of order.
        let remarked: HashSet<_> = self
            .problems
            .iter()
            .filter(|it| it.severity == Severity::Warning)
            .map(|it| it.position)
            .collect();
        found.retain(|problem| {
            let position = problem.position.map(|place| self.position(place - 1));
            !(unreadable.contains(&position) || problem.code == "line-order" && remarked.contains(&position))
        });
        found.sort_by_key(|it| it.position);
        let mut problems = self.problems.clone();
        problems.extend(listing::abridge(found, |problem| {
            let Some(index) = problem.position.map(|place| place - 1) else { return problem };
            let codes = problem.columns.clone();
            let length = codes.len();
            let mut problem = self.place(problem, index, lines.get(index).map_or(&[], Vec::as_slice), codes);
            // Where the file has the codes in another form, such as wrapped over two lines, a fix would not fit.
            if problem.columns.len() != length {
                problem.fixes.clear();
            }
            problem
        }));
        problems.sort_by_key(|problem| (problem.position, problem.columns.start));
        Checked { problems, ..checked }
    }

    fn examine_basic(&self, ram: Ram, disk_basic: bool) -> Checked {
        let checker = checker(&Config { ram, disk_basic, ..Config::new(self.system) });
        let (Some(checker), Some(subject)) = (checker, self.subject()) else { return Checked::default() };
        let mut keywords = KeywordIndex::default();
        let found = checker.examine(subject, &mut |word| keywords.systems_with(word));
        Checked { problems: found.problems, size: found.size, room: found.room, forth: None }
    }

    fn examine_forth(&self, ram: Ram) -> Checked {
        let source = match &self.form {
            Form::Screens(text) => forth::Source::screens(text).ok(),
            _ => Some(forth::Source::lines(&self.lines())),
        };
        let Some(source) = source else { return Checked::default() };
        let ram = if ram == Ram::Expanded { RamSize::Expanded } else { RamSize::Standard };
        let board = Board::new(Default::default(), Options { ram, ..Options::default() });
        let mut found = forth::check::examine(board, source, self.screen);
        let problems = std::mem::take(&mut found.problems);
        Checked { problems, size: found.size, room: found.room, forth: Some(found) }
    }

    /// What each piece of its lines is, if it is BASIC.
    pub(crate) fn outline(&self, disk_basic: bool) -> Outline {
        self.checker(disk_basic).map(|checker| checker.outline(&self.lines())).unwrap_or_default()
    }

    /// The line of the file, from 1, and the characters of it that became some codes of `line`, which is at `index`.
    pub(crate) fn columns(
        &self,
        index: usize,
        line: &[u8],
        codes: Range<usize>,
    ) -> Option<(usize, Range<usize>)> {
        let placed = self.place(Problem::new(Severity::Note, ""), index, line, codes);
        Some((placed.position?, placed.columns))
    }
}

/// Counts a problem's place in rows, where it was counted in screens.
fn from_screen_to_row(problem: &mut Problem) {
    let Some(screen) = problem.position else { return };
    let Range { start, end } = problem.columns;
    let row = start / screens::ROW;
    problem.position = Some((screen - 1) * (screens::SCREEN / screens::ROW) + row + 1);
    problem.columns = start % screens::ROW..(end - row * screens::ROW).min(screens::ROW);
}
