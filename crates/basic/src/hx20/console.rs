//! BASIC's dealings with screen, printer and editor: the layout of `PRINT`, messages, and the prompt.

use hardware::hx20::{Edited, LineKind};

use super::dialect::Hx20;
use super::{files, hints};
use crate::engine::{
    Announcement, Channel, Compiled, Compiler, Dialect, PrintItem, Prompt, Reply, RunResult, Spacing, Vm,
    Wait,
};

pub const NEWLINE: &[u8] = b"\r\n";
const ZONE: usize = 14;
/// `>`, and a step back so that the first key overwrites it.
const PROMPT: &[u8] = b">\x1D";

/// Where a device is in its line, and how its lines are laid out.
#[derive(Debug, Clone, Copy, Default)]
pub struct Carriage {
    pub column: usize,
    pub width: Option<usize>,
    /// Whether every item is a line of its own, ended by CR alone.
    pub tape_rules: bool,
}

impl Carriage {
    /// The width that `WIDTH` stands for.
    pub fn limit(width: u8) -> Option<usize> {
        (1..255).contains(&width).then_some(width.into())
    }

    /// Recorded: a device without a width is never taken to be at the start of a line.
    pub fn is_mid_line(self) -> bool {
        self.column != 0 || self.width.is_none()
    }

    /// Whether a printer or serial line must start a new line before `byte`.
    pub fn wraps_before(self, byte: u8) -> bool {
        !NEWLINE.contains(&byte) && self.width.is_some_and(|width| self.column >= width)
    }

    /// Appends the bytes for a piece of a `PRINT`.
    pub fn lay_out(self, item: PrintItem, bytes: &mut Vec<u8>) {
        if self.tape_rules {
            return lay_out_for_tape(item, bytes);
        }
        self.spacing(item).append(0, bytes);
        if let PrintItem::Text(text) | PrintItem::Number(text) = item {
            bytes.extend(text);
        }
        if matches!(item, PrintItem::Number(_)) {
            bytes.push(b' ');
        }
    }

    fn spacing(self, item: PrintItem) -> Spacing {
        let Self { column, width, .. } = self;
        match item {
            PrintItem::Text(text) | PrintItem::Number(text) => Spacing::newline_if(
                column != 0 && width.is_some_and(|width| (column + text.len()) % 256 > width),
            ),
            PrintItem::Comma if width.is_some_and(|width| column >= (width - 1) / ZONE * ZONE) => {
                Spacing::NEWLINE
            }
            PrintItem::Comma => Spacing::spaces(ZONE - column % ZONE),
            PrintItem::Tab(stop) => Spacing::tab(column, stop.max(0) as usize % width.unwrap_or(256)),
            PrintItem::Spaces(count) => Spacing::spaces(count as usize),
            PrintItem::End | PrintItem::Newline => Spacing::NEWLINE,
            PrintItem::EndOfUsing { held } => Spacing::newline_if(!held && self.is_mid_line()),
        }
    }
}

/// On a tape each item ends with a CR, and nothing is spaced out.
fn lay_out_for_tape(item: PrintItem, bytes: &mut Vec<u8>) {
    match item {
        PrintItem::Text(text) | PrintItem::Number(text) => {
            bytes.extend(text);
            bytes.push(b'\r');
        }
        PrintItem::Newline | PrintItem::EndOfUsing { held: false } => bytes.push(b'\r'),
        PrintItem::EndOfUsing { held: true } => {}
        PrintItem::Comma | PrintItem::Tab(_) | PrintItem::Spaces(_) | PrintItem::End => {}
    }
}

/// A channel's column and width.
pub fn carriage(hx20: &Hx20, channel: Channel) -> Carriage {
    let (column, width) = match channel {
        Channel::Console => (screen_column(hx20), Some(hx20.board.screen_size().0)),
        Channel::Printer => (hx20.board.printer_column().into(), Carriage::limit(hx20.files.printer_width)),
        Channel::File(number) => return files::carriage(hx20, number),
    };
    Carriage { column, width, tape_rules: false }
}

/// The column that BASIC takes the screen's cursor to be in.
pub fn screen_column(hx20: &Hx20) -> usize {
    hx20.stale_column.unwrap_or_else(|| hx20.board.cursor().0)
}

/// Called before the cursor is moved behind BASIC's back. It keeps its column until it next sends a byte.
pub fn keep_column(hx20: &mut Hx20) {
    hx20.stale_column = Some(screen_column(hx20));
}

/// Sends a byte to the screen, and to the stream of output.
#[inline]
pub fn show(hx20: &mut Hx20, byte: u8) {
    hx20.stale_column = None;
    hx20.board.io.output.console.push(byte);
    hx20.board.show(byte);
}

/// Compiles the freeing of the window, so that it follows the question that comes next.
pub fn begin_prompt(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.act(|vm| {
        vm.dialect.board.begin_prompt();
        Ok(())
    })
}

/// Sends a byte to the printer, on a new line if this one is full.
pub fn print(hx20: &mut Hx20, byte: u8) {
    if carriage(hx20, Channel::Printer).wraps_before(byte) {
        end_printer_line(hx20);
    }
    hx20.board.print(byte);
}

pub fn end_printer_line(hx20: &mut Hx20) {
    if hx20.board.printer_column() != 0 {
        NEWLINE.iter().for_each(|&byte| hx20.board.print(byte));
    }
}

pub fn end_screen_line(vm: &mut Vm<Hx20>) {
    if screen_column(&vm.dialect) != 0 {
        vm.say(NEWLINE);
    }
}

pub fn announce(vm: &mut Vm<Hx20>, announcement: Announcement) {
    let place = |line: Option<u16>| line.map_or(String::new(), |line| format!(" In {line}"));
    let message = match announcement {
        Announcement::Trace { line } => return vm.say(format!("[{line}]")),
        Announcement::Redo => {
            vm.say("?Redo\r\n");
            return vm.dialect.board.begin_prompt();
        }
        Announcement::Error { number, line } => {
            hints::explain_error(vm, number);
            end_screen_line(vm);
            vm.dialect.describe_error(number).0 + &place(line)
        }
        Announcement::Break { line }
            if vm.dialect.files.abort_if_waiting(vm.dialect.board.broke_printing()) =>
        {
            format!("\r\nAbort{}", place(line))
        }
        Announcement::Stop { line } | Announcement::Break { line } => format!("\r\nBreak{}", place(line)),
        Announcement::Dangling { target, new_line, .. } => {
            end_screen_line(vm);
            format!("UL Error {target} In {new_line}")
        }
    };
    vm.say(message);
    vm.say(NEWLINE);
}

/// Ends open lines, shows a prompt and starts the editor.
pub fn prompt(vm: &mut Vm<Hx20>, prompt: Prompt) {
    files::flush(vm, prompt != Prompt::Reply);
    if matches!(prompt, Prompt::Ready | Prompt::Auto { .. }) {
        let hx20 = &mut vm.dialect;
        hx20.in_code = false;
        if carriage(hx20, Channel::Printer).is_mid_line() {
            NEWLINE.iter().for_each(|&byte| hx20.board.print(byte));
        }
        end_screen_line(vm);
    }
    let board = &mut vm.dialect.board;
    match prompt {
        Prompt::Ready => board.show_all(PROMPT),
        Prompt::Auto { number, exists } => {
            board.show_all(format!("{number}{}", if exists { '*' } else { ' ' }).as_bytes())
        }
        Prompt::Again | Prompt::Reply => {}
    }
    board.begin_line(if prompt == Prompt::Reply { LineKind::Reply } else { LineKind::Command });
    (vm.dialect.typing, vm.dialect.stale_column) = (Some(prompt), None);
}

pub fn read_line(hx20: &mut Hx20) -> RunResult<Reply> {
    let reply = match hx20.board.edit_line() {
        Edited::WantsKey => return Err(Wait::Key.into()),
        Edited::Line(line) => Reply::Line(line),
        Edited::Abandoned => Reply::Abandoned,
    };
    if hx20.typing.take() == Some(Prompt::Reply) {
        let io = &mut hx20.board.io;
        if io.echo_replies
            && let Reply::Line(line) = &reply
        {
            io.output.console.extend(line);
        }
        io.output.console.extend(NEWLINE);
    }
    Ok(reply)
}

/// Leaves the editor, if it is at work.
pub fn stop_typing(hx20: &mut Hx20) {
    if hx20.typing.take().is_some() {
        hx20.board.leave_line();
    }
}
