//! The shape of a virtual screen and the place of its window and cursor, as the system variables give them.

use crate::hx20::address;
use crate::hx20::memory::{self, Memory};

/// Columns and rows, or a column and a row.
pub type Pair = (usize, usize);

/// A checked copy of the variables. Whatever was poked into them, every cell and flag lies inside memory,
/// the window inside the cells and the cursor inside the window.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// The address of the first cell. The rows' join flags follow the last.
    pub first: usize,
    pub width: usize,
    pub height: usize,
    pub window_size: Pair,
    /// The window's top left corner.
    pub window: Pair,
    /// The cursor as an offset in the window, so that the window carries it along.
    pub offset: Pair,
}

impl Layout {
    #[inline]
    pub fn read(memory: &Memory, window_size: Pair) -> Self {
        let byte = |address: u16| usize::from(memory[usize::from(address)]);
        let (columns, rows) = window_size;
        let width = (byte(address::LAST_COLUMN) + 1).clamp(columns, 255);
        let height = (byte(address::LAST_ROW) + 1).clamp(rows, 255);
        let first_cell = memory::word(memory, address::FIRST_CELL);
        let corner = memory::word(memory, address::WINDOW_CELL).wrapping_sub(first_cell);
        let (left, top) = (usize::from(corner % width as u16), usize::from(corner / width as u16));
        Self {
            first: usize::from(first_cell).min(memory.len() - (width + 1) * height),
            width,
            height,
            window_size,
            window: (left.min(width - columns), top.min(height - rows)),
            offset: (byte(address::CURSOR_COLUMN).min(columns - 1), byte(address::CURSOR_ROW).min(rows - 1)),
        }
    }

    /// Stores the place of window and cursor.
    #[inline]
    pub fn write_position(&self, memory: &mut Memory) {
        let corner = (self.window.1 * self.width + self.window.0) as u16;
        let first_cell = memory::word(memory, address::FIRST_CELL);
        memory::set_word(memory, address::WINDOW_CELL, first_cell.wrapping_add(corner));
        memory[usize::from(address::CURSOR_COLUMN)] = self.offset.0 as u8;
        memory[usize::from(address::CURSOR_ROW)] = self.offset.1 as u8;
    }

    /// The cursor on the virtual screen.
    #[inline]
    pub fn cursor(&self) -> Pair {
        (self.window.0 + self.offset.0, self.window.1 + self.offset.1)
    }

    /// The furthest that the window's corner can go.
    pub fn last_corner(&self) -> Pair {
        (self.width - self.window_size.0, self.height - self.window_size.1)
    }

    #[inline]
    pub fn address_of(&self, (column, row): Pair) -> usize {
        self.first + row * self.width + column
    }

    /// The address of the first join flag.
    pub fn flags(&self) -> usize {
        self.address_of((0, self.height))
    }
}
