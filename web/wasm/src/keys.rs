//! The names that the page has for keys and buttons.

use frontend::{Action, Chord};
use machines::Key;

/// The key that a `KeyboardEvent.key` stands for. The page's own buttons add a few names of the machines'.
pub fn key(name: &str) -> Option<Key> {
    let mut characters = name.chars();
    if let (Some(character), None) = (characters.next(), characters.next()) {
        return Some(Key::Char(character));
    }
    Some(match name {
        "Enter" => Key::Return,
        "Tab" => Key::Tab,
        "Escape" => Key::Escape,
        "Backspace" => Key::Backspace,
        "Delete" => Key::Delete,
        "Insert" => Key::Insert,
        "ArrowUp" => Key::Up,
        "ArrowDown" => Key::Down,
        "ArrowLeft" => Key::Left,
        "ArrowRight" => Key::Right,
        "Home" => Key::Home,
        "End" => Chord::END,
        "PageUp" => Key::PageUp,
        "PageDown" => Key::PageDown,
        "Clear" => Key::Clear,
        "Pause" => Key::Pause,
        "Cancel" | "Break" => Key::Break,
        "Menu" => Key::Menu,
        "Copy" => Key::Copy,
        "PaperFeed" => Key::PaperFeed,
        _ => Key::Function(name.strip_prefix('F')?.parse().ok()?),
    })
}

/// What a button does.
pub fn action(name: &str) -> Option<Action> {
    Some(match name {
        "help" => Action::Help,
        "back" => Action::Back,
        "speed" => Action::FullSpeed,
        "mute" => Action::Mute,
        "capitals" => Action::Capitals,
        "list" => Action::Save,
        "scroll" => Action::Page(1),
        _ => Action::Press(key(name)?),
    })
}
