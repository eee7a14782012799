//! The outer loop: the instructions, and the rare cases of instructions, that [`super::inner`] leaves.

use std::convert::Infallible;

use numbers::{Arithmetic, Real};

use super::FrameKind;
use super::inner::{Accumulators, Stall};
use crate::engine::code::Op;
use crate::engine::{Dialect, Error, RealOf, RunResult, Vm, Wait};

impl<D: Dialect> Vm<D> {
    /// Runs instructions until one interrupts. [`Vm::pc`] is then the one to go on with.
    pub(in crate::engine) fn execute(&mut self) -> RunResult<Infallible> {
        let mut accumulators = Accumulators { integer: 0, real: RealOf::<D>::ZERO };
        loop {
            match self.run_inner(&mut accumulators) {
                Stall::Declined => self.step(&mut accumulators)?,
                Stall::Fault(fault) => accumulators.real = self.recover_real(Err(fault))?,
                Stall::Error(error) => return Err(error.into()),
            }
            // Work on strings and doubles comes in runs, which need not go through the inner loop.
            while matches!(self.code.ops[self.pc], Op::Act(_) | Op::Text(_) | Op::LoadText(_) | Op::Number(_))
            {
                self.pc += 1;
                self.step(&mut accumulators)?;
            }
        }
    }

    /// Does the instruction before [`Vm::pc`], or clears the way for the inner loop to try it again.
    #[inline(always)]
    fn step(&mut self, Accumulators { integer, real }: &mut Accumulators<RealOf<D>>) -> RunResult {
        match self.code.ops[self.pc - 1] {
            Op::Act(index) => self.code.actions[index as usize].clone()(self)?,
            Op::Text(op) => *integer = self.text_operation(op, *integer)?,
            Op::Number(op) => *integer = self.number_operation(op, *integer)?,
            Op::LoadText(place) => self.texts.push(self.load_text(place as usize)),
            Op::LoadTextAt => self.texts.push(self.load_text(*integer as usize)),
            Op::IntegerToNumber => self.numbers.push(Self::whole_number(*integer)),
            Op::RealToNumber => self.numbers.push(Arithmetic::from_real(*real)),
            Op::NumberToInteger => {
                let number = self.pop_number();
                *integer = number.to_integer().map_err(|fault| self.refuse_integer(number, fault.into()))?;
            }
            Op::NumberToReal => {
                let result = self.pop_number().to_real();
                *real = self.recover_real(result)?;
            }
            op => self.rare_step(op, integer)?,
        }
        Ok(())
    }

    /// Does the instructions that are too rare to be inlined into [`Self::step`].
    #[inline(never)]
    fn rare_step(&mut self, op: Op<RealOf<D>>, integer: &mut i32) -> RunResult {
        let own = self.pc - 1;
        match op {
            Op::Tick(_) if self.dialect.io().out_of_time() => {
                self.pc = own;
                return Err(Wait::Budget.into());
            }
            Op::Tick(_) => self.go(self.code.position_of(own)),
            Op::Raise(error) => return Err(error.into()),
            Op::Within(..) => return Err(Error::IllegalCall.into()),
            Op::Unlinked { line, cost, skip } => {
                self.link(own, line, cost, skip);
                self.pc = own;
            }
            Op::Gosub { target, cost, skip } => {
                self.push_frame(FrameKind::Gosub, self.pc + usize::from(skip))?;
                self.dialect.io().cycles += u64::from(cost);
                self.pc = target as usize;
            }
            Op::Return => {
                self.unwind_to_gosub()?;
                self.return_address();
                self.pc = own;
            }
            Op::Next { site, variable } => {
                self.unwind_to_loop(site, variable)?;
                self.return_address();
                self.pc = own;
            }
            Op::FitInteger => *integer = RealOf::<D>::from_integer(*integer).to_integer()?,
            Op::Element(slot) => *integer = self.element_by_slot(slot, &[*integer])?,
            Op::MatrixElement(slot) => {
                let row = self.pop_integer();
                *integer = self.element_by_slot(slot, &[row, *integer])?;
            }
            Op::PushInteger | Op::PushReal => {
                self.integers.reserve(16);
                self.reals.reserve(16);
                self.pc = own;
            }
            _ => unreachable!("the inner loop declines no other instruction"),
        }
        Ok(())
    }
}
