//! The HD6301 against an independent core (see `tools/hd6301_vectors.py`), and what that core cannot vouch for.

use std::collections::BTreeMap;

use cpu::hd6301::{Bus, Cpu, Step, flag};

/// Only the bytes that the other core read can be read.
struct SparseMemory {
    readable: BTreeMap<u16, u8>,
    written: BTreeMap<u16, u8>,
}

impl Bus for SparseMemory {
    fn read(&mut self, address: u16) -> u8 {
        self.readable.get(&address).copied().unwrap_or(0xA5)
    }

    fn write(&mut self, address: u16, byte: u8) {
        self.written.insert(address, byte);
    }
}

fn numbers(field: &str) -> Vec<u16> {
    field.split_whitespace().map(|number| u16::from_str_radix(number, 16).unwrap()).collect()
}

fn registers(field: &str) -> Cpu {
    let [a, b, x, sp, pc, ccr] = numbers(field)[..] else { panic!("not six registers: {field}") };
    Cpu { a: a as u8, b: b as u8, x, sp, pc, ccr: ccr as u8 }
}

fn bytes(field: &str) -> BTreeMap<u16, u8> {
    numbers(field).chunks(2).map(|pair| (pair[0], pair[1] as u8)).collect()
}

#[test]
fn agrees_with_an_independent_core() {
    let vectors = match std::env::var_os("HD6301_VECTORS") {
        Some(path) => std::fs::read_to_string(path).unwrap(),
        None => include_str!("data/hd6301.txt").to_owned(),
    };
    assert!(vectors.lines().count() >= 253);
    for line in vectors.lines() {
        let [before, read, after, written] = line.split('|').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let mut cpu = registers(before);
        let mut memory = SparseMemory { readable: bytes(read), written: BTreeMap::new() };
        let trapped = cpu.step(&mut memory) == Step::Trap;
        assert_eq!(trapped, after == "trap", "{line}");
        assert_eq!(cpu, registers(if trapped { before } else { after }), "{line}");
        assert_eq!(memory.written, bytes(written), "{line}");
    }
}

fn memory_with(code: &[u8]) -> [u8; 0x10000] {
    let mut memory = [0; 0x10000];
    memory[..code.len()].copy_from_slice(code);
    memory
}

#[test]
fn swi_stacks_seven_bytes_and_rti_takes_them_back() {
    let mut memory = memory_with(&[0x3F, 0x01, 0x3B]);
    memory.write_word(0xFFFA, 2);
    let before = Cpu { a: 0xAA, b: 0xBB, x: 0x1234, sp: 0x106, pc: 0, ccr: 0xC5 };
    let mut cpu = before;
    assert_eq!(cpu.step(&mut memory), Step::Ran(12));
    assert_eq!(memory[0x100..0x107], [0xC5, 0xBB, 0xAA, 0x12, 0x34, 0, 1]);
    assert!(cpu.flag(flag::INTERRUPT_MASK));
    assert_eq!(cpu.step(&mut memory), Step::Ran(10));
    assert_eq!(cpu, Cpu { pc: 1, ..before });
}

#[test]
fn slp_and_wai_sleep_and_go_on() {
    let (mut cpu, mut memory) = (Cpu::default(), memory_with(&[0x1A, 0x3E]));
    assert_eq!([cpu.step(&mut memory), cpu.step(&mut memory)], [Step::Sleep(4), Step::Sleep(9)]);
    assert_eq!(cpu, Cpu { pc: 2, ..Cpu::default() });
}

#[test]
fn the_inner_interpreter_of_forth_takes_the_27_cycles_measured_on_the_original() {
    // LDX IP; INX; INX; STX IP; LDX 0,X; STX W; LDX 0,X; JMP 0,X
    let mut memory = memory_with(&[0xDE, 0x92, 8, 8, 0xDF, 0x92, 0xEE, 0, 0xDF, 0x90, 0xEE, 0, 0x6E, 0]);
    let mut cpu = Cpu::default();
    let cycles = (0..8).map(|_| if let Step::Ran(cycles) = cpu.step(&mut memory) { cycles } else { 0 });
    assert_eq!(cycles.sum::<u8>(), 27);
}
