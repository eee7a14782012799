//! The HX-20 in a window: printer, LCD and microcassette in their case, and the virtual screen above.
//!
//! Everything is measured in units of one LCD dot, which is a whole number of pixels.

use std::f32::consts::TAU;

use frontend::scene::{key_caption, tape_caption, title, virtual_caption, virtual_page};
use frontend::theme::{ACCENT, CASE, CRYSTAL, FAINT, LABEL, PANEL, PAPER, PLATE, RIBBON};
use frontend::{Action, Paper, Scene};
use machines::{Hx20Panel, Key, Picture, Rgb, TextView};

use super::canvas::{Area, mix};
use super::font::TextStyle;
use super::painter::{BLACK, Painter, STATUS_HEIGHT, WHITE};

/// The window without an external display, and what one adds to its height.
const SIZE: (i32, i32) = (244, 122);
const DISPLAY_HEIGHT: i32 = 44;
/// From the top of the case to the status line.
const BELOW_TOP: i32 = 70;

const GLASS: Rgb = [0xb0, 0xc0, 0x92];
const DARK_KEY: Rgb = [0x45, 0x40, 0x3c];
const GREY_KEY: Rgb = [0x80, 0x7a, 0x70];
const RED_KEY: Rgb = [0xc4, 0x48, 0x30];

/// The named keys: label, key, colour, and left, top and width.
const KEYS: [(&str, Key, Rgb, [i32; 3]); 11] = [
    ("PAPER FEED", Key::PaperFeed, GREY_KEY, [12, 38, 25]),
    ("COPY", Key::Copy, GREY_KEY, [39, 38, 25]),
    ("PAUSE", Key::Pause, GREY_KEY, [5, 50, 21]),
    ("MENU", Key::Menu, GREY_KEY, [27, 50, 22]),
    ("BREAK", Key::Break, RED_KEY, [50, 50, 21]),
    ("SCRN ↑", Key::PageUp, GREY_KEY, [5, 58, 21]),
    ("SCRN ↓", Key::PageDown, GREY_KEY, [27, 58, 22]),
    ("HOME", Key::Home, GREY_KEY, [205, 50, 17]),
    ("CLR", Key::Clear, GREY_KEY, [223, 50, 16]),
    ("INS", Key::Insert, GREY_KEY, [205, 58, 17]),
    ("DEL", Key::Backspace, GREY_KEY, [223, 58, 16]),
];

pub fn size_in_units(scene: &Scene) -> (i32, i32) {
    let has_display = scene.panel.as_ref().is_some_and(|panel| panel.display.is_some());
    (SIZE.0, SIZE.1 + if has_display { DISPLAY_HEIGHT } else { 0 })
}

/// Draws an HX-20 as large as fits, and returns the unit.
pub fn draw(painter: &mut Painter, scene: &Scene, panel: &Hx20Panel, paper: &Paper) -> i32 {
    let whole = painter.canvas.area();
    let unit = (whole.width / SIZE.0).min(whole.height / SIZE.1).max(1);
    let unused = (whole.height - size_in_units(scene).1 * unit).max(0);
    let top = whole.height - (STATUS_HEIGHT + BELOW_TOP) * unit - unused / 3;
    let mut case = Case { painter, unit, origin: ((whole.width - SIZE.0 * unit) / 2, top) };
    case.shell();
    case.printer(paper);
    case.lcd(scene);
    case.microcassette(tape_caption(scene), panel.tape_counter);
    case.keys(&panel.function_keys);
    case.screens_above(panel);
    unit
}

struct Case<'a, 'b> {
    painter: &'a mut Painter<'b>,
    unit: i32,
    /// The pixel from which units count: the left edge of the layout, and the top of the case.
    origin: (i32, i32),
}

impl Case<'_, '_> {
    fn area(&self, x: i32, y: i32, width: i32, height: i32) -> Area {
        let unit = self.unit;
        Area {
            x: self.origin.0 + x * unit,
            y: self.origin.1 + y * unit,
            width: width * unit,
            height: height * unit,
        }
    }

    /// Centred text, so many tenths of a unit high.
    fn label(&mut self, area: Area, text: &str, tenths: i32, colour: Rgb) {
        let style = TextStyle { size: (self.unit * tenths / 10).max(2), colour };
        self.painter.font.centre(&mut self.painter.canvas, area, text, style);
    }

    fn shell(&mut self) {
        let (body, unit) = (self.area(2, 0, 240, 67), self.unit);
        let lids = [self.area(5, 3, 66, 44), self.area(205, 3, 34, 44)];
        let canvas = &mut self.painter.canvas;
        canvas.rounded(body.lowered(unit), 3 * unit, mix(CASE, BLACK, 0.45));
        canvas.shaded(body, 3 * unit, mix(CASE, WHITE, 0.3), CASE);
        for lid in lids {
            canvas.rounded(lid, 3 * unit / 2, mix(CASE, BLACK, 0.25));
            canvas.shaded(lid.grown(-1 - unit / 8), 3 * unit / 2, CASE, mix(CASE, BLACK, 0.06));
        }
    }

    /// The paper rises from its slot, over the case and out of the window.
    fn printer(&mut self, paper: &Paper) {
        const BLANK_START: i32 = 24;
        let (slot, unit) = (self.area(6, 29, 64, 3), self.unit);
        let dot = (unit * 2 / 5).max(1);
        let printed = Paper::WIDTH as i32 * dot;
        let width = (printed + 12 * dot).min(slot.width - 2 * unit).max(printed);
        let mouth = slot.y + unit;
        let rows = paper.rows().len() as i32;
        let end = mouth - 3 * dot;
        let top = (end - (rows + BLANK_START) * dot).max(-unit);
        let sheet = Area { y: top, height: mouth - top, ..slot.middle(width, 0) };
        let canvas = &mut self.painter.canvas;
        canvas.rounded(slot, unit, mix(PLATE, BLACK, 0.5));
        for x in sheet.x..sheet.right() {
            let tooth = ((x - sheet.x) % (2 * unit) - unit).abs() / 2;
            canvas.fill(Area { x, y: top - tooth, width: 1, height: tooth }, PAPER);
        }
        canvas.fill(sheet, PAPER);
        let curl = Area { y: mouth - 4 * unit, height: 4 * unit, ..sheet };
        canvas.shaded(curl, 0, PAPER, mix(PAPER, BLACK, 0.16));
        let left = sheet.middle(printed, 0).x;
        for (paper_row, y) in paper.rows().iter().rev().zip((0..end - dot + 1).rev().step_by(dot as usize)) {
            for (_, x) in paper_row.pixels.iter().zip(0..).filter(|(lit, _)| **lit) {
                canvas.fill(Area { x: left + x * dot, y, width: dot, height: dot }, RIBBON);
            }
        }
        self.label(self.area(7, 32, 62, 5), "MICRO PRINTER", 24, mix(CASE, BLACK, 0.55));
    }

    fn lcd(&mut self, scene: &Scene) {
        let (plate, dots, unit) = (self.area(72, 3, 132, 44), self.area(78, 11, 120, 32), self.unit);
        let canvas = &mut self.painter.canvas;
        canvas.shaded(plate, 3 * unit / 2, mix(PLATE, WHITE, 0.05), mix(PLATE, BLACK, 0.15));
        let glass = dots.grown(3 * unit / 2);
        canvas.rounded(glass.grown(1 + unit / 8), unit, mix(PLATE, BLACK, 0.7));
        canvas.shaded(glass, unit / 2, mix(GLASS, BLACK, 0.05), mix(GLASS, WHITE, 0.06));
        if let Some(picture) = &scene.picture {
            self.crystals(picture, dots);
        }
        let (machine, language) = title(scene);
        self.label(self.area(76, 4, 12, 5), machine, 40, LABEL);
        let width = 2 * language.len() as i32;
        self.label(self.area(200 - width, 4, width, 5), language, 30, ACCENT);
    }

    /// Each dot stands apart and shows faintly even when off, and a dark one throws a shadow on the reflector.
    fn crystals(&mut self, picture: &Picture, area: Area) {
        let unit = self.unit;
        let gap = if unit < 3 { 0 } else { (unit / 6).max(1) };
        let (off, shadow) = (mix(GLASS, CRYSTAL, 0.07), mix(GLASS, CRYSTAL, 0.3));
        for (is_lit, shift, colour) in [(false, 0, off), (true, gap, shadow), (true, 0, CRYSTAL)] {
            for (row, y) in picture.dots.chunks(picture.width).zip(0..) {
                for (_, x) in row.iter().zip(0..).filter(|(dot, _)| (**dot != 0) == is_lit) {
                    let (x, y) = (area.x + x * unit + shift, area.y + y * unit + shift);
                    self.painter.canvas.fill(Area { x, y, width: unit - gap, height: unit - gap }, colour);
                }
            }
        }
    }

    /// The reels turn with the counter.
    fn microcassette(&mut self, name: &str, counter: i16) {
        let unit = self.unit;
        let [shell, sticker, opening, meter] = [
            self.area(209, 7, 26, 19),
            self.area(211, 9, 22, 5),
            self.area(211, 16, 22, 8),
            self.area(214, 38, 16, 6),
        ];
        let canvas = &mut self.painter.canvas;
        canvas.shaded(shell, unit, PLATE, mix(PLATE, BLACK, 0.4));
        canvas.rounded(sticker, unit / 2, PAPER);
        canvas.fill(Area { y: sticker.bottom() - unit, height: unit / 2, ..sticker }, RED_KEY);
        canvas.rounded(opening, 4 * unit, mix(PLATE, BLACK, 0.7));
        canvas.rounded(meter, unit / 2, mix(PLATE, BLACK, 0.5));
        for x in [opening.x + 5 * unit, opening.right() - 5 * unit] {
            let y = opening.y + 4 * unit;
            for (tenths, colour) in [(35, [0x6a, 0x42, 0x28]), (23, PAPER), (14, BLACK)] {
                canvas.disc((x, y), unit * tenths / 10, colour);
            }
            for tooth in 0..3u8 {
                let (down, across) = ((f32::from(counter) / 13.0 + f32::from(tooth) / 3.0) * TAU).sin_cos();
                let reach = |part: f32| (part * 1.3 * unit as f32).round() as i32;
                canvas.disc((x + reach(across), y + reach(down)), unit / 2, PAPER);
            }
        }
        self.label(Area { height: 4 * unit, ..sticker }, name, 26, PLATE);
        self.label(self.area(207, 32, 30, 5), "MICROCASSETTE", 24, mix(CASE, BLACK, 0.55));
        self.label(meter, &format!("{counter:04}"), 40, LABEL);
    }

    fn keys(&mut self, function_keys: &[String]) {
        for (name, key, colour, [x, y, width]) in KEYS {
            let top = self.painter.key(self.area(x, y, width, 6), colour, Action::Press(key));
            self.label(top, name, 28, WHITE);
        }
        let top = self.painter.key(self.area(50, 58, 21, 6), GREY_KEY, Action::Help);
        self.label(top, "KEYS ?", 28, WHITE);
        let row = self.area(72, 50, 133, 6);
        for (text, index) in function_keys.iter().zip(0..) {
            let x = row.x + row.width * (index % 5) / 5;
            let area = Area { x, width: row.width / 5 - self.unit, ..row }.lowered(index / 5 * 8 * self.unit);
            let top = self.painter.key(area, DARK_KEY, Action::Press(Key::Function(index as u8 + 1)));
            let number = Area { width: 7 * self.unit, ..top };
            self.label(number, &format!("F{}", index + 1), 26, ACCENT);
            self.label(
                Area { x: number.right(), width: top.width - 8 * self.unit, ..top },
                key_caption(text),
                26,
                LABEL,
            );
        }
    }

    /// The external display while it is in use, and the virtual screen unless the text has gone there.
    fn screens_above(&mut self, panel: &Hx20Panel) {
        let unit = self.unit;
        let mut room = Area { y: 2 * unit, height: self.origin.1 - 5 * unit, ..self.area(72, 0, 169, 0) };
        if let Some(picture) = &panel.display {
            const LEAST_HEIGHT: i32 = 192;
            let (across, down) = (picture.width as i32, picture.height() as i32);
            let fitting = (room.height - 4 * unit).min(110 * unit * down / across).max(LEAST_HEIGHT);
            // Whole multiples are sharp. A screen that has grown may have to be reduced.
            let height = if fitting >= down { fitting / down * down } else { fitting };
            let width = height * across / down;
            let alone = panel.display_text.is_some();
            let x = if alone {
                self.area(72, 0, 132, 0).middle(width, 0).x
            } else {
                room.right() - width - 3 * unit
            };
            self.painter.monitor(
                picture,
                Area { x, y: room.bottom() - height - 2 * unit, width, height },
                unit,
            );
            room.width = if alone { return } else { x - 5 * unit - room.x };
        }
        self.virtual_screen(panel, room);
    }

    /// In smaller letters if it is large, and then only the part around the LCD's window.
    fn virtual_screen(&mut self, panel: &Hx20Panel, room: Area) {
        const USUAL: (i32, i32) = (40, 8);
        let unit = self.unit;
        let (widest, tallest) = (room.width - 4 * unit, room.height - 8 * unit);
        let columns = USUAL.0.max(panel.virtual_screen.columns as i32);
        let rows = USUAL.1.max(panel.virtual_screen.rows().len() as i32);
        let size = (tallest / rows).min(widest * 9 / 5 / columns).clamp(5 * unit / 2, 4 * unit);
        let style = TextStyle { size: size.max(2), colour: LABEL };
        let (columns, rows) = (columns.min(widest / style.pitch()), (rows + 8).min(tallest / style.size));
        let (width, height) = (columns * style.pitch(), rows * style.size);
        let x = self
            .area(72, 0, 132, 0)
            .middle(width, 0)
            .x
            .min(room.right() - 2 * unit - width)
            .max(room.x + 2 * unit);
        let page = Area { x, y: room.bottom() - 2 * unit - height, width, height };
        if columns > 0 && rows > 0 {
            let caption = TextStyle { size: 13 * unit / 5, colour: FAINT };
            self.painter.font.write(
                &mut self.painter.canvas,
                (x, page.y - 11 * unit / 2),
                &virtual_caption(panel),
                caption,
            );
            self.page(&virtual_page(panel, (columns as usize, rows as usize)), page, style);
        }
    }

    fn page(&mut self, view: &TextView, area: Area, style: TextStyle) {
        let (unit, Painter { canvas, font, .. }) = (self.unit, &mut *self.painter);
        canvas.rounded(area.grown(2 * unit), 3 * unit / 2, mix(PANEL, FAINT, 0.35));
        canvas.rounded(area.grown(2 * unit - 1), 3 * unit / 2, PANEL);
        for (index, cell) in view.cells.iter().enumerate() {
            let (column, row) = (index % view.columns, index / view.columns);
            let (x, y) = (area.x + column as i32 * style.pitch(), area.y + row as i32 * style.size);
            let place = Area { x, y, width: style.pitch(), height: style.size };
            canvas.fill(place, cell.background);
            font.write(
                canvas,
                (x, y),
                cell.glyph.encode_utf8(&mut [0; 4]),
                TextStyle { colour: cell.foreground, ..style },
            );
            if view.cursor == Some((column, row)) {
                let thickness = (style.size / 9).max(1);
                canvas.fill(Area { y: place.bottom() - thickness, height: thickness, ..place }, ACCENT);
            }
        }
    }
}
