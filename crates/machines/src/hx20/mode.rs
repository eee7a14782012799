//! What the machine is running, which owns the board meanwhile.

use basic::hx20::Basic;
use forth::Forth;
use hardware::hx20::Board;

use super::menu::Menu;

/// What the machine does while no language runs.
pub enum Task {
    Menu(Menu),
    /// The monitor, or machine code started from the menu.
    Code,
    Off,
}

pub enum Mode {
    System(Box<Board>, Task),
    Basic(Box<Basic>),
    Forth(Box<Forth>),
}

impl Mode {
    pub fn board(&self) -> &Board {
        match self {
            Self::System(board, _) => board,
            Self::Basic(basic) => basic.board(),
            Self::Forth(forth) => forth.board(),
        }
    }

    pub fn board_mut(&mut self) -> &mut Board {
        match self {
            Self::System(board, _) => board,
            Self::Basic(basic) => basic.board_mut(),
            Self::Forth(forth) => forth.board_mut(),
        }
    }

    /// Takes the board away, leaving an idle one in its place.
    pub fn take_board(&mut self) -> Board {
        let idle = Self::System(Box::new(Board::new(Default::default(), Default::default())), Task::Off);
        match std::mem::replace(self, idle) {
            Self::System(board, _) => *board,
            Self::Basic(basic) => basic.into_board(),
            Self::Forth(forth) => forth.into_board(),
        }
    }
}
