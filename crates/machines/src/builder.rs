//! Setting a machine up step by step. New settings and devices come here, as [`Config`] and [`Peripherals`] cannot grow.

use crate::host::{Drive, SerialLine, Tape, WallClock};
use crate::{Config, Machine, OptionRom, Peripherals, StartError};

/// A machine that is not yet switched on.
///
/// ```
/// use machines::host::FixedClock;
/// use machines::{Builder, Config, System};
///
/// let mut hx20 = Builder::new(Config::new(System::Hx20)).clock(FixedClock(0)).draw_paper(true).switch_on()?;
/// hx20.type_text("LPRINT DATE$\n");
/// hx20.run_until_idle(std::time::Duration::from_secs(10));
/// assert_eq!(hx20.io().output.captions[0].text.trim(), "01/01/70");
/// # Ok::<(), machines::StartError>(())
/// ```
#[must_use]
pub struct Builder {
    config: Config,
    peripherals: Peripherals,
    draw_paper: bool,
    option_rom: Option<Box<OptionRom>>,
    is_japanese: bool,
}

impl Builder {
    /// A machine with nothing plugged in.
    pub fn new(config: Config) -> Self {
        Self {
            config,
            peripherals: Peripherals::default(),
            draw_paper: false,
            option_rom: None,
            is_japanese: false,
        }
    }

    /// Replaces all that is plugged in.
    pub fn peripherals(self, peripherals: Peripherals) -> Self {
        Self { peripherals, ..self }
    }

    /// Gives it a calendar.
    pub fn clock(mut self, clock: impl WallClock + 'static) -> Self {
        self.peripherals.clock = Box::new(clock);
        self
    }

    /// Plugs in a drive. Number 0 is `A:` on the Epsons.
    pub fn drive(mut self, number: u8, drive: impl Drive + 'static) -> Self {
        self.peripherals.drives.insert(number, Box::new(drive));
        self
    }

    /// Puts a tape into the HX-20's microcassette drive.
    pub fn microcassette(mut self, tape: impl Tape + 'static) -> Self {
        self.peripherals.cas0 = Some(Box::new(tape));
        self
    }

    /// Connects the RS-232 port.
    pub fn serial(mut self, line: impl SerialLine + 'static) -> Self {
        self.peripherals.serial = Some(Box::new(line));
        self
    }

    /// Fits a ROM at `$6000` in an HX-20, whose menu then lists its entries. Of 32 KB of RAM, 24 are left.
    pub fn option_rom(self, image: &OptionRom) -> Self {
        Self { option_rom: Some(Box::new(*image)), ..self }
    }

    /// Says whether the printer's pixels are wanted in [`crate::Output::paper`].
    pub fn draw_paper(self, draw_paper: bool) -> Self {
        Self { draw_paper, ..self }
    }

    /// Sets the national character set, in place of [`Config::country`]. Only an HX-20 has Japan's.
    pub fn region(mut self, region: crate::Region) -> Self {
        self.config.country = region.country();
        Self { is_japanese: region == crate::Region::Japan, ..self }
    }

    /// Switches it on. Its first runs take it to its command level.
    pub fn switch_on(self) -> Result<Box<dyn Machine>, StartError> {
        let mut machine = crate::power::switch_on_with_rom(&self.config, self.peripherals, self.option_rom)?;
        machine.io().draw_paper = self.draw_paper;
        if self.is_japanese {
            machine.make_japanese();
        }
        Ok(machine)
    }
}
