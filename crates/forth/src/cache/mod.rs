//! Threads that run often, translated to register code. It is a cache of memory, dropped when that is written.
//!
//! A thread is translated for one depth of each stack, so every stack cell is a fixed register and no stack pointer
//! exists while the translation runs. [`trace`] follows a thread to its next decision, [`emit`] makes instructions of
//! that block, and [`run`] runs them. Whatever is unusual goes back to the inner interpreter, which is the model: the
//! cache gives the same memory and the same cycles, but for the leftovers in cells that have been popped.
//!
//! Without the cache, the benchmarks take 15 times as long. Such figures here are geometric means over all four.

mod emit;
mod marks;
mod op;
mod program;
mod run;
mod trace;

use std::ops::RangeInclusive;

use marks::Marks;
use op::{CALLERS, Cell, Label, Place, cells_in};
use program::Program;
use run::Pause;

use crate::inner::Pointers;
use crate::layout::{UP, USER_AREA};
use crate::stack_words::Stack;

/// When the cache is full, it is emptied only after turning so many blocks away, or it would only translate.
const REFUSALS_BEFORE_EMPTYING: u32 = 1 << 20;

/// How long a thread is left to the inner interpreter. Code that runs once, as most of a source does, is never
/// translated.
#[derive(Debug, Clone, Copy)]
pub struct WarmUp {
    /// Calls or jumps to a place before the cache is entered there.
    pub entries: u8,
    /// Arrivals from translated code before a further block is translated.
    pub arrivals: u8,
}

pub struct Cache {
    pub marks: Marks,
    /// `None` leaves everything to the inner interpreter.
    pub warm_up: Option<WarmUp>,
    program: Program,
    /// Counts the calls and jumps to each `ip`. Several share a counter.
    heat: [u8; 4096],
    refusals: u32,
}

impl Cache {
    pub fn new(ram_end: u16) -> Self {
        let warm_up = Some(WarmUp { entries: 200, arrivals: 20 });
        Self { marks: Marks::new(ram_end), warm_up, program: Program::new(), heat: [0; _], refusals: 0 }
    }

    /// Empties the cache if writes among these addresses have changed what it was made from.
    pub fn invalidate(&mut self, mut written: RangeInclusive<u16>, ram: &[u8; 0x10000]) {
        if written.any(|address| self.marks.is_watched(address)) && self.marks.note_changes(ram) {
            self.clear();
        }
    }

    /// How many instructions it holds.
    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.program.ops.len()
    }

    fn clear(&mut self) {
        self.marks.stop_watching();
        self.program.clear();
        self.heat.fill(0);
        self.refusals = 0;
    }

    /// Told of each call and backward jump. If the place is hot, runs from it for about `budget` cycles or
    /// as far as it can, and gives the cycles spent.
    #[inline]
    pub fn visit(&mut self, pointers: &mut Pointers, ram: &mut [u8; 0x10000], budget: u64) -> u64 {
        let Some(warm_up) = self.warm_up else { return 0 };
        let heat = &mut self.heat[usize::from(pointers.ip) % 4096];
        if *heat < warm_up.entries {
            *heat += 1;
            return 0;
        }
        let budget = budget.min(1 << 62).cast_signed();
        let mut left = budget;
        self.enter(pointers, ram, &mut left, warm_up);
        (budget - left).cast_unsigned()
    }

    /// Copies the stacks to registers and runs from `pointers`, if a block for that place can be had.
    fn enter(&mut self, pointers: &mut Pointers, ram: &mut [u8; 0x10000], budget: &mut i64, warm_up: WarmUp) {
        if self.refusals > REFUSALS_BEFORE_EMPTYING {
            return self.clear();
        }
        // Translations take the user variables' usual place for granted.
        if !ram[UP.into()..].starts_with(&USER_AREA.to_be_bytes()) {
            return;
        }
        let Pointers { ip, data, returns } = *pointers;
        if Cell::at(Stack::Data, data).and(Cell::at(Stack::Return, returns)).is_none() {
            return;
        }
        let start = Place { ip, data, returns, callers: [None; CALLERS], executed: None };
        let Some(label) = self.block(start, ram) else { return };
        let (memory, registers) = (cells_in(ram), &mut self.program.registers);
        for range in start.live_ranges() {
            range.for_each(|cell| registers[cell] = u16::from_be_bytes(memory[cell]));
        }
        let end = self.run(label, ram, budget, warm_up);
        *pointers = Pointers { ip: end.ip, data: end.data, returns: end.returns };
    }

    /// Runs and translates until it must hand over; then writes the stacks back, and says where it stands.
    fn run(&mut self, mut label: Label, ram: &mut [u8; 0x10000], budget: &mut i64, warm_up: WarmUp) -> Place {
        let mut last = 0;
        loop {
            match run::run(&mut self.program, (label, last), ram, &self.marks.table, budget) {
                Pause::Before(next, result) => (label, last) = (next, result),
                Pause::Exit(exit) => return self.leave(exit, ram, budget),
            }
            let place = self.program.place(label, last);
            match self.resolve(label, last, place, ram, warm_up) {
                Some(block) if *budget > 0 => label = block,
                _ => {
                    self.write_back(&place, ram);
                    return place;
                }
            }
        }
    }

    /// The block at a label. For a stub it is found, or made if it is due, and the stub's edge is led there.
    fn resolve(
        &mut self,
        label: Label,
        last: u16,
        place: Place,
        ram: &[u8; 0x10000],
        warm_up: WarmUp,
    ) -> Option<Label> {
        let Some(arrivals) = self.program.arrive(label) else { return Some(label) };
        let block =
            if arrivals >= warm_up.arrivals { self.block(place, ram) } else { self.program.find(&place) }?;
        self.program.bypass(label, block, last);
        Some(block)
    }

    /// The block at a place, translated now if need be; `None` if the cache is full.
    fn block(&mut self, place: Place, ram: &[u8; 0x10000]) -> Option<Label> {
        let known = self.program.find(&place);
        if known.is_some() {
            return known;
        }
        if self.program.is_full() {
            self.refusals = self.refusals.saturating_add(1);
            return None;
        }
        Some(self.program.add(place, &trace::trace(place, ram, &mut self.marks)))
    }

    /// Writes the stacks back by an exit in the middle of a block, and says where the thread stands.
    fn leave(&self, exit: u16, ram: &mut [u8; 0x10000], budget: &mut i64) -> Place {
        let (exit, registers) = (&self.program.exits[usize::from(exit)], &self.program.registers);
        *budget -= i64::from(exit.cycles);
        self.write_back(&exit.place, ram);
        for &(cell, [first, second]) in &exit.cells {
            let sum = registers[usize::from(first)].wrapping_add(registers[usize::from(second)]);
            cells_in(ram)[cell.index()] = sum.to_be_bytes();
        }
        exit.place
    }

    /// Copies the live cells from their registers to memory.
    fn write_back(&self, place: &Place, ram: &mut [u8; 0x10000]) {
        let memory = cells_in(ram);
        for range in place.live_ranges() {
            range.for_each(|cell| memory[cell] = self.program.registers[cell].to_be_bytes());
        }
        place.known_cells().for_each(|known| memory[known.cell.index()] = known.address.to_be_bytes());
    }
}
