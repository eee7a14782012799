//! Takes the terminal over, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crossterm::event::{self, KeyboardEnhancementFlags};
use crossterm::style::{Attribute, Colors, Print, SetAttribute, SetColors};
use crossterm::{cursor, execute, queue, terminal};
use ratatui::backend::{CrosstermBackend, IntoCrossterm};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::{Terminal, TerminalOptions, Viewport};

use super::colour;

/// Room for a whole frame, so that it reaches the terminal in one piece.
const FRAME_BYTES: usize = 1 << 16;

/// Whether the terminal has still to be given back, by a drop or by a panic, whichever is first.
static TAKEN: AtomicBool = AtomicBool::new(false);

/// The terminal in raw mode, on its alternate screen.
pub struct Tty {
    // Not dropped: ratatui's own farewell prints to standard error, which panics if the terminal has gone.
    terminal: std::mem::ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Tty {
    pub fn take() -> io::Result<Self> {
        let backend = CrosstermBackend::new(BufWriter::with_capacity(FRAME_BYTES, io::stdout()));
        let terminal =
            Terminal::with_options(backend, TerminalOptions { viewport: Viewport::Fixed(area()) })?;
        let (report_panic, owner) = (std::panic::take_hook(), thread::current().id());
        std::panic::set_hook(Box::new(move |panic| {
            if thread::current().id() == owner {
                give_back();
            }
            report_panic(panic);
        }));
        terminal::enable_raw_mode()?;
        TAKEN.store(true, Ordering::SeqCst);
        let tty = Self { terminal: std::mem::ManuallyDrop::new(terminal) };
        execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::Clear(terminal::ClearType::All))?;
        // A terminal that lacks these ignores them, and an old Windows console refuses them.
        let releases = KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES
            | KeyboardEnhancementFlags::REPORT_EVENT_TYPES
            | KeyboardEnhancementFlags::REPORT_ALTERNATE_KEYS;
        let _ = execute!(io::stdout(), event::EnableBracketedPaste, event::EnableFocusChange);
        let _ = execute!(io::stdout(), event::PushKeyboardEnhancementFlags(releases));
        Ok(tty)
    }

    /// Sends what differs from the last frame. `paint` says where the cursor goes.
    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let area = area();
        if area != self.terminal.get_frame().area() {
            self.terminal.resize(area)?;
        }
        self.terminal.draw(|frame| {
            if let Some(cursor) = paint(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
            colour::fit(frame.buffer_mut());
        })?;
        Ok(())
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        give_back();
    }
}

/// The terminal's size. One that does not know it, as on a serial line, is taken for 80 × 24.
pub fn area() -> Rect {
    let (width, height) =
        terminal::size().ok().filter(|&(width, height)| width > 0 && height > 0).unwrap_or((80, 24));
    Rect::new(0, 0, width, height)
}

/// Errors are ignored: a terminal that has gone needs no restoring.
fn give_back() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), event::PopKeyboardEnhancementFlags);
        let _ = execute!(io::stdout(), event::DisableFocusChange, event::DisableBracketedPaste);
        let _ = execute!(
            io::stdout(),
            SetAttribute(Attribute::Reset),
            terminal::LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

/// Prints a frame as ordinary lines, without the blank ones above and below.
pub fn print(mut buffer: Buffer) -> io::Result<()> {
    colour::fit(&mut buffer);
    let rows: Vec<&[Cell]> = buffer.content.chunks(usize::from(buffer.area.width.max(1))).collect();
    let written = |row: &&[Cell]| row.iter().any(|cell| cell.symbol() != " ");
    let (Some(first), Some(last)) = (rows.iter().position(written), rows.iter().rposition(written)) else {
        return Ok(());
    };
    let mut out = BufWriter::with_capacity(FRAME_BYTES, io::stdout());
    for row in &rows[first..=last] {
        let length = row.iter().rposition(|cell| *cell != Cell::EMPTY).map_or(0, |last| last + 1);
        for run in row[..length].chunk_by(|left, right| (left.fg, left.bg) == (right.fg, right.bg)) {
            queue!(out, SetColors(Colors::new(run[0].fg.into_crossterm(), run[0].bg.into_crossterm())))?;
            queue!(out, Print(run.iter().map(Cell::symbol).collect::<String>()))?;
        }
        queue!(out, SetAttribute(Attribute::Reset), Print("\n"))?;
    }
    out.flush()
}
