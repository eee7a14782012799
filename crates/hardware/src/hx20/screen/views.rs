//! Snapshots of the screens for a front end.

use media::CodeTable;
use media::charset::{Charset, Country};

use super::layout::{Layout, Pair};
use super::text::LCD_WINDOW;
use super::{
    CELL_HEIGHT, CELL_WIDTH, LCD_COLUMNS, LCD_HEIGHT, LCD_ROWS, LCD_WIDTH, TextScreen, display, font,
};
use crate::hx20::memory::Memory;
use crate::hx20::{Board, address};
use crate::{Cell, Picture, Rgb, TextView};

const INK: Rgb = [0x1E, 0x2A, 0x30];
const BACKGROUND: Rgb = [0xA8, 0xB8, 0x9C];

/// The codes in a rectangle of a virtual screen, row after row.
fn codes_of(memory: &Memory, layout: &Layout, corner: Pair, (columns, rows): Pair) -> Vec<u8> {
    let row = |row: usize| &memory[layout.address_of((corner.0, corner.1 + row))..][..columns];
    (0..rows).flat_map(row).copied().collect()
}

impl Board {
    /// The characters of the country now in force.
    pub fn charset(&self) -> Charset {
        self.code_table().charset()
    }

    /// The same, with the katakana of an HC-20.
    pub fn code_table(&self) -> CodeTable {
        font::code_table(self.font())
    }

    /// Makes it a Japanese HC-20, whose own characters take the place of the USA's. Inferred.
    pub fn make_japanese(&mut self) {
        self.is_japanese = true;
    }

    /// The number of the font now in force.
    #[inline]
    pub(super) fn font(&self) -> u8 {
        self.font_of(self.byte(address::SWITCHES) & 7)
    }

    #[inline]
    fn font_of(&self, country: u8) -> u8 {
        if self.is_japanese && country == Country::Usa as u8 { font::JAPAN } else { country }
    }

    /// The code of a character, in the country now in force.
    pub fn encode(&self, character: char) -> Option<u8> {
        self.code_table().encode(character)
    }

    /// The character that a code shows, in the country now in force; `None` for a control code.
    pub fn decode(&self, code: u8) -> Option<char> {
        self.code_table().decode(code)
    }

    /// What codes look like, in the country now in force.
    pub(in crate::hx20) fn glyphs(&self, codes: &[u8]) -> String {
        let charset = self.code_table();
        codes.iter().map(|&code| charset.glyph(code)).collect()
    }

    /// The codes last drawn on the LCD.
    pub fn lcd_text(&self) -> TextView {
        if let Some(codes) = self.winder_codes() {
            return self.view(&codes, LCD_COLUMNS, None, (INK, BACKGROUND));
        }
        let own_cursor = self.screens.now.cursor_shown && self.screens.text_screen == TextScreen::Lcd;
        let cursor = self.screens.direct_cursor.or(own_cursor.then(|| self.layout().offset));
        let codes = self.bytes::<{ LCD_COLUMNS * LCD_ROWS }>(address::LCD_CODES);
        self.view(&codes, LCD_COLUMNS, cursor, (INK, BACKGROUND))
    }

    /// The LCD's pixels, without the cursor.
    pub fn lcd_picture(&self) -> Picture {
        let winder = self.winder_codes();
        let pixel = &|x: usize, y: usize| match &winder {
            Some(codes) => {
                let code = codes[y / CELL_HEIGHT * LCD_COLUMNS + x / CELL_WIDTH];
                self.pattern(code)[x % CELL_WIDTH] >> (y % CELL_HEIGHT) & 1 == 1
            }
            None => self.screens.lcd.pixel(x, y),
        };
        let row = |y| (0..LCD_WIDTH).map(move |x| u8::from(pixel(x, y)));
        Picture {
            width: LCD_WIDTH,
            dots: (0..LCD_HEIGHT).flat_map(row).collect(),
            palette: vec![BACKGROUND, INK],
        }
    }

    /// The LCD's whole virtual screen, and the corner of the window on it.
    pub fn virtual_screen(&self) -> (TextView, (usize, usize)) {
        let layout = Layout::read(&self.ram, LCD_WINDOW);
        let codes = codes_of(&self.ram, &layout, (0, 0), (layout.width, layout.height));
        let shown = self.screens.now.cursor_shown && self.screens.text_screen == TextScreen::Lcd;
        (self.view(&codes, layout.width, shown.then(|| layout.cursor()), (INK, BACKGROUND)), layout.window)
    }

    /// The last rows to scroll off the top of that screen, oldest first.
    pub fn scrolled_off(&self) -> Vec<String> {
        self.screens.scrolled_off.iter().map(|row| self.glyphs(row)).collect()
    }

    /// The external display's window, while it shows text.
    pub fn display_text(&self) -> Option<TextView> {
        let display = self.text_display()?;
        let layout = Layout::read(&display.memory, display::WINDOW);
        let codes = codes_of(&display.memory, &layout, layout.window, display::WINDOW);
        let cursor = self.screens.display_modes().cursor_shown.then_some(layout.offset);
        Some(self.view(&codes, display::WINDOW.0, cursor, display.text_colours()))
    }

    /// The external display's pixels while it is in use, text in front of graphics: 256 × 192, or 512 × 512.
    pub fn display_picture(&self) -> Option<Picture> {
        match self.text_display() {
            Some(display) => {
                Some(display.text_picture(self.display_graphics(), self.font_of(self.options.country as u8)))
            }
            None => self.display_graphics(),
        }
    }

    /// The same without the text, while it shows graphics.
    pub fn display_graphics(&self) -> Option<Picture> {
        let is_shown = self.screens.shown().1 != super::GraphicsScreen::Lcd;
        self.screens.display.as_ref().filter(|_| is_shown).map(display::Display::graphics_picture)
    }

    fn view(&self, codes: &[u8], columns: usize, cursor: Option<Pair>, colours: (Rgb, Rgb)) -> TextView {
        let (foreground, background) = colours;
        let charset = self.code_table();
        let cell = |&code: &u8| Cell { code, glyph: charset.glyph(code), foreground, background };
        TextView { columns, cells: codes.iter().map(cell).collect(), cursor }
    }
}
