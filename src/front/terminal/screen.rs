//! Text screens in colour: the whole of a QX-10 or PT68K, and parts of an HX-20.

use frontend::Scene;
use frontend::scene::{title, without_emoji};
use machines::{Cell, Picture, TextView};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::Span;

use super::{Fit, chrome, colour, pixels};

const COLUMNS: u16 = 80;

/// Draws a large screen in the middle of `area`, in a frame if there is room.
pub fn draw(scene: &Scene, fit: Fit, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    let area = if fit == Fit::Contents { Rect { width: area.width.min(COLUMNS), ..area } } else { area };
    let screen = chrome::centred(area, COLUMNS, scene.text.rows().len() as u16);
    let (machine, language) = title(scene);
    let framed = screen.outer(Margin::new(1, 1)).intersection(area);
    if fit == Fit::Screen && framed.height == screen.height + 2 {
        chrome::frame(&format!("{machine} {language}"), framed, framed.width == screen.width + 2, buffer);
    }
    let widening = (usize::from(COLUMNS) / scene.text.columns).max(1);
    let may_shorten = scene.text.cursor.is_none() && scene.picture.is_none();
    let view = shortened(&scene.text, if may_shorten { screen.height.into() } else { usize::MAX });
    let focus = view.cursor.or_else(|| last_written(&view)).unwrap_or_default();
    text(&view, Viewport { widening, focus, graphics: scene.picture.as_ref() }, screen, buffer)
}

/// A program's 25 rows do not fit a terminal of 24. Rather than its title or last line, leave out
/// the lowest rows that only repeat the blanks or rules above them.
fn shortened(view: &TextView, height: usize) -> TextView {
    let mut rows: Vec<&[Cell]> = view.rows().collect();
    for index in (1..rows.len()).rev() {
        let says_nothing = !rows[index].iter().any(|cell| cell.glyph.is_ascii_graphic());
        if rows.len() > height && says_nothing && rows[index] == rows[index - 1] {
            rows.remove(index);
        }
    }
    TextView { cells: rows.concat(), ..*view }
}

fn last_written(view: &TextView) -> Option<(usize, usize)> {
    view.cells.iter().rposition(|cell| cell.glyph != ' ').map(|index| (0, index / view.columns))
}

/// How to show a text screen.
pub struct Viewport<'a> {
    /// Terminal columns to a cell.
    pub widening: usize,
    /// The cell that must be seen if not all fit.
    pub focus: (usize, usize),
    /// What shows in braille where there is no character.
    pub graphics: Option<&'a Picture>,
}

/// Draws as much of a screen as fits, and says where its cursor is.
pub fn text(view: &TextView, viewport: Viewport, area: Rect, buffer: &mut Buffer) -> Option<Position> {
    let Viewport { widening, focus, graphics } = viewport;
    let size = (view.columns * widening, view.rows().len());
    let left = ((focus.0 + 1) * widening).saturating_sub(area.width.into());
    let top = (focus.1 + 1).saturating_sub(area.height.into());
    let mut cursor = None;
    for place in area.intersection(buffer.area).positions() {
        let (x, row) = (left + usize::from(place.x - area.x), top + usize::from(place.y - area.y));
        let Some(cell) = view.cells.get(row * view.columns + x / widening).filter(|_| x < size.0) else {
            continue;
        };
        let (mut glyph, mut ink) =
            (if x % widening == 0 { narrow(cell.glyph) } else { ' ' }, cell.foreground);
        if let Some(picture) = graphics.filter(|_| cell.glyph == ' ') {
            let (pattern, index) = pixels::stretched(picture, size, (x, row));
            if let Some(&colour) = picture.palette.get(usize::from(index)).filter(|_| index != 0) {
                (glyph, ink) = (pattern, colour);
            }
        }
        buffer[place].set_char(glyph).set_style(colour::style(ink, cell.background));
        if x % widening == 0 && view.cursor == Some((x / widening, row)) {
            cursor = Some(place);
        }
    }
    cursor
}

/// A glyph that takes exactly one column.
pub fn narrow(glyph: char) -> char {
    let glyph = without_emoji(glyph);
    let fits =
        !glyph.is_control() && (glyph.is_ascii() || Span::raw(&*glyph.encode_utf8(&mut [0; 4])).width() == 1);
    if fits { glyph } else { '◊' }
}
