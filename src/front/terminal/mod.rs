//! The full-screen front end for a terminal.

mod chrome;
mod colour;
mod dots;
mod hx20;
mod input;
mod screen;
mod tty;

use std::io::{self, IsTerminal};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Instant;

use anyhow::{Context, Result};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::desk::{Desk, Dots, Paper, Scene};
use super::{Ending, Until};
use crate::front::session::Session;
use crate::host::message::tell;
use crate::host::screenshot;
use input::Input;
use tty::Tty;

/// How much room a machine takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    /// The middle of the terminal, while it is in use.
    Screen,
    /// No more than it needs, to be left among the shell's lines.
    Contents,
}

/// Shows the machine until the user leaves. A program that was only run leaves its last screen behind.
pub fn sit(session: &mut Session, until: Until) -> Result<Ending> {
    let mut desk = Desk::new(session, until)?;
    let mut tty = Tty::take().context("cannot use the terminal (try --plain)")?;
    let ending = attend(&mut desk, &mut tty);
    drop(tty);
    if let Ok(Ending::Program(_)) = ending {
        let (scene, area) = (desk.scene(Dots::Graphics), tty::area());
        let mut buffer = Buffer::empty(area);
        // The last row is left for the shell's prompt.
        let above = Rect { height: area.height.saturating_sub(1), ..area };
        draw_machine(&scene, desk.paper(), Fit::Contents, above, &mut buffer);
        tty::print(buffer)?;
    }
    desk.into_notices().into_iter().for_each(tell);
    ending
}

fn attend(desk: &mut Desk, tty: &mut Tty) -> Result<Ending> {
    let events = input::listen()?;
    let mut input = Input::default();
    let mut resized = false;
    loop {
        if let Some(ending) = desk.advance()? {
            return Ok(ending);
        }
        desk.serve_screenshot(|desk, path| screenshot::write(desk.machine(), path));
        if (desk.next_scene(Dots::Graphics) | std::mem::take(&mut resized))
            && let Some(scene) = desk.shown()
        {
            tty.draw(|buffer| draw(scene, desk.paper(), buffer))?;
        }
        match events.recv_timeout(desk.wake_at().saturating_duration_since(Instant::now())) {
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter()) {
                    resized |= event.is_resize();
                    input.handle(event, desk);
                }
            }
            Err(RecvTimeoutError::Timeout) if io::stdin().is_terminal() => {}
            // The terminal has gone, perhaps without a signal.
            Err(_) => return Ok(Ending::Interrupted),
        }
    }
}

/// Draws a whole frame, and says where the terminal's cursor belongs.
fn draw(scene: &Scene, paper: &Paper, buffer: &mut Buffer) -> Option<Position> {
    let above = Rect { height: buffer.area.height.saturating_sub(1), ..buffer.area };
    let cursor = draw_machine(scene, paper, Fit::Screen, above, buffer);
    if scene.help {
        chrome::help(scene.system, above, buffer);
    }
    chrome::status(scene, buffer);
    cursor.filter(|_| !scene.help)
}

fn draw_machine(scene: &Scene, paper: &Paper, fit: Fit, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    match &scene.panel {
        Some(panel) => hx20::draw(scene, panel, paper, fit, area, buffer),
        None => screen::draw(scene, fit, area, buffer),
    }
}
