//! Memory, ports, and calling machine code.

use cpu::z80::Registers;
use hardware::qx10::{Board, Exit};
use numbers::basic80::Number;
use numbers::{Arithmetic, Kind};

use super::commands;
use super::dialect::{Qx10, type_of_size};
use super::memory::{ACCUMULATOR, CALL_ARGUMENTS, DESCRIPTOR, POINTERS, VALUE_SIZE};
use crate::engine::{
    Address, ArgType, Argument, Compiled, Compiler, Devices, Error, Expr, Node, Numbers, Parse, Pointer,
    RunResult, Storage, Token, Ty, Type, Vm, Wait,
};

/// Where an integer or a single lies in the accumulator. `USR` is given this address.
const VALUE: Address = ACCUMULATOR.end - 4;
/// How often `WAIT` looks at the clock: every millisecond.
const CYCLES_PER_LOOK: u64 = 4_000;

/// Only a protected program itself may look at memory or change it.
fn guard(vm: &Vm<Qx10>, is_direct: bool) -> Result<(), Error> {
    if is_direct { vm.dialect.require_unprotected() } else { Ok(()) }
}

pub fn peek(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    let is_direct = c.position().is_direct();
    c.call(Ty::Integer, &[ArgType::Address], move |vm| {
        guard(vm, is_direct)?;
        let address = vm.pop_integer() as usize;
        vm.return_integer(vm.dialect.board.ram[address].into())
    })
}

pub fn poke(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let is_direct = c.position().is_direct();
    c.push_all(&[ArgType::Address, ArgType::BYTE])?;
    c.act(move |vm| {
        guard(vm, is_direct)?;
        let [address, byte] = vm.pop_integers().map(|value| value as usize);
        vm.dialect.board.ram[address] = byte as u8;
        vm.memory_written(address..address + 1);
        Ok(())
    })
}

pub fn inp(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    c.call(Ty::Integer, &[ArgType::BYTE], |vm| {
        let port = vm.pop_integer() as u8;
        let byte = vm.dialect.board.read_port(port);
        vm.return_integer(byte.into())
    })
}

pub fn out(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push_all(&[ArgType::BYTE, ArgType::BYTE])?;
    c.act(|vm| {
        let [port, byte] = vm.pop_integers();
        vm.dialect.board.write_port(port as u8, byte as u8);
        Ok(())
    })
}

/// Only the clock's port changes by itself, so on any other a `WAIT` that does not end at once waits for BREAK.
pub fn wait(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push_all(&[ArgType::BYTE, ArgType::BYTE])?;
    c.push_after_comma(ArgType::BYTE)?;
    c.act(|vm| {
        let [port, mask, inverted] = vm.pop_optionals().map(|value| value.unwrap_or(0) as u8);
        let is_over = move |board: &mut Board| (board.read_port(port) ^ inverted) & mask != 0;
        let board = &mut vm.dialect.board;
        if is_over(board) {
            return Ok(());
        }
        if board.port_shows_time(port) {
            return vm.perform(move |vm| {
                while !is_over(&mut vm.dialect.board) {
                    vm.dialect.board.io.cycles += CYCLES_PER_LOOK;
                    if vm.dialect.board.io.out_of_time() {
                        return Err(Wait::Budget.into());
                    }
                }
                Ok(())
            });
        }
        board.io.notify(format!("WAIT watches port {port}, which no device will change; BREAK ends it"));
        vm.perform(|vm| {
            loop {
                vm.dialect.read_key()?;
            }
        })
    })
}

/// Calls a routine, and then `returned`.
fn run(
    vm: &mut Vm<Qx10>,
    registers: Registers,
    returned: impl Fn(&mut Vm<Qx10>) -> RunResult + 'static,
) -> RunResult {
    let sp = vm.pointer(Pointer::StackTop) as u16;
    vm.dialect.board.call(Registers { sp, ..registers });
    vm.perform(move |vm| {
        loop {
            let watched = POINTERS[0] as u16..vm.pointer(Pointer::ArraysEnd) as u16;
            let (exit, written) = vm.dialect.board.run_machine_code(watched);
            vm.memory_written(written);
            let answer = match exit {
                Exit::Returned => return returned(vm),
                Exit::WarmBoot => return commands::leave(vm),
                Exit::OutOfTime => return Err(Wait::Budget.into()),
                Exit::WantsKey => return Err(Wait::Key.into()),
                Exit::PollsKey => return Err(Wait::KeyPoll.into()),
                Exit::WantsInteger => accumulator(vm)?.to_integer()? as u16,
                Exit::GivesInteger(value) => value,
            };
            set_accumulator(vm, Number::from_integer(answer as i16));
            vm.dialect.board.return_to_machine_code(answer);
        }
    })
}

/// Where in the accumulator a number of this type lies.
fn place_of(kind: Kind) -> Address {
    if kind == Kind::Double { ACCUMULATOR.start } else { VALUE }
}

/// The number in the floating accumulator.
fn accumulator(vm: &Vm<Qx10>) -> Result<Number, Error> {
    match type_of_size(vm.dialect.ram()[VALUE_SIZE]) {
        Some(Type::Number(kind)) => Ok(vm.load_number(place_of(kind), kind)),
        _ => Err(Error::TypeMismatch),
    }
}

fn set_accumulator(vm: &mut Vm<Qx10>, number: Number) {
    let ram = vm.dialect.ram_mut();
    number.store(&mut ram[place_of(number.kind())..]);
    ram[VALUE_SIZE] = Number::size(number.kind()) as u8;
}

/// Reads the digit after `USR`, which is 0 if it is left out.
fn routine_number(c: &mut Compiler<Qx10>) -> Parse<Qx10, usize> {
    if !c.sees(Token::Number) {
        return Ok(0);
    }
    let start = c.next_start();
    let digit = Qx10::constant(&c.text()[start..]).value.and_then(Number::to_integer);
    c.advance();
    match digit {
        Ok(digit @ 0..=9) => Ok(digit as usize),
        _ => Err(c.failure_since(start, Error::Syntax)),
    }
}

pub fn define_user_routine(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let number = routine_number(c)?;
    c.expect(b'=')?;
    c.push(ArgType::Address)?;
    c.act(move |vm| {
        vm.dialect.user_routines[number] = Some(vm.pop_integer() as u16);
        Ok(())
    })
}

/// A holds the size of the argument, HL addresses the accumulator, and DE a string's length and address.
/// A string comes back as the routine has left its characters.
pub fn usr(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    let number = routine_number(c)?;
    let argument = c.bracketed(0, Compiler::expression)?;
    let is_text = argument.ty == Ty::Text;
    Ok(Expr::call(if is_text { Ty::Text } else { Ty::Any }, vec![Argument::as_is(argument)], move |vm| {
        let pc = vm.dialect.user_routines[number].ok_or(Error::IllegalCall)?;
        if is_text {
            vm.write_descriptor(DESCRIPTOR, vm.pending_text(0));
            vm.set_word(VALUE, DESCRIPTOR);
            vm.dialect.ram_mut()[VALUE_SIZE] = Qx10::LAYOUT.text_size as u8;
        } else {
            let argument = vm.pop_number();
            set_accumulator(vm, argument);
        }
        let a = vm.dialect.ram()[VALUE_SIZE];
        let registers = Registers { pc, a, hl: VALUE as u16, de: DESCRIPTOR as u16, ..Registers::default() };
        run(vm, registers, move |vm| {
            if !is_text {
                vm.push_number(accumulator(vm)?);
            }
            Ok(())
        })
    }))
}

/// HL, DE and BC address the arguments. With more than three, BC addresses a list of the third and the rest.
pub fn call(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let start = c.next_start();
    let target = c.simple_target()?;
    let routine = c.argument_from(
        Expr { ty: target.name.ty.into(), node: Node::Load(target) },
        ArgType::Address,
        start,
    )?;
    c.push_argument(routine);
    let arguments = if c.sees(b'(') {
        c.gather_arguments(|c, all| c.list(|c| c.target().map(|target| all.push(Expr::place(target)))))?
    } else {
        Vec::new()
    };
    let count = arguments.len();
    for argument in arguments {
        c.push_argument(argument);
    }
    c.finish(move |vm| {
        let places = vm.pop_integer_list(count);
        let [hl, de, third] = [0, 1, 2].map(|index| places.get(index).map_or(0, |&place| place as u16));
        for (at, &place) in CALL_ARGUMENTS.step_by(2).zip(places.iter().skip(2)) {
            vm.set_word(at, place as usize);
        }
        let bc = if count > 3 { CALL_ARGUMENTS.start as u16 } else { third };
        let pc = vm.pop_integer() as u16;
        run(vm, Registers { pc, hl, de, bc, ..Registers::default() }, |_| Ok(()))
    })
}
