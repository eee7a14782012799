//! The instructions that threads are translated to.

use super::run::Handler;
use crate::layout::{DATA_STACK, RETURN_STACK};
use crate::stack_words::Stack;

/// Index into the register file: the cells of both stacks, then temporaries, then constants.
pub type Register = u16;
/// Index of an instruction.
pub type Label = u16;

pub const CELLS: usize = 256;
pub const FIRST_TEMPORARY: Register = CELLS as Register;
pub const FIRST_CONSTANT: Register = 1024;

/// A cell of either stack. Its number is also that of its register.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell(pub u8);

impl Cell {
    const FIRST_ADDRESS: u16 = DATA_STACK.end - 2 * CELLS as u16;

    /// `None` outside the stack's usual place.
    pub fn at(stack: Stack, address: u16) -> Option<Self> {
        let usual = if stack == Stack::Data { DATA_STACK } else { RETURN_STACK };
        (usual.contains(&address) && address.is_multiple_of(2))
            .then(|| Self(((address - Self::FIRST_ADDRESS) / 2) as u8))
    }

    pub fn address(self) -> u16 {
        Self::FIRST_ADDRESS + 2 * u16::from(self.0)
    }

    pub fn register(self) -> Register {
        self.0.into()
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A return address that is known when translating, and so has not been written to its cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Caller {
    pub cell: Cell,
    pub address: u16,
}

/// How many return addresses a [`Place`] remembers.
pub const CALLERS: usize = 2;

/// A point in a thread, and all that its translation takes for granted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    /// The cell before the one to run next.
    pub ip: u16,
    /// The address of the top cell of the data stack.
    pub data: u16,
    /// The same for the return stack.
    pub returns: u16,
    pub callers: [Option<Caller>; CALLERS],
}

impl Place {
    /// The cells that are on either stack.
    pub fn live_cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let cells =
            |stack, top, end| (top..end).step_by(2).filter_map(move |address| Cell::at(stack, address));
        cells(Stack::Return, self.returns, RETURN_STACK.end).chain(cells(
            Stack::Data,
            self.data,
            DATA_STACK.end,
        ))
    }
}

/// How to hand over to the inner interpreter from the middle of a block.
#[derive(Debug)]
pub struct Exit {
    pub place: Place,
    /// Of the block so far.
    pub cycles: u16,
    /// Cells whose registers are out of date, each with two registers whose sum it should hold.
    pub cells: Vec<(Cell, [Register; 2])>,
}

/// A way out of a block, with the cycles of the whole block if it is taken.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub to: Label,
    pub cycles: u16,
}

/// One instruction. What its fields mean is up to its handler.
pub struct Op {
    pub handler: Handler,
    pub result: Register,
    pub operands: [Register; 3],
    pub edges: [Edge; 2],
}

impl Op {
    pub fn new<const N: usize>(handler: Handler, result: Register, given: [Register; N]) -> Self {
        let mut operands = [0; 3];
        operands[..N].copy_from_slice(&given);
        Self { handler, result, operands, edges: [Edge { to: 0, cycles: 0 }; 2] }
    }
}
