//! Turns a traced block into instructions: drops what is not needed, and gives each result a register.

use super::op::{
    Access, CELLS, Cell, Edge, Exit, FIRST_CONSTANT, FIRST_TEMPORARY, Fork, KnownReturn, Op, Operands, Place,
    Register,
};
use super::program::Program;
use super::trace::{Block, Ending, Node, Snapshot, Test, Value, Way};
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
            Ending::Fork(Test::Loop { step: value, .. }, _) | Ending::Return(value, _) => {
                uses.read(&[*value], end)
            }
            Ending::Leave(snapshot) => uses.keep(snapshot, end),
        }
        block.nodes.iter().enumerate().rev().for_each(|(position, node)| uses.visit(node, position));
        uses
    }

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

    fn exit(&mut self, snapshot: &Snapshot) -> u16 {
        let cells = snapshot.cells.iter().map(|&(cell, sum)| (cell, self.registers(sum))).collect();
        self.program.exits.push(Exit { place: snapshot.place, cycles: snapshot.cycles, cells });
        self.program.exits.len() as u16 - 1
    }

    fn access(&mut self, value: Register, address: [Value; 2], before: &Snapshot) -> Access {
        Access { value, address: self.registers(address), exit: self.exit(before) }
    }

    fn node(&mut self, node: &Node, position: usize) {
        let to = self.registers[position];
        let op = match *node {
            Node::Binary(operation, mut operands) => {
                if operation.is_commutative() && self.last == Some(operands[1]) {
                    operands.reverse();
                }
                let [left, right] = self.registers(operands);
                Op::binary(operation, Operands { to, left, right }, self.last == Some(operands[0]))
            }
            Node::Quotient(operands) => Op::Quotient { to, operands: self.registers(operands) },
            Node::Remainder(operands) => Op::Remainder { to, operands: self.registers(operands) },
            Node::Fetch { width, address, ref before } => {
                let access = self.access(to, address, before);
                if width == Width::Byte { Op::FetchByte(access) } else { Op::FetchCell(access) }
            }
            Node::Store { width, address, value, ref before } => {
                let from = self.register(value);
                let access = self.access(from, address, before);
                let op = if width == Width::Byte { Op::StoreByte(access) } else { Op::StoreCell(access) };
                return self.program.push(op, self.start);
            }
        };
        self.program.push(op, self.start);
        self.last = Some(Value::Node(position as u16));
    }

    /// Puts the results in their cells, and goes on.
    fn finish(&mut self, block: &Block) {
        let moves = block.results.iter().map(|&(cell, value)| (cell.register(), self.register(value)));
        let mut moves: Vec<_> = moves.filter(|(to, from)| to != from).collect();
        let (op, ways) = self.ending(&block.ending, &mut moves);
        self.move_all_at_once(moves);
        self.program.push_ending(op, self.start, ways);
    }

    /// The last instruction, with its edges still to be joined to the ways.
    fn ending<'e>(&mut self, ending: &'e Ending, moves: &mut Vec<(Register, Register)>) -> (Op, &'e [Way]) {
        let edge = |(_, cycles): Way| Edge { to: 0, cycles };
        match ending {
            Ending::Jump(way) => (Op::Jump(edge(*way)), std::slice::from_ref(way)),
            Ending::Fork(test, ways) => {
                let fork = |[left, right]: [Register; 2]| Fork { left, right, edges: ways.map(edge) };
                let op = match *test {
                    Test::Equal(pair) => Op::IfEqual(fork(pair.map(|value| self.surviving(value, moves)))),
                    Test::Less(pair) => Op::IfLess(fork(pair.map(|value| self.surviving(value, moves)))),
                    Test::Loop { index, step } => {
                        let fork = fork([index.register(), index.register() + 1]);
                        if step == Value::Constant(1) {
                            Op::Loop(fork)
                        } else {
                            Op::PlusLoop(self.surviving(step, moves), fork)
                        }
                    }
                };
                (op, ways)
            }
            Ending::Return(address, way) => {
                let from = self.surviving(*address, moves);
                (Op::Return { from, cycles: way.1, known: [KnownReturn::NONE; 2] }, std::slice::from_ref(way))
            }
            Ending::Leave(snapshot) => (Op::Leave(self.exit(snapshot)), &[]),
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
            self.program.push(Op::Move { to, from }, self.start);
        }
    }
}
