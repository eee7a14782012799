//! Snapshots of a screen, for front ends and screenshots.

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// One place of a text screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    /// The machine's code.
    pub code: u8,
    /// What it looks like; never a control character.
    pub glyph: char,
    /// The colour of the character.
    pub foreground: Rgb,
    /// The colour behind it.
    pub background: Rgb,
}

/// A screen as characters.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TextView {
    /// Cells in a row.
    pub columns: usize,
    /// Row after row.
    pub cells: Vec<Cell>,
    /// Column and row of the cursor, while it is shown.
    pub cursor: Option<(usize, usize)>,
}

impl TextView {
    /// The rows from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Cell]> {
        self.cells.chunks(self.columns)
    }

    /// The rows as text, without trailing spaces.
    pub fn lines(&self) -> Vec<String> {
        let line = |row: &[Cell]| row.iter().map(|cell| cell.glyph).collect::<String>().trim_end().to_owned();
        self.rows().map(line).collect()
    }
}

/// A screen as pixels.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    /// Pixels in a row.
    pub width: usize,
    /// Row after row, as indexes into `palette`. Index 0 is an unlit pixel.
    pub dots: Vec<u8>,
    /// The colours.
    pub palette: Vec<Rgb>,
}

impl Picture {
    /// Rows of pixels.
    pub fn height(&self) -> usize {
        self.dots.len() / self.width
    }
}
