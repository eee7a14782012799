//! Host text on its way to a machine's codes: encodings, line ends and punctuation.
//!
//! A listing, a data file, piped input and a paste all pass through here, so that each takes what the others do.

mod code_page;
mod data;
pub(crate) mod encoding;
pub(crate) mod punctuation;
mod typed;

pub use code_page::{CodePage, UnknownCodePage};
pub use data::{DataText, data_text, for_tape};
pub use typed::{StreamDecoder, typed};
