//! The names of files on the Epsons' tapes and disks.

/// A name and a type, padded with spaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileName {
    pub name: [u8; 8],
    pub extension: [u8; 3],
}

impl FileName {
    /// No name, which as a pattern fits every file.
    pub const BLANK: Self = Self { name: [b' '; 8], extension: [b' '; 3] };

    /// From `NAME` or `NAME.TYPE`; `None` if a part is too long or has a character that no name may have.
    pub fn parse(text: &[u8]) -> Option<Self> {
        fn padded<const N: usize>(part: &[u8]) -> Option<[u8; N]> {
            let legal = part.len() <= N && !part.iter().any(|byte| b".():\0\xFF".contains(byte));
            legal.then(|| std::array::from_fn(|index| part.get(index).copied().unwrap_or(b' ')))
        }
        let mut parts = text.splitn(2, |&byte| byte == b'.');
        Some(Self { name: padded(parts.next()?)?, extension: padded(parts.next().unwrap_or_default())? })
    }

    pub fn is_blank(&self) -> bool {
        self.name == [b' '; 8]
    }

    /// Whether it fits a pattern, in which `?` is any character and a leading `*` any part. A blank one fits all.
    pub fn fits(&self, pattern: Self) -> bool {
        let fits = |pattern: &[u8], part: &[u8]| {
            pattern[0] == b'*'
                || pattern.iter().zip(part).all(|(&wanted, &byte)| wanted == b'?' || wanted == byte)
        };
        pattern.is_blank() || fits(&pattern.name, &self.name) && fits(&pattern.extension, &self.extension)
    }

    /// As `FILES` and a search show it.
    pub fn columns(&self) -> Vec<u8> {
        [&self.name[..], b" ", &self.extension].concat()
    }

    /// `NAME` or `NAME.TYPE`.
    pub fn joined(&self) -> Vec<u8> {
        let (name, extension) = (self.name.trim_ascii_end(), self.extension.trim_ascii_end());
        if extension.is_empty() { name.to_vec() } else { [name, b".", extension].concat() }
    }
}
