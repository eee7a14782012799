//! The open documents, and the settings that say which machine they are for.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use frontend::editor_help::Manual;
use machines::analysis::{Analysis, Edit, LineIndex, Options, apply};
use machines::{Country, Ram, System};
use serde::Deserialize;
use serde_json::Value;

use super::Pages;
use super::wire::{self, Failure, field};
use crate::host::files;
use crate::host::program_file::is_named_as_forth;

pub struct Document {
    text: String,
    pub version: i64,
    /// The system that its language id names.
    system: Option<System>,
    is_named_as_forth: bool,
    /// Where it is on the disk, if it is.
    path: Option<PathBuf>,
    /// Made when it is first needed after a change.
    analysis: Option<Analysis>,
    /// The system that it was last detected as, and its length then.
    detected: Option<(System, usize)>,
    pub is_published: bool,
}

#[derive(Deserialize)]
struct Change {
    range: Option<wire::Range>,
    text: String,
}

impl Document {
    pub fn open(uri: &str, params: &Value) -> Result<Self, Failure> {
        Ok(Self {
            text: field(params, "/textDocument/text")?,
            version: field(params, "/textDocument/version").unwrap_or(0),
            system: params["textDocument"]["languageId"].as_str().and_then(system_named),
            is_named_as_forth: is_named_as_forth(Path::new(uri)),
            path: path_of(uri),
            analysis: None,
            detected: None,
            is_published: false,
        })
    }

    pub fn change(&mut self, params: &Value) -> Result<(), Failure> {
        for Change { range, text } in field::<Vec<Change>>(params, "/contentChanges")? {
            self.text = match range {
                Some(range) => {
                    apply(&self.text, &[Edit { range: range.offsets(&LineIndex::new(&self.text)), text }])
                }
                None => text,
            };
        }
        self.version = field(params, "/textDocument/version").unwrap_or(self.version);
        self.forget();
        Ok(())
    }

    /// Has it checked again.
    pub fn forget(&mut self) {
        (self.analysis, self.is_published) = (None, false);
    }

    /// After a save: has it checked again if its system was detected, or it may include the saved file.
    pub fn reconsider(&mut self) {
        let is_forth = self.analysis.as_ref().is_some_and(|analysis| analysis.system() == System::Forth);
        if self.detected.take().is_some() || is_forth {
            self.forget();
        }
    }

    pub fn analysis(&mut self, mut options: Options) -> &Analysis {
        /// Detecting takes longer than checking, and among so much text one slip should not change the system.
        const LONG: usize = 4096;
        /// A change of so many bytes may have brought another program.
        const GREAT_CHANGE: usize = 1024;
        let named = self.system.or(self.is_named_as_forth.then_some(System::Forth)).or(options.system);
        let length = self.text.len();
        let kept = self.detected.filter(|&(_, then)| then > LONG && then.abs_diff(length) < GREAT_CHANGE);
        options.system = named.or(kept.map(|(system, _)| system));
        let read_included = |name: &str| {
            let path = self.path.as_ref().ok_or("this file has not been saved in a folder")?;
            files::read_below(files::folder_of(path), name).map_err(|error| error.to_string())
        };
        let analysis = self
            .analysis
            .get_or_insert_with(|| Analysis::with_files(&self.text, options, Some(&read_included)));
        if options.system.is_none() {
            self.detected = Some((analysis.system(), length));
        }
        analysis
    }
}

/// The path of a `file:` URI on this host.
fn path_of(uri: &str) -> Option<PathBuf> {
    let encoded = uri.strip_prefix("file://").filter(|path| path.starts_with('/'))?;
    let mut parts = encoded.split('%');
    let mut bytes = Vec::from(parts.next()?);
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    let path = String::from_utf8(bytes).ok()?;
    // A drive comes after the slash, as in `file:///c:/games`.
    Some(if cfg!(windows) { &path[1..] } else { &path }.into())
}

/// The system that a language id or a setting names.
fn system_named(name: &str) -> Option<System> {
    match name.to_ascii_lowercase().as_str() {
        "hx20-basic" => Some(System::Hx20),
        "hx20-forth" => Some(System::Forth),
        "qx10-basic" => Some(System::Qx10),
        name => System::ALL.into_iter().find(|system| system.name() == name),
    }
}

/// What the client has said of the machine.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Settings(Options);

impl Settings {
    /// The settings in a JSON object, and what to say of those that have no such value.
    pub fn read(object: &Value) -> (Self, Vec<String>) {
        let mut complaints = Vec::new();
        let mut options = Options::default();
        options.system = setting(object, "system", system_named, &mut complaints);
        let country = |name: &str| Country::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name));
        options.country = setting(object, "country", country, &mut complaints);
        let ram =
            |size: &str| [("16", Ram::Standard), ("32", Ram::Expanded)].into_iter().find(|it| it.0 == size);
        options.ram = setting(object, "ram", ram, &mut complaints).map(|(_, ram)| ram);
        options.disk_basic = setting(object, "diskBasic", |it| it.parse().ok(), &mut complaints);
        (Self(options), complaints)
    }

    /// These, and `defaults` where these say nothing.
    pub fn over(self, defaults: Options) -> Options {
        let Self(mut options) = self;
        options.system = options.system.or(defaults.system);
        options.country = options.country.or(defaults.country);
        options.ram = options.ram.or(defaults.ram);
        options.disk_basic = options.disk_basic.or(defaults.disk_basic);
        options
    }
}

fn setting<T>(
    object: &Value,
    name: &str,
    parse: impl Fn(&str) -> Option<T>,
    complaints: &mut Vec<String>,
) -> Option<T> {
    let value = object.get(name).filter(|value| !value.is_null())?;
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let parsed = parse(&text);
    if parsed.is_none() && !matches!(text.as_str(), "" | "auto") {
        complaints.push(format!("the setting coldstart.{name} cannot be {value}, and is ignored"));
    }
    parsed
}

/// Each system's part of the manual, read when it is first needed.
pub struct Manuals {
    pages: Pages,
    read: HashMap<System, Manual>,
}

impl Manuals {
    pub fn new(pages: Pages) -> Self {
        Self { pages, read: HashMap::new() }
    }

    pub fn of(&mut self, system: System) -> &Manual {
        self.read.entry(system).or_insert_with(|| Manual::new(system, self.pages))
    }
}
