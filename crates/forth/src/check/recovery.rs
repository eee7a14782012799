//! Reporting what stops the interpreter, and setting it going again.

use hardware::Outcome;
use media::listing::{Fix, Problem, Severity};

use super::{Examiner, MOST_PROBLEMS, Meaning, Turn, advice};
use crate::layout::{BASE, DP, EMPTY_DATA_STACK, IN, STATE};
use crate::rom::IMAGE;
use crate::services::meaning_of;
use crate::stack_words::Stacks;

/// The numbers of the machine's messages.
const UNKNOWN_WORD: u16 = 0;
const STACK_EMPTY: u16 = 1;
const STACK_FULL: u16 = 2;
const COMPILE_ONLY: u16 = 17;
const EXECUTE_ONLY: u16 = 18;
const UNPAIRED: u16 = 19;
const UNFINISHED: u16 = 20;

/// The bit of a header that hides its word.
const SMUDGE: u8 = 0x20;

fn error(code: &'static str, message: String) -> Problem {
    Problem::new(Severity::Error, message).with_code(code)
}

impl Examiner {
    /// `ERROR` is about to run.
    pub(super) fn recover_from_error(&mut self) {
        let Some(turn) = self.state.turn.clone() else { return };
        let number = self.forth.pop();
        if !self.forth.here_is_in_ram() {
            return self.run_out_of_memory();
        }
        let text = turn.text.clone().unwrap_or_default();
        let was_found =
            self.state.last.is_some_and(|last| self.state.found.words[last].meaning != Meaning::Text);
        let is_sound = self.state.open.as_ref().is_none_or(|open| !self.state.broken.contains(&open.index));
        if self.is_wrecked() {
            return;
        }
        self.rewind(&turn);
        match number {
            UNKNOWN_WORD if self.state.last.is_none() => {
                return self.give_up("the interpreter has left the source");
            }
            UNKNOWN_WORD if !was_found => self.unknown_word(&turn),
            STACK_EMPTY | STACK_FULL => return self.stack_error(number, &turn, &text),
            EXECUTE_ONLY if self.state.open.is_some() => {
                self.missing_semicolon();
                // The word is read again, now outside the definition.
                self.state.found.words.truncate(turn.word.unwrap_or(usize::MAX));
                self.finish_definition();
                self.forth.store(IN, turn.offset);
                self.state.turn = Some(Turn { text: None, word: None, ..turn });
                return;
            }
            _ if turn.ends_definition && self.state.open.is_some() => {
                if is_sound {
                    self.unfinished(number, &turn);
                }
                return self.finish_definition();
            }
            COMPILE_ONLY | UNPAIRED | UNFINISHED if !turn.is_compiling => {
                self.outside_definition(&turn, &text)
            }
            UNPAIRED if is_sound => {
                let innermost = self.state.open.as_ref().and_then(|open| open.structures.last());
                let message = advice::unpaired(&text, innermost.map(|it| it.text.as_str()));
                self.report(turn.word, error("unpaired-structure", message));
            }
            UNPAIRED => {}
            _ => self.failed_run(&turn, meaning_of(number)),
        }
        self.state.stack_is_unsure = true;
        self.spoil_definition();
    }

    /// Ends the check if no word could be found any more.
    fn is_wrecked(&mut self) -> bool {
        let is_wrecked = !self.forth.dictionary_is_intact();
        if is_wrecked {
            self.give_up("something that has run has damaged the dictionary");
        }
        is_wrecked
    }

    /// Puts the stacks back as they were before a turn, and goes on with the next word.
    fn rewind(&mut self, turn: &Turn) {
        self.forth.pending = None;
        self.forth.pointers = turn.pointers;
        self.forth.pointers.ip = turn.pointers.ip.wrapping_sub(2);
    }

    fn unknown_word(&mut self, turn: &Turn) {
        let state = &mut self.state;
        let (text, last) = (state.text.clone(), state.last);
        let words = &mut state.found.words;
        let follows_unrun = state.not_run.zip(last).is_some_and(|(unrun, last)| {
            unrun + 1 == last && words[unrun].part == words[last].part && !turn.is_compiling
        });
        if let Some(last) = last {
            words[last].meaning = Meaning::Unknown;
        }
        if follows_unrun {
            state.assumed.insert(text.clone());
        }
        if !follows_unrun && !turn.is_compiling {
            state.not_run = last;
        }
        if state.assumed.contains(&text) {
            return;
        }
        let defined = state.headers.values().rev().map(|&index| state.found.definitions[index].name.as_str());
        let open = state.open.as_ref().map(|open| state.found.definitions[open.index].name.as_str());
        let mut problem = advice::unknown_word(&text, open, defined, turn.base);
        if state.text_is_missing {
            problem.severity = Severity::Warning;
            problem.help = Some("the text that is loaded above may define it".to_owned());
        }
        self.report(last, problem);
    }

    fn stack_error(&mut self, number: u16, turn: &Turn, text: &str) {
        self.forth.pointers.data = self.state.open.as_ref().map_or(EMPTY_DATA_STACK, |open| open.data);
        if !self.state.stack_is_unsure {
            let mut problem = error("stack", format!("{} at `{text}`", meaning_of(number)));
            if text == "VARIABLE" {
                problem = problem.with_help("this Forth wants a first value, as in `0 VARIABLE X`");
                problem = problem.with_fix(Fix::certain("0 VARIABLE"));
            }
            self.report(turn.word, problem);
        }
    }

    /// A control word outside a definition. Its partners on the line are no further mistakes.
    fn outside_definition(&mut self, turn: &Turn, text: &str) {
        const CODE: &str = "compile-only";
        let line = turn.word.map(|word| self.state.found.words[word].part + 1);
        if !self.state.found.problems.last().is_some_and(|last| last.code == CODE && last.position == line) {
            let problem = error(CODE, format!("`{text}` works only inside a definition"));
            self.report(turn.word, problem.with_help("a definition runs from `: NAME` to `;`"));
        }
    }

    /// The `;` of the open definition has failed.
    fn unfinished(&mut self, number: u16, turn: &Turn) {
        let innermost = self.state.open.as_ref().and_then(|open| open.structures.last());
        let (word, message) = match innermost {
            _ if !turn.is_compiling => (turn.word, "a `[` is still open at the `;`".to_owned()),
            Some(open) => (open.word, format!("`{}` is still open at the `;`", open.text)),
            None => (turn.word, meaning_of(number).to_owned()),
        };
        self.report(word, error("unpaired-structure", message));
    }

    fn missing_semicolon(&mut self) {
        let Some(open) = &self.state.open else { return };
        let definition = &self.state.found.definitions[open.index];
        let name = definition.words.end.checked_sub(1);
        let problem =
            error("missing-semicolon", format!("the definition of `{}` has no `;`", definition.name));
        self.report(name, problem);
    }

    /// A word has failed while it ran. It may only have lacked a device or a key.
    fn failed_run(&mut self, turn: &Turn, cause: &str) {
        let is_built_in =
            turn.word.is_some_and(|word| self.state.found.words[word].meaning == Meaning::BuiltIn);
        if !self.state.stack_is_unsure {
            let severity = if is_built_in { Severity::Error } else { Severity::Warning };
            let message = format!("`{}` fails here: {cause}", turn.text.as_deref().unwrap_or_default());
            self.report(turn.word, Problem::new(severity, message).with_code("machine-error"));
        }
    }

    /// Makes the open definition do nothing, as its thread is no longer fit to run.
    fn spoil_definition(&mut self) {
        let Some(open) = &self.state.open else { return };
        self.state.broken.insert(open.index);
        let body = self.body_of(open.header);
        self.forth.store(body, IMAGE.word(";S"));
        self.forth.store(DP, self.forth.board.word(DP).max(body.saturating_add(2)));
    }

    /// Ends the open definition as `;` would have.
    fn finish_definition(&mut self) {
        self.spoil_definition();
        if let Some(open) = &self.state.open {
            let flags = self.forth.fetch_byte(open.header);
            self.forth.store_byte(open.header, flags & !SMUDGE);
            self.forth.pointers.data = open.data;
        }
        self.forth.store(STATE, 0);
        self.state.stack_is_unsure = true;
        self.close_definition();
    }

    /// Leaves a word that runs the program, waits, or has crashed, and goes on with the next.
    pub(super) fn abandon(&mut self) {
        let Some(turn) = self.state.turn.clone() else { return self.give_up("Forth has not started") };
        if let Some(Outcome::Failed(report)) = self.forth.outcome.replace(Outcome::Finished) {
            self.failed_run(&turn, &report.meaning);
        }
        if self.is_wrecked() {
            return;
        }
        self.forth.abandon_machine_code();
        self.rewind(&turn);
        self.forth.store(BASE, turn.base);
        self.state.not_run = turn.word;
        self.state.stack_is_unsure = true;
    }

    pub(super) fn reach_end(&mut self) {
        if self.forth.board.word(STATE) != 0 {
            self.missing_semicolon();
        }
        self.close_definition();
        (self.state.found.is_complete, self.state.is_over) = (true, true);
    }

    pub(super) fn run_out_of_memory(&mut self) {
        let last = self.state.found.words.len().checked_sub(1);
        let last = self.state.found.words.iter().rposition(|word| word.meaning != Meaning::Text).or(last);
        let message = "too big for the memory, which runs out here".to_owned();
        self.report(
            last,
            error("out-of-memory", message).with_help("the dictionary has 12 KB, or 20 KB with 32 KB fitted"),
        );
        self.state.is_over = true;
    }

    pub(super) fn give_up(&mut self, cause: &str) {
        let note = Problem::new(Severity::Warning, format!("not checked beyond this: {cause}"));
        self.report(None, note.with_code("unchecked"));
        self.state.is_over = true;
    }

    /// Notes a problem at a word, or else at the last that was read.
    fn report(&mut self, word: Option<usize>, problem: Problem) {
        let found = &mut self.state.found;
        found.problems.push(match word.and_then(|word| found.words.get(word)).or(found.words.last()) {
            Some(word) => problem.at(word.part + 1, String::new(), word.columns.clone()),
            None => problem,
        });
        self.state.is_over |= found.problems.len() > MOST_PROBLEMS;
    }
}
