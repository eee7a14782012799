//! The built-in examples start quickly and run to their end.

use std::collections::BTreeSet;

use crate::user::User;

/// What each example has printed by the time it ends, or waits for good, when every reply and key is `3`.
/// Those without a text only draw, and must end by themselves.
const ENDINGS: [(&str, &str); 15] = [
    ("banner", "Text: 3"),
    ("bricks", "PLAY plays again"),
    ("cannon", "Powder (10 to 99)? 3"),
    ("dodge", "Again (Y/N)?"),
    ("hello", "old friend"),
    ("invaders", "They have landed."),
    ("joy", "Ode to Joy"),
    ("lander", "A new crater."),
    ("maze", ""),
    ("multifont", "OCR-B"),
    ("pi", "7494"),
    ("ripples", ""),
    ("serpent", "Game over."),
    ("simon", "You kept"),
    ("worm", "Ouch!"),
];
/// It polls the keyboard for its last answer, so only the timeout ends it.
const NEVER_ENDS: &str = "serpent";

/// The examples seed their random numbers from the clock.
const CLOCK: &str = "--clock 1983-04-05T06:07:08";
/// The screen is cut into so many tiles each way.
const TILES: usize = 4;

fn names() -> Vec<String> {
    let list = User::new().call("examples", "");
    let first_words = list.lines().into_iter().map_while(|line| line.split_whitespace().next());
    first_words.map(str::to_owned).collect()
}

/// The colours of a PNG file, row after row.
fn pixels(file: Vec<u8>) -> Vec<Vec<u32>> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    let colour = |samples: &[u8]| samples.iter().fold(0, |colour, &sample| colour << 8 | u32::from(sample));
    bytes
        .chunks(frame.line_size)
        .map(|row| row.chunks(frame.color_type.samples()).map(colour).collect())
        .collect()
}

/// How many tiles of a picture have more than one colour.
fn tiles_in_use(rows: &[Vec<u32>]) -> usize {
    let (width, height) = (rows[0].len() / TILES, rows.len() / TILES);
    let in_use = |tile: &usize| {
        let (left, top) = (tile % TILES * width, tile / TILES * height);
        rows[top..][..height]
            .iter()
            .flat_map(|row| &row[left..][..width])
            .any(|&pixel| pixel != rows[top][left])
    };
    (0..TILES * TILES).filter(in_use).count()
}

/// Whether what `command` shows after 2 s of machine time is more than one line of text could be.
fn starts_quickly(user: &User, command: &str) -> bool {
    user.call(&format!("{command} {CLOCK} --timeout 2 --screenshot s.png"), "").lines();
    tiles_in_use(&pixels(user.read("s.png"))) > TILES
}

#[test]
fn every_example_shows_something_within_2_seconds() {
    let mut slow = names();
    assert!(!slow.is_empty());
    slow.retain(|name| !starts_quickly(&User::new(), &format!("examples {name}")));
    assert!(slow.is_empty(), "{slow:?}");
}

#[test]
fn a_title_alone_is_a_slow_start() {
    let user =
        User::with_program("10 PRINT \"Printing a maze...\":FOR I=1 TO 2000:NEXT:LINE(0,0)-(119,31),PSET\n");
    assert!(!starts_quickly(&user, "run p.bas --system hx20"));
}

#[test]
fn every_example_runs_to_its_end() {
    for name in names() {
        let (_, ending) = ENDINGS.iter().find(|(known, _)| *known == name).expect("a row in ENDINGS");
        let answer = User::new().call(&format!("examples {name} {CLOCK} --timeout 400"), "3\n".repeat(20));
        assert!(answer.lines().concat().contains(ending), "{name}: {answer:?}");
        // A timeout gives status 0 too.
        assert_eq!(answer.err.contains("--timeout"), name == NEVER_ENDS, "{name}: {answer:?}");
    }
}

#[test]
fn the_pi_example_is_right() {
    let digits = User::new().call("examples pi", "").lines().concat();
    assert_eq!(digits, "3.14159265358979323846264338327950288419716939937510582097494");
}

/// Every pixel between the walls of the printed maze can be reached from the way in, and so can the way out.
#[test]
fn the_maze_on_paper_has_no_closed_room() {
    const MARGIN: usize = 8;
    const WIDTH: usize = 120;
    const HEIGHT: usize = 96;
    let user = User::new();
    user.call(&format!("examples maze {CLOCK} --printer maze.png"), "").lines();
    let paper = pixels(user.read("maze.png"));
    let all = (0..WIDTH).flat_map(|x| (0..HEIGHT).map(move |y| (x, y)));
    let mut unreached: BTreeSet<_> =
        all.filter(|&(x, y)| paper[MARGIN + y][MARGIN + x] == paper[0][0]).collect();
    assert!(unreached.contains(&(116, HEIGHT - 1)) && unreached.len() < WIDTH * HEIGHT * 9 / 10);
    let mut next = vec![(3_usize, 0_usize)];
    while let Some((x, y)) = next.pop() {
        if unreached.remove(&(x, y)) {
            next.extend([(x + 1, y), (x, y + 1), (x.saturating_sub(1), y), (x, y.saturating_sub(1))]);
        }
    }
    assert_eq!(unreached.first(), None);
}
