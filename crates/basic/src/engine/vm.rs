//! The state of a running BASIC, and its stacks of arguments.

use std::collections::VecDeque;

use numbers::{Arithmetic, Fault, Kind};

use super::code::Code;
use super::memory::{Line, Root};
use super::run::{Auto, Frame, Mode, Trap};
use super::{Channel, Dialect, Error, Interrupt, Pointer, Position, RealOf, Step, Text, Type, Work};
use crate::functions::user::Call;
use crate::statements::data::DataCursor;
use crate::statements::items::Item;
use crate::statements::using::Template;

/// Work that is waiting for the host. It is called again until it no longer asks to wait.
pub type Task<D> = Box<dyn FnMut(&mut Vm<D>) -> Step>;

/// Stands on the integer stack for an argument that was left out.
pub(super) const ABSENT: i32 = i32::MIN;

const BALANCED: &str = "compiled code pushes what it pops";

/// A BASIC and the program it holds.
pub struct Vm<D: Dialect> {
    pub dialect: D,

    pub code: Code<D>,
    /// The next instruction.
    pub pc: usize,
    pub mode: Mode,
    pub(super) task: Option<Task<D>>,
    pub(super) break_requested: bool,

    pub integers: Vec<i32>,
    pub reals: Vec<RealOf<D>>,
    pub numbers: Vec<D::Number>,
    pub texts: Vec<Text>,
    pub frames: Vec<Frame<RealOf<D>>>,
    pub calls: Vec<Call>,

    /// An index of the program in RAM.
    pub lines: Vec<Line>,
    /// The stored form of the line that was typed without a number.
    pub direct: Vec<u8>,
    /// What followed the name in each `DEF FN` that was typed without a number.
    pub typed_definitions: Vec<Vec<u8>>,
    /// The line that `.` stands for.
    pub current_line: u16,
    pub auto: Auto,
    /// Where `CONT` goes on.
    pub continuation: Option<Position>,
    pub trap: Trap,
    pub tracing: bool,
    /// What a monitor wants run before each statement. Changing it outdates the code.
    pub stepper: Option<fn(&mut Self) -> Step>,
    /// The type of names without a mark, by first letter.
    pub default_types: [Type; 26],
    /// The lowest subscript, once `OPTION BASE` has been run.
    pub option_base: Option<u8>,

    pub data: DataCursor,
    /// Values that a `READ` or `INPUT` has checked and not yet stored.
    pub items: VecDeque<Item<D::Number>>,
    /// Where the present `PRINT#` writes.
    pub channel: Channel,
    pub template: Template,
    /// Output that the budget or the device has not yet allowed.
    pub(super) outbox: VecDeque<(Channel, u8)>,
    /// Kept between uses, so that printing and collecting allocate nothing.
    pub(super) layout_buffer: Vec<u8>,
    pub text_buffer: Vec<u8>,
    pub(super) roots: Vec<Root>,
}

impl<D: Dialect> Vm<D> {
    /// A BASIC that knows nothing of its memory yet: set the pointers, then call [`Self::reindex`] and [`Self::reset`].
    pub fn new(dialect: D) -> Self {
        Self {
            dialect,
            code: Code::new(false),
            pc: 0,
            mode: Mode::Command,
            task: None,
            break_requested: false,
            integers: Vec::new(),
            reals: Vec::new(),
            numbers: Vec::new(),
            texts: Vec::new(),
            frames: Vec::new(),
            calls: Vec::new(),
            lines: Vec::new(),
            direct: Vec::new(),
            typed_definitions: Vec::new(),
            current_line: 0,
            auto: Auto::default(),
            continuation: None,
            trap: Trap::default(),
            tracing: false,
            stepper: None,
            default_types: [Type::SINGLE; 26],
            option_base: None,
            data: DataCursor::default(),
            items: VecDeque::new(),
            channel: Channel::Console,
            template: Template::default(),
            outbox: VecDeque::new(),
            layout_buffer: Vec::new(),
            text_buffer: Vec::new(),
            roots: Vec::new(),
        }
    }

    /// Forgets what `RUN` forgets, but leaves files open.
    pub fn reset(&mut self) {
        let variables = self.pointer(Pointer::Variables);
        self.set_pointer(Pointer::Arrays, variables);
        self.set_pointer(Pointer::ArraysEnd, variables);
        self.set_pointer(Pointer::NextString, self.pointer(Pointer::LastString));
        self.default_types = [Type::SINGLE; 26];
        self.option_base = None;
        self.typed_definitions.clear();
        self.forget_flow();
        self.dialect.reset();
    }

    /// Forgets every place in the program that BASIC remembers.
    pub fn forget_flow(&mut self) {
        self.frames.clear();
        self.data = DataCursor::default();
        self.trap.disarm();
        self.continuation = None;
        self.code.outdated = true;
    }

    /// Closes all files and resets.
    pub fn full_reset(&mut self) -> Step {
        let closed = D::close_files(self);
        self.reset();
        closed
    }

    /// Charges for work whose amount is known only at run time.
    #[inline(always)]
    pub fn charge(&mut self, work: Work) {
        self.dialect.io().cycles += u64::from(D::cost(work));
    }

    /// Runs `task` now, and again after each wait that it asks for.
    pub fn perform(&mut self, mut task: impl FnMut(&mut Self) -> Step + 'static) -> Step {
        let result = task(self);
        if matches!(result, Err(Interrupt::Wait(_) | Interrupt::Break)) {
            self.task = Some(Box::new(task));
        }
        result
    }

    #[inline]
    pub fn pop_integer(&mut self) -> i32 {
        self.integers.pop().expect(BALANCED)
    }

    /// The last `N` integer arguments, in the order they were written.
    #[inline]
    pub fn pop_integers<const N: usize>(&mut self) -> [i32; N] {
        let mut values = [0; N];
        values.iter_mut().rev().for_each(|value| *value = self.pop_integer());
        values
    }

    /// An integer argument that may have been left out.
    #[inline]
    pub fn pop_optional(&mut self) -> Option<i32> {
        Some(self.pop_integer()).filter(|&value| value != ABSENT)
    }

    pub fn pop_optionals<const N: usize>(&mut self) -> [Option<i32>; N] {
        self.pop_integers().map(|value| (value != ABSENT).then_some(value))
    }

    #[inline]
    pub fn pop_real(&mut self) -> RealOf<D> {
        self.reals.pop().expect(BALANCED)
    }

    #[inline]
    pub fn pop_number(&mut self) -> D::Number {
        self.numbers.pop().expect(BALANCED)
    }

    /// Leaves a function's integer result.
    #[inline]
    pub fn give_integer(&mut self, value: i32) -> Step {
        self.integers.push(value);
        Ok(())
    }

    /// Leaves the result of a function whose type is `kind` on the stack for that type.
    pub fn give_number(&mut self, number: D::Number, kind: Kind) -> Step {
        match kind {
            Kind::Integer => self.integers.push(number.to_integer()?),
            Kind::Single => self.reals.push(number.to_real()?),
            Kind::Double => self.numbers.push(number.convert(kind)?),
        }
        Ok(())
    }

    /// The value of type `kind`, or what the dialect makes of its fault.
    #[inline]
    pub fn recover(&mut self, result: Result<D::Number, Fault>, kind: Kind) -> Result<D::Number, Error> {
        result.or_else(|fault| D::recover(self, fault, kind))
    }

    /// As [`Self::recover`], for a single.
    #[inline(always)]
    pub fn recover_real(&mut self, result: Result<RealOf<D>, Fault>) -> Result<RealOf<D>, Error> {
        match result {
            Ok(value) => Ok(value),
            Err(fault) => self.push_real_after(fault).map(|()| self.pop_real()),
        }
    }

    /// The value goes by the stack so that the caller's own can stay in a register.
    #[cold]
    #[inline(never)]
    fn push_real_after(&mut self, fault: Fault) -> Result<(), Error> {
        let value = D::recover(self, fault, Kind::Single)?.to_real()?;
        self.reals.push(value);
        Ok(())
    }
}
