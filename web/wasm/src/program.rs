//! Files that the user brings: programs, archives, disk images and state files.

use machines::{Builder, Config, Region, Severity, Source, System};
use media::archive::{self, Member};
use media::disk::Disk;
use media::kind::{self, Kind};
use media::listing::{Problem, looks_like_basic, looks_like_forth};
use serde::Serialize;
use serde_bytes::ByteBuf;
use wasm_bindgen::prelude::*;

use crate::options::Options;
use crate::storage::as_text;
use crate::{Result, from_js, to_js};

/// A file that is no listing at all has something wrong on every line.
const MOST_NOTES: usize = 5;

/// A file, and its program if it has one.
#[derive(Serialize)]
pub struct Found {
    pub name: String,
    pub contents: ByteBuf,
    pub program: Option<Program>,
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct Program {
    pub system: &'static str,
    pub text: String,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Opened {
    Program { files: Vec<Found> },
    Archive { files: Vec<Found> },
    Disk { files: Vec<Found>, warnings: Vec<String> },
    State { system: &'static str },
}

impl Found {
    pub fn read(name: String, contents: Vec<u8>, options: &Options) -> Self {
        let source = options.read(&contents, Some(&name));
        let mut notes: Vec<_> = source.problems().iter().take(MOST_NOTES).map(describe).collect();
        let changed: Vec<_> = source.lines_that_text_changes().iter().map(u16::to_string).collect();
        if !changed.is_empty() {
            notes.push(format!(
                "these lines hold bytes that typing their text would not give: {}",
                changed.join(", ")
            ));
        }
        let text = source.text();
        // What the reader has refused must reach the editor, where it can be corrected.
        let has_error = source.problems().iter().any(|problem| problem.severity == Severity::Error);
        let text = match std::str::from_utf8(&contents) {
            _ if text.trim().is_empty() => None,
            Ok(as_written) if has_error && kind::of(&contents) == Kind::Text => Some(as_written.to_owned()),
            _ => Some(text),
        };
        let program = text.map(|text| Program { system: source.system.name(), text });
        Self { name, contents: contents.into(), program, notes }
    }
}

fn describe(problem: &Problem) -> String {
    let place = problem.position.map(|line| format!("line {line}: ")).unwrap_or_default();
    let advice = problem.help.clone().or_else(|| problem.remedy.as_ref().map(ToString::to_string));
    format!("{place}{}{}", problem.message, advice.map(|advice| format!("; {advice}")).unwrap_or_default())
}

/// The source, unless it has an error that forbids loading it.
pub fn accepted(source: Source) -> Result<Source> {
    match source.problems().iter().find(|problem| problem.severity == Severity::Error) {
        Some(error) => Err(JsError::new(&format!("The program cannot be loaded: {}", describe(error)))),
        None => Ok(source),
    }
}

/// The names of the national character sets.
#[wasm_bindgen]
pub fn countries() -> Vec<String> {
    Region::ALL.iter().map(|region| region.name().to_owned()).collect()
}

/// Whether a file that starts so is sound.
#[wasm_bindgen(js_name = isRecording)]
pub fn is_recording(start: &[u8]) -> bool {
    matches!(kind::of_start(start), Some(Kind::Recording(_)))
}

/// Reads a program's text or file.
#[wasm_bindgen(js_name = readProgram)]
pub fn read_program(options: JsValue, contents: Vec<u8>) -> Result<JsValue> {
    to_js(&Found::read(String::new(), contents, &from_js(options)?))
}

/// Reads any file but a recording.
#[wasm_bindgen]
pub fn open(name: String, contents: Vec<u8>) -> Result<JsValue> {
    if let Some(system) = system_of_state(&contents) {
        return to_js(&Opened::State { system: system.name() });
    }
    let opened = match kind::of(&contents) {
        Kind::Disk(_) => opened_disk(&Disk::open(&contents)?),
        // A raw image has no signature.
        Kind::Binary if let Ok(disk) = Disk::open(&contents) => opened_disk(&disk),
        Kind::Archive(_) => {
            let files = archive::unpack(&contents)?.into_iter().map(|file| archive_file(file, &name));
            Opened::Archive { files: files.collect() }
        }
        kind @ Kind::Unsupported(_) => {
            return Err(JsError::new(&format!("it is {kind}; {}", kind.advice().unwrap_or_default())));
        }
        _ => Opened::Program { files: vec![Found::read(name, contents, &Options::default())] },
    };
    to_js(&opened)
}

/// The machine that takes `contents` as its state file, if any does.
fn system_of_state(contents: &[u8]) -> Option<System> {
    let takes = |&system: &System| {
        Builder::new(Config { state: Some(contents.to_vec()), ..Config::new(system) }).switch_on().is_ok()
    };
    [System::Hx20, System::Qx10].into_iter().find(takes)
}

fn opened_disk(disk: &Disk) -> Opened {
    /// A directory can claim far more than its image holds.
    const LARGEST_FILE: usize = 512 << 10;
    let found = |file: &media::disk::DiskFile| {
        let name = as_text(&file.name);
        if file.size > LARGEST_FILE {
            let notes = vec!["too large to be opened here".to_owned()];
            return Found { name, contents: ByteBuf::new(), program: None, notes };
        }
        let mut found = member(name, disk.contents(file));
        found.notes.extend(file.damaged.then(|| "DAMAGED: sectors are missing or misread".to_owned()));
        found
    };
    Opened::Disk { files: disk.files().iter().map(found).collect(), warnings: disk.warnings() }
}

fn archive_file(Member { path, contents, .. }: Member, archive_name: &str) -> Found {
    let name = if path.is_empty() { archive_name.trim_end_matches(".gz").to_owned() } else { path };
    match contents {
        Ok(contents) => member(name, contents),
        Err(error) => Found { name, contents: ByteBuf::new(), program: None, notes: vec![error.to_string()] },
    }
}

/// One of many files, most of which are no programs and need no explanation of why not.
fn member(name: String, contents: Vec<u8>) -> Found {
    let is_program =
        kind::of(&contents) == Kind::Tokenized || looks_like_basic(&contents) || looks_like_forth(&contents);
    if is_program {
        return Found::read(name, contents, &Options::default());
    }
    Found { name, contents: contents.into(), program: None, notes: Vec::new() }
}
