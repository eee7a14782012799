//! The frame of a state file: a checksummed list of named sections. `docs/state-file.md` describes it.

use crc::{CRC_32_ISO_HDLC, Crc};
use hardware::{ClockReading, ClockSetting};

use crate::StartError;

const MAGIC: &[u8; 16] = b"coldstart state\x1A";
const VERSION: u16 = 1;
pub(crate) const CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// Four ASCII characters that name a machine or a section.
pub(crate) type Tag = [u8; 4];

/// The file for `machine` with these sections.
pub(crate) fn write<'a>(machine: Tag, sections: impl IntoIterator<Item = (Tag, &'a [u8])>) -> Vec<u8> {
    let mut file = [&MAGIC[..], &VERSION.to_be_bytes(), &machine].concat();
    for (tag, contents) in sections {
        file.extend(tag);
        file.extend((contents.len() as u32).to_be_bytes());
        file.extend(contents);
    }
    file.extend(CHECKSUM.checksum(&file).to_be_bytes());
    file
}

/// The refusal of a file that is not whole.
pub(crate) fn damaged(how: impl std::fmt::Display) -> StartError {
    StartError::BadState(format!("it is damaged: {how}"))
}

/// The sections of a file whose frame is sound.
pub(crate) struct Sections<'a>(Vec<(Tag, &'a [u8])>);

impl<'a> Sections<'a> {
    /// Checks that `file` is whole, of this version, and `machine`'s.
    pub(crate) fn read(file: &'a [u8], machine: Tag) -> Result<Self, StartError> {
        let refuse = |why: String| Err(StartError::BadState(why));
        let cut_short = || damaged("it is cut short");
        let Some(rest) = file.strip_prefix(MAGIC) else {
            return if MAGIC.starts_with(file) {
                Err(cut_short())
            } else {
                refuse("it is no state file".into())
            };
        };
        let (version, rest) = rest.split_first_chunk().ok_or_else(cut_short)?;
        let (owner, rest) = rest.split_first_chunk::<4>().ok_or_else(cut_short)?;
        let (mut rest, checksum) = rest.split_last_chunk().ok_or_else(cut_short)?;
        if CHECKSUM.checksum(&file[..file.len() - checksum.len()]) != u32::from_be_bytes(*checksum) {
            return Err(damaged("its checksum is wrong"));
        }
        let version = u16::from_be_bytes(*version);
        if version != VERSION {
            return refuse(format!(
                "it is of version {version}, and this program knows only version {VERSION}"
            ));
        }
        if *owner != machine {
            return refuse(format!("it belongs to another machine ({})", owner.escape_ascii()));
        }
        let mut sections = Vec::new();
        while !rest.is_empty() {
            sections.push(take_section(&mut rest).ok_or_else(|| damaged("a section is cut short"))?);
        }
        Ok(Self(sections))
    }

    /// The contents of the section of that name.
    pub(crate) fn get(&self, tag: Tag) -> Option<&'a [u8]> {
        self.0.iter().find(|(name, _)| *name == tag).map(|&(_, contents)| contents)
    }
}

fn take_section<'a>(rest: &mut &'a [u8]) -> Option<(Tag, &'a [u8])> {
    let (tag, after_tag) = rest.split_first_chunk()?;
    let (length, after_length) = after_tag.split_first_chunk()?;
    let (contents, after) = after_length.split_at_checked(u32::from_be_bytes(*length) as usize)?;
    *rest = after;
    Some((*tag, contents))
}

/// The section of an Epson's clock.
pub(crate) const CLOCK: Tag = *b"CLCK";

pub(crate) fn clock_section(setting: ClockSetting) -> Vec<u8> {
    let ClockSetting { reading: ClockReading { date, time, weekday }, host_time } = setting;
    [&date[..], &time, &[weekday], &host_time.to_be_bytes()].concat()
}

pub(crate) fn clock_setting(bytes: &[u8]) -> Option<ClockSetting> {
    let (date, rest) = bytes.split_first_chunk()?;
    let (time, rest) = rest.split_first_chunk()?;
    let (&weekday, host_time) = rest.split_first()?;
    let host_time = i64::from_be_bytes(host_time.try_into().ok()?);
    Some(ClockSetting { reading: ClockReading { date: *date, time: *time, weekday }, host_time })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file() -> Vec<u8> {
        write(*b"HX20", [(*b"ONE ", &b"first"[..]), (*b"TWO ", &[][..])])
    }

    fn refusal(file: &[u8], machine: &Tag) -> Option<String> {
        Sections::read(file, *machine).err().map(|error| error.to_string())
    }

    #[test]
    fn sections_come_back() {
        let file = file();
        let sections = Sections::read(&file, *b"HX20").unwrap();
        assert_eq!(
            [*b"ONE ", *b"TWO ", *b"SIX "].map(|tag| sections.get(tag)),
            [Some(&b"first"[..]), Some(&[]), None]
        );
    }

    #[test]
    fn every_changed_bit_and_every_cut_is_refused() {
        let file = file();
        for index in 0..file.len() {
            assert!(refusal(&file[..index], b"HX20").is_some(), "cut at {index}");
            for bit in 0..8 {
                let mut changed = file.clone();
                changed[index] ^= 1 << bit;
                assert!(refusal(&changed, b"HX20").is_some(), "bit {bit} of byte {index}");
            }
        }
    }

    #[test]
    fn a_refusal_gives_its_cause() {
        assert_eq!(refusal(b"10 PRINT", b"HX20").unwrap(), "it is no state file");
        assert_eq!(refusal(&file(), b"QX10").unwrap(), "it belongs to another machine (HX20)");
        let mut newer = [&MAGIC[..], &[0, 2], b"HX20"].concat();
        newer.extend(CHECKSUM.checksum(&newer).to_be_bytes());
        assert!(refusal(&newer, b"HX20").unwrap().contains("version 2"));
    }
}
