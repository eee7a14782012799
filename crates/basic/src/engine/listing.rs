//! Taking in a whole program from the host.

use std::collections::BTreeMap;

use super::{Dialect, Error, Syntax, Vm};

/// Why a program did not go into a machine.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LoadError {
    /// It does not fit the memory.
    #[error("the program is too big for the machine's memory")]
    TooBig,
    /// One of its lines cannot be stored.
    #[error("{cause}")]
    Line {
        /// Which line of the text, from 0.
        index: usize,
        /// Why not.
        cause: String,
    },
    /// Anything else, in plain words.
    #[error("{0}")]
    Refused(String),
}

impl<D: Dialect> Vm<D> {
    /// The lines of a listing as [`Self::replace_program`] takes them, with the effect that typing them would have.
    pub fn encode_listing(
        listing: &[Vec<u8>],
        mut tokenize: impl FnMut(&[u8]) -> Result<Vec<u8>, String>,
    ) -> Result<Vec<u8>, LoadError> {
        let mut lines = BTreeMap::new();
        for (index, line) in listing.iter().enumerate().filter(|(_, line)| !line.trim_ascii().is_empty()) {
            let refuse = |cause: String| LoadError::Line { index, cause };
            let too_high = |_: Error| refuse(format!("the highest line number is {}", D::Syntax::LAST_LINE));
            // A string that is left open keeps its blanks.
            let is_open = line.iter().filter(|&&code| code == b'"').count() % 2 == 1 && line.ends_with(b" ");
            let line = if is_open { line } else { line.trim_ascii_end() };
            let (number, text) = D::Syntax::split_line(line).map_err(too_high)?;
            let number = number.ok_or_else(|| refuse("the line has no number".to_owned()))?;
            lines.insert(number, tokenize(text).map_err(refuse)?);
        }
        let mut encoded = Vec::new();
        for (&number, stored) in lines.iter().filter(|(_, stored)| !stored.is_empty()) {
            Self::encode_line(
                &mut encoded,
                number,
                &stored[..D::Syntax::text_length(stored).min(stored.len())],
            );
        }
        Ok(encoded)
    }
}
