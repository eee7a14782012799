//! How commands begin and end, and what the host is told of an error.

use hardware::{Outcome, Report, Stop};

use crate::inner::Flow;
use crate::layout::DP;
use crate::stack_words::Stacks;
use crate::system::Forth;

/// What an error number means, in plain words.
pub fn meaning_of(number: u16) -> &'static str {
    match number {
        0 => "no such word or number, or the editor did not find the text",
        1 => "the stack is empty",
        2 => "the stack is full",
        5 => "a parameter is out of range",
        6 => "the screen number is outside 0 to 999",
        17 => "this word works only inside a definition",
        18 => "this cannot happen inside a definition; is a ; missing before it?",
        19 => "the control words do not pair",
        20 => "the definition is not finished: a control structure is open, or the stack has changed",
        21 => "the word lies below FENCE, and cannot be forgotten",
        22 => "this word works only while a screen is loading",
        23 => "the line number is outside 0 to 15",
        24 => "FORGET needs CONTEXT and CURRENT to be the same vocabulary",
        _ => "an error of the program's own",
    }
}

impl Forth {
    /// The command loop has a line. What is shown from now on is the program's.
    pub(crate) fn command_begins(&mut self) -> Flow {
        self.console.begin_program();
        self.outcome = Some(Outcome::Finished);
        Flow::Next
    }

    /// The command loop wants a line. Unless a source has more to give, the host is told how the last one ended.
    pub(crate) fn command_ends(&mut self) -> Flow {
        let ended_a_line = self.end_console_line();
        self.console.begin_prompt();
        if self.source_goes_on() {
            if ended_a_line {
                self.board.show_all(b"\r\n");
            }
            return Flow::Next;
        }
        self.end_source();
        self.refund_time();
        match self.outcome.take() {
            Some(outcome) => Flow::Tell(Stop::Ended(outcome)),
            None => Flow::Next,
        }
    }

    /// Takes the number of an error that the program has not trapped.
    pub(crate) fn failed(&mut self) -> Flow {
        let number = self.pop();
        if self.here_is_in_ram() {
            let message = format!("{} ? MSG # {}", self.word_last_read(), number.cast_signed());
            self.fail(message, meaning_of(number).into());
        } else {
            let message = format!("MSG # {}", number.cast_signed());
            self.fail(
                message,
                "the dictionary has outgrown the RAM: 12 KB, or 20 KB with 32 KB fitted".into(),
            );
        }
        Flow::Next
    }

    fn report(&self, message: String, meaning: String) -> Outcome {
        Outcome::Failed(Report { line: self.source_line_number(), message, meaning })
    }

    /// Notes a failure, for when the command ends.
    pub(crate) fn fail(&mut self, message: String, meaning: String) {
        self.outcome = Some(self.report(message, meaning));
    }

    /// Ends what would have hung or wrecked the original. A source reports it; for a typed command it is a notice.
    pub(crate) fn crash(&mut self, what: &str, meaning: String) {
        if self.reader.is_none() {
            self.board.io.output.notices.push(meaning.clone());
        }
        self.recover(self.report(format!("{}: {what}", self.word_last_read()), meaning));
    }

    /// The word at `HERE`, which is the one that an error message names.
    pub(crate) fn word_last_read(&self) -> String {
        let mut string = self.bytes_from(self.user(DP));
        let length = string.next().unwrap_or_default();
        match string.take(length.into()).collect::<Vec<_>>()[..] {
            [0] => "(end of the text)".into(),
            ref codes => codes.iter().map(|&code| self.board.decode(code).unwrap_or('?')).collect(),
        }
    }
}
