//! The QX-10's pictures. Each program in `qx10/` draws what an example in MFBASIC's manual does.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use crate::user::User;

fn pixels(file: Vec<u8>) -> Vec<u8> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

/// To renew a picture: `coldstart run --system qx10 NAME.bas --screenshot NAME.png`, and look at it.
#[test]
fn paint_preset_and_option_style_draw_their_pictures() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/program/qx10");
    for name in ["paint", "preset", "style"] {
        let user = User::new();
        let listing = fs::read_to_string(folder.join(format!("{name}.bas"))).unwrap();
        user.call("qx10 --screenshot drawn.png", format!("{listing}CLS:RUN\n")).lines();
        let expected = fs::read(folder.join(format!("{name}.png"))).unwrap();
        assert!(pixels(user.read("drawn.png")) == pixels(expected), "{name}");
    }
}
