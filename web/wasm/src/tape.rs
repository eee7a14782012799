//! Reading and writing cassette recordings.

use std::io::Cursor;

use frontend::loading::tape_name;
use machines::{Charset, Country, Source, System, TapeFile};
use media::tape::{self, Condition, Decoder, Rescued};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::options::Options;
use crate::program::{Found, Program, accepted};
use crate::storage::StoredTapeFile;
use crate::{Result, from_js, to_js};

/// Takes a recording piece by piece.
#[wasm_bindgen]
pub struct TapeDecoder(Decoder);

#[derive(Serialize)]
struct Rescue {
    files: Vec<RescuedFile>,
    heard: String,
}

#[derive(Serialize)]
struct RescuedFile {
    found: Found,
    file: StoredTapeFile,
    blocks: Vec<&'static str>,
}

#[wasm_bindgen]
impl TapeDecoder {
    /// For so many frames a second and so many channels.
    #[wasm_bindgen(constructor)]
    pub fn new(rate: u32, channels: usize) -> Result<Self> {
        Ok(Self(Decoder::new(rate, channels)?))
    }

    /// Takes the next frames, their channels interleaved.
    pub fn push(&mut self, frames: &[f32]) {
        self.0.push(frames);
    }

    /// The files that were found.
    pub fn finish(self) -> Result<JsValue> {
        let recording = self.0.into_recording();
        to_js(&Rescue {
            files: recording.files.iter().map(RescuedFile::from).collect(),
            heard: recording.heard.to_string(),
        })
    }
}

impl From<&Rescued> for RescuedFile {
    fn from(rescued: &Rescued) -> Self {
        let file = &rescued.file;
        let system = if file.ascii || file.is_tokenized() { System::Hx20 } else { System::Forth };
        let program = rescued
            .listing(|file| Source::text_of_tape_file(file, Country::Usa))
            .map(|text| Program { system: system.name(), text });
        let notes = file.damaged.then(|| "DAMAGED: blocks are lost".to_owned()).into_iter().collect();
        let word = |condition: &Condition| match condition {
            Condition::Good => "good",
            Condition::Repaired => "repaired",
            Condition::Lost => "lost",
        };
        Self {
            found: Found { name: tape_name(file), contents: rescued.as_saved().into(), program, notes },
            file: file.into(),
            blocks: rescued.blocks.iter().map(word).collect(),
        }
    }
}

/// A program as the files that the machine would save it as.
#[wasm_bindgen(js_name = tapeFiles)]
pub fn tape_files(options: JsValue, name: &str, text: &str) -> Result<JsValue> {
    let source = accepted(from_js::<Options>(options)?.read(text.as_bytes(), None))?;
    let name = tape::name_of_host_file(name, Charset::Hx20(Country::Usa));
    let files = source.tape_files(&TapeFile::from_contents(&name, Vec::new(), now_as_written()), false)?;
    to_js(&files.iter().map(StoredTapeFile::from).collect::<Vec<_>>())
}

/// The local time as a tape's header has it: `MMDDYYHHMMSS`.
fn now_as_written() -> [u8; 12] {
    let now = js_sys::Date::new_0();
    let fields = [
        now.get_month() + 1,
        now.get_date(),
        now.get_full_year() % 100,
        now.get_hours(),
        now.get_minutes(),
        now.get_seconds(),
    ];
    fields.map(|field| format!("{field:02}")).concat().into_bytes().try_into().unwrap_or([b'0'; 12])
}

/// A WAV file of tape files.
#[wasm_bindgen]
pub fn recording(files: JsValue) -> Result<Vec<u8>> {
    const RATE: u32 = 44_100;
    /// A side of a C90, which takes 238 MB.
    const MOST_SAMPLES: u32 = 45 * 60 * RATE;
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut wav, format)?;
    for file in from_js::<Vec<StoredTapeFile>>(files)?.into_iter().map(TapeFile::from) {
        for sample in tape::square_wave(tape::bits(&tape::blocks(&file), file.long_gaps), RATE) {
            if writer.len() >= MOST_SAMPLES {
                return Err(JsError::new(
                    "The recording would be longer than 45 minutes. Download its files one by one",
                ));
            }
            writer.write_sample(sample)?;
        }
    }
    writer.finalize()?;
    Ok(wav.into_inner())
}
