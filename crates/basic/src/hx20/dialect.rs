//! The HX-20's BASIC as the engine sees it.

use hardware::hx20::{Board, Point};
use hardware::{Io, KeyPoll};
use numbers::hx20::{Number, Random, Single};
use numbers::{Arithmetic, Kind, Parsed, Real};

use super::files::Files;
use super::ram_file::Records;
use super::syntax::Hx20Syntax;
use super::tokens;
use super::{areas, console, errors, files, keywords, memory, timing};
use crate::engine::{
    Announcement, ArgType, Channel, Compiled, Compiler, Devices, Dialect, Error, Expr, Field, Grammar,
    Handlers, Interrupt, Keyword, Layout, Logic, Loops, Numbers, Parameters, Parse, Pointer, PrintItem,
    Prompt, Reply, Reserves, Rules, RunResult, Source, StackUse, Storage, Type, Vm, Wait, Work,
};
use crate::statements::items::microsoft_item;

/// The machine, and what BASIC keeps outside its RAM.
pub struct Hx20 {
    pub board: Board,
    pub syntax: Hx20Syntax,
    pub random: Random,
    pub records: Records,
    pub files: Files,
    /// Where a `LINE` without a start begins.
    pub last_point: Point,
    /// The screen's column as BASIC last saw it, if `SCROLL` or machine code may have moved the cursor since.
    pub stale_column: Option<usize>,
    /// The addresses of `USR0` to `USR9`, and the one that `EXEC` alone calls.
    pub user_routines: [Option<u16>; 10],
    pub exec_address: Option<u16>,
    /// What the editor is taking a line for, while it is.
    pub typing: Option<Prompt>,
    /// Whether machine code or the monitor has been entered and not yet left.
    pub in_code: bool,
    /// Whether what machine code shows is copied to the console, as it is when the code is the whole program.
    pub transcribes_code: bool,
}

impl Hx20 {
    pub fn new(board: Board) -> Self {
        Self {
            syntax: Hx20Syntax { disk_basic: board.options().dip_switch_4 },
            board,
            random: Random::default(),
            records: Records::default(),
            files: Files::default(),
            last_point: (0, 0),
            stale_column: None,
            user_routines: [None; 10],
            exec_address: None,
            typing: None,
            in_code: false,
            transcribes_code: false,
        }
    }

    /// Explains to the user what the original could not.
    pub fn notify(&mut self, notice: impl Into<String>) {
        self.board.io.output.notices.push(notice.into());
    }
}

/// Marks the name of a function among the variables.
const FUNCTION_MARK: u8 = 0x80;

impl Dialect for Hx20 {
    type Syntax = Hx20Syntax;

    const RULES: Rules = Rules {
        name_length: 16,
        temporaries: 10,
        frames: usize::MAX,
        calls: usize::MAX,
        largest_array: 0xFFFF,
        logic: Logic::Bitwise,
        loops: Loops::Paired,
        parameters: Parameters::Shared,
        handlers: Handlers::Lasting,
        redefinition: false,
        traps_direct_errors: false,
        resume_zero_retries: false,
        colon_separates_items: true,
        checking_makes_variables: true,
        checking_converts: true,
        jumps_need_number: false,
        failed_next_drops_frames: false,
        varptr_makes_arrays: false,
        unfilled_field_ends_line: true,
        str_resets_field: true,
        auto_reads_number: true,
        negates_strings: true,
        deletes_absent_lines: true,
        empty_loop_spoils_outer: true,
        justifying_blanks_first: true,
        rnd_argument_seeds: false,
        loop_type_checked_late: false,
        field_checked_first: false,
        whole_field_copies: true,
        first_auto_step: 0,
        tab: ArgType::Integer,
        spc: ArgType::BYTE,
        mid_position: ArgType::BYTE,
        stack: StackUse {
            for_frame: 19,
            gosub_frame: 7,
            while_frame: 7,
            call_argument: 12,
            function_call: 9,
            parameter: 3,
            condition: 10,
            assignment: 11,
            print_item: 12,
            using_item: 14,
            loop_limit: 13,
            loop_step: 17,
            subscript: 20,
            earlier_subscript: 2,
            bracket: 5,
            function_argument: 8,
            own_brackets: 9,
            arithmetic: [10, 13, 17],
            logic: 12,
            power: 11,
            join: 2,
            text_relation: 8,
            slice: [6, 12, 14],
            repeat: [11, 8],
            search: [7, 8, 10],
        },
        reserves: Reserves { expression: 78, allocation: 82, line: 103 },
    };

    #[inline]
    fn syntax(&self) -> Hx20Syntax {
        self.syntax
    }

    #[inline(always)]
    fn cost(work: Work) -> u32 {
        timing::cost(work)
    }

    fn error_number(error: Error) -> u8 {
        errors::number(error)
    }

    fn describe_error(&self, number: u8) -> (String, &'static str) {
        errors::describe(number, self.syntax.disk_basic)
    }

    fn require_editable(vm: &Vm<Self>) -> Result<(), Error> {
        areas::require_unprotected(vm)
    }

    fn before_edit(vm: &mut Vm<Self>) -> RunResult {
        Self::require_editable(vm)?;
        vm.full_reset()
    }

    fn program_resized(vm: &mut Vm<Self>, growth: isize) {
        let area = memory::current_area(vm);
        vm.set_word(area, vm.word(area).wrapping_add_signed(growth));
    }

    fn reset(&mut self) {
        (self.random, self.records) = Default::default();
    }

    fn close_files(vm: &mut Vm<Self>) -> RunResult {
        Ok(crate::files::close_all(vm)?)
    }
}

impl Grammar for Hx20 {
    fn statement(compiler: &mut Compiler<Self>, word: Keyword) -> Compiled<Self> {
        keywords::statement(compiler, word)
    }

    fn function(compiler: &mut Compiler<Self>, word: Keyword) -> Parse<Self, Expr<Self>> {
        keywords::function(compiler, word)
    }
}

impl Numbers for Hx20 {
    type Number = Number;

    fn constant(text: &[u8]) -> Parsed<Number> {
        Number::parse(&tokens::constant_text(text), Kind::Integer)
    }

    /// Made single, raised by 65536 if negative, and cut.
    fn address(number: Number) -> Result<i32, Error> {
        let mut value = number.to_real()?;
        if value < Single::ZERO {
            value = value.plus(Single::from_integer(0x10000))?;
        }
        let value = value.to_f64();
        if (0.0..65536.0).contains(&value) { Ok(value as i32) } else { Err(Error::IllegalCall) }
    }

    /// Recorded: an empty item is no number.
    fn read_item(text: &[u8], ty: Type, _: Source) -> Result<(Field<Number>, usize), Error> {
        let (field, length) = microsoft_item(text, ty, b",:")?;
        let is_empty = ty != Type::Text && text[..length].iter().all(|&byte| byte == b' ');
        if is_empty { Err(Error::Syntax) } else { Ok((field, length)) }
    }
}

impl Storage for Hx20 {
    const LAYOUT: Layout = Layout {
        pointers: [0x9C, 0x9E, 0xA0, 0xA2, 0xA4, 0xA6, 0xAA],
        word: 2,
        big_endian: true,
        rank_size: 1,
        length_counts_itself: true,
        text_size: 3,
        free_limit: Pointer::StackTop,
        string_floor: Pointer::StackTop,
    };

    #[inline(always)]
    fn ram(&self) -> &[u8] {
        &*self.board.ram
    }

    #[inline(always)]
    fn ram_mut(&mut self) -> &mut [u8] {
        &mut *self.board.ram
    }

    /// One byte for the value's size and the name's length, then the name.
    fn entry_header(letters: &[u8], ty: Type, is_function: bool) -> Vec<u8> {
        let mut header = vec![(Vm::<Self>::size_of(ty) << 4 | (letters.len() - 1)) as u8];
        header.extend(letters);
        header[1] |= if is_function { FUNCTION_MARK } else { 0 };
        header
    }

    #[inline]
    fn read_header(bytes: &[u8]) -> Option<(Type, usize)> {
        let first = bytes.first()?;
        let ty = match first >> 4 {
            2 => Type::INTEGER,
            3 => Type::Text,
            4 => Type::SINGLE,
            8 => Type::DOUBLE,
            _ => return None,
        };
        Some((ty, usize::from(first & 15) + 2))
    }

    fn is_function(bytes: &[u8]) -> bool {
        bytes[1] & FUNCTION_MARK != 0
    }
}

impl Devices for Hx20 {
    #[inline(always)]
    fn io(&mut self) -> &mut Io {
        &mut self.board.io
    }

    /// Machine code and the monitor look at BREAK themselves.
    fn poll_break(&mut self) -> RunResult {
        if self.in_code || !self.board.take_break() {
            return Ok(());
        }
        console::stop_typing(self);
        Err(Interrupt::Break)
    }

    #[inline]
    fn put(vm: &mut Vm<Self>, channel: Channel, byte: u8) -> RunResult {
        match channel {
            Channel::Console => console::show(&mut vm.dialect, byte),
            Channel::Printer => console::print(&mut vm.dialect, byte),
            Channel::File(number) => return files::write(vm, number, byte),
        }
        Ok(())
    }

    fn lay_out(&self, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>) {
        console::carriage(self, channel).lay_out(item, bytes);
    }

    fn end_printer_line(&mut self) {
        console::end_printer_line(self);
    }

    fn announce(vm: &mut Vm<Self>, announcement: Announcement) {
        console::announce(vm, announcement);
    }

    fn prompt(vm: &mut Vm<Self>, prompt: Prompt) {
        console::prompt(vm, prompt);
    }

    fn read_line(&mut self) -> RunResult<Reply> {
        console::read_line(self)
    }

    fn read_key(&mut self) -> RunResult<u8> {
        Ok(self.board.read_key().ok_or(Wait::Key)?)
    }

    fn poll_key(&mut self) -> RunResult<Option<u8>> {
        match self.board.poll_key() {
            KeyPoll::Code(code) => Ok(Some(code)),
            KeyPoll::Empty => Ok(None),
            KeyPoll::AskHost => Err(Wait::KeyPoll.into()),
        }
    }
}
