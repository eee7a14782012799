//! Screens and paper as files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use hardware::{Picture, TextView};
use machines::Machine;

use crate::host::files::{self, has_extension};

/// Checks that a file name says which kind of screenshot is wanted.
pub fn parse_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let known = ["txt", "pbm", "png"].iter().any(|extension| has_extension(&path, extension));
    if known { Ok(path) } else { Err("the name must end in .txt, .pbm or .png") }
}

/// Writes the visible screen in the form that the file's name asks for.
pub fn write(machine: &mut dyn Machine, path: &Path) -> Result<()> {
    let contents = if has_extension(path, "txt") {
        text(&machine.text())
    } else if has_extension(path, "pbm") {
        pbm(&machine.picture())
    } else {
        png(&enlarged(shown_picture(machine)))?
    };
    files::write_output(path, &contents).with_context(|| path.display().to_string())
}

/// The same for a screen that is on its own. One without text is an empty `.txt`.
pub fn write_screen(view: Option<&TextView>, picture: Picture, path: &Path) -> Result<()> {
    let contents = if has_extension(path, "txt") {
        view.map(text).unwrap_or_default()
    } else if has_extension(path, "pbm") {
        pbm(&picture)
    } else {
        png(&enlarged(picture))?
    };
    files::write_output(path, &contents).with_context(|| path.display().to_string())
}

/// The HX-20's external display while it is in use, or else the machine's own screen.
fn shown_picture(machine: &mut dyn Machine) -> Picture {
    machine.panel().and_then(|panel| panel.display).unwrap_or_else(|| machine.picture())
}

fn text(view: &TextView) -> Vec<u8> {
    view.rows().flat_map(|row| row.iter().map(|cell| cell.code).chain([b'\n'])).collect()
}

fn pbm(picture: &Picture) -> Vec<u8> {
    let mut contents = format!("P1\n{} {}\n", picture.width, picture.height()).into_bytes();
    for row in picture.dots.chunks(picture.width) {
        contents.extend(row.iter().map(|&pixel| if pixel == 0 { b'0' } else { b'1' }));
        contents.push(b'\n');
    }
    contents
}

/// A small screen, magnified a whole number of times so that it can be seen.
fn enlarged(picture: Picture) -> Picture {
    const COMFORTABLE_WIDTH: usize = 720;
    let times = (COMFORTABLE_WIDTH / picture.width).max(1);
    let widen =
        |row: &[u8]| row.iter().flat_map(|&pixel| std::iter::repeat_n(pixel, times)).collect::<Vec<_>>();
    let dots = picture.dots.chunks(picture.width).flat_map(|row| widen(row).repeat(times)).collect();
    Picture { width: picture.width * times, dots, palette: picture.palette }
}

/// A picture as a PNG file, pixel for pixel.
pub fn png(picture: &Picture) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    let mut encoder =
        png::Encoder::new(&mut contents, picture.width.try_into()?, picture.height().try_into()?);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(picture.palette.concat());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.dots)?;
    writer.finish()?;
    Ok(contents)
}
