//! Files of machine code that are named on the command line, and the option ROM.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use machines::{MachineCode, OptionRom, System};

use crate::host::files;

/// Where machine code belongs, if its file does not say.
#[derive(Debug, Clone, Copy, Default, Args)]
pub struct Placement {
    /// Take the file for bare machine code that belongs at this hex address
    #[arg(long, value_name = "HEX", value_parser = parse_address)]
    pub address: Option<u16>,
    /// Where machine code is started [default: as its file says, or else at its first byte]
    #[arg(long, value_name = "HEX", value_parser = parse_address)]
    pub entry: Option<u16>,
}

impl Placement {
    pub fn is_given(self) -> bool {
        self.address.is_some() || self.entry.is_some()
    }

    /// The machine code in a file, if it holds any. With an address, any file does.
    pub fn read(self, contents: &[u8]) -> Result<Option<MachineCode>> {
        let code = match (MachineCode::read(contents), self.address) {
            (Some(Ok(_)), Some(_)) => bail!("it has its own addresses, so leave out --address"),
            (_, Some(address)) => Some(MachineCode::from_binary(address, contents)?),
            (code, None) => code.transpose()?,
        };
        Ok(code.map(|code| self.with_entry(code)))
    }

    pub fn with_entry(self, code: MachineCode) -> MachineCode {
        match self.entry {
            Some(entry) => code.with_entry(entry),
            None => code,
        }
    }
}

/// Refuses machine code for a system that cannot load it.
pub fn check_system(system: Option<System>) -> Result<()> {
    ensure!(
        system.is_none_or(|system| system == System::Hx20),
        "it is machine code, which only the HX-20's BASIC loads"
    );
    Ok(())
}

/// Reads the image for `--option-rom`. A smaller chip appears several times in the socket.
pub fn read_option_rom(path: &Path) -> Result<Box<OptionRom>> {
    const SIZE: usize = size_of::<OptionRom>();
    let read = || {
        let image = files::read(path)?;
        let length = image.len();
        let fills_socket = [SIZE / 4, SIZE / 2, SIZE].contains(&length);
        let image = if fills_socket { image.repeat(SIZE / length) } else { image };
        image.try_into().map_err(|_| anyhow!("an option ROM has {SIZE} bytes, and this file has {length}"))
    };
    read().with_context(|| path.display().to_string())
}

fn parse_address(text: &str) -> Result<u16, &'static str> {
    let text = text.to_ascii_uppercase();
    let digits = ["$", "&H", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(&text);
    let digits = digits.strip_suffix('H').unwrap_or(digits);
    u16::from_str_radix(digits, 16).map_err(|_| "expected a hex address from 0 to FFFF, such as 0A40")
}
