//! Running the debugger's expressions with the machine's own compiler and arithmetic, and undoing what that changed.

use std::mem::{replace, take};
use std::time::Duration;

use hardware::debug::Value;

use super::Inspect;
use crate::engine::code::Code;
use crate::engine::{
    Argument, Compiled, Compiler, Error, Interrupt, Keyword, Parse, Pointer, Syntax, Token, Ty, Vm,
};

/// The machine time that an expression gets. Only functions that call each other can need more.
const PATIENCE: Duration = Duration::from_secs(600);
/// A larger RAM is one that programs cannot see as a whole, so what lies above its arrays need not be put back.
const SMALL_RAM: usize = 0x10000;

/// Whether a function takes input or runs machine code, which cannot be undone.
pub fn has_side_effects(function: Keyword) -> bool {
    use Keyword::*;
    matches!(function, InkeyStr | Input | Usr | Inp | Eof | Loc | Lof | DskiStr | Dskf | Pen)
}

impl<D: Inspect> Vm<D> {
    pub(super) fn evaluate_aside(&mut self, expression: &[u8]) -> Result<Value, String> {
        let (memory, texts) = (self.copy_of_memory(), self.texts.clone());
        let compile = |c: &mut Compiler<D>| {
            c.accept(Keyword::Print);
            let value = c.expression()?;
            let is_text = value.ty == Ty::Text;
            c.push_argument(Argument::as_is(value));
            Ok(is_text)
        };
        let value = self.run_aside(expression, compile, |vm, is_text| {
            if is_text {
                return Value::Text(vm.pop_bytes());
            }
            let number = vm.pop_number();
            vm.number_value(number)
        });
        self.restore_memory(&memory);
        self.texts = texts;
        value
    }

    pub(super) fn assign_aside(&mut self, assignment: &[u8]) -> Result<(), String> {
        let (memory, texts) = (self.copy_of_memory(), self.texts.clone());
        let arrays = self.pointer(Pointer::Arrays);
        let mut assigned = self.run_aside(assignment, |c| c.assignment(), |_, ()| ());
        // A statement that is waiting may hold the address of an element.
        if self.pointer(Pointer::Arrays) != arrays && !self.integers.is_empty() {
            assigned = Err("a variable cannot be made in the middle of this statement".to_owned());
        }
        if assigned.is_err() {
            self.restore_memory(&memory);
            self.texts = texts;
        }
        // A new variable has moved the arrays.
        self.code.arrays.iter_mut().for_each(|slot| slot.counts = [0; 2]);
        assigned
    }

    fn copy_of_memory(&self) -> Vec<u8> {
        let ram = self.dialect.ram();
        ram[..if ram.len() <= SMALL_RAM { ram.len() } else { self.pointer(Pointer::ArraysEnd) }].to_vec()
    }

    fn restore_memory(&mut self, copy: &[u8]) {
        self.dialect.ram_mut()[..copy.len()].copy_from_slice(copy);
    }

    /// Compiles a text into a cache of its own and runs it. Only the RAM and the pending strings are left changed.
    fn run_aside<T, V>(
        &mut self,
        typed: &[u8],
        compile: impl FnOnce(&mut Compiler<D>) -> Parse<D, T>,
        result: impl FnOnce(&mut Self, T) -> V,
    ) -> Result<V, String> {
        if typed.len() > D::Syntax::LONGEST_LINE {
            return Err("it is longer than a line can be".to_owned());
        }
        let stored = self.dialect.syntax().tokenize(typed).map_err(|error| self.error_text(error))?;
        let Some(debug) = &mut self.debug else { return Err("no debugger is attached".to_owned()) };
        debug.is_evaluating = true;

        let program = (replace(&mut self.code, Code::new(false)), self.pc, self.trap.clone());
        let pending = (take(&mut self.integers), take(&mut self.reals), take(&mut self.numbers));
        let (calls, task, random) = (take(&mut self.calls), self.task.take(), *self.dialect.random());
        let io = self.dialect.io();
        let host =
            (io.cycles, io.deadline, io.uses_screen, take(&mut io.output), io.peripherals.serial.take());
        io.grant(PATIENCE);
        // With a handler, an overflow is an error and not a warning on the screen.
        self.trap.handler = Some(0);

        let mut c = Compiler::of_typed(self, stored);
        let compiled = compile(&mut c).and_then(|kind| end(&mut c).map(|()| kind));
        self.pc = 0;
        let value = match compiled {
            Ok(kind) => match self.execute() {
                Err(Interrupt::End) => Ok(result(self, kind)),
                Err(Interrupt::Error(error)) => Err(self.error_text(error)),
                _ => Err("it takes too long".to_owned()),
            },
            Err(failure) => Err(self.error_text(failure.error)),
        };

        let io = self.dialect.io();
        (io.cycles, io.deadline, io.uses_screen, io.output, io.peripherals.serial) = host;
        (self.calls, self.task, *self.dialect.random()) = (calls, task, random);
        (self.integers, self.reals, self.numbers) = pending;
        (self.code, self.pc, self.trap) = program;
        let Some(debug) = &mut self.debug else { return value };
        debug.is_evaluating = false;
        debug.refusal.take().map_or(value, Err)
    }

    fn error_text(&self, error: Error) -> String {
        let (message, meaning) = self.dialect.describe_error(D::error_number(error));
        format!("{message}: {meaning}")
    }
}

fn end<D: Inspect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect(Token::End)?;
    c.act(|_| Err(Interrupt::End))
}
