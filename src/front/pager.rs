//! Shows a long text a screen at a time. It is built in, as nothing here runs a host command.

use std::io::{self, Write};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::style::{Attribute, Print};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute, queue};

use super::signals::Signals;

/// The longest that a signal goes unheeded.
const KEY_WAIT: Duration = Duration::from_millis(100);
const KEYS: &str = "q quits   Space, b: page   arrows: line   /: search   n: next";

/// The terminal's columns and rows. One that does not know them is taken for 80 × 24.
pub fn size() -> (usize, usize) {
    let known = terminal::size().ok().filter(|&(width, height)| width > 0 && height > 1);
    known.map_or((80, 24), |(width, height)| (width.into(), height.into()))
}

/// Pages through the lines that `layout` gives for a width, until the user quits.
pub fn page(layout: &dyn Fn(usize) -> Vec<String>) -> io::Result<()> {
    let signals = Signals::catch_all()?;
    let _screen = Screen::enter()?;
    let mut pager = Pager::default();
    while !signals.must_end() && !signals.take_interrupt() {
        if size() != pager.size {
            pager.resize(size(), layout);
            pager.draw()?;
        }
        if event::poll(KEY_WAIT)?
            && let Event::Key(key) = event::read()?
            && key.kind != KeyEventKind::Release
        {
            if !pager.press(key) {
                break;
            }
            pager.draw()?;
        }
    }
    Ok(())
}

/// The terminal in raw mode on its alternate screen, while this lives.
struct Screen;

impl Screen {
    fn enter() -> io::Result<Self> {
        terminal::enable_raw_mode()?;
        let screen = Self;
        execute!(io::stdout(), terminal::EnterAlternateScreen, cursor::Hide)?;
        Ok(screen)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // A terminal that has gone needs no restoring.
        let _ = execute!(io::stdout(), cursor::Show, terminal::LeaveAlternateScreen);
        let _ = terminal::disable_raw_mode();
    }
}

#[derive(Default)]
struct Pager {
    lines: Vec<String>,
    size: (usize, usize),
    /// The first line shown.
    top: usize,
    sought: String,
    is_typing: bool,
    not_found: bool,
}

impl Pager {
    fn resize(&mut self, size: (usize, usize), layout: &dyn Fn(usize) -> Vec<String>) {
        let lines = layout(size.0);
        self.top = self.top * lines.len() / self.lines.len().max(1);
        (self.lines, self.size) = (lines, size);
    }

    /// The rows above the status line.
    fn rows(&self) -> usize {
        self.size.1 - 1
    }

    /// Obeys a key, and says whether to go on.
    fn press(&mut self, key: KeyEvent) -> bool {
        if key.modifiers == KeyModifiers::CONTROL && matches!(key.code, KeyCode::Char('c' | 'q')) {
            return false;
        }
        self.not_found = false;
        if self.is_typing {
            self.type_search(key.code);
            return true;
        }
        // A search can go further, to put its line at the top.
        let last = self.lines.len().saturating_sub(self.rows()).max(self.top);
        match key.code {
            KeyCode::Char('q' | 'Q') | KeyCode::Esc => return false,
            KeyCode::Down | KeyCode::Enter | KeyCode::Char('j') => self.top = last.min(self.top + 1),
            KeyCode::Up | KeyCode::Char('k') => self.top = self.top.saturating_sub(1),
            KeyCode::PageDown | KeyCode::Char(' ' | 'f') => self.top = last.min(self.top + self.rows()),
            KeyCode::PageUp | KeyCode::Char('b') => self.top = self.top.saturating_sub(self.rows()),
            KeyCode::Home | KeyCode::Char('g') => self.top = 0,
            KeyCode::End | KeyCode::Char('G') => self.top = last,
            KeyCode::Char('/') => (self.is_typing, self.sought) = (true, String::new()),
            KeyCode::Char('n') => self.search(),
            _ => {}
        }
        true
    }

    fn type_search(&mut self, key: KeyCode) {
        match key {
            KeyCode::Char(character) => self.sought.push(character),
            KeyCode::Backspace => self.is_typing = self.sought.pop().is_some(),
            KeyCode::Esc => self.is_typing = false,
            KeyCode::Enter => {
                self.is_typing = false;
                self.search();
            }
            _ => {}
        }
    }

    /// Goes to the next line that has the text in any letter case, round the end if need be.
    fn search(&mut self) {
        let sought = self.sought.to_lowercase();
        let mut onward = (1..=self.lines.len()).map(|step| (self.top + step) % self.lines.len());
        let found = onward.find(|&at| unstyled(&self.lines[at]).to_lowercase().contains(&sought));
        (self.top, self.not_found) = (found.unwrap_or(self.top), found.is_none());
    }

    fn status(&self) -> String {
        if self.is_typing {
            return format!("/{}", self.sought);
        }
        if self.not_found {
            return format!("not found: {}", self.sought);
        }
        let percent = (100 * (self.top + self.rows()) / self.lines.len().max(1)).min(100);
        format!("{percent:>3}%   {KEYS}")
    }

    fn draw(&self) -> io::Result<()> {
        let mut output = io::BufWriter::with_capacity(1 << 16, io::stdout());
        let status: String = self.status().chars().take(self.size.0 - 1).collect();
        let status = format!("{}{status}{}", Attribute::Reverse, Attribute::Reset);
        let shown = (0..self.rows()).map(|row| self.lines.get(self.top + row).map_or("", String::as_str));
        for (row, line) in (0..).zip(shown.chain([status.as_str()])) {
            queue!(output, cursor::MoveTo(0, row), Clear(ClearType::CurrentLine), Print(line))?;
        }
        output.flush()
    }
}

/// A line without its `ESC [ ... m` sequences.
fn unstyled(line: &str) -> String {
    let mut parts = line.split('\x1B');
    let first = parts.next();
    first.into_iter().chain(parts.map(|part| part.split_once('m').map_or(part, |(_, text)| text))).collect()
}
