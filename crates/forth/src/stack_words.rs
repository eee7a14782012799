//! The primitives that touch nothing but the stacks.
//!
//! Each is written once, over any kind of value: the inner interpreter runs them on numbers, and the cache runs
//! them on expressions to learn what a thread computes.

use crate::arithmetic::{Division, Operation};

/// One of the two stacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stack {
    Data,
    Return,
}

/// Two stacks, and arithmetic on what they hold.
pub trait Stacks {
    type Value: Copy;

    fn constant(number: u16) -> Self::Value;
    fn compute(&mut self, operation: Operation, left: Self::Value, right: Self::Value) -> Self::Value;
    /// `U/` of a low cell, a high cell and a divisor.
    fn divide(&mut self, operands: [Self::Value; 3]) -> Division<Self::Value>;
    /// The address of the top cell.
    fn top(&mut self, stack: Stack) -> &mut u16;
    /// The stack cell at an address.
    fn cell(&mut self, stack: Stack, address: u16) -> Self::Value;
    fn set_cell(&mut self, stack: Stack, address: u16, value: Self::Value);

    /// The cell `depth` places under the top one.
    #[inline]
    fn peek(&mut self, stack: Stack, depth: u16) -> Self::Value {
        let address = self.top(stack).wrapping_add(2 * depth);
        self.cell(stack, address)
    }

    #[inline]
    fn push_on(&mut self, stack: Stack, value: Self::Value) {
        let address = self.top(stack).wrapping_sub(2);
        *self.top(stack) = address;
        self.set_cell(stack, address, value);
    }

    #[inline]
    fn pop_from(&mut self, stack: Stack) -> Self::Value {
        let value = self.peek(stack, 0);
        *self.top(stack) = self.top(stack).wrapping_add(2);
        value
    }

    #[inline]
    fn push(&mut self, value: Self::Value) {
        self.push_on(Stack::Data, value);
    }

    #[inline]
    fn pop(&mut self) -> Self::Value {
        self.pop_from(Stack::Data)
    }

    /// Pushes cells as a stack comment lists them, the top one last.
    #[inline]
    fn push_all<const N: usize>(&mut self, values: [Self::Value; N]) {
        values.into_iter().for_each(|value| self.push(value));
    }

    /// Pops cells, and lists them as a stack comment does.
    #[inline]
    fn pop_all<const N: usize>(&mut self) -> [Self::Value; N] {
        let mut values = std::array::from_fn(|_| self.pop());
        values.reverse();
        values
    }
}

/// A primitive that touches nothing but the stacks.
#[derive(Debug, Clone, Copy)]
pub enum StackWord {
    Drop,
    Swap,
    /// Copies the cell so many places under the top of a stack to the data stack.
    Copy(Stack, u16),
    /// Moves a cell from one stack to the other.
    Move(Stack, Stack),
    /// The address of a stack's top cell, less so many bytes.
    Pointer(Stack, u16),
    Do,
    Leave,
    Binary(Operation),
    /// An operation whose right operand is fixed.
    Unary(Operation, u16),
    Greater,
    Negate,
    DivideWithRemainder,
    UnsignedMultiply,
    UnsignedDivide,
    AddDoubles,
    NegateDouble,
}

impl StackWord {
    #[inline]
    pub fn run<S: Stacks>(self, stacks: &mut S) {
        match self {
            Self::Drop => _ = stacks.pop(),
            Self::Swap => {
                let [under, top] = stacks.pop_all();
                stacks.push_all([top, under]);
            }
            Self::Copy(stack, depth) => {
                let value = stacks.peek(stack, depth);
                stacks.push(value);
            }
            Self::Move(from, to) => {
                let value = stacks.pop_from(from);
                stacks.push_on(to, value);
            }
            Self::Pointer(stack, less) => {
                let address = stacks.top(stack).wrapping_sub(less);
                stacks.push(S::constant(address));
            }
            Self::Do => {
                stacks.pop_all::<2>().into_iter().for_each(|value| stacks.push_on(Stack::Return, value))
            }
            Self::Leave => {
                let (index, limit_at) =
                    (stacks.peek(Stack::Return, 0), stacks.top(Stack::Return).wrapping_add(2));
                stacks.set_cell(Stack::Return, limit_at, index);
            }
            Self::Binary(operation) => push_results(stacks, [operation], S::pop_all),
            Self::Unary(operation, right) => {
                push_results(stacks, [operation], |stacks| [stacks.pop(), S::constant(right)]);
            }
            Self::Greater => push_results(stacks, [Operation::Less], |stacks| [stacks.pop(), stacks.pop()]),
            Self::Negate => {
                push_results(stacks, [Operation::Subtract], |stacks| [S::constant(0), stacks.pop()])
            }
            Self::DivideWithRemainder => {
                push_results(stacks, [Operation::Remainder, Operation::Divide], S::pop_all)
            }
            Self::UnsignedMultiply => {
                push_results(stacks, [Operation::Multiply, Operation::MultiplyHigh], S::pop_all)
            }
            Self::UnsignedDivide => {
                let operands = stacks.pop_all();
                let Division { remainder, quotient } = stacks.divide(operands);
                stacks.push_all([remainder, quotient]);
            }
            Self::AddDoubles => add_doubles(stacks),
            Self::NegateDouble => negate_double(stacks),
        }
    }
}

/// Pushes what each operation makes of the same two operands.
#[inline]
fn push_results<S: Stacks, const N: usize>(
    stacks: &mut S,
    operations: [Operation; N],
    operands: impl FnOnce(&mut S) -> [S::Value; 2],
) {
    let [left, right] = operands(stacks);
    for operation in operations {
        let result = stacks.compute(operation, left, right);
        stacks.push(result);
    }
}

fn add_doubles(stacks: &mut impl Stacks) {
    let [left_low, left_high, right_low, right_high] = stacks.pop_all();
    let low = stacks.compute(Operation::Add, left_low, right_low);
    let carry = stacks.compute(Operation::UnsignedLess, low, right_low);
    let high = stacks.compute(Operation::Add, left_high, right_high);
    let high = stacks.compute(Operation::Add, high, carry);
    stacks.push_all([low, high]);
}

fn negate_double<S: Stacks>(stacks: &mut S) {
    let [low, high] = stacks.pop_all();
    let low = stacks.compute(Operation::Subtract, S::constant(0), low);
    let carry = stacks.compute(Operation::Equal, low, S::constant(0));
    let high = stacks.compute(Operation::Xor, high, S::constant(0xFFFF));
    let high = stacks.compute(Operation::Add, high, carry);
    stacks.push_all([low, high]);
}
