//! Whatever a program does to the machine, the host is safe and BREAK leads back to the prompt.

use hardware::hx20::Board;
use hardware::{Cycles, Key, Outcome, Stop};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{SLICE, lines, seeded};
use crate::cache::WarmUp;
use crate::rom::CHAIN;
use crate::{Forth, Start};

/// The most that one word takes: a line of 65,535 pixels, after waiting for the longest note.
const LONGEST_WORD: Cycles = 60_000_000;

fn press_break(forth: &mut Forth) -> Stop {
    forth.board_mut().take_request();
    forth.board_mut().press(Key::Break);
    forth.next_stop(|| SLICE)
}

fn wild_word() -> impl Strategy<Value = String> {
    let address = prop_oneof![0..0x1100u16, 0x6000..0x8000u16, any::<u16>()];
    let user = ["!", "C!", "+!", ">R", "EXECUTE", ",", ""];
    prop_oneof![
        select(CHAIN.split_ascii_whitespace().collect::<Vec<_>>()).prop_map(String::from),
        (address, select(user.to_vec())).prop_map(|(address, user)| format!("{address} DUP {user}")),
        (-2..70i16).prop_map(|number| number.to_string()),
    ]
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn wild_programs_keep_to_their_budget_and_yield_to_break(
        phrases in vec((vec(wild_word(), 1..6), any::<bool>()), 1..8),
        entries in select(vec![3, 200]),
    ) {
        let mut forth = Forth::cold();
        forth.cache.warm_up = Some(WarmUp { entries, arrivals: 1 });
        for (words, in_a_loop) in phrases {
            let words = words.join(" ");
            let text = if in_a_loop { format!(": W 9 0 DO {words} LOOP ;\rW\r") } else { format!("{words}\r") };
            forth.board.io.keys.push(text.as_bytes());
            for _ in 0..6 {
                forth.run_for(SLICE / 2);
                prop_assert!(forth.board.io.cycles < forth.board.io.deadline + LONGEST_WORD);
            }
        }
        press_break(&mut forth);
        forth.answer("");
        prop_assert!(forth.at_prompt());
        prop_assert!(forth.answer("COLD\nHERE .").ends_with("4096 \n"));
    }
}

#[test]
fn break_stops_any_endless_word_and_keeps_the_dictionary() {
    for endless in [
        ": A BEGIN AGAIN ; A",
        ": A 0 PRINT 0 MASK ! HEX KEY ; A",
        "HEX CREATE A 20FE , SMUDGE A",
        "HEX 20FE 3000 ! 3000 C11 ! 1 .",
        "VOCABULARY V V DEFINITIONS : A ; LATEST ' A LFA ! 5",
        "MON",
    ] {
        let mut forth = Forth::cold();
        forth.answer(": KEPT 12 . ;");
        forth.board.io.keys.push(format!("{endless}\r").as_bytes());
        (0..5).for_each(|_| _ = forth.run_for(SLICE));
        assert!(!forth.at_prompt(), "{endless}");
        assert_eq!(press_break(&mut forth), Stop::Ended(Outcome::Broken), "{endless}");
        assert!(forth.answer("KEPT").ends_with("12 \n"), "{endless}");
    }
}

#[test]
fn break_starts_cold_when_no_word_can_be_found() {
    let mut forth = Forth::cold();
    forth.answer(": A ; 0 ' A LFA !");
    press_break(&mut forth);
    assert_eq!(forth.answer("HERE ."), "4096 \n");
    assert!(forth.board.io.output.notices[0].contains("started cold"));
}

#[test]
fn a_screen_that_lies_over_the_dictionary_is_put_back() {
    let mut forth = Forth::cold();
    forth.answer("HEX 260 3000 67 FILL");
    press_break(&mut forth);
    assert!(forth.answer("6 7 * .").ends_with("42 \n"));
}

#[test]
fn an_overflowing_stack_is_reported_and_spares_the_dictionary() {
    for runaway in [": A [ LATEST PFA CFA , ] ; A", ": A BEGIN 1 AGAIN ; A", ": A BEGIN 1 >R AGAIN ; A"] {
        let mut forth = Forth::cold();
        let (outcome, _) = forth.interpret(lines(&format!(": KEPT 12 . ;\n{runaway}")));
        let Outcome::Failed(report) = outcome else { panic!("{runaway}") };
        assert_eq!((report.line, report.message.as_str()), (Some(2), "A: Overflow"));
        assert_eq!(forth.answer("KEPT"), "12 \n");
    }
}

#[test]
fn a_jump_into_rom_that_is_not_there_names_the_address() {
    let mut forth = Forth::cold();
    forth.answer("HEX CREATE A 7E C, 9123 , SMUDGE A");
    assert!(forth.at_prompt());
    assert!(forth.board.io.output.notices[0].contains("$9123"));
}

fn start_again(forth: Forth, start: Start) -> Forth {
    let mut board: Board = forth.into_board();
    board.reset();
    Forth::new(board, start)
}

#[test]
fn a_key_with_an_odd_code_answers_warm_with_yes() {
    for (key, expected) in [('Y', "5 \n"), ('1', "5 \n"), ('N', "A ? MSG # 0 \n")] {
        let mut forth = Forth::cold();
        forth.answer(": A 5 . ;");
        let mut forth = start_again(forth, Start::Ask);
        assert_eq!(forth.answer(""), "");
        assert_eq!(forth.board.lcd_text().lines()[1].trim_end(), "Warm?");
        assert_eq!(forth.answer(&format!("{key}A")), expected);
    }
}

#[test]
fn a_warm_start_without_a_dictionary_is_cold() {
    for (start, keys) in [(Start::Warm, "HERE ."), (Start::Ask, "YHERE .")] {
        assert_eq!(start_again(Forth::cold(), start).answer(keys), "4096 \n");
    }
}
