//! The words of the key help, which front ends set in a fixed-width font.

use machines::{Key, System};

use crate::scene::is_hx20;
use crate::{Action, Overlay, Phrase};

/// A key that the status line names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortcut {
    /// Such as `Ctrl+Q`.
    pub key: &'static str,
    /// What it does, in a word.
    pub meaning: &'static str,
    /// What a click on it does.
    pub action: Action,
}

/// The keys that are of most use now, most useful first.
pub(crate) fn shortcuts(at_prompt: bool, has_scrolled: bool) -> Vec<Shortcut> {
    let shortcut = |key, meaning, action| Shortcut { key, meaning, action };
    let mut shortcuts =
        vec![shortcut("Ctrl+Q", "quit", Action::Quit), shortcut("Ctrl+G", "keys", Action::Help)];
    if at_prompt {
        shortcuts.extend(has_scrolled.then(|| shortcut("Ctrl+Y", "scroll", Action::Page(1))));
        shortcuts.push(shortcut("Ctrl+W", "save", Action::Save));
    } else {
        shortcuts.push(shortcut("Ctrl+C", "BREAK", Action::Press(Key::Break)));
    }
    shortcuts.push(shortcut("Ctrl+T", "speed", Action::FullSpeed));
    shortcuts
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
    (For::All, "Backspace", "DEL, which erases"),
    (For::Hx20, "Ins, Ctrl+R", "INS"),
    (For::Hx20, "Ctrl+E, Z", "erase rest of line, screen"),
    (For::Hx20, "Ctrl+L", "CLR"),
    (For::All, "Ctrl+T", "full speed on or off"),
    (For::All, "Ctrl+Y", "scroll back through output"),
    (For::All, "Ctrl+W", "save the program as text"),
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
    (For::Hx20, "N", "NUM mode on or off"),
    (For::Hx20, "P", "PRINTER on or off"),
    (For::Hx20, "R", "RESET switch"),
    (For::All, "B, S", "scroll back, save"),
    (For::All, "M", "sound on or off"),
    (For::All, "Esc", "back to the machine"),
];

/// Each key of the HX-20 with what GRPH makes of it, but for the three that have no narrow character.
const GRAPH: [&str; 2] = [
    "A├ C┘ D┤ E┐ F█ G▄ H▌ I♠ J▒ K♪ L± O♥ P♦ Q┌ R│ S┼ T─ U○ V☎ W┬ X┴ Y● Z└",
    "B runner  M glass  N car  ,✈ ;↑ .↓ :× /÷ @♣  0 to 9 user characters",
];

/// The help for a system, at most 76 columns by 21 rows.
pub(crate) fn help_page(system: System) -> Overlay {
    let rows = |rows: &'static [Row]| rows.iter().filter(move |row| row.0 == For::All || is_hx20(system));
    let left_width = rows(DIRECT).map(|row| row.2.len()).max().unwrap_or(0) + 3;
    let mut right = rows(FROM_HELP);
    let line = |&(_, key, meaning): &Row| {
        let mut line =
            vec![Phrase::Accent(format!("{key:13}")), Phrase::Text(format!("{meaning:left_width$}"))];
        match right.next() {
            Some((_, "", heading)) => line.push(Phrase::Text((*heading).to_owned())),
            Some((_, key, meaning)) => {
                line.extend([Phrase::Accent(format!("{key:8}")), Phrase::Text((*meaning).to_owned())])
            }
            None => {}
        }
        line
    };
    let mut lines: Vec<_> = rows(DIRECT).map(line).collect();
    if is_hx20(system) {
        lines.push(Vec::new());
        for (label, keys) in ["GRPH  ", "      "].into_iter().zip(GRAPH) {
            lines.push(vec![Phrase::Accent(label.to_owned()), Phrase::Text(keys.to_owned())]);
        }
    }
    Overlay { title: "Keys".to_owned(), lines }
}
