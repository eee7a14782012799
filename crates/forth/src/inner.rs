//! The inner interpreter: runs one word at a time, straight from memory. It is the model for the cache.

use hardware::Stop;

use crate::arithmetic::{self, Division, Operation, loop_repeats};
use crate::layout::{DATA_STACK, INPUT_BUFFER, UP, USER_AREA};
use crate::primitives::{self, Action, JUMP_CYCLES, Width};
use crate::stack_words::{Stack, Stacks};
use crate::system::{Forth, Pending};

/// Where a thread and the two stacks stand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pointers {
    /// The cell being run. The next one is 2 further on, so a return address is that of the calling cell.
    pub ip: u16,
    /// The address of the top cell of the data stack.
    pub data: u16,
    /// The same for the return stack.
    pub returns: u16,
}

/// What follows a word.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Flow {
    /// The next word of the thread.
    Next,
    /// The same, after a call or a jump back: a place worth translating if it comes often.
    Arrived,
    /// Whatever is now [`Pending`].
    Pending,
    /// The word has done nothing, and is to be run again after this stop.
    Retry(Stop),
    /// The word is done, and the host must be told.
    Tell(Stop),
}

impl Forth {
    /// Runs words until time is up or something else is pending.
    pub(crate) fn run_thread<const ONE_WORD: bool>(&mut self) -> Option<Stop> {
        while !self.board.io.out_of_time() {
            self.word = self.next_cell();
            match self.run_code(self.board.word(self.word)) {
                Flow::Next => {}
                Flow::Arrived if self.stack_has_overflowed() => {
                    self.crash(
                        "Overflow",
                        "a stack has overflowed; is a loop or a recursion endless?".into(),
                    );
                    return None;
                }
                Flow::Arrived => {
                    let budget = self.board.io.deadline.saturating_sub(self.board.io.cycles);
                    self.board.io.cycles += self.cache.visit(&mut self.pointers, &mut self.board.ram, budget);
                }
                flow => return self.stop_for(flow),
            }
            if ONE_WORD {
                break;
            }
        }
        None
    }

    /// The original goes on, and wrecks its user variables. Stopping short of that keeps the dictionary.
    /// A stack that a program has moved elsewhere is left alone.
    fn stack_has_overflowed(&self) -> bool {
        (INPUT_BUFFER..DATA_STACK.start).contains(&self.pointers.data)
            || (USER_AREA..INPUT_BUFFER - 8).contains(&self.pointers.returns)
    }

    /// Runs one word outside a thread.
    pub(crate) fn run_word(&mut self, word: u16) -> Option<Stop> {
        self.word = word;
        self.run_primitive(self.board.word(word))
    }

    /// Runs what a code field points at, outside a thread.
    pub(crate) fn run_primitive(&mut self, code: u16) -> Option<Stop> {
        let flow = self.run_code(code);
        self.stop_for(flow)
    }

    /// What the host must be told after a word, if anything.
    fn stop_for(&mut self, flow: Flow) -> Option<Stop> {
        match flow {
            Flow::Next | Flow::Arrived | Flow::Pending => None,
            Flow::Tell(stop) => Some(stop),
            Flow::Retry(stop) => {
                self.pending = Some(Pending::Word(self.word));
                Some(stop)
            }
        }
    }

    /// Runs what a code field points at, for the word in [`Self::word`].
    #[inline(always)]
    fn run_code(&mut self, code: u16) -> Flow {
        let Some(primitive) = primitives::at(code) else { return self.jump_to_machine_code(code) };
        let body = self.word.wrapping_add(2);
        self.charge(primitive.cycles);
        match primitive.action {
            Action::Stack(word) => word.run(self),
            Action::Colon => return self.call(self.word),
            Action::Does => {
                self.push(body.wrapping_add(2));
                return self.call(self.board.word(body).wrapping_sub(2));
            }
            Action::Constant => self.push(self.board.word(body)),
            Action::Variable => self.push(body),
            Action::User => self.push(self.board.word(UP).wrapping_add(self.board.word(body))),
            Action::Exit => self.pointers.ip = self.pop_from(Stack::Return),
            Action::Execute => {
                self.pending = Some(Pending::Word(self.pop()));
                return Flow::Pending;
            }
            Action::Literal => {
                let number = self.next_cell();
                self.push(number);
            }
            Action::Branch => return self.branch(true),
            Action::BranchIfZero => {
                let jumps = self.pop() == 0;
                self.charge(u16::from(jumps) * JUMP_CYCLES);
                return self.branch(jumps);
            }
            Action::Loop => return self.close_loop(1),
            Action::PlusLoop => {
                let step = self.pop();
                return self.close_loop(step);
            }
            Action::Fetch(width) => {
                let address = self.pop();
                let value =
                    if width == Width::Byte { self.fetch_byte(address).into() } else { self.fetch(address) };
                self.push(value);
            }
            Action::Store(width) => {
                let [value, address] = self.pop_all();
                if width == Width::Byte {
                    self.store_byte(address, value as u8)
                } else {
                    self.store(address, value)
                }
            }
            Action::AddStore => {
                let [addend, address] = self.pop_all();
                let sum = self.fetch(address).wrapping_add(addend);
                self.store(address, sum);
            }
            Action::Service(serve) => return serve(self),
        }
        Flow::Next
    }

    /// Counts cycles of machine time.
    #[inline]
    pub(crate) fn charge(&mut self, cycles: impl Into<u64>) {
        self.board.io.cycles += cycles.into();
    }

    #[inline]
    pub(crate) fn next_cell(&mut self) -> u16 {
        self.pointers.ip = self.pointers.ip.wrapping_add(2);
        self.board.word(self.pointers.ip)
    }

    #[inline]
    fn call(&mut self, ip: u16) -> Flow {
        self.push_on(Stack::Return, self.pointers.ip);
        self.pointers.ip = ip;
        Flow::Arrived
    }

    /// An offset counts from its own cell.
    #[inline]
    fn branch(&mut self, jumps: bool) -> Flow {
        let offset = self.next_cell();
        if !jumps {
            return Flow::Next;
        }
        self.pointers.ip = self.pointers.ip.wrapping_add(offset).wrapping_sub(2);
        if offset.cast_signed() < 0 { Flow::Arrived } else { Flow::Next }
    }

    /// Adds `step` to the index, and branches back unless the loop is over.
    #[inline]
    fn close_loop(&mut self, step: u16) -> Flow {
        let index = self.peek(Stack::Return, 0).wrapping_add(step);
        self.set_cell(Stack::Return, self.pointers.returns, index);
        let repeats = loop_repeats(index, self.peek(Stack::Return, 1), step);
        if !repeats {
            self.pointers.returns = self.pointers.returns.wrapping_add(4);
        }
        self.branch(repeats)
    }
}

impl Stacks for Forth {
    type Value = u16;

    #[inline]
    fn constant(number: u16) -> u16 {
        number
    }

    #[inline]
    fn compute(&mut self, operation: Operation, left: u16, right: u16) -> u16 {
        operation.apply(left, right)
    }

    fn divide(&mut self, [low, high, divisor]: [u16; 3]) -> Division<u16> {
        arithmetic::divide(low, high, divisor)
    }

    #[inline]
    fn top(&mut self, stack: Stack) -> &mut u16 {
        if stack == Stack::Data { &mut self.pointers.data } else { &mut self.pointers.returns }
    }

    #[inline]
    fn cell(&mut self, _: Stack, address: u16) -> u16 {
        self.board.word(address)
    }

    #[inline]
    fn set_cell(&mut self, _: Stack, address: u16, value: u16) {
        self.store(address, value);
    }
}
