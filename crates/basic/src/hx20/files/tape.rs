//! Finding files on a cassette or in the cartridge.

use hardware::hx20::{Recorder, name_matches};
use media::tape::{FileKind, TapeFile};

use super::descriptor::Descriptor;
use crate::engine::{Error, Vm};
use crate::files::FileName;
use crate::hx20::console::NEWLINE;
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{self, DEVICE_FAILED, NO_SUCH_FILE};
use crate::statements::host_text::data_in_own_codes;

/// A data file that is yet to be written.
pub fn blank_file(hx20: &Hx20, name: FileName) -> TapeFile {
    TapeFile {
        name: name.name,
        extension: name.extension,
        kind: FileKind::Data,
        ascii: true,
        long_gaps: true,
        written: hx20.board.clock().stamp(),
        contents: Vec::new(),
        damaged: false,
    }
}

pub fn name_of(file: &TapeFile) -> FileName {
    FileName { name: file.name, extension: file.extension }
}

/// Whether a file is the one that a descriptor asks for.
fn is_wanted(file: &TapeFile, wanted: &Descriptor) -> bool {
    match wanted.file {
        _ if !wanted.is_named => true,
        FileName::BLANK => name_of(file) == FileName::BLANK,
        FileName { name, extension } => name_matches(&name, &extension, file),
    }
}

/// Says that a search begins.
pub fn report_searching(vm: &mut Vm<Hx20>) {
    report(vm, "Searching", None);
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

/// The next file; `None` at the end of the tape.
pub fn next_file(hx20: &mut Hx20, recorder: Recorder) -> Result<Option<TapeFile>, Error> {
    hx20.board.read_tape(recorder).map_err(errors::of_device)
}

/// The error for reaching the end of the tape in a search for `wanted`.
pub fn end_of_tape(vm: &mut Vm<Hx20>, recorder: Recorder, wanted: FileName) -> Error {
    vm.hint_on_error(vm.dialect.board.hint_for_tape_search(recorder, &wanted.name, &wanted.extension));
    DEVICE_FAILED
}

/// Reads on to the first file that matches.
pub fn search(vm: &mut Vm<Hx20>, recorder: Recorder, wanted: &Descriptor) -> Result<TapeFile, Error> {
    loop {
        report_searching(vm);
        let Some(file) = next_file(&mut vm.dialect, recorder)? else {
            return Err(end_of_tape(vm, recorder, wanted.file));
        };
        let found = is_wanted(&file, wanted);
        report(vm, if found { "Found: " } else { "Skip: " }, Some(&file));
        if found {
            return Ok(file);
        }
    }
}

pub fn search_cartridge(vm: &mut Vm<Hx20>, wanted: &Descriptor) -> Result<TapeFile, Error> {
    let mut files = vm.dialect.board.cartridge().unwrap_or_default().iter();
    let Some(file) = files.find(|file| is_wanted(file, wanted)).cloned() else {
        vm.hint_on_error(
            vm.dialect.board.hint_for_cartridge_search(&wanted.file.name, &wanted.file.extension),
        );
        return Err(NO_SUCH_FILE);
    };
    report(vm, "Found: ", Some(&file));
    Ok(file)
}

/// Converts Unicode text that a folder has left as it was, because something has to be said about it.
///
/// What the machine has recorded has no byte-order mark and no line feed.
pub fn convert_host_text(hx20: &mut Hx20, file: &mut TapeFile) {
    let (board, text) = (&mut hx20.board, &file.contents);
    let is_hosts = file.ascii && media::listing::is_beyond_ascii(text) && !text.ends_with(b"\r");
    if is_hosts
        && let Some(codes) =
            data_in_own_codes(&file.full_name(), text, board.code_table(), b"\r", &mut board.io)
    {
        file.contents = codes;
    }
}
