//! Compiled code: the instructions, and the cache that holds them.
//!
//! Integers and singles are worked on in two accumulators, with a stack each for spills and arguments. Doubles,
//! and numbers whose type or residue is known only at run time, go on a stack of their own, as do strings.
//! Everything that is not worth an instruction is an [`Action`].

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use numbers::{Function, Kind, Operator};

use super::memory::ArraySlot;
use super::user_functions::Definition;
use super::{Address, Dialect, Error, Numbers, RealOf, RunResult, Unary, Vm};

/// A place in the text. Unlike an instruction's index, it outlives the cache.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    /// How many lines come before it, or [`Self::DIRECT`].
    pub line: u32,
    pub offset: u16,
    /// Whether the line is being entered, which `TRON` shows, rather than come back to.
    pub entering: bool,
}

impl Position {
    /// The line that was typed without a number.
    pub const DIRECT: u32 = u32::MAX;

    pub const fn start_of(line: u32) -> Self {
        Self { line, offset: 0, entering: true }
    }

    pub const fn within(line: u32, offset: usize) -> Self {
        Self { line, offset: offset as u16, entering: false }
    }

    pub const fn is_direct(self) -> bool {
        self.line == Self::DIRECT
    }
}

/// The orderings for which a relation holds, one bit each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Relation(pub u8);

impl Relation {
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const GREATER: Self = Self(4);
    pub const UNEQUAL: Self = Self(5);

    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 != 0
    }

    #[inline]
    pub fn holds_between<T: PartialOrd>(self, left: T, right: T) -> bool {
        self.0 >> (u8::from(left >= right) + u8::from(left > right)) & 1 != 0
    }
}

/// An operation on integers that are known not to overflow 32 bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IntegerOperator {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    And,
    Or,
    Xor,
    Eqv,
    Imp,
    Compare(Relation),
}

/// An instruction on the stack of numbers that carry their type.
#[derive(Debug, Clone, Copy)]
pub enum NumberOp {
    /// An index into [`Code::constants`].
    Constant(u32),
    /// From the address in the integer accumulator.
    LoadAt(Kind),
    /// To the address on the integer stack.
    StoreAt(Kind),
    Operate(Operator),
    Compare(Relation),
    Unary(Unary),
    Apply(Function),
    Convert(Kind),
}

/// An instruction on the stack of strings.
#[derive(Debug, Clone, Copy)]
pub enum TextOp {
    Literal { address: u32, length: u8 },
    Store(u32),
    StoreAt,
    Join,
    Compare(Relation),
}

/// An instruction. A bare `u32` is the address of a simple variable's value, unless it is said to be something else.
#[derive(Debug, Clone, Copy)]
pub enum Op<R> {
    /// Begins a statement: the place to stop when the budget is spent. Charges so many cycles.
    Tick(u32),
    /// Charges so many cycles.
    Charge(u32),
    /// Runs an index into [`Code::actions`].
    Act(u32),
    Raise(Error),

    /// Becomes a `Jump`, or a `Gosub` if it has a `skip`, once the line has been compiled.
    Unlinked {
        line: u32,
        cost: u32,
        skip: Option<u8>,
    },
    Jump {
        target: u32,
        cost: u32,
    },
    /// `RETURN` comes back `skip` instructions after this one.
    Gosub {
        target: u32,
        cost: u32,
        skip: u8,
    },
    Return,
    /// Picks, by the integer accumulator, one of so many instructions that follow.
    Switch(u8),
    /// Steps the loop that ends here. A bare `NEXT` has [`Op::ANY_VARIABLE`].
    Next {
        site: Position,
        variable: u32,
    },
    UnlessInteger {
        target: u32,
    },
    UnlessIntegerConstant {
        relation: Relation,
        value: i32,
        target: u32,
    },
    UnlessRealConstant {
        relation: Relation,
        value: R,
        target: u32,
    },
    UnlessRealVariable {
        relation: Relation,
        address: u32,
        target: u32,
    },

    SetInteger(i32),
    LoadInteger(u32),
    StoreInteger(u32),
    LoadIntegerAt,
    StoreIntegerAt,
    PushInteger,
    PopInteger,
    IntegerConstant(IntegerOperator, i32),
    IntegerVariable(IntegerOperator, u32),
    /// The left operand is on the stack.
    IntegerStack(IntegerOperator),
    AbsInteger,
    /// Overflows unless a sum or product still is an integer.
    FitInteger,
    /// An illegal call unless the accumulator lies within these bounds.
    Within(i32, i32),
    /// Turns the one subscript in the accumulator into an address, by an index into [`Code::arrays`].
    Element(u32),
    /// The same for two, the first being on the stack.
    MatrixElement(u32),

    SetReal(R),
    LoadReal(u32),
    StoreReal(u32),
    LoadRealAt,
    StoreRealAt,
    PushReal,
    PopReal,
    RealConstant(Operator, R),
    RealVariable(Operator, u32),
    /// The left operand is on the stack.
    RealStack(Operator),
    CompareReals(Relation),
    RealUnary(Unary),
    Apply(Function),

    LoadText(u32),
    LoadTextAt,

    IntegerToReal,
    RealToInteger,
    IntegerToNumber,
    RealToNumber,
    NumberToInteger,
    NumberToReal,
    Number(NumberOp),
    Text(TextOp),
}

impl<R> Op<R> {
    pub const ANY_VARIABLE: u32 = u32::MAX;

    /// Sets the target of a forward branch.
    pub fn set_target(&mut self, at: u32) {
        if let Self::Jump { target, .. }
        | Self::UnlessInteger { target }
        | Self::UnlessIntegerConstant { target, .. }
        | Self::UnlessRealConstant { target, .. }
        | Self::UnlessRealVariable { target, .. } = self
        {
            *target = at;
        }
    }
}

/// A step of a statement or function. It takes its arguments from the stacks and leaves any result there.
pub type Action<D> = Rc<dyn Fn(&mut Vm<D>) -> RunResult>;

/// The rest of a line, compiled for a `RESUME` or `CONT` after which BASIC takes itself to be in another line.
pub struct Renamed {
    pub from: Position,
    /// No number stands for a typed line.
    pub number: Option<u16>,
    pub ops: Range<usize>,
}

/// All code compiled since the cache was last dropped.
pub struct Code<D: Numbers> {
    pub ops: Vec<Op<RealOf<D>>>,
    pub actions: Vec<Action<D>>,
    pub constants: Vec<D::Number>,
    pub arrays: Vec<ArraySlot>,
    /// The first instruction of each statement, in order.
    pub marks: Vec<(u32, Position)>,
    /// The same for each statement that directly follows `THEN` or `ELSE`, which `marks` counts as part of its `IF`.
    pub branch_marks: Vec<(u32, Position)>,
    /// The places from which a line has been compiled.
    pub entries: HashMap<Position, u32>,
    /// Code that is run under another line's number.
    pub renamed: Vec<Renamed>,
    /// The `FN` bodies, by the address of their definition and whether they give a string.
    pub functions: HashMap<(Address, bool), Rc<Definition>>,
    /// Whether the cache is to be dropped at the next [`Op::Tick`].
    pub outdated: bool,
    /// Whether expressions check for free memory, which is needed only when memory is nearly full.
    pub checks_free_memory: bool,
    /// How often a variable that was missing at compile time has had to be found by name.
    searches: usize,
    /// How many of the instructions are a debugger's, and so must not bear on when the cache is dropped.
    pub probes: usize,
}

impl<D: Dialect> Code<D> {
    pub fn new(checks_free_memory: bool) -> Self {
        Self {
            ops: Vec::new(),
            actions: Vec::new(),
            constants: Vec::new(),
            arrays: Vec::new(),
            marks: Vec::new(),
            branch_marks: Vec::new(),
            entries: HashMap::new(),
            renamed: Vec::new(),
            functions: HashMap::new(),
            outdated: false,
            checks_free_memory,
            searches: 0,
            probes: 0,
        }
    }

    /// The statement that the instruction at `pc` belongs to.
    pub fn position_of(&self, pc: usize) -> Position {
        let after = self.marks.partition_point(|&(start, _)| start as usize <= pc);
        self.marks[..after].last().map_or(Position::start_of(Position::DIRECT), |&(_, position)| position)
    }

    /// As [`Self::position_of`], but it tells the branches of an `IF` from its condition.
    pub fn exact_position_of(&self, pc: usize) -> Option<Position> {
        let last = |marks: &[(u32, Position)]| {
            marks[..marks.partition_point(|&(start, _)| start as usize <= pc)].last().copied()
        };
        let (start, statement) = last(&self.marks)?;
        match last(&self.branch_marks) {
            Some((at, branch))
                if at >= start && branch.line == statement.line && branch.offset > statement.offset =>
            {
                Some(branch)
            }
            _ => Some(statement),
        }
    }

    /// Counts a search by name, and asks for a fresh compilation once searching has cost about as much.
    pub fn count_search(&mut self) {
        self.searches += 1;
        self.outdated |= self.searches > (self.ops.len() - self.probes) / 4 + 16;
    }
}
