//! Draws a scene: the large screens, and the status line and overlays that all machines share.

use frontend::scene::is_hx20;
use frontend::theme::{ACCENT, FAINT, LABEL, PANEL};
use frontend::{Action, Overlay, Paper, Phrase, Scene, Shortcut};
use machines::{Picture, Rgb};

use super::canvas::{Area, Canvas, mix};
use super::font::{Font, TextStyle};
use super::hx20;

pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [0xff; 3];
const BACKDROP: (Rgb, Rgb) = ([0x1a, 0x1d, 0x22], [0x30, 0x33, 0x39]);
/// The status line's height in units.
pub const STATUS_HEIGHT: i32 = 6;
/// A large screen in dots, and the least that the window has around it, in pixels.
const SCREEN: (i32, i32) = (640, 400);
const SURROUND: (i32, i32) = (64, 88);

/// Where a drawn scene answers to the mouse.
#[derive(Default)]
pub struct Targets {
    pub buttons: Vec<(Area, Action)>,
    /// The screen that a light pen can touch, and its size in dots.
    pub screen: Option<(Area, (usize, usize))>,
}

/// One frame being drawn.
pub struct Painter<'a> {
    pub canvas: Canvas<'a>,
    pub font: &'a mut Font,
    /// The button that the mouse holds down.
    pressed: Option<Action>,
    targets: Targets,
}

/// The window's size for a scene: the largest whole-number scale up to the usual one that fits `room`.
pub fn preferred_size(scene: &Scene, room: (i32, i32), density: f64) -> (i32, i32) {
    let (base, usual) = if is_hx20(scene.system) {
        (hx20::size_in_units(scene), 6.0)
    } else {
        ((SCREEN.0 + SURROUND.0, SCREEN.1 + SURROUND.1), 2.0)
    };
    let scale = ((usual * density).round() as i32).min(room.0 / base.0).min(room.1 / base.1).max(1);
    (base.0 * scale, base.1 * scale)
}

impl<'a> Painter<'a> {
    pub fn new(canvas: Canvas<'a>, font: &'a mut Font, pressed: Option<Action>) -> Self {
        Self { canvas, font, pressed, targets: Targets::default() }
    }

    pub fn paint(mut self, scene: &Scene, paper: &Paper) -> Targets {
        self.canvas.shaded(self.canvas.area(), 0, BACKDROP.0, BACKDROP.1);
        let unit = match &scene.panel {
            Some(panel) => hx20::draw(&mut self, scene, panel, paper),
            None => self.large_screen(scene.picture.as_ref()),
        };
        if !scene.excerpt.is_empty() {
            self.excerpt(&scene.excerpt, unit);
        }
        if let Some(overlay) = &scene.overlay {
            self.overlay(overlay, unit);
        }
        self.status(scene, unit);
        self.targets
    }

    /// A screen in a monitor's bezel.
    pub fn monitor(&mut self, picture: &Picture, screen: Area, unit: i32) {
        let bezel = screen.grown(3 * unit);
        self.canvas.shaded(bezel, 3 * unit, [0x58, 0x56, 0x52], [0x42, 0x40, 0x3d]);
        self.canvas.rounded(
            screen.grown(2 * unit),
            2 * unit,
            picture.palette.first().copied().unwrap_or(BLACK),
        );
        self.canvas.picture(picture, screen);
    }

    /// A key that can be clicked. Returns its top, for a label.
    pub fn key(&mut self, area: Area, colour: Rgb, action: Action) -> Area {
        let depth = (area.height / 9).max(1);
        let top = Area { height: area.height - depth, ..area }.lowered(if self.pressed == Some(action) {
            depth
        } else {
            0
        });
        self.canvas.rounded(
            Area { height: top.height, ..area }.lowered(depth),
            2 * depth,
            mix(colour, BLACK, 0.55),
        );
        self.canvas.shaded(top, 2 * depth, mix(colour, WHITE, 0.1), colour);
        self.targets.buttons.push((area, action));
        top
    }

    /// Returns the unit for the rest of the window.
    fn large_screen(&mut self, picture: Option<&Picture>) -> i32 {
        let whole = self.canvas.area();
        let scale = (whole.width / SCREEN.0).min((whole.height - SURROUND.1 / 2) / SCREEN.1).max(1);
        let unit = (3 * scale).max(5);
        let room = Area { height: whole.height - STATUS_HEIGHT * unit, ..whole };
        if let Some(picture) = picture {
            let screen = room.middle(SCREEN.0 * scale, SCREEN.1 * scale);
            self.monitor(picture, screen, unit);
            self.targets.screen = Some((screen, (picture.width, picture.height())));
        }
        unit
    }

    fn status(&mut self, scene: &Scene, unit: i32) {
        let whole = self.canvas.area();
        let bar = Area { y: whole.height - STATUS_HEIGHT * unit, height: STATUS_HEIGHT * unit, ..whole };
        self.canvas.fill(bar, mix(PANEL, BLACK, 0.35));
        let plain = TextStyle { size: 3 * unit, colour: LABEL };
        let (mut x, y) = (3 * unit, bar.middle(0, plain.size).y);
        let right = bar.right() - 3 * unit - plain.width_of(&scene.status);
        for (index, &Shortcut { key, meaning, action, .. }) in scene.shortcuts.iter().enumerate() {
            let area =
                Area { x, width: plain.width_of(key) + plain.width_of(meaning) + plain.pitch(), ..bar };
            if index == 0 || (scene.notice.is_none() && area.right() < right) {
                x = self.font.write(&mut self.canvas, (x, y), key, TextStyle { colour: ACCENT, ..plain });
                x = self.font.write(&mut self.canvas, (x + plain.pitch(), y), meaning, plain)
                    + 2 * plain.pitch();
                self.targets.buttons.push((area, action));
            }
        }
        match &scene.notice {
            Some(notice) => self.notice(notice, Area { x, width: bar.right() - x, ..bar }, plain),
            None if x <= right => {
                self.font.write(
                    &mut self.canvas,
                    (right, y),
                    &scene.status,
                    TextStyle { colour: FAINT, ..plain },
                );
            }
            None => {}
        }
    }

    /// A message in the status line, growing upwards if it is long.
    fn notice(&mut self, text: &str, bar: Area, style: TextStyle) {
        let characters: Vec<char> = text.chars().collect();
        let lines = characters.chunks((bar.width / style.pitch() - 2).max(1) as usize);
        let above = (lines.len() as i32 - 1) * style.size;
        self.canvas.fill(Area { y: bar.y - above, height: bar.height + above, ..bar }, ACCENT);
        for (line, row) in lines.zip(0..) {
            let corner = (bar.x + style.pitch(), bar.middle(0, style.size).y - above + row * style.size);
            self.font.write(
                &mut self.canvas,
                corner,
                &String::from_iter(line),
                TextStyle { colour: PANEL, ..style },
            );
        }
    }

    /// The line that failed, in a strip above the status line.
    fn excerpt(&mut self, lines: &[Vec<Phrase>], unit: i32) {
        let whole = self.canvas.area();
        let size = (7 * unit / 2).min(whole.width * 9 / 5 / (widest(lines) + 6)).max(2);
        let height = lines.len() as i32 * size + 2 * unit;
        let strip = Area { y: whole.height - STATUS_HEIGHT * unit - height, height, ..whole };
        self.canvas.fill(strip, PANEL);
        self.phrases(lines, (3 * unit, strip.y + unit), size, size);
    }

    fn overlay(&mut self, overlay: &Overlay, unit: i32) {
        let whole = self.canvas.area();
        self.canvas.dim(whole);
        self.targets = Targets { buttons: vec![(whole, Action::Back)], screen: None };
        let lines = [&[vec![Phrase::Accent(overlay.title.clone())]], &overlay.lines[..]].concat();
        let (columns, rows) = (widest(&lines), lines.len() as i32);
        let room = Area { height: whole.height - STATUS_HEIGHT * unit, ..whole };
        let size = (7 * unit / 2)
            .min(room.width * 9 / 5 / (columns + 6))
            .min(room.height * 3 / 4 / (rows + 2))
            .max(2);
        let leading = size * 4 / 3;
        let page = room.middle(columns * TextStyle { size, colour: LABEL }.pitch(), rows * leading);
        self.canvas.rounded(page.grown(size + 1), 2 * unit, mix(PANEL, FAINT, 0.5));
        self.canvas.rounded(page.grown(size), 2 * unit, PANEL);
        self.phrases(&lines, (page.x, page.y), size, leading);
    }

    /// Writes lines of text from a corner, `leading` pixels apart.
    fn phrases(&mut self, lines: &[Vec<Phrase>], (left, top): (i32, i32), size: i32, leading: i32) {
        for (line, row) in lines.iter().zip(0..) {
            let mut x = left;
            for phrase in line {
                let style = TextStyle {
                    size,
                    colour: if matches!(phrase, Phrase::Accent(_)) { ACCENT } else { LABEL },
                };
                x = self.font.write(&mut self.canvas, (x, top + row * leading), phrase.text(), style);
            }
        }
    }
}

/// The columns that the longest line takes.
fn widest(lines: &[Vec<Phrase>]) -> i32 {
    lines.iter().map(|line| line.iter().map(Phrase::width).sum()).max().unwrap_or(0usize) as i32
}
