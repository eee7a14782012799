//! Text for labels and help, in the fixed-width font DejaVu Sans Mono at any size.

use std::collections::HashMap;

use ab_glyph::{Font as _, FontRef, InvalidFont, ScaleFont};
use frontend::scene::without_emoji;
use machines::Rgb;

use super::canvas::{Area, Canvas};

/// Each resize brings new sizes; past this many shapes the old ones are dropped.
const SHAPES_KEPT: usize = 4_096;

/// The pixels of a glyph from the top left of its cell, with how much of each it covers.
type Shape = Vec<(i32, i32, f32)>;

pub struct Font {
    font: FontRef<'static>,
    shapes: HashMap<(char, i32), Shape>,
}

/// How text looks. Its size is the height of a line, in pixels.
#[derive(Clone, Copy)]
pub struct TextStyle {
    pub size: i32,
    pub colour: Rgb,
}

impl TextStyle {
    /// The width of every character.
    pub fn pitch(self) -> i32 {
        (self.size * 52 + 50) / 100
    }

    pub fn width_of(self, text: &str) -> i32 {
        self.pitch() * text.chars().count() as i32
    }
}

impl Font {
    pub fn new() -> Result<Self, InvalidFont> {
        Ok(Self { font: FontRef::try_from_slice(dejavu::sans_mono::regular())?, shapes: HashMap::new() })
    }

    /// Writes from a top left corner, and returns where the text ends.
    pub fn write(
        &mut self,
        canvas: &mut Canvas,
        (mut x, y): (i32, i32),
        text: &str,
        style: TextStyle,
    ) -> i32 {
        for character in text.chars().map(without_emoji) {
            for &(across, down, cover) in self.shape(character, style.size) {
                canvas.blend(x + across, y + down, style.colour, cover);
            }
            x += style.pitch();
        }
        x
    }

    /// Writes as much as fits in the middle of an area.
    pub fn centre(&mut self, canvas: &mut Canvas, area: Area, text: &str, style: TextStyle) {
        let text: String = text.chars().take((area.width / style.pitch().max(1)).max(0) as usize).collect();
        let place = area.middle(style.width_of(&text), style.size);
        self.write(canvas, (place.x, place.y), &text, style);
    }

    fn shape(&mut self, character: char, size: i32) -> &Shape {
        if self.shapes.len() > SHAPES_KEPT {
            self.shapes.clear();
        }
        self.shapes.entry((character, size)).or_insert_with(|| {
            let font = self.font.as_scaled(size as f32);
            let mut glyph =
                font.scaled_glyph(if font.glyph_id(character).0 == 0 { '◊' } else { character });
            glyph.position.y = font.ascent().round();
            let mut shape = Shape::new();
            if let Some(outline) = font.outline_glyph(glyph) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, cover| {
                    // The root thickens thin strokes, which viewport faint when blended without gamma.
                    let pixel =
                        (corner.x as i32 + x as i32, corner.y as i32 + y as i32, cover.min(1.0).powf(0.8));
                    shape.extend((cover > 0.01).then_some(pixel));
                });
            }
            shape
        })
    }
}
