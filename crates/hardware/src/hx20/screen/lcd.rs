//! The LCD's one layer of pixels, the cells drawn on it, and its six driver chips.

use super::font::{self, CELL_HEIGHT, CELL_WIDTH, Pattern};
use super::layout::{Layout, Pair};
use crate::hx20::memory::LCD_SELECT;
use crate::hx20::{Board, address};
use crate::{Cycles, Hint};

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

// Where each range of a chip's commands begins.
const CLEAR_BIT: u8 = 0x20;
const SET_BIT: u8 = 0x40;
const READ_MODE: u8 = 0x60;
const WRITE_MODE: u8 = 0x64;
const END_OF_MODES: u8 = 0x68;
const SET_ADDRESS: u8 = 0x80;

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
    /// For each row of cells, its columns of eight pixels with bit 0 on top.
    columns: [[u8; LCD_WIDTH]; LCD_ROWS],
    /// For each cell, a character of the font that covers it and is not in `columns` yet, or 0.
    /// Most text is overwritten before anybody looks at its pixels.
    unpainted: [[u8; LCD_COLUMNS]; LCD_ROWS],
    /// The number of those characters' font.
    font: u8,
    chips: [Chip; 6],
    /// Whether the last refresh changed enough for the next to wait out the scroll speed.
    delay_pending: bool,
    hinted_at_user_characters: bool,
}

impl Default for Lcd {
    fn default() -> Self {
        Self {
            columns: [[0; LCD_WIDTH]; LCD_ROWS],
            unpainted: Default::default(),
            font: 0,
            chips: Default::default(),
            delay_pending: false,
            hinted_at_user_characters: false,
        }
    }
}

impl Lcd {
    pub fn pixel(&self, x: usize, y: usize) -> bool {
        let column = match self.unpainted[y / CELL_HEIGHT][x / CELL_WIDTH] {
            0 => self.columns[y / CELL_HEIGHT][x],
            code => font::pattern(self.font, code)[x % CELL_WIDTH],
        };
        column >> (y % CELL_HEIGHT) & 1 == 1
    }

    pub fn set_pixel(&mut self, x: usize, y: usize, lit: bool) {
        set_bit(self.column_mut(x, y / CELL_HEIGHT), (y % CELL_HEIGHT) as u8, lit);
    }

    /// A column of eight pixels, with its cell's pending character painted first.
    fn column_mut(&mut self, x: usize, row: usize) -> &mut u8 {
        self.paint_pending((x / CELL_WIDTH, row));
        &mut self.columns[row][x]
    }

    /// Paints the cell's character, if that is still to be done.
    fn paint_pending(&mut self, (column, row): Pair) {
        if let code @ 1.. = self.unpainted[row][column] {
            self.paint((column, row), font::pattern(self.font, code));
        }
    }

    fn paint(&mut self, (column, row): Pair, pattern: Pattern) {
        self.unpainted[row][column] = 0;
        self.columns[row][column * CELL_WIDTH..][..CELL_WIDTH].copy_from_slice(&pattern);
    }

    /// What was drawn in another font keeps its shapes.
    #[inline]
    fn follow_font(&mut self, font: u8) {
        if font != self.font {
            (0..LCD_COLUMNS * LCD_ROWS)
                .for_each(|cell| self.paint_pending((cell % LCD_COLUMNS, cell / LCD_COLUMNS)));
            self.font = font;
        }
    }

    /// Gives a driver chip a command or a data byte.
    fn write(&mut self, chip: usize, is_command: bool, byte: u8) {
        let Chip { mut address, mut mode } = self.chips[chip];
        let (x, row) =
            (usize::from(address & !LOWER_HALF), chip / 3 * 2 + usize::from(address & LOWER_HALF != 0));
        let mut off_screen = 0;
        let column =
            if x < CHIP_WIDTH { self.column_mut(chip % 3 * CHIP_WIDTH + x, row) } else { &mut off_screen };
        match (is_command, byte) {
            (true, SET_ADDRESS..) => address = byte & 0x7F,
            (true, CLEAR_BIT..READ_MODE) => set_bit(column, byte >> 2 & 7, byte >= SET_BIT),
            (true, READ_MODE..WRITE_MODE) => mode = ChipMode::Read,
            (true, WRITE_MODE..END_OF_MODES) => mode = ChipMode::Write,
            (false, _) if mode == ChipMode::Write => (*column, address) = (byte, (address + 1) & 0x7F),
            _ => {}
        }
        self.chips[chip] = Chip { address, mode };
    }
}

fn set_bit(byte: &mut u8, bit: u8, set: bool) {
    *byte = *byte & !(1 << bit) | u8::from(set) << bit;
}

/// Where memory keeps the code last drawn in a cell.
#[inline]
fn lcd_code_address((column, row): Pair) -> usize {
    usize::from(address::LCD_CODES) + row * LCD_COLUMNS + column
}

impl Board {
    /// The pixels of a code as things stand: by the country in force, or from the table of user characters.
    pub(crate) fn pattern(&self, code: u8) -> Pattern {
        match code.checked_sub(FIRST_USER_CHARACTER).map(|index| (self.word(address::USER_CHARACTERS), index))
        {
            None => font::pattern(self.font(), code),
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
            if self.ram[lcd_code_address(position)] != code {
                self.draw_cell(position, code);
            }
        }
    }

    /// Shows a cursor for text written straight on the LCD, or takes it away.
    pub fn show_direct_cursor(&mut self, position: Option<(usize, usize)>) {
        self.screens.direct_cursor = position;
    }

    /// Draws a cell and gives the next position. With `remember`, a refresh knows of it.
    pub(crate) fn draw_and_advance(&mut self, (column, row): Pair, code: u8, remember: bool) -> Pair {
        if column >= LCD_COLUMNS || row >= LCD_ROWS {
            return (column, row);
        }
        if remember {
            self.draw_cell((column, row), code)
        } else {
            self.draw_pixels((column, row), code)
        }
        if column + 1 < LCD_COLUMNS { (column + 1, row) } else { (0, (row + 1) % LCD_ROWS) }
    }

    /// Draws a code in a cell, and notes it for the next refresh.
    #[inline]
    pub(super) fn draw_cell(&mut self, position: Pair, code: u8) {
        self.ram[lcd_code_address(position)] = code;
        self.draw_pixels(position, code);
    }

    #[inline]
    fn draw_pixels(&mut self, (column, row): Pair, code: u8) {
        if code >= FIRST_USER_CHARACTER {
            self.draw_user_character((column, row), code);
        } else {
            self.screens.lcd.follow_font(self.font());
            self.screens.lcd.unpainted[row][column] = code.max(b' ');
        }
        self.io.cycles += CYCLES_PER_CELL;
    }

    /// Its pixels are read at once, since the program may change them afterwards.
    fn draw_user_character(&mut self, position: Pair, code: u8) {
        self.io.uses_screen |= self.word(address::USER_CHARACTERS) != 0;
        self.hint_if_no_user_characters();
        self.screens.lcd.paint(position, self.pattern(code));
    }

    /// Called when a user character is shown or printed. It hints only once, since every scroll draws them again.
    pub(crate) fn hint_if_no_user_characters(&mut self) {
        if self.word(address::USER_CHARACTERS) == 0 && !self.screens.lcd.hinted_at_user_characters {
            self.screens.lcd.hinted_at_user_characters = true;
            self.io.hint(Hint::UserCharactersUndefined);
        }
    }

    /// Draws the cells of the window that differ from those remembered. Graphics vanish in just those.
    pub(super) fn refresh_lcd(&mut self, layout: &Layout) {
        self.screens.lcd.follow_font(self.font());
        let (left, top) = layout.window;
        let changed: u8 =
            (0..LCD_ROWS).map(|row| self.refresh_row(row, layout.address_of((left, top + row)))).sum();
        self.io.cycles += CYCLES_PER_REFRESH + Cycles::from(changed) * CYCLES_PER_CELL;
        self.wait_for_scroll_speed(changed >= 2);
    }

    /// Returns how many cells have changed. The first loop has no branch, so that it can work on the row at once.
    #[inline]
    fn refresh_row(&mut self, row: usize, first_cell: usize) -> u8 {
        let (wanted, shown) = (self.cell_row(first_cell), self.cell_row(lcd_code_address((0, row))));
        if wanted == shown {
            return 0;
        }
        let (mut changed, mut highest) = (0, 0);
        for ((unpainted, wanted), shown) in self.screens.lcd.unpainted[row].iter_mut().zip(wanted).zip(shown)
        {
            *unpainted = if wanted == shown { *unpainted } else { wanted.max(b' ') };
            (changed, highest) = (changed + u8::from(wanted != shown), wanted.max(highest));
        }
        self.ram[lcd_code_address((0, row))..][..LCD_COLUMNS].copy_from_slice(&wanted);
        if highest >= FIRST_USER_CHARACTER {
            for column in 0..LCD_COLUMNS {
                if let code @ FIRST_USER_CHARACTER.. = self.screens.lcd.unpainted[row][column] {
                    self.draw_user_character((column, row), code);
                }
            }
        }
        changed
    }

    fn cell_row(&self, start: usize) -> [u8; LCD_COLUMNS] {
        *self.ram[start..].first_chunk().expect("a layout's rows lie inside memory")
    }

    /// Waits out the scroll speed if the last change was a big one, and notes whether this one is.
    pub(super) fn wait_for_scroll_speed(&mut self, big_change: bool) {
        if std::mem::replace(&mut self.screens.lcd.delay_pending, big_change) {
            let slowness = 9_u8.saturating_sub(self.byte(address::SCROLL_SPEED));
            self.io.cycles += Cycles::from(slowness) * CYCLES_PER_SPEED_STEP;
        }
    }

    /// Clears every pixel, and remembers spaces.
    pub(crate) fn wipe_lcd(&mut self) {
        self.screens.lcd.unpainted = [[b' '; LCD_COLUMNS]; LCD_ROWS];
        self.ram[lcd_code_address((0, 0))..lcd_code_address((0, LCD_ROWS))].fill(b' ');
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

    /// Selects, in command mode, the chip for a pixel column and a row of cells. Returns the address in that chip.
    pub(crate) fn select_lcd_chip(&mut self, x: u8, row: u8) -> u8 {
        let chip = (x / CHIP_WIDTH as u8).min(2) + (row >> 1 & 1) * 3 + 1;
        self.set_byte(LCD_SELECT, self.byte(LCD_SELECT) & 0xF0 | COMMAND_MODE | chip);
        x % CHIP_WIDTH as u8 + (row & 1) * LOWER_HALF
    }
}
