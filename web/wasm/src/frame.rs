//! A scene as a value for the page.

use frontend::scene::{key_caption, tape_caption, title, virtual_caption, virtual_page};
use frontend::theme::LIT_PANEL;
use frontend::{Paper, Phrase, Scene};
use machines::{Hx20Panel, Rgb};
use serde::Serialize;
use serde_bytes::ByteBuf;

use crate::host::{BrowserHost, Tone};

/// Browsers keep these for themselves, or the page has no use for them, so the help leaves them out.
const ABSENT_KEYS: [&str; 5] = ["Ctrl+N", "Ctrl+O", "Ctrl+Q", "Ctrl+T", "Ctrl+W"];
/// The columns and rows that the page has for the virtual screen.
const VIRTUAL_PAGE: (usize, usize) = (48, 8);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    machine: &'static str,
    language: &'static str,
    picture: Option<Picture>,
    /// The visible text, for those who cannot see the picture.
    text: String,
    panel: Option<Panel>,
    status: String,
    notice: Option<String>,
    excerpt: Vec<Vec<Span>>,
    overlay: Option<Overlay>,
    /// The rows of paper that have come out since the last frame.
    paper: Option<Picture>,
    console: String,
    tones: Vec<Tone>,
}

#[derive(Serialize)]
pub struct Picture {
    width: usize,
    /// Row after row, as indexes into the palette.
    pixels: ByteBuf,
    palette: Vec<Rgb>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Panel {
    caption: String,
    virtual_screen: Vec<Vec<Span>>,
    function_keys: Vec<String>,
    tape_name: String,
    tape_counter: i16,
    display: Option<Picture>,
}

#[derive(Serialize)]
struct Overlay {
    title: String,
    lines: Vec<Vec<Span>>,
}

#[derive(Serialize)]
struct Span {
    text: String,
    accent: bool,
}

impl From<&machines::Picture> for Picture {
    fn from(picture: &machines::Picture) -> Self {
        Self { width: picture.width, pixels: picture.dots.clone().into(), palette: picture.palette.clone() }
    }
}

impl Frame {
    /// Takes the host's tones and console text. `paper` is what [`new_paper`] gave.
    pub fn new(scene: &Scene, paper: Option<Picture>, host: &mut BrowserHost) -> Self {
        let (machine, language) = title(scene);
        Self {
            machine,
            language,
            picture: scene.picture.as_ref().map(Picture::from),
            text: scene.text.lines().join("\n"),
            panel: scene.panel.as_ref().map(|panel| Panel::new(scene, panel)),
            status: scene.status.clone(),
            notice: scene.notice.clone(),
            excerpt: scene.excerpt.iter().map(|line| spans(line)).collect(),
            overlay: scene.overlay.as_ref().map(|overlay| Overlay {
                title: overlay.title.clone(),
                lines: overlay.lines.iter().map(|line| without_absent_key(spans(line))).collect(),
            }),
            paper,
            console: std::mem::take(&mut host.console),
            tones: std::mem::take(&mut host.tones),
        }
    }
}

impl Panel {
    fn new(scene: &Scene, panel: &Hx20Panel) -> Self {
        let page = virtual_page(panel, VIRTUAL_PAGE);
        let row = |cells: &[machines::Cell]| {
            let runs = cells.chunk_by(|left, right| left.background == right.background);
            let span = |run: &[machines::Cell]| Span {
                text: run.iter().map(|cell| frontend::scene::without_emoji(cell.glyph)).collect(),
                accent: run[0].background == LIT_PANEL,
            };
            runs.map(span).collect()
        };
        Self {
            caption: virtual_caption(panel),
            virtual_screen: page.rows().map(row).collect(),
            function_keys: panel.function_keys.iter().map(|text| key_caption(text).to_owned()).collect(),
            tape_name: tape_caption(scene).to_owned(),
            tape_counter: panel.tape_counter,
            display: panel.display.as_ref().map(Picture::from),
        }
    }
}

/// The rows that have come out after the first `shown`.
pub fn new_paper(paper: &Paper, shown: u64) -> Option<Picture> {
    let count = ((paper.fed() - shown) as usize).min(paper.rows().len());
    let rows = paper.rows().range(paper.rows().len() - count..);
    let pixels = rows.flat_map(|row| (0..Paper::WIDTH).map(|x| u8::from(row.pixels.get(x) == Some(&true))));
    let palette = vec![frontend::theme::PAPER, frontend::theme::RIBBON];
    (count > 0).then(|| Picture { width: Paper::WIDTH, pixels: pixels.collect::<Vec<_>>().into(), palette })
}

fn spans(line: &[Phrase]) -> Vec<Span> {
    line.iter()
        .map(|phrase| Span { text: phrase.text().to_owned(), accent: matches!(phrase, Phrase::Accent(_)) })
        .collect()
}

fn without_absent_key(mut line: Vec<Span>) -> Vec<Span> {
    if line.first().is_some_and(|key| key.accent && ABSENT_KEYS.contains(&key.text.trim())) {
        line.iter_mut().take(2).for_each(|span| span.text = " ".repeat(span.text.chars().count()));
    }
    line
}
