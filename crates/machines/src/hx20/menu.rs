//! The menu that an HX-20 shows at power-on, and the question that begins a cold start.

use hardware::ClockReading;
use hardware::hx20::{Board, Keystroke, LCD_COLUMNS, LCD_ROWS, OPTION_ROM, address};

/// The keys that choose the entries.
const NUMBERS: &[u8] = b"123456789ABCDEFGHIJ";
const HEADING: &[u8] = b"CTRL/@ Initialize";
/// The first byte of a node that only links, and of one that is listed. `A` or `B` follows.
const LINK_MARK: u8 = 0x3A;
const ENTRY_MARK: u8 = 0xBA;
const DATE_DIGITS: usize = 12;
/// What fits in the row after its `=`.
const LONGEST_REPLY: usize = LCD_COLUMNS - 2;

const CONTROL_AT: u8 = 0;
const DELETE: u8 = 8;
const RETURN: u8 = 13;
const PAGE_UP: u8 = 16;
const PAGE_DOWN: u8 = 17;
const UP: u8 = 30;
const DOWN: u8 = 31;

/// What the user has chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Monitor,
    Basic,
    /// The titled program in this area, from 1.
    Program(u8),
    Forth,
    /// Machine code at this address.
    Code(u16),
    /// The clock has been set, and all memory is to be cleared.
    ColdStart,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub name: Vec<u8>,
    pub choice: Choice,
}

impl Entry {
    pub fn new(name: &[u8], choice: Choice) -> Self {
        Self { name: name.to_vec(), choice }
    }
}

/// The entries of the user's option ROM, and those that loaders have linked in at `$013C`.
/// A list is a program's work, so it may be a ring.
pub fn linked_entries(board: &Board) -> Vec<Entry> {
    const LONGEST_LIST: usize = 64;
    let bytes = |address: u16| &board.ram[usize::from(address)..];
    let is_node = |&node: &u16| matches!(bytes(node), [LINK_MARK | ENTRY_MARK, b'A' | b'B', ..]);
    let list = |head: u16| {
        let follow = |node: &u16| Some(board.word(node.wrapping_add(2)));
        std::iter::successors(Some(head), follow).take_while(is_node).take(LONGEST_LIST)
    };
    let rom = (board.ram_top() <= OPTION_ROM.start).then_some(OPTION_ROM.start);
    let mut nodes = Vec::new();
    for node in rom.into_iter().chain([address::MENU_LINK]).flat_map(list) {
        if bytes(node)[0] == ENTRY_MARK && !nodes.contains(&node) {
            nodes.push(node);
        }
    }
    let entry = |node: u16| {
        let name =
            bytes(node.wrapping_add(6)).iter().copied().take_while(|&code| code != 0).take(LCD_COLUMNS);
        Entry { name: name.collect(), choice: Choice::Code(board.word(node.wrapping_add(4))) }
    };
    nodes.into_iter().map(entry).collect()
}

#[derive(Debug)]
pub struct Menu {
    entries: Vec<Entry>,
    /// What has been typed, while the date and time are asked for.
    digits: Option<Vec<u8>>,
}

impl Menu {
    pub fn show(board: &mut Board, mut entries: Vec<Entry>) -> Self {
        entries.truncate(NUMBERS.len());
        let mut menu = Self { entries, digits: None };
        menu.list_entries(board);
        menu
    }

    /// Asks for the date and time, which begins a cold start.
    pub fn ask_date_and_time(&mut self, board: &mut Board) {
        self.digits = Some(Vec::new());
        // The last row is full, so it needs one more to wrap to.
        board.set_up_screen(LCD_COLUMNS as u8, LCD_ROWS as u8 + 1, address::SYSTEM_SCREEN);
        board.show_all(b"Enter DATE and TIME\r\n MMDDYYHHMMSS\r\n=\r\nPress BREAK to abort");
        board.locate_window(0, 0, None);
        board.locate(1, 2, None);
        board.show_cursor(true);
    }

    /// Takes keys until something is chosen or none is left.
    pub fn run(&mut self, board: &mut Board) -> Option<Choice> {
        if board.take_break() {
            self.list_entries(board);
        }
        loop {
            if let Keystroke::Code(key) = board.read_keystroke()?
                && let Some(choice) = self.answer(board, key)
            {
                return Some(choice);
            }
        }
    }

    fn answer(&mut self, board: &mut Board, key: u8) -> Option<Choice> {
        let Some(digits) = &mut self.digits else { return self.choose(board, key) };
        let read = |stamp| ClockReading::from_stamp(stamp, board.clock().weekday);
        match (key, digits.get(..DATE_DIGITS).and_then(read)) {
            (RETURN, Some(reading)) => {
                board.set_clock(reading);
                return Some(Choice::ColdStart);
            }
            // Recorded: both throw away all that has been typed.
            (RETURN | DELETE, _) => self.ask_date_and_time(board),
            (b' '.., _) if digits.len() < LONGEST_REPLY => {
                digits.push(key);
                board.show(key);
            }
            _ => {}
        }
        None
    }

    fn choose(&mut self, board: &mut Board, key: u8) -> Option<Choice> {
        let top = board.window().1;
        let last_top = board.screen_size().1 - LCD_ROWS;
        let new_top = match key {
            CONTROL_AT => {
                self.ask_date_and_time(board);
                return None;
            }
            RETURN if top == last_top => 1,
            RETURN | PAGE_DOWN => top + LCD_ROWS,
            PAGE_UP => top.saturating_sub(LCD_ROWS),
            DOWN => top + 1,
            UP => top.saturating_sub(1),
            _ => {
                let index = NUMBERS.iter().position(|&number| number == key.to_ascii_uppercase())?;
                return self.entries.get(index).map(|entry| entry.choice);
            }
        };
        board.locate_window(0, new_top as u8, None);
        None
    }

    /// A list too long for the LCD is shown from its first entry, without the heading.
    fn list_entries(&mut self, board: &mut Board) {
        self.digits = None;
        let rows = (1 + self.entries.len()).max(LCD_ROWS);
        board.set_up_screen(LCD_COLUMNS as u8, rows as u8, address::SYSTEM_SCREEN);
        board.show_cursor(false);
        board.show_all(HEADING);
        for (&number, entry) in NUMBERS.iter().zip(&self.entries) {
            board.show_all(&[b'\r', b'\n', number, b' ']);
            entry.name.iter().take(LCD_COLUMNS - 3).for_each(|&code| board.show(code.max(b' ')));
        }
        board.locate_window(0, 1, None);
    }
}
