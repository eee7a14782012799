//! The flags of every command that switches a machine on.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use machines::{Config, Country, Ram, System};

use crate::front::FrontOptions;
use crate::host::devices::DeviceOptions;
use crate::host::screenshot;
use crate::host::state_file::StateOptions;

/// Everything that can be said about a session.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten, next_help_heading = "Machine")]
    pub machine: MachineOptions,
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

/// How the machine is built and its switches are set.
#[derive(Debug, Args)]
pub struct MachineOptions {
    /// The HX-20's memory [default: 16, or 32 if the program needs it]
    #[arg(long, value_name = "KB", value_parser = ram_parser())]
    pub ram: Option<Ram>,
    /// The national character set [default: usa]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    pub country: Option<Country>,
    /// Boot the HX-20's Disk BASIC
    #[arg(long)]
    pub disk_basic: bool,
    /// Connect the HX-20's display controller, for SCREEN and COLOR
    #[arg(long)]
    pub external_display: bool,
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
            country: self.country.unwrap_or_default(),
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
pub fn country_parser() -> impl TypedValueParser<Value = Country> {
    one_of(&Country::ALL, Country::name)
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

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 10 or 0.5")
}
