//! `coldstart send`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use machines::{Country, Ram, System};
use media::listing::{self, Language};

use super::options::ReadingOptions;
use super::port::{self, END_MARK, LineOptions};
use super::start::INTERRUPTED;
use crate::front::signals::Signals;
use crate::host::clash::FileUses;
use crate::host::devices::serial::{Cable, Port};
use crate::host::files;
use crate::host::message::{say, tell};
use crate::host::program_file::ProgramFile;

/// What the HX-20 takes to store a line, fitted from above to the original's times. It looks every word and sign up
/// in its table of keywords, and then links all lines anew.
const TIME_PER_LINE: Duration = Duration::from_millis(20);
const TIME_PER_WORD: Duration = Duration::from_millis(26);
const TIME_PER_BYTE: Duration = Duration::from_micros(500);
const TIME_PER_STORED_BYTE: Duration = Duration::from_micros(20);
/// How many bytes may arrive meanwhile. Its buffer holds 259.
const BYTES_AHEAD: usize = 80;
const LEAST_LINE_PAUSE: Duration = Duration::from_millis(60);

#[derive(Debug, Args)]
pub struct Send {
    /// A listing, a tokenized or protected program, or a tape recording; - is standard input
    file: Option<PathBuf>,
    #[command(flatten)]
    line: LineOptions,
    /// The pause after each character, in milliseconds
    #[arg(long, value_name = "MS", default_value = "5", value_parser = parse_milliseconds)]
    delay: Duration,
    /// The pause after each line, in milliseconds [default: as long as the HX-20 needs to store it]
    #[arg(long, value_name = "MS", value_parser = parse_milliseconds)]
    line_delay: Option<Duration>,
    /// Begin at once; on a terminal it otherwise waits for Enter
    #[arg(long)]
    now: bool,
    #[command(flatten)]
    reading: ReadingOptions,
}

/// A line with its end, and the pause after it.
struct PacedLine<'a> {
    bytes: &'a [u8],
    pause: Duration,
}

impl Send {
    pub fn execute(self) -> Result<ExitCode> {
        let Some(port) = &self.line.port else { return port::list_ports(self.file.is_some()) };
        let path = self.file.as_ref().context("name the file to send")?;
        let mut uses = FileUses::default();
        uses.reads_input("the program", path);
        port::add_uses(port, &mut uses);
        uses.check()?;
        let program = ProgramFile::read(path, self.reading.source_options())?;
        let text = self.text_of(&program)?;
        let cable = self.line.open(port)?;
        self.instruct(&program);
        if !self.now && io::stdin().is_terminal() && !files::is_standard_stream(path) {
            say("Then press Enter here.");
            ensure!(io::stdin().read_line(&mut String::new())? > 0, "nothing was sent");
        }
        self.transmit(&text, cable, port)
    }

    fn text_of(&self, program: &ProgramFile) -> Result<Vec<u8>> {
        let (path, mut text) = (program.path().display(), program.source.ascii());
        text.pop_if(|last| *last == END_MARK);
        ensure!(!text.trim_ascii().is_empty(), "{path}: there is no program in it");
        ensure!(
            !text.contains(&END_MARK),
            "{path}: a line holds code 26, at which the machine would stop loading"
        );
        ensure!(
            self.line.settings().data_bits == 8 || text.is_ascii(),
            "{path}: its graphic characters need 8 data bits; give a --framing that begins with 8"
        );
        let changed: Vec<_> = program.source.lines_that_text_changes().iter().map(u16::to_string).collect();
        if !changed.is_empty() {
            tell(format_args!(
                "{path}: these lines hold bytes that text cannot carry: {}",
                changed.join(", ")
            ));
        }
        text.push(END_MARK);
        Ok(text)
    }

    /// Says what the machine needs, and what to type there.
    fn instruct(&self, program: &ProgramFile) {
        let (path, source) = (program.path().display(), &program.source);
        if let Some(country) = source.charset.country().filter(|&country| country != Country::default()) {
            tell(format_args!("{path} is in the character set of {country}, which the DIP switches choose"));
        }
        let machine = match source.system {
            System::Hx20 => {
                let needs_disk_basic = source.needs_disk_basic();
                if needs_disk_basic {
                    tell(format_args!("{path} needs Disk BASIC, which must be running when it is loaded"));
                }
                if source.ram_needed(needs_disk_basic) == Ram::Expanded {
                    tell(format_args!("{path} needs the expansion unit's 32 KB"));
                }
                "HX-20"
            }
            System::Qx10 => {
                tell(format_args!(
                    "{path} is taken for the QX-10's MFBASIC; if it is not, give --system hx20"
                ));
                "QX-10"
            }
            system => {
                return tell(format_args!(
                    "{path} is taken for {system}, which has no LOAD from a serial line, so a program of your own \
                     must receive it; if it is HX-20 BASIC, give --system hx20"
                ));
            }
        };
        // A reader that has gone is no reason not to send.
        let _ = writeln!(io::stdout(), "On the {machine}, type:\n\n    LOAD {}\n", self.line.descriptor());
    }

    fn paced<'a>(&self, text: &'a [u8]) -> Vec<PacedLine<'a>> {
        let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        let lines: Vec<_> = text.split_inclusive(|&byte| byte == line_end).collect();
        let (mut paced, mut stored) = (Vec::new(), 0);
        for (index, &bytes) in lines.iter().enumerate() {
            let ahead = lines.get(index + 1).map_or(0, |next| next.len().min(BYTES_AHEAD));
            let overlap = (self.line.byte_time() + self.delay) * ahead as u32;
            let needed = time_to_store(bytes, stored).saturating_sub(overlap).max(LEAST_LINE_PAUSE);
            paced.push(PacedLine { bytes, pause: self.line_delay.unwrap_or(needed) });
            stored += bytes.len();
        }
        paced
    }

    /// Each byte is written alone and waited for, as a port would otherwise queue them and send them back to back.
    fn transmit(&self, text: &[u8], mut cable: Cable, port: &Port) -> Result<ExitCode> {
        let signals = Signals::catch()?;
        let style = ProgressStyle::with_template("sending {wide_bar} {pos}/{len} bytes, {eta} left")?;
        let bar = ProgressBar::new(text.len() as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        let stopped = |sent: usize| {
            format!(
                "stopped after {sent} of {} bytes; press BREAK on the machine, and begin again",
                text.len()
            )
        };
        let is_paced =
            !matches!(port, Port::Files { output: Some(path), .. } if path.is_file() || !path.exists());
        let wait = |time| thread::sleep(if is_paced { time } else { Duration::ZERO });
        let mut sent = 0;
        for line in self.paced(text) {
            for &byte in line.bytes {
                if signals.must_end() || signals.take_interrupt() {
                    bar.finish_and_clear();
                    tell(stopped(sent));
                    return Ok(ExitCode::from(INTERRUPTED));
                }
                cable.write(&[byte]).map_err(|error| anyhow!("{port}: {error}; {}", stopped(sent)))?;
                sent += 1;
                bar.inc(1);
                // Without a bar, as in a log, each quarter gets a line.
                if bar.is_hidden() && sent < text.len() && sent * 4 / text.len() > (sent - 1) * 4 / text.len()
                {
                    say(format_args!("sending: {}%", sent * 100 / text.len()));
                }
                wait(self.line.byte_time() + self.delay);
            }
            wait(line.pause);
        }
        cable.close().map_err(|error| anyhow!("{port}: not everything was delivered: {error}"))?;
        bar.finish_and_clear();
        say(format_args!("sent {sent} bytes in {:.1} s", bar.elapsed().as_secs_f64()));
        Ok(ExitCode::SUCCESS)
    }
}

/// How long an HX-20 that holds `stored` bytes of program takes over one more line, at most.
fn time_to_store(line: &[u8], stored: usize) -> Duration {
    let code = listing::code_only(line, Language::Basic);
    let begins_word = |pair: &[u8]| {
        pair[1].is_ascii_punctuation() || pair[1].is_ascii_alphabetic() && !pair[0].is_ascii_alphabetic()
    };
    let words = code.windows(2).filter(|pair| begins_word(pair)).count();
    TIME_PER_LINE
        + TIME_PER_WORD * words as u32
        + TIME_PER_BYTE * line.len() as u32
        + TIME_PER_STORED_BYTE * stored as u32
}

fn parse_milliseconds(text: &str) -> Result<Duration, &'static str> {
    let milliseconds = text.parse::<f64>().ok().filter(|number| (0.0..=10_000.0).contains(number));
    milliseconds
        .map(|number| Duration::from_secs_f64(number / 1000.0))
        .ok_or("expected 0 to 10000 milliseconds")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times were recorded from the original ROM.
    #[test]
    fn the_time_allowed_for_a_line_covers_the_originals_and_is_under_twice_that() {
        let sums = ["SX=SY+PZ"; 26].join(":");
        for (line, stored, milliseconds) in [
            ("2 A=1", 7, 58),
            ("2001 A=1", 18_893, 347),
            ("401 IF A>B THEN PRINT \"HELLO\";X ELSE GOTO 100", 18_692, 375),
            (&format!("2 {sums}"), 237, 3386),
            (&format!("91 ?\"{}", "X".repeat(240)), 22_221, 423),
        ] {
            let allowed = time_to_store(line.as_bytes(), stored).as_millis();
            assert!((milliseconds..2 * milliseconds).contains(&allowed), "{line}: {allowed} ms");
        }
    }
}
