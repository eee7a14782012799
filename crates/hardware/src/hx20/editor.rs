//! The screen editor: keys go to the screen, and RETURN reads the line back from it.

use std::ops::Range;

use super::Board;
use super::screen::control::{DELETE, INSERT, LINE_FEED, RETURN, WINDOW_TO_LEFT_EDGE};

const ABANDON: u8 = 3;
const LONGEST_LINE: usize = 255;

/// What a line is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    /// Command level: the whole logical line is taken, and the settings of `LOCATE` and `SCROLL ,1` end.
    Command,
    /// `INPUT`: the prompt and old text beside it are left out, unless the cursor has passed over them.
    Reply,
}

/// How far the editor has come.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Edited {
    /// RETURN entered this, and the cursor is on the next row.
    Line(Vec<u8>),
    /// CTRL-C gave the line up, and the cursor is on the next row.
    Abandoned,
    /// It needs more keys.
    WantsKey,
}

#[derive(Debug, Default)]
pub(super) struct Editor {
    inserting: bool,
    reply: Option<Reply>,
}

#[derive(Debug)]
struct Reply {
    /// Where typing began. Scrolling does not move it: a line that scrolls still reaches down to this row.
    row: usize,
    /// The part of the line's first row that the cursor has passed over.
    columns: Range<usize>,
}

impl Board {
    /// Starts the editor, after any prompt has been shown. Then call [`Self::edit_line`] until it has a result.
    pub fn begin_line(&mut self, kind: LineKind) {
        if kind == LineKind::Command {
            self.forget_cursor_settings();
        }
        self.begin_prompt();
        let (column, row) = self.cursor();
        self.edit_screen(|screen| screen.set_joined(row, false));
        self.show_cursor(true);
        let reply = (kind == LineKind::Reply).then_some(Reply { row, columns: column..column });
        self.editor = Editor { inserting: false, reply };
    }

    /// Gives the editor the keys that wait. It knows nothing of BREAK.
    pub fn edit_line(&mut self) -> Edited {
        while let Some(key) = self.read_key() {
            match key {
                RETURN => {
                    let line = self.line_on_screen();
                    self.leave_line();
                    return Edited::Line(line);
                }
                ABANDON => {
                    self.leave_line();
                    return Edited::Abandoned;
                }
                _ => self.edit(key),
            }
        }
        Edited::WantsKey
    }

    /// Ends the editor's work without a result, as BREAK does. The cursor goes to the row after the line.
    pub fn leave_line(&mut self) {
        self.send(WINDOW_TO_LEFT_EDGE);
        self.edit_screen(|screen| screen.locate(0, *screen.logical_line(screen.cursor().1).end()));
        self.send(RETURN);
        self.send(LINE_FEED);
        self.end_keyboard_input();
    }

    /// Sends a key to the screen, opening a gap first in insert mode.
    fn edit(&mut self, key: u8) {
        let was_inserting = self.editor.inserting;
        self.editor.inserting = match key {
            INSERT => !was_inserting,
            DELETE | b' '.. => was_inserting,
            _ => false,
        };
        let inserts = was_inserting && key >= b' ';
        if inserts {
            self.send(INSERT);
        }
        if key != INSERT && key != LINE_FEED {
            self.send(key);
        }
        self.follow_reply(inserts);
    }

    /// Widens the part of a reply that the cursor has passed over.
    fn follow_reply(&mut self, inserted: bool) {
        let Some(start_row) = self.editor.reply.as_ref().map(|reply| reply.row) else { return };
        let (column, row) = self.cursor();
        let first_row = *self.edit_screen(|screen| screen.logical_line(start_row)).start();
        if let Some(Reply { columns, .. }) = &mut self.editor.reply
            && row == first_row
        {
            *columns = match inserted {
                true => columns.start..columns.end + 1,
                false => columns.start.min(column)..columns.end.max(column),
            };
        }
    }

    /// The text that RETURN enters, without trailing spaces.
    fn line_on_screen(&mut self) -> Vec<u8> {
        let reply = self.editor.reply.take();
        let mut line = self.edit_screen(|screen| {
            let rows = screen.logical_line(screen.cursor().1);
            let text = screen.rows(rows.clone());
            let wanted = match reply.filter(|reply| rows.contains(&reply.row)) {
                Some(reply) if rows.start() == rows.end() => reply.columns,
                Some(reply) => reply.columns.start..text.len(),
                None => 0..text.len(),
            };
            text.iter().take(wanted.end).skip(wanted.start).take(LONGEST_LINE).copied().collect::<Vec<u8>>()
        });
        line.truncate(line.iter().rposition(|&code| code != b' ').map_or(0, |last| last + 1));
        line
    }
}
