//! A snapshot of all that a front end shows. It is drawn only when it differs from the last.

use hardware::{Cell, Picture, TextView};
use machines::{Hx20Panel, Machine, System};

use crate::front::theme::{FAINT, LABEL, LIT_PANEL, LIT_TEXT, PANEL};

/// Which dots a front end wants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dots {
    /// The whole picture.
    All,
    /// Of a large screen only the graphics, as it shows the text as text.
    Graphics,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scene {
    pub system: System,
    pub language: Option<System>,
    pub text: TextView,
    /// The dots that were asked for, with the cursor unless the text is shown as text.
    pub picture: Option<Picture>,
    pub panel: Option<Hx20Panel>,
    pub tape_name: Option<String>,
    /// Stands for the paper, which only ever grows.
    pub paper_fed: u64,
    /// The speed and other switches, in words.
    pub status: String,
    pub notice: Option<String>,
    pub help: bool,
}

impl Scene {
    /// The machine's own part of a scene.
    pub(super) fn of(machine: &mut dyn Machine, dots: Dots) -> Self {
        let (system, text, mut panel) = (machine.system(), machine.text(), machine.panel());
        let picture = if dots == Dots::All || is_hx20(system) {
            Some(with_cursor(machine.picture(), &text, usize::from(is_hx20(system))))
        } else {
            machine.graphics()
        };
        if let Some(Hx20Panel { display, display_text: Some(text), .. }) = &mut panel {
            *display = display.take().map(|picture| with_cursor(picture, text, 0));
        }
        Self {
            system,
            language: machine.language(),
            text,
            picture,
            panel,
            tape_name: None,
            paper_fed: 0,
            status: String::new(),
            notice: None,
            help: false,
        }
    }
}

/// Underlines the cursor's cell but for `gap` dots at its right, in the colour of its character.
fn with_cursor(mut picture: Picture, text: &TextView, gap: usize) -> Picture {
    let Some((column, row)) = text.cursor.filter(|&(column, _)| column < text.columns) else {
        return picture;
    };
    let Some(cell) = text.cells.get(row * text.columns + column) else { return picture };
    let (width, height) = (picture.width / text.columns, picture.height() / text.rows().len());
    let ink = picture.palette.iter().skip(1).position(|&colour| colour == cell.foreground).unwrap_or(0) + 1;
    for y in (row + 1) * height - (height / 8).max(1).min(height)..(row + 1) * height {
        picture.dots[y * picture.width + column * width..][..width.saturating_sub(gap)].fill(ink as u8);
    }
    picture
}

pub fn is_hx20(system: System) -> bool {
    matches!(system, System::Hx20 | System::Forth)
}

/// The name of the machine, and that of the language that has it.
pub fn title(scene: &Scene) -> (&'static str, &'static str) {
    match scene.language {
        None => ("HX-20", "menu"),
        Some(System::Hx20) => ("HX-20", "BASIC"),
        Some(System::Forth) => ("HX-20", "fig-Forth"),
        Some(System::Qx10) => ("QX-10", "MFBASIC"),
        Some(System::Ptbasic) => ("PT68K", "PTBASIC"),
    }
}

/// The virtual screen in at most `size` columns and rows, coloured to show where the LCD looks at it.
/// Rows to spare show, dimmed, what has scrolled off its top.
pub fn virtual_page(panel: &Hx20Panel, size: (usize, usize)) -> TextView {
    let (screen, (x, y)) = (&panel.virtual_screen, panel.window);
    let columns = size.0.clamp(1, screen.columns);
    let corner = screen.cursor.filter(|_| size.0 < 20 || size.1 < 4).unwrap_or((x + 19, y + 3));
    let (left, top) = ((corner.0 + 1).saturating_sub(columns), (corner.1 + 1).saturating_sub(size.1));
    let earlier = size.1.saturating_sub(screen.rows().len()).min(panel.scrolled_off.len());
    let mut cells = Vec::new();
    for row in &panel.scrolled_off[panel.scrolled_off.len() - earlier..] {
        let glyphs = row.chars().chain(std::iter::repeat(' ')).skip(left).take(columns);
        cells.extend(glyphs.map(|glyph| Cell { code: 0, glyph, foreground: FAINT, background: PANEL }));
    }
    for (row, line) in screen.rows().enumerate().skip(top).take(size.1) {
        cells.extend(line.iter().enumerate().skip(left).take(columns).map(|(column, &cell)| {
            let on_lcd = (x..x + 20).contains(&column) && (y..y + 4).contains(&row);
            let (foreground, background) = if on_lcd { (LIT_TEXT, LIT_PANEL) } else { (LABEL, PANEL) };
            Cell { foreground, background, ..cell }
        }));
    }
    let cursor = screen
        .cursor
        .and_then(|(column, row)| Some((column.checked_sub(left)?, row.checked_sub(top)? + earlier)));
    TextView { columns, cells, cursor }
}

/// What to call it.
pub fn virtual_caption(panel: &Hx20Panel) -> String {
    format!("Virtual screen {}×{}", panel.virtual_screen.columns, panel.virtual_screen.rows().len())
}

/// What a function key types, as a label.
pub fn key_caption(text: &str) -> &str {
    text.trim_end_matches(|character: char| character.is_control() || character == ' ')
}

/// The label on the microcassette.
pub fn tape_caption(scene: &Scene) -> &str {
    scene.tape_name.as_deref().unwrap_or("blank tape")
}

/// The HX-20's car, glass and runner exist only as wide emoji, so they get narrow stand-ins.
pub fn without_emoji(glyph: char) -> char {
    match glyph {
        '🚗' => '▟',
        '🍷' => 'Ψ',
        '🏃' => 'λ',
        _ => glyph,
    }
}
