//! The cache against its model, the inner interpreter.

use hardware::{Cycles, Outcome, Stop};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{SLICE, lines, seeded};
use crate::Forth;
use crate::cache::WarmUp;
use crate::layout::{DATA_STACK, RETURN_STACK, USER_AREA};

const PRELUDE: &str = "
    0 VARIABLE V  0 VARIABLE BUFFER 32 ALLOT  7 CONSTANT K  50 USER U
    : MYSELF LATEST PFA CFA , ; IMMEDIATE
    : PATCHED 100 + ;
    : CHOICE 1 AND IF ' + ELSE ' XOR THEN CFA ;
    : TABLE <BUILDS 3 , 5 , DOES> SWAP 2 AND + @ ;  TABLE PAIR
    : INLINE R> 2+ DUP >R @ ;
    : BAIL 1 AND IF R> DROP THEN ;  : MAYBE DUP BAIL 1+ ;
    : DOWN DUP IF DUP 1 - MYSELF + THEN ;
    0 VARIABLE ACTIONS -2 ALLOT ] 1+ MAYBE PAIR 2/ PATCHED ABS 0< BCDBIN [  : ANY 14 AND ACTIONS + @ ;
    HEX CREATE K! 3233 , FD C, ' K , 7E C, 6139 , SMUDGE DECIMAL
";

/// Phrases that cannot crash, with the cells they take and leave. None reads a cell that has been popped.
#[rustfmt::skip]
const PHRASES: &[(usize, usize, &[&str])] = &[
    (0, 1, &["K", "V @", "U @", "R", "RP@", "SP@", "DEPTH", "RP@ 2+ @", "146 @", "INLINE [ 9 , ]", "(RND)", "0", "1"]),
    (1, 0, &["DROP", "V !", "V +!", "U !", "' K !", "K!", "' PATCHED 2+ !", "CHOICE ' PATCHED 4 + !", "24576 !"]),
    (1, 1, &["1+", "2+", "2*", "2/", "0=", "0<", "MINUS", "ABS", "PATCHED", "PAIR", "MAYBE", "7 AND DOWN", "DUP ANY EXECUTE"]),
    (1, 1, &["31 AND BUFFER + @", "31 AND BUFFER + C@", "1+ 24575 OR @", "-DUP IF 1+ ELSE 5 THEN"]),
    (1, 2, &["DUP", "S->D", "DUP 31 AND BUFFER + DUP @ +"]),
    (2, 0, &["31 AND BUFFER + !", "31 AND BUFFER + C!", "31 AND BUFFER + +!", "7 AND 1+ BUFFER SWAP ROT FILL"]),
    (2, 1, &["+", "-", "*", "/", "MOD", "AND", "OR", "XOR", "SHIFT", "MIN", "MAX", "+-", "=", "<", ">", "U<"]),
    (2, 1, &["+", "-", "< 0=", "= 0=", "DUP CHOICE EXECUTE", "' - CFA EXECUTE", "DUP CHOICE ' EXECUTE CFA EXECUTE"]),
    (2, 2, &["SWAP", "SWAP", "/MOD", "U*", "M*", "DMINUS", "DABS", "SP@ 3 + C@ +"]),
    (2, 3, &["OVER", "OVER", "2 PICK"]),
    (2, 4, &["2DUP"]),
    (3, 1, &["*/"]),
    (3, 2, &["U/", "M/", "SP@ 4 + !", "SP@ 2+ +!"]),
    (3, 3, &["ROT", "ROT", "M/MOD", "1 AND 1+ PICK"]),
    (4, 2, &["D+", "2 AND SP@ + 4 + !"]),
    (4, 4, &["4 ROLL"]),
];

/// Every word takes and leaves so many cells.
const WORD_DEPTH: usize = 4;
const WORDS: usize = 3;

/// Writes a program as a list of random numbers dictates.
struct Generator<'a> {
    choices: std::slice::Iter<'a, u16>,
    text: Vec<String>,
    depth: usize,
    words_defined: usize,
}

impl Generator<'_> {
    fn choose(&mut self, among: usize) -> usize {
        self.choices.next().map_or(0, |&choice| usize::from(choice) % among)
    }

    fn emit(&mut self, takes: usize, leaves: usize, phrase: impl ToString) {
        while self.depth < takes {
            let number = self.choose(0x10000);
            self.emit(0, 1, number);
        }
        self.depth = self.depth - takes + leaves;
        self.text.push(phrase.to_string());
    }

    /// Some phrases that leave the depth as it was.
    fn block(&mut self, nesting: usize) {
        let depth = self.depth;
        (0..self.choose(16 >> nesting)).for_each(|_| self.phrase(nesting));
        while self.depth > depth {
            if self.depth > 1 { self.emit(2, 1, "XOR") } else { self.emit(1, 0, "V +!") }
        }
        self.emit(depth, depth, "");
    }

    /// Words with a block between each and the next. The first takes so many cells, and the last leaves so many.
    fn structure(&mut self, takes: usize, words: &[&str], leaves: usize, nesting: usize) {
        self.emit(takes, 0, words[0]);
        for word in &words[1..] {
            self.block(nesting + 1);
            self.emit(0, 0, word);
        }
        self.depth += leaves;
    }

    fn phrase(&mut self, nesting: usize) {
        match self.choose(if nesting < 2 { 26 } else { 20 }) {
            0 if self.words_defined > 0 => {
                let word = self.choose(self.words_defined);
                self.emit(WORD_DEPTH, WORD_DEPTH, format!("W{word}"));
            }
            1 => self.emit(self.depth + 1, self.depth + 1, ""),
            20 => self.structure(1, &["IF", "THEN"], 0, nesting),
            21 => self.structure(2, &["< IF", "ELSE", "THEN"], 0, nesting),
            22 => self.structure(1, &[">R", "R>"], 1, nesting),
            23 => self.structure(1, &["3 AND 0 DO", "I V +! LOOP"], 0, nesting),
            24 => self.structure(0, &["0 5 DO", "V @ 1 AND IF LEAVE THEN J V +! -2 +LOOP"], 0, nesting),
            25 => self.structure(1, &["3 AND 1+ >R BEGIN", "R> 1 - DUP >R 0= UNTIL R> DROP"], 0, nesting),
            _ => {
                let (takes, leaves, phrases) = PHRASES[self.choose(PHRASES.len())];
                let phrase = phrases[self.choose(phrases.len())];
                self.emit(takes, leaves, phrase);
            }
        }
    }
}

fn program(choices: &[u16]) -> String {
    let mut generator =
        Generator { choices: choices.iter(), text: Vec::new(), depth: WORD_DEPTH, words_defined: 0 };
    for word in 0..WORDS {
        generator.emit(0, 0, format!(": W{word}"));
        generator.block(0);
        generator.emit(0, 0, ";\n");
        generator.words_defined += 1;
    }
    format!("{} : MAIN 1 -2 300 40000 12 0 DO W0 W1 W2 I + LOOP ; MAIN", generator.text.join(" "))
}

/// All that a program can depend on.
#[derive(Debug, PartialEq)]
struct Observed {
    cycles: Cycles,
    user_variables: Vec<u8>,
    stack: Vec<u8>,
    dictionary: Vec<u8>,
}

/// Compiles with the inner interpreter, which is the quicker for that in a test, and then runs.
fn observe(text: &str, warm_up: Option<WarmUp>, slices: &[Cycles]) -> (Observed, usize) {
    let mut forth = Forth::cold();
    let (definitions, command) = text.rsplit_once(';').unwrap();
    forth.cache.warm_up = None;
    assert_eq!(
        forth.interpret(lines(&format!("{PRELUDE}{definitions};"))),
        (Outcome::Finished, String::new())
    );
    forth.cache.warm_up = warm_up;
    forth.load(lines(command));
    let mut slices = slices.iter().copied().cycle();
    assert_eq!(forth.next_stop(|| slices.next().unwrap()), Stop::Ended(Outcome::Finished));
    let memory = |start: u16, end: u16| forth.board.ram[start.into()..end.into()].to_vec();
    let observed = Observed {
        cycles: forth.board.io.cycles,
        user_variables: memory(USER_AREA, RETURN_STACK.start),
        stack: memory(forth.pointers.data, DATA_STACK.end),
        dictionary: memory(0x1000, 0x1800),
    };
    (observed, forth.cache.len())
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn it_agrees_with_the_inner_interpreter_in_slices_of_any_size(
        choices in vec(any::<u16>(), 250),
        slices in vec(prop_oneof![1..200u64, 1..20_000u64, Just(SLICE)], 1..5),
        (entries, arrivals) in (0..3u8, 0..2u8),
    ) {
        let text = program(&choices);
        let (model, _) = observe(&text, None, &[SLICE]);
        let (cached, translated) = observe(&text, Some(WarmUp { entries, arrivals }), &slices);
        prop_assert!(translated > 0, "the cache was never used");
        prop_assert!(cached == model, "{text}\n{:?}\n{:?}", cached.stack, model.stack);
    }
}

#[test]
fn a_hot_loop_is_translated_and_a_cold_one_is_not() {
    let translated = |passes| {
        let mut forth = Forth::cold();
        forth.interpret(lines(&format!(": A {passes} 0 DO LOOP ; A")));
        forth.cache.len() > 0
    };
    assert_eq!([translated(10), translated(1000)], [false, true]);
}

#[test]
fn a_word_defined_over_a_forgotten_one_is_not_mistaken_for_it() {
    let answer = Forth::cold().answer(": A 0 999 0 DO 1+ LOOP ; A .\nFORGET A : A 0 999 0 DO 2+ LOOP ; A .");
    assert_eq!(answer, "999 \n1998 \n");
}

#[test]
fn a_poke_from_outside_is_seen() {
    let mut forth = Forth::cold();
    assert_eq!(forth.answer("1 CONSTANT K : A 0 999 0 DO K + LOOP ; A . ' K ."), "999 4102 \n");
    forth.board_mut().poke(4103, 2);
    assert_eq!(forth.answer("A ."), "1998 \n");
}

#[test]
fn a_constant_that_keeps_changing_does_not_keep_the_cache_empty() {
    let mut forth = Forth::cold();
    assert_eq!(forth.answer("0 CONSTANT K : A 5000 0 DO K 1+ ' K ! LOOP ; A K ."), "5000 \n");
    assert!(forth.cache.len() > 0);
}

#[test]
fn a_word_with_many_callers_returns_to_each() {
    let text = ": DEEP IF 1 ELSE 1 THEN ; : ON DEEP ; : IN-TURN ON ; : ADD DUP IN-TURN + ;
        : A 0 999 0 DO ADD 2+ ADD 2+ ADD 2+ ADD 2+ ADD LOOP ; A .";
    assert_eq!(Forth::cold().interpret(lines(text)).1, "12987 \n");
}

#[test]
fn a_stack_that_has_been_moved_is_left_to_the_inner_interpreter() {
    let answer = Forth::cold().answer("6 USER S0 : A 9001 S0 ! SP! 0 999 0 DO I XOR LOOP . ABORT ;\nA");
    assert!(answer.starts_with("999 \n"), "{answer}");
}

#[test]
fn a_program_too_big_for_the_cache_still_runs() {
    // Each level of the recursion is translated anew, for its own depth of the stacks.
    let text = format!(
        ": MYSELF LATEST PFA CFA , ; IMMEDIATE : TEN {} ; : DOWN {} OVER IF SWAP 1 - SWAP MYSELF THEN ; 70 0 DOWN U.",
        "1+ ".repeat(10),
        "TEN ".repeat(90),
    );
    let mut forth = Forth::cold();
    forth.cache.warm_up = Some(WarmUp { entries: 0, arrivals: 0 });
    assert_eq!(forth.interpret(lines(&text)).1, "63900 \n");
    assert!(forth.cache.len() > 60_000);
}
