//! `PEEK`, `POKE`, and calling machine code.

use cpu::hd6301::Cpu;
use hardware::Stop;
use hardware::hx20::{Board, CodeStop, address, unserved_rom_message};
use numbers::hx20::Number;
use numbers::{Arithmetic, Kind};

use super::dialect::Hx20;
use super::{Basic, memory};
use crate::engine::{
    Address, ArgType, Argument, Compiled, Compiler, Dialect, Error, Expr, Interrupt, Parse, Pointer,
    RunResult, Storage, Text, Ty, Type, Vm, Wait,
};

/// Below this lie the registers of the hardware.
const FIRST_UNGUARDED: u16 = 0x4E;
/// Where `USR` finds the type of its argument, which is the size of a variable of that type, and the value.
const VALUE_TYPE: Address = 0x85;
const VALUE: Address = 0xD5;
const INTEGER_VALUE: Address = VALUE + 2;
const VALUE_SIGN: Address = VALUE + 8;
/// Where a string argument's length and address are put. The place is our choice.
const DESCRIPTOR: Address = VALUE + 4;
const SIGN_BIT: u8 = 0x80;

impl Basic {
    /// Makes a bare `EXEC` call `entry`, as `LOADM` does.
    pub fn set_code_entry(&mut self, entry: u16) {
        self.vm.dialect.exec_address = Some(entry);
    }

    /// Calls that entry on an empty screen. What the code shows there is also the console's output.
    pub fn start_code(&mut self) {
        self.command("EXEC");
        self.vm.dialect.transcribes_code = true;
    }
}

/// Whether a program has lifted the guard on low memory.
fn unlocked(board: &Board) -> bool {
    board.ram[usize::from(address::UNLOCK)] & 0x80 != 0
}

pub fn peek(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Integer, &[ArgType::Address], |vm| {
        let address = vm.pop_integer() as u16;
        if address < FIRST_UNGUARDED && !unlocked(&vm.dialect.board) {
            return Err(Error::IllegalCall.into());
        }
        let byte = vm.dialect.board.peek(address);
        vm.return_integer(byte.into())
    })
}

pub fn poke(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_all(&[ArgType::Address, ArgType::BYTE])?;
    c.act(|vm| {
        let [address, byte] = vm.pop_integers().map(|value| value as usize);
        let board = &mut vm.dialect.board;
        if !(FIRST_UNGUARDED.into()..memory::memset_address(&board.ram)).contains(&address)
            && !unlocked(board)
        {
            return Err(Error::IllegalCall.into());
        }
        board.poke(address as u16, byte as u8);
        vm.memory_written(address..address + 1);
        Ok(())
    })
}

/// Where the original's stack would stand.
fn stack_pointer(vm: &Vm<Hx20>) -> u16 {
    (vm.pointer(Pointer::ArraysEnd) as isize + vm.free_bytes() - 1) as u16
}

/// Runs machine code from `begin` on, or goes on with it after a wait. Gives the registers that it returns with.
fn run_code(vm: &mut Vm<Hx20>, begin: impl FnOnce(&mut Board, u16)) -> RunResult<Cpu> {
    let pointers = |vm: &Vm<Hx20>| {
        [Pointer::Program, Pointer::Variables, Pointer::Arrays].map(|pointer| vm.pointer(pointer))
    };
    let (stack, before, end) = (stack_pointer(vm), pointers(vm), vm.pointer(Pointer::ArraysEnd));
    let hx20 = &mut vm.dialect;
    hx20.board.watch(before[0] as u16..end as u16);
    if !std::mem::replace(&mut hx20.in_code, true) {
        begin(&mut hx20.board, stack);
    }
    let stop = hx20.board.run_code();
    hx20.in_code = matches!(stop, CodeStop::Suspended(_));
    if hx20.transcribes_code {
        let shown = hx20.board.take_shown_by_code();
        hx20.board.io.output.console.extend(shown);
        hx20.transcribes_code = hx20.in_code;
    }
    if let Some(written) = hx20.board.take_written() {
        vm.memory_written(usize::from(*written.start())..usize::from(*written.end()) + 1);
    }
    if pointers(vm) != before {
        vm.reindex();
    }
    Err(match stop {
        CodeStop::Returned(registers) => return Ok(registers),
        CodeStop::LeftMonitor => return Ok(Cpu::default()),
        CodeStop::Suspended(Stop::WantsKey) => Wait::Key.into(),
        CodeStop::Suspended(Stop::PollsKey) => Wait::KeyPoll.into(),
        CodeStop::Suspended(Stop::WantsSerial) => Wait::Serial.into(),
        CodeStop::Suspended(_) => Wait::Budget.into(),
        CodeStop::Broken => Interrupt::Break,
        CodeStop::Raised(number) => Error::Numbered(number).into(),
        CodeStop::InRom(registers) => {
            vm.dialect.notify(unserved_rom_message(registers.pc));
            Error::IllegalCall.into()
        }
    })
}

/// Calls a subroutine with A and X. After a wait, calling this again goes on with it.
pub fn call(vm: &mut Vm<Hx20>, pc: u16, a: u8, x: u16) -> RunResult<Cpu> {
    super::console::keep_column(&mut vm.dialect);
    run_code(vm, |board, sp| board.begin_call(Cpu { pc, sp, a, x, ..Cpu::default() }))
}

pub fn exec(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_if(!c.at_end(), ArgType::Address)?;
    c.act(|vm| {
        vm.dialect.exec_address = vm.pop_optional().map(|address| address as u16).or(vm.dialect.exec_address);
        exec_last(vm)
    })
}

/// Calls the address last used or loaded.
pub fn exec_last(vm: &mut Vm<Hx20>) -> RunResult {
    let address = vm.dialect.exec_address.ok_or(Error::IllegalCall)?;
    vm.perform(move |vm| call(vm, address, 0, address).map(drop))
}

pub fn mon(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.finish(|vm| {
        vm.dialect.board.io.uses_screen = true;
        vm.perform(|vm| run_code(vm, |board, stack| board.begin_monitor(stack, "")).map(drop))
    })
}

/// Reads the digit after `USR`, which is 0 if it is left out.
fn routine_number(c: &mut Compiler<Hx20>) -> usize {
    c.accept_byte(u8::is_ascii_digit).map_or(0, |digit| usize::from(digit - b'0'))
}

pub fn define_user_routine(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let number = routine_number(c);
    c.expect(b'=')?;
    c.push(ArgType::Address)?;
    c.act(move |vm| {
        vm.dialect.user_routines[number] = Some(vm.pop_integer() as u16);
        Ok(())
    })
}

/// The result may be of any numeric type, but is a string if and only if the argument is.
pub fn usr(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    let number = routine_number(c);
    let argument = c.bracketed(Hx20::RULES.stack.own_brackets, Compiler::expression)?;
    let is_text = argument.ty == Ty::Text;
    Ok(Expr::call(if is_text { Ty::Text } else { Ty::Any }, vec![Argument::as_is(argument)], move |vm| {
        let address = vm.dialect.user_routines[number].ok_or(Error::IllegalCall)?;
        let (ty, value) = if is_text { pass_text(vm) } else { pass_number(vm) };
        let size = Vm::<Hx20>::size_of(ty) as u8;
        vm.dialect.ram_mut()[VALUE_TYPE] = size;
        vm.perform(move |vm| {
            call(vm, address, size, value as u16)?;
            // Published routines leave junk for the type, and mean that of the argument.
            let left = vm.dialect.ram()[VALUE_TYPE];
            let types = [Type::INTEGER, Type::Text, Type::SINGLE, Type::DOUBLE];
            match types.into_iter().find(|&ty| Vm::<Hx20>::size_of(ty) == left.into()).unwrap_or(ty) {
                Type::Text if is_text => take_text(vm),
                Type::Number(kind) if !is_text => take_number(vm, kind),
                _ => return Err(Error::TypeMismatch.into()),
            }
            Ok(())
        })
    }))
}

/// Puts a string argument where `USR` expects it, and gives its type and address.
fn pass_text(vm: &mut Vm<Hx20>) -> (Type, Address) {
    vm.write_descriptor(DESCRIPTOR, vm.pending_text(0));
    vm.set_word(INTEGER_VALUE, DESCRIPTOR);
    (Type::Text, DESCRIPTOR)
}

/// Replaces the pending string by the one that the routine has left.
fn take_text(vm: &mut Vm<Hx20>) {
    let descriptor = vm.word(INTEGER_VALUE).min(vm.dialect.ram().len() - Hx20::LAYOUT.text_size);
    let result = vm.load_text(descriptor);
    if let Some(argument) = vm.last_text_mut() {
        *argument = Text { temporary: argument.temporary && argument.range() == result.range(), ..result };
    }
}

/// A real is passed with its leading 1 in place, and its sign in a byte of its own.
fn pass_number(vm: &mut Vm<Hx20>) -> (Type, Address) {
    let number = vm.pop_number();
    let ram = vm.dialect.ram_mut();
    if number.kind() == Kind::Integer {
        number.store(&mut ram[INTEGER_VALUE..]);
    } else {
        number.store(&mut ram[VALUE..]);
        ram[VALUE_SIGN] = ram[VALUE + 1];
        ram[VALUE + 1] |= SIGN_BIT;
    }
    (Type::Number(number.kind()), VALUE)
}

/// Gives the number that the routine has left.
fn take_number(vm: &mut Vm<Hx20>, kind: Kind) {
    let ram = vm.dialect.ram();
    let mut real = ram[VALUE..VALUE_SIGN].to_vec();
    real[1] = real[1] & !SIGN_BIT | ram[VALUE_SIGN] & SIGN_BIT;
    vm.push_number(Number::load(kind, if kind == Kind::Integer { &ram[INTEGER_VALUE..] } else { &real }));
}
