//! The instructions that threads are translated to.

use crate::arithmetic::Operation;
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

/// `to` = `left` combined with `right`.
#[derive(Debug, Clone, Copy)]
pub struct Operands {
    pub to: Register,
    pub left: Register,
    pub right: Register,
}

/// Moves `value` from or to the address that is the sum of two registers.
/// Where that is no ordinary memory, the block is left by the [`Exit`] of that number instead.
#[derive(Debug, Clone, Copy)]
pub struct Access {
    pub value: Register,
    pub address: [Register; 2],
    pub exit: u16,
}

/// Compares two registers, and takes the first edge if the comparison holds, or else the second.
#[derive(Debug, Clone, Copy)]
pub struct Fork {
    pub left: Register,
    pub right: Register,
    pub edges: [Edge; 2],
}

/// A return address met before, and where it leads.
#[derive(Debug, Clone, Copy)]
pub struct KnownReturn {
    pub address: u16,
    pub to: Label,
}

impl KnownReturn {
    pub const NONE: Self = Self { address: 0, to: Label::MAX };

    #[inline]
    pub fn is_for(&self, address: u16) -> bool {
        self.address == address && !self.is_none()
    }

    #[inline]
    pub fn is_none(&self) -> bool {
        self.to == Label::MAX
    }
}

/// One instruction. Those named `...Last` take the latest result in place of their left register.
#[derive(Debug, Clone, Copy)]
pub enum Op {
    Move {
        to: Register,
        from: Register,
    },
    Add(Operands),
    AddLast(Operands),
    Subtract(Operands),
    SubtractLast(Operands),
    Multiply(Operands),
    MultiplyLast(Operands),
    And(Operands),
    AndLast(Operands),
    Or(Operands),
    OrLast(Operands),
    Xor(Operands),
    XorLast(Operands),
    /// Any of the rarer operations.
    Compute(Operation, Operands),
    Quotient {
        to: Register,
        operands: [Register; 3],
    },
    Remainder {
        to: Register,
        operands: [Register; 3],
    },
    FetchByte(Access),
    FetchCell(Access),
    StoreByte(Access),
    StoreCell(Access),
    Jump(Edge),
    IfEqual(Fork),
    IfLess(Fork),
    /// Counts `left` up towards the limit in `right`.
    Loop(Fork),
    /// The same, by the step in a register.
    PlusLoop(Register, Fork),
    /// Goes on at the address in a register.
    Return {
        from: Register,
        cycles: u16,
        known: [KnownReturn; 2],
    },
    /// Hands over by the [`Exit`] of that number.
    Leave(u16),
    /// Stands for a block that is not translated yet, at the end of an edge of the instruction at `from`.
    Stub {
        from: Label,
        visits: u8,
    },
}

impl Op {
    pub fn binary(operation: Operation, operands: Operands, left_is_last: bool) -> Self {
        let [plain, chained]: [fn(Operands) -> Self; 2] = match operation {
            Operation::Add => [Self::Add, Self::AddLast],
            Operation::Subtract => [Self::Subtract, Self::SubtractLast],
            Operation::Multiply => [Self::Multiply, Self::MultiplyLast],
            Operation::And => [Self::And, Self::AndLast],
            Operation::Or => [Self::Or, Self::OrLast],
            Operation::Xor => [Self::Xor, Self::XorLast],
            _ => return Self::Compute(operation, operands),
        };
        if left_is_last { chained(operands) } else { plain(operands) }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_mut(edge),
            Self::IfEqual(fork) | Self::IfLess(fork) | Self::Loop(fork) | Self::PlusLoop(_, fork) => {
                &mut fork.edges
            }
            _ => &mut [],
        }
    }
}
