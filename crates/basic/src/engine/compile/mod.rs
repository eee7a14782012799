//! The compiler. Statements are compiled as they are parsed; expressions pass through a typed tree.
//!
//! A mistake is not refused. It becomes an instruction that raises the error, after the code for what came before.

mod arguments;
mod cursor;
mod emit;
mod expression;
mod line;
mod probe;
mod tree;

use std::ops::Range;
use std::rc::Rc;

pub use arguments::{ArgType, Argument};
pub use tree::{Expr, Node, Target, Ty, Unary};

use super::{Dialect, Error, Name, Numbers, Op, Position, RealOf, RunResult, Vm, Work};

/// A mistake in the text, which becomes an error when it is reached.
pub struct CompileError<D: Numbers> {
    pub error: Error,
    /// The bytes of the stored line at which it shows.
    pub span: Range<usize>,
    /// What the original would have evaluated before it met the mistake.
    first: Vec<Argument<D>>,
}

impl<D: Dialect> CompileError<D> {
    /// Notes that `earlier` is evaluated before the mistake shows.
    pub fn after(self: Box<Self>, earlier: impl IntoIterator<Item = Expr<D>>) -> Box<Self> {
        self.after_arguments(earlier.into_iter().map(Argument::as_is))
    }

    /// Notes that `earlier` is evaluated and converted before the mistake shows.
    pub fn after_arguments(mut self: Box<Self>, earlier: impl IntoIterator<Item = Argument<D>>) -> Box<Self> {
        self.first.splice(0..0, earlier);
        self
    }
}

/// An error that a line raises when it is reached, and the stored bytes at which it shows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mistake {
    pub error: Error,
    pub span: Range<usize>,
}

/// The result of parsing a `T`.
pub type Parse<D, T> = Result<T, Box<CompileError<D>>>;

/// The result of compiling a statement, or a part of one.
pub type Compiled<D> = Parse<D, ()>;

/// Compiles from some place in a line to its end.
pub struct Compiler<'a, D: Numbers> {
    pub vm: &'a mut Vm<D>,
    line: u32,
    text: Vec<u8>,
    /// The next byte to read.
    at: usize,
    /// The bytes of the keyword last read.
    word: Range<usize>,
    /// Where the statement begins. The first statement of a branch counts as part of its `IF`.
    statement: Position,
    /// The instruction that charges for the code being compiled.
    meter: Option<usize>,
    /// Whether the next statement needs a tick of its own, because this one may wait, print or be come back to.
    needs_tick: bool,
    /// Whether control can reach the next instruction.
    reachable: bool,
    /// False branches whose code is still to come.
    branches: Vec<line::Branch>,
    /// What the original would have on its stack here, and the most that the present expression comes to.
    stack_use: usize,
    peak_stack_use: usize,
    /// How deep the tree of the present expression may have grown.
    depth: usize,
    /// The parameters of the function whose body is being compiled, where they are local to it.
    pub locals: Vec<Name>,
    /// The mistakes met so far.
    pub mistakes: Vec<Mistake>,
}

impl<'a, D: Dialect> Compiler<'a, D> {
    /// A compiler that reads from `position` to the end of its line.
    pub fn new(vm: &'a mut Vm<D>, position: Position) -> Self {
        let text = vm.line_text(position.line).unwrap_or_default().to_vec();
        Self {
            vm,
            line: position.line,
            at: usize::from(position.offset).min(text.len()),
            text,
            word: 0..0,
            statement: position,
            meter: None,
            needs_tick: true,
            reachable: true,
            branches: Vec::new(),
            stack_use: D::RULES.stack.condition,
            peak_stack_use: 0,
            depth: 0,
            locals: Vec::new(),
            mistakes: Vec::new(),
        }
    }

    /// For a piece of a typed line that has been kept.
    pub fn of_typed(vm: &'a mut Vm<D>, text: Vec<u8>) -> Self {
        Self { text, ..Self::new(vm, Position::within(Position::DIRECT, 0)) }
    }

    /// Appends an instruction and gives its index.
    pub fn emit(&mut self, op: Op<RealOf<D>>) -> usize {
        self.vm.code.ops.push(op);
        self.vm.code.ops.len() - 1
    }

    /// Appends an instruction that runs `action`. It gives `Ok`, so that it can end a statement's function.
    pub fn act(&mut self, action: impl Fn(&mut Vm<D>) -> RunResult + 'static) -> Compiled<D> {
        self.emit_action(Rc::new(action));
        Ok(())
    }

    /// Appends an instruction that runs `action`. What follows needs a tick, since an action may wait.
    fn emit_action(&mut self, action: super::Action<D>) {
        self.emit(Op::Act(self.vm.code.actions.len() as u32));
        self.vm.code.actions.push(action);
        self.needs_tick = true;
    }

    /// As [`Self::act`], for a statement that does nothing unless it ends here.
    pub fn finish(&mut self, action: impl Fn(&mut Vm<D>) -> RunResult + 'static) -> Compiled<D> {
        self.expect_end()?;
        self.act(action)
    }

    /// Says that control never comes to what follows, so that the rest of the line is not looked at.
    pub fn leave_line(&mut self) {
        self.reachable = false;
    }

    /// Adds the price of `work` to what the statement charges.
    pub fn charge(&mut self, work: Work) {
        let price = D::cost(work);
        if price > 0 {
            let meter = self.meter.unwrap_or_else(|| self.emit(Op::Charge(0)));
            self.meter = Some(meter);
            if let Op::Tick(cost) | Op::Charge(cost) = &mut self.vm.code.ops[meter] {
                *cost = cost.saturating_add(price);
            }
        }
    }

    /// Emits what a mistake does when it is reached.
    pub fn raise(&mut self, failure: CompileError<D>) {
        let CompileError { error, span, first } = failure;
        for argument in first {
            self.emit_argument(argument);
        }
        self.emit(Op::Raise(error));
        self.mistakes.push(Mistake { error, span });
        self.leave_line();
    }

    /// Sets what the original has on its stack while it evaluates the statement's next expressions.
    pub fn set_stack_use(&mut self, bytes: usize) {
        self.stack_use = bytes;
    }

    /// What the original has on its stack here.
    pub fn stack_use(&self) -> usize {
        self.stack_use
    }
}
