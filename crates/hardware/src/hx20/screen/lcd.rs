//! The LCD's one layer of dots, the cells drawn on it, and its six driver chips.

use super::font::{self, CELL_HEIGHT, CELL_WIDTH, Pattern};
use super::layout::{Layout, Pair};
use crate::Cycles;
use crate::hx20::memory::LCD_SELECT;
use crate::hx20::{Board, address};

/// Characters across the LCD.
pub const LCD_COLUMNS: usize = 20;
/// Characters down the LCD.
pub const LCD_ROWS: usize = 4;
pub const LCD_WIDTH: usize = LCD_COLUMNS * CELL_WIDTH;
pub const LCD_HEIGHT: usize = LCD_ROWS * CELL_HEIGHT;

pub const FIRST_USER_CHARACTER: u8 = 224;
const CHIP_WIDTH: usize = 40;
const COMMAND_MODE: u8 = 0x08;
const LOWER_HALF: u8 = 0x40;

const CYCLES_PER_CELL: Cycles = 1_600;
const CYCLES_PER_REFRESH: Cycles = 7_750;
const CYCLES_PER_WIPE: Cycles = 127_700;
const CYCLES_PER_SPEED_STEP: Cycles = 81_900;

/// What a chip does with the next data byte.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum ChipMode {
    #[default]
    Write,
    Read,
}

#[derive(Debug, Clone, Copy, Default)]
struct Chip {
    address: u8,
    mode: ChipMode,
}

#[derive(Debug)]
pub struct Lcd {
    /// For each row of cells, its columns of eight dots with bit 0 on top. Drawing a cell is one small copy.
    columns: [[u8; LCD_WIDTH]; LCD_ROWS],
    chips: [Chip; 6],
    /// Whether the last refresh changed enough for the next to wait out the scroll speed.
    must_linger: bool,
}

impl Default for Lcd {
    fn default() -> Self {
        Self { columns: [[0; LCD_WIDTH]; LCD_ROWS], chips: Default::default(), must_linger: false }
    }
}

impl Lcd {
    pub fn dot(&self, x: usize, y: usize) -> bool {
        self.columns[y / CELL_HEIGHT][x] >> (y % CELL_HEIGHT) & 1 == 1
    }

    pub fn set_dot(&mut self, x: usize, y: usize, lit: bool) {
        set_bit(&mut self.columns[y / CELL_HEIGHT][x], (y % CELL_HEIGHT) as u8, lit);
    }

    fn write(&mut self, chip: usize, is_command: bool, byte: u8) {
        let Chip { address, mode } = &mut self.chips[chip];
        let x = usize::from(*address & !LOWER_HALF);
        let row = &mut self.columns[chip / 3 * 2 + usize::from(*address & LOWER_HALF != 0)];
        let mut beyond_the_glass = 0;
        let column = if x < CHIP_WIDTH { &mut row[chip % 3 * CHIP_WIDTH + x] } else { &mut beyond_the_glass };
        match (is_command, byte) {
            (true, 0x80..) => *address = byte & 0x7F,
            (true, 0x20..0x60) => set_bit(column, byte >> 2 & 7, byte >= 0x40),
            (true, 0x60..0x64) => *mode = ChipMode::Read,
            (true, 0x64..0x68) => *mode = ChipMode::Write,
            (false, _) if *mode == ChipMode::Write => (*column, *address) = (byte, (*address + 1) & 0x7F),
            _ => {}
        }
    }
}

fn set_bit(byte: &mut u8, bit: u8, set: bool) {
    *byte = *byte & !(1 << bit) | u8::from(set) << bit;
}

fn remembered_at((column, row): Pair) -> usize {
    usize::from(address::LCD_CODES) + row * LCD_COLUMNS + column
}

impl Board {
    /// The dots of a code as things stand: by the country in force, or from the table of user characters.
    #[inline]
    pub(crate) fn pattern(&self, code: u8) -> Pattern {
        match code.checked_sub(FIRST_USER_CHARACTER).map(|index| (self.word(address::USER_CHARACTERS), index))
        {
            None => font::pattern(self.byte(address::SWITCHES), code),
            Some((0, _)) => Pattern::default(),
            Some((table, index)) => self.bytes(table.wrapping_add(u16::from(index) * CELL_WIDTH as u16)),
        }
    }

    /// Writes straight on the LCD, leaving the virtual screen alone. Returns the next position, which wraps.
    pub fn draw_text(&mut self, mut position: (usize, usize), codes: &[u8]) -> (usize, usize) {
        for &code in codes {
            position = self.draw_and_advance(position, code, true);
        }
        position
    }

    /// Fills a row of the LCD in the same way, padding with spaces.
    pub fn draw_row(&mut self, row: usize, codes: &[u8]) {
        for column in 0..LCD_COLUMNS {
            let (position, code) = ((column, row % LCD_ROWS), codes.get(column).copied().unwrap_or(b' '));
            if self.ram[remembered_at(position)] != code {
                self.draw_cell(position, code);
            }
        }
    }

    /// Shows a cursor for text written straight on the LCD, or takes it away.
    pub fn show_direct_cursor(&mut self, position: Option<(usize, usize)>) {
        self.screens.direct_cursor = position;
    }

    pub(crate) fn draw_and_advance(&mut self, (column, row): Pair, code: u8, remember: bool) -> Pair {
        if column >= LCD_COLUMNS || row >= LCD_ROWS {
            return (column, row);
        }
        if remember {
            self.draw_cell((column, row), code)
        } else {
            self.draw_dots((column, row), code)
        }
        if column + 1 < LCD_COLUMNS { (column + 1, row) } else { (0, (row + 1) % LCD_ROWS) }
    }

    #[inline]
    pub(super) fn draw_cell(&mut self, position: Pair, code: u8) {
        self.ram[remembered_at(position)] = code;
        self.draw_dots(position, code);
    }

    #[inline]
    fn draw_dots(&mut self, (column, row): Pair, code: u8) {
        let pattern = self.pattern(code);
        self.screens.lcd.columns[row][column * CELL_WIDTH..][..CELL_WIDTH].copy_from_slice(&pattern);
        self.io.uses_screen |= code >= FIRST_USER_CHARACTER && pattern != Pattern::default();
        self.io.cycles += CYCLES_PER_CELL;
    }

    /// Draws the cells of the window that differ from those remembered. Graphics vanish in just those.
    pub(super) fn refresh_lcd(&mut self, layout: &Layout) {
        let mut changed = 0;
        for row in 0..LCD_ROWS {
            let start = layout.address_of((layout.window.0, layout.window.1 + row));
            let (wanted, shown) = (self.cell_row(start), self.cell_row(remembered_at((0, row))));
            if wanted != shown {
                for column in (0..LCD_COLUMNS).filter(|&column| wanted[column] != shown[column]) {
                    self.draw_cell((column, row), wanted[column]);
                    changed += 1;
                }
            }
        }
        self.io.cycles += CYCLES_PER_REFRESH;
        self.linger(changed >= 2);
    }

    fn cell_row(&self, start: usize) -> [u8; LCD_COLUMNS] {
        *self.ram[start..].first_chunk().expect("a layout's rows lie inside memory")
    }

    /// Waits out the scroll speed if the last change was a big one, and notes whether this one is.
    pub(super) fn linger(&mut self, big_change: bool) {
        if std::mem::replace(&mut self.screens.lcd.must_linger, big_change) {
            let slowness = 9_u8.saturating_sub(self.byte(address::SCROLL_SPEED));
            self.io.cycles += Cycles::from(slowness) * CYCLES_PER_SPEED_STEP;
        }
    }

    /// Clears every dot, and remembers spaces.
    pub(crate) fn wipe_lcd(&mut self) {
        self.screens.lcd.columns = [[0; LCD_WIDTH]; LCD_ROWS];
        self.ram[remembered_at((0, 0))..remembered_at((0, LCD_ROWS))].fill(b' ');
        self.io.cycles += CYCLES_PER_WIPE;
    }

    /// A byte written to register `$2A`.
    pub(crate) fn write_lcd_chip(&mut self, byte: u8) {
        let select = self.byte(LCD_SELECT);
        if let chip @ 1..=6 = usize::from(select & 7) {
            self.screens.lcd.write(chip - 1, select & COMMAND_MODE != 0, byte);
            self.io.uses_screen = true;
        }
    }

    /// Selects, in command mode, the chip for a dot column and a row of cells. Returns the address in that chip.
    pub(crate) fn select_lcd_chip(&mut self, x: u8, row: u8) -> u8 {
        let chip = (x / CHIP_WIDTH as u8).min(2) + (row >> 1 & 1) * 3 + 1;
        self.set_byte(LCD_SELECT, self.byte(LCD_SELECT) & 0xF0 | COMMAND_MODE | chip);
        x % CHIP_WIDTH as u8 + (row & 1) * LOWER_HALF
    }
}
