//! Programs and data that a machine reads from a file which the host's editor has written.

use std::borrow::Cow;

use hardware::Io;
use media::CodeTable;
use media::listing::{self, Problem};

/// A Unicode listing as the machine would have saved it. ASCII and all else is left for the machine to judge.
pub fn in_own_codes<'a>(file: &'a [u8], table: impl Into<CodeTable>, io: &mut Io) -> Cow<'a, [u8]> {
    const MOST_NOTICES: usize = 5;
    let worded = |problem: &Problem| {
        let place = problem.position.map_or(String::new(), |line| format!("line {line} of the file: "));
        format!("{place}{}", problem.message)
    };
    match listing::to_machine_codes(file, table.into()) {
        Ok((codes, repairs)) => {
            repairs.iter().take(MOST_NOTICES).for_each(|repair| io.notify(worded(repair)));
            codes
        }
        Err(error) => {
            io.notify(format!("{}; its bytes are loaded as they are", worded(&error)));
            file.into()
        }
    }
}

/// An editor's data file as the machine would have written it; `None` if it is so already.
pub fn data_in_own_codes(
    name: &[u8],
    file: &[u8],
    table: impl Into<CodeTable>,
    line_end: &[u8],
    io: &mut Io,
) -> Option<Vec<u8>> {
    let text = media::text::data_text(file, table.into(), line_end);
    if let Some(warning) = text.warning {
        io.notify(format!("{}, {warning}", name.escape_ascii()));
    }
    match text.codes {
        Cow::Borrowed(_) => None,
        Cow::Owned(codes) => Some(codes),
    }
}
