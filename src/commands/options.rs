//! The flags of every command that switches a machine on.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use frontend::Speed;
use machines::{CodePage, Config, Ram, ReadOptions, Region, System};

use crate::front::Front;
use crate::host::devices::DeviceOptions;
use crate::host::screenshot;
use crate::host::session::Settings;
use crate::host::state_file::StateOptions;

/// Everything that can be said about a session.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten, next_help_heading = "Machine")]
    pub machine: MachineOptions,
    #[command(flatten, next_help_heading = "Reading the file")]
    pub file: FileOptions,
    #[command(flatten, next_help_heading = "Devices")]
    pub devices: DeviceOptions,
    #[command(flatten, next_help_heading = "Battery-backed memory")]
    pub state: StateOptions,
    #[command(flatten, next_help_heading = "Showing the machine")]
    pub front: FrontOptions,
    /// Switch off after so many seconds of the machine's time
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Ending")]
    pub timeout: Option<Duration>,
    /// Write the screen at exit, as .txt, .pbm or .png; may be repeated
    #[arg(long, value_name = "FILE", value_parser = screenshot::parse_path, help_heading = "Ending")]
    pub screenshot: Vec<PathBuf>,
}

impl Options {
    /// What the flags say about the program's file.
    pub fn read_options(&self, system: Option<System>) -> ReadOptions {
        self.file.read_options(system, self.machine.country)
    }

    /// The session that the flags describe.
    pub fn into_settings(self, system: System) -> Settings {
        let is_interactive = self.front.front().is_interactive();
        Settings {
            config: self.machine.config(system),
            may_grow: self.machine.ram.is_none(),
            reading: self.read_options(Some(system)),
            option_rom: self.machine.option_rom,
            has_user: is_interactive || io::stdin().is_terminal(),
            devices: self.devices,
            state: self.state,
            is_interactive,
            is_raw: self.front.front() == Front::Raw,
            fills_terminal: self.front.front() == Front::Terminal,
            keeps_state: false,
            // Nobody wants to hear a script that runs flat out.
            plays_sound: !self.front.mute && (is_interactive || self.front.speed() != Speed::Max),
            sound: self.front.sound,
            timeout: self.timeout,
            screenshots: self.screenshot,
            report_time: self.front.report_time,
        }
    }
}

/// How the machine is shown.
#[derive(Debug, Args)]
pub struct FrontOptions {
    /// Use standard input and output, also on a terminal
    #[arg(long)]
    plain: bool,
    /// Like --plain, but in the machine's own bytes instead of UTF-8
    #[arg(long)]
    raw: bool,
    /// Open a window
    #[arg(long, conflicts_with_all = ["plain", "raw"])]
    window: bool,
    /// original, max, or so many times the original [default: original, but max in plain mode]
    #[arg(long)]
    speed: Option<Speed>,
    /// Play no sound
    #[arg(long)]
    mute: bool,
    /// Record the sound in a WAV file
    #[arg(long, value_name = "FILE")]
    sound: Option<PathBuf>,
    /// At exit, say how long the real machine would have taken
    #[arg(long)]
    report_time: bool,
}

impl FrontOptions {
    /// The front end that the flags and the standard streams call for.
    pub fn front(&self) -> Front {
        if self.window {
            Front::Window
        } else if self.raw {
            Front::Raw
        } else if is_on_terminal() && !self.plain {
            Front::Terminal
        } else {
            Front::Plain
        }
    }

    /// The speed to start at.
    pub fn speed(&self) -> Speed {
        self.speed.unwrap_or(if self.front().is_interactive() { Speed::ORIGINAL } else { Speed::Max })
    }
}

/// Whether the standard streams are a terminal that can show a screen.
pub fn is_on_terminal() -> bool {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb
}

/// What can be said about a program's file.
#[derive(Debug, Args)]
pub struct ReadingOptions {
    /// The system that it is written for [default: detected from the file]
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    pub system: Option<System>,
    /// Its national character set [default: usa, or the one that it needs]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    pub country: Option<Region>,
    #[command(flatten)]
    pub file: FileOptions,
}

impl ReadingOptions {
    pub fn source_options(&self) -> ReadOptions {
        self.file.read_options(self.system, self.country)
    }
}

/// How to find the program in its file.
#[derive(Debug, Args)]
pub struct FileOptions {
    /// The encoding of a text that is not Unicode: windows-1252, cp437, cp850, macintosh, shift_jis, machine, ...
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,
    /// Which program to take from an archive, a page or a disk that has several
    #[arg(long, value_name = "NAME_OR_NUMBER")]
    program: Option<String>,
    /// Which screen to load from a file of Forth screens [default: all, in order]
    #[arg(long, value_name = "NUMBER")]
    screen: Option<u16>,
}

impl FileOptions {
    fn read_options(&self, system: Option<System>, region: Option<Region>) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.system, options.region, options.encoding) = (system, region, self.encoding);
        (options.program, options.screen) = (self.program.clone(), self.screen);
        options
    }
}

/// How the machine is built and its switches are set.
#[derive(Debug, Args)]
pub struct MachineOptions {
    /// The HX-20's memory [default: 16, or 32 if the program needs it]
    #[arg(long, value_name = "KB", value_parser = ram_parser())]
    pub ram: Option<Ram>,
    /// The national character set [default: usa]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    pub country: Option<Region>,
    /// Boot the HX-20's Disk BASIC
    #[arg(long)]
    pub disk_basic: bool,
    /// Connect the HX-20's display controller, for SCREEN and COLOR
    #[arg(long)]
    pub external_display: bool,
    /// Fit an 8 KB ROM image at $6000 in the HX-20; the menu lists its entries
    #[arg(long, value_name = "FILE")]
    pub option_rom: Option<PathBuf>,
    /// Start the HX-20 at its menu
    #[arg(long)]
    pub menu: bool,
    /// Give the QX-10 its green monitor
    #[arg(long)]
    pub monochrome: bool,
}

impl MachineOptions {
    /// The machine that the flags describe, started cold.
    pub fn config(&self, system: System) -> Config {
        Config {
            ram: self.ram.unwrap_or_default(),
            country: self.country.unwrap_or_default().country(),
            disk_basic: self.disk_basic,
            external_display: self.external_display,
            menu: self.menu,
            monochrome: self.monochrome,
            ..Config::new(system)
        }
    }
}

/// Parses the value of a `--system` flag.
pub fn system_parser() -> impl TypedValueParser<Value = System> {
    one_of(&System::ALL, System::name)
}

/// Parses the value of a `--country` flag.
pub fn country_parser() -> impl TypedValueParser<Value = Region> {
    one_of(Region::ALL, Region::name)
}

/// Parses the value of a `--ram` flag.
pub fn ram_parser() -> impl TypedValueParser<Value = Ram> {
    one_of(&[Ram::Standard, Ram::Expanded], kilobytes)
}

fn kilobytes(ram: Ram) -> &'static str {
    match ram {
        Ram::Standard => "16",
        Ram::Expanded => "32",
    }
}

fn one_of<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |text| {
        values.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&text)).ok_or("unknown value")
    })
}

/// Parses a length of time.
pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 10 or 0.5")
}
