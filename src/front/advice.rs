//! The way out of each hint, in terms of this program's flags and keys.

use machines::Hint;

/// For the terminal and the window.
pub fn on_screen(hint: &Hint) -> Option<&'static str> {
    match hint {
        Hint::HelpTyped => Some("Ctrl+G lists the keys, and `coldstart help WORD` explains a keyword"),
        Hint::ExitTyped => Some("Ctrl+Q quits"),
        Hint::PrinterIsOff => Some("Ctrl+G P switches it on"),
        _ => flag_for(hint),
    }
}

/// For plain mode.
pub fn in_plain_mode(hint: &Hint) -> Option<&'static str> {
    match hint {
        Hint::HelpTyped => Some("`coldstart help WORD` explains a keyword"),
        Hint::ExitTyped if cfg!(windows) => Some("Ctrl+Z and Enter quit"),
        Hint::ExitTyped => Some("Ctrl+D quits"),
        _ => flag_for(hint),
    }
}

/// For the debug console, which has no keys of its own.
pub fn flag_for(hint: &Hint) -> Option<&'static str> {
    Some(match hint {
        Hint::TapeIsNotKept { microcassette: true } => "--cas0 FOLDER keeps what is saved",
        Hint::TapeIsNotKept { microcassette: false } => "--cas1 FOLDER keeps what is saved",
        Hint::NeedsDiskBasic => "start with --disk-basic",
        Hint::NeedsExternalDisplay => "start with --external-display",
        Hint::NeedsSerialLine => "--com0 PORT connects it",
        Hint::UserCharactersUndefined => "`coldstart help hx20-machine` says how to define them",
        Hint::RomRead(_)
        | Hint::HardwarePolled(_)
        | Hint::SlaveCommandUnserved(_)
        | Hint::InterruptHooked(_) => "`coldstart help hx20-machine` says what is served",
        Hint::ProgramAreasFull => "--cold starts afresh and keeps a backup",
        _ => return None,
    })
}
