//! Fitting a machine to a program in machine code, and finding one on a tape.

use machines::{Config, LoadError, Machine, MachineCode, Ram};
use media::tape::{FileKind, TapeFile};

use crate::loading::{Loaded, RestOfTape, TapeError, Upgrade, tape_name};

/// As [`crate::loading::load`], for machine code.
pub fn load<E>(
    code: &MachineCode,
    mut config: Config,
    may_grow: bool,
    mut switch_on: impl FnMut(&Config) -> Result<Box<dyn Machine>, E>,
) -> Result<Result<Loaded, LoadError>, E> {
    let mut upgrades = Vec::new();
    loop {
        let mut machine = switch_on(&config)?;
        match machine.load_code(code) {
            Ok(()) => return Ok(Ok(Loaded { machine, upgrades })),
            Err(LoadError::TooBig) if may_grow && config.ram == Ram::Standard => {
                config.ram = Ram::Expanded;
                upgrades.push(Upgrade::Memory);
            }
            Err(LoadError::TooBig) => {
                let last = *code.extent().end();
                let cause =
                    format!("the code reaches ${last:04X}, which leaves BASIC no room in the RAM above it");
                return Ok(Err(LoadError::Refused(cause)));
            }
            Err(error) => return Ok(Err(error)),
        }
    }
}

/// The first machine code on a tape.
#[non_exhaustive]
pub struct TapeCode {
    /// The code.
    pub code: MachineCode,
    /// Its file.
    pub file: TapeFile,
    /// How many files of machine code it was the first of.
    pub choices: usize,
    /// What follows it.
    pub rest: RestOfTape,
}

impl TapeCode {
    /// Chooses among the files of a tape.
    pub fn choose(mut files: Vec<TapeFile>) -> Result<Self, TapeError> {
        let is_code = |file: &TapeFile| file.kind == FileKind::MachineCode;
        let first = files.iter().position(is_code).ok_or(TapeError::NoProgram)?;
        let choices = files.iter().filter(|file| is_code(file)).count();
        let rest = RestOfTape(files.split_off(first + 1));
        let file = files.swap_remove(first);
        match MachineCode::from_records(&file.contents) {
            Ok(code) if !file.damaged => Ok(Self { code, file, choices, rest }),
            _ => Err(TapeError::Damaged(tape_name(&file))),
        }
    }
}
