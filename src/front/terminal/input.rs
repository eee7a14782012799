//! A terminal's events as chords and pastes.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use frontend::{Chord, Stroke};
use machines::Key;

use crate::front::interactive::Controller;

/// Reads events on a thread of its own: a read can block in mid-sequence, and the machine must not.
pub fn listen() -> io::Result<Receiver<Event>> {
    // Resizes are only watched from the first poll on, and none must be missed while the thread starts.
    event::poll(Duration::ZERO)?;
    let (sender, receiver) = mpsc::channel();
    let forward = move || while event::read().is_ok_and(|event| sender.send(event).is_ok()) {};
    thread::Builder::new().name("keyboard".to_owned()).spawn(forward)?;
    Ok(receiver)
}

#[derive(Default)]
pub struct Input {
    /// Set once the terminal has reported a release, as Windows and the kitty keyboard protocol do.
    reports_releases: bool,
    /// Whether the last key was a CR, after which an LF is only the rest of a pasted line end.
    after_return: bool,
}

impl Input {
    pub fn handle(&mut self, event: Event, controller: &mut Controller) {
        match event {
            Event::Key(event) => self.key(event, controller),
            Event::Paste(text) => controller.paste(&text),
            Event::FocusLost => controller.key_up(None),
            _ => {}
        }
    }

    fn key(&mut self, event: KeyEvent, controller: &mut Controller) {
        let Some(mut chord) = chord(event) else { return };
        if event.kind == KeyEventKind::Release {
            self.reports_releases = true;
            return controller.key_up(Some(chord.key));
        }
        let after_return = std::mem::replace(&mut self.after_return, chord.key == Key::Return);
        match (chord.control, chord.key) {
            (true, Key::Char('j')) if after_return => return,
            (true, Key::Char('j')) => chord = Chord { key: Key::Return, control: false, ..chord },
            (true, Key::Char('h')) => chord = Chord { key: Key::Backspace, control: false, ..chord },
            _ => {}
        }
        // The kitty protocol reports no release for these three.
        let is_followed =
            self.reports_releases && !matches!(chord.key, Key::Return | Key::Tab | Key::Backspace);
        let stroke = match event.kind {
            KeyEventKind::Repeat if is_followed => Stroke::Repeat,
            _ if is_followed => Stroke::Down,
            _ => Stroke::Tap,
        };
        controller.key_down(chord, stroke);
    }
}

fn chord(event: KeyEvent) -> Option<Chord> {
    let control = event.modifiers.contains(KeyModifiers::CONTROL);
    let key = match event.code {
        // Codes 28 to 31 arrive as Ctrl with these digits.
        KeyCode::Char(digit @ '4'..='7') if control => Key::Char(char::from(digit as u8 - b'4' + b'\\')),
        KeyCode::Char(character) => Key::Char(character),
        KeyCode::F(number) => Key::Function(number),
        KeyCode::Enter => Key::Return,
        KeyCode::Tab => Key::Tab,
        KeyCode::Esc => Key::Escape,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Delete => Key::Delete,
        KeyCode::Insert => Key::Insert,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Home => Key::Home,
        KeyCode::End => Chord::END,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        KeyCode::Pause if control => Key::Break,
        KeyCode::Pause => Key::Pause,
        _ => return None,
    };
    let (alt, shift) =
        (event.modifiers.contains(KeyModifiers::ALT), event.modifiers.contains(KeyModifiers::SHIFT));
    Some(Chord { key, control, alt, shift })
}
