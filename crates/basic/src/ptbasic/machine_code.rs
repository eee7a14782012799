//! `PEEK`, `POKE`, `VARPTR`, `USR` and `MON`.

use cpu::m68000::{self, Bus, Subroutine};
use hardware::pt68k::{MONK_PROMPT, MONK_REGISTERS, MonkReply, monk};
use numbers::Real;
use numbers::decimal::Decimal;

use super::dialect::Pt;
use super::errors;
use super::memory::{self, AddressSpace};
use crate::engine::{ArgType, Compiled, Compiler, Error, Expr, Parse, RunResult, Ty, Type, Vm, Wait};
use crate::statements::input::ask;

const ADDRESS: ArgType = ArgType::Within(0, 0xFF_FFFF);
/// Where the address of the `USR` routine is kept.
const USER_VECTOR: u32 = 0x6056;
const STACK_TOP: u32 = 0x10_0000;

pub fn peek(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    c.call(Ty::Integer, &[ADDRESS], |vm| {
        let address = vm.pop_integer() as u32;
        let byte = AddressSpace(vm).read(address);
        vm.return_integer(byte.into())
    })
}

pub fn poke(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.push_all(&[ADDRESS, ArgType::BYTE])?;
    c.finish(|vm| {
        let [address, byte] = vm.pop_integers();
        AddressSpace(vm).write(address as u32, byte as u8);
        Ok(())
    })
}

/// Makes the simple variable that a `VARPTR` is about to name. Making it in mid-statement would move the arrays
/// from under an assignment such as `P(1)=VARPTR(A)`. A refusal is met again when the `VARPTR` runs.
pub fn make_pointed_variable(c: &mut Compiler<Pt>) {
    let start = c.next_start();
    if let Ok(name) = c.expect(b'(').and_then(|()| c.name())
        && c.sees(b')')
    {
        _ = c.vm.ensure_variable(&name);
    }
    c.seek(start);
}

pub fn varptr(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    make_pointed_variable(c);
    let mut ty = Type::SINGLE;
    let arguments = c.gather_arguments(|c, arguments| {
        let target = c.target()?;
        ty = target.name.ty;
        arguments.push(Expr::place(target));
        Ok(())
    })?;
    Ok(Expr::call(Ty::Single, arguments, move |vm| {
        let place = vm.pop_integer() as usize;
        vm.push_real(Decimal::from_integer(memory::address_of(vm, place, ty) as i32));
        Ok(())
    }))
}

pub fn usr(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    c.call(Ty::Single, &[ArgType::Real], |vm| {
        let address =
            u32::from_be_bytes([0, 1, 2, 3].map(|offset| vm.dialect.board.read(USER_VECTOR + offset)));
        // Without a routine the argument stays where it is, as the result.
        if address == 0 {
            return Ok(());
        }
        let fits = |whole: &i64| (i32::MIN.into()..=u32::MAX.into()).contains(whole);
        let d0 = vm.pop_real().to_whole().filter(fits).ok_or(Error::IllegalCall)?;
        let mut routine = Subroutine::call(address, d0 as u32, STACK_TOP, &mut AddressSpace(vm));
        vm.perform(move |vm| run_routine(vm, &mut routine))
    })
}

/// Runs a `USR` routine until it returns or the budget is spent.
fn run_routine(vm: &mut Vm<Pt>, routine: &mut Subroutine) -> RunResult {
    while !vm.dialect.board.io.out_of_time() {
        match routine.step(&mut AddressSpace(vm)) {
            m68000::Step::Ran(cycles) => vm.dialect.board.io.cycles += u64::from(cycles),
            m68000::Step::Returned(d0) => {
                vm.push_real(Decimal::from_integer(d0 as i32));
                return Ok(());
            }
            m68000::Step::Exception => return Err(errors::EXCEPTION.into()),
        }
    }
    Err(Wait::Budget.into())
}

pub fn mon(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.finish(|vm| enter_monk(vm, false))
}

/// `statement_waits` says that the next thing to run is the statement that an `S` would ask for.
fn enter_monk(vm: &mut Vm<Pt>, statement_waits: bool) -> RunResult {
    vm.dialect.board.fresh_line();
    vm.say(format!("{MONK_REGISTERS}\r\n"));
    ask(vm, MONK_PROMPT.as_bytes().into(), move |vm, command| {
        let stepping = match monk(&command, &mut AddressSpace(vm)) {
            MonkReply::Stay(shown) => {
                if let Some(line) = shown {
                    vm.say(line + "\r\n");
                }
                return Ok(false);
            }
            reply => reply == MonkReply::Step,
        };
        vm.set_statement_hook(stepping.then_some(before_statement as _));
        vm.dialect.step_taken = statement_waits;
        Ok(true)
    })
}

/// The hook for MONK's `S`, which lets one statement run and then enters MONK again.
fn before_statement(vm: &mut Vm<Pt>) -> RunResult {
    let is_due = std::mem::replace(&mut vm.dialect.step_taken, true) && vm.has_statement_hook();
    if is_due { enter_monk(vm, true) } else { Ok(()) }
}
