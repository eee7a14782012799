//! What each instruction of translated code does.
//!
//! An instruction holds a pointer to its handler, and each handler ends by calling the next. An optimising compiler
//! makes that call a jump, which leaves one jump an instruction where a `match` in a loop has three and takes 1.2
//! times as long. Nothing depends on the compiler's doing so: [`run`] bounds the depth of the calls.

use std::hint::cold_path;

use super::marks::MarkTable;
use super::op::{Edge, Label, Op, Register};
use super::program::Program;
use crate::arithmetic::{Operation, divide, loop_repeats};
use crate::layout::{DATA_STACK, RETURN_STACK, ROM, USER_AREA};

/// Control comes back after so many cycles. An instruction stands for 25 or more, so even if no call became a jump,
/// the host's stack would hold at most some thousands of small frames, or hundreds of unoptimised ones.
const CYCLES_AT_A_TIME: i64 = if cfg!(debug_assertions) { 4_000 } else { 100_000 };

/// A register for every number, so that no index needs a check.
pub type Registers = [u16; 0x10000];

/// Why translated code has come back.
#[derive(Debug, Clone, Copy)]
pub enum Pause {
    /// It stands before a block or a stub, with this latest result.
    Before(Label, u16),
    /// It must hand over by the exit of this number.
    Exit(u16),
}

/// What handlers need less often. The rest travels in their arguments, and so in the host's registers.
pub struct Context<'a> {
    program: &'a [Op],
    ram: &'a mut [u8; 0x10000],
    marks: &'a MarkTable,
    /// Why the code has come back, and the fuel that was left. Returned by value, it keeps calls from being jumps.
    end: Option<(Pause, i64)>,
}

/// Takes the code from its own instruction on, the latest result, and the cycles left before the next pause.
pub type Handler = fn(&[Op], &mut Context, &mut Registers, u16, i64);

/// Runs from `start`, with a latest result, for a short while, and takes the cycles off `budget`.
pub fn run(
    program: &mut Program,
    (start, last): (Label, u16),
    ram: &mut [u8; 0x10000],
    marks: &MarkTable,
    budget: &mut i64,
) -> Pause {
    let mut context = Context { program: &program.ops, ram, marks, end: None };
    let (code, fuel) = (&program.ops[start.into()..], CYCLES_AT_A_TIME.min(*budget));
    (code[0].handler)(code, &mut context, &mut program.registers, last, fuel);
    let (pause, left) = context.end.expect("every block ends in an instruction that leads somewhere");
    *budget -= fuel - left;
    pause
}

/// A handler's arguments, put together again.
struct Frame<'s, 'a> {
    op: &'s Op,
    rest: &'s [Op],
    context: &'s mut Context<'a>,
    registers: &'s mut Registers,
    last: u16,
    fuel: i64,
}

/// Makes a [`Handler`] of an expression that takes a [`Frame`].
macro_rules! handler {
    (|$frame:ident| $body:expr) => {
        |code, context, registers, last, fuel| {
            if let [op, rest @ ..] = code {
                let $frame = Frame { op, rest, context, registers, last, fuel };
                $body
            }
        }
    };
}

impl Frame<'_, '_> {
    #[inline(always)]
    fn get(&self, register: Register) -> u16 {
        self.registers[usize::from(register)]
    }

    #[inline(always)]
    fn operand(&self, index: usize) -> u16 {
        self.get(self.op.operands[index])
    }

    /// Runs the next instruction.
    #[inline(always)]
    fn next(self) {
        if let [next, ..] = self.rest {
            (next.handler)(self.rest, self.context, self.registers, self.last, self.fuel);
        }
    }

    /// Stores the result, and keeps it as the latest.
    #[inline(always)]
    fn keep(&mut self, result: u16) {
        self.registers[usize::from(self.op.result)] = result;
        self.last = result;
    }

    /// Keeps a result and goes on.
    #[inline(always)]
    fn produce(mut self, result: impl FnOnce(&Self) -> u16) {
        self.keep(result(&self));
        self.next()
    }

    #[inline(always)]
    fn combine(self, operation: Operation, chained: bool) {
        self.produce(|it| operation.apply(if chained { it.last } else { it.operand(0) }, it.operand(1)));
    }

    #[inline(always)]
    fn pause(self, pause: Pause) {
        self.context.end = Some((pause, self.fuel));
    }

    /// Hands over to the inner interpreter.
    #[inline(always)]
    fn leave(self) {
        cold_path();
        let exit = self.op.operands[2];
        self.pause(Pause::Exit(exit))
    }

    /// Charges an edge and goes along it, unless the fuel has run out.
    #[inline(always)]
    fn follow(mut self, edge: Edge) {
        self.fuel -= i64::from(edge.cycles);
        if self.fuel <= 0 {
            cold_path();
            let pause = Pause::Before(edge.to, self.last);
            return self.pause(pause);
        }
        self.rest = self.context.program.get(edge.to.into()..).unwrap_or_default();
        self.next()
    }

    /// Follows the first edge if the condition holds, and otherwise the second.
    #[inline(always)]
    fn fork(self, holds: impl FnOnce(&Self) -> bool) {
        let edges = &self.op.edges;
        if holds(&self) { self.follow(edges[0]) } else { self.follow(edges[1]) }
    }

    /// Steps a loop's index, and forks on whether it repeats.
    #[inline(always)]
    fn count(mut self, step: impl FnOnce(&Self) -> u16) {
        let step = step(&self);
        self.keep(self.get(self.op.result).wrapping_add(step));
        self.fork(|it| loop_repeats(it.last, it.operand(0), step))
    }

    #[inline(always)]
    fn address(&self) -> u16 {
        self.operand(0).wrapping_add(self.operand(1))
    }

    #[inline(always)]
    fn fetch(self, read: impl FnOnce(&[u8; 0x10000], usize) -> u16) {
        let address = self.address();
        if !(DATA_STACK.end..ROM.start - 1).contains(&address) {
            cold_path();
            if !(USER_AREA..RETURN_STACK.start - 1).contains(&address) {
                return self.leave();
            }
        }
        self.produce(|it| read(it.context.ram, address.into()))
    }

    #[inline(always)]
    fn store<const N: usize>(self, bytes: impl FnOnce(u16) -> [u8; N]) {
        let (address, bytes) = (self.address(), bytes(self.get(self.op.result)));
        let Context { ram, marks, .. } = self.context;
        match ram[address.into()..].first_chunk_mut() {
            Some(memory) if marks.are_plain_and_off_the_stacks(address, N) => *memory = bytes,
            _ => return self.leave(),
        }
        self.next()
    }

    #[inline(always)]
    fn dispatch(mut self) {
        let Op { operands: [from, first, second], edges, .. } = self.op;
        self.last = self.get(*from);
        if self.last == *first {
            return self.follow(edges[0]);
        }
        if self.last == *second {
            return self.follow(edges[1]);
        }
        cold_path();
        self.fuel -= i64::from(edges[0].cycles);
        self.next()
    }

    #[inline(always)]
    fn stub(self) {
        let label = self.context.program.len() - self.rest.len() - 1;
        let pause = Pause::Before(label as Label, self.last);
        self.pause(pause)
    }
}

/// Copies the first operand to the result.
pub const MOVE: Handler = handler!(|frame| frame.produce(|it| it.operand(0)));

/// Combines the first two operands. `chained` takes the latest result for the first, which spares the host a wait
/// for the register that it has only just stored. Without that, the benchmarks take 1.15 times as long.
pub fn binary(operation: Operation, chained: bool) -> Handler {
    if chained { specialised::<true>(operation) } else { specialised::<false>(operation) }
}

/// A handler with the operation compiled in.
fn specialised<const CHAINED: bool>(operation: Operation) -> Handler {
    macro_rules! one_for_each {
        ($($name:ident)*) => {
            match operation {
                $(Operation::$name => handler!(|frame| frame.combine(Operation::$name, CHAINED)),)*
            }
        };
    }
    one_for_each! {
        Add Subtract Multiply MultiplyHigh Divide Remainder And Or Xor Shift
        Minimum Maximum ApplySign Equal Less UnsignedLess
    }
}

/// The two halves of `U/`, of three operands.
pub const QUOTIENT: Handler =
    handler!(|frame| frame.produce(|it| divide(it.operand(0), it.operand(1), it.operand(2)).quotient));
pub const REMAINDER: Handler =
    handler!(|frame| frame.produce(|it| divide(it.operand(0), it.operand(1), it.operand(2)).remainder));

/// These move the result register from or to the address that is the sum of two operands. Where that is no
/// ordinary memory, they do as [`LEAVE`] does.
pub const FETCH_BYTE: Handler = handler!(|frame| frame.fetch(|ram, at| ram[at].into()));
pub const FETCH_CELL: Handler =
    handler!(|frame| frame.fetch(|ram, at| u16::from_be_bytes([ram[at], ram[at + 1]])));
pub const STORE_BYTE: Handler = handler!(|frame| frame.store(|cell| [cell as u8]));
pub const STORE_CELL: Handler = handler!(|frame| frame.store(u16::to_be_bytes));

/// Hands over by the exit whose number stands in place of the third operand.
pub const LEAVE: Handler = handler!(|frame| frame.leave());

/// These take the first edge if their condition holds, and otherwise the second.
pub const JUMP: Handler = handler!(|frame| frame.fork(|_| true));
pub const IF_EQUAL: Handler = handler!(|frame| frame.fork(|it| it.operand(0) == it.operand(1)));
pub const IF_LESS: Handler =
    handler!(|frame| frame.fork(|it| it.operand(0).cast_signed() < it.operand(1).cast_signed()));
/// The index is in the result register, the limit is the first operand, and the step the second.
pub const LOOP: Handler = handler!(|frame| frame.count(|_| 1));
pub const PLUS_LOOP: Handler = handler!(|frame| frame.count(|it| it.operand(1)));

/// Goes on at the address that is its first operand. In place of the other two it remembers an address for each
/// edge; any other is left, as the latest result, to the instruction that follows.
pub const DISPATCH: Handler = handler!(|frame| frame.dispatch());

/// Stands for a block that is not translated yet.
pub const STUB: Handler = handler!(|frame| frame.stub());
