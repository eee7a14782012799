//! The cells behind the window, and what each code does to them. The LCD and the external display share this.

use std::ops::RangeInclusive;

use super::control;
use super::layout::{Layout, Pair};
use crate::hx20::address;
use crate::hx20::memory::{self, Memory};

const TAB_STOP: usize = 8;

/// A virtual screen while it is being worked on. [`Self::finish`] stores window and cursor.
pub struct VirtualScreen<'a> {
    memory: &'a mut Memory,
    pub layout: Layout,
    margin: usize,
    /// How often the contents have scrolled.
    pub scrolls: usize,
    /// The row that the last scroll pushed off the top.
    pub dropped: Option<Vec<u8>>,
    /// Whether the cursor has come near enough to an edge for the window to be pushed, if it could go.
    pub pushed_window: bool,
}

/// Lays out an empty screen with its cursor at home.
pub fn set_up(memory: &mut Memory, (width, height): Pair, first_cell: u16, window_size: Pair) {
    memory[usize::from(address::LAST_COLUMN)] = width.wrapping_sub(1) as u8;
    memory[usize::from(address::LAST_ROW)] = height.wrapping_sub(1) as u8;
    memory::set_word(memory, address::FIRST_CELL, first_cell);
    memory::set_word(
        memory,
        address::LAST_CELL,
        first_cell.wrapping_add((width * height).wrapping_sub(1) as u16),
    );
    let mut screen = VirtualScreen::new(memory, window_size, false);
    screen.clear();
    screen.finish();
}

impl<'a> VirtualScreen<'a> {
    #[inline]
    pub fn new(memory: &'a mut Memory, window_size: Pair, locked: bool) -> Self {
        let layout = Layout::read(memory, window_size);
        let margin = if locked { 1 } else { usize::from(memory[usize::from(address::MARGIN)]).max(1) };
        Self { memory, layout, margin, scrolls: 0, dropped: None, pushed_window: false }
    }

    #[inline]
    pub fn finish(self) -> Layout {
        self.layout.write_position(self.memory);
        self.layout
    }

    pub fn cursor(&self) -> Pair {
        self.layout.cursor()
    }

    pub fn rows(&self, rows: RangeInclusive<usize>) -> &[u8] {
        &self.memory[self.layout.address_of((0, *rows.start()))..self.layout.address_of((0, rows.end() + 1))]
    }

    /// A row that is not joined to the one above, with the joined rows after it.
    pub fn logical_line(&self, row: usize) -> RangeInclusive<usize> {
        let row = row.min(self.last_row());
        let first = (1..=row).rev().find(|&row| !self.joined(row)).unwrap_or(0);
        let last = (row..self.last_row()).find(|&row| !self.joined(row + 1)).unwrap_or(self.last_row());
        first..=last
    }

    pub fn set_joined(&mut self, row: usize, joined: bool) {
        if row < self.layout.height {
            self.memory[self.layout.flags() + row] = joined.into();
        }
    }

    /// A target inside the window moves only the cursor. Otherwise the window's corner goes as near it as it can.
    pub fn locate(&mut self, column: usize, row: usize) {
        let (column, row) = (column.min(self.layout.width - 1), row.min(self.last_row()));
        let Layout { window: (left, top), window_size: (columns, rows), .. } = self.layout;
        if !((left..left + columns).contains(&column) && (top..top + rows).contains(&row)) {
            self.move_window(column, row);
        }
        self.layout.offset = (column - self.layout.window.0, row - self.layout.window.1);
    }

    pub fn move_window(&mut self, column: usize, row: usize) {
        let (last_column, last_row) = self.layout.last_corner();
        self.layout.window = (column.min(last_column), row.min(last_row));
    }

    #[inline]
    pub fn send(&mut self, code: u8) {
        if code >= b' ' { self.put(code) } else { self.control(code) }
    }

    /// Stores a character and steps right, joining the next row to this one at the edge.
    #[inline]
    fn put(&mut self, code: u8) {
        let (column, row) = self.cursor();
        self.memory[self.layout.address_of((column, row))] = code;
        if column + 1 == self.layout.width {
            if row == self.last_row() {
                self.scroll();
            }
            self.set_joined((row + 1).min(self.last_row()), true);
        }
        self.right();
    }

    fn control(&mut self, code: u8) {
        let (left, top) = self.layout.window;
        let step = |address: u16| usize::from(self.memory[usize::from(address)]);
        let (step_columns, step_rows) = (step(address::STEP_COLUMNS), step(address::STEP_ROWS));
        match code {
            control::WINDOW_TO_LEFT_EDGE => self.go_to_left_edge(),
            control::WINDOW_TO_RIGHT_EDGE => self.go_to_right_edge(),
            control::WINDOW_RIGHT => self.step_sideways(left + step_columns),
            control::WINDOW_LEFT => self.step_sideways(left.saturating_sub(step_columns)),
            control::WINDOW_UP => self.move_window(left, top.saturating_sub(step_rows)),
            control::WINDOW_DOWN => self.move_window(left, top + step_rows),
            control::ERASE_LINE => self.rest_of_line().fill(b' '),
            control::DELETE => self.delete(),
            control::TAB => self.tab(),
            control::LINE_FEED if self.cursor().1 == self.last_row() => self.scroll(),
            control::LINE_FEED | control::DOWN => self.down(),
            control::HOME => self.home(),
            control::CLEAR => self.clear(),
            control::RETURN => {
                self.go_to_left_edge();
                self.set_joined(self.cursor().1 + 1, false);
            }
            control::INSERT => self.insert(),
            control::ERASE_SCREEN => self.erase_to_end(),
            control::RIGHT => self.right(),
            control::LEFT => self.left(),
            control::UP => self.up(),
            _ => {}
        }
    }

    fn last_row(&self) -> usize {
        self.layout.height - 1
    }

    /// Whether a row continues the logical line of the row above.
    fn joined(&self, row: usize) -> bool {
        self.memory[self.layout.flags() + row] != 0
    }

    #[inline]
    fn right(&mut self) {
        let near_edge = self.layout.window_size.0 - 1 - self.layout.offset.0 < self.margin;
        self.pushed_window |= near_edge;
        if self.cursor().0 + 1 == self.layout.width {
            self.go_to_left_edge();
            self.down();
        } else if near_edge && self.layout.window.0 < self.layout.last_corner().0 {
            self.layout.window.0 += 1;
        } else {
            self.layout.offset.0 += 1;
        }
    }

    fn left(&mut self) {
        if self.cursor().0 == 0 {
            self.go_to_right_edge();
            self.up();
        } else if self.layout.offset.0 < self.margin && self.layout.window.0 > 0 {
            self.layout.window.0 -= 1;
        } else {
            self.layout.offset.0 -= 1;
        }
    }

    fn up(&mut self) {
        match self.layout.offset.1 {
            0 => self.layout.window.1 = self.layout.window.1.saturating_sub(1),
            _ => self.layout.offset.1 -= 1,
        }
    }

    fn down(&mut self) {
        if self.layout.offset.1 + 1 < self.layout.window_size.1 {
            self.layout.offset.1 += 1;
        } else {
            self.move_window(self.layout.window.0, self.layout.window.1 + 1);
        }
    }

    fn go_to_left_edge(&mut self) {
        (self.layout.window.0, self.layout.offset.0) = (0, 0);
    }

    fn go_to_right_edge(&mut self) {
        (self.layout.window.0, self.layout.offset.0) =
            (self.layout.last_corner().0, self.layout.window_size.0 - 1);
    }

    /// Moves the window to a column, with the cursor in its middle.
    fn step_sideways(&mut self, column: usize) {
        self.layout.offset.0 = self.layout.window_size.0 / 2 - 1;
        self.move_window(column, self.layout.window.1);
    }

    fn home(&mut self) {
        (self.layout.window, self.layout.offset) = ((0, 0), (0, 0));
    }

    fn tab(&mut self) {
        self.right();
        while !self.cursor().0.is_multiple_of(TAB_STOP) {
            self.right();
        }
    }

    fn clear(&mut self) {
        self.home();
        self.erase_to_end();
        self.set_joined(0, false);
    }

    fn erase_to_end(&mut self) {
        let (flags, cursor) = (self.layout.flags(), self.cursor());
        self.memory[self.layout.address_of(cursor)..flags].fill(b' ');
        self.memory[flags + cursor.1 + 1..flags + self.layout.height].fill(0);
    }

    /// The cells from the cursor to the end of its logical line; at least one.
    fn rest_of_line(&mut self) -> &mut [u8] {
        let end = self.layout.address_of((0, self.logical_line(self.cursor().1).end() + 1));
        &mut self.memory[self.layout.address_of(self.layout.cursor())..end]
    }

    fn delete(&mut self) {
        if self.cursor() != (0, *self.logical_line(self.cursor().1).start()) {
            self.left();
        }
        let rest = self.rest_of_line();
        rest[0] = b' ';
        rest.rotate_left(1);
    }

    fn insert(&mut self) {
        let rest = self.rest_of_line();
        if rest.len() == 1 || rest.last() != Some(&b' ') {
            self.lengthen_line();
        }
        let rest = self.rest_of_line();
        rest.rotate_right(1);
        rest[0] = b' ';
    }

    /// Opens a blank joined row after the cursor's logical line.
    fn lengthen_line(&mut self) {
        let Layout { width, height, .. } = self.layout;
        let new_row = self.logical_line(self.cursor().1).end() + 1;
        if new_row == height {
            self.scroll();
            self.set_joined(self.last_row(), true);
            return self.up();
        }
        let (start, flags) = (self.layout.address_of((0, new_row)), self.layout.flags());
        self.memory.copy_within(start..flags - width, start + width);
        self.memory[start..start + width].fill(b' ');
        self.memory[flags + new_row..flags + height].rotate_right(1);
        self.set_joined(new_row, true);
    }

    /// Moves every row up by one, and blanks the last.
    fn scroll(&mut self) {
        let Layout { first, width, height, .. } = self.layout;
        let flags = self.layout.flags();
        self.dropped = Some(self.rows(0..=0).to_vec());
        self.memory.copy_within(first + width..flags, first);
        self.memory[flags - width..flags].fill(b' ');
        self.memory.copy_within(flags + 1..flags + height, flags);
        self.set_joined(0, false);
        self.set_joined(self.last_row(), false);
        self.scrolls += 1;
    }
}
