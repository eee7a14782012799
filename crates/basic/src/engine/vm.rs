//! The state of a running BASIC, and its stacks of arguments.

use std::collections::VecDeque;

use numbers::{Arithmetic, Fault, Kind};

use super::code::Code;
use super::debug::Attachment;
use super::memory::{Line, Root};
use super::run::{Auto, Frame, Mode, StoppedAt, Trap};
use super::template::Template;
use super::user_functions::Call;
use super::{
    Channel, DataCursor, Dialect, Error, Interrupt, Item, Numbers, Pointer, RealOf, RunResult, Text, Type,
    Work,
};

/// Work that is waiting for the host. It is called again until it no longer asks to wait.
pub type Task<D> = Box<dyn FnMut(&mut Vm<D>) -> RunResult>;

/// Stands on the integer stack for an argument that was left out.
pub(super) const ABSENT: i32 = i32::MIN;

const BALANCED: &str = "compiled code pushes what it pops";

/// A BASIC and the program it holds.
pub struct Vm<D: Numbers> {
    /// The dialect's own state, and its machine. All else is private to the engine.
    pub dialect: D,

    pub(super) code: Code<D>,
    /// The next instruction.
    pub(super) pc: usize,
    pub(super) mode: Mode,
    pub(super) task: Option<Task<D>>,
    pub(super) break_requested: bool,

    pub(super) integers: Vec<i32>,
    pub(super) reals: Vec<RealOf<D>>,
    pub(super) numbers: Vec<D::Number>,
    pub(super) texts: Vec<Text>,
    pub(super) frames: Vec<Frame<RealOf<D>>>,
    pub(super) calls: Vec<Call>,

    /// An index of the program in RAM.
    pub(super) lines: Vec<Line>,
    /// The stored form of the line that was typed without a number.
    pub(super) direct: Vec<u8>,
    /// What followed the name in each `DEF FN` that was typed without a number.
    pub(super) typed_definitions: Vec<Vec<u8>>,
    /// The line that `.` stands for.
    pub(super) current_line: u16,
    pub(super) auto: Auto,
    /// Where `CONT` goes on.
    pub(super) continuation: Option<StoppedAt>,
    pub(super) trap: Trap,
    pub(super) tracing: bool,
    /// What a monitor wants run before each statement. Changing it outdates the code.
    pub(super) statement_hook: Option<fn(&mut Self) -> RunResult>,
    /// There while a debugger is attached.
    pub(super) debug: Option<Box<Attachment>>,
    /// The type of names without a mark, by first letter.
    pub(super) default_types: [Type; 26],
    /// The lowest subscript, once `OPTION BASE` has been run.
    pub(super) option_base: Option<u8>,

    pub(super) data: DataCursor,
    /// How far the running `READ` has got. It becomes `data` when the whole statement has succeeded.
    pub(super) reading: DataCursor,
    /// Values that a `READ` or `INPUT` has checked and not yet stored.
    pub(super) items: VecDeque<Item<D::Number>>,
    /// Where the present `PRINT#` writes.
    pub(super) channel: Channel,
    pub(super) template: Template,
    /// Output that the budget or the device has not yet allowed.
    pub(super) output_queue: VecDeque<(Channel, u8)>,
    /// Kept between uses, so that printing and collecting allocate nothing.
    pub(super) layout_buffer: Vec<u8>,
    pub(super) text_buffer: Vec<u8>,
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
            auto: Auto { line: None, step: D::RULES.first_auto_step },
            continuation: None,
            trap: Trap::default(),
            tracing: false,
            statement_hook: None,
            debug: None,
            default_types: [Type::SINGLE; 26],
            option_base: None,
            data: DataCursor::default(),
            reading: DataCursor::default(),
            items: VecDeque::new(),
            channel: Channel::Console,
            template: Template::default(),
            output_queue: VecDeque::new(),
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
        self.clear_control_state();
        self.dialect.reset();
    }

    /// As [`Self::reset`], but the default types and `OPTION BASE` stay.
    pub fn reset_keeping_declarations(&mut self) {
        let declarations = (self.default_types, self.option_base);
        self.reset();
        (self.default_types, self.option_base) = declarations;
    }

    /// Forgets every place in the program that BASIC remembers.
    pub fn clear_control_state(&mut self) {
        self.frames.clear();
        self.data = DataCursor::default();
        self.trap.disarm();
        self.continuation = None;
        self.code.outdated = true;
    }

    /// Closes all files and resets.
    pub fn full_reset(&mut self) -> RunResult {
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
    pub fn perform(&mut self, mut task: impl FnMut(&mut Self) -> RunResult + 'static) -> RunResult {
        let result = task(self);
        if matches!(result, Err(Interrupt::Wait(_) | Interrupt::Break)) {
            self.task = Some(Box::new(task));
        }
        result
    }

    #[inline]
    pub fn push_integer(&mut self, value: i32) {
        self.integers.push(value);
    }

    #[inline]
    pub fn push_integers<const N: usize>(&mut self, values: [i32; N]) {
        self.integers.extend(values);
    }

    #[inline]
    pub fn push_real(&mut self, value: RealOf<D>) {
        self.reals.push(value);
    }

    #[inline]
    pub fn push_number(&mut self, number: D::Number) {
        self.numbers.push(number);
    }

    /// The last `count` integer arguments, in the order they were written.
    pub fn pop_integer_list(&mut self, count: usize) -> Vec<i32> {
        self.integers.split_off(self.integers.len() - count)
    }

    /// Takes the last integer argument only if it is `value`, and says whether it was.
    pub fn pop_integer_if(&mut self, value: i32) -> bool {
        self.integers.pop_if(|last| *last == value).is_some()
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
        let value = self.pop_integer();
        (value != ABSENT).then_some(value)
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
    pub fn return_integer(&mut self, value: i32) -> RunResult {
        self.integers.push(value);
        Ok(())
    }

    /// Leaves the result of a function whose type is `kind` on the stack for that type.
    pub fn return_number(&mut self, number: D::Number, kind: Kind) -> RunResult {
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

    /// A number as a variable of type `kind` would hold it.
    #[inline]
    pub fn convert(&mut self, number: D::Number, kind: Kind) -> Result<D::Number, Error> {
        match number.convert(kind) {
            Err(fault) if kind == Kind::Integer => Err(self.refuse_integer(number, fault.into())),
            result => self.recover(result, kind),
        }
    }

    /// The error for a number that is no integer. It is made a single on the way, which may overflow as well.
    #[cold]
    pub fn refuse_integer(&mut self, number: D::Number, error: Error) -> Error {
        self.recover_real(number.to_real()).err().unwrap_or(error)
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
