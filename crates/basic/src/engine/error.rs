//! Everything that ends or suspends the flow of instructions.

use numbers::Fault;

/// An error of the running program. Each dialect has its own numbers and words for these.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    NextWithoutFor,
    Syntax,
    ReturnWithoutGosub,
    OutOfData,
    IllegalCall,
    Overflow,
    OutOfMemory,
    UndefinedLine,
    BadSubscript,
    NegativeSubscript,
    NegativeBound,
    Duplicate,
    DivisionByZero,
    IllegalDirect,
    TypeMismatch,
    OutOfStringSpace,
    StringTooLong,
    TooComplex,
    CannotContinue,
    UndefinedFunction,
    NoResume,
    NothingToResume,
    MissingOperand,
    ForWithoutNext,
    WhileWithoutWend,
    WendWithoutWhile,
    NestingTooDeep,
    FieldOverflow,
    /// One that only the dialect knows, or that `ERROR` asked for.
    Numbered(u8),
}

impl Error {
    /// The number that all Microsoft BASICs agree on, where they do.
    pub fn microsoft_number(self) -> Option<u8> {
        Some(match self {
            Self::NextWithoutFor => 1,
            Self::Syntax => 2,
            Self::ReturnWithoutGosub => 3,
            Self::OutOfData => 4,
            Self::IllegalCall | Self::NegativeSubscript | Self::NegativeBound => 5,
            Self::Overflow => 6,
            Self::OutOfMemory | Self::NestingTooDeep => 7,
            Self::UndefinedLine => 8,
            Self::BadSubscript => 9,
            Self::Duplicate => 10,
            Self::DivisionByZero => 11,
            Self::IllegalDirect => 12,
            Self::TypeMismatch => 13,
            Self::OutOfStringSpace => 14,
            Self::StringTooLong => 15,
            Self::TooComplex => 16,
            Self::CannotContinue => 17,
            Self::UndefinedFunction => 18,
            Self::NoResume => 19,
            Self::NothingToResume => 20,
            Self::MissingOperand => 22,
            Self::Numbered(number) => number,
            Self::ForWithoutNext | Self::WhileWithoutWend | Self::WendWithoutWhile | Self::FieldOverflow => {
                return None;
            }
        })
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Overflow { .. } | Fault::IntegerOverflow => Self::Overflow,
            Fault::DivisionByZero { .. } | Fault::IntegerDivisionByZero => Self::DivisionByZero,
            Fault::IllegalArgument => Self::IllegalCall,
            Fault::Malformed => Self::Syntax,
        }
    }
}

/// What the host must supply before the program can go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    Budget,
    Key,
    KeyPoll,
    Serial,
}

/// Why the next instruction is not to be run now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interrupt {
    Error(Error),
    /// Hand control to the host, and go on from here afterwards.
    Wait(Wait),
    /// Back to command level.
    End,
    /// Back to command level, after a `STOP` that has been announced.
    Stopped,
    /// As the BREAK key.
    Break,
    /// Out of BASIC altogether.
    Leave,
}

impl From<Error> for Interrupt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Fault> for Interrupt {
    fn from(fault: Fault) -> Self {
        Self::Error(fault.into())
    }
}

impl From<Wait> for Interrupt {
    fn from(wait: Wait) -> Self {
        Self::Wait(wait)
    }
}

/// The result of one piece of running a program.
pub type RunResult<T = ()> = Result<T, Interrupt>;
