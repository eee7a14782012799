//! Finding files on a cassette or in the cartridge.

use hardware::hx20::{Recorder, name_matches};
use media::tape::{FileKind, TapeFile};

use super::descriptor::FileName;
use crate::engine::{Error, Vm};
use crate::hx20::console::NEWLINE;
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{self, BAD_DESCRIPTOR, DEVICE_FAILED, NO_SUCH_FILE};

/// A data file that is yet to be written.
pub fn blank_file(hx20: &Hx20, name: FileName) -> Result<TapeFile, Error> {
    if name.is_blank() {
        return Err(BAD_DESCRIPTOR);
    }
    Ok(TapeFile {
        name: name.name,
        extension: name.extension,
        kind: FileKind::Data,
        ascii: true,
        long_gaps: true,
        written: hx20.board.clock().stamp(),
        contents: Vec::new(),
        damaged: false,
    })
}

pub fn name_of(file: &TapeFile) -> FileName {
    FileName { name: file.name, extension: file.extension }
}

/// Says how a search is going, which only a typed statement does.
fn report(vm: &mut Vm<Hx20>, words: &str, file: Option<&TapeFile>) {
    if vm.current_statement().is_direct() {
        vm.say(
            [words.as_bytes(), &file.map(|file| name_of(file).columns()).unwrap_or_default(), NEWLINE]
                .concat(),
        );
    }
}

/// The next file. Passing the last is an error.
pub fn next_file(hx20: &mut Hx20, recorder: Recorder) -> Result<TapeFile, Error> {
    hx20.board.read_tape(recorder).map_err(errors::of_device)?.ok_or(DEVICE_FAILED)
}

/// Reads on to the first file that matches.
pub fn search(vm: &mut Vm<Hx20>, recorder: Recorder, wanted: FileName) -> Result<TapeFile, Error> {
    loop {
        report(vm, "Searching", None);
        let file = next_file(&mut vm.dialect, recorder)?;
        let found = name_matches(&wanted.name, &wanted.extension, &file);
        report(vm, if found { "Found: " } else { "Skip: " }, Some(&file));
        if found {
            return Ok(file);
        }
    }
}

pub fn search_cartridge(vm: &mut Vm<Hx20>, wanted: FileName) -> Result<TapeFile, Error> {
    let mut files = vm.dialect.board.cartridge().unwrap_or_default().iter();
    let file =
        files.find(|file| name_matches(&wanted.name, &wanted.extension, file)).ok_or(NO_SUCH_FILE)?.clone();
    report(vm, "Found: ", Some(&file));
    Ok(file)
}
