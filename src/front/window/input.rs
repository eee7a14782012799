//! The window's keyboard and mouse.

use std::collections::HashMap;

use frontend::{Action, Chord, Stroke};
use machines::Key;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{self, ModifiersState, NamedKey, PhysicalKey};

use super::painter::Targets;
use crate::front::interactive::Controller;

#[derive(Default)]
pub struct Input {
    modifiers: ModifiersState,
    /// What each key that is down pressed; its character may be another by the time it comes up.
    down: HashMap<PhysicalKey, Key>,
    pointer: (i32, i32),
    /// The button that the mouse holds down.
    pub pressed: Option<Action>,
    pen_is_down: bool,
    /// The part of a row that a touchpad has scrolled.
    wheel: f64,
    clipboard: Option<arboard::Clipboard>,
}

impl Input {
    pub fn handle(&mut self, event: WindowEvent, targets: &Targets, controller: &mut Controller) {
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            // Keys that were down when the window got the focus were not meant for it.
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => self.key(&event, controller),
            WindowEvent::Focused(false) => {
                self.down.clear();
                controller.key_up(None);
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = position.into();
                self.move_pen(targets, controller);
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                self.click(state, targets, controller)
            }
            WindowEvent::MouseWheel { delta, .. } => self.turn_wheel(delta, controller),
            _ => {}
        }
    }

    fn turn_wheel(&mut self, delta: MouseScrollDelta, controller: &mut Controller) {
        const ROWS_A_NOTCH: f64 = 3.0;
        const PIXELS_A_ROW: f64 = 16.0;
        self.wheel += match delta {
            MouseScrollDelta::LineDelta(_, notches) => f64::from(notches) * ROWS_A_NOTCH,
            MouseScrollDelta::PixelDelta(position) => position.y / PIXELS_A_ROW,
        };
        if self.wheel.abs() >= 1.0 {
            controller.act(Action::Scroll(self.wheel as isize));
            self.wheel = self.wheel.fract();
        }
    }

    fn key(&mut self, event: &KeyEvent, controller: &mut Controller) {
        if !event.state.is_pressed() {
            if let Some(key) = self.down.remove(&event.physical_key) {
                controller.key_up(Some(key));
            }
            return;
        }
        let Some(key) = meaning(event, self.modifiers) else { return };
        let (control, shift, command) =
            (self.modifiers.control_key(), self.modifiers.shift_key(), self.modifiers.super_key());
        // A Mac's Option key makes characters, such as the @ of a German keyboard.
        let alt = self.modifiers.alt_key() && !cfg!(target_os = "macos");
        match key {
            Key::Char('v' | 'V') if (control || command) && !controller.takes_key_literally() => {
                self.paste(controller)
            }
            Key::Insert if shift => self.paste(controller),
            _ if command => {}
            _ => {
                let stroke = if event.repeat { Stroke::Repeat } else { Stroke::Down };
                let pressed = controller.key_down(Chord { key, control, alt, shift }, stroke);
                if let Some(earlier) = pressed.and_then(|key| self.down.insert(event.physical_key, key))
                    && Some(earlier) != pressed
                {
                    controller.key_up(Some(earlier));
                }
            }
        }
    }

    fn paste(&mut self, controller: &mut Controller) {
        let text = match &mut self.clipboard {
            Some(clipboard) => clipboard.get_text(),
            None => {
                arboard::Clipboard::new().and_then(|clipboard| self.clipboard.insert(clipboard).get_text())
            }
        };
        match text {
            Ok(text) => controller.paste(&text),
            Err(error) => controller.notify(&format!("Nothing to paste: {error}")),
        }
    }

    fn click(&mut self, state: ElementState, targets: &Targets, controller: &mut Controller) {
        let button = targets.buttons.iter().rfind(|(area, _)| area.contains(self.pointer));
        self.pressed = button.filter(|_| state.is_pressed()).map(|&(_, action)| action);
        if let Some(action) = self.pressed {
            controller.act(action);
        }
        self.pen_is_down = state.is_pressed() && self.pressed.is_none();
        controller.machine().point(None);
        self.move_pen(targets, controller);
    }

    /// The mouse is the light pen while its button is down.
    fn move_pen(&self, targets: &Targets, controller: &mut Controller) {
        let Some((area, (width, height))) = targets.screen.filter(|_| self.pen_is_down) else { return };
        let (x, y) = self.pointer;
        let pixel = || {
            (
                (x - area.x) as usize * width / area.width as usize,
                (y - area.y) as usize * height / area.height as usize,
            )
        };
        controller.machine().point(area.contains(self.pointer).then(pixel));
    }
}

fn meaning(event: &KeyEvent, modifiers: ModifiersState) -> Option<Key> {
    let named = match &event.logical_key {
        keyboard::Key::Named(named) => named,
        // The text has a dead key's accent in it, but with Ctrl it is a control code or nothing.
        keyboard::Key::Character(plain) => {
            let text = event.text.as_ref().filter(|_| !modifiers.control_key()).unwrap_or(plain);
            return text.chars().next().map(Key::Char);
        }
        _ => return None,
    };
    const FUNCTION_KEYS: [NamedKey; 10] = {
        use NamedKey::{F1, F2, F3, F4, F5, F6, F7, F8, F9, F10};
        [F1, F2, F3, F4, F5, F6, F7, F8, F9, F10]
    };
    Some(match named {
        NamedKey::Space => {
            Key::Char(event.text.as_ref().and_then(|text| text.chars().next()).unwrap_or(' ').max(' '))
        }
        NamedKey::Enter => Key::Return,
        NamedKey::Tab => Key::Tab,
        NamedKey::Escape => Key::Escape,
        NamedKey::Backspace => Key::Backspace,
        NamedKey::Delete => Key::Delete,
        NamedKey::Insert => Key::Insert,
        NamedKey::ArrowUp => Key::Up,
        NamedKey::ArrowDown => Key::Down,
        NamedKey::ArrowLeft => Key::Left,
        NamedKey::ArrowRight => Key::Right,
        NamedKey::Home => Key::Home,
        NamedKey::End => Chord::END,
        NamedKey::PageUp => Key::PageUp,
        NamedKey::PageDown => Key::PageDown,
        NamedKey::Cancel => Key::Break,
        NamedKey::Pause if modifiers.control_key() => Key::Break,
        NamedKey::Pause => Key::Pause,
        _ => Key::Function(FUNCTION_KEYS.iter().position(|key| key == named)? as u8 + 1),
    })
}
