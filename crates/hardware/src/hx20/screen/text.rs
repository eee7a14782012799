//! Sending codes to the text screen, and when the LCD is redrawn. The costs are fitted to the original's times.

use super::layout::{Layout, Pair};
use super::virtual_screen::{self, VirtualScreen};
use super::{LCD_COLUMNS, LCD_ROWS, TextScreen, control, display};
use crate::Cycles;
use crate::hx20::memory::Memory;
use crate::hx20::{Board, address};

const CYCLES_PER_CODE: Cycles = 3_850;
const CYCLES_MORE_WHILE_LOCKED: Cycles = 850;
/// With the code's own cost and the wipe, this makes the 143,600 of `CLS`.
const CYCLES_TO_CLEAR_CELLS: Cycles = 11_200;
const CYCLES_TO_SCROLL_FOUR_CELLS: Cycles = 85;

pub(super) const LCD_WINDOW: Pair = (LCD_COLUMNS, LCD_ROWS);

#[derive(Debug, Clone, Copy)]
pub(super) struct Modes {
    pub cursor_shown: bool,
    /// While the lock is on, the LCD keeps to the first 20 columns.
    pub locked: bool,
}

impl Modes {
    #[inline]
    fn cycles_per_code(self) -> Cycles {
        CYCLES_PER_CODE + Cycles::from(self.locked) * CYCLES_MORE_WHILE_LOCKED
    }
}

impl Default for Modes {
    fn default() -> Self {
        Self { cursor_shown: false, locked: true }
    }
}

/// What was found of a window at the left edge. It holds for as long as its variables are the same.
#[derive(Debug, Clone, Copy)]
pub(super) struct LeftWindow {
    /// From the first cell's address to the height.
    variables: [u8; 8],
    first_cell: usize,
    width: usize,
}

/// These work on the screen that `SCREEN` has chosen for text. Values out of range are brought into it.
/// They charge the time of codes, cells, refreshes, scrolling and waits, but not that of a statement.
impl Board {
    /// Lays out the LCD's virtual screen, empty: `width` × `height` cells from `first_cell`, then a flag a row.
    pub fn set_up_screen(&mut self, width: u8, height: u8, first_cell: u16) {
        virtual_screen::set_up(&mut self.ram, (width.into(), height.into()), first_cell, LCD_WINDOW);
        self.screens.scrolled_off.clear();
        self.io.cycles += CYCLES_TO_CLEAR_CELLS;
        self.wipe_lcd();
    }

    /// Sends a code to the screen, but not to the console's output.
    #[inline]
    pub fn show(&mut self, code: u8) {
        if !self.put_fast(code) {
            self.io.uses_screen |=
                matches!(code, control::HOME | control::RIGHT | control::UP | control::DOWN);
            self.send(code);
        }
    }

    /// Does what [`Self::send`] would for a character that only steps the hidden cursor along the LCD, if this is
    /// one. Most are, and they are spared the checking of the whole layout.
    #[inline]
    fn put_fast(&mut self, code: u8) -> bool {
        let Modes { cursor_shown, locked } = self.screens.now;
        let Some(LeftWindow { variables, first_cell, width }) = self.screens.left_window else {
            return false;
        };
        let [column, row] =
            [address::CURSOR_COLUMN, address::CURSOR_ROW].map(|at| usize::from(self.byte(at)));
        let margin = if locked { 1 } else { self.byte(address::MARGIN).max(1).into() };
        let is_plain = code >= b' '
            && !cursor_shown
            && self.screens.text_screen == TextScreen::Lcd
            && variables == self.bytes(address::FIRST_CELL)
            && column + margin < LCD_COLUMNS
            && row < LCD_ROWS;
        if is_plain {
            self.ram[first_cell + row * width + column] = code;
            self.set_byte(address::CURSOR_COLUMN, column as u8 + 1);
            self.io.cycles += self.screens.now.cycles_per_code();
            self.draw_cell((column, row), code);
        }
        is_plain
    }

    /// Sends each of the codes.
    pub fn show_all(&mut self, codes: &[u8]) {
        codes.iter().for_each(|&code| self.show(code));
    }

    /// The cursor's column and row on the virtual screen: `POS(0)` and `CSRLIN`.
    #[inline]
    pub fn cursor(&self) -> (usize, usize) {
        self.layout().cursor()
    }

    /// The virtual screen's columns and rows.
    #[inline]
    pub fn screen_size(&self) -> (usize, usize) {
        let layout = self.layout();
        (layout.width, layout.height)
    }

    /// The window's columns and rows.
    pub fn window_size(&self) -> (usize, usize) {
        self.text_memory().1
    }

    /// The column and row at the window's top left corner.
    pub fn window(&self) -> (usize, usize) {
        self.layout().window
    }

    /// `LOCATE`, which also turns the lock off.
    pub fn locate(&mut self, column: u8, row: u8, cursor_shown: Option<bool>) {
        self.place(cursor_shown, |screen| screen.locate(column.into(), row.into()));
    }

    /// `LOCATES`, which also turns the lock off.
    pub fn locate_window(&mut self, column: u8, row: u8, cursor_shown: Option<bool>) {
        self.place(cursor_shown, |screen| screen.move_window(column.into(), row.into()));
    }

    /// The mode of `SCROLL`. It lasts until the next command line.
    pub fn set_lock(&mut self, locked: bool) {
        self.screens.chosen.locked = locked;
        self.apply_lock(locked);
    }

    /// Sets the lock afresh if it is on, as `SCREEN` does. That brings the LCD up to date.
    pub fn renew_lock(&mut self) {
        if self.screens.text_screen == TextScreen::Lcd {
            self.apply_lock(self.screens.now.locked);
        }
    }

    /// The speed of `SCROLL`, 0 to 9.
    pub fn set_scroll_speed(&mut self, speed: u8) {
        self.set_screen_variable(address::SCROLL_SPEED, speed);
    }

    /// The steps of `SCROLL`.
    pub fn set_scroll_steps(&mut self, columns: u8, rows: u8) {
        self.set_screen_variable(address::STEP_COLUMNS, columns);
        self.set_screen_variable(address::STEP_ROWS, rows);
    }

    /// The margin of `WIDTH`.
    pub fn set_margin(&mut self, margin: u8) {
        self.set_screen_variable(address::MARGIN, margin);
    }

    /// Shows or hides the cursor until the next input from the keyboard has ended, as `WIDTH` and `INPUT$` do.
    pub fn show_cursor(&mut self, shown: bool) {
        self.rub_out_cursor();
        let layout = self.layout();
        if self.is_out_of_sight(&layout) {
            return;
        }
        self.screens.now.cursor_shown = shown;
        self.redraw(&layout, Redraw::Nothing);
    }

    /// Shows or hides the cursor until the next command line, as the third argument of `LOCATE` does.
    pub fn choose_cursor(&mut self, shown: bool) {
        self.screens.chosen.cursor_shown = shown;
        self.show_cursor(shown);
    }

    /// Turns the lock off for the prompt of an `INPUT`, until [`Self::end_keyboard_input`].
    pub fn begin_prompt(&mut self) {
        self.screens.now.locked = false;
    }

    /// Returns cursor and lock to what the program chose. The editor does this itself.
    pub fn end_keyboard_input(&mut self) {
        let chosen = self.screens.chosen;
        self.screens.now.cursor_shown = chosen.cursor_shown;
        if chosen.locked != self.screens.now.locked {
            self.apply_lock(chosen.locked);
        }
    }

    /// Brings the LCD up to date with the virtual screen.
    pub fn refresh(&mut self) {
        self.redraw(&self.layout(), Redraw::Changes);
    }

    /// Ends what `LOCATE` and `SCROLL` have chosen.
    pub(crate) fn forget_cursor_settings(&mut self) {
        self.screens.chosen = Modes::default();
    }

    /// Sends any code to the virtual screen, charges its time and redraws what it changed.
    pub(crate) fn send(&mut self, code: u8) {
        self.rub_out_cursor();
        let locked = self.screens.now.locked;
        let (memory, window_size) = self.text_memory_mut();
        let mut screen = VirtualScreen::new(memory, window_size, locked);
        let offset = screen.layout.offset;
        screen.send(code);
        let (scrolls, pushed_window) = (screen.scrolls, screen.pushed_window);
        let dropped = screen.dropped.take();
        let layout = screen.finish();
        if let Some(row) = dropped {
            self.screens.keep_scrolled_off(row);
        }
        self.note_left_window(&layout);
        self.io.cycles += self.screens.now.cycles_per_code();
        self.io.cycles +=
            (scrolls * layout.width * layout.height) as Cycles * CYCLES_TO_SCROLL_FOUR_CELLS / 4;
        if code == control::CLEAR {
            self.screens.scrolled_off.clear();
        }
        if self.is_out_of_sight(&layout) {
            // Recorded: where the window has not been pushed along, the cursor leaves the cell that it has moved to.
            if self.screens.now.cursor_shown && !pushed_window {
                self.draw_cell(offset, self.ram[layout.address_of(layout.cursor())]);
            }
            return;
        }
        let redraw = match code {
            b' '.. if !pushed_window => Redraw::Cell(offset, code),
            control::SHOW_CURSOR | control::HIDE_CURSOR => {
                self.screens.now.cursor_shown = code == control::SHOW_CURSOR;
                Redraw::Nothing
            }
            control::CLEAR => Redraw::Wipe,
            _ => Redraw::Changes,
        };
        self.redraw(&layout, redraw);
    }

    /// Works on the virtual screen without redrawing anything.
    pub(crate) fn edit_screen<T>(&mut self, edit: impl FnOnce(&mut VirtualScreen) -> T) -> T {
        let (memory, window_size) = self.text_memory_mut();
        let mut screen = VirtualScreen::new(memory, window_size, false);
        let answer = edit(&mut screen);
        screen.finish();
        answer
    }

    pub(crate) fn screen_variable(&self, address: u16) -> u8 {
        self.text_memory().0[usize::from(address)]
    }

    #[inline]
    pub(super) fn layout(&self) -> Layout {
        let (memory, window_size) = self.text_memory();
        Layout::read(memory, window_size)
    }

    /// The memory that holds the text screen, and the size of its window.
    #[inline]
    pub(super) fn text_memory(&self) -> (&Memory, Pair) {
        match (self.screens.text_screen, &self.screens.display) {
            (TextScreen::Display, Some(display)) => (&display.memory, display::WINDOW),
            _ => (&self.ram, LCD_WINDOW),
        }
    }

    #[inline]
    fn text_memory_mut(&mut self) -> (&mut Memory, Pair) {
        match (self.screens.text_screen, &mut self.screens.display) {
            (TextScreen::Display, Some(display)) => (&mut display.memory, display::WINDOW),
            _ => (&mut self.ram, LCD_WINDOW),
        }
    }

    /// Keeps what [`Self::put_fast`] needs to know of the layout.
    fn note_left_window(&mut self, layout: &Layout) {
        let applies = layout.window.0 == 0 && self.screens.text_screen == TextScreen::Lcd;
        self.screens.left_window = applies.then(|| LeftWindow {
            variables: self.bytes(address::FIRST_CELL),
            first_cell: layout.address_of(layout.window),
            width: layout.width,
        });
    }

    fn set_screen_variable(&mut self, address: u16, value: u8) {
        self.text_memory_mut().0[usize::from(address)] = value;
    }

    /// What `LOCATE` and `LOCATES` share round their own move.
    fn place(&mut self, cursor_shown: Option<bool>, place: impl FnOnce(&mut VirtualScreen)) {
        self.io.uses_screen = true;
        self.rub_out_cursor();
        self.set_lock(false);
        if let Some(shown) = cursor_shown {
            (self.screens.now.cursor_shown, self.screens.chosen.cursor_shown) = (shown, shown);
        }
        self.edit_screen(place);
        self.refresh();
    }

    fn apply_lock(&mut self, locked: bool) {
        self.screens.now.locked = locked;
        if locked {
            self.edit_screen(|screen| screen.layout.window.0 = 0);
            self.refresh();
        }
    }

    /// Whether the lock keeps the LCD from following the window. Recorded: the cursor cannot be shown or hidden then.
    #[inline]
    fn is_out_of_sight(&self, layout: &Layout) -> bool {
        self.screens.now.locked && layout.window.0 > 1 && self.screens.text_screen == TextScreen::Lcd
    }

    /// Draws the cell under a shown cursor before that moves, whatever the lock. Graphics there are lost.
    #[inline]
    fn rub_out_cursor(&mut self) {
        if self.screens.now.cursor_shown && self.screens.text_screen == TextScreen::Lcd {
            let (layout, cycles) = (self.layout(), self.io.cycles);
            self.draw_cell(layout.offset, self.ram[layout.address_of(layout.cursor())]);
            // Its time is part of the cost that was fitted for a shown cursor.
            self.io.cycles = cycles;
        }
    }

    /// Updates the LCD, unless text goes to the display or the lock hides the window.
    #[inline]
    fn redraw(&mut self, layout: &Layout, redraw: Redraw) {
        if self.screens.text_screen == TextScreen::Display {
            return;
        }
        let (layout, redraw) = match (self.screens.now.locked, layout.window) {
            (true, (2.., _)) => return,
            (true, (1, top)) => (&Layout { window: (0, top), ..*layout }, Redraw::Changes),
            _ => (layout, redraw),
        };
        match redraw {
            Redraw::Nothing => {}
            Redraw::Cell(offset, code) => self.draw_cell(offset, code),
            Redraw::Changes => self.refresh_lcd(layout),
            Redraw::Wipe => {
                self.io.cycles += CYCLES_TO_CLEAR_CELLS;
                self.wait_for_scroll_speed(true);
                self.wipe_lcd();
            }
        }
        if self.screens.now.cursor_shown {
            self.draw_cell(layout.offset, self.ram[layout.address_of(layout.cursor())]);
        }
    }
}

/// What a change calls for, besides the cell under a cursor that is shown.
#[derive(Debug, Clone, Copy)]
enum Redraw {
    Nothing,
    Cell(Pair, u8),
    Changes,
    Wipe,
}
