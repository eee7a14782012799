//! The Epson HX-20: its menu, and the two languages between which the board is handed.

mod battery;
mod face;
mod menu;
mod stage;

use std::cell::RefCell;

use basic::hx20::Basic;
use forth::{Forth, Start};
use hardware::host::Peripherals;
use hardware::hx20::{Board, CodeStop, Memory, Options, RamSize, Request, address, unserved_rom_message};
use hardware::{Outcome, Stop};

use crate::{Config, Ram, StartError, System};
use battery::{BasicMemory, Battery, ForthMemory};
use menu::{Choice, Entry, Menu};
use stage::{Stage, Task};

const FOREIGN_DICTIONARY: &str = "Forth's dictionary was compiled by another version of coldstart";

/// An HX-20 with the Forth ROM fitted.
///
/// On the original, Forth and BASIC overwrite each other's memory. Here each has its own, so that neither is lost.
pub(crate) struct Hx20 {
    system: System,
    stage: Stage,
    /// BASIC's memory as it was when last seen whole. It stands in while a program has wrecked it, or Forth runs.
    basic_memory: RefCell<BasicMemory>,
    /// Forth's memory while it does not run.
    forth_memory: ForthMemory,
    /// The rest of BASIC's memory, while Forth runs.
    set_aside: Option<Box<Memory>>,
}

impl Hx20 {
    pub(crate) fn switch_on(config: &Config, peripherals: Peripherals) -> Result<Self, StartError> {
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
        if config.system == System::Forth && !config.menu && forth_memory.is_foreign() {
            let advice = "to drop it and keep the rest, choose FORTH under --menu";
            return Err(StartError::BadState(format!("{FOREIGN_DICTIONARY}; {advice}")));
        }
        basic_memory.write(&mut board);
        let stage = Stage::System(Box::new(board), Task::Off);
        let basic_memory = RefCell::new(basic_memory);
        let mut machine = Self { system: config.system, stage, basic_memory, forth_memory, set_aside: None };
        machine.power_on(config.menu);
        Ok(machine)
    }

    /// Keys set by the monitor's `K` are meant for the menu, so with them the machine starts there.
    fn power_on(&mut self, at_menu: bool) {
        let keys = self.stage.board().power_on_keys().to_vec();
        if at_menu || self.system == System::Hx20 && !keys.is_empty() {
            self.show_menu();
            self.stage.board_mut().io.keys.push(&keys);
        } else {
            self.start_language();
        }
        self.stage.board_mut().io.cycles = 0;
    }

    fn start_language(&mut self) {
        if self.system == System::Forth { self.start_forth(Start::Warm) } else { self.start_basic(None) }
    }

    /// Runs whatever has the board, until the deadline at most.
    fn run_stage(&mut self) -> Stop {
        match &mut self.stage {
            Stage::Basic(basic) => basic.run(),
            Stage::Forth(forth) => forth.run(),
            Stage::System(_, Task::Off) => Stop::SwitchedOff,
            Stage::System(board, Task::Menu(menu)) => menu.run(board).map_or(Stop::WantsKey, |choice| {
                self.follow(choice);
                Stop::BudgetSpent
            }),
            Stage::System(board, Task::Code) => {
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
    fn heed_request(&mut self) -> Option<Stop> {
        let request = self.stage.board_mut().take_request()?;
        let program_ends = !matches!(self.stage, Stage::System(..)) && !self.waits_for_command();
        match request {
            Request::Menu | Request::ColdStart => self.show_menu(),
            Request::Basic => self.start_basic(None),
            Request::PowerOff => {
                self.stage = Stage::System(Box::new(self.take_board()), Task::Off);
                return Some(Stop::SwitchedOff);
            }
        }
        if let (Request::ColdStart, Stage::System(board, Task::Menu(menu))) = (request, &mut self.stage) {
            menu.ask_date_and_time(board);
        }
        Some(if program_ends { Stop::Ended(Outcome::Broken) } else { Stop::BudgetSpent })
    }

    fn waits_for_command(&self) -> bool {
        match &self.stage {
            Stage::System(_, task) => matches!(task, Task::Menu(_)),
            Stage::Basic(basic) => basic.at_prompt(),
            Stage::Forth(forth) => forth.at_prompt(),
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
                let board = self.stage.board_mut();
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
        let titles = self.basic_memory.get_mut().titles();
        entries.extend(titles.map(|(area, title)| Entry::new(title, Choice::Program(area))));
        let place = if self.system == System::Forth { 2 } else { entries.len() };
        entries.insert(place, Entry::new(b"FORTH", Choice::Forth));
        let menu = Menu::show(&mut board, entries);
        self.stage = Stage::System(Box::new(board), Task::Menu(menu));
    }

    fn start_code(&mut self, begin: impl FnOnce(&mut Board)) {
        let mut board = self.take_board();
        begin(&mut board);
        self.stage = Stage::System(Box::new(board), Task::Code);
    }

    fn start_basic(&mut self, area_to_run: Option<u8>) {
        let mut basic = Basic::new(self.take_board());
        if let Some(area) = area_to_run {
            basic.start_area(area);
        }
        self.stage = Stage::Basic(Box::new(basic));
    }

    fn start_forth(&mut self, start: Start) {
        let mut board = self.take_board();
        let counter = board.tape_counter();
        self.set_aside = Some(board.ram.clone());
        board.clear_memory();
        board.set_tape_counter(counter);
        // Forth expects zeros where BASIC has its function keys.
        board.ram[address::FUNCTION_KEYS.into()..][..0x100].fill(0);
        if self.forth_memory.is_foreign() {
            board.io.output.notices.push(format!("{FOREIGN_DICTIONARY}, and has been dropped"));
        } else {
            self.forth_memory.write(&mut board.ram);
        }
        self.stage = Stage::Forth(Box::new(Forth::new(board, start)));
    }

    /// Ends what is running, and gives the board reset and with BASIC's memory whole.
    fn take_board(&mut self) -> Board {
        let mut board = self.stage.take_board();
        if let Some(ram) = self.set_aside.take() {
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
        let board = self.stage.board();
        let in_forth = self.set_aside.is_some();
        if let Some(memory) = BasicMemory::read(board).filter(|_| !in_forth) {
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
