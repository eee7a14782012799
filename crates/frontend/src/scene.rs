//! A snapshot of all that a front end shows. It is drawn only when it differs from the last.

use machines::{Cell, Hx20Panel, Machine, Picture, System, TextView};

use crate::theme::{FAINT, LABEL, LIT_PANEL, LIT_TEXT, PANEL};
use crate::{Shortcut, Speed};

/// Which pixels a front end wants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pixels {
    /// The whole picture.
    All,
    /// Of a large screen only the graphics, as it shows the text as text.
    Graphics,
}

/// A piece of a line of the front end's own text, which is set in a fixed-width font.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Phrase {
    /// Text that stands out, such as the name of a key.
    Accent(String),
    /// Ordinary text.
    Text(String),
}

impl Phrase {
    /// Its characters, one to a column.
    pub fn text(&self) -> &str {
        let (Self::Accent(text) | Self::Text(text)) = self;
        text
    }

    /// In columns.
    pub fn width(&self) -> usize {
        self.text().chars().count()
    }
}

/// A page of text in front of the machine: the key help, or earlier output.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlay {
    /// What it is.
    pub title: String,
    /// Its lines.
    pub lines: Vec<Vec<Phrase>>,
}

/// One frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scene {
    /// The system that the machine was started with.
    pub system: System,
    /// The one that has it now; `None` in an HX-20's menu.
    pub language: Option<System>,
    /// The visible text.
    pub text: TextView,
    /// The pixels that were asked for, with the cursor unless the text is shown as text.
    pub picture: Option<Picture>,
    /// The rest of an HX-20.
    pub panel: Option<Hx20Panel>,
    /// The label of the microcassette.
    pub tape_name: Option<String>,
    /// Stands for the paper, which only ever grows.
    pub paper_fed: u64,
    /// The speed and other switches, in words.
    pub status: String,
    /// The keys to name in the status line. A narrow one drops them from the end.
    pub shortcuts: Vec<Shortcut>,
    /// A message that takes the place of all shortcuts but the first.
    pub notice: Option<String>,
    /// The line of the user's file that failed, to stand above the status line.
    pub excerpt: Vec<Vec<Phrase>>,
    /// What is in front of the machine.
    pub overlay: Option<Overlay>,
}

impl Scene {
    /// The machine's own part of a scene.
    pub(crate) fn of(machine: &mut dyn Machine, pixels: Pixels) -> Self {
        let (system, text, mut panel) = (machine.system(), machine.text(), machine.panel());
        let picture = if pixels == Pixels::All || is_hx20(system) {
            Some(with_cursor(machine.picture(), &text, usize::from(is_hx20(system))))
        } else {
            machine.graphics()
        };
        if let Some(Hx20Panel { display, display_text: Some(text), .. }) = &mut panel {
            *display = match pixels {
                Pixels::All => display.take().map(|picture| with_cursor(picture, text, 0)),
                Pixels::Graphics => machine.graphics(),
            };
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
            shortcuts: Vec::new(),
            excerpt: Vec::new(),
            overlay: None,
        }
    }
}

/// Underlines the cursor's cell but for `gap` pixels at its right, in the colour of its character.
pub fn with_cursor(mut picture: Picture, text: &TextView, gap: usize) -> Picture {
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

/// The speed, in words. Only the HX-20's has been measured.
pub(crate) fn speed_caption(speed: Speed, system: System) -> String {
    match speed {
        Speed::ORIGINAL if is_hx20(system) => "true speed".to_owned(),
        Speed::ORIGINAL => "estimated speed".to_owned(),
        Speed::Factor(factor) => format!("speed ×{factor}"),
        Speed::Max => "full speed".to_owned(),
    }
}

/// Whether a system runs on the HX-20.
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

/// The heading of the virtual screen.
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
