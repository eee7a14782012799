//! A source's lines as a running machine counts them.

use std::ops::Range;

use media::listing::{self, Problem, Severity};
use media::screens;

use super::{Form, Source};

impl Source {
    /// Its lines in the machine's codes. Those of Forth screens are their rows.
    pub(crate) fn running_lines(&self) -> Vec<Vec<u8>> {
        match &self.form {
            Form::Screens(text) => {
                let blank_controls = |row: &[u8]| row.iter().map(|&code| code.max(b' ')).collect::<Vec<_>>();
                text.chunks(screens::ROW).map(|row| blank_controls(row).trim_ascii_end().to_vec()).collect()
            }
            _ => self.lines().into_owned(),
        }
    }

    /// Those lines as text, unless the file itself is text.
    pub(crate) fn running_text(&self) -> Option<String> {
        let is_text = matches!(self.form, Form::Text(_));
        (!is_text)
            .then(|| listing::write_in(&self.running_lines(), self.system.language(), self.text_table()))
    }

    /// Where some codes of the line at `index` are in the file.
    pub(crate) fn mark(&self, index: usize, line: &[u8], codes: Range<usize>) -> Problem {
        self.place(Problem::new(Severity::Error, ""), index, line, codes)
    }
}
