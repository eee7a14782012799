//! The paper of an 80-column printer, for front ends that show it.

use super::font;
use super::keyboard::code::ESCAPE;
use super::screen::WIDTH;
use crate::{Caption, Output};

/// The line under the print head.
#[derive(Debug, Default)]
pub(super) struct PrintHead {
    line: Vec<char>,
    after_escape: bool,
}

impl PrintHead {
    /// Takes a code with the character it stands for, and adds each finished line to the paper.
    pub fn take(&mut self, code: u8, character: Option<char>, output: &mut Output) {
        if std::mem::replace(&mut self.after_escape, code == ESCAPE) {
            return;
        }
        if code == b'\n' || (character.is_some() && self.line.len() == WIDTH / 8) {
            self.feed(output);
        }
        self.line.extend(character);
    }

    /// Moves the line to the paper, as text and as pixels.
    fn feed(&mut self, output: &mut Output) {
        let top = output.paper.len();
        output.captions.push(Caption { rows: top..top + font::HEIGHT, text: self.line.iter().collect() });
        let bitmaps: Vec<_> = self.line.drain(..).map(|character| font::bitmap(character, None)).collect();
        output.paper.extend((0..font::HEIGHT).map(|row| {
            let lit =
                |x: usize| bitmaps.get(x / 8).is_some_and(|bitmap| bitmap[row] << (x % 8) & 0x8000 != 0);
            (0..WIDTH).map(lit).collect()
        }));
    }
}
