//! The translated blocks, and the links between them.

use rustc_hash::FxHashMap;

use super::emit::emit;
use super::op::{Edge, Exit, FIRST_CONSTANT, Label, Op, Place, Register};
use super::run::{self, Registers};
use super::trace::{Block, Way};

/// Labels, exits and registers are numbered in 16 bits. One block needs far fewer than this leaves over.
const CAPACITY: usize = 60_000;

/// Stands at the end of an edge until its block is translated.
#[derive(Debug, Clone, Copy)]
struct Stub {
    /// The instruction whose edge it is.
    from: Label,
    /// After a return, it stands for all the addresses that the return does not remember.
    follows_return: bool,
    arrivals: u8,
}

/// What is known of an instruction besides what runs it.
struct Note {
    /// Where its block begins, or would begin.
    place: Place,
    stub: Option<Stub>,
}

pub struct Program {
    pub ops: Vec<Op>,
    pub exits: Vec<Exit>,
    pub registers: Box<Registers>,
    notes: Vec<Note>,
    blocks: FxHashMap<Place, Label>,
    constants: FxHashMap<u16, Register>,
}

impl Program {
    pub fn new() -> Self {
        Self {
            ops: Vec::new(),
            exits: Vec::new(),
            registers: vec![0; 0x10000].try_into().expect("the length is that of Registers"),
            notes: Vec::new(),
            blocks: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    pub fn clear(&mut self) {
        self.ops.clear();
        self.exits.clear();
        self.notes.clear();
        self.blocks.clear();
        self.constants.clear();
    }

    pub fn is_full(&self) -> bool {
        self.ops.len().max(self.constants.len()) > CAPACITY
    }

    /// Where code stands that has paused before `label`, with `last` as its latest result.
    pub fn place(&self, label: Label, last: u16) -> Place {
        match self.notes[usize::from(label)] {
            Note { place, stub: Some(Stub { follows_return: true, .. }) } => Place { ip: last, ..place },
            Note { place, .. } => place,
        }
    }

    /// Counts an arrival at a stub, and gives the number of earlier ones; `None` if `label` is a block.
    pub fn arrive(&mut self, label: Label) -> Option<u8> {
        let Stub { arrivals, .. } = self.notes[usize::from(label)].stub.as_mut()?;
        Some(std::mem::replace(arrivals, arrivals.saturating_add(1)))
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
        self.registers[usize::from(register)] = number;
        register
    }

    pub fn push(&mut self, op: Op, place: Place) -> Label {
        self.ops.push(op);
        self.notes.push(Note { place, stub: None });
        self.next_label() - 1
    }

    fn push_stub(&mut self, place: Place, from: Label, follows_return: bool) -> Label {
        let label = self.push(Op::new(run::STUB, 0, []), place);
        self.notes[usize::from(label)].stub = Some(Stub { from, follows_return, arrivals: 0 });
        label
    }

    /// Leads the edges of the instruction at `from` to the blocks of its ways, or to stubs for them.
    pub fn join(&mut self, from: Label, ways: &[Way]) {
        for (index, &(place, cycles)) in ways.iter().enumerate() {
            let to = self.find(&place).unwrap_or_else(|| self.push_stub(place, from, false));
            self.ops[usize::from(from)].edges[index] = Edge { to, cycles };
        }
    }

    /// Leads both edges of the return at `from` to its stub, until it has learnt some addresses.
    pub fn join_return(&mut self, from: Label, (place, cycles): Way) {
        let to = self.push_stub(place, from, true);
        self.ops[usize::from(from)].edges = [Edge { to, cycles }; 2];
    }

    /// Leads an edge that ends at a stub straight to `block`, which is for the thread at `ip`.
    pub fn bypass(&mut self, label: Label, block: Label, ip: u16) {
        let Some(stub) = self.notes[usize::from(label)].stub else { return };
        let op = &mut self.ops[usize::from(stub.from)];
        if let Some(index) = op.edges.iter().position(|edge| edge.to == label) {
            op.edges[index].to = block;
            if stub.follows_return {
                op.operands[1 + index] = ip;
            }
        }
    }
}
