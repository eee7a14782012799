//! The words that are written in Rust, and what each costs on the original.
//!
//! The cycles include the 27 of `NEXT`. They were measured for the common words, and are estimates for the rest.
//! Names in small letters are in no vocabulary: they are the kinds of code field, and helpers of the Forth source.

use crate::arithmetic::Operation::{self, *};
use crate::inner::Flow;
use crate::layout::NEXT;
use crate::stack_words::Stack::{Data, Return};
use crate::stack_words::StackWord;
use crate::system::Forth;

/// What `0BRANCH` costs more when it jumps.
pub const JUMP_CYCLES: u16 = 10;

/// Each primitive has one address from here on, which is what its code field holds.
const CODES_START: u16 = NEXT + 1;
pub const CODES_END: u16 = CODES_START + PRIMITIVES.len() as u16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Byte,
    Cell,
}

#[derive(Debug, Clone, Copy)]
pub enum Action {
    Colon,
    Constant,
    Variable,
    User,
    Does,
    Exit,
    Execute,
    Literal,
    Branch,
    BranchIfZero,
    Loop,
    PlusLoop,
    Fetch(Width),
    Store(Width),
    AddStore,
    Stack(StackWord),
    /// Anything larger. The cache leaves these to the inner interpreter.
    Service(fn(&mut Forth) -> Flow),
}

pub struct Primitive {
    pub name: &'static str,
    pub cycles: u16,
    pub action: Action,
}

/// The primitive that a code field names, unless it points at machine code.
#[inline]
pub fn at(code: u16) -> Option<&'static Primitive> {
    PRIMITIVES.get(usize::from(code.wrapping_sub(CODES_START)))
}

/// What the code field of a primitive holds.
pub fn code_of(name: &str) -> u16 {
    let index = PRIMITIVES.iter().position(|primitive| primitive.name == name);
    CODES_START + index.unwrap_or_else(|| panic!("{name} is no primitive")) as u16
}

const fn word(name: &'static str, cycles: u16, action: Action) -> Primitive {
    Primitive { name, cycles, action }
}

const fn stack(name: &'static str, cycles: u16, action: StackWord) -> Primitive {
    word(name, cycles, Action::Stack(action))
}

const fn binary(name: &'static str, cycles: u16, operation: Operation) -> Primitive {
    stack(name, cycles, StackWord::Binary(operation))
}

const fn service(name: &'static str, cycles: u16, serve: fn(&mut Forth) -> Flow) -> Primitive {
    word(name, cycles, Action::Service(serve))
}

pub static PRIMITIVES: &[Primitive] = &[
    word("colon", 47, Action::Colon),
    word("constant", 47, Action::Constant),
    word("variable", 45, Action::Variable),
    word("user", 51, Action::User),
    word("does", 71, Action::Does),
    // Control.
    word(";S", 43, Action::Exit),
    word("EXECUTE", 40, Action::Execute),
    word("LIT", 53, Action::Literal),
    word("BRANCH", 47, Action::Branch),
    word("0BRANCH", 50, Action::BranchIfZero),
    word("(LOOP)", 89, Action::Loop),
    word("(+LOOP)", 95, Action::PlusLoop),
    stack("(DO)", 68, StackWord::Do),
    stack("LEAVE", 41, StackWord::Leave),
    // Stacks.
    stack("DROP", 32, StackWord::Drop),
    stack("SWAP", 53, StackWord::Swap),
    stack("DUP", 52, StackWord::Copy(Data, 0)),
    stack("OVER", 44, StackWord::Copy(Data, 1)),
    stack("R", 49, StackWord::Copy(Return, 0)),
    stack("I", 49, StackWord::Copy(Return, 0)),
    stack("J", 65, StackWord::Copy(Return, 2)),
    stack(">R", 52, StackWord::Move(Data, Return)),
    stack("R>", 52, StackWord::Move(Return, Data)),
    stack("SP@", 40, StackWord::Pointer(Data, 0)),
    stack("RP@", 42, StackWord::Pointer(Return, 2)),
    service("SP!", 40, Forth::empty_data_stack),
    service("RP!", 37, Forth::empty_return_stack),
    // Arithmetic.
    binary("+", 50, Add),
    binary("-", 186, Subtract),
    binary("*", 563, Multiply),
    binary("/", 3160, Divide),
    binary("MOD", 3100, Remainder),
    binary("AND", 53, And),
    binary("OR", 53, Or),
    binary("XOR", 53, Xor),
    binary("SHIFT", 90, Shift),
    binary("MIN", 441, Minimum),
    binary("MAX", 441, Maximum),
    binary("+-", 199, ApplySign),
    binary("=", 326, Equal),
    binary("<", 67, Less),
    binary("U<", 667, UnsignedLess),
    stack(">", 81, StackWord::Greater),
    stack("1+", 40, StackWord::Unary(Add, 1)),
    stack("2+", 41, StackWord::Unary(Add, 2)),
    stack("2/", 51, StackWord::Unary(Divide, 2)),
    stack("0=", 50, StackWord::Unary(Equal, 0)),
    stack("0<", 49, StackWord::Unary(Less, 0)),
    stack("MINUS", 46, StackWord::Negate),
    stack("/MOD", 2980, StackWord::DivideWithRemainder),
    stack("U*", 570, StackWord::UnsignedMultiply),
    stack("U/", 870, StackWord::UnsignedDivide),
    stack("D+", 106, StackWord::AddDoubles),
    stack("DMINUS", 75, StackWord::NegateDouble),
    // Memory and text. The services add what depends on length.
    word("@", 47, Action::Fetch(Width::Cell)),
    word("C@", 47, Action::Fetch(Width::Byte)),
    word("!", 48, Action::Store(Width::Cell)),
    word("C!", 42, Action::Store(Width::Byte)),
    word("+!", 50, Action::AddStore),
    service("CMOVE", 123, Forth::move_bytes),
    service("FILL", 740, Forth::fill_bytes),
    service("MATCH", 150, Forth::match_text),
    service("DIGIT", 70, Forth::digit),
    service("ENCLOSE", 120, Forth::enclose),
    service("WORD", 4900, Forth::word),
    service("(FIND)", 150, Forth::find),
    // Devices. The board adds the time of the device itself.
    service("EMIT", 700, Forth::emit),
    service("send", 600, Forth::send),
    service("KEY", 200, Forth::key),
    service("?TERM", 60, Forth::poll_delete_key),
    service("delete-pressed", 60, Forth::delete_key_pressed),
    service("PSET", 470, Forth::plot),
    service("PLOT", 470, Forth::plot),
    service("PGET", 470, Forth::pixel),
    service("DRAW", 600, Forth::draw),
    service("BEEP", 400, Forth::beep),
    service("COPY", 400, Forth::copy_screen),
    service("(CLK)", 200, Forth::copy_clock),
    service("RSPWR", 400, Forth::power_serial),
    service("RSPUT", 150, Forth::put_serial),
    service("RSGET", 150, Forth::get_serial),
    service("MON", 40, Forth::monitor),
    service("SEEK", 400, Forth::seek),
    service("counter", 100, Forth::counter),
    service("counter!", 100, Forth::set_counter),
    service("choose-transfer", 12_000, Forth::choose_transfer),
    service("transfer", 400, Forth::transfer),
    // What the host is told, and what it supplies. The original has no such words, so they cost next to nothing.
    service("reset-cold", 1, Forth::reset_cold),
    service("reset-warm", 1, Forth::reset_warm),
    service("dictionary-sound", 1, Forth::push_dictionary_is_intact),
    service("command-begins", 1, Forth::command_begins),
    service("command-ends", 1, Forth::command_ends),
    service("hush", 1, Forth::begin_prompt),
    service("input-begins", 1, Forth::input_begins),
    service("input-returned", 1, Forth::input_returned),
    service("input-ends", 1, Forth::input_ends),
    service("failed", 1, Forth::failed),
    service("source-line", 1, Forth::source_line),
    service("source-screen", 1, Forth::source_screen),
    service("source-text", 1, Forth::source_is_text),
    service("stop-clock", 1, Forth::stop_clock),
    service("start-clock", 1, Forth::start_clock),
    service("tib-typed", 1, Forth::tib_typed),
];
