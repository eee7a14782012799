//! Programs that a machine loads from a file which the host's editor has written.

use std::borrow::Cow;

use hardware::Io;
use media::charset::Charset;
use media::listing::{self, Language, Listing, Severity, Target};

/// A Unicode listing as the machine would have saved it. ASCII and all else is left for the machine to judge.
pub fn in_own_codes<'a>(file: &'a [u8], charset: Charset, io: &mut Io) -> Cow<'a, [u8]> {
    if !listing::is_beyond_ascii(file) {
        return file.into();
    }
    let read = Listing::read(file, Target { language: Language::Basic, charset, any_country: false });
    if let Some(error) = read.diagnostics.iter().find(|found| found.severity == Severity::Error) {
        let place = error.position.map_or(String::new(), |line| format!("line {line} of the file: "));
        io.notify(format!("{place}{}; its bytes are loaded as they are", error.message));
        return file.into();
    }
    read.lines.into_iter().flat_map(|line| line.codes.into_iter().chain(*b"\r\n")).collect()
}
