use hardware::host::Peripherals;
use hardware::hx20::{Board, DisplayError, Edited, GraphicsScreen, LineKind, Options, TextScreen, address};
use media::charset::Country;

use crate::{FIRST_CELL, Rng, board, board_with, lcd};

fn cycles_of(board: &mut Board, codes: &[u8]) -> u64 {
    let before = board.io.cycles;
    board.show_all(codes);
    board.io.cycles - before
}

fn typed(board: &mut Board, kind: LineKind, keys: &[u8]) -> Edited {
    board.begin_line(kind);
    board.io.keys.push(keys);
    board.edit_line()
}

fn with_display() -> Board {
    board_with(Peripherals::default(), Options { display: true, ..Options::default() })
}

#[test]
fn codes_cost_what_they_did_on_the_original() {
    let mut board = board();
    assert_eq!(cycles_of(&mut board, b"A"), 6_300);
    assert_eq!(cycles_of(&mut board, b"\r\n"), 24_900);
    assert_eq!(cycles_of(&mut board, b"\x0C"), 143_600);
    board.locate(0, 0, None);
    assert_eq!(cycles_of(&mut board, b"A"), 5_450);
}

#[test]
fn a_slow_scroll_speed_lingers_after_a_big_change() {
    let cost_at = |speed| {
        let mut board = board();
        board.set_scroll_speed(speed);
        cycles_of(&mut board, b"AA\r\nBB\r\nCC\r\nDD\r\n\r")
    };
    assert_eq!(cost_at(7) - cost_at(9), 2 * 81_900);
}

#[test]
fn the_lock_keeps_the_first_columns_in_view() {
    let mut board = board();
    board.show_all(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    assert_eq!((lcd(&board)[0].as_str(), board.cursor()), ("ABCDEFGHIJKLMNOPQRST", (26, 0)));
    board.show(12);
    board.set_lock(false);
    board.show_all(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    assert_eq!(lcd(&board)[0], "JKLMNOPQRSTUVWXYZ");
}

#[test]
fn inserting_in_a_full_line_opens_a_row() {
    let mut board = board();
    board.set_up_screen(20, 4, FIRST_CELL);
    board.show_all(b"0123456789ABCDEFGHI\r\nNEXT\x0B\x12\x12");
    assert_eq!(lcd(&board), ["  0123456789ABCDEFGH", "I", "NEXT", ""]);
    board.show_all(b"\x08\x08");
    assert_eq!(lcd(&board), ["0123456789ABCDEFGHI", "", "NEXT", ""]);
}

#[test]
fn graphics_vanish_only_where_the_character_changes() {
    let mut board = board();
    board.show_all(b"\r\nA");
    board.line((0, 7), (119, 7), 1);
    board.show_all(b"\n\n\n");
    assert_eq!([0, 5, 6].map(|x| board.point((x, 7))), [Some(0), Some(0), Some(1)]);
    assert_eq!(board.point((120, 7)), None);
}

#[test]
fn each_country_has_shapes_of_its_own() {
    let pixels = |country, code| {
        let mut board = board_with(Peripherals::default(), Options { country, ..Options::default() });
        board.show(code);
        (board.lcd_picture().dots, board.decode(code))
    };
    for country in Country::ALL {
        for code in b'!'..=b'~' {
            let (own, usual) = (pixels(country, code), pixels(Country::Usa, code));
            assert!(own.0.contains(&1), "{country} {code} is blank");
            assert_eq!(own.0 == usual.0, own.1 == usual.1, "{country} {code}");
        }
    }
}

#[test]
fn a_reply_that_scrolls_still_leaves_out_its_prompt() {
    let mut board = board();
    board.show_all(b"\n\n\n\n\n\n\nNAME? ");
    let reply = [b'X'; 100];
    assert_eq!(
        typed(&mut board, LineKind::Reply, &[&reply[..], b"\r"].concat()),
        Edited::Line(reply.to_vec())
    );
}

#[test]
fn the_editor_reads_back_what_stands_on_the_screen() {
    let mut board = board();
    assert_eq!(typed(&mut board, LineKind::Command, b"PRINT 14\x1D\x1223"), Edited::WantsKey);
    board.io.keys.push(b"\r");
    assert_eq!(board.edit_line(), Edited::Line(b"PRINT 1234".to_vec()));
    assert_eq!(typed(&mut board, LineKind::Command, b"\x1EL\r"), Edited::Line(b"LRINT 1234".to_vec()));
    assert_eq!(typed(&mut board, LineKind::Command, b"NO\x03"), Edited::Abandoned);
    assert_eq!(board.cursor(), (0, 2));
}

#[test]
fn the_display_has_its_own_text_and_the_lcd_keeps_its() {
    let mut board = with_display();
    board.show_all(b"LCD");
    board.select_screens(TextScreen::Display, GraphicsScreen::Lcd).unwrap();
    board.show_all(b"TV");
    assert_eq!((board.screen_size(), board.window_size()), ((40, 37), (32, 16)));
    assert_eq!((board.display_text().unwrap().lines()[0].as_str(), lcd(&board)[0].as_str()), ("TV", "LCD"));
    assert_eq!(board.set_up_display(41, 37), Err(DisplayError::Refused));
}

#[test]
fn the_display_shows_text_in_front_of_graphics_in_eight_colours() {
    let mut board = with_display();
    board.select_screens(TextScreen::Display, GraphicsScreen::TwoColours).unwrap();
    (0..8).for_each(|colour| board.plot((colour.into(), 50), colour));
    board.show_all(b"TV");
    assert_eq!([1, 7].map(|x| board.point((x, 50))), [Some(1), Some(7)]);
    let (both, graphics) = (board.display_picture().unwrap(), board.display_graphics().unwrap());
    let colours: std::collections::HashSet<_> =
        both.dots[100 * 256..][..16].iter().map(|&dot| both.palette[usize::from(dot)]).collect();
    assert_eq!(colours.len(), 8);
    assert_ne!(both.dots[..12 * 256], graphics.dots[..12 * 256]);
    assert_eq!(both.dots[12 * 256..], graphics.dots[12 * 256..]);
}

#[test]
fn only_mode_2_grows_and_it_keeps_what_was_drawn() {
    let mut board = with_display();
    let width_after = |board: &mut Board, point| {
        board.plot(point, 1);
        board.display_picture().unwrap().width
    };
    board.select_screens(TextScreen::Lcd, GraphicsScreen::FourColours).unwrap();
    assert_eq!(width_after(&mut board, (300, 300)), 256);
    board.set_colours(None, Some(2));
    board.select_screens(TextScreen::Display, GraphicsScreen::TwoColours).unwrap();
    let widths = [(127, 95), (-1, 200), (512, 0), (511, 511)].map(|point| width_after(&mut board, point));
    assert_eq!(widths, [256, 256, 256, 512]);
    let colours = [(127, 95), (511, 511), (128, 95), (0, 512)].map(|point| board.point(point));
    assert_eq!(colours, [Some(1), Some(1), Some(2), None]);
    board.clear_graphics();
    assert_eq!(board.point((511, 511)), Some(2));
}

#[test]
fn four_colours_spread_96_coordinates_over_64_rows() {
    let mut board = with_display();
    board.select_screens(TextScreen::Lcd, GraphicsScreen::FourColours).unwrap();
    board.plot((127, 0), 3);
    assert_eq!([0, 1, 2, 96].map(|y| board.point((127, y))), [Some(3), Some(3), Some(0), None]);
    assert_eq!(board.display_picture().unwrap().dots.iter().filter(|&&pixel| pixel == 3).count(), 2 * 3);
}

#[test]
fn any_bytes_in_the_screen_variables_leave_the_cursor_on_the_screen() {
    let mut rng = Rng(1);
    let mut board = board();
    for _ in 0..3000 {
        board.poke(
            address::FIRST_CELL + u16::from(rng.byte() % 14),
            [0, 255, rng.byte()][usize::from(rng.byte() % 3)],
        );
        board.set_lock(rng.byte() < 128);
        let keys = [rng.byte() % 32, rng.byte() % 0xF0, 18, rng.byte() % 0xF0, rng.byte() % 32, 13];
        typed(&mut board, LineKind::Reply, &keys);
        let ((column, row), (width, height)) = (board.cursor(), board.screen_size());
        assert!(column < width && row < height);
    }
}

#[test]
fn characters_go_the_same_way_whether_or_not_the_layout_is_known() {
    let mut rng = Rng(3);
    let (mut quick, mut careful) = (board(), board());
    for step in 0..4000 {
        let (code, variable, value) = (rng.byte(), address::FIRST_CELL + rng.word() % 14, rng.byte() % 48);
        for board in [&mut quick, &mut careful] {
            if step % 50 == 49 {
                board.poke(variable, value);
                board.set_lock(value < 24);
            }
        }
        // The last cell's address serves nothing, so changing it only makes the board look at the layout anew.
        careful.poke(address::LAST_CELL, step as u8);
        quick.show(code);
        careful.show(code);
        assert_eq!((quick.io.cycles, quick.cursor()), (careful.io.cycles, careful.cursor()), "{step}");
    }
    assert_eq!(
        (quick.virtual_screen(), quick.lcd_picture()),
        (careful.virtual_screen(), careful.lcd_picture())
    );
}

#[test]
fn what_is_drawn_keeps_its_shape_when_the_country_or_a_user_character_changes() {
    let mut board = board();
    board.set_word(address::USER_CHARACTERS, 0x0A40);
    board.poke(0x0A40, 0xFF);
    board.show_all(b"[\xE0\r\n");
    board.clear_graphics();
    board.refresh();
    let before = board.lcd_picture();
    board.poke(0x0A40, 0);
    board.poke(address::SWITCHES, Country::Germany.number());
    board.show(b' ');
    assert_eq!((board.point((6, 7)), board.lcd_picture()), (Some(1), before));
}
