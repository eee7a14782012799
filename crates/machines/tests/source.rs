//! Telling what a program is for, finding its mistakes, and changing its form.

use machines::{Ram, Source, SourceOptions, System};
use media::listing::Severity::{self, Error, Note, Warning};

use System::{Forth, Hx20, Ptbasic, Qx10};

fn read(text: impl AsRef<[u8]>, system: impl Into<Option<System>>) -> Source {
    Source::read(text.as_ref(), SourceOptions { system: system.into(), country: None })
}

/// Each finding as its severity, its message and what it underlines.
fn check(system: System, text: &str) -> Vec<(Severity, String, String)> {
    let source = read(text, system);
    let disk_basic = source.needs_disk_basic();
    let found = source.check(source.ram_needed(disk_basic), disk_basic).into_iter();
    found
        .map(|it| {
            (it.severity, it.message, it.text.chars().take(it.columns.end).skip(it.columns.start).collect())
        })
        .collect()
}

#[track_caller]
fn assert_finds(severity: Severity, cases: &[(System, &str, &str, &str)]) {
    for &(system, text, words, underlined) in cases {
        let found = check(system, text);
        let is_it = matches!(&found[..], [only] if only.0 == severity && only.1.contains(words) && only.2 == underlined);
        assert!(is_it, "{text}: {found:?}");
    }
}

#[test]
fn mistakes_are_underlined_where_they_were_typed() {
    assert_finds(
        Error,
        &[
            (Hx20, "10 ?\"♥\";:?1+*2", "syntax error", "*"),
            (Qx10, "10 print 1.50;1+*2", "syntax error", "*"),
            (Ptbasic, "10 IF A THEN PRINT 1+*2", "syntax error", "*"),
            (Hx20, "10 END\n20 DEF FNA(X)=X+*2", "syntax error", "*"),
            (Hx20, "10 A$=5", "type mismatch", "5"),
            (Hx20, "10 IF A THEN 10 ELSE 25", "no line 25", "25"),
            (Qx10, "10 ON A GOSUB 10,300", "no line 300", "300"),
            (Ptbasic, "10 RESTORE 30", "no line 30", "30"),
            (Hx20, "10 PRINT FNA(1)", "no DEF FNA", "FNA"),
            (Hx20, "64000 END", "up to 63999", "64000"),
        ],
    );
}

#[test]
fn loops_must_pair_as_the_dialect_pairs_them() {
    assert_finds(
        Error,
        &[
            (Hx20, "10 NEXT I", "NEXT without FOR", "NEXT I"),
            (Hx20, "10 FOR I=1 TO 2\n20 NEXT J", "NEXT without FOR", "NEXT J"),
            (Qx10, "10 FOR I=1 TO 2:IF I=1 THEN NEXT\n20 NEXT", "NEXT without FOR", "NEXT"),
            (Qx10, "10 FOR I=1 TO 2", "FOR without NEXT", "I=1 TO 2"),
            (Qx10, "10 WEND", "WEND without WHILE", "WEND"),
            (Ptbasic, "10 FOR I=1 TO 2:NEXT I:NEXT J", "NEXT without FOR", "NEXT J"),
        ],
    );
}

#[test]
fn the_slips_of_typing_in_are_named() {
    assert_finds(
        Error,
        &[
            (Hx20, "10 TOTAL=TOTAL+1", "`TO` is hidden in the name `TOTAL`", "TOTAL"),
            (Hx20, "10 FORI=ATOB:NEXT", "`TO` is hidden in the name `ATOB`", "ATOB"),
            (Qx10, "10 GOTO10", "`GOTO` is hidden", "GOTO10"),
            (Ptbasic, "10 SUM=1", "too long for a name", "SUM"),
            (Hx20, "10 A=1O", "letter O for the digit 0", "1O"),
            (Qx10, "100 GOTO 1O0", "should be `100`", "1O0"),
            (Hx20, "1 END\n10 GOTO 1O", "letter O for the digit 0", "1O"),
            (Hx20, "1O PRINT", "should be `10`", "1O"),
            (Hx20, "10 G0T0 10", "digit 0 for the letter O", "G0T0"),
            (Qx10, "10 PRNT \"A\"", "`PRINT` is", "PRNT"),
            (Hx20, "10 CIRCLE(1,2),3", "keyword of QX-10 MFBASIC", "CIRCLE"),
            (Qx10, "10 MEMSET 3000", "keyword of HX-20 BASIC", "MEMSET"),
            (Ptbasic, "10 IF A THEN B=1 ELSE B=2", "`ELSE` is a keyword of HX-20 BASIC and QX-10", "ELSE"),
        ],
    );
}

#[test]
fn slips_that_the_machine_would_not_notice_are_warnings() {
    assert_finds(
        Warning,
        &[
            (Hx20, "10 IF A=O THEN A=1", "letter O", "O"),
            (Hx20, "10 SCORE=1:PRINT SC0RE", "O and 0", "SC0RE"),
            (Hx20, "10 DATA 1,2O", "should probably be `20`", "2O"),
            (Hx20, "10 REMAINDER=5", "`REM` is hidden", "REMAINDER"),
            (Hx20, "10 PRINT PII", "keyword of PTBASIC", "PII"),
            (Ptbasic, "10 IF A THEN 10 ELSE 10", "`ELSE` is a keyword of HX-20 BASIC and QX-10", "ELSE"),
            (Qx10, "10 CHAIN MERGE \"B\":GOTO 500", "no line 500", "500"),
        ],
    );
}

#[test]
fn limits_of_length_and_memory_are_the_machines() {
    let line = |length: usize| format!("10 REM {}", "X".repeat(length - 7));
    let filler =
        |lines: usize| (1..=lines).map(|number| format!("{number} REM {:100}.\n", "")).collect::<String>();
    assert_finds(
        Error,
        &[
            (Hx20, &line(256), "too long a line", "X"),
            (Qx10, &line(257), "too long a line", "XX"),
            (Ptbasic, &line(129), "too long a line", "X"),
            (Hx20, &filler(300), "too big for the memory", ""),
            (Hx20, "10 DIM A(9000)", "too big for the memory", "DIM A(9000)"),
        ],
    );
    assert_eq!(check(Hx20, &line(255)), []);
    assert_eq!(check(Hx20, &filler(200)), []);
    assert_eq!(read(filler(200), Hx20).check(Ram::Standard, false)[0].severity, Error);
}

#[test]
fn working_programs_raise_nothing() {
    for (system, text) in [
        (
            Hx20,
            "10 FORI=1TO3:SCORE=SCORE+I:NEXT:PRINT\"OPEN\n20 GOTO 30 anything\n30 DATA 1,A B,\"C:D\":READ A",
        ),
        (Hx20, "10 GOSUB 30:A=\"X\":END\n30 DEFSTR A:RETURN"),
        (Hx20, "10 ON ERROR GOTO 0:FOR I=1 TO 2:FOR J=1 TO 2:NEXT J,I:IF ERL=99 THEN RESUME"),
        (Hx20, "10 IF A THEN DIM B(6000) ELSE A=1E3:PRINT &HFF;1 OR 2"),
        (Hx20, "10 WHILE A<2:A=A+1:WEND"),
        (Qx10, "10 DEFINT I:OPTION BASE 1:TOTAL=1:KEY=2:FOR I=1 TO KEY:NEXT I%:PRINT TOTAL"),
        (Ptbasic, "10 GOTO 30\n20 NEXT I:END\n30 FOR I=1 TO 2:IF I=1 THEN NEXT I\n40 GOTO 20"),
        (
            Forth,
            ": ARRAY <BUILDS ALLOT DOES> + ; 4 ARRAY A\nHEX : X ( IF ) FF 0 DO I A C@ IF .\" DO\" THEN LOOP ;",
        ),
    ] {
        assert_eq!(check(system, text), [], "{text}");
    }
}

#[test]
fn forth_is_checked_for_words_and_structures() {
    assert_finds(
        Error,
        &[
            (Forth, ": A DUPP ;", "no word that has been defined", "DUPP"),
            (Forth, ": A IF 1 ;", "still open", "IF"),
            (Forth, ": A 1 LOOP ;", "has no `DO`", "LOOP"),
            (Forth, ": A 1\n: B 2 ;", "has no `;`", "A"),
        ],
    );
}

#[test]
fn the_system_is_detected_by_keywords_and_a_guess_that_could_matter_is_noted() {
    for (text, system, is_guess) in [
        ("10 PRINT 1", Hx20, false),
        ("10 FOR I=1 TO 2", Hx20, false),
        ("10 PRINT TAB(10);\"POKE\"", Hx20, false),
        ("10 PRINT TAB(60);1", Hx20, true),
        ("10 POKE 3,1", Hx20, true),
        ("10 MEMSET:TOTAL=1", Hx20, false),
        ("10 TOTAL=1", Qx10, true),
        ("10 WRITE 1,2", Qx10, false),
        ("10 CLS:CIRCLE(9,9),5", Qx10, false),
        ("10 PRINT PII", Ptbasic, false),
        ("10 DIGITS=2:PRINT 1/3", Ptbasic, false),
        ("100 CONSTANT N\n: A N . ;", Forth, false),
        ("2 3 + .", Forth, false),
    ] {
        let source = read(text, None);
        assert_eq!(
            (source.system, source.diagnostics.iter().any(|it| it.severity == Note)),
            (system, is_guess),
            "{text}"
        );
    }
}

#[test]
fn disk_basic_and_32_kb_are_asked_for_only_when_needed() {
    for (text, disk_basic, ram) in [
        ("10 NAME$=\"A:\":PRINT NAME$:OPEN \"O\",1,\"CAS0:X\"", false, Ram::Standard),
        ("10 PRINT MKI$(1)", true, Ram::Standard),
        ("10 WHILE 0:WEND", true, Ram::Standard),
        ("10 OPEN \"O\",1,\"A:X\"", true, Ram::Standard),
        ("10 F$=\"B:X\":OPEN \"O\",1,F$", true, Ram::Standard),
        ("10 DIM A(2500)", false, Ram::Standard),
        ("10 DIM A(2500):KILL \"X\"", true, Ram::Expanded),
        ("10 DEFINT A:DIM A(5000)", false, Ram::Standard),
        ("10 N=2000\n20 DIM A(N),B(N)", false, Ram::Expanded),
        ("10 CLEAR 15000", false, Ram::Expanded),
        ("10 MEMSET &H4000", false, Ram::Expanded),
        ("10 DIM A(9000)", false, Ram::Standard),
    ] {
        let source = read(text, Hx20);
        assert_eq!((source.needs_disk_basic(), source.ram_needed(disk_basic)), (disk_basic, ram), "{text}");
    }
}

#[test]
fn tokenized_programs_come_back_from_their_text() {
    let long = format!("20 {}", "?:".repeat(100));
    for (system, text) in [
        (Hx20, format!("10 PRINT \"Grüße ♥\u{E0E0}\u{E007}\";1\\2 'ö\u{E020}\n{long}\n30 KILL \"A\"")),
        (Qx10, "10 \tIF A>1.5E+10 THEN 10 ELSE PRINT &HFF;\"é\u{E0C1}\"".to_owned()),
    ] {
        let typed = read(&text, system);
        let options = SourceOptions { system: None, country: typed.charset.country() };
        let tokenized = Source::read(&typed.binary().unwrap(), options);
        assert_eq!(tokenized.text().trim_end(), text.replace('?', "PRINT"));
        assert_eq!(tokenized.lines_that_text_changes(), []);
        assert_eq!(read(tokenized.text(), system).binary(), typed.binary());
        // In the machine's own codes, a blank at the end of a line is taken for padding.
        assert_eq!(
            read(tokenized.ascii(), system).binary(),
            read(text.replace('\u{E020}', ""), system).binary()
        );
    }
}

#[test]
fn no_jumble_of_keywords_upsets_the_checker() {
    let words: Vec<&str> = "FOR NEXT IF THEN ELSE GOTO DEF FN DIM DATA REM CLEAR MEMSET WIDTH DEFSTR WHILE WEND ON PRINT A A$ O \
        1O 0 10 &H 1E99 ( ) , : ; = - \" ' ? ♥ TOTAL DO LOOP \u{E0FF} \u{E01D}"
        .split(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(8);
    let mut findings = 0;
    for system in System::ALL.into_iter().cycle().take(120) {
        let mut line = |number| {
            let words = (0..random.usize(1..9))
                .map(|_| format!("{}{}", words[random.usize(..words.len())], [" ", ""][random.usize(..2)]));
            format!("{number}0 {}\n", words.collect::<String>())
        };
        findings += check(system, &format!("1 REM\n{}{}", line(1), line(2))).len();
    }
    assert!(findings > 120);
}
