//! Programs that a machine loads from a file which the host's editor has written.

use std::borrow::Cow;

use hardware::Io;
use media::charset::Charset;
use media::listing;

/// A Unicode listing as the machine would have saved it. ASCII and all else is left for the machine to judge.
pub fn in_own_codes<'a>(file: &'a [u8], charset: Charset, io: &mut Io) -> Cow<'a, [u8]> {
    listing::to_machine_codes(file, charset).unwrap_or_else(|error| {
        let place = error.position.map_or(String::new(), |line| format!("line {line} of the file: "));
        io.notify(format!("{place}{}; its bytes are loaded as they are", error.message));
        file.into()
    })
}
