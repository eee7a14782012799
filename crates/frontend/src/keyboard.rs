//! Makes a host's keyboard behave as a machine's: keys that stay down, repeats, capitals, and pasting.

use std::time::Duration;

use machines::{Key, KeyboardMode, Machine, Switch, System};

use crate::Timestamp;

/// Without word of its release a key stays down this long: one round of a BASIC game's loop.
const TAP: Duration = Duration::from_millis(180);
/// And each repeat keeps it down until the next is overdue.
const REPEAT_GAP: Duration = Duration::from_millis(110);
/// No finger is quicker than this; a key that comes sooner was pasted or sent by a program.
const SHORTEST_GAP: Duration = Duration::from_millis(10);
/// A released key stays down for at least this long in all, so that a scan can meet it.
const SHORTEST_HOLD: Duration = Duration::from_millis(60);
/// The same key so many times running, at the rate of repeats, is taken to be held.
const RUN_OF_REPEATS: usize = 8;

/// What a front end knows about a key going down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    /// It went down, and its release will be reported.
    Down,
    /// It is still down.
    Repeat,
    /// Only that it was typed, as in most terminals.
    Tap,
}

struct Held {
    /// The key as the front end knows it.
    typed: Key,
    /// The key as the machine knows it.
    key: Key,
    since: Timestamp,
    until: Option<Timestamp>,
}

#[derive(Clone, Copy)]
struct LastKey {
    key: Key,
    at: Timestamp,
    /// How many times running it came at the rate of repeats.
    run: usize,
}

#[derive(Default)]
pub(crate) struct Keyboard {
    held: Vec<Held>,
    last: Option<LastKey>,
    in_quotes: bool,
}

impl Keyboard {
    /// Presses a key. A program that is slower than the host's repeats gets no backlog of them.
    pub fn press(&mut self, machine: &mut dyn Machine, typed: Key, stroke: Stroke, now: Timestamp) {
        let key = match typed {
            Key::Char(letter) if self.gives_capitals(machine) => Key::Char(capital(machine, letter)),
            _ => typed,
        };
        let run = match self.last {
            Some(LastKey { key: last, at: then, run })
                if last == typed && (SHORTEST_GAP..REPEAT_GAP).contains(&now.saturating_sub(then)) =>
            {
                run + 1
            }
            _ => 0,
        };
        self.last = Some(LastKey { key: typed, at: now, run });
        match self.held.iter_mut().find(|held| held.typed == typed) {
            Some(held) if stroke == Stroke::Tap => held.until = held.until.max(Some(now + REPEAT_GAP)),
            Some(held) => held.until = None,
            None => {
                machine.hold(key, true);
                self.held.push(Held {
                    typed,
                    key,
                    since: now,
                    until: (stroke == Stroke::Tap).then(|| now + TAP),
                });
            }
        }
        let repeats = stroke == Stroke::Repeat || (stroke == Stroke::Tap && run >= RUN_OF_REPEATS);
        if !repeats || machine.at_prompt() || machine.io().keys.is_empty() {
            self.in_quotes =
                !matches!(key, Key::Return | Key::Break) && self.in_quotes != (key == Key::Char('"'));
            machine.press(key);
        }
    }

    /// Notes that a key has come up. If it is not known, as when Shift came up first, all have.
    pub fn release(&mut self, typed: Option<Key>, now: Timestamp) {
        let known = typed.filter(|&typed| self.held.iter().any(|held| held.typed == typed));
        for held in self.held.iter_mut().filter(|held| known.is_none_or(|typed| held.typed == typed)) {
            held.until = Some(now.max(held.since + SHORTEST_HOLD));
        }
    }

    /// Tells the machine of the keys whose time is up.
    pub fn let_go(&mut self, machine: &mut dyn Machine, now: Timestamp) {
        let before = self.held.len();
        for held in self.held.extract_if(.., |held| held.until.is_some_and(|until| until <= now)) {
            machine.hold(held.key, false);
        }
        // Two characters may share a switch, as `i` and `I` do.
        if self.held.len() < before {
            self.held.iter().for_each(|held| machine.hold(held.key, true));
        }
    }

    pub fn next_release(&self) -> Option<Timestamp> {
        self.held.iter().filter_map(|held| held.until).min()
    }

    /// An HX-20's letter keys give capitals, and programs and Forth's words count on it.
    /// BASIC's prompt takes either case, so there, and between quotation marks, letters stay as typed.
    pub fn gives_capitals(&self, machine: &dyn Machine) -> bool {
        machine.switches().keyboard_mode == KeyboardMode::Capitals
            && !self.in_quotes
            && match machine.language() {
                Some(System::Hx20) => !machine.at_prompt(),
                Some(System::Forth) | None => true,
                Some(System::Qx10 | System::Ptbasic) => false,
            }
    }
}

fn capital(machine: &dyn Machine, letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    match (capitals.next(), capitals.next()) {
        (Some(capital), None) if machine.encode(capital).is_some() => capital,
        _ => letter,
    }
}

/// Types text with any kind of line ends, and returns the first few characters that the machine lacks.
pub(crate) fn paste(machine: &mut dyn Machine, text: &str) -> String {
    const REPORTED: usize = 10;
    let mut left_out = Vec::new();
    // The numeric mode is for fingers, so it is left meanwhile.
    let num = (machine.switches().keyboard_mode == KeyboardMode::Numeric).then_some(Switch::Num);
    num.into_iter().for_each(|switch| machine.operate(switch));
    for character in media::text::typed(text).chars() {
        match character {
            '\n' => machine.press(Key::Return),
            '\t' => machine.press(Key::Tab),
            _ if !character.is_control() && machine.encode(character).is_some() => {
                machine.press(Key::Char(character))
            }
            _ if left_out.len() < REPORTED && !left_out.contains(&character) => left_out.push(character),
            _ => {}
        }
    }
    num.into_iter().for_each(|switch| machine.operate(switch));
    left_out.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use machines::{Config, Peripherals, switch_on};

    use super::*;

    #[test]
    fn the_numeric_mode_changes_keys_but_no_paste() {
        let mut machine = switch_on(&Config::new(System::Hx20), Peripherals::default()).unwrap();
        machine.operate(Switch::Num);
        paste(&mut *machine, "PRINT ");
        for key in [Key::Char('k'), Key::Char('x'), Key::Return] {
            Keyboard::default().press(&mut *machine, key, Stroke::Tap, Timestamp::ZERO);
        }
        machine.run_until_idle(Duration::from_secs(60));
        assert_eq!(machine.take_console(), " 2 \n");
    }

    #[test]
    fn a_held_key_outlasts_the_release_of_another_character_on_it() {
        let mut machine = switch_on(&Config::new(System::Hx20), Peripherals::default()).unwrap();
        let (mut keyboard, now) = (Keyboard::default(), Timestamp::ZERO);
        keyboard.press(&mut *machine, Key::Char('I'), Stroke::Tap, now);
        keyboard.press(&mut *machine, Key::Char('i'), Stroke::Down, now);
        keyboard.let_go(&mut *machine, now + TAP);
        machine.type_text("=0:POKE 126,128:POKE 32,247:PRINT PEEK(34)\n");
        machine.run_until_idle(Duration::from_secs(60));
        assert_eq!(machine.take_console(), " 253 \n");
    }
}
