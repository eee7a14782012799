//! Which character set was in force for each part of a stream of output.

use media::charset::Charset;

/// Codes that were all sent under one character set.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passage {
    /// As they were sent.
    pub codes: Vec<u8>,
    /// `None` on a machine that does not say.
    pub charset: Option<Charset>,
}

/// The places in a buffer of output at which a character set gave way to another.
#[derive(Debug, Default)]
pub(crate) struct CharsetChanges(Vec<(usize, Option<Charset>)>);

impl CharsetChanges {
    /// Notes that `old` has been in force up to the end of `buffer`.
    pub fn note(&mut self, buffer: &[u8], old: Option<Charset>) {
        self.forget_if_drained(buffer);
        if buffer.len() > self.0.last().map_or(0, |&(end, _)| end) {
            self.0.push((buffer.len(), old));
        }
    }

    /// Empties `buffer`, of which the last part was sent under `present`.
    pub fn take(&mut self, buffer: &mut Vec<u8>, present: Option<Charset>) -> Vec<Passage> {
        self.note(buffer, present);
        let mut start = 0;
        let cut = |(end, charset)| Passage {
            codes: buffer[std::mem::replace(&mut start, end)..end].to_vec(),
            charset,
        };
        let passages = self.0.drain(..).map(cut).collect();
        buffer.clear();
        passages
    }

    /// A host that wants only the bytes takes them itself.
    fn forget_if_drained(&mut self, buffer: &[u8]) {
        if self.0.last().is_some_and(|&(end, _)| end > buffer.len()) {
            self.0.clear();
        }
    }
}
