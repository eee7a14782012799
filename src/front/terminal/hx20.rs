//! The HX-20 in a terminal: its LCD and function keys above, the virtual screen and the paper below.

use frontend::scene::{key_caption, tape_caption, title, virtual_caption, virtual_page};
use frontend::theme::{ACCENT, CASE, CRYSTAL, FAINT, LABEL, PANEL, PAPER, PLATE, RIBBON};
use frontend::{Paper, PaperRow, Scene};
use machines::{Hx20Panel, Picture, Rgb};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::chrome::{centred, frame};
use super::colour::style;
use super::screen::{self, Viewport, narrow};
use super::{Fit, pixels};

/// Lighter than in the window, as braille dots are small, and still green among only 256 colours.
const GLASS: Rgb = [0xb8, 0xcc, 0xa4];
/// The LCD in cells.
const HALF_BLOCK_LCD: (u16, u16) = (120, 16);
const BRAILLE_LCD: (u16, u16) = (60, 8);
/// What the case adds to the LCD: a rim and the glass's edge each side; title, edges and function keys.
const CASE_EXTRA: (u16, u16) = (4, 4);
const TAPE_WIDTH: u16 = 16;
/// The paper in its frame, with half and with all of its pixels.
const NARROW_PAPER: u16 = 38;
const WIDE_PAPER: u16 = 74;
/// The least height that leaves the virtual screen's usual eight rows in their frame.
const LOWER_HEIGHT: u16 = 10;
const TALLEST_LOWER: u16 = 26;

/// Draws an HX-20, and says where its cursor is on the virtual screen.
pub fn draw(
    scene: &Scene,
    panel: &Hx20Panel,
    paper: &Paper,
    fit: Fit,
    area: Rect,
    buffer: &mut Buffer,
) -> Option<Position> {
    let needed = (HALF_BLOCK_LCD.0 + CASE_EXTRA.0, HALF_BLOCK_LCD.1 + CASE_EXTRA.1 + LOWER_HEIGHT);
    let lcd = if area.width >= needed.0 && area.height >= needed.1 { HALF_BLOCK_LCD } else { BRAILLE_LCD };
    let case_height = lcd.1 + CASE_EXTRA.1;
    let width =
        (lcd.0 + CASE_EXTRA.0 + TAPE_WIDTH).max(panel.virtual_screen.columns as u16 + 2 + NARROW_PAPER);
    let width = if uses_display(panel) { width.max(110) } else { width };
    let whole = match fit {
        Fit::Screen => centred(area, width, case_height + TALLEST_LOWER),
        Fit::Contents => Rect::new(0, 0, width, case_height + lower_in_use(panel, paper)).intersection(area),
    };
    let (upper, lower) = cut_top(whole, case_height);
    case(scene, panel, lcd, upper, buffer);
    below(panel, paper, lower, buffer)
}

fn uses_display(panel: &Hx20Panel) -> bool {
    panel.display.is_some() || panel.display_text.is_some()
}

/// The height that the text screen, the paper and the external display have a use for.
fn lower_in_use(panel: &Hx20Panel, paper: &Paper) -> u16 {
    let text_rows = panel.scrolled_off.len() + panel.virtual_screen.rows().len();
    let rows = if uses_display(panel) { usize::MAX } else { text_rows.max(paper.rows().len() / 4 + 1) };
    rows.saturating_add(2).min(TALLEST_LOWER.into()) as u16
}

fn cut_top(area: Rect, height: u16) -> (Rect, Rect) {
    let height = height.min(area.height);
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

fn cut_left(area: Rect, width: u16) -> (Rect, Rect) {
    let width = width.min(area.width);
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}

fn case(scene: &Scene, panel: &Hx20Panel, lcd: (u16, u16), area: Rect, buffer: &mut Buffer) {
    let (heading, rest) = cut_top(area, 1);
    let (plate, keys) = cut_top(rest, lcd.1 + 2);
    buffer.set_style(area, style(PLATE, CASE));
    buffer.set_style(plate, style(LABEL, PLATE));
    let (machine, language) = title(scene);
    Line::raw(format!(" {machine}  {language}")).render(heading, buffer);
    let has_deck = plate.width >= lcd.0 + CASE_EXTRA.0 + TAPE_WIDTH;
    let (face, deck) = cut_left(plate, plate.width - if has_deck { TAPE_WIDTH } else { 0 });
    if has_deck {
        tape(
            scene,
            panel.tape_counter,
            centred(Rect { width: deck.width - 1, ..deck }, deck.width, 8),
            buffer,
        );
    } else {
        let caption = format!("{}  {:04} ", tape_caption(scene), panel.tape_counter);
        Line::raw(caption).right_aligned().render(cut_left(heading, 18).1, buffer);
    }
    if let Some(picture) = &scene.picture {
        glass(picture, lcd, centred(face, lcd.0 + 2, lcd.1 + 2), buffer);
    }
    function_keys(&panel.function_keys, keys, buffer);
}

/// The LCD with an edge of glass, half a row high, around its pixels.
fn glass(picture: &Picture, (width, height): (u16, u16), area: Rect, buffer: &mut Buffer) {
    for (index, row) in area.rows().enumerate() {
        match index as u16 {
            0 => Line::styled("▄".repeat(row.width.into()), style(GLASS, PLATE)).render(row, buffer),
            last if last > height => {
                Line::styled("▄".repeat(row.width.into()), style(PLATE, GLASS)).render(row, buffer)
            }
            _ => buffer.set_style(row, style(CRYSTAL, GLASS)),
        }
    }
    pixels::exactly(picture, Rect::new(area.x + 1, area.y + 1, width, height).intersection(area), buffer);
}

/// The microcassette, whose reels turn with the counter.
fn tape(scene: &Scene, counter: i16, area: Rect, buffer: &mut Buffer) {
    let spoke = ['│', '╱', '─', '╲'][counter.rem_euclid(4) as usize];
    let name: String = tape_caption(scene).chars().map(narrow).take(11).collect();
    let shell = style(FAINT, PLATE);
    let between =
        |inside: String, style| Line::from(vec!["│ ".into(), Span::styled(inside, style), " │".into()]);
    let lines = [
        Line::raw("     CAS0:"),
        Line::raw("╭─────────────╮"),
        between(format!("{name:^11}"), style(PLATE, PAPER)),
        between(format!("({spoke})━━━━━({spoke})"), style(LABEL, PLATE)),
        Line::raw("│   ╭─────╮   │"),
        Line::raw("╰───┴─────┴───╯"),
        Line::from(vec!["  count ".into(), Span::styled(format!("{counter:04}"), style(ACCENT, PLATE))]),
    ];
    for (line, row) in lines.into_iter().zip(area.rows()) {
        line.style(shell).render(row, buffer);
    }
}

/// One row for all ten. The longest texts are cut until it fits.
fn function_keys(texts: &[String], row: Rect, buffer: &mut Buffer) {
    const NUMBER: Rgb = [0xa8, 0x30, 0x18];
    let prefix = if row.width >= 100 { "F" } else { "" };
    let line = |longest: usize, gap: usize| {
        let key = |(index, text): (usize, &String)| {
            let caption: String = key_caption(text).chars().map(narrow).take(longest).collect();
            [
                Span::styled(format!(" {prefix}{} ", index + 1), style(NUMBER, CASE)),
                Span::raw(caption + &" ".repeat(gap)),
            ]
        };
        texts.iter().enumerate().flat_map(key).collect::<Line>()
    };
    let width = usize::from(row.width);
    let longest = (0..16).rfind(|&longest| line(longest, 0).width() <= width).unwrap_or(0);
    if texts.iter().any(|text| !text.is_empty()) {
        line(longest, width.saturating_sub(line(longest, 0).width()) / 10).render(row, buffer);
    }
}

/// The text screen at the left, and at the right the external display's graphics or else the paper.
fn below(panel: &Hx20Panel, paper: &Paper, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    const LEAST_PAPER: u16 = 26;
    if area.height < 3 {
        return None;
    }
    let columns = panel.display_text.as_ref().unwrap_or(&panel.virtual_screen).columns.max(40) as u16;
    let beside = if area.width >= 42 + LEAST_PAPER { LEAST_PAPER } else { 0 };
    let (left, right) = cut_left(area, (columns + 2).min(area.width - beside));
    match &panel.display {
        Some(picture) => {
            let inside = frame("External display", right, true, buffer);
            // A cell is twice as high as wide.
            let (across, down) = (2 * picture.width, picture.height());
            let height = usize::from(inside.height).min(usize::from(inside.width) * down / across);
            pixels::fitted(picture, centred(inside, (height * across / down) as u16, height as u16), buffer);
        }
        None => roll(paper, frame("Printer", right, true, buffer), buffer),
    }
    match &panel.display_text {
        Some(view) => {
            let inside = centred(
                frame("External display", left, true, buffer),
                view.columns as u16,
                view.rows().len() as u16,
            );
            screen::text(
                view,
                Viewport { widening: 1, focus: view.cursor.unwrap_or_default(), graphics: None },
                inside,
                buffer,
            )
        }
        None => virtual_screen(panel, left, buffer),
    }
}

fn virtual_screen(panel: &Hx20Panel, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    let inside = frame(&virtual_caption(panel), area, true, buffer);
    buffer.set_style(inside, style(LABEL, PANEL));
    let page = virtual_page(panel, (inside.width.into(), inside.height.into()));
    screen::text(&page, Viewport { widening: 1, focus: (0, 0), graphics: None }, inside, buffer)
}

/// The end of the paper, newest line last: printed lines as text, and other rows of pixels in braille.
fn roll(paper: &Paper, area: Rect, buffer: &mut Buffer) {
    let needed = usize::from(area.height) * 16;
    let paper_rows: Vec<&PaperRow> =
        paper.rows().range(paper.rows().len().saturating_sub(needed)..).collect();
    let has_room = area.width + 2 >= WIDE_PAPER;
    let shrink = if has_room
        && paper_lines(&paper_rows, 1)
            .iter()
            .rev()
            .take(area.height.into())
            .any(|line| line.contains(is_braille))
    {
        1
    } else {
        2
    };
    let area = centred(area, (Paper::WIDTH / 2 / shrink) as u16, area.height);
    for (line, row) in paper_lines(&paper_rows, shrink).into_iter().rev().zip(area.rows().rev()) {
        buffer.set_style(row, style(RIBBON, PAPER));
        Line::raw(line).render(row, buffer);
    }
}

fn is_braille(glyph: char) -> bool {
    ('⠁'..='⣿').contains(&glyph)
}

fn paper_lines(paper_rows: &[&PaperRow], shrink: usize) -> Vec<String> {
    // A little blank paper always stands out of the slot.
    let mut lines = vec![String::new()];
    let mut rest = paper_rows;
    while let Some(first) = rest.first() {
        let dot_rows =
            rest.iter().take(4 * shrink).take_while(|paper_row| paper_row.caption.is_none()).count();
        let (rows, line) = match &first.caption {
            Some((rows, text)) => (*rows, format!(" {}", text.chars().map(narrow).collect::<String>())),
            None => (dot_rows, braille_line(&rest[..dot_rows], shrink)),
        };
        lines.push(line);
        rest = &rest[rows.clamp(1, rest.len())..];
    }
    lines
}

fn braille_line(paper_rows: &[&PaperRow], shrink: usize) -> String {
    let is_lit = |x: usize, y: usize| {
        let mut rows = paper_rows.iter().skip(y * shrink).take(shrink);
        rows.any(|paper_row| paper_row.pixels.iter().skip(x * shrink).take(shrink).any(|&dot| dot))
    };
    (0..Paper::WIDTH / 2 / shrink).map(|column| pixels::braille(|x, y| is_lit(2 * column + x, y))).collect()
}
