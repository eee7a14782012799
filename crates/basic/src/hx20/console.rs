//! BASIC's dealings with screen, printer and editor: the layout of `PRINT`, messages, and the prompt.

use hardware::hx20::{Board, Edited, LineKind};

use super::dialect::Hx20;
use super::{files, hints};
use crate::engine::{Announcement, Channel, Dialect, PrintItem, Prompt, Reply, RunResult, Vm, Wait};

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

    /// Whether a printer or serial line must start a new line before `byte`.
    pub fn wraps_before(self, byte: u8) -> bool {
        !NEWLINE.contains(&byte) && self.width.is_some_and(|width| self.column >= width)
    }

    pub fn lay_out(self, item: PrintItem, bytes: &mut Vec<u8>) {
        let Self { column, width, tape_rules } = self;
        let (newline, spaces, text, suffix): (bool, usize, &[u8], &[u8]) = match item {
            PrintItem::Text(text) | PrintItem::Number(text) if tape_rules => (false, 0, text, b"\r"),
            PrintItem::Newline | PrintItem::EndOfUsing { .. } if tape_rules => (false, 0, b"", b"\r"),
            _ if tape_rules => return,
            PrintItem::Text(text) | PrintItem::Number(text) => {
                let passes_edge =
                    column != 0 && width.is_some_and(|width| (column + text.len()) % 256 > width);
                (passes_edge, 0, text, if matches!(item, PrintItem::Number(_)) { b" " } else { b"" })
            }
            PrintItem::Comma if width.is_some_and(|width| column >= (width - 1) / ZONE * ZONE) => {
                (true, 0, b"", b"")
            }
            PrintItem::Comma => (false, ZONE - column % ZONE, b"", b""),
            PrintItem::Tab(stop) => {
                let stop = stop.max(0) as usize % width.unwrap_or(256);
                (stop < column, stop.checked_sub(column).unwrap_or(stop), b"", b"")
            }
            PrintItem::Spaces(count) => (false, count as usize, b"", b""),
            PrintItem::End | PrintItem::Newline => (true, 0, b"", b""),
            PrintItem::EndOfUsing { held } => (!held && column != 0, 0, b"", b""),
        };
        if newline {
            bytes.extend(NEWLINE);
        }
        bytes.resize(bytes.len() + spaces, b' ');
        bytes.extend(text);
        bytes.extend(suffix);
    }
}

pub fn carriage(hx20: &Hx20, channel: Channel) -> Carriage {
    let (column, width) = match channel {
        Channel::Console => (hx20.board.cursor().0, Some(hx20.board.screen_size().0)),
        Channel::Printer => (hx20.board.printer_column().into(), Carriage::limit(hx20.files.printer_width)),
        Channel::File(number) => return files::carriage(hx20, number),
    };
    Carriage { column, width, tape_rules: false }
}

#[inline]
pub fn show(board: &mut Board, byte: u8) {
    board.io.output.console.push(byte);
    board.show(byte);
}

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
    if vm.dialect.board.cursor().0 != 0 {
        vm.say(NEWLINE);
    }
}

pub fn announce(vm: &mut Vm<Hx20>, announcement: Announcement) {
    let place = |line: Option<u16>| line.map_or(String::new(), |line| format!(" In {line}"));
    let message = match announcement {
        Announcement::Trace { line } => return vm.say(format!("[{line}]")),
        Announcement::Redo => "?Redo".to_owned(),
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

pub fn prompt(vm: &mut Vm<Hx20>, prompt: Prompt) {
    files::settle(vm, prompt != Prompt::Reply);
    if matches!(prompt, Prompt::Ready | Prompt::Auto { .. }) {
        let hx20 = &mut vm.dialect;
        hx20.in_code = false;
        // Recorded: a printer without a width is fed a line at every prompt.
        if Carriage::limit(hx20.files.printer_width).is_none() {
            NEWLINE.iter().for_each(|&byte| hx20.board.print(byte));
        }
        end_printer_line(hx20);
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
    board.begin_line(if matches!(prompt, Prompt::Ready | Prompt::Again) {
        LineKind::Command
    } else {
        LineKind::Reply
    });
    vm.dialect.typing = Some(prompt);
}

pub fn read_line(hx20: &mut Hx20) -> RunResult<Reply> {
    let reply = match hx20.board.edit_line() {
        Edited::WantsKey => return Err(Wait::Key.into()),
        Edited::Line(line) => Reply::Line(line),
        Edited::Abandoned => Reply::Abandoned,
    };
    if hx20.typing.take() == Some(Prompt::Reply) {
        let io = &mut hx20.board.io;
        if let (Reply::Line(line), true) = (&reply, io.echo_replies) {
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
