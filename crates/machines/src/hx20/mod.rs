//! The Epson HX-20: its menu, and the two languages between which the board is handed.

mod battery;
mod code;
mod machine;
mod menu;
mod mode;
mod programs;

use std::cell::RefCell;

use basic::hx20::{Basic, ProgramArea};
use forth::{Forth, Start};
use hardware::host::Peripherals;
use hardware::hx20::{
    Board, CodeStop, Memory, OptionRom, Options, RamSize, Request, address, unserved_rom_message,
};
use hardware::{Hint, Outcome, Stop};

use crate::{Config, Ram, StartError, System};
use battery::{BasicMemory, Battery, ForthMemory};
use menu::{Choice, Entry, Menu};
use mode::{Mode, Task};
use programs::LastLoad;

/// An HX-20 with the Forth ROM fitted.
///
/// On the original, Forth and BASIC overwrite each other's memory. Here each has its own, so that neither is lost.
pub(crate) struct Hx20 {
    system: System,
    mode: Mode,
    /// BASIC's memory as it was when last seen whole. It stands in while a program has wrecked it, or Forth runs.
    basic_memory: RefCell<BasicMemory>,
    /// Forth's memory while it does not run.
    forth_memory: ForthMemory,
    /// The rest of BASIC's memory, while Forth runs.
    basic_ram: Option<Box<Memory>>,
    /// Where the host's last program went.
    last_load: Option<LastLoad>,
}

impl Hx20 {
    pub(crate) fn switch_on(
        config: &Config,
        peripherals: Peripherals,
        option_rom: Option<Box<OptionRom>>,
    ) -> Result<Self, StartError> {
        let battery = config.state.as_deref().map(Battery::from_file).transpose()?;
        let wanted = if config.ram == Ram::Expanded { RamSize::Expanded } else { RamSize::Standard };
        let ram = battery.as_ref().map_or(wanted, |battery| battery.ram_needed(wanted, config.disk_basic));
        let (country, dip_switch_4, display) = (config.country, config.disk_basic, config.external_display);
        let mut board = Board::new(peripherals, Options { ram, country, dip_switch_4, display });
        if ram != wanted {
            board.io.output.notices.push("the saved memory does not fit 16 KB, so the machine has 32".into());
        }
        let (basic_memory, forth_memory) = match battery {
            Some(battery) => {
                board.restore_clock(battery.clock);
                board.set_power_on_keys(&battery.power_on_keys);
                (battery.basic, battery.forth)
            }
            None => (BasicMemory::empty(&board.ram), ForthMemory::default()),
        };
        if config.system == System::Forth && !config.menu && forth_memory.usable().is_none() {
            return Err(StartError::BadState(Hint::ForeignForthDictionary.to_string()));
        }
        if let Some(image) = option_rom {
            code::fit_rom(&mut board, image, &basic_memory)?;
        }
        basic_memory.write(&mut board);
        let mode = Mode::System(Box::new(board), Task::Off);
        let basic_memory = RefCell::new(basic_memory);
        let mut machine = Self {
            system: config.system,
            mode,
            basic_memory,
            forth_memory,
            basic_ram: None,
            last_load: None,
        };
        machine.mark_all_saved();
        machine.power_on(config.menu);
        Ok(machine)
    }

    /// Keys set by the monitor's `K` are meant for the menu, so with them the machine starts there.
    fn power_on(&mut self, at_menu: bool) {
        let keys = self.mode.board().power_on_keys().to_vec();
        if at_menu || self.system == System::Hx20 && !keys.is_empty() {
            self.show_menu();
            self.mode.board_mut().io.keys.push(&keys);
        } else {
            self.start_language();
        }
        self.mode.board_mut().io.cycles = 0;
    }

    fn start_language(&mut self) {
        if self.system == System::Forth { self.start_forth(Start::Warm) } else { self.start_basic(None) }
    }

    /// Runs whatever has the board, until the deadline at most.
    fn run_mode(&mut self) -> Stop {
        match &mut self.mode {
            Mode::Basic(basic) => basic.run(),
            Mode::Forth(forth) => forth.run(),
            Mode::System(_, Task::Off) => Stop::SwitchedOff,
            Mode::System(board, Task::Menu(menu)) => menu.run(board).map_or(Stop::WantsKey, |choice| {
                self.follow(choice);
                Stop::BudgetSpent
            }),
            Mode::System(board, Task::Code) => {
                match board.run_code() {
                    CodeStop::Suspended(stop) => return stop,
                    CodeStop::InRom(cpu) => board.io.output.notices.push(unserved_rom_message(cpu.pc)),
                    _ => {}
                }
                self.show_menu();
                Stop::BudgetSpent
            }
        }
    }

    /// Does what has been asked of the machine as a whole, if anything.
    fn handle_request(&mut self) -> Option<Stop> {
        let request = self.mode.board_mut().take_request()?;
        let program_ends = !matches!(self.mode, Mode::System(..)) && !self.waits_for_command();
        match request {
            Request::Menu | Request::ColdStart => self.show_menu(),
            Request::Basic => self.start_basic(None),
            Request::PowerOff => {
                self.mode = Mode::System(Box::new(self.take_board()), Task::Off);
                return Some(Stop::SwitchedOff);
            }
        }
        if let (Request::ColdStart, Mode::System(board, Task::Menu(menu))) = (request, &mut self.mode) {
            menu.ask_date_and_time(board);
        }
        Some(if program_ends { Stop::Ended(Outcome::Broken) } else { Stop::BudgetSpent })
    }

    fn waits_for_command(&self) -> bool {
        match &self.mode {
            Mode::System(_, task) => matches!(task, Task::Menu(_)),
            Mode::Basic(basic) => basic.at_prompt(),
            Mode::Forth(forth) => forth.at_prompt(),
        }
    }

    fn follow(&mut self, choice: Choice) {
        match choice {
            Choice::Basic => self.start_basic(None),
            Choice::Program(area) => self.start_basic(Some(area)),
            Choice::Forth => self.start_forth(Start::Ask),
            Choice::Monitor => self.start_code(|board| board.begin_monitor(address::SYSTEM_STACK, "")),
            Choice::Code(pc) => self.start_code(|board| {
                board.begin_call(cpu::hd6301::Cpu { pc, sp: address::SYSTEM_STACK, ..Default::default() });
            }),
            Choice::ColdStart => {
                let board = self.mode.board_mut();
                board.clear_memory();
                board.set_power_on_keys(&[]);
                BasicMemory::empty(&board.ram).write(board);
                self.forth_memory = ForthMemory::default();
                self.show_menu();
            }
        }
    }

    /// Forth stands where the original has it only for those who came for it. Elsewhere it comes last, so that
    /// titled programs have the numbers that they have on a machine without that ROM.
    fn show_menu(&mut self) {
        let mut board = self.take_board();
        let mut entries = vec![Entry::new(b"MONITOR", Choice::Monitor), Entry::new(b"BASIC", Choice::Basic)];
        entries.extend(menu::linked_entries(&board));
        let titles = self.basic_memory.get_mut().areas().iter().map(ProgramArea::title);
        entries.extend(
            (1..).zip(titles).filter_map(|(area, title)| Some(Entry::new(title?, Choice::Program(area)))),
        );
        let place = if self.system == System::Forth { 2 } else { entries.len() };
        entries.insert(place, Entry::new(b"FORTH", Choice::Forth));
        let menu = Menu::show(&mut board, entries);
        self.mode = Mode::System(Box::new(board), Task::Menu(menu));
    }

    fn start_code(&mut self, begin: impl FnOnce(&mut Board)) {
        let mut board = self.take_board();
        begin(&mut board);
        self.mode = Mode::System(Box::new(board), Task::Code);
    }

    fn start_basic(&mut self, area_to_run: Option<u8>) {
        let mut basic = Basic::new(self.take_board());
        if let Some(area) = area_to_run {
            basic.start_area(area);
        }
        self.mode = Mode::Basic(Box::new(basic));
    }

    fn start_forth(&mut self, start: Start) {
        let mut board = self.take_board();
        let counter = board.tape_counter();
        self.basic_ram = Some(board.ram.clone());
        board.clear_memory();
        board.set_tape_counter(counter);
        match self.forth_memory.usable() {
            Some(memory) => memory.write(&mut board.ram),
            None => {
                forth::BatteryMemory::default().write(&mut board.ram);
                board.io.notify(format!("{}, and has been dropped", Hint::ForeignForthDictionary));
            }
        }
        self.mode = Mode::Forth(Box::new(Forth::new(board, start)));
    }

    /// Ends what is running, and gives the board reset and with BASIC's memory whole.
    fn take_board(&mut self) -> Board {
        let mut board = self.mode.take_board();
        if let Some(ram) = self.basic_ram.take() {
            let counter = board.tape_counter();
            self.forth_memory = ForthMemory::read(&board.ram);
            board.ram = ram;
            board.set_tape_counter(counter);
        }
        let kept = self.basic_memory.get_mut();
        match BasicMemory::read(&board) {
            Some(memory) => *kept = memory,
            None => {
                board.io.output.notices.push(
                    "BASIC's memory had been overwritten, so it is as it was when last seen whole".into(),
                )
            }
        }
        kept.write(&mut board);
        board.reset();
        board
    }

    fn battery(&self) -> Battery {
        let board = self.mode.board();
        let in_forth = self.basic_ram.is_some();
        if !in_forth && let Some(memory) = BasicMemory::read(board) {
            self.basic_memory.replace(memory);
        }
        Battery {
            clock: board.clock_setting(),
            power_on_keys: board.power_on_keys().to_vec(),
            basic: self.basic_memory.borrow().clone(),
            forth: if in_forth { ForthMemory::read(&board.ram) } else { self.forth_memory.clone() },
        }
    }
}
