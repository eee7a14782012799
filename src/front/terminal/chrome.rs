//! What surrounds a machine in the terminal: frames, the status line and overlays.

use frontend::theme::{ACCENT, FAINT, LABEL, PANEL};
use frontend::{Overlay, Phrase, Scene, Shortcut};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Borders, Clear, Paragraph, Widget, Wrap};

use super::colour::{self, style};

/// The middle of `area`, no larger than it.
pub fn centred(area: Rect, width: u16, height: u16) -> Rect {
    let (width, height) = (width.min(area.width), height.min(area.height));
    Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
}

/// Draws a titled frame on the terminal's own background, and returns its inside.
pub fn frame(title: &str, area: Rect, with_sides: bool, buffer: &mut Buffer) -> Rect {
    let borders = if with_sides { Borders::ALL } else { Borders::TOP | Borders::BOTTOM };
    let block =
        Block::new().borders(borders).border_type(BorderType::Rounded).border_style(colour::of(FAINT));
    let block = block.title(format!("─ {title} "));
    let inside = block.inner(area);
    block.render(area, buffer);
    inside
}

/// The last row: shortcuts and switches, or a notice, which may grow upwards. How to quit always shows.
pub fn status(scene: &Scene, buffer: &mut Buffer) {
    let Some(row) = buffer.area.rows().next_back() else { return };
    buffer.set_style(row, style(LABEL, PANEL));
    let right = format!("{} ", scene.status);
    let room = usize::from(row.width).saturating_sub(right.chars().count());
    let mut line = Line::default();
    for (index, Shortcut { key, meaning, .. }) in scene.shortcuts.iter().enumerate() {
        let shortcut =
            [Span::styled(format!(" {key} "), colour::of(ACCENT)), Span::raw(format!("{meaning} "))];
        if index == 0 || (scene.notice.is_none() && line.width() + key.len() + meaning.len() + 3 <= room) {
            line.extend(shortcut);
        }
    }
    let used = (line.width() as u16).min(row.width);
    line.render(row, buffer);
    let rest = Rect { x: row.x + used, width: row.width - used, ..row };
    match &scene.notice {
        Some(notice) => self::notice(notice, rest, buffer),
        None if usize::from(used) <= room => Line::raw(right).right_aligned().render(rest, buffer),
        None => {}
    }
}

fn notice(text: &str, last_row: Rect, buffer: &mut Buffer) {
    let width = usize::from(last_row.width.saturating_sub(2).max(1));
    let length = text.chars().count();
    // Wrapping at words leaves rows short.
    let rows = if length <= width { 1 } else { length.div_ceil((width * 7 / 8).max(1)) };
    let height = rows.min(usize::from(last_row.bottom())) as u16;
    let area = Rect { y: last_row.bottom() - height, height, ..last_row };
    Clear.render(area, buffer);
    buffer.set_style(area, style(PANEL, ACCENT));
    Paragraph::new(text).wrap(Wrap { trim: true }).render(area.inner(Margin::new(1, 0)), buffer);
}

/// Draws the line that failed at the bottom of `area`, and returns what is left above it.
pub fn excerpt(rows: &[Vec<Phrase>], area: Rect, buffer: &mut Buffer) -> Rect {
    let height = rows.len().min(usize::from(area.height / 2)) as u16;
    let panel = Rect { y: area.bottom() - height, height, ..area };
    buffer.set_style(panel, style(LABEL, PANEL));
    Paragraph::new(styled(rows)).render(panel, buffer);
    Rect { height: area.height - height, ..area }
}

/// A page of text in front of the machine. It has sides to its frame only if there is room.
pub fn overlay(overlay: &Overlay, area: Rect, buffer: &mut Buffer) {
    let lines = styled(&overlay.lines);
    let width = lines.iter().map(Line::width).max().unwrap_or(0) as u16;
    let with_sides = width + 4 <= area.width;
    let page = centred(area, width + 4, lines.len() as u16 + 2);
    Clear.render(page, buffer);
    buffer.set_style(page, style(LABEL, PANEL));
    let inside = frame(&overlay.title, page, with_sides, buffer);
    Paragraph::new(lines).render(inside.inner(Margin::new(with_sides.into(), 0)), buffer);
}

fn styled(rows: &[Vec<Phrase>]) -> Vec<Line<'_>> {
    fn span(phrase: &Phrase) -> Span<'_> {
        match phrase {
            Phrase::Accent(text) => Span::styled(text, Style::new().fg(colour::of(ACCENT))),
            Phrase::Text(text) => Span::raw(text),
        }
    }
    rows.iter().map(|row| row.iter().map(span).collect()).collect()
}
