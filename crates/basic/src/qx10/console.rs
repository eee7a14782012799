//! BASIC's dealings with console and printer: columns, the layout of `PRINT`, messages, and the prompt.

use hardware::qx10::{Style, Typed};

use super::dialect::Qx10;
use super::{errors, files, timing};
use crate::engine::{
    Announcement, Channel, Dialect, Error, Interrupt, PrintItem, Prompt, Reply, RunResult, Spacing, Vm, Wait,
};

pub const NEWLINE: &[u8] = b"\r\n";
/// The width that stands for none.
pub const UNLIMITED_WIDTH: u8 = 255;
const ZONE: u8 = 14;
const TAB_STOP: u8 = 8;
const BACKSPACE: u8 = 8;

/// Where BASIC takes a device to be in its line, and how long that is.
#[derive(Debug, Clone, Copy)]
pub struct Carriage {
    pub column: u8,
    pub width: u8,
}

impl Carriage {
    pub const fn new(width: u8) -> Self {
        Self { column: 0, width }
    }

    /// The width, unless it is unlimited.
    fn limit(self) -> Option<usize> {
        (self.width != UNLIMITED_WIDTH).then_some(self.width.into())
    }

    /// Passes on what a console or printer is sent for `byte`. Codes from `first_counted` up take a column.
    #[inline]
    fn feed(&mut self, byte: u8, first_counted: u8, send: &mut impl FnMut(u8)) {
        match byte {
            b'\r' => self.column = 0,
            b'\t' => return (self.column % TAB_STOP..TAB_STOP).for_each(|_| self.advance(b' ', send)),
            BACKSPACE => self.column = self.column.saturating_sub(1),
            _ if byte >= first_counted => return self.advance(byte, send),
            _ => {}
        }
        send(byte);
    }

    /// Sends a byte that takes a column, on a new line if this one is full.
    #[inline]
    fn advance(&mut self, byte: u8, send: &mut impl FnMut(u8)) {
        if self.column >= self.width && self.width != UNLIMITED_WIDTH {
            NEWLINE.iter().for_each(|&byte| send(byte));
            self.column = 0;
        }
        self.column = self.column.wrapping_add(1);
        send(byte);
    }

    /// What goes in front of a piece of a `PRINT` that takes `length` columns.
    fn spacing(self, item: PrintItem, length: usize) -> Spacing {
        let (column, line_length) = (usize::from(self.column), self.limit().unwrap_or(256));
        let last_zone = (self.width / ZONE).saturating_sub(1) * ZONE;
        match item {
            PrintItem::Text(_) | PrintItem::Number(_) => {
                Spacing::newline_if(column != 0 && self.limit().is_some_and(|width| column + length > width))
            }
            PrintItem::Comma if self.limit().is_some() && self.column >= last_zone => Spacing::NEWLINE,
            PrintItem::Comma => Spacing::spaces((ZONE - self.column % ZONE).into()),
            PrintItem::Tab(stop) => Spacing::tab(column, (stop - 1).max(0) as usize % line_length),
            PrintItem::Spaces(count) => Spacing::spaces(count.max(0) as usize % line_length),
            PrintItem::End | PrintItem::Newline => Spacing::NEWLINE,
            PrintItem::EndOfUsing { held } => Spacing::newline_if(!held),
        }
    }
}

/// What BASIC knows of the console and the printer.
#[derive(Debug)]
pub struct Console {
    pub screen: Carriage,
    pub printer: Carriage,
    /// How many zeros `NULL` has asked for after each line.
    pub nulls: u8,
    /// The cursor switch of `LOCATE`.
    pub cursor_on: bool,
    /// Whether `INPUT$` is waiting.
    pub wants_key: bool,
    /// Whether the `INPUT` that is running began with a semicolon.
    pub reply_keeps_line: bool,
    /// The line that `EDIT` has chosen, and its text.
    pub to_edit: Option<(u16, Vec<u8>)>,
    /// What a line is being typed for, while one is.
    typing: Option<Prompt>,
    /// Whether the stream of output is in the midst of a line. Unlike the column, this ignores `LOCATE`.
    line_open: bool,
}

impl Default for Console {
    fn default() -> Self {
        Self {
            screen: Carriage::new(80),
            printer: Carriage::new(132),
            nulls: 0,
            cursor_on: false,
            wants_key: false,
            reply_keeps_line: false,
            to_edit: None,
            typing: None,
            line_open: false,
        }
    }
}

impl Console {
    pub fn shows_cursor(&self) -> bool {
        self.cursor_on || self.wants_key || self.typing.is_some()
    }
}

/// At 40 columns a two-byte character takes one column, as any other does.
fn takes_no_column(qx10: &Qx10, byte: u8) -> bool {
    qx10.board.terminal.screen.columns() == 40 && Style::led_by(byte).is_some()
}

/// Appends the bytes for a piece of a `PRINT`.
pub fn lay_out(qx10: &Qx10, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>) {
    let channel = files::resolve(qx10, channel);
    let (text, suffix): (&[u8], &[u8]) = match item {
        PrintItem::Text(text) => (text, b""),
        PrintItem::Number(text) => (text, b" "),
        _ => (b"", b""),
    };
    let (mut length, mut nulls) = (text.len() + suffix.len(), 0);
    let carriage = match channel {
        Channel::Console => {
            length -= text.iter().filter(|&&byte| takes_no_column(qx10, byte)).count();
            nulls = qx10.console.nulls.into();
            qx10.console.screen
        }
        Channel::Printer => qx10.console.printer,
        Channel::File(number) => files::carriage(qx10, number),
    };
    carriage.spacing(item, length).append(nulls, bytes);
    bytes.extend(text);
    bytes.extend(suffix);
}

/// Sends a byte to the screen, and keeps count of the column.
#[inline]
pub fn show(qx10: &mut Qx10, byte: u8) {
    // Recorded: a backspace in the first column is not sent.
    if byte == BACKSPACE && qx10.console.screen.column == 0 {
        return;
    }
    let zero_width = takes_no_column(qx10, byte);
    let Qx10 { board, console, .. } = qx10;
    console.screen.feed(byte, b' ', &mut |byte| board.send(byte));
    if byte >= b' ' || matches!(byte, b'\r' | b'\t' | BACKSPACE) {
        console.line_open = console.screen.column != 0;
    }
    console.screen.column = console.screen.column.wrapping_sub(zero_width.into());
}

/// Recorded: on the printer ESC takes a column.
pub fn print(qx10: &mut Qx10, byte: u8) {
    let Qx10 { board, console, .. } = qx10;
    console.printer.feed(byte, b'\r' + 1, &mut |byte| board.print(byte));
    board.io.cycles += timing::DEVICE_BYTE;
}

fn show_line(qx10: &mut Qx10, text: &str) {
    text.as_bytes().iter().chain(NEWLINE).for_each(|&byte| show(qx10, byte));
}

pub fn end_printer_line(qx10: &mut Qx10) {
    if qx10.console.printer.column != 0 {
        NEWLINE.iter().for_each(|&byte| print(qx10, byte));
    }
}

/// Ends an unfinished line, both in the stream of output and on the screen.
pub fn fresh_line(qx10: &mut Qx10) {
    if std::mem::take(&mut qx10.console.line_open) {
        qx10.board.io.output.console.extend(NEWLINE);
    }
    qx10.board.terminal.fresh_row();
    qx10.console.screen.column = 0;
}

/// Reports an error that stops nothing, wherever the cursor is.
pub fn warn(qx10: &mut Qx10, error: Error) {
    show_line(qx10, errors::describe(errors::number(error)).0);
}

pub fn announce(vm: &mut Vm<Qx10>, announcement: Announcement) {
    let place = |line: Option<u16>| line.map_or(String::new(), |line| format!(" in {line}"));
    let message = match announcement {
        Announcement::Trace { line } => return vm.say(format!("[{line}]")),
        Announcement::Redo => return show_line(&mut vm.dialect, "?Redo from start"),
        Announcement::Error { number, line } => vm.dialect.describe_error(number).0 + &place(line),
        Announcement::Stop { line } | Announcement::Break { line } => format!("Break{}", place(line)),
        Announcement::Dangling { target, old_line, .. } => format!("Undefined line {target} in {old_line}"),
    };
    fresh_line(&mut vm.dialect);
    show_line(&mut vm.dialect, &message);
}

/// Gives up any line that is being typed.
pub fn stop_typing(qx10: &mut Qx10) {
    qx10.board.abandon_line();
    (qx10.console.typing, qx10.console.wants_key) = (None, false);
}

/// Echoes BREAK or CTRL-C.
pub fn break_in(qx10: &mut Qx10) -> Interrupt {
    stop_typing(qx10);
    qx10.board.terminal.write(b"^C");
    Interrupt::Break
}

pub fn prompt(qx10: &mut Qx10, prompt: Prompt) {
    if prompt != Prompt::Again {
        // A failure has been explained in a notice, and comes back as an error when the file is closed.
        _ = crate::files::cached::write_back_all(qx10);
    }
    if prompt != Prompt::Reply {
        fresh_line(qx10);
        end_printer_line(qx10);
        (qx10.console.cursor_on, qx10.unknown_form, qx10.board.terminal.screen.cross) = (false, None, None);
    }
    match (prompt, qx10.console.to_edit.take()) {
        (_, Some((number, text))) => qx10.board.begin_editing(number, text),
        (Prompt::Ready, _) => qx10.board.terminal.write(b"Ok\r\n"),
        (Prompt::Auto { number, exists }, _) => {
            qx10.board.terminal.write(format!("{number}{}", if exists { '*' } else { ' ' }).as_bytes());
        }
        (Prompt::Again | Prompt::Reply, _) => {}
    }
    qx10.console.typing = Some(prompt);
}

pub fn read_line(qx10: &mut Qx10) -> RunResult<Reply> {
    let typed = qx10.board.read_line().ok_or(Wait::Key)?;
    let is_reply = qx10.console.typing.take() == Some(Prompt::Reply);
    match typed {
        Typed::Break if is_reply => Err(break_in(qx10)),
        Typed::Break => Ok(Reply::Abandoned),
        Typed::Line(line) => {
            if is_reply {
                end_reply(qx10, &line);
            } else {
                qx10.board.terminal.write(NEWLINE);
            }
            Ok(Reply::Line(line))
        }
    }
}

/// Echoes a reply to the stream of output, and ends its line unless the `INPUT` keeps that open.
fn end_reply(qx10: &mut Qx10, line: &[u8]) {
    let Qx10 { board, console, .. } = qx10;
    if board.io.echo_replies {
        board.io.output.console.extend(line);
    }
    if console.reply_keeps_line {
        line.iter().for_each(|&byte| console.screen.feed(byte, b' ', &mut |_| {}));
        console.line_open |= console.screen.column != 0;
    } else {
        show_line(qx10, "");
    }
}
