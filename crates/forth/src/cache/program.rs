//! The translated blocks, and the links between them.

use rustc_hash::FxHashMap;

use super::emit::emit;
use super::op::{Exit, FIRST_CONSTANT, KnownReturn, Label, Op, Place, Register};
use super::run::Registers;
use super::trace::{Block, Way};

/// Labels, exits and registers are numbered in 16 bits. One block needs far fewer than this leaves over.
const CAPACITY: usize = 60_000;

pub struct Program {
    pub ops: Vec<Op>,
    pub exits: Vec<Exit>,
    pub registers: Registers,
    /// For each instruction, where its block begins or would begin.
    places: Vec<Place>,
    blocks: FxHashMap<Place, Label>,
    constants: FxHashMap<u16, Register>,
}

impl Program {
    pub fn new() -> Self {
        Self {
            ops: Vec::new(),
            exits: Vec::new(),
            registers: Registers(super::filled(0)),
            places: Vec::new(),
            blocks: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    pub fn clear(&mut self) {
        self.ops.clear();
        self.exits.clear();
        self.places.clear();
        self.blocks.clear();
        self.constants.clear();
    }

    pub fn is_full(&self) -> bool {
        self.ops.len().max(self.constants.len()) > CAPACITY
    }

    pub fn place(&self, label: Label) -> Place {
        self.places[usize::from(label)]
    }

    pub fn find(&self, place: &Place) -> Option<Label> {
        self.blocks.get(place).copied()
    }

    pub fn add(&mut self, start: Place, block: &Block) -> Label {
        let label = self.next_label();
        self.blocks.insert(start, label);
        emit(self, start, block);
        label
    }

    fn next_label(&self) -> Label {
        self.ops.len() as Label
    }

    /// The register that holds a number.
    pub fn constant(&mut self, number: u16) -> Register {
        let unused = FIRST_CONSTANT + self.constants.len() as Register;
        let register = *self.constants.entry(number).or_insert(unused);
        self.registers[register] = number;
        register
    }

    pub fn push(&mut self, op: Op, place: Place) {
        self.ops.push(op);
        self.places.push(place);
    }

    /// Appends the last instruction of a block, and a stub for each of its ways that leads to no block yet.
    /// The stub after a return stands for all the addresses that it does not know.
    pub fn push_ending(&mut self, op: Op, start: Place, ways: &[Way]) {
        let from = self.next_label();
        self.push(op, start);
        if let Op::Return { .. } = op {
            return self.push(Op::Stub { from, visits: 0 }, ways[0].0);
        }
        for (index, (place, _)) in ways.iter().enumerate() {
            let to = self.find(place).unwrap_or_else(|| {
                self.push(Op::Stub { from, visits: 0 }, *place);
                self.next_label() - 1
            });
            self.ops[usize::from(from)].edges_mut()[index].to = to;
        }
    }

    /// Leads the edge that came to a stub straight to the block.
    pub fn bypass(&mut self, stub: Label, from: Label, block: Label) {
        let edges = self.ops[usize::from(from)].edges_mut();
        edges.iter_mut().filter(|edge| edge.to == stub).for_each(|edge| edge.to = block);
    }

    /// Teaches a return one more address, if it has room.
    pub fn learn(&mut self, label: Label, lesson: KnownReturn) {
        if let Op::Return { known, .. } = &mut self.ops[usize::from(label)]
            && let Some(vacant) = known.iter_mut().find(|known| known.is_none())
        {
            *vacant = lesson;
        }
    }
}
