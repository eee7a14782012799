//! PTBASIC as the engine sees it.

use hardware::pt68k::Board;
use hardware::{Io, KeyPoll};
use numbers::decimal::{Decimal, Places, Random};
use numbers::{Arithmetic, Fault, Kind};

use super::channels::Channels;
use super::syntax::PtSyntax;
use super::{console, errors, input, keywords, memory, print, timing};
use crate::engine::{
    Address, Announcement, ArgType, Channel, Compiled, Compiler, Devices, Dialect, Error, Expr, Field,
    Grammar, Handlers, Interrupt, Keyword, Layout, Logic, Loops, Name, Numbers, Parameters, Parse, PrintItem,
    Prompt, Reply, Reserves, Rules, RunResult, Source, StackUse, Storage, Text, Type, Vm, Wait, Work,
};

/// The machine, and what BASIC keeps.
pub struct Pt {
    pub board: Board,
    /// The engine's RAM; see [`memory`] for how a program sees it.
    pub store: Box<[u8; memory::STORE_SIZE]>,
    pub channels: Channels,
    pub random: Random,
    /// `DIGITS=`.
    pub places: Places,
    /// `STRING=`.
    pub longest_string: u8,
    /// What a line is being typed for, while one is.
    pub typing: Option<Prompt>,
    /// What the running `INPUT` has not yet used of its reply.
    pub unused_reply: Option<Vec<u8>>,
    /// The mask of the running `PRINT USING`.
    pub mask: Vec<u8>,
    /// Whether MONK's `S` has had its statement.
    pub step_taken: bool,
}

impl Pt {
    pub fn new(board: Board) -> Self {
        Self {
            random: Random::new(board.io.now() as u64),
            board,
            store: memory::empty_store(),
            channels: Channels::default(),
            places: Places::default(),
            longest_string: 32,
            typing: None,
            unused_reply: None,
            mask: Vec::new(),
            step_taken: false,
        }
    }
}

const GOSUB_FRAME: usize = 4;

impl Dialect for Pt {
    type Syntax = PtSyntax;

    const RULES: Rules = Rules {
        name_length: 2,
        temporaries: usize::MAX,
        frames: 1000 * GOSUB_FRAME,
        calls: 100,
        largest_array: usize::MAX,
        logic: Logic::Boolean,
        loops: Loops::Free,
        parameters: Parameters::Local,
        handlers: Handlers::Lasting,
        redefinition: true,
        traps_direct_errors: false,
        resume_zero_retries: false,
        colon_separates_items: false,
        checking_makes_variables: false,
        checking_converts: true,
        jumps_need_number: false,
        failed_next_drops_frames: false,
        varptr_makes_arrays: false,
        unfilled_field_ends_line: false,
        str_resets_field: false,
        auto_reads_number: false,
        negates_strings: false,
        deletes_absent_lines: true,
        empty_loop_spoils_outer: false,
        justifying_blanks_first: false,
        rnd_argument_seeds: true,
        loop_type_checked_late: false,
        field_checked_first: false,
        whole_field_copies: false,
        first_auto_step: 10,
        tab: ArgType::BYTE,
        spc: ArgType::BYTE,
        mid_position: ArgType::Within(1, 255),
        stack: StackUse { gosub_frame: GOSUB_FRAME, ..StackUse::NONE },
        reserves: Reserves { expression: 0, allocation: 0, line: 0 },
    };

    #[inline]
    fn syntax(&self) -> PtSyntax {
        PtSyntax
    }

    #[inline(always)]
    fn cost(work: Work) -> u32 {
        timing::cost(work)
    }

    fn error_number(error: Error) -> u8 {
        errors::number(error)
    }

    fn describe_error(&self, number: u8) -> (String, &'static str) {
        let (words, meaning) = errors::describe(number);
        (format!("ERROR #{number}: {words}"), meaning)
    }

    fn before_edit(vm: &mut Vm<Self>) -> RunResult {
        memory::forget_functions(vm);
        vm.clear_control_state();
        Ok(())
    }

    /// The settings and the random numbers outlast a `RUN`.
    fn reset(&mut self) {}

    fn ran_off_the_end(vm: &mut Vm<Self>) {
        vm.clear_continuation();
    }

    fn close_files(vm: &mut Vm<Self>) -> RunResult {
        Ok(vm.dialect.channels.close_all(&mut vm.dialect.board.io)?)
    }
}

impl Grammar for Pt {
    fn statement(compiler: &mut Compiler<Self>, word: Keyword) -> Compiled<Self> {
        keywords::statement(compiler, word)
    }

    fn function(compiler: &mut Compiler<Self>, word: Keyword) -> Parse<Self, Expr<Self>> {
        keywords::function(compiler, word)
    }
}

impl Numbers for Pt {
    type Number = Decimal;

    fn address(number: Decimal) -> Result<i32, Error> {
        let address = number.to_integer()?;
        if (0..1 << 24).contains(&address) { Ok(address) } else { Err(Error::IllegalCall) }
    }

    fn format(&self, number: Decimal, text: &mut Vec<u8>) {
        number.format_with(self.places, text);
    }

    fn read_item(text: &[u8], ty: Type, source: Source) -> Result<(Field<Decimal>, usize), Error> {
        input::read_item(text, ty, source)
    }

    fn recover(_: &mut Vm<Self>, fault: Fault, _: Kind) -> Result<Decimal, Error> {
        Err(if fault == Fault::IllegalArgument { errors::ILLEGAL_ARGUMENT } else { fault.into() })
    }
}

impl Storage for Pt {
    const LAYOUT: Layout = memory::LAYOUT;

    #[inline(always)]
    fn ram(&self) -> &[u8] {
        &*self.store
    }

    #[inline(always)]
    fn ram_mut(&mut self) -> &mut [u8] {
        &mut *self.store
    }

    fn entry_header(letters: &[u8], ty: Type, is_function: bool) -> Vec<u8> {
        memory::header(letters, ty, is_function)
    }

    #[inline]
    fn read_header(bytes: &[u8]) -> Option<(Type, usize)> {
        memory::read_header(bytes)
    }

    fn is_function(bytes: &[u8]) -> bool {
        memory::is_function(bytes)
    }

    fn check_new_variable(vm: &Vm<Self>, name: &Name, rank: usize) -> Result<(), Error> {
        memory::check_new_variable(vm, name, rank)
    }

    #[inline]
    fn load_text(ram: &[u8], place: Address) -> Text {
        memory::load_text(ram, place)
    }

    #[inline]
    fn store_text(vm: &mut Vm<Self>, place: Address) -> Result<(), Error> {
        memory::store_text(vm, place)
    }
}

impl Devices for Pt {
    #[inline(always)]
    fn io(&mut self) -> &mut Io {
        &mut self.board.io
    }

    fn poll_break(&mut self) -> RunResult {
        if self.board.take_break() { Err(Interrupt::Break) } else { Ok(()) }
    }

    #[inline]
    fn put(vm: &mut Vm<Self>, channel: Channel, byte: u8) -> RunResult {
        let Self { board, channels, .. } = &mut vm.dialect;
        board.io.cycles += timing::OUTPUT_BYTE;
        match channel {
            Channel::File(number) => channels.put(number, byte, &mut board.io)?,
            Channel::Console | Channel::Printer => board.put(byte),
        }
        Ok(())
    }

    fn lay_out(&self, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>) {
        print::lay_out(self, channel, item, bytes);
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
        Ok(self.poll_key()?.ok_or(Wait::Key)?)
    }

    fn poll_key(&mut self) -> RunResult<Option<u8>> {
        let poll = self.board.poll_key().ok_or(Interrupt::Break)?;
        if poll == KeyPoll::AskHost {
            return Err(Wait::KeyPoll.into());
        }
        Ok(if let KeyPoll::Code(code) = poll { Some(code) } else { None })
    }
}
