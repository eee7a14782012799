//! MFBASIC as the engine sees it.

use std::cmp::Ordering;
use std::ops::Range;

use hardware::qx10::{Attention, Board, Point, code};
use hardware::{Io, KeyPoll};
use numbers::basic80::{Number, Random, Single};
use numbers::{Arithmetic, Fault, Kind, Parsed, Real};

use super::console::{self, Console};
use super::files;
use super::syntax::Qx10Syntax;
use super::{errors, keywords, memory, timing, tokens};
use crate::engine::{
    Address, Announcement, ArgType, Bounds, Channel, Compiled, Compiler, Devices, Dialect, Error, Expr,
    Field, Grammar, Handlers, Keyword, Layout, Logic, Loop, Loops, Numbers, Parameters, Parse, Pointer,
    PrintItem, Prompt, Reply, Reserves, Rules, RunResult, Source, StackUse, Storage, Type, Vm, Wait, Work,
};
use crate::files::FileTable;
use crate::statements::items::{leading_item, whole_item};

/// The machine, and what BASIC keeps outside its RAM.
pub struct Qx10 {
    pub board: Board,
    pub console: Console,
    pub files: FileTable<Self>,
    pub random: Random,
    /// Whether the program was loaded from a protected file.
    pub protected: bool,
    /// The last reference point.
    pub last_point: Point,
    /// What `OPTION CURRENCY` has chosen.
    pub currency: Option<u8>,
    /// The addresses of `USR0` to `USR9`.
    pub user_routines: [Option<u16>; 10],
    /// The keyword of unknown form that the last error is about, if it is about one.
    pub unknown_form: Option<Keyword>,
}

impl Qx10 {
    pub fn new(board: Board) -> Self {
        Self {
            board,
            console: Console::default(),
            files: FileTable::default(),
            random: Random::default(),
            protected: false,
            last_point: (0, 0),
            currency: None,
            user_routines: [None; 10],
            unknown_form: None,
        }
    }

    /// Refuses what would show or change a protected program.
    pub fn require_unprotected(&self) -> Result<(), Error> {
        if self.protected { Err(Error::IllegalCall) } else { Ok(()) }
    }

    /// Lets the time of a long statement go by. It must be the statement's last step.
    pub fn spend(&mut self, cycles: u64) -> RunResult {
        if self.board.spend(cycles) { Err(Wait::Budget.into()) } else { Ok(()) }
    }
}

/// Marks the first letter of a function's name, and a name's letters from the third on.
const NAME_MARK: u8 = 0x80;
/// The value's size, two letters, and how many more letters follow.
const SHORTEST_HEADER: usize = 4;

/// The type whose values have so many bytes, which is how BASIC-80 names types.
pub fn type_of_size(size: u8) -> Option<Type> {
    [Type::INTEGER, Type::Text, Type::SINGLE, Type::DOUBLE]
        .into_iter()
        .find(|&ty| Vm::<Qx10>::size_of(ty) == size.into())
}

impl Dialect for Qx10 {
    type Syntax = Qx10Syntax;

    const RULES: Rules = Rules {
        name_length: 40,
        temporaries: 10,
        frames: usize::MAX,
        calls: usize::MAX,
        largest_array: 0xFFFF,
        logic: Logic::Bitwise,
        loops: Loops::Paired,
        parameters: Parameters::Shadowing,
        handlers: Handlers::EndedByError,
        redefinition: true,
        traps_direct_errors: true,
        resume_zero_retries: true,
        colon_separates_items: false,
        checking_makes_variables: false,
        checking_converts: false,
        jumps_need_number: true,
        failed_next_drops_frames: true,
        varptr_makes_arrays: true,
        unfilled_field_ends_line: false,
        str_resets_field: false,
        auto_reads_number: false,
        negates_strings: false,
        deletes_absent_lines: false,
        empty_loop_spoils_outer: false,
        justifying_blanks_first: false,
        rnd_argument_seeds: false,
        loop_type_checked_late: true,
        field_checked_first: true,
        whole_field_copies: false,
        first_auto_step: 10,
        tab: ArgType::Integer,
        spc: ArgType::Integer,
        mid_position: ArgType::Within(1, 255),
        // Frames may take all free memory, since the size of MFBASIC's stack is not known.
        stack: StackUse {
            for_frame: 19,
            gosub_frame: 7,
            while_frame: 9,
            function_call: 32,
            ..StackUse::NONE
        },
        reserves: Reserves { expression: 0, allocation: 0, line: 0 },
    };

    #[inline]
    fn syntax(&self) -> Qx10Syntax {
        Qx10Syntax
    }

    /// Recorded: a constant that is too large says so as it is typed, or is an error while errors are trapped.
    fn tokenize_typed(vm: &mut Vm<Self>, typed: &[u8]) -> Result<Vec<u8>, Error> {
        let stored = tokens::tokenize(typed)?;
        for _ in 0..stored.overflows {
            Self::recover(vm, Fault::Overflow { negative: false }, Kind::Single)?;
        }
        Ok(stored.bytes)
    }

    #[inline(always)]
    fn cost(work: Work) -> u32 {
        timing::cost(work)
    }

    fn error_number(error: Error) -> u8 {
        errors::number(error)
    }

    fn describe_error(&self, number: u8) -> (String, &'static str) {
        let (message, meaning) = errors::describe(number);
        match self.unknown_form {
            Some(word) if number == errors::number(Error::IllegalCall) => (
                format!("The form of {word} is unknown"),
                "MFBASIC has it, but no description has been found",
            ),
            _ => (message.to_owned(), meaning),
        }
    }

    fn require_editable(vm: &Vm<Self>) -> Result<(), Error> {
        vm.dialect.require_unprotected()
    }

    fn before_edit(vm: &mut Vm<Self>) -> RunResult {
        Self::require_editable(vm)?;
        vm.full_reset()
    }

    fn reset(&mut self) {
        self.random = Random::default();
    }

    /// Recorded from 5.22: a loop with a step of 0 never ends.
    #[inline]
    fn adjust_loop(open: &mut Loop<Single>) {
        if open.over.is_ne() {
            return;
        }
        open.over = Ordering::Greater;
        match &mut open.bounds {
            Bounds::Integer { limit, .. } => *limit = i16::MAX.into(),
            Bounds::Real { limit, .. } => {
                *limit = Number::largest(Kind::Single, false).to_real().unwrap_or(*limit)
            }
        }
    }

    fn close_files(vm: &mut Vm<Self>) -> RunResult {
        Ok(crate::files::close_all(vm)?)
    }
}

impl Grammar for Qx10 {
    fn statement(compiler: &mut Compiler<Self>, word: Keyword) -> Compiled<Self> {
        keywords::statement(compiler, word)
    }

    fn named_statement(compiler: &mut Compiler<Self>) -> Compiled<Self> {
        keywords::named_statement(compiler)
    }

    fn function(compiler: &mut Compiler<Self>, word: Keyword) -> Parse<Self, Expr<Self>> {
        keywords::function(compiler, word)
    }
}

impl Numbers for Qx10 {
    type Number = Number;

    fn constant(text: &[u8]) -> Parsed<Number> {
        tokens::constant(text)
    }

    /// An integer, or 32768 to 65535.
    fn address(mut number: Number) -> Result<i32, Error> {
        let value = number.to_real()?;
        if (32768.0..65536.0).contains(&value.to_f64()) {
            number = Number::from_real(value.minus(Single::from_integer(0x10000))?);
        }
        Ok(number.to_integer()? & 0xFFFF)
    }

    /// Recorded: what spoils an item of `DATA` is noticed only after the item has been stored.
    fn read_item(text: &[u8], ty: Type, source: Source) -> Result<(Field<Number>, usize), Error> {
        let separators: &[u8] = if source == Source::Data { b",:" } else { b"," };
        let item = leading_item(text, ty, separators, tokens::BLANKS);
        if source == Source::Data { Ok(item) } else { whole_item(text, item, separators) }
    }

    /// Unless errors are being trapped, a floating fault is only reported, and gives the largest number.
    fn recover(vm: &mut Vm<Self>, fault: Fault, kind: Kind) -> Result<Number, Error> {
        match fault {
            Fault::Overflow { negative } | Fault::DivisionByZero { negative }
                if vm.trap().handler.is_none() =>
            {
                console::warn(&mut vm.dialect, fault.into());
                Ok(Number::largest(kind, negative))
            }
            _ => Err(fault.into()),
        }
    }
}

impl Storage for Qx10 {
    const LAYOUT: Layout = Layout {
        pointers: memory::POINTERS,
        word: 2,
        big_endian: false,
        rank_size: 1,
        length_counts_itself: false,
        text_size: 3,
        free_limit: Pointer::NextString,
        string_floor: Pointer::ArraysEnd,
    };

    #[inline(always)]
    fn ram(&self) -> &[u8] {
        &*self.board.ram
    }

    #[inline(always)]
    fn ram_mut(&mut self) -> &mut [u8] {
        &mut *self.board.ram
    }

    fn entry_header(letters: &[u8], ty: Type, is_function: bool) -> Vec<u8> {
        let letter = |index: usize| letters.get(index).copied().unwrap_or(0);
        let more = letters.get(2..).unwrap_or_default();
        let first = letter(0) | if is_function { NAME_MARK } else { 0 };
        let start = [Vm::<Self>::size_of(ty) as u8, first, letter(1), more.len() as u8];
        start.into_iter().chain(more.iter().map(|letter| letter | NAME_MARK)).collect()
    }

    #[inline]
    fn read_header(bytes: &[u8]) -> Option<(Type, usize)> {
        let &[size, _, _, more] = bytes.first_chunk::<SHORTEST_HEADER>()?;
        Some((type_of_size(size)?, SHORTEST_HEADER + usize::from(more)))
    }

    fn is_function(bytes: &[u8]) -> bool {
        bytes[1] & NAME_MARK != 0
    }

    /// Recorded: forwards, a byte at a time, so that a string copied into itself repeats its start.
    fn overwrite(ram: &mut [u8], source: Range<Address>, target: Address) {
        source.zip(target..).for_each(|(from, to)| ram[to] = ram[from]);
    }
}

impl Devices for Qx10 {
    #[inline(always)]
    fn io(&mut self) -> &mut Io {
        &mut self.board.io
    }

    fn poll_break(&mut self) -> RunResult {
        match self.board.attend() {
            None => Ok(()),
            Some(Attention::Paused) => Err(Wait::Key.into()),
            Some(Attention::Busy) => Err(Wait::Budget.into()),
            Some(Attention::Break) => Err(console::break_in(self)),
        }
    }

    #[inline]
    fn put(vm: &mut Vm<Self>, channel: Channel, byte: u8) -> RunResult {
        match channel {
            Channel::Console => console::show(&mut vm.dialect, byte),
            Channel::Printer => console::print(&mut vm.dialect, byte),
            Channel::File(number) => return files::write(&mut vm.dialect, number, byte),
        }
        Ok(())
    }

    fn lay_out(&self, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>) {
        console::lay_out(self, channel, item, bytes);
    }

    fn end_printer_line(&mut self) {
        console::end_printer_line(self);
    }

    fn announce(vm: &mut Vm<Self>, announcement: Announcement) {
        console::announce(vm, announcement);
    }

    fn prompt(vm: &mut Vm<Self>, prompt: Prompt) {
        // Recorded: BASIC-80 forgets a syntax error as it comes to the prompt, where it offers the line for editing.
        if prompt == Prompt::Ready && vm.trap().number == errors::number(Error::Syntax) {
            vm.clear_error_number();
        }
        console::prompt(&mut vm.dialect, prompt);
    }

    fn read_line(&mut self) -> RunResult<Reply> {
        console::read_line(self)
    }

    fn read_key(&mut self) -> RunResult<u8> {
        let key = self.board.io.keys.take();
        self.console.wants_key = key.is_none();
        match key.ok_or(Wait::Key)? {
            code::BREAK => Err(console::break_in(self)),
            key => Ok(key),
        }
    }

    fn poll_key(&mut self) -> RunResult<Option<u8>> {
        match self.board.io.keys.poll() {
            KeyPoll::Code(code::BREAK) => Err(console::break_in(self)),
            KeyPoll::Code(key) => Ok(Some(key)),
            KeyPoll::Empty => Ok(None),
            KeyPoll::AskHost => Err(Wait::KeyPoll.into()),
        }
    }
}
