//! What the engine asks of a dialect, a trait for each subject. The text of its lines is [`Syntax`], which needs no machine.

use std::ops::Range;

use hardware::Io;
use numbers::{Arithmetic, Fault, Kind, Parsed};

use super::{
    Address, Compiled, Compiler, Error, Expr, Field, Keyword, Layout, Loop, Name, Parse, Position, Rules,
    RunResult, Source, Syntax, Text, Type, Vm, Work,
};

/// A dialect's default floating type.
pub type RealOf<D> = <<D as Numbers>::Number as Arithmetic>::Real;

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
    /// A number, as [`Numbers::format`](crate::engine::Numbers::format) writes it.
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

/// What a dialect puts in front of a [`PrintItem`].
#[derive(Debug, Clone, Copy)]
pub struct Spacing {
    newline: bool,
    spaces: usize,
}

impl Spacing {
    pub const NEWLINE: Self = Self { newline: true, spaces: 0 };

    pub fn newline_if(newline: bool) -> Self {
        Self { newline, spaces: 0 }
    }

    pub fn spaces(spaces: usize) -> Self {
        Self { newline: false, spaces }
    }

    /// From `column` to `stop`, which is in the next line if it has been passed.
    pub fn tab(column: usize, stop: usize) -> Self {
        if stop < column { Self { newline: true, spaces: stop } } else { Self::spaces(stop - column) }
    }

    /// Appends its bytes. A new line is CR, LF and so many zeros.
    #[inline]
    pub fn append(self, nulls: usize, bytes: &mut Vec<u8>) {
        if self.newline {
            bytes.extend(b"\r\n");
            bytes.resize(bytes.len() + nulls, 0);
        }
        bytes.resize(bytes.len() + self.spaces, b' ');
    }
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

/// A BASIC with the machine it runs on: its rules, its errors, and what it does when a program is edited or ends.
pub trait Dialect: Grammar + Storage + Devices {
    type Syntax: Syntax;

    const RULES: Rules;

    /// The syntax that is in force.
    fn syntax(&self) -> Self::Syntax;
    /// As [`Syntax::tokenize`], for a line typed at the machine, which may print warnings.
    fn tokenize_typed(vm: &mut Vm<Self>, typed: &[u8]) -> Result<Vec<u8>, Error> {
        vm.dialect.syntax().tokenize(typed)
    }
    /// The original's cycles for a piece of work.
    fn cost(work: Work) -> u32;
    /// The value of `ERR`.
    fn error_number(error: Error) -> u8;
    /// What the machine calls an error, and what that means.
    fn describe_error(&self, number: u8) -> (String, &'static str);
    /// Refuses to have a protected program changed.
    fn require_editable(_vm: &Vm<Self>) -> Result<(), Error> {
        Ok(())
    }
    /// Called before lines are stored or deleted: refuses that, or forgets what an edit makes BASIC forget.
    fn before_edit(vm: &mut Vm<Self>) -> RunResult;
    /// Called when the program's text has grown by so many bytes.
    fn program_resized(_vm: &mut Vm<Self>, _growth: isize) {}
    /// Forgets the dialect's share of what `RUN` forgets, files aside.
    fn reset(&mut self);
    /// Called when the program runs out of lines. `CONT` then does nothing.
    fn ran_off_the_end(vm: &mut Vm<Self>) {
        vm.stop_at(Position::start_of(vm.lines.len() as u32));
    }
    /// Called before a `FOR` opens its loop.
    #[inline]
    fn adjust_loop(_open: &mut Loop<RealOf<Self>>) {}
    /// Closes all files.
    fn close_files(vm: &mut Vm<Self>) -> RunResult;
}

/// Which function compiles which keyword.
pub trait Grammar: Numbers {
    /// Compiles the statement that begins with `word`, which has been read.
    fn statement(compiler: &mut Compiler<Self>, word: Keyword) -> Compiled<Self>;
    /// Compiles a statement that begins with a name, which has not been read.
    fn named_statement(compiler: &mut Compiler<Self>) -> Compiled<Self>
    where
        Self: Dialect,
    {
        compiler.assignment()
    }
    /// Parses the function that begins with `word`, which has been read.
    fn function(compiler: &mut Compiler<Self>, word: Keyword) -> Parse<Self, Expr<Self>>;
}

/// A dialect's numbers, and how they are read and written.
pub trait Numbers: Sized + 'static {
    type Number: Arithmetic;

    /// The numeric constant that `text` begins with.
    fn constant(text: &[u8]) -> Parsed<Self::Number> {
        Self::Number::parse(text, Kind::Integer)
    }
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
}

/// How a dialect's variables and strings lie in RAM.
pub trait Storage: Numbers {
    const LAYOUT: Layout;

    /// The RAM that holds the program and its data.
    fn ram(&self) -> &[u8];
    fn ram_mut(&mut self) -> &mut [u8];
    /// The bytes in front of a variable's value or an array's shape.
    fn entry_header(letters: &[u8], ty: Type, is_function: bool) -> Vec<u8>;
    /// The type and length of the header that `bytes` begin with.
    fn read_header(bytes: &[u8]) -> Option<(Type, usize)>;
    /// Whether the header that `bytes` begin with is a function's.
    fn is_function(bytes: &[u8]) -> bool;
    /// Called before a variable, or an array with `rank` dimensions, is made. It may refuse that.
    fn check_new_variable(_vm: &Vm<Self>, _name: &Name, _rank: usize) -> Result<(), Error> {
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
    fn store_text(vm: &mut Vm<Self>, place: Address) -> Result<(), Error>
    where
        Self: Dialect,
    {
        vm.store_descriptor(place)
    }
    /// Copies bytes for the `MID$` statement, where source and target may overlap.
    fn overwrite(ram: &mut [u8], source: Range<Address>, target: Address) {
        ram.copy_within(source, target);
    }
}

/// The keyboard, the screen and the other places that output goes to.
pub trait Devices: Numbers {
    fn io(&mut self) -> &mut Io;
    /// Looks at the keys that act at once, between budgets. It may ask for a break, a wait or to leave.
    fn poll_break(&mut self) -> RunResult;
    /// Sends a byte. After a wait the same byte is offered again. The console never waits or fails.
    fn put(vm: &mut Vm<Self>, channel: Channel, byte: u8) -> RunResult;
    /// Appends the bytes for a piece of a `PRINT`.
    fn lay_out(&self, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>);
    /// Ends the printer's line, if it has been begun, as an error in `LPRINT` does.
    fn end_printer_line(&mut self) {}
    /// Tells the user something.
    fn announce(vm: &mut Vm<Self>, announcement: Announcement);
    /// Shows a prompt and begins taking a line.
    fn prompt(vm: &mut Vm<Self>, prompt: Prompt);
    /// Goes on taking the line, or waits.
    fn read_line(&mut self) -> RunResult<Reply>;
    /// Takes a key, or waits for one.
    fn read_key(&mut self) -> RunResult<u8>;
    /// Takes a key if there is one.
    fn poll_key(&mut self) -> RunResult<Option<u8>>;
}
