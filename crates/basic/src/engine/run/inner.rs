//! The inner loop: arithmetic, variables, elements and jumps, which is where programs spend their time.
//!
//! It borrows only what it needs and calls next to nothing, so its state stays in the processor's registers. For
//! all else it stalls, and [`super::dispatch`] steps in. One loop for both took a quarter more instructions.

use std::cmp::Ordering;
use std::convert::Infallible;

use numbers::{Fault, Kind, Operator, Real};

use super::{Bounds, Continuation, Frame, FrameKind, Loop};
use crate::engine::code::{IntegerOperator, Op};
use crate::engine::memory::{ArraySlot, LOW_MEMORY};
use crate::engine::{Dialect, Error, Loops, Pointer, Position, RealOf, Text, Unary, Vm, Work};

/// The two accumulators. Neither is live across a wait.
#[derive(Debug, Clone, Copy)]
pub struct Accumulators<R> {
    pub integer: i32,
    pub real: R,
}

/// Why the inner loop has left the instruction before [`Vm::pc`] unfinished.
#[derive(Debug, Clone, Copy)]
pub enum Stall {
    /// It has not been begun.
    Declined,
    /// The real accumulator has no value.
    Fault(Fault),
    Error(Error),
}

impl From<Error> for Stall {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

struct Inner<'a, D: Dialect> {
    ops: &'a [Op<RealOf<D>>],
    arrays: &'a [ArraySlot],
    ram: &'a mut [u8],
    integers: &'a mut Vec<i32>,
    reals: &'a mut Vec<RealOf<D>>,
    texts: &'a mut Vec<Text>,
    frames: &'a mut Vec<Frame<RealOf<D>>>,
    pc: usize,
    /// Cycles until a tick must stall.
    fuel: i64,
    integer: i32,
    real: RealOf<D>,
}

impl<D: Dialect> Vm<D> {
    #[inline(never)]
    pub(super) fn run_inner(&mut self, accumulators: &mut Accumulators<RealOf<D>>) -> Stall {
        let io = self.dialect.io();
        let granted = if self.code.outdated { 0 } else { io.deadline.saturating_sub(io.cycles) as i64 };
        let mut inner = Inner::<D> {
            ops: &self.code.ops,
            arrays: &self.code.arrays,
            ram: self.dialect.ram_mut(),
            integers: &mut self.integers,
            reals: &mut self.reals,
            texts: &mut self.texts,
            frames: &mut self.frames,
            pc: self.pc,
            fuel: granted,
            integer: accumulators.integer,
            real: accumulators.real,
        };
        let Err(stall) = inner.run();
        let Inner { pc, fuel, integer, real, .. } = inner;
        (self.pc, *accumulators) = (pc, Accumulators { integer, real });
        self.dialect.io().cycles += (granted - fuel) as u64;
        stall
    }
}

impl<D: Dialect> Inner<'_, D> {
    #[inline(always)]
    fn run(&mut self) -> Result<Infallible, Stall> {
        loop {
            let op = &self.ops[self.pc];
            self.pc += 1;
            let (integer, real) = (self.integer, self.real);
            match *op {
                Op::Tick(cost) if self.fuel > 0 => self.fuel -= i64::from(cost),
                Op::Charge(cost) => self.fuel -= i64::from(cost),
                Op::Jump { target, cost } => self.go(target, cost),
                Op::Gosub { target, cost, skip } => {
                    self.push_gosub(self.pc + usize::from(skip))?;
                    self.go(target, cost);
                }
                Op::Return => self.return_from_gosub()?,
                Op::Switch(count) => self.pc += (integer as usize).wrapping_sub(1).min(count.into()),
                Op::Next { ref site, variable } => self.next(site, variable)?,
                Op::UnlessInteger { target } => self.unless(integer != 0, target),
                Op::UnlessIntegerConstant { relation, value, target } => {
                    self.unless(relation.holds_between(integer, value), target)
                }
                Op::UnlessRealConstant { relation, value, target } => {
                    self.unless(relation.holds_between(real, value), target)
                }
                Op::UnlessRealVariable { relation, address, target } => {
                    self.unless(relation.holds_between(real, self.load_real(address)), target);
                }

                Op::SetInteger(value) => self.integer = value,
                Op::LoadInteger(address) => self.integer = self.load_integer(address),
                Op::StoreInteger(address) => self.store_integer(address, integer),
                Op::LoadIntegerAt => self.integer = self.load_integer(integer as u32),
                Op::StoreIntegerAt => {
                    let address = pop(self.integers);
                    self.store_integer(address as u32, integer);
                }
                Op::PushInteger => push(self.integers, integer)?,
                Op::PopInteger => self.integer = pop(self.integers),
                Op::IntegerConstant(operator, value) => {
                    self.integer = integer_operation::<D>(operator, integer, value)?
                }
                Op::IntegerVariable(operator, address) => {
                    self.integer = integer_operation::<D>(operator, integer, self.load_integer(address))?;
                }
                Op::IntegerStack(operator) => {
                    self.integer = integer_operation::<D>(operator, pop(self.integers), integer)?
                }
                Op::AbsInteger => self.integer = integer.abs(),
                Op::FitInteger if i16::try_from(integer).is_ok() => {}
                Op::Within(low, high) if (low..=high).contains(&integer) => {}
                Op::Element(slot) => {
                    self.integer = self.arrays[slot as usize].element(integer).ok_or(Stall::Declined)?
                }
                Op::MatrixElement(slot) => {
                    let place = self
                        .integers
                        .last()
                        .and_then(|&row| self.arrays[slot as usize].matrix_element(row, integer));
                    self.integer = place.ok_or(Stall::Declined)?;
                    self.integers.pop();
                }

                Op::SetReal(value) => self.real = value,
                Op::LoadReal(address) => self.real = self.load_real(address),
                Op::StoreReal(address) => self.store_real(address, real),
                Op::LoadRealAt => self.real = self.load_real(integer as u32),
                Op::StoreRealAt => {
                    let address = pop(self.integers);
                    self.store_real(address as u32, real);
                }
                Op::PushReal => push(self.reals, real)?,
                Op::PopReal => self.real = pop(self.reals),
                Op::RealConstant(operator, value) => self.real = real_operation(operator, real, value)?,
                Op::RealVariable(operator, address) => {
                    self.real = real_operation(operator, real, self.load_real(address))?
                }
                Op::RealStack(operator) => self.real = real_operation(operator, pop(self.reals), real)?,
                Op::CompareReals(relation) => {
                    self.integer =
                        i32::from(relation.holds_between(pop(self.reals), real)) * D::RULES.truth();
                }
                Op::RealUnary(unary) => self.real = real_unary(unary, real),
                Op::Apply(function) => self.real = real.apply(function).map_err(Stall::Fault)?,
                Op::IntegerToReal => self.real = Real::from_integer(integer),
                Op::RealToInteger => self.integer = real.to_integer().map_err(Error::from)?,
                Op::LoadText(place) => push(self.texts, D::load_text(self.ram, place as usize))?,
                Op::LoadTextAt => push(self.texts, D::load_text(self.ram, integer as usize))?,

                // Named one by one, since a wildcard costs every dispatch a range check.
                Op::Tick(_)
                | Op::Act(_)
                | Op::Raise(_)
                | Op::Unlinked { .. }
                | Op::FitInteger
                | Op::Within(..)
                | Op::IntegerToNumber
                | Op::RealToNumber
                | Op::NumberToInteger
                | Op::NumberToReal
                | Op::Number(_)
                | Op::Text(_) => {
                    return Err(Stall::Declined);
                }
            }
        }
    }

    #[inline(always)]
    fn load_integer(&self, address: u32) -> i32 {
        (D::LAYOUT.read(&self.ram[address as usize..address as usize + 2]) as i16).into()
    }

    #[inline(always)]
    fn store_integer(&mut self, address: u32, value: i32) {
        D::LAYOUT.write(&mut self.ram[address as usize..address as usize + 2], value as usize);
    }

    #[inline(always)]
    fn load_real(&self, address: u32) -> RealOf<D> {
        Real::load(&self.ram[address as usize..address as usize + RealOf::<D>::SIZE])
    }

    #[inline(always)]
    fn store_real(&mut self, address: u32, value: RealOf<D>) {
        value.store(&mut self.ram[address as usize..address as usize + RealOf::<D>::SIZE]);
    }

    /// Jumps. Nearly every target is a tick, and taking it at once saves a dispatch: 1% of the instructions.
    #[inline(always)]
    fn go(&mut self, target: u32, cost: u32) {
        (self.pc, self.fuel) = (target as usize, self.fuel - i64::from(cost));
        if let Some(&Op::Tick(cost)) = self.ops.get(self.pc)
            && self.fuel > 0
        {
            (self.pc, self.fuel) = (self.pc + 1, self.fuel - i64::from(cost));
        }
    }

    #[inline(always)]
    fn unless(&mut self, holds: bool, target: u32) {
        if !holds {
            self.go(target, 0);
        }
    }

    /// Declines when memory is nearly full, which [`Vm::push_frame`] knows how to handle.
    #[inline(always)]
    fn push_gosub(&mut self, back: usize) -> Result<(), Stall> {
        let depth = self.frames.last().map_or(0, |frame| frame.depth) + D::RULES.stack.gosub_frame;
        let needed = D::LAYOUT.pointer(self.ram, Pointer::ArraysEnd)
            + depth
            + D::RULES.reserves.allocation
            + LOW_MEMORY;
        if depth > D::RULES.frames || needed > D::LAYOUT.pointer(self.ram, D::LAYOUT.free_limit) {
            return Err(Stall::Declined);
        }
        push(self.frames, Frame { kind: FrameKind::Gosub, back: Continuation::Code(back as u32), depth })
    }

    #[inline(always)]
    fn return_from_gosub(&mut self) -> Result<(), Stall> {
        let Some(&Frame { kind: FrameKind::Gosub, back: Continuation::Code(back), .. }) = self.frames.last()
        else {
            return Err(Stall::Declined);
        };
        self.frames.pop();
        self.go(back, 0);
        Ok(())
    }

    #[inline(always)]
    fn next(&mut self, site: &Position, named: u32) -> Result<(), Stall> {
        let Some(&Frame { kind: FrameKind::For(ref open), back: Continuation::Code(body), .. }) =
            self.frames.last()
        else {
            return Err(Stall::Declined);
        };
        let &Loop { variable, over, .. } = open;
        if !open.is_named(named) || D::RULES.loops == Loops::Paired && open.site != *site {
            return Err(Stall::Declined);
        }
        let (is_over, kind) = match open.bounds {
            Bounds::Integer { limit, step } => {
                let value = self.load_integer(variable) + step;
                if i16::try_from(value).is_err() {
                    return Err(Error::Overflow.into());
                }
                self.store_integer(variable, value);
                (has_passed(value, limit, over), Kind::Integer)
            }
            Bounds::Real { limit, step } => {
                let value = self.load_real(variable).plus(step).map_err(Error::from)?;
                let is_over = has_passed(value, limit, over);
                if D::RULES.loops == Loops::Paired || !is_over {
                    self.store_real(variable, value);
                }
                (is_over, Kind::Single)
            }
        };
        let cost = D::cost(Work::Next(kind));
        if is_over {
            self.frames.pop();
            self.fuel -= i64::from(cost);
        } else {
            self.go(body, cost);
        }
        Ok(())
    }
}

/// Declines to grow the stack, as that would be a call.
#[inline(always)]
fn push<T>(stack: &mut Vec<T>, value: T) -> Result<(), Stall> {
    if stack.len() == stack.capacity() {
        return Err(Stall::Declined);
    }
    stack.push(value);
    Ok(())
}

#[inline(always)]
fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("compiled code pushes what it pops")
}

#[inline(always)]
fn has_passed<T: PartialOrd>(value: T, limit: T, over: Ordering) -> bool {
    if over == Ordering::Greater {
        return value > limit;
    }
    std::hint::cold_path();
    value.partial_cmp(&limit) == Some(over)
}

#[inline(always)]
fn integer_operation<D: Dialect>(operator: IntegerOperator, left: i32, right: i32) -> Result<i32, Error> {
    Ok(match operator {
        IntegerOperator::Add => left + right,
        IntegerOperator::Subtract => left - right,
        IntegerOperator::Multiply => left * right,
        IntegerOperator::Quotient => left.checked_div(right).ok_or(Error::DivisionByZero)?,
        IntegerOperator::Remainder => left.checked_rem(right).ok_or(Error::DivisionByZero)?,
        IntegerOperator::And => left & right,
        IntegerOperator::Or => left | right,
        IntegerOperator::Xor => left ^ right,
        IntegerOperator::Eqv => !(left ^ right),
        IntegerOperator::Imp => !left | right,
        IntegerOperator::Compare(relation) => {
            i32::from(relation.holds_between(left, right)) * D::RULES.truth()
        }
    })
}

#[inline(always)]
fn real_operation<R: Real>(operator: Operator, left: R, right: R) -> Result<R, Stall> {
    match operator {
        Operator::Add => left.plus(right),
        Operator::Subtract => left.minus(right),
        Operator::Multiply => left.times(right),
        Operator::Divide => left.over(right),
        Operator::Power => {
            std::hint::cold_path();
            left.power(right)
        }
    }
    .map_err(Stall::Fault)
}

#[inline(always)]
fn real_unary<R: Real>(unary: Unary, value: R) -> R {
    match unary {
        Unary::Negate => value.negated(),
        Unary::Abs => value.abs(),
        Unary::Floor => value.floor(),
        Unary::Truncate => value.truncated(),
    }
}
