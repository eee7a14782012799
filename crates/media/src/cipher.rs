//! The ciphers of `SAVE ...,P`.

/// Microsoft's scheme: two keys of different lengths, and two counters that run down beside them.
#[derive(Debug, Clone, Copy)]
pub struct Cipher {
    /// Its counter is subtracted from the plain byte.
    inner: &'static [u8],
    /// Its counter is added last.
    outer: &'static [u8],
}

/// HX-20 Disk BASIC. It covers what follows the length, except the two closing zeros.
pub const HX20: Cipher = Cipher {
    inner: &[0xC1, 0x2F, 0x7C, 0x02, 0x6E, 0x84, 0x7B, 0x4A, 0xD7, 0x3B, 0x78],
    outer: &[0x86, 0x58, 0x34, 0x23, 0x87, 0x64, 0x26, 0x99, 0x87, 0xBA, 0xD7, 0x1E, 0x86],
};

/// BASIC-80. It covers what follows the `FE`, up to and including the closing link.
pub const BASIC80: Cipher = Cipher {
    inner: &[0xE1, 0x87, 0x23, 0x34, 0x58, 0x87, 0x99, 0x26, 0x65, 0x86, 0x1E, 0xD7, 0xFB],
    outer: &[0x2F, 0xC1, 0xFE, 0x7B, 0x84, 0x6E, 0x02, 0x78, 0x3B, 0xD7, 0x4A],
};

impl Cipher {
    /// Enciphers program text in place, from its first link.
    pub fn encipher(self, text: &mut [u8]) {
        for (byte, (inner, key, outer)) in text.iter_mut().zip(self.stream()) {
            *byte = (byte.wrapping_sub(inner) ^ key).wrapping_add(outer);
        }
    }

    /// The reverse of [`Self::encipher`].
    pub fn decipher(self, text: &mut [u8]) {
        for (byte, (inner, key, outer)) in text.iter_mut().zip(self.stream()) {
            *byte = (byte.wrapping_sub(outer) ^ key).wrapping_add(inner);
        }
    }

    /// For each byte: the inner counter, the joint key and the outer counter.
    fn stream(self) -> impl Iterator<Item = (u8, u8, u8)> {
        let counted = |key: &'static [u8]| (1..=key.len() as u8).rev().zip(key).cycle();
        counted(self.inner).zip(counted(self.outer)).map(|((inner, a), (outer, b))| (inner, a ^ b, outer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn basic80_matches_files_saved_by_the_original() {
        let plain = &include_bytes!("../tests/samples/TOKENS.BAS")[1..400];
        let mut text = include_bytes!("../tests/samples/LOCKED.BAS")[1..400].to_vec();
        BASIC80.decipher(&mut text);
        assert_eq!(text, plain);
    }

    #[test]
    fn deciphering_undoes_enciphering() {
        let plain: Vec<u8> = (0..=255).collect();
        let mut text = plain.clone();
        HX20.encipher(&mut text);
        assert_eq!(text[0], (0u8.wrapping_sub(11) ^ 0xC1 ^ 0x86).wrapping_add(13));
        HX20.decipher(&mut text);
        assert_eq!(text, plain);
    }
}
