//! From the keys of a laptop to the keys of a machine and the commands of the front end.

use machines::{Key, Switch, System};

use crate::scene::is_hx20;

/// A key of the host's keyboard, named by its meaning without modifiers, and the modifiers held with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Chord {
    /// The key.
    pub key: Key,
    /// Whether Ctrl is down.
    pub control: bool,
    /// Whether Alt is down.
    pub alt: bool,
    /// Whether Shift is down.
    pub shift: bool,
}

impl Chord {
    /// The host's End key: what moves an HX-20's window to the right edge.
    pub const END: Key = Key::Control('F');
}

/// What a chord or a button does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Presses a key of the machine.
    Press(Key),
    /// Shows or hides the key help.
    Help,
    /// Leaves an overlay or a question for the machine.
    Back,
    /// Quits, after asking if a program would be lost.
    Quit,
    /// Saves the program as text, and quits if that works.
    SaveAndQuit,
    /// Quits, and gives the program up.
    QuitWithoutSaving,
    /// Ends at once, as there is nowhere left to ask.
    Close,
    /// Saves the program as text.
    Save,
    /// Asks the front end for a screenshot.
    Screenshot,
    /// Switches to full speed, or back.
    FullSpeed,
    /// Turns the speaker off or on.
    Mute,
    /// Turns the HX-20's capitals off or on.
    Capitals,
    /// Works a switch or a mode key of the HX-20.
    Operate(Switch),
    /// Shows earlier output, or moves up in it by so many rows; down if negative.
    Scroll(isize),
    /// The same by pages.
    Page(isize),
}

/// How the next chord is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Typing,
    /// Ctrl+S has held a listing, and the Ctrl+Q that follows by habit must not quit.
    Held,
    /// The help is shown, and single keys are commands.
    Help,
    /// As if GRPH were down.
    Graph,
    /// Even a command key goes to the machine.
    Literal,
    /// Earlier output is shown.
    Scrollback,
    /// The user has been asked whether to save before quitting.
    ConfirmQuit,
}

impl Mode {
    /// What a chord does, and the mode that follows.
    pub fn read(self, chord: Chord, system: System) -> (Option<Action>, Self) {
        let key = machine_key(chord, system);
        let action = match (self, key) {
            (Self::ConfirmQuit, Some(Key::Char('y' | 'Y' | 's' | 'S'))) => Some(Action::SaveAndQuit),
            (Self::ConfirmQuit, Some(Key::Char('n' | 'N'))) => Some(Action::QuitWithoutSaving),
            (Self::ConfirmQuit, Some(Key::Escape | Key::Control('C'))) => None,
            // Ctrl+Q is also the HX-20's key for scrolling, and may come several times by habit.
            (Self::ConfirmQuit, _) => return (None, self),
            (Self::Scrollback, _) if let Some(action) = scroll_command(chord, key) => {
                return (Some(action), self);
            }
            (Self::Scrollback, Some(Key::Escape | Key::Return)) => None,
            // An HX-20 has a use of its own for the plain key.
            (Self::Typing, Some(Key::PageUp)) if chord.shift || !is_hx20(system) => Some(Action::Page(1)),
            (Self::Help, Some(Key::Char('g' | 'G'))) if is_hx20(system) => return (None, Self::Graph),
            (Self::Help, Some(Key::Char('k' | 'K'))) => return (None, Self::Literal),
            (Self::Help, Some(Key::Char(letter))) => help_command(letter),
            (Self::Help, Some(Key::Control(letter))) if letter != 'G' => command(letter, system),
            (Self::Help, _) => None,
            (Self::Graph, Some(Key::Char(letter))) => {
                Some(Action::Press(Key::Graph(letter.to_ascii_uppercase())))
            }
            (Self::Literal, _) | (Self::Held, Some(Key::Control('Q'))) => key.map(Action::Press),
            (_, Some(Key::Control('S'))) if !is_hx20(system) => return (key.map(Action::Press), Self::Held),
            (_, Some(Key::Control(letter))) => command(letter, system).or(key.map(Action::Press)),
            _ => key.map(Action::Press),
        };
        (action, Self::Typing)
    }

    /// What to tell a user who is in the middle of a key sequence.
    pub fn prompt(self) -> Option<&'static str> {
        match self {
            Self::Graph => Some("GRPH is down: press a key"),
            Self::Literal => Some("The next key goes to the machine as it is"),
            Self::Scrollback => Some("Arrows, PgUp, PgDn, Home and End scroll; Esc goes back"),
            _ => None,
        }
    }

    /// Whether the machine stands still, so that reading costs no lives.
    pub fn holds_machine(self) -> bool {
        matches!(self, Self::Help | Self::Scrollback | Self::ConfirmQuit)
    }
}

fn scroll_command(chord: Chord, key: Option<Key>) -> Option<Action> {
    Some(match key.unwrap_or(chord.key) {
        Key::Up => Action::Scroll(1),
        Key::Down => Action::Scroll(-1),
        Key::PageUp | Key::Control('Y') => Action::Page(1),
        Key::PageDown => Action::Page(-1),
        Key::Home => Action::Scroll(isize::MAX),
        Chord::END => Action::Scroll(isize::MIN),
        _ => return None,
    })
}

/// Ctrl with these letters is the front end's. On the HX-20 the editor's P and Q are also Page Up and Down.
fn command(letter: char, system: System) -> Option<Action> {
    Some(match letter {
        'C' => Action::Press(Key::Break),
        'G' => Action::Help,
        'N' if is_hx20(system) => Action::Press(Key::Menu),
        'O' => Action::Screenshot,
        'P' => Action::Press(Key::Pause),
        'Q' => Action::Quit,
        'T' => Action::FullSpeed,
        'W' => Action::Save,
        'Y' => Action::Page(1),
        _ => return None,
    })
}

/// The keys that a laptop may lack, or its terminal may keep for itself.
fn help_command(letter: char) -> Option<Action> {
    Some(match letter.to_ascii_uppercase() {
        '0' => Action::Press(Key::Function(10)),
        digit @ '1'..='9' => Action::Press(Key::Function(digit as u8 - b'0')),
        '@' => Action::Press(Key::Control('@')),
        'B' => Action::Page(1),
        'C' => Action::Press(Key::Copy),
        'F' => Action::Press(Key::PaperFeed),
        'H' => Action::Press(Key::Home),
        'I' => Action::Press(Key::Insert),
        'L' => Action::Capitals,
        'M' => Action::Mute,
        'N' => Action::Operate(Switch::Num),
        'P' => Action::Operate(Switch::Printer),
        'Q' => Action::Quit,
        'R' => Action::Operate(Switch::Reset),
        'S' => Action::Save,
        'W' => Action::Press(Key::WindTape),
        _ => return None,
    })
}

fn machine_key(chord: Chord, system: System) -> Option<Key> {
    let hx20 = is_hx20(system);
    let Chord { key, control, alt, shift } = chord;
    Some(match key {
        // Windows reports AltGr as Ctrl with Alt.
        Key::Char(_) if control && alt => key,
        Key::Char(' ' | '2') if control => Key::Control('@'),
        Key::Char(letter) if control => match latin_letter(letter).to_ascii_uppercase() {
            letter @ '@'..='_' => Key::Control(letter),
            _ => return None,
        },
        Key::Char(letter) if alt && hx20 => Key::Graph(letter.to_ascii_uppercase()),
        Key::Function(1) if control && hx20 => Key::WindTape,
        Key::Function(2) if control && hx20 => Key::Copy,
        Key::Function(number @ 1..=5) if shift => Key::Function(number + 5),
        Key::Function(11..) => return None,
        Key::Left if control && hx20 => Key::Control('S'),
        Key::Right if control && hx20 => Key::Control('D'),
        Key::Home if shift || control => Key::Clear,
        Chord::END if !hx20 => return None,
        _ => key,
    })
}

/// The Latin letter on the same key as one of another alphabet, for Ctrl: a terminal that follows the kitty
/// protocol, and a window, report what the layout types.
fn latin_letter(letter: char) -> char {
    const LAYOUTS: [(&str, &str); 4] = [
        ("йцукенгшщзхъфывапролдячсмитьії", "qwertyuiop[]asdfghjklzxcvbnms]"),
        ("љњђџјў", "qw]xjo"),
        (";ςερτυθιοπασδφγηξκλζχψωβνμ", "qwertyuiopasdfghjklzxcvbnm"),
        ("קראטוןםפשדגכעיחלךזסבהנמצ", "ertyuiopasdfghjklzxcvbnm"),
    ];
    let small = letter.to_lowercase().next().unwrap_or(letter);
    let mut pairs = LAYOUTS.iter().flat_map(|(local, latin)| local.chars().zip(latin.chars()));
    pairs.find(|&(local, _)| local == small && !local.is_ascii()).map_or(letter, |(_, latin)| latin)
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn plain(key: Key) -> Chord {
        Chord { key, control: false, alt: false, shift: false }
    }

    const fn control(letter: char) -> Chord {
        Chord { control: true, ..plain(Key::Char(letter)) }
    }

    /// What the last chord does.
    fn after(mut mode: Mode, system: System, chords: &[Chord]) -> Option<Action> {
        let mut action = None;
        for &chord in chords {
            (action, mode) = mode.read(chord, system);
        }
        action
    }

    #[test]
    fn every_control_code_can_reach_the_machine() {
        for letter in '@'..='_' {
            let chords = [plain(Key::Char('k')), control(letter)];
            assert_eq!(after(Mode::Help, System::Hx20, &chords), Some(Action::Press(Key::Control(letter))));
        }
    }

    #[test]
    fn grph_is_alt_or_a_sequence_but_not_altgr() {
        let heart = Some(Action::Press(Key::Graph('O')));
        let key = plain(Key::Char('o'));
        assert_eq!(after(Mode::Typing, System::Hx20, &[Chord { alt: true, ..key }]), heart);
        assert_eq!(after(Mode::Help, System::Forth, &[plain(Key::Char('g')), key]), heart);
        let altgr = Chord { alt: true, ..control('@') };
        assert_eq!(after(Mode::Typing, System::Hx20, &[altgr]), Some(Action::Press(Key::Char('@'))));
    }

    #[test]
    fn ctrl_goes_by_the_place_of_a_letter_that_is_not_latin() {
        assert_eq!(after(Mode::Typing, System::Hx20, &[control('с')]), Some(Action::Press(Key::Break)));
        assert_eq!(after(Mode::Typing, System::Hx20, &[control('Й')]), Some(Action::Quit));
        assert_eq!(after(Mode::Typing, System::Qx10, &[control('ψ')]), Some(Action::Press(Key::Break)));
    }

    #[test]
    fn only_an_answer_ends_the_question_before_quitting() {
        assert_eq!(Mode::ConfirmQuit.read(control('q'), System::Hx20), (None, Mode::ConfirmQuit));
        assert_eq!(Mode::ConfirmQuit.read(plain(Key::Escape), System::Hx20), (None, Mode::Typing));
        assert_eq!(
            after(Mode::ConfirmQuit, System::Hx20, &[plain(Key::Char('n'))]),
            Some(Action::QuitWithoutSaving)
        );
    }

    #[test]
    fn ctrl_q_quits_unless_it_resumes_a_listing() {
        let (hold, quit) = (control('s'), control('q'));
        assert_eq!(after(Mode::Typing, System::Qx10, &[hold, quit]), Some(Action::Press(Key::Control('Q'))));
        assert_eq!(after(Mode::Typing, System::Qx10, &[hold, quit, quit]), Some(Action::Quit));
        assert_eq!(after(Mode::Help, System::Hx20, &[quit]), Some(Action::Quit));
    }
}
