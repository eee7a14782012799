//! Turns a traced block into instructions: drops what is not needed, and gives each result a register.

use super::op::{CELLS, Cell, Exit, FIRST_CONSTANT, FIRST_TEMPORARY, Op, Place, Register};
use super::program::Program;
use super::run::{self, Handler};
use super::trace::{Block, Ending, Node, Snapshot, Test, Value};
use crate::primitives::Width;

/// Appends the instructions of the block that begins at `start`.
pub fn emit(program: &mut Program, start: Place, block: &Block) {
    let uses = Uses::of(block);
    let registers = vec![0; block.nodes.len()];
    let mut emitter = Emitter { program, start, registers, next_temporary: FIRST_TEMPORARY, last: None };
    for (position, node) in block.nodes.iter().enumerate().filter(|&(position, _)| uses.needed[position]) {
        let value = Value::Node(position as u16);
        let home =
            block.results.iter().find(|&&(cell, result)| result == value && uses.is_free(cell, position));
        emitter.registers[position] = home.map_or_else(|| emitter.temporary(), |(cell, _)| cell.register());
        emitter.node(node, position);
    }
    emitter.finish(block);
}

/// Which nodes are needed, and until when the cells must keep what they began with.
struct Uses {
    needed: Vec<bool>,
    /// The position of the last node that reads each cell; the block's ending comes after all of them.
    last_read: [usize; CELLS],
}

impl Uses {
    fn of(block: &Block) -> Self {
        let end = block.nodes.len();
        let mut uses = Self { needed: vec![false; end], last_read: [0; CELLS] };
        block.results.iter().for_each(|&(_, value)| uses.read(&[value], end));
        match &block.ending {
            Ending::Jump(_) => {}
            Ending::Fork(Test::Equal(pair) | Test::Less(pair), _) => uses.read(pair, end),
            Ending::Fork(Test::Loop { step: value, .. }, _) | Ending::Dispatch(value, ..) => {
                uses.read(&[*value], end)
            }
            Ending::Leave(snapshot) => uses.keep(snapshot, end),
        }
        block.nodes.iter().enumerate().rev().for_each(|(position, node)| uses.visit(node, position));
        uses
    }

    /// Notes what a node reads, if it is needed. Nodes are visited last first.
    fn visit(&mut self, node: &Node, position: usize) {
        match node {
            // Even a fetch that nobody looks at may touch a device.
            Node::Fetch { address, before, .. } | Node::Store { address, before, .. } => {
                self.needed[position] = true;
                self.read(address, position);
                self.keep(before, position);
                if let Node::Store { value, .. } = node {
                    self.read(&[*value], position);
                }
            }
            _ if !self.needed[position] => {}
            Node::Binary(_, operands) => self.read(operands, position),
            Node::Quotient(operands) | Node::Remainder(operands) => self.read(operands, position),
        }
    }

    /// Notes that the node at `position` reads these values.
    fn read(&mut self, values: &[Value], position: usize) {
        for value in values {
            match *value {
                Value::Node(index) => self.needed[usize::from(index)] = true,
                Value::Input(cell) => {
                    self.last_read[cell.index()] = self.last_read[cell.index()].max(position)
                }
                _ => {}
            }
        }
    }

    /// A snapshot reads the values it lists, and every live cell that it does not list.
    fn keep(&mut self, snapshot: &Snapshot, position: usize) {
        for cell in snapshot.place.live_cells() {
            let listed = snapshot.cells.iter().find(|(changed, _)| *changed == cell);
            self.read(listed.map_or(&[Value::Input(cell)], |(_, sum)| sum), position);
        }
    }

    /// Whether the node at `position` may put its result in a cell's register.
    fn is_free(&self, cell: Cell, position: usize) -> bool {
        self.last_read[cell.index()] <= position
    }
}

struct Emitter<'a> {
    program: &'a mut Program,
    start: Place,
    /// Of each node.
    registers: Vec<Register>,
    next_temporary: Register,
    /// The latest result.
    last: Option<Value>,
}

impl Emitter<'_> {
    fn temporary(&mut self) -> Register {
        debug_assert!(self.next_temporary < FIRST_CONSTANT);
        self.next_temporary += 1;
        self.next_temporary - 1
    }

    fn register(&mut self, value: Value) -> Register {
        match value {
            Value::Constant(number) | Value::ReturnAddress(number) => self.program.constant(number),
            Value::Input(cell) => cell.register(),
            Value::Node(index) => self.registers[usize::from(index)],
        }
    }

    fn registers<const N: usize>(&mut self, values: [Value; N]) -> [Register; N] {
        values.map(|value| self.register(value))
    }

    /// Records how to hand over at a snapshot, and gives the number of that exit.
    fn exit(&mut self, snapshot: &Snapshot) -> u16 {
        let cells = snapshot.cells.iter().map(|&(cell, sum)| (cell, self.registers(sum))).collect();
        self.program.exits.push(Exit { place: snapshot.place, cycles: snapshot.cycles, cells });
        self.program.exits.len() as u16 - 1
    }

    /// A fetch or store, with the exit that it takes where memory is not plain.
    fn access(&mut self, handler: Handler, value: Register, address: [Value; 2], before: &Snapshot) -> Op {
        let [base, offset] = self.registers(address);
        Op::new(handler, value, [base, offset, self.exit(before)])
    }

    /// Appends the instruction for a node.
    fn node(&mut self, node: &Node, position: usize) {
        let result = self.registers[position];
        let op = match *node {
            Node::Binary(operation, mut operands) => {
                if operation.is_commutative() && self.last == Some(operands[1]) {
                    operands.reverse();
                }
                let handler = run::binary(operation, self.last == Some(operands[0]));
                Op::new(handler, result, self.registers(operands))
            }
            Node::Quotient(operands) => Op::new(run::QUOTIENT, result, self.registers(operands)),
            Node::Remainder(operands) => Op::new(run::REMAINDER, result, self.registers(operands)),
            Node::Fetch { width, address, ref before } => {
                let handler = if width == Width::Byte { run::FETCH_BYTE } else { run::FETCH_CELL };
                self.access(handler, result, address, before)
            }
            Node::Store { width, address, value, ref before } => {
                let handler = if width == Width::Byte { run::STORE_BYTE } else { run::STORE_CELL };
                let value = self.register(value);
                self.access(handler, value, address, before)
            }
        };
        self.program.push(op, self.start);
        if !matches!(node, Node::Store { .. }) {
            self.last = Some(Value::Node(position as u16));
        }
    }

    /// Puts the results in their cells, and goes on.
    fn finish(&mut self, block: &Block) {
        let moves = block.results.iter().map(|&(cell, value)| (cell.register(), self.register(value)));
        let mut moves: Vec<_> = moves.filter(|(to, from)| to != from).collect();
        let op = self.ending(&block.ending, &mut moves);
        self.move_all_at_once(moves);
        let label = self.program.push(op, self.start);
        match block.ending {
            Ending::Jump(successor) => self.program.join(label, &[successor]),
            Ending::Fork(_, successors) => self.program.join(label, &successors),
            Ending::Dispatch(_, destination, successor) => {
                self.program.join_dispatch(label, destination, successor, 0)
            }
            Ending::Leave(_) => {}
        }
    }

    /// The last instruction, without its edges.
    fn ending(&mut self, ending: &Ending, moves: &mut Vec<(Register, Register)>) -> Op {
        let mut surviving = |value| self.surviving(value, moves);
        match *ending {
            Ending::Jump(_) => Op::new(run::JUMP, 0, []),
            Ending::Fork(Test::Equal(pair), _) => Op::new(run::IF_EQUAL, 0, pair.map(surviving)),
            Ending::Fork(Test::Less(pair), _) => Op::new(run::IF_LESS, 0, pair.map(surviving)),
            Ending::Fork(Test::Loop { index, step }, _) => {
                let handler = if step == Value::Constant(1) { run::LOOP } else { run::PLUS_LOOP };
                Op::new(handler, index.register(), [index.register() + 1, surviving(step)])
            }
            Ending::Dispatch(address, ..) => Op::new(run::DISPATCH, 0, [surviving(address)]),
            Ending::Leave(ref snapshot) => Op::new(run::LEAVE, 0, [0, 0, self.exit(snapshot)]),
        }
    }

    /// A register that will hold `value` once the moves are made.
    fn surviving(&mut self, value: Value, moves: &mut Vec<(Register, Register)>) -> Register {
        let register = self.register(value);
        if moves.iter().all(|&(to, _)| to != register) {
            return register;
        }
        moves.iter().find(|&&(_, from)| from == register).map(|&(to, _)| to).unwrap_or_else(|| {
            let copy = self.temporary();
            moves.push((copy, register));
            copy
        })
    }

    /// Orders the moves so that none spoils the source of another, breaking circles with a temporary.
    fn move_all_at_once(&mut self, mut moves: Vec<(Register, Register)>) {
        while let Some(&(blocked, _)) = moves.first() {
            let (to, from) = match moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != to))
            {
                Some(index) => moves.swap_remove(index),
                None => {
                    let copy = self.temporary();
                    moves.iter_mut().filter(|(_, from)| *from == blocked).for_each(|(_, from)| *from = copy);
                    (copy, blocked)
                }
            };
            self.program.push(Op::new(run::MOVE, to, [from]), self.start);
        }
    }
}
