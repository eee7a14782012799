//! What the engine asks of a dialect.

use std::ops::Range;

use hardware::Io;
use numbers::{Arithmetic, Fault, Kind, Parsed};

use super::{
    Address, Compiled, Compiler, Error, Expr, Layout, Lexeme, Name, Parse, Position, Rules, Step, Text, Type,
    Vm, Work,
};
use crate::statements::items::{Field, Source};
use crate::statements::variables::assignment;

/// A dialect's default floating type.
pub type RealOf<D> = <<D as Dialect>::Number as Arithmetic>::Real;

/// Where output goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Console,
    Printer,
    /// An open file, by its number.
    File(u8),
}

/// A piece of a `PRINT`, which the dialect lays out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PrintItem<'a> {
    Text(&'a [u8]),
    /// A number, as [`Dialect::format`] writes it.
    Number(&'a [u8]),
    Comma,
    Tab(i32),
    Spaces(i32),
    /// The end of a `PRINT` whose last item has no separator after it.
    End,
    /// The end of a listed line, or of a `PRINT` without items.
    Newline,
    /// The end of a `PRINT USING`, and whether a separator holds its line open.
    EndOfUsing {
        held: bool,
    },
}

/// Why a line is wanted from the keyboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Prompt {
    /// A command has ended.
    Ready,
    /// A program line has been stored, or nothing was typed.
    Again,
    /// `AUTO` offers this line, which may exist already.
    Auto { number: u16, exists: bool },
    /// A program wants a reply.
    Reply,
}

/// How the typing of a line ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Line(Vec<u8>),
    Abandoned,
}

/// Something the engine has to tell the user, in the dialect's words. No line means a typed statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Announcement {
    Error {
        number: u8,
        line: Option<u16>,
    },
    Stop {
        line: Option<u16>,
    },
    Break {
        line: Option<u16>,
    },
    Trace {
        line: u16,
    },
    /// A reply did not suit an `INPUT`.
    Redo,
    /// `RENUM` met a reference to no line, in a line that had one number and now has another.
    Dangling {
        target: u16,
        old_line: u16,
        new_line: u16,
    },
}

/// A BASIC with the machine it runs on.
pub trait Dialect: Sized + 'static {
    type Number: Arithmetic;

    const RULES: Rules;
    const LAYOUT: Layout;

    // The machine

    /// The RAM that holds the program and its data.
    fn ram(&self) -> &[u8];
    fn ram_mut(&mut self) -> &mut [u8];
    fn io(&mut self) -> &mut Io;
    /// The original's cycles for a piece of work.
    fn cost(work: Work) -> u32;
    /// Looks at the keys that act at once, between budgets. It may ask for a break, a wait or to leave.
    fn attend(&mut self) -> Step;

    // The text of a program

    /// Splits a typed line into its number, if it has one, and its text.
    fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error>;
    /// The stored form of a line's text.
    fn tokenize(&mut self, typed: &[u8]) -> Result<Vec<u8>, Error>;
    /// A stored line as `LIST` shows it.
    fn spell(&self, number: u16, stored: &[u8]) -> Vec<u8>;
    /// The same, even where `LIST` would cut it short.
    fn spell_in_full(&self, number: u16, stored: &[u8]) -> Vec<u8> {
        self.spell(number, stored)
    }
    /// Whether a word that is stored as a name can begin a statement.
    fn names_a_statement(_word: &[u8]) -> bool {
        false
    }
    /// The length of the stored text that `bytes` begin with, without the zero that ends it.
    fn text_length(bytes: &[u8]) -> usize {
        bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())
    }
    /// The first token at or after `at`. Unless it is the end, it spans at least a byte.
    fn lex(&self, line: &[u8], at: usize) -> Lexeme;
    /// The numeric constant that `text` begins with.
    fn constant(text: &[u8]) -> Parsed<Self::Number> {
        Self::Number::parse(text, Kind::Integer)
    }
    /// The line number that `text` begins with, and its length.
    fn line_number(text: &[u8]) -> Result<(u16, usize), Error>;
    /// Where a stored line names other lines, for `RENUM`.
    fn line_references(&self, _line: &[u8]) -> Vec<(Range<usize>, u16)> {
        Vec::new()
    }
    /// The stored form of a reference to a line.
    fn encode_line_number(number: u16) -> Vec<u8> {
        number.to_string().into_bytes()
    }

    // Keywords

    /// Compiles the statement that begins with `word`, which has been read.
    fn statement(compiler: &mut Compiler<Self>, word: &'static str) -> Compiled<Self>;
    /// Compiles a statement that begins with a name, which has not been read.
    fn named_statement(compiler: &mut Compiler<Self>) -> Compiled<Self> {
        assignment(compiler)
    }
    /// Parses the function that begins with `word`, which has been read.
    fn function(compiler: &mut Compiler<Self>, word: &'static str) -> Parse<Self, Expr<Self>>;

    // Memory

    /// The bytes in front of a variable's value or an array's shape.
    fn entry_header(letters: &[u8], ty: Type, is_function: bool) -> Vec<u8>;
    /// The type and length of the header that `bytes` begin with.
    fn read_header(bytes: &[u8]) -> Option<(Type, usize)>;
    /// Whether the header that `bytes` begin with is a function's.
    fn is_function(bytes: &[u8]) -> bool;
    /// Called before a variable, or an array with `rank` dimensions, is made. It may refuse that.
    fn admit(_vm: &Vm<Self>, _name: &Name, _rank: usize) -> Result<(), Error> {
        Ok(())
    }
    /// The string that the variable at `place` holds.
    #[inline]
    fn load_text(ram: &[u8], place: Address) -> Text {
        let address = Self::LAYOUT.read(&ram[place + 1..][..Self::LAYOUT.word]).min(ram.len());
        let length = usize::from(ram[place]).min(ram.len() - address);
        Text { address: address as u32, length: length as u8, temporary: false }
    }
    /// Moves the topmost pending string into the variable at `place`.
    #[inline]
    fn store_text(vm: &mut Vm<Self>, place: Address) -> Result<(), Error> {
        vm.store_described_text(place)
    }
    /// Copies bytes for the `MID$` statement, where source and target may overlap.
    fn overwrite(ram: &mut [u8], source: Range<Address>, target: Address) {
        ram.copy_within(source, target);
    }
    /// Called before lines are stored or deleted: refuses that, or forgets what an edit makes BASIC forget.
    fn before_edit(vm: &mut Vm<Self>) -> Step;
    /// Called when the program's text has grown by so many bytes.
    fn program_resized(_vm: &mut Vm<Self>, _growth: isize) {}
    /// Forgets the dialect's share of what `RUN` forgets, files aside.
    fn reset(&mut self);
    /// Called when the program runs out of lines. `CONT` then does nothing.
    fn ran_off_the_end(vm: &mut Vm<Self>) {
        vm.stop_at(Position::start_of(vm.lines.len() as u32));
    }
    /// Closes all files.
    fn close_files(vm: &mut Vm<Self>) -> Step;

    // Numbers and errors

    /// An address argument.
    fn address(number: Self::Number) -> Result<i32, Error>;
    /// Appends a number as `STR$` gives it.
    fn format(&self, number: Self::Number, text: &mut Vec<u8>) {
        if number.compare(Arithmetic::from_integer(0)).is_ge() {
            text.push(b' ');
        }
        number.format(text);
    }
    /// The item of a `DATA` or a reply that `text` begins with, and its length up to the separator or the end.
    /// A syntax error means that the item does not suit a variable of type `ty`.
    fn read_item(text: &[u8], ty: Type, source: Source) -> Result<(Field<Self::Number>, usize), Error>;
    /// The value of type `kind` to go on with after a fault, where the dialect goes on.
    fn recover(_vm: &mut Vm<Self>, fault: Fault, _kind: Kind) -> Result<Self::Number, Error> {
        Err(fault.into())
    }
    /// The value of `ERR`.
    fn error_number(error: Error) -> u8;
    /// What the machine calls an error, and what that means.
    fn describe_error(&self, number: u8) -> (String, &'static str);

    // The console and other output

    /// Sends a byte. After a wait the same byte is offered again. The console never waits or fails.
    fn put(vm: &mut Vm<Self>, channel: Channel, byte: u8) -> Step;
    /// Appends the bytes for a piece of a `PRINT`.
    fn lay_out(&self, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>);
    /// Tells the user something.
    fn announce(vm: &mut Vm<Self>, announcement: Announcement);
    /// Shows a prompt and begins taking a line.
    fn prompt(vm: &mut Vm<Self>, prompt: Prompt);
    /// Goes on taking the line, or waits.
    fn read_line(&mut self) -> Step<Reply>;
    /// Takes a key, or waits for one.
    fn read_key(&mut self) -> Step<u8>;
    /// Takes a key if there is one.
    fn poll_key(&mut self) -> Step<Option<u8>>;
}
