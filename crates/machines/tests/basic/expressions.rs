//! The compiler picks host integers, host floats or full numbers for each node. All must give the model's answer.

use fastrand::Rng;
use numbers::hx20::Number;
use numbers::{Arithmetic, Fault, Function, Kind, Operator};

use crate::{answer, hx20};

const VARIABLES: [(&str, &str, Kind); 8] = [
    ("A%", "32767", Kind::Integer),
    ("B%", "-32768", Kind::Integer),
    ("C%", "181", Kind::Integer),
    ("D%", "-3", Kind::Integer),
    ("E", "1.7", Kind::Single),
    ("F", ".7", Kind::Single),
    ("G(1)", "2.4", Kind::Single),
    ("H#", ".1#", Kind::Double),
];
const CONSTANTS: [&str; 9] = ["0", "1", "3", "255", "30000", "2.4", ".5", "1E13", "1.23456789"];

type Value = Result<Number, Fault>;
type Unary = fn(Number) -> Value;
type Binary = fn(Number, Number) -> Value;

fn parse(text: &str, start: Kind) -> Value {
    Number::parse(text.as_bytes(), start).value
}

fn whole(value: i32) -> Number {
    i16::try_from(value).map_or(Number::from_real(numbers::Real::from_integer(value)), Number::from_integer)
}

fn leaf(rng: &mut Rng) -> (String, Value) {
    let constant = rng.choice(CONSTANTS).unwrap();
    let (name, text, kind) = rng.choice(VARIABLES).unwrap();
    match rng.u8(..8) {
        0 => (format!("VAL(\"{constant}\")"), parse(constant, Kind::Double)),
        1 | 2 => (constant.to_owned(), parse(constant, Kind::Integer)),
        _ => {
            let mut stored = [0; 8];
            parse(text, Kind::Integer).and_then(|number| number.convert(kind)).unwrap().store(&mut stored);
            (name.to_owned(), Ok(Number::load(kind, &stored)))
        }
    }
}

/// An expression's text, and its value by the model alone.
fn expression(rng: &mut Rng, depth: u8) -> (String, Value) {
    if depth == 0 || rng.u8(..6) == 0 {
        return leaf(rng);
    }
    let (left_text, left) = expression(rng, depth - 1);
    if rng.u8(..4) == 0 {
        let functions: [(&str, Unary); 9] = [
            ("-", |x| Ok(x.negated())),
            ("ABS", |x| Ok(x.abs())),
            ("INT", |x| Ok(x.floor())),
            ("FIX", |x| Ok(x.truncated())),
            ("CINT", |x| x.convert(Kind::Integer)),
            ("CSNG", |x| x.convert(Kind::Single)),
            ("CDBL", |x| x.convert(Kind::Double)),
            ("SIN", |x| x.apply(Function::Sin)),
            ("COS", |x| x.apply(Function::Cos)),
        ];
        let (name, function) = rng.choice(functions).unwrap();
        return (format!("{name}({left_text})"), left.and_then(function));
    }
    let (right_text, right) = expression(rng, depth - 1);
    let operators: [(&str, Binary); 9] = [
        ("+", |a, b| a.operate(Operator::Add, b)),
        ("+", |a, b| a.operate(Operator::Add, b)),
        ("-", |a, b| a.operate(Operator::Subtract, b)),
        ("-", |a, b| a.operate(Operator::Subtract, b)),
        ("*", |a, b| a.operate(Operator::Multiply, b)),
        ("/", |a, b| a.operate(Operator::Divide, b)),
        ("<", |a, b| Ok(whole(-i32::from(a.compare(b).is_lt())))),
        (" AND ", |a, b| Ok(whole(a.to_integer()? & b.to_integer()?))),
        ("\\", |a, b| {
            a.to_integer()?.checked_div(b.to_integer()?).map(whole).ok_or(Fault::IntegerDivisionByZero)
        }),
    ];
    let (sign, operate) = rng.choice(operators).unwrap();
    (format!("({left_text}{sign}{right_text})"), left.and_then(|left| operate(left, right?)))
}

fn shown(value: Value) -> Option<String> {
    let mut text = Vec::new();
    value.ok()?.format(&mut text);
    String::from_utf8(text).ok()
}

#[test]
fn compiled_expressions_agree_with_the_model() {
    let mut machine = hx20();
    for (name, text, _) in VARIABLES {
        answer(&mut machine, &format!("{name}={text}\n"));
    }
    let mut rng = Rng::with_seed(1983);
    for _ in 0..1500 {
        let (text, value) = expression(&mut rng, 3);
        // Each asks for the value in another place: as it is, as a single, as an integer.
        let uses = [
            (format!("X#={text}:?X#"), value.and_then(|value| value.convert(Kind::Double))),
            (
                format!("X={text}:?CDBL(X)"),
                value.and_then(|value| value.convert(Kind::Single)?.convert(Kind::Double)),
            ),
            (format!("X%={text}:?X%"), value.and_then(|value| value.convert(Kind::Integer))),
        ];
        let (line, expected) = rng.choice(uses).unwrap();
        let printed = answer(&mut machine, &format!("{line}\n"));
        assert_eq!(
            (!printed.contains("Error")).then(|| printed.trim().to_owned()),
            shown(expected),
            "{line}"
        );
    }
}
