//! The instructions that threads are translated to.

use std::ops::Range;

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

    pub fn register(self) -> Register {
        self.0.into()
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// An address that is known when translating, and so has not been written to its cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Known {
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
    pub callers: [Option<Known>; CALLERS],
    /// The word that an `EXECUTE` here is about to run.
    pub executed: Option<Known>,
}

impl Place {
    /// The numbers of the cells that are on the return stack, and on the data stack.
    pub fn live_ranges(&self) -> [Range<usize>; 2] {
        let number = |address: u16| usize::from(address.saturating_sub(Cell::FIRST_ADDRESS) / 2);
        [number(self.returns)..number(RETURN_STACK.end), number(self.data)..CELLS]
    }

    pub fn live_cells(&self) -> impl Iterator<Item = Cell> + use<> {
        self.live_ranges().into_iter().flatten().map(|number| Cell(number as u8))
    }

    /// The cells whose registers have not been written, and what they stand for.
    pub fn known_cells(&self) -> impl Iterator<Item = Known> + use<> {
        self.callers.into_iter().chain([self.executed]).flatten()
    }

    /// This place, once the address that [`Destination`] stands for has turned out.
    pub fn reached(self, destination: Destination, address: u16) -> Self {
        match destination {
            Destination::Caller => Self { ip: address, ..self },
            Destination::Word(cell) => Self { executed: Some(Known { cell, address }), ..self },
        }
    }
}

/// An address that a block goes on at, and that is not known until it runs.
#[derive(Debug, Clone, Copy)]
pub enum Destination {
    /// A return address.
    Caller,
    /// The word in this cell, for `EXECUTE`.
    Word(Cell),
}

/// The memory of all the cells.
pub fn cells_in(ram: &mut [u8; 0x10000]) -> &mut [[u8; 2]] {
    ram[Cell::FIRST_ADDRESS.into()..DATA_STACK.end.into()].as_chunks_mut().0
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
