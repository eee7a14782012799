//! Tokens, definitions, references, symbols, completion and positions.

use machines::System::{self, Forth, Hx20, Ptbasic, Qx10};
use machines::analysis::{LineIndex, Position, Subject, Token, TokenKind, ValueType};

use crate::{analyse, at_cursor};

/// The tokens with blanks between them: keywords bare, and the others after a letter for their kind.
fn tokens(system: System, text: &str) -> String {
    let spell = |token: &Token| {
        let kind = match token.kind {
            TokenKind::Keyword | TokenKind::Operator => String::new(),
            kind => format!("{kind:?}")[..1].to_lowercase() + ":",
        };
        kind + &text[token.range.clone()]
    };
    analyse(system, text).tokens().iter().map(spell).collect::<Vec<_>>().join(" ")
}

#[test]
fn tokens_are_the_machines_own() {
    for (system, text, expected) in [
        (Hx20, "10 TOTAL=1E+3", "l:10 TO v:TAL = n:1E+3"),
        (Qx10, "10 TOTAL=1E+3", "l:10 v:TOTAL = n:1E+3"),
        (Ptbasic, "10 forj=atob9:sum=1", "l:10 for v:j = v:a to v:b9 : i:sum = n:1"),
        (Hx20, "  10 ?“é…”;&HFF:go to 10'é", "l:10 ? s:“é…” ; n:&HFF : go to l:10 c:'é"),
        (Qx10, "10 WHILE A:IF A THEN 10 ELSE CLS'x", "l:10 WHILE v:A : IF v:A THEN l:10 ELSE CLS c:'x"),
        (
            Qx10,
            "10 DATA 1, A B:DEF FNA(X)=X+.5#:REM a",
            "l:10 DATA n:1 , s:A B : DEF FN f:A ( p:X ) = p:X + n:.5# : REM c: a",
        ),
        (Forth, ": A ( n ) .\" HI\" 5 OOPS ;\nA", ": f:A c:( n ) .\" s:HI\" n:5 i:OOPS ; f:A"),
    ] {
        assert_eq!(tokens(system, text), expected);
    }
}

/// The text with brackets round each reference to what is at the cursor, and braces round each definition.
fn marked(system: System, text: &str) -> String {
    let (analysis, offset) = at_cursor(system, text);
    let (mut text, definitions) = (analysis.text().to_owned(), analysis.definitions(offset));
    for token in analysis.references(offset).into_iter().rev() {
        let (open, close) = if definitions.contains(&token) { ('{', '}') } else { ('[', ']') };
        text.insert(token.range.end, close);
        text.insert(token.range.start, open);
    }
    text
}

#[test]
fn references_are_to_the_same_thing_and_not_to_the_same_letters() {
    for (system, text, expected) in [
        (
            Hx20,
            "10 ON A GOTO 10,2¦0\n20 IF ERL=20 THEN A=20 ELSE 20",
            "10 ON A GOTO 10,[20]\n{20} IF ERL=[20] THEN A=20 ELSE [20]",
        ),
        (Hx20, "10 A¦=1:A$=\"A\":A(A)=a!:REM A", "10 {A}=1:A$=\"A\":A([A])=[a!]:REM A"),
        (Qx10, "10 DEFINT I:DIM I(3):I%¦(1)=I:ERASE I", "10 DEFINT I:DIM {I}(3):[I%](1)=I:ERASE [I]"),
        (Qx10, "10 X=1:DEF FNA(X)=¦X+1:?FNA(X)", "10 X=1:DEF FNA({X})=[X]+1:?FNA(X)"),
        (Ptbasic, "10 DEF FNA(X)=X:A=FN¦A(1)", "10 DEF FN{A}(X)=X:A=FN[A](1)"),
        (Forth, ": W ; : W ¦W ; W ( W )", ": {W} ; : W [W] ; W ( W )"),
        (Forth, ": MAKE <BUILDS DOES> ; MAKE IT ' I¦T DROP", ": MAKE <BUILDS DOES> ; MAKE {IT} ' [IT] DROP"),
    ] {
        assert_eq!(marked(system, text), expected);
    }
}

#[test]
fn symbols_are_what_is_defined_and_the_lines_that_are_named() {
    let symbols = |system, text| {
        let analysis = analyse(system, text);
        let describe = |it: &&machines::analysis::Symbol| {
            format!("{:?} {} <{}>", it.kind, it.name, &analysis.text()[it.range.clone()])
        };
        analysis.symbols().iter().map(describe).collect::<Vec<_>>()
    };
    assert_eq!(
        symbols(Hx20, "10 ?N:N=1:GOSUB 30\n20 GOTO 20\n30 RETURN"),
        ["Variable N <N=1>", "Target 20 <20 GOTO 20>", "Subroutine 30 <30 RETURN>"]
    );
    assert_eq!(
        symbols(Forth, "5 CONSTANT K\n: W K\n. ; W"),
        ["Constant K <CONSTANT K>", "Word W <: W K\n. ;>"]
    );
}

#[test]
fn a_subject_is_a_keyword_a_typed_name_or_an_address() {
    let subject = |system, text| {
        let (analysis, offset) = at_cursor(system, text);
        match analysis.subject_at(offset).map(|(_, subject)| subject) {
            Some(Subject::Symbol(symbol)) => format!("{:?}", symbol.ty),
            other => format!("{other:?}"),
        }
    };
    assert_eq!(subject(Hx20, "10 ¦?1"), "Some(Keyword(\"PRINT\"))");
    assert_eq!(subject(Hx20, "10 DEFDBL D:D¦X=1"), format!("{:?}", Some(ValueType::Double)));
    assert_eq!(subject(Hx20, "10 POKE &H7¦E,128"), "Some(Address(126))");
    assert_eq!(subject(Hx20, "10 POKE &H7E,1¦28"), "None");
    assert_eq!(subject(Forth, "HEX 9¦6 @"), "Some(Address(150))");
}

#[test]
fn completion_suits_the_place() {
    let offers = |system, text, label: &str| {
        let (analysis, offset) = at_cursor(system, text);
        let completions = analysis.completions(offset);
        let has_it = completions.items.iter().any(|item| item.label == label);
        has_it.then(|| analysis.text()[completions.range].to_owned())
    };
    for (system, text, label, replaced) in [
        (Hx20, "10 LOCA¦", "LOCATE", Some("LOCA")),
        (Hx20, "10 LOCA¦", "LOCA", None),
        (Hx20, "10 ERRO¦", "ERROR", Some("ERRO")),
        (Hx20, "10 SPEED=1:PRINTSP¦", "SPEED", Some("SP")),
        (Hx20, "10 ¦", "CIRCLE", None),
        (Qx10, "10 ¦", "CIRCLE", Some("")),
        (Hx20, "100 GOSUB 1¦", "100", Some("1")),
        (Hx20, "100 GOTO ¦", "PRINT", None),
        (Hx20, "10 PRINT \"PR¦", "PRINT", None),
        (Hx20, "10 REM PR¦", "PRINT", None),
        (Forth, ": TWICE 2* ; : A TW¦", "TWICE", Some("TW")),
        (Forth, "-D¦ : LATER ;", "-DUP", Some("-D")),
        (Forth, "L¦ : LATER ;", "LATER", None),
    ] {
        assert_eq!(offers(system, text, label).as_deref(), replaced, "{text} {label}");
    }
}

#[test]
fn positions_count_utf16_units_and_any_line_end() {
    let text = "a\r\n😀é\u{2028}x\ry";
    let (lines, x) = (LineIndex::new(text), text.find('x').unwrap());
    assert_eq!(lines.position(x), Position { line: 1, column: 4 });
    assert_eq!(lines.offset(Position { line: 1, column: 4 }), x);
    assert_eq!(lines.offset(Position { line: 0, column: 99 }), 1);
    assert_eq!(lines.offset(Position { line: 9, column: 0 }), text.len());
    assert_eq!((lines.utf16_offset(x + 2), lines.offset_of_utf16(9)), (9, x + 2));
    let text = "\u{FEFF}10 REM \u{2028}\r20 GOTO 99";
    assert_eq!(crate::findings(Hx20, text), ["Error undefined-line [99]"]);
}

#[test]
fn size_is_that_of_the_stored_program() {
    let size = analyse(Hx20, "10 PRINT 1").size();
    assert_eq!((size.used, size.room / 1000), (8, 12));
}
