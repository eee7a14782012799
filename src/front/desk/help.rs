//! The words of the key help, which both front ends set in a fixed-width font.

use hardware::Key;
use machines::System;

use super::{Action, is_hx20};

/// The line of help that is always shown: a key, its meaning, and what a click on it does.
/// A narrow line drops them from the end.
pub const HINTS: [(&str, &str, Action); 4] = [
    ("Ctrl+Q", "quit", Action::Quit),
    ("Ctrl+G", "keys", Action::Help),
    ("Ctrl+C", "BREAK", Action::Press(Key::Break)),
    ("Ctrl+T", "speed", Action::FullSpeed),
];

/// A piece of a line of help.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Phrase {
    Key(String),
    Text(String),
}

/// Which machines a row of help is for.
#[derive(Clone, Copy, PartialEq)]
enum For {
    All,
    Hx20,
}

type Row = (For, &'static str, &'static str);

const DIRECT: &[Row] = &[
    (For::All, "Ctrl+C", "BREAK"),
    (For::All, "Ctrl+P", "PAUSE"),
    (For::Hx20, "Ctrl+N", "MENU"),
    (For::All, "F1 to F10", "function keys"),
    (For::Hx20, "Alt+key", "GRPH with that key"),
    (For::Hx20, "Arrows", "move; Return enters the line"),
    (For::Hx20, "Home, End", "HOME, right edge"),
    (For::Hx20, "PgUp, PgDn", "SCRN: move the LCD up, down"),
    (For::Hx20, "Ctrl+S, D", "move the LCD left, right"),
    (For::All, "Backspace", "DEL, which rubs out"),
    (For::Hx20, "Ins, Ctrl+R", "INS"),
    (For::Hx20, "Ctrl+E, Z", "erase rest of line, screen"),
    (For::Hx20, "Ctrl+L", "CLR"),
    (For::All, "Ctrl+T", "full speed on or off"),
    (For::All, "Ctrl+O", "save a screenshot"),
    (For::All, "Ctrl+Q", "quit"),
];

const FROM_HELP: &[Row] = &[
    (For::All, "", "While this help is shown:"),
    (For::All, "1 to 0", "function keys 1 to 10"),
    (For::Hx20, "G, key", "GRPH with that key"),
    (For::All, "K, key", "send that key as it is"),
    (For::Hx20, "I, H", "INS, HOME"),
    (For::Hx20, "@", "CTRL/@, in the menu"),
    (For::Hx20, "C", "COPY the LCD to paper"),
    (For::Hx20, "F", "PAPER FEED"),
    (For::Hx20, "W", "wind the tape by hand"),
    (For::Hx20, "L", "capitals on or off"),
    (For::All, "M", "sound on or off"),
    (For::All, "Esc", "back to the machine"),
];

/// Each key of the HX-20 with what GRPH makes of it, but for the three that have no narrow likeness.
const GRAPH: [&str; 2] = [
    "A├ C┘ D┤ E┐ F█ G▄ H▌ I♠ J▒ K♪ L± O♥ P♦ Q┌ R│ S┼ T─ U○ V☎ W┬ X┴ Y● Z└",
    "B runner  M glass  N car  ,✈ ;↑ .↓ :× /÷ @♣  0 to 9 user characters",
];

/// The help for a system, at most 76 columns by 19 rows.
pub fn help_lines(system: System) -> Vec<Vec<Phrase>> {
    let rows = |rows: &'static [Row]| rows.iter().filter(move |row| row.0 == For::All || is_hx20(system));
    let left_width = rows(DIRECT).map(|row| row.2.len()).max().unwrap_or(0) + 3;
    let mut right = rows(FROM_HELP);
    let line = |&(_, key, meaning): &Row| {
        let mut line = vec![Phrase::Key(format!("{key:13}")), Phrase::Text(format!("{meaning:left_width$}"))];
        match right.next() {
            Some((_, "", heading)) => line.push(Phrase::Text((*heading).to_owned())),
            Some((_, key, meaning)) => {
                line.extend([Phrase::Key(format!("{key:8}")), Phrase::Text((*meaning).to_owned())])
            }
            None => {}
        }
        line
    };
    let mut lines: Vec<_> = rows(DIRECT).map(line).collect();
    if is_hx20(system) {
        lines.push(Vec::new());
        for (label, keys) in ["GRPH  ", "      "].into_iter().zip(GRAPH) {
            lines.push(vec![Phrase::Key(label.to_owned()), Phrase::Text(keys.to_owned())]);
        }
    }
    lines
}

impl Phrase {
    /// In columns.
    pub fn width(&self) -> usize {
        let (Self::Key(text) | Self::Text(text)) = self;
        text.chars().count()
    }
}
