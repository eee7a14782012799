//! Looking over the files of a session before any of them is written.

use std::path::Path;

use anyhow::{Context, Result};

use crate::host::clash::FileUses;
use crate::host::outputs::Outputs;
use crate::host::session::Settings;
use crate::host::{files, sound};

impl Settings {
    /// Refuses an output that would replace an input or another output, or that cannot be written.
    pub(super) fn check_files(&self, program: Option<&Path>) -> Result<Outputs> {
        let (mut uses, outputs) = (FileUses::default(), Outputs::default());
        uses.reads_stdin();
        if let Some(path) = program {
            uses.reads_input("the program", path);
        }
        if let Some(path) = &self.option_rom {
            uses.reads("--option-rom", path);
        }
        self.devices.add_uses(&mut uses, &outputs, self.default_tape().as_deref());
        if let Some(path) = self.state.path(self.config.system, self.keeps_state) {
            uses.updates("the state file", &path);
            outputs.reserve(&path);
        }
        let recording = self.sound.as_deref().map(|path| ("--sound", path));
        let screenshots = self.screenshots.iter().map(|path| ("--screenshot", path.as_path()));
        let written: Vec<_> = self.devices.printer_files().chain(recording).chain(screenshots).collect();
        written.iter().for_each(|(flag, path)| uses.writes(flag, path));
        uses.check()?;
        for (_, path) in written {
            files::check_output(path).with_context(|| path.display().to_string())?;
            outputs.file(path);
        }
        if let Some((_, path)) = recording {
            sound::check_replaceable(path)?;
        }
        Ok(outputs)
    }
}
