//! Follows a thread without running it, to learn what it computes up to its next real decision.
//!
//! Calls, returns, constants and all shuffling of the stacks leave no trace: only arithmetic and memory accesses
//! become [`Node`]s.

use super::marks::Marks;
use super::op::{CALLERS, CELLS, Cell, Destination, Known, Place};
use crate::arithmetic::{Division, Operation};
use crate::layout::USER_AREA;
use crate::primitives::{self, Action, JUMP_CYCLES, Width};
use crate::stack_words::{Stack, Stacks};

/// A block ends after so many words or cycles, which keeps it within the temporaries and the 16-bit cycle counts.
const MOST_WORDS: usize = 96;
const MOST_CYCLES: u16 = 30_000;

const ZERO: Value = Value::Constant(0);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Constant(u16),
    /// A constant that a call has pushed.
    ReturnAddress(u16),
    /// What the cell held when the block began.
    Input(Cell),
    /// The result of the node with this index.
    Node(u16),
}

impl Value {
    pub fn number(self) -> Option<u16> {
        match self {
            Self::Constant(number) | Self::ReturnAddress(number) => Some(number),
            _ => None,
        }
    }
}

/// Where the machine stands, for handing over to the inner interpreter.
pub struct Snapshot {
    pub place: Place,
    pub cycles: u16,
    /// The live cells that have changed, each as a sum.
    pub cells: Vec<(Cell, [Value; 2])>,
}

pub enum Node {
    Binary(Operation, [Value; 2]),
    Quotient([Value; 3]),
    Remainder([Value; 3]),
    Fetch { width: Width, address: [Value; 2], before: Snapshot },
    Store { width: Width, address: [Value; 2], value: Value, before: Snapshot },
}

/// What decides between the two ways out of a block.
#[derive(Clone, Copy)]
pub enum Test {
    Equal([Value; 2]),
    Less([Value; 2]),
    /// The index is in that cell, and the limit in the next.
    Loop {
        index: Cell,
        step: Value,
    },
}

/// Where a block goes on, and what it has cost by then.
#[derive(Clone, Copy)]
pub struct Successor {
    pub place: Place,
    pub cycles: u16,
}

pub enum Ending {
    Jump(Successor),
    /// The first successor is taken if the test holds.
    Fork(Test, [Successor; 2]),
    /// Goes on at an address that is not known yet.
    Dispatch(Value, Destination, Successor),
    Leave(Snapshot),
}

pub struct Block {
    pub nodes: Vec<Node>,
    /// What must be in the cells' registers at the end, where it is not there already.
    pub results: Vec<(Cell, Value)>,
    pub ending: Ending,
}

/// The block that begins at `start`. The bytes that it depends on become watched in `marks`.
pub fn trace(start: Place, ram: &[u8; 0x10000], marks: &mut Marks) -> Block {
    let mut cells = std::array::from_fn(|index| Value::Input(Cell(index as u8)));
    start
        .callers
        .iter()
        .flatten()
        .for_each(|known| cells[known.cell.index()] = Value::ReturnAddress(known.address));
    if let Some(known) = start.executed {
        cells[known.cell.index()] = Value::Constant(known.address);
    }
    let state = State { ip: start.ip, data: start.data, returns: start.returns, cycles: 0, cells };
    let mut tracer =
        Tracer { ram, marks, nodes: Vec::new(), before: state.clone(), now: state, left_the_stacks: false };
    let ending = tracer.follow();
    let results = match &ending {
        Ending::Jump(next) | Ending::Dispatch(.., next) | Ending::Fork(_, [next, _]) => {
            tracer.now.changes(&next.place).collect()
        }
        Ending::Leave(_) => Vec::new(),
    };
    Block { nodes: tracer.nodes, results, ending }
}

#[derive(Clone)]
struct State {
    ip: u16,
    data: u16,
    returns: u16,
    cycles: u16,
    cells: [Value; CELLS],
}

impl State {
    /// The newest return addresses stay unwritten, and the next block is translated for them. So a short word is
    /// in effect inlined even if it has branches. Without this, the benchmarks take 1.1 times as long.
    fn place(&self) -> Place {
        let mut place = Place {
            ip: self.ip,
            data: self.data,
            returns: self.returns,
            callers: [None; CALLERS],
            executed: None,
        };
        let mut callers = place.live_cells().filter_map(|cell| match self.cells[cell.index()] {
            Value::ReturnAddress(address) => Some(Known { cell, address }),
            _ => None,
        });
        place.callers.fill_with(|| callers.next());
        place
    }

    /// The cells whose registers do not hold what `place` expects of them.
    fn changes(&self, place: &Place) -> impl Iterator<Item = (Cell, Value)> {
        let unwritten = |cell| place.callers.iter().flatten().any(|caller| caller.cell == cell);
        let cells = place.live_cells().map(|cell| (cell, self.cells[cell.index()]));
        cells.filter(move |&(cell, value)| value != Value::Input(cell) && !unwritten(cell))
    }

    fn snapshot(&self) -> Snapshot {
        let place = self.place();
        let cells = self.changes(&place).map(|(cell, value)| (cell, [value, ZERO])).collect();
        Snapshot { place, cycles: self.cycles, cells }
    }

    fn successor(&self) -> Successor {
        Successor { place: self.place(), cycles: self.cycles }
    }
}

/// What has become of the block after one more word.
enum Progress {
    GoesOn,
    Ends(Ending),
}

struct Tracer<'a> {
    ram: &'a [u8; 0x10000],
    marks: &'a mut Marks,
    nodes: Vec<Node>,
    now: State,
    /// The state before the present word.
    before: State,
    /// Set when the present word has gone outside a stack's usual place.
    left_the_stacks: bool,
}

impl Tracer<'_> {
    /// Traces word after word until the block must end.
    fn follow(&mut self) -> Ending {
        for _ in 0..MOST_WORDS {
            self.before.clone_from(&self.now);
            let nodes_before = self.nodes.len();
            let progress = self.next_word();
            if progress.is_none() || self.left_the_stacks {
                self.nodes.truncate(nodes_before);
                return Ending::Leave(self.before.snapshot());
            }
            if let Some(Progress::Ends(ending)) = progress {
                return ending;
            }
            if self.now.cycles > MOST_CYCLES {
                break;
            }
        }
        Ending::Jump(self.now.successor())
    }

    fn rely_on(&mut self, address: u16) -> Option<u16> {
        self.marks.rely_on(self.ram, address)
    }

    /// Steps on to the next cell of the thread, and reads it.
    fn next_cell(&mut self) -> Option<u16> {
        self.now.ip = self.now.ip.wrapping_add(2);
        self.rely_on(self.now.ip)
    }

    /// Steps over an offset, and gives the `ip` that it leads to.
    fn destination(&mut self) -> Option<u16> {
        Some(self.next_cell()?.wrapping_add(self.now.ip).wrapping_sub(2))
    }

    /// `None` if the word must be left to the inner interpreter.
    fn next_word(&mut self) -> Option<Progress> {
        let word = self.next_cell()?;
        self.word(word)
    }

    /// Traces the word with this code field address; `None` if it must be left to the inner interpreter.
    fn word(&mut self, word: u16) -> Option<Progress> {
        let primitive = primitives::at(self.rely_on(word)?)?;
        let body = word.wrapping_add(2);
        self.now.cycles += primitive.cycles;
        match primitive.action {
            Action::Stack(word) => word.run(self),
            Action::Colon => self.call(word),
            Action::Does => {
                self.push(Value::Constant(body.wrapping_add(2)));
                let thread = self.rely_on(body)?;
                self.call(thread.wrapping_sub(2));
            }
            Action::Variable => self.push(Value::Constant(body)),
            Action::User => {
                let offset = self.rely_on(body)?;
                self.push(Value::Constant(USER_AREA.wrapping_add(offset)));
            }
            Action::Constant => self.push_contents(body),
            Action::Literal => {
                self.now.ip = self.now.ip.wrapping_add(2);
                self.push_contents(self.now.ip);
            }
            Action::Fetch(width) => {
                let address = self.pop();
                let value = self.fetch(width, address);
                self.push(value);
            }
            Action::Store(width) => {
                let [value, address] = self.pop_all();
                self.store(width, address, value);
            }
            Action::AddStore => {
                let [addend, address] = self.pop_all();
                let old = self.fetch(Width::Cell, address);
                let sum = self.compute(Operation::Add, old, addend);
                self.store(Width::Cell, address, sum);
            }
            Action::Branch => self.now.ip = self.destination()?,
            Action::BranchIfZero => return self.branch_if_zero(),
            Action::Loop => return self.close_loop(Value::Constant(1)),
            Action::PlusLoop => {
                let step = self.pop();
                return self.close_loop(step);
            }
            Action::Exit => return Some(self.exit()),
            Action::Execute => return self.execute(),
            Action::Service(_) => return None,
        }
        Some(Progress::GoesOn)
    }

    fn call(&mut self, ip: u16) {
        self.push_on(Stack::Return, Value::ReturnAddress(self.now.ip));
        self.now.ip = ip;
    }

    /// For a word that is not known yet, the block ends before the `EXECUTE`, and each word gets a next one.
    fn execute(&mut self) -> Option<Progress> {
        let (cell, word) = (Cell::at(Stack::Data, self.now.data)?, self.pop());
        if let Some(word) = word.number() {
            let action = primitives::at(self.rely_on(word)?)?.action;
            return if matches!(action, Action::Execute) { None } else { self.word(word) };
        }
        self.now.clone_from(&self.before);
        Some(Progress::Ends(Ending::Dispatch(word, Destination::Word(cell), self.now.successor())))
    }

    /// Traces `;S`. A return address that is not known ends the block.
    fn exit(&mut self) -> Progress {
        let address = self.pop_from(Stack::Return);
        let Some(ip) = address.number() else {
            return Progress::Ends(Ending::Dispatch(address, Destination::Caller, self.now.successor()));
        };
        self.now.ip = ip;
        Progress::GoesOn
    }

    fn branch_if_zero(&mut self) -> Option<Progress> {
        let (flag, destination) = (self.pop(), self.destination()?);
        if let Some(flag) = flag.number() {
            if flag == 0 {
                self.now.ip = destination;
                self.now.cycles += JUMP_CYCLES;
            }
            return Some(Progress::GoesOn);
        }
        let next = self.now.successor();
        let jump =
            Successor { place: Place { ip: destination, ..next.place }, cycles: next.cycles + JUMP_CYCLES };
        Some(Progress::Ends(self.fork_on(flag, next, jump)))
    }

    /// Branches on the comparison that made a flag, so that the flag itself is seldom needed.
    /// Without this, the benchmarks take 1.1 times as long.
    fn fork_on(&self, flag: Value, if_true: Successor, if_false: Successor) -> Ending {
        match self.binary_node(flag) {
            Some((Operation::Equal, [inner, ZERO])) => self.fork_on(inner, if_false, if_true),
            Some((Operation::Equal, pair)) => Ending::Fork(Test::Equal(pair), [if_true, if_false]),
            Some((Operation::Less, pair)) => Ending::Fork(Test::Less(pair), [if_true, if_false]),
            _ => Ending::Fork(Test::Equal([flag, ZERO]), [if_false, if_true]),
        }
    }

    /// Traces `(LOOP)` or `(+LOOP)`, which ends the block.
    fn close_loop(&mut self, step: Value) -> Option<Progress> {
        let destination = self.destination()?;
        let index = Cell::at(Stack::Return, self.now.returns)?;
        let limit = Cell::at(Stack::Return, self.now.returns + 2)?;
        // The instruction works on these two registers, so they must be written.
        for cell in [index, limit] {
            let value = &mut self.now.cells[cell.index()];
            *value = value.number().map_or(*value, Value::Constant);
        }
        let Successor { place, cycles } = self.now.successor();
        let again = Place { ip: destination, ..place };
        let finished = Place { returns: place.returns + 4, ..place };
        Some(Progress::Ends(Ending::Fork(
            Test::Loop { index, step },
            [again, finished].map(|place| Successor { place, cycles }),
        )))
    }

    fn node(&mut self, node: Node) -> Value {
        self.nodes.push(node);
        Value::Node(self.nodes.len() as u16 - 1)
    }

    /// The operation and operands that made a value, if it has two.
    fn binary_node(&self, value: Value) -> Option<(Operation, [Value; 2])> {
        let Value::Node(index) = value else { return None };
        let Node::Binary(operation, operands) = self.nodes[usize::from(index)] else { return None };
        Some((operation, operands))
    }

    /// A constant or literal that the program keeps changing is fetched each time.
    fn push_contents(&mut self, address: u16) {
        let value = match self.rely_on(address) {
            Some(number) => Value::Constant(number),
            None => self.fetch(Width::Cell, Value::Constant(address)),
        };
        self.push(value);
    }

    /// The live cell of the data stack that an access names, as those of `PICK` and `ROLL` do.
    fn stack_cell(&self, width: Width, address: Value) -> Option<Cell> {
        let address = address.number()?;
        if width == Width::Cell && address >= self.now.data { Cell::at(Stack::Data, address) } else { None }
    }

    fn fetch(&mut self, width: Width, address: Value) -> Value {
        if let Some(cell) = self.stack_cell(width, address) {
            return self.now.cells[cell.index()];
        }
        let (address, before) = self.prepare_access(address);
        self.node(Node::Fetch { width, address, before })
    }

    fn store(&mut self, width: Width, address: Value, value: Value) {
        if let Some(cell) = self.stack_cell(width, address) {
            self.now.cells[cell.index()] = value;
            return;
        }
        let (address, before) = self.prepare_access(address);
        self.node(Node::Store { width, address, value, before });
    }

    /// Leaves the addition that made an address to the access itself, unless the sum is wanted anyway.
    /// Without this, the benchmarks take 1.3 times as long.
    fn prepare_access(&self, address: Value) -> ([Value; 2], Snapshot) {
        let mut before = self.before.snapshot();
        let mut holders = before.cells.iter_mut().map(|(_, sum)| sum).filter(|sum| sum[0] == address);
        let terms = match (self.binary_node(address), holders.next(), holders.next()) {
            (Some((Operation::Add, terms)), Some(only_holder), None) => {
                *only_holder = terms;
                terms
            }
            _ => [address, ZERO],
        };
        (terms, before)
    }
}

impl Stacks for Tracer<'_> {
    type Value = Value;

    fn constant(number: u16) -> Value {
        Value::Constant(number)
    }

    fn compute(&mut self, operation: Operation, left: Value, right: Value) -> Value {
        match (left.number(), right.number()) {
            (Some(left), Some(right)) => Value::Constant(operation.apply(left, right)),
            _ => self.node(Node::Binary(operation, [left, right])),
        }
    }

    fn divide(&mut self, operands: [Value; 3]) -> Division<Value> {
        Division {
            remainder: self.node(Node::Remainder(operands)),
            quotient: self.node(Node::Quotient(operands)),
        }
    }

    fn top(&mut self, stack: Stack) -> &mut u16 {
        if stack == Stack::Data { &mut self.now.data } else { &mut self.now.returns }
    }

    fn cell(&mut self, stack: Stack, address: u16) -> Value {
        let cell = Cell::at(stack, address);
        self.left_the_stacks |= cell.is_none();
        cell.map_or(ZERO, |cell| self.now.cells[cell.index()])
    }

    fn set_cell(&mut self, stack: Stack, address: u16, value: Value) {
        match Cell::at(stack, address) {
            Some(cell) => self.now.cells[cell.index()] = value,
            None => self.left_the_stacks = true,
        }
    }
}
