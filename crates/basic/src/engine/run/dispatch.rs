//! The loop that executes instructions.

use std::convert::Infallible;

use numbers::{Arithmetic, Real};

use super::operations::{integer_operation, real_operation, real_unary};
use crate::engine::code::Op;
use crate::engine::{Dialect, Error, RealOf, Step, Vm, Wait};

impl<D: Dialect> Vm<D> {
    /// Runs instructions until one interrupts. [`Vm::pc`] is then the one to go on with.
    #[inline(never)]
    pub(super) fn execute(&mut self) -> Step<Infallible> {
        let mut pc = self.pc;
        let result = self.dispatch(&mut pc);
        self.pc = pc;
        result
    }

    /// The accumulators and `pc` are locals so that they stay in registers. No accumulator is live across a wait.
    #[inline(always)]
    fn dispatch(&mut self, pc: &mut usize) -> Step<Infallible> {
        let (mut integer, mut real) = (0i32, RealOf::<D>::ZERO);
        loop {
            *pc += 1;
            match self.code.ops[*pc - 1] {
                Op::Tick(cost) => {
                    let io = self.dialect.io();
                    if io.out_of_time() {
                        *pc -= 1;
                        return Err(Wait::Budget.into());
                    } else if self.code.outdated {
                        *pc = self.recompile(*pc - 1);
                    } else {
                        io.cycles += u64::from(cost);
                    }
                }
                Op::Charge(cost) => self.dialect.io().cycles += u64::from(cost),
                Op::Act(index) => {
                    self.pc = *pc;
                    let result = self.code.actions[index as usize].clone()(self);
                    *pc = self.pc;
                    result?;
                }
                Op::Raise(error) => return Err(error.into()),

                Op::Unlinked { line, cost, skip } => {
                    *pc -= 1;
                    self.link(*pc, line, cost, skip);
                }
                Op::Jump { target, cost } => {
                    self.dialect.io().cycles += u64::from(cost);
                    *pc = target as usize;
                }
                Op::Gosub { target, cost, skip } => {
                    self.push_gosub(*pc + usize::from(skip))?;
                    self.dialect.io().cycles += u64::from(cost);
                    *pc = target as usize;
                }
                Op::Return => *pc = self.return_from_gosub()?,
                Op::Switch(count) => *pc += (integer as usize).wrapping_sub(1).min(count.into()),
                Op::Next { site, variable } => *pc = self.next(site, variable, *pc)?,
                Op::UnlessInteger { target } => branch(pc, integer != 0, target),
                Op::UnlessIntegerConstant { relation, value, target } => {
                    branch(pc, relation.holds_between(integer, value), target);
                }
                Op::UnlessRealConstant { relation, value, target } => {
                    branch(pc, relation.holds_between(real, value), target);
                }
                Op::UnlessRealVariable { relation, address, target } => {
                    branch(pc, relation.holds_between(real, self.load_real(address)), target);
                }

                Op::SetInteger(value) => integer = value,
                Op::LoadInteger(address) => integer = self.load_integer(address),
                Op::StoreInteger(address) => self.store_integer(address, integer),
                Op::LoadIntegerAt => integer = self.load_integer(integer as u32),
                Op::StoreIntegerAt => {
                    let address = self.pop_integer();
                    self.store_integer(address as u32, integer);
                }
                Op::PushInteger => self.integers.push(integer),
                Op::PopInteger => integer = self.pop_integer(),
                Op::IntegerConstant(operator, value) => {
                    integer = integer_operation::<D>(operator, integer, value)?
                }
                Op::IntegerVariable(operator, address) => {
                    integer = integer_operation::<D>(operator, integer, self.load_integer(address))?;
                }
                Op::IntegerStack(operator) => {
                    integer = integer_operation::<D>(operator, self.pop_integer(), integer)?
                }
                Op::AbsInteger => integer = integer.abs(),
                Op::FitInteger => {
                    if i16::try_from(integer).is_err() {
                        integer = RealOf::<D>::from_integer(integer).to_integer()?;
                    }
                }
                Op::Within(low, high) => {
                    if integer < low || integer > high {
                        return Err(Error::IllegalCall.into());
                    }
                }
                Op::Element(slot) => integer = self.vector_element(slot, integer)?,
                Op::MatrixElement(slot) => {
                    let first = self.pop_integer();
                    integer = self.matrix_element(slot, first, integer)?;
                }

                Op::SetReal(value) => real = value,
                Op::LoadReal(address) => real = self.load_real(address),
                Op::StoreReal(address) => self.store_real(address, real),
                Op::LoadRealAt => real = self.load_real(integer as u32),
                Op::StoreRealAt => {
                    let address = self.pop_integer();
                    self.store_real(address as u32, real);
                }
                Op::PushReal => self.reals.push(real),
                Op::PopReal => real = self.pop_real(),
                Op::RealConstant(operator, value) => {
                    real = self.recover_real(real_operation(operator, real, value))?
                }
                Op::RealVariable(operator, address) => {
                    real = self.recover_real(real_operation(operator, real, self.load_real(address)))?;
                }
                Op::RealStack(operator) => {
                    let left = self.pop_real();
                    real = self.recover_real(real_operation(operator, left, real))?;
                }
                Op::CompareReals(relation) => {
                    integer = i32::from(relation.holds_between(self.pop_real(), real)) * D::RULES.truth();
                }
                Op::RealUnary(unary) => real = real_unary(unary, real),
                Op::Apply(function) => real = self.recover_real(real.apply(function))?,

                Op::IntegerToReal => real = Real::from_integer(integer),
                Op::RealToInteger => integer = real.to_integer()?,
                Op::IntegerToNumber => self.numbers.push(Self::whole_number(integer)),
                Op::RealToNumber => self.numbers.push(Arithmetic::from_real(real)),
                Op::NumberToInteger => integer = self.pop_number().to_integer()?,
                Op::NumberToReal => {
                    let result = self.pop_number().to_real();
                    real = self.recover_real(result)?;
                }
                Op::Number(op) => integer = self.number_operation(op, integer)?,
                Op::Text(op) => integer = self.text_operation(op, integer)?,
            }
        }
    }
}

/// Goes to `target` unless the condition holds.
#[inline(always)]
fn branch(pc: &mut usize, holds: bool, target: u32) {
    if !holds {
        // Keeps this a branch, which the processor predicts, rather than a conditional move, which it must wait for.
        std::hint::cold_path();
        *pc = target as usize;
    }
}
