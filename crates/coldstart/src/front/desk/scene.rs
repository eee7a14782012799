//! A snapshot of all that a front end shows. It is drawn only when it differs from the last.

use hardware::{Picture, TextView};
use machines::{Hx20Panel, Machine, System};

use crate::front::theme::{LABEL, LIT_PANEL, LIT_TEXT, PANEL};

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

/// The name of the machine, and that of its language.
pub fn title(system: System) -> (&'static str, &'static str) {
    match system {
        System::Hx20 => ("HX-20", "BASIC"),
        System::Forth => ("HX-20", "fig-Forth"),
        System::Qx10 => ("QX-10", "MFBASIC"),
        System::Ptbasic => ("PT68K", "PTBASIC"),
    }
}

/// The virtual screen, coloured to show which part of it the LCD looks at.
pub fn tinted(panel: &Hx20Panel) -> TextView {
    let mut view = panel.virtual_screen.clone();
    let (left, top) = panel.window;
    for (index, cell) in view.cells.iter_mut().enumerate() {
        let on_lcd = (left..left + 20).contains(&(index % view.columns))
            && (top..top + 4).contains(&(index / view.columns));
        (cell.foreground, cell.background) = if on_lcd { (LIT_TEXT, LIT_PANEL) } else { (LABEL, PANEL) };
    }
    view
}

/// What a function key types, as a label.
pub fn key_caption(text: &str) -> &str {
    text.trim_end_matches(|character: char| character.is_control() || character == ' ')
}

/// The label on the microcassette.
pub fn tape_caption(scene: &Scene) -> &str {
    scene.tape_name.as_deref().unwrap_or("blank tape")
}
