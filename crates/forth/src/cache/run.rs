//! The loop that runs translated code.

use std::hint::cold_path;
use std::ops::{Index, IndexMut};

use super::marks::Marks;
use super::op::{Access, Edge, Fork, Label, Op, Operands, Register};
use crate::arithmetic::{Operation, divide, loop_repeats};
use crate::layout::{DATA_STACK, RETURN_STACK, ROM, USER_AREA};

/// A register for every number, so that no index needs a check.
pub struct Registers(pub Box<[u16; 0x10000]>);

impl Index<Register> for Registers {
    type Output = u16;

    #[inline]
    fn index(&self, register: Register) -> &u16 {
        &self.0[usize::from(register)]
    }
}

impl IndexMut<Register> for Registers {
    #[inline]
    fn index_mut(&mut self, register: Register) -> &mut u16 {
        &mut self.0[usize::from(register)]
    }
}

/// Why translated code cannot go on by itself.
pub enum Pause {
    /// The budget ran out on the way to this block.
    OutOfTime(Label),
    /// It must hand over by the exit of this number.
    Exit(u16),
    /// It has come to this [`Op::Stub`].
    Stub(Label),
    /// This [`Op::Return`] has met an address that it does not know.
    Return { label: Label, ip: u16, cycles: u16 },
}

/// The register file while code runs, with the latest result kept in a register of the host.
struct Processor<'a> {
    registers: &'a mut [u16; 0x10000],
    last: u16,
}

impl Processor<'_> {
    #[inline]
    fn get(&self, register: Register) -> u16 {
        self.registers[usize::from(register)]
    }

    #[inline]
    fn set(&mut self, register: Register, result: u16) {
        self.registers[usize::from(register)] = result;
        self.last = result;
    }

    #[inline]
    fn compute(&mut self, operation: Operation, operands: &Operands) {
        self.set(operands.to, operation.apply(self.get(operands.left), self.get(operands.right)));
    }

    #[inline]
    fn chain(&mut self, operation: Operation, operands: &Operands) {
        self.set(operands.to, operation.apply(self.last, self.get(operands.right)));
    }

    #[inline]
    fn address(&self, access: &Access) -> u16 {
        self.get(access.address[0]).wrapping_add(self.get(access.address[1]))
    }

    #[inline]
    fn count(&mut self, fork: &Fork, step: u16) -> bool {
        let index = self.get(fork.left).wrapping_add(step);
        self.set(fork.left, index);
        loop_repeats(index, self.get(fork.right), step)
    }
}

/// Whether the cell there is simply what the RAM array holds.
#[inline]
fn is_readable(address: u16) -> bool {
    (DATA_STACK.end..ROM.end - 1).contains(&address) || (USER_AREA..RETURN_STACK.start - 1).contains(&address)
}

/// The hint keeps this a jump that the host can predict, where a conditional move would make it wait.
#[inline]
fn choose(fork: &Fork, holds: bool) -> Edge {
    if holds {
        fork.edges[0]
    } else {
        cold_path();
        fork.edges[1]
    }
}

/// Runs from `start`, taking cycles off `budget` at the end of each block.
pub fn run(
    ops: &[Op],
    start: Label,
    registers: &mut Registers,
    ram: &mut [u8; 0x10000],
    marks: &Marks,
    budget: &mut i64,
) -> Pause {
    let mut cpu = Processor { registers: &mut registers.0, last: 0 };
    let mut left = *budget;
    let mut next = usize::from(start);
    let pause = 'ops: loop {
        let op = &ops[next];
        next += 1;
        let edge = 'ending: {
            match op {
                Op::Move { to, from } => cpu.set(*to, cpu.get(*from)),
                Op::Add(operands) => cpu.compute(Operation::Add, operands),
                Op::AddLast(operands) => cpu.chain(Operation::Add, operands),
                Op::Subtract(operands) => cpu.compute(Operation::Subtract, operands),
                Op::SubtractLast(operands) => cpu.chain(Operation::Subtract, operands),
                Op::Multiply(operands) => cpu.compute(Operation::Multiply, operands),
                Op::MultiplyLast(operands) => cpu.chain(Operation::Multiply, operands),
                Op::And(operands) => cpu.compute(Operation::And, operands),
                Op::AndLast(operands) => cpu.chain(Operation::And, operands),
                Op::Or(operands) => cpu.compute(Operation::Or, operands),
                Op::OrLast(operands) => cpu.chain(Operation::Or, operands),
                Op::Xor(operands) => cpu.compute(Operation::Xor, operands),
                Op::XorLast(operands) => cpu.chain(Operation::Xor, operands),
                Op::Compute(operation, operands) => cpu.compute(*operation, operands),
                Op::Quotient { to, operands: [low, high, divisor] } => {
                    cpu.set(*to, divide(cpu.get(*low), cpu.get(*high), cpu.get(*divisor)).quotient);
                }
                Op::Remainder { to, operands: [low, high, divisor] } => {
                    cpu.set(*to, divide(cpu.get(*low), cpu.get(*high), cpu.get(*divisor)).remainder);
                }
                Op::FetchByte(access) if is_readable(cpu.address(access)) => {
                    cpu.set(access.value, ram[usize::from(cpu.address(access))].into());
                }
                Op::FetchCell(access) if is_readable(cpu.address(access)) => {
                    let address = usize::from(cpu.address(access));
                    cpu.set(access.value, u16::from_be_bytes([ram[address], ram[address + 1]]));
                }
                Op::StoreByte(access) if marks.are_plain_and_off_the_stacks(cpu.address(access), 1) => {
                    ram[usize::from(cpu.address(access))] = cpu.get(access.value) as u8;
                }
                Op::StoreCell(access) if marks.are_plain_and_off_the_stacks(cpu.address(access), 2) => {
                    let address = usize::from(cpu.address(access));
                    ram[address..address + 2].copy_from_slice(&cpu.get(access.value).to_be_bytes());
                }
                Op::FetchByte(access)
                | Op::FetchCell(access)
                | Op::StoreByte(access)
                | Op::StoreCell(access) => {
                    break 'ending Err(Pause::Exit(access.exit));
                }
                Op::Jump(edge) => break 'ending Ok(*edge),
                Op::IfEqual(fork) => {
                    break 'ending Ok(choose(fork, cpu.get(fork.left) == cpu.get(fork.right)));
                }
                Op::IfLess(fork) => {
                    let less = cpu.get(fork.left).cast_signed() < cpu.get(fork.right).cast_signed();
                    break 'ending Ok(choose(fork, less));
                }
                Op::Loop(fork) => break 'ending Ok(choose(fork, cpu.count(fork, 1))),
                Op::PlusLoop(step, fork) => break 'ending Ok(choose(fork, cpu.count(fork, cpu.get(*step)))),
                Op::Return { from, cycles, known } => {
                    let address = cpu.get(*from);
                    break 'ending match known.iter().find(|known| known.is_for(address)) {
                        Some(known) => Ok(Edge { to: known.to, cycles: *cycles }),
                        None => Err(Pause::Return { label: next as Label - 1, ip: address, cycles: *cycles }),
                    };
                }
                Op::Leave(exit) => break 'ending Err(Pause::Exit(*exit)),
                Op::Stub { .. } => break 'ending Err(Pause::Stub(next as Label - 1)),
            }
            continue 'ops;
        };
        match edge {
            Ok(edge) => {
                left -= i64::from(edge.cycles);
                next = edge.to.into();
                if left <= 0 {
                    break Pause::OutOfTime(edge.to);
                }
            }
            Err(pause) => break pause,
        }
    };
    *budget = left;
    pause
}
