//! Pixels, and the few shapes that the window is made of. All drawing is clipped.

use machines::{Picture, Rgb};

/// A rectangle in pixels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub fn contains(self, (x, y): (i32, i32)) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    /// Larger by `margin` on every side.
    pub fn grown(self, margin: i32) -> Self {
        self.middle(self.width + 2 * margin, self.height + 2 * margin)
    }

    pub fn lowered(self, by: i32) -> Self {
        Self { y: self.y + by, ..self }
    }

    /// An area of another size with the same centre.
    pub fn middle(self, width: i32, height: i32) -> Self {
        Self { x: self.x + (self.width - width) / 2, y: self.y + (self.height - height) / 2, width, height }
    }
}

/// Rows of `0x00RRGGBB`.
pub struct Canvas<'a> {
    pub pixels: &'a mut [u32],
    pub width: i32,
    pub height: i32,
}

impl Canvas<'_> {
    pub fn area(&self) -> Area {
        Area { x: 0, y: 0, width: self.width, height: self.height }
    }

    pub fn fill(&mut self, area: Area, colour: Rgb) {
        let pixel = pack(colour);
        for y in area.y..area.bottom() {
            self.span(area.x, area.right(), y).fill(pixel);
        }
    }

    /// Lays `colour` over a pixel, with an opacity from 0 to 1.
    pub fn blend(&mut self, x: i32, y: i32, colour: Rgb, opacity: f32) {
        if let [pixel] = self.span(x, x + 1, y) {
            *pixel = pack(mix(unpack(*pixel), colour, opacity));
        }
    }

    /// Darkens an area to a quarter.
    pub fn dim(&mut self, area: Area) {
        for y in area.y..area.bottom() {
            self.span(area.x, area.right(), y).iter_mut().for_each(|pixel| *pixel = *pixel >> 2 & 0x3f3f3f);
        }
    }

    /// A rectangle with smooth round corners, shaded from the first colour at its top to the second.
    pub fn shaded(&mut self, area: Area, radius: i32, top: Rgb, bottom: Rgb) {
        let radius = radius.min(area.width / 2).min(area.height / 2).max(0);
        for row in 0..area.height {
            let (y, colour) = (area.y + row, mix(top, bottom, row as f32 / area.height as f32));
            let from_edge = row.min(area.height - 1 - row);
            let corner = if from_edge < radius { radius } else { 0 };
            self.span(area.x + corner, area.right() - corner, y).fill(pack(colour));
            for column in 0..corner {
                let distance = ((radius - column) as f32 - 0.5).hypot((radius - from_edge) as f32 - 0.5);
                let cover = (radius as f32 + 0.5 - distance).clamp(0.0, 1.0);
                self.blend(area.x + column, y, colour, cover);
                self.blend(area.right() - 1 - column, y, colour, cover);
            }
        }
    }

    pub fn rounded(&mut self, area: Area, radius: i32, colour: Rgb) {
        self.shaded(area, radius, colour, colour);
    }

    pub fn disc(&mut self, (x, y): (i32, i32), radius: i32, colour: Rgb) {
        self.rounded(Area { x, y, width: 0, height: 0 }.grown(radius), radius, colour);
    }

    /// A picture stretched over an area without smoothing, so sharp at whole-number scales.
    pub fn picture(&mut self, picture: &Picture, area: Area) {
        if area.width < picture.width as i32 && area.height < picture.height() as i32 {
            return self.reduced(picture, area);
        }
        let palette: Vec<u32> = picture.palette.iter().copied().map(pack).collect();
        let (left, right) = (area.x.max(0), area.right().min(self.width));
        let columns: Vec<usize> =
            (left..right).map(|x| (x - area.x) as usize * picture.width / area.width as usize).collect();
        let (mut line, mut source) = (Vec::new(), None);
        for y in area.y.max(0)..area.bottom().min(self.height) {
            let row = (y - area.y) as usize * picture.height() / area.height as usize;
            if source.replace(row) != Some(row) {
                let dots = &picture.dots[row * picture.width..];
                line = columns
                    .iter()
                    .map(|&x| palette.get(usize::from(dots[x])).copied().unwrap_or(0))
                    .collect();
            }
            self.span(left, right, y).copy_from_slice(&line);
        }
    }

    /// Each pixel is the average of those that it stands for, so that thin lines stay whole.
    fn reduced(&mut self, picture: &Picture, area: Area) {
        let covered = |index: i32, count: i32, length: usize| {
            index as usize * length / count as usize..(index + 1) as usize * length / count as usize
        };
        for (x, y) in (0..area.height).flat_map(|y| (0..area.width).map(move |x| (x, y))) {
            let (columns, rows) =
                (covered(x, area.width, picture.width), covered(y, area.height, picture.height()));
            let count = columns.len() * rows.len();
            let mut sums = [0; 3];
            for &dot in rows.flat_map(|row| &picture.dots[row * picture.width..][columns.clone()]) {
                let colour = picture.palette.get(usize::from(dot)).copied().unwrap_or_default();
                sums.iter_mut().zip(colour).for_each(|(sum, part)| *sum += usize::from(part));
            }
            self.span(area.x + x, area.x + x + 1, area.y + y).fill(pack(sums.map(|sum| (sum / count) as u8)));
        }
    }

    fn span(&mut self, left: i32, right: i32, y: i32) -> &mut [u32] {
        let (left, right) = (left.max(0), right.min(self.width));
        if left >= right || y < 0 || y >= self.height {
            return &mut [];
        }
        &mut self.pixels[(y * self.width + left) as usize..(y * self.width + right) as usize]
    }
}

/// The colour that lies `part` of the way from one to the other.
pub fn mix(from: Rgb, to: Rgb, part: f32) -> Rgb {
    let between =
        |index: usize| (f32::from(from[index]) * (1.0 - part) + f32::from(to[index]) * part + 0.5) as u8;
    [between(0), between(1), between(2)]
}

fn pack([red, green, blue]: Rgb) -> u32 {
    u32::from_be_bytes([0, red, green, blue])
}

pub fn unpack(pixel: u32) -> Rgb {
    let [_, red, green, blue] = pixel.to_be_bytes();
    [red, green, blue]
}
