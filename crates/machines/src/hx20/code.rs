//! Machine code that the host loads, and the user's option ROM.

use hardware::hx20::{Board, OptionRom};
use media::machine_code::MachineCode;

use super::Hx20;
use super::battery::BasicMemory;
use super::mode::Mode;
use super::programs::LastLoad;
use crate::{LoadError, StartError};

impl Hx20 {
    /// Starts BASIC afresh with the code below `MEMSET`, which is raised as far as need be.
    pub(super) fn load_machine_code(&mut self, code: &MachineCode) -> Result<(), LoadError> {
        let mut memory = self.battery().basic;
        if !code.bytes().all(|(address, byte)| memory.store_code(address, byte)) {
            let lowest = *code.extent().start();
            return Err(LoadError::Refused(format!(
                "the code begins at ${lowest:04X}, but the room for machine code begins at $0A40"
            )));
        }
        let board = self.mode.board();
        if !memory.fits_below(board.ram_top(), board.options().dip_switch_4) {
            return Err(LoadError::TooBig);
        }
        let mut board = self.take_board();
        board.io.keys.clear();
        memory.write(&mut board);
        *self.basic_memory.get_mut() = memory;
        let mut basic = basic::hx20::Basic::new(board);
        basic.set_code_entry(code.entry());
        self.mode = Mode::Basic(Box::new(basic));
        self.last_load = Some(LastLoad::Code);
        Ok(())
    }
}

/// Fits the ROM, unless BASIC's saved memory needs the RAM whose place it takes.
pub(super) fn fit_rom(
    board: &mut Board,
    image: Box<OptionRom>,
    memory: &BasicMemory,
) -> Result<(), StartError> {
    board.plug_in_option_rom(image);
    if memory.fits_below(board.ram_top(), false) {
        return Ok(());
    }
    Err(StartError::BadState("the saved memory does not fit the 24 KB that an option ROM leaves".into()))
}
