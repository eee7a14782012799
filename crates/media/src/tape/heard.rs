//! What a recording holds when it holds no file, and what to try then.

use std::fmt;

/// The sound of a recording. It is shown as a sentence that says what was heard and what to try.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heard {
    /// What most of it is.
    pub kind: SoundKind,
    /// Whether much of it is at full scale.
    pub is_clipped: bool,
}

/// Kinds of sound, from the least like a tape's to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SoundKind {
    /// Too little to tell.
    Nothing,
    /// Silence, or the faintest hiss.
    Silence,
    /// Low frequencies alone.
    Hum,
    /// Sound without tones.
    Noise,
    /// Tones that keep changing.
    SpeechOrMusic,
    /// One or two steady tones, in hertz, the commoner first.
    Tones(u32, Option<u32>),
    /// The blocks of an HX-20.
    Blocks,
}

/// The tone of a leader or of most bits, and who writes it.
const OTHER_MACHINES: [(u32, &str); 5] = [
    (770, "an Apple II"),
    (807, "a ZX Spectrum"),
    (1200, "the Kansas City standard (TRS-80 Model 100, MSX, BBC Micro and others)"),
    (2400, "the Kansas City standard (TRS-80 Model 100, MSX, BBC Micro and others)"),
    (2700, "a Commodore"),
];
const GAP_HERTZ: u32 = 981;

impl fmt::Display for Heard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_near = |hertz: u32, other: u32| hertz.abs_diff(other) * 16 < other;
        match self.kind {
            SoundKind::Nothing => out.write_str("it has next to no sound; record the whole tape"),
            SoundKind::Silence => out.write_str(
                "only silence was heard; check the cable, the volume and which input is recorded, or try the tape's other side",
            ),
            SoundKind::Hum => out.write_str("only hum was heard; check the cable, and run the player on batteries"),
            SoundKind::Noise => out.write_str(
                "only noise was heard; the tape may be blank here, so try its other side, or clean the player's head",
            ),
            SoundKind::SpeechOrMusic => out.write_str(
                "what was heard is like speech or music; try further along the tape, or its other side",
            ),
            SoundKind::Tones(hertz, None) if is_near(hertz, GAP_HERTZ) => write!(
                out,
                "only a steady tone of {hertz} Hz was heard, like an HX-20's leader with no blocks after it; record for longer"
            ),
            SoundKind::Tones(hertz, other) if is_near(hertz, GAP_HERTZ) || other.is_some_and(|it| is_near(it, GAP_HERTZ)) => {
                out.write_str("tones like an HX-20's were heard, but none of its blocks; the tape may be another machine's, or else record it again by cable, with noise reduction off")
            }
            SoundKind::Tones(hertz, other) => {
                match other {
                    Some(other) => write!(out, "tones of {} and {} Hz were heard", hertz.min(other), hertz.max(other))?,
                    None => write!(out, "a tone of {hertz} Hz was heard")?,
                }
                out.write_str(", where an HX-20 has 1000 and 2000; it may be the tape of another machine")?;
                let known = OTHER_MACHINES.iter().filter(|(tone, _)| is_near(hertz, *tone));
                if let Some((_, name)) = known.min_by_key(|(tone, _)| tone.abs_diff(hertz)) {
                    write!(out, ", such as {name}")?;
                }
                out.write_str(", so try that machine's tools")
            }
            SoundKind::Blocks => out.write_str(
                "an HX-20's signal was heard, but too poorly to read; clean the player's head and record again by cable, with noise reduction off",
            ),
        }?;
        if self.is_clipped {
            out.write_str(". The sound is clipping, so turn the level down")?;
        }
        Ok(())
    }
}
