//! The translated blocks, and the links between them.

use rustc_hash::FxHashMap;

use super::emit::emit;
use super::op::{Destination, Edge, Exit, FIRST_CONSTANT, Label, Op, Place, Register};
use super::run::{self, Registers};
use super::trace::{Block, Successor};

/// Labels, exits and registers are numbered in 16 bits. One block needs far fewer than this leaves over.
const CAPACITY: usize = 60_000;

/// A dispatch remembers two addresses, and may hand on to so many more dispatches. Any further address is looked
/// up each time.
const MOST_CHAINED: u8 = 7;

/// Stands at the end of an edge until its block is translated.
#[derive(Debug, Clone, Copy)]
struct Stub {
    /// The instruction whose edge it is.
    from: Label,
    arrivals: u8,
    /// How many dispatches have handed on before that instruction.
    chained: u8,
}

/// What is known of an instruction besides what runs it.
#[derive(Debug, Clone, Copy)]
struct OpInfo {
    /// Where its block begins, or would begin.
    place: Place,
    /// After a dispatch, what the place still lacks.
    missing: Option<Destination>,
    stub: Option<Stub>,
}

pub struct Program {
    pub ops: Vec<Op>,
    pub exits: Vec<Exit>,
    pub registers: Box<Registers>,
    infos: Vec<OpInfo>,
    blocks: FxHashMap<Place, Label>,
    constants: FxHashMap<u16, Register>,
}

impl Program {
    pub fn new() -> Self {
        Self {
            ops: Vec::new(),
            exits: Vec::new(),
            registers: vec![0; 0x10000].try_into().expect("the length is that of Registers"),
            infos: Vec::new(),
            blocks: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    pub fn clear(&mut self) {
        self.ops.clear();
        self.exits.clear();
        self.infos.clear();
        self.blocks.clear();
        self.constants.clear();
    }

    pub fn is_full(&self) -> bool {
        self.ops.len().max(self.constants.len()) > CAPACITY
    }

    /// Where code stands that has paused before `label`, with `last` as its latest result.
    pub fn place(&self, label: Label, last: u16) -> Place {
        let OpInfo { place, missing, .. } = self.infos[usize::from(label)];
        missing.map_or(place, |destination| place.reached(destination, last))
    }

    /// Counts an arrival at a stub, and gives the number of earlier ones; `None` if `label` is a block.
    pub fn arrive(&mut self, label: Label) -> Option<u8> {
        let Stub { arrivals, .. } = self.infos[usize::from(label)].stub.as_mut()?;
        Some(std::mem::replace(arrivals, arrivals.saturating_add(1)))
    }

    pub fn find(&self, place: &Place) -> Option<Label> {
        self.blocks.get(place).copied()
    }

    /// Emits a traced block, and gives its label.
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
        self.push_with_info(op, OpInfo { place, missing: None, stub: None })
    }

    fn push_with_info(&mut self, op: Op, info: OpInfo) -> Label {
        self.ops.push(op);
        self.infos.push(info);
        self.next_label() - 1
    }

    fn push_stub(&mut self, place: Place, missing: Option<Destination>, from: Label, chained: u8) -> Label {
        let stub = Some(Stub { from, arrivals: 0, chained });
        self.push_with_info(Op::new(run::STUB, 0, []), OpInfo { place, missing, stub })
    }

    /// Leads the edges of the instruction at `from` to the blocks of its successors, or to stubs for them.
    pub fn join(&mut self, from: Label, successors: &[Successor]) {
        for (index, &Successor { place, cycles }) in successors.iter().enumerate() {
            let to = self.find(&place).unwrap_or_else(|| self.push_stub(place, None, from, 0));
            self.ops[usize::from(from)].edges[index] = Edge { to, cycles };
        }
    }

    /// Leads both edges of the dispatch at `from` to a stub, which stands for all addresses that it has not learnt.
    pub fn join_dispatch(
        &mut self,
        from: Label,
        destination: Destination,
        Successor { place, cycles }: Successor,
        chained: u8,
    ) {
        let to = self.push_stub(place, Some(destination), from, chained);
        self.ops[usize::from(from)].edges = [Edge { to, cycles }; 2];
    }

    /// Leads an edge that ends at a stub straight to `block`, which a dispatch has reached by `address`.
    pub fn bypass(&mut self, label: Label, block: Label, address: u16) {
        let info = self.infos[usize::from(label)];
        let Some(stub) = info.stub else { return };
        let op = &mut self.ops[usize::from(stub.from)];
        let register = op.operands[0];
        if let Some(index) = op.edges.iter().position(|edge| edge.to == label) {
            op.edges[index].to = block;
            if info.missing.is_some() {
                op.operands[1 + index] = address;
            }
        } else if let Some(destination) = info.missing
            && stub.chained < MOST_CHAINED
            && !self.is_full()
        {
            let info = OpInfo { stub: None, ..info };
            let relay = self.push_with_info(Op::new(run::DISPATCH, 0, [register]), info);
            self.join_dispatch(
                relay,
                destination,
                Successor { place: info.place, cycles: 0 },
                stub.chained + 1,
            );
            self.infos[usize::from(label)] = info;
            self.ops[usize::from(label)] =
                Op { edges: [Edge { to: relay, cycles: 0 }; 2], ..Op::new(run::JUMP, 0, []) };
        }
    }
}
