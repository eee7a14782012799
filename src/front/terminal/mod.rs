//! The full-screen front end for a terminal.

mod chrome;
mod colour;
mod hx20;
mod input;
mod pixels;
mod screen;
pub mod served;
mod tty;

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::RecvTimeoutError;

use anyhow::{Context, Result};
use frontend::{Ending, Paper, Pixels, Scene, Speed, Until};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::interactive::{Controller, Interactive};
use crate::host::screenshot;
use crate::host::session::Session;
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

/// Shows the machine until the user leaves. A program that was only run leaves its output behind.
pub fn show(session: &mut Session, speed: Speed, until: Until) -> Result<Ending> {
    let mut interactive = Interactive::new(session, speed, until)?;
    let mut tty = Tty::take().context("cannot use the terminal (try --plain)")?;
    let ending = event_loop(&mut interactive, &mut tty);
    drop(tty);
    if until == Until::ProgramEnds && matches!(ending, Ok(Ending::Program(_) | Ending::SwitchedOff)) {
        leave_output(&mut interactive.controller)?;
    }
    interactive.repeat_notices();
    ending
}

/// Prints all that a program wrote, or its last screen if it drew or used the printer.
fn leave_output(controller: &mut Controller) -> io::Result<()> {
    if !controller.machine().io().uses_screen && controller.paper().fed() == 0 {
        return io::stdout().write_all(controller.transcript().as_bytes());
    }
    let (scene, area) = (controller.scene(Pixels::Graphics), tty::area());
    let mut buffer = Buffer::empty(area);
    // The last row is left for the shell's prompt.
    let above = Rect { height: area.height.saturating_sub(1), ..area };
    draw_machine(&scene, controller.paper(), Fit::Contents, above, &mut buffer);
    tty::print(buffer)
}

fn event_loop(interactive: &mut Interactive, tty: &mut Tty) -> Result<Ending> {
    let events = input::listen()?;
    let mut input = Input::default();
    let mut resized = true;
    loop {
        if let Some(ending) = interactive.advance() {
            return Ok(ending);
        }
        interactive.serve_screenshot(|controller, path| screenshot::write(controller.machine(), path));
        let controller = &mut interactive.controller;
        if resized {
            // An overlay leaves room for its frame and the status line.
            let area = tty::area();
            controller.set_page_size(area.width.into(), area.height.saturating_sub(3).into());
        }
        if (controller.next_scene(Pixels::Graphics) | std::mem::take(&mut resized))
            && let Some(scene) = controller.shown()
        {
            match tty.draw(|buffer| draw(scene, controller.paper(), buffer)) {
                Err(_) if !io::stdout().is_terminal() => return Ok(Ending::Interrupted),
                drawn => drawn?,
            }
        }
        match events.recv_timeout(interactive.time_to_wait()) {
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter()) {
                    resized |= event.is_resize();
                    input.handle(event, &mut interactive.controller);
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
    let room = chrome::excerpt(&scene.excerpt, above, buffer);
    let cursor = draw_machine(scene, paper, Fit::Screen, room, buffer);
    if let Some(overlay) = &scene.overlay {
        chrome::overlay(overlay, above, buffer);
    }
    chrome::status(scene, buffer);
    if scene.overlay.is_some() { None } else { cursor }
}

fn draw_machine(scene: &Scene, paper: &Paper, fit: Fit, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    match &scene.panel {
        Some(panel) => hx20::draw(scene, panel, paper, fit, area, buffer),
        None => screen::draw(scene, fit, area, buffer),
    }
}
