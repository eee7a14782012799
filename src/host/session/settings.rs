//! What a session is started with.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use frontend::scene::is_hx20;
use machines::{Builder, Config, Machine, ReadOptions, Region};

use crate::host::code_file::read_option_rom;
use crate::host::devices::DeviceOptions;
use crate::host::outputs::Outputs;
use crate::host::program_file::ProgramFile;
use crate::host::state_file::StateOptions;

/// The machine to switch on, and the host's files around it.
pub struct Settings {
    pub config: Config,
    /// Whether an HX-20 may get more memory than `config` says, if its program needs that.
    pub may_grow: bool,
    /// What the user has said about the program's file, and the country if one was named.
    pub reading: ReadOptions,
    pub option_rom: Option<PathBuf>,
    pub devices: DeviceOptions,
    pub state: StateOptions,
    /// Whether a person is at the machine's own screen, and so gets the default tape.
    pub is_interactive: bool,
    /// Whether a person types at it, in any front end.
    pub has_user: bool,
    /// Whether standard output shows the machine's screen.
    pub fills_terminal: bool,
    /// Whether output is wanted in the machine's own codes.
    pub is_raw: bool,
    /// Whether the default state file is used where none is named.
    pub keeps_state: bool,
    pub plays_sound: bool,
    /// The WAV file that records the sound.
    pub sound: Option<PathBuf>,
    pub timeout: Option<Duration>,
    pub screenshots: Vec<PathBuf>,
    pub report_time: bool,
}

impl Settings {
    /// The folder that is the microcassette where none is named.
    pub fn default_tape(&self) -> Option<PathBuf> {
        if self.is_interactive { self.state.usual_tape() } else { None }
    }

    /// A machine with its option ROM, and nothing plugged in.
    pub(super) fn builder(&self, config: &Config) -> Result<Builder> {
        let builder = Builder::new(config.clone());
        let Some(path) = &self.option_rom else { return Ok(builder) };
        ensure!(is_hx20(config.system), "--option-rom is only for the HX-20");
        Ok(builder.option_rom(read_option_rom(path)?.as_ref()))
    }

    /// The character set that the machine starts with.
    pub(super) fn region(&self, program: Option<&ProgramFile>) -> Region {
        let needed = program.and_then(|program| program.source.code_table().region());
        needed.or(self.reading.region).unwrap_or(self.config.country.into())
    }

    /// Switches on, with `program` loaded if there is one.
    pub(super) fn switch_on(
        &self,
        program: Option<&ProgramFile>,
        outputs: &Outputs,
    ) -> Result<Box<dyn Machine>> {
        let disk = program.and_then(|program| Some((program.path(), program.disk.as_ref()?)));
        let switch_on = |config: &Config| {
            let region = self.region(program);
            let mut peripherals = self.devices.plug_in(self.default_tape().as_deref(), region, outputs)?;
            if let Some((path, disk)) = disk {
                self.devices.insert_disk(&mut peripherals, path, disk);
            }
            anyhow::Ok(self.builder(config)?.region(region).peripherals(peripherals).switch_on()?)
        };
        match program {
            Some(program) => {
                let mut config = self.config.clone();
                config.disk_basic |= disk.is_some() && config.system == machines::System::Hx20;
                program.load(config, self.may_grow, switch_on)
            }
            None => switch_on(&self.config),
        }
    }
}
