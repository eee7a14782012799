//! The paper that has come out of the HX-20's printer.

use std::collections::VecDeque;

use machines::Output;

/// The pixel rows that are kept: a metre and a half of paper.
const ROWS_KEPT: usize = 4_000;

/// One row of pixels on the paper.
#[non_exhaustive]
pub struct PaperRow {
    /// Which pixels are inked.
    pub pixels: Vec<bool>,
    /// On the first row of a printed line: how many rows the line has, and its text.
    pub caption: Option<(usize, String)>,
}

/// The end of the roll, oldest row first.
#[derive(Default)]
pub struct Paper {
    rows: VecDeque<PaperRow>,
    fed: u64,
}

impl Paper {
    /// Pixels across.
    pub const WIDTH: usize = 144;

    /// Takes the new rows from a machine.
    pub(crate) fn take(&mut self, output: &mut Output) {
        let first = self.rows.len();
        self.fed += output.paper.len() as u64;
        self.rows.extend(output.paper.drain(..).map(|pixels| PaperRow { pixels, caption: None }));
        for caption in output.captions.drain(..) {
            if let Some(row) = self.rows.get_mut(first + caption.rows.start) {
                row.caption = Some((caption.rows.len(), caption.text));
            }
        }
        self.rows.drain(..self.rows.len().saturating_sub(ROWS_KEPT));
    }

    /// The rows that are kept.
    pub fn rows(&self) -> &VecDeque<PaperRow> {
        &self.rows
    }

    /// How many rows have come out in all.
    pub fn fed(&self) -> u64 {
        self.fed
    }
}
