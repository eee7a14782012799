//! A real HX-20's display in the terminal, with the notices and the trace beside it.

use std::io::{self, IsTerminal};
use std::sync::mpsc::TryRecvError;

use anyhow::{Context, Result};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use frontend::theme::{ACCENT, LABEL, PANEL};
use frontend::{Ending, harmless};
use hardware::hx20::DisplayView;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::chrome::{centred, frame};
use super::screen::{self, Viewport};
use super::tty::Tty;
use super::{colour, input, pixels};
use crate::front::served::{DISPLAY_IS_OFF, Served};
use crate::host::link_server::Message;

/// The display's 32 columns, or the words that stand in for them, in a frame.
const TEXT_WIDTH: u16 = 42;
/// The display's 16 rows in a frame.
const TEXT_HEIGHT: u16 = 18;

pub fn show(mut served: Served) -> Result<Ending> {
    let mut tty = Tty::take().context("cannot use the terminal (try --plain)")?;
    let ending = event_loop(&mut served, &mut tty);
    drop(tty);
    served.repeat_notices();
    ending
}

fn event_loop(served: &mut Served, tty: &mut Tty) -> Result<Ending> {
    let events = input::listen()?;
    let mut resized = true;
    while !served.is_interrupted() && io::stdin().is_terminal() {
        if served.advance() | std::mem::take(&mut resized) {
            match tty.draw(|buffer| draw(served, buffer)) {
                Err(_) if !io::stdout().is_terminal() => break,
                drawn => drawn?,
            }
        }
        match events.try_recv() {
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter()) {
                    if is_quit(&event) {
                        return Ok(Ending::Quit);
                    }
                    resized |= event.is_resize();
                }
            }
            Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => break,
        }
    }
    Ok(Ending::Interrupted)
}

fn is_quit(event: &Event) -> bool {
    matches!(event, Event::Key(KeyEvent { code: KeyCode::Char('q' | 'c'), modifiers, .. })
        if modifiers.contains(KeyModifiers::CONTROL))
}

/// Text is at the left. At the right are the messages, which go below when graphics need the room.
fn draw(served: &Served, buffer: &mut Buffer) -> Option<Position> {
    let [body, status] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(buffer.area);
    let columns =
        |area| Layout::horizontal([Constraint::Length(TEXT_WIDTH), Constraint::Fill(1)]).areas(area);
    let DisplayView { text, graphics, .. } = &served.view;
    let cursor = if let Some(picture) = graphics {
        let rows = body.height.saturating_sub(TEXT_HEIGHT).min(7);
        let [upper, lower] = Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(body);
        let [left, right] = if text.is_some() { columns(upper) } else { [Rect::ZERO, upper] };
        let inside = frame("Graphics", right, true, buffer);
        // A cell is twice as high as wide.
        let (across, down) = (2 * picture.width, picture.height());
        let height = usize::from(inside.height).min(usize::from(inside.width) * down / across);
        pixels::fitted(picture, centred(inside, (height * across / down) as u16, height as u16), buffer);
        messages(served, lower, buffer);
        text.as_ref().and_then(|_| display_text(&served.view, left, buffer))
    } else {
        let [left, right] = columns(body);
        messages(served, right, buffer);
        display_text(&served.view, left, buffer)
    };
    buffer.set_style(status, colour::style(LABEL, PANEL));
    Line::raw(format!("{} ", served.status())).right_aligned().render(status, buffer);
    Line::from(vec![Span::styled(" Ctrl+Q ", colour::of(ACCENT)), Span::raw("quit ")]).render(status, buffer);
    cursor
}

fn display_text(view: &DisplayView, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    let inside = frame("External display", area, true, buffer);
    let Some(text) = &view.text else {
        Line::raw(DISPLAY_IS_OFF).centered().render(centred(inside, inside.width, 1), buffer);
        return None;
    };
    let viewport = Viewport { widening: 1, focus: text.cursor.unwrap_or_default(), graphics: None };
    screen::text(text, viewport, centred(inside, text.columns as u16, text.rows().len() as u16), buffer)
}

/// As many of the latest as fit, newest last.
fn messages(served: &Served, area: Rect, buffer: &mut Buffer) {
    let inside = frame("Link", area, true, buffer);
    let mut lines = Vec::new();
    for message in served.messages.iter().skip(served.messages.len().saturating_sub(inside.height.into())) {
        let (text, style) = match message {
            Message::Notice(text) => (text, Style::from(colour::of(ACCENT))),
            Message::Trace(text) => (text, Style::new()),
        };
        let text = harmless(text);
        let rows = textwrap::wrap(&text, usize::from(inside.width).max(1));
        lines.extend(rows.into_iter().map(|row| Line::styled(row.into_owned(), style)));
    }
    let hidden = lines.len().saturating_sub(inside.height.into());
    lines.into_iter().skip(hidden).zip(inside.rows()).for_each(|(line, row)| line.render(row, buffer));
}
