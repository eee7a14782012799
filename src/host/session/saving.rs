//! Writing the programs in a machine's memory to host files, as text.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use frontend::work::{blank_source, system_of};
use machines::{Program, ProgramSlot, ReadOptions, Source, System};
use media::listing::split_number;
use media::screens::SCREEN;

use super::Session;
use crate::host::{files, recovery};

/// The file that a program came from or was last saved to.
pub struct LinkedFile {
    slot: ProgramSlot,
    path: PathBuf,
    /// What it held then.
    contents: Vec<u8>,
    source: Source,
}

impl LinkedFile {
    /// `None` for a source whose text the machine does not keep.
    pub fn new(slot: ProgramSlot, path: &Path, contents: Vec<u8>, source: Source) -> Option<Self> {
        let are_screens =
            contents.len().is_multiple_of(SCREEN) && matches!(source.program(), Program::Binary(_));
        (source.system != System::Forth || are_screens).then(|| Self {
            slot,
            path: path.to_owned(),
            contents,
            source,
        })
    }

    fn holds(&self, slot: ProgramSlot) -> bool {
        let are_screens =
            matches!(self.source.program(), Program::Binary(_)) && self.source.system == System::Forth;
        if are_screens { matches!(slot, ProgramSlot::ForthScreen(_)) } else { self.slot == slot }
    }

    /// The new contents, and whether they lack something that the old ones have.
    fn rewritten(&self, slot: ProgramSlot, lines: &[Vec<u8>]) -> Result<(Vec<u8>, bool)> {
        if let (ProgramSlot::ForthScreen(number), Program::Binary(_)) = (slot, self.source.program()) {
            let start = usize::from(number) * SCREEN;
            let mut contents = self.contents.clone();
            contents.resize(contents.len().max(start + SCREEN), b' ');
            for (row, line) in contents[start..][..SCREEN].chunks_mut(SCREEN / 16).zip(lines) {
                row.iter_mut()
                    .zip(line.iter().chain([b' '].iter().cycle()))
                    .for_each(|(old, new)| *old = *new);
            }
            return Ok((contents, true));
        }
        let rewritten = self.source.rewrite(lines)?;
        let old_text = self.source.text();
        let numbers: std::collections::HashSet<u32> =
            lines.iter().filter_map(|line| Some(split_number(line)?.0)).collect();
        let drops_lines = old_text
            .lines()
            .filter_map(|line| split_number(line.as_bytes()))
            .any(|(number, _)| !numbers.contains(&number));
        Ok((rewritten.contents, drops_lines || !rewritten.losses.is_empty()))
    }

    /// Replaces the file, and returns the name of the backup if one was needed.
    fn write(&mut self, slot: ProgramSlot, lines: &[Vec<u8>]) -> Result<Option<PathBuf>> {
        let (contents, drops_something) = self.rewritten(slot, lines)?;
        let mut backup = None;
        // An editor may have changed the file meanwhile.
        if self.path.exists() {
            let on_disk = files::read(&self.path)?;
            if on_disk != contents && (drops_something || on_disk != self.contents) {
                let name = files::free_backup_name(&self.path);
                files::create_new(&name, &on_disk).context("no backup could be made")?;
                backup = Some(name);
            }
        }
        files::write_output(&self.path, &contents)?;
        let mut options = ReadOptions::default();
        (options.system, options.region) = (Some(self.source.system), self.source.code_table().region());
        options.encoding = self.source.encoding().filter(|_| str::from_utf8(&contents).is_err());
        self.source = Source::read_with(&contents, &options, None);
        self.contents = contents;
        Ok(backup)
    }
}

impl Session {
    /// The programs that switching off would lose.
    pub fn unsaved_slots(&self) -> Vec<ProgramSlot> {
        let has_state = self.state.as_ref().is_some_and(|file| !file.is_behind());
        let mut slots = self.work.unsaved(self.machine.as_ref());
        // Only an HX-20's battery keeps programs.
        slots.retain(|&slot| slot == ProgramSlot::Only || !has_state);
        slots
    }

    /// The file that [`Self::save`] would write a program to.
    pub fn save_path(&self, slot: ProgramSlot) -> PathBuf {
        if let Some(file) = self.linked_files.iter().find(|file| file.holds(slot)) {
            return file.path.clone();
        }
        let extension = extension_for(system_of(slot, self.machine.as_ref()));
        let mut names = (1..).map(|number: u64| PathBuf::from(format!("program-{number}.{extension}")));
        names.find(|path| fs::symlink_metadata(path).is_err()).unwrap_or_default()
    }

    /// Saves the current program and any that is unsaved, and says what was written.
    pub fn save(&mut self) -> Result<String> {
        let mut slots = self.unsaved_slots();
        let current = match self.machine.language() {
            Some(System::Forth) => self.work.unsaved(self.machine.as_ref()),
            _ => self.machine.current_slot().into_iter().collect(),
        };
        slots.retain(|slot| !current.contains(slot));
        let mut messages = Vec::new();
        for slot in current.into_iter().chain(slots) {
            if let Some(lines) = self.work.lines(self.machine.as_ref(), slot) {
                let path = self.save_path(slot);
                let backup = self
                    .save_lines(slot, &path, &lines)
                    .with_context(|| format!("{}: not saved", path.display()))?;
                let backup =
                    backup.map(|name| format!("; the old file is {}", name.display())).unwrap_or_default();
                messages.push(format!("Saved {}{backup}", path.display()));
            }
        }
        match self.machine.language() {
            _ if !messages.is_empty() => Ok(messages.join(". ")),
            Some(System::Forth) => bail!("Nothing to save: no word has been typed and no screen changed"),
            _ => bail!("Nothing to save: there is no program that can be listed"),
        }
    }

    fn save_lines(&mut self, slot: ProgramSlot, path: &Path, lines: &[Vec<u8>]) -> Result<Option<PathBuf>> {
        let mut backup = None;
        if let Some(file) = self.linked_files.iter_mut().find(|file| file.holds(slot)) {
            backup = file.write(slot, lines)?;
        } else {
            let source = self.blank_source(slot);
            let mut file = LinkedFile { slot, path: path.to_owned(), contents: Vec::new(), source };
            file.write(slot, lines)?;
            self.linked_files.push(file);
        }
        self.machine.mark_saved(slot);
        if let Some(watcher) = &mut self.watcher {
            watcher.skip_changes();
        }
        Ok(backup)
    }

    /// Keeps each program that would be lost as a listing in the data folder, and says where.
    pub fn write_recovery(&mut self) -> Result<Vec<String>> {
        let mut messages = Vec::new();
        for slot in self.unsaved_slots() {
            let lines = self.work.lines(self.machine.as_ref(), slot).unwrap_or_default();
            let source = self.blank_source(slot);
            let path = recovery::write(
                source.system.name(),
                extension_for(source.system),
                &source.rewrite(&lines)?.contents,
            )
            .context("the unsaved program could not be kept")?;
            self.machine.mark_saved(slot);
            messages.push(format!("the unsaved program is kept in {}", path.display()));
        }
        Ok(messages)
    }

    fn blank_source(&self, slot: ProgramSlot) -> Source {
        blank_source(system_of(slot, self.machine.as_ref()), self.settings.region(self.program.as_ref()))
    }
}

fn extension_for(system: System) -> &'static str {
    if system == System::Forth { "fth" } else { "bas" }
}
