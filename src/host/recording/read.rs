//! From a sound file to the files on its tape.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use media::kind::{self, Kind};
use media::tape::{Decoder, Recording, Rescued};
use media::wave::{Encoding, Header};

use super::{compressed, start_of};
use crate::host::files;
use crate::host::message::tell;

/// What is on a recording, with a progress bar on a terminal. The caller adds the path to an error.
pub fn read(path: &Path) -> Result<Recording> {
    let mut file = open(path)?;
    let start = start_of(&file)?;
    let kind = kind::of_start(&start);
    match kind {
        None | Some(Kind::Recording(_)) => {}
        Some(Kind::Disk(_)) => {
            bail!("it is a disk image, not a recording; `coldstart disk list` shows its files")
        }
        Some(Kind::Archive(_)) => bail!("it is an archive, not a recording; unpack it first"),
        Some(kind) => {
            bail!("it is {kind}, which is not read; {}", kind.advice().unwrap_or("give a recording"))
        }
    }
    let header = Header::read(&mut file)?;
    let style = ProgressStyle::with_template("reading the tape {wide_bar} {percent:>3}%")?;
    let bar =
        ProgressBar::new(file.metadata()?.len()).with_style(style).with_finish(ProgressFinish::AndClear);
    if let Some(header @ Header { encoding: Some(encoding), .. }) = &header {
        return uncompressed(bar.wrap_read(file), header, *encoding);
    }
    let wav_data = header.filter(|_| start.starts_with(b"RIFF")).map(|header| header.data);
    file.rewind()?;
    let (recording, fault) = compressed::read(file, bar, wav_data).map_err(|error| match kind {
        Some(kind) => anyhow!("it is {kind}, but {error:#}"),
        None => anyhow!(
            "not a WAV, FLAC, MP3, M4A, Ogg Vorbis, AIFF or CAF recording; it is {}",
            kind::of(&start)
        ),
    })?;
    if let Some(fault) = fault {
        tell(format_args!("{}: the sound breaks off: {fault}", path.display()));
    }
    Ok(recording)
}

/// The files on a recording. It is an error, which says what was heard, if there are none.
pub fn read_files(path: &Path) -> Result<Vec<Rescued>> {
    let recording = read(path)?;
    ensure!(!recording.files.is_empty(), "no HX-20 file was found on it: {}", recording.heard);
    Ok(recording.files)
}

fn open(path: &Path) -> Result<File> {
    if files::is_standard_stream(path) {
        return Ok(spool(io::stdin())?);
    }
    let mut file = File::open(path)?;
    ensure!(!file.metadata()?.is_dir(), "a folder, not a recording");
    if cfg!(windows) {
        // There, reading fails while another machine has the file locked for a save.
        let _ = file.lock_shared();
    }
    Ok(if file.rewind().is_ok() { file } else { spool(file)? })
}

/// A pipe as a file without a name, since telling the format needs to go back in it.
fn spool(pipe: impl Read) -> io::Result<File> {
    /// All that a WAV file can count.
    const MOST_BYTES: u64 = u32::MAX as u64;
    let mut file = tempfile::tempfile()?;
    if io::copy(&mut pipe.take(MOST_BYTES), &mut file)? == MOST_BYTES {
        return Err(io::Error::other("more than 4 GB; give the recording as a file"));
    }
    file.rewind().map(|()| file)
}

fn uncompressed(mut file: impl Read + Seek, header: &Header, encoding: Encoding) -> Result<Recording> {
    const FRAMES_AT_ONCE: usize = 4096;
    let mut decoder = Decoder::new(header.rate, header.channels)?;
    file.seek(SeekFrom::Start(header.data.start))?;
    let mut data = file.take(header.data.end - header.data.start);
    let piece = (FRAMES_AT_ONCE * header.channels * encoding.size()) as u64;
    let (mut bytes, mut frames) = (Vec::new(), Vec::new());
    while data.by_ref().take(piece).read_to_end(&mut bytes)? > 0 {
        encoding.decode(&bytes, &mut frames);
        decoder.push(&frames);
        bytes.clear();
        frames.clear();
    }
    Ok(decoder.into_recording())
}
