//! Every result in the `.tsv` files beside this one, which were recorded from the originals.

use numbers::using::{FormatField, Piece, Style, next_piece};
use numbers::{Arithmetic, Fault, Function, Kind, Operator, basic80, hx20};

trait Recorded: Arithmetic + FormatField {
    /// Puts stored bytes into the order of the files, or back.
    fn reorder(bytes: &mut [u8]);
}

impl Recorded for hx20::Number {
    fn reorder(_: &mut [u8]) {}
}

impl Recorded for basic80::Number {
    fn reorder(bytes: &mut [u8]) {
        bytes.reverse();
    }
}

fn number<N: Recorded>(hex: &str) -> N {
    let mut bytes: Vec<u8> =
        (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
    let kind = match bytes.len() {
        2 => Kind::Integer,
        4 => Kind::Single,
        _ => Kind::Double,
    };
    N::reorder(&mut bytes);
    N::load(kind, &bytes)
}

fn hex<N: Recorded>(value: N) -> String {
    let mut bytes = vec![0; N::size(value.kind())];
    value.store(&mut bytes);
    N::reorder(&mut bytes);
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

fn quoted(text: &[u8]) -> String {
    format!("\"{}\"", String::from_utf8_lossy(text))
}

fn integer_division<N: Recorded>(a: N, b: N, operation: fn(i32, i32) -> Option<i32>) -> Result<N, Fault> {
    let result = operation(a.to_integer()?, b.to_integer()?).ok_or(Fault::IntegerDivisionByZero)?;
    Ok(i16::try_from(result).map_or(N::from_integer(i16::MIN).negated(), N::from_integer))
}

fn for_loop<N: Recorded>(mut counter: N, limit: N, step: N) -> Result<String, Fault> {
    let direction = step.compare(N::from_integer(0));
    let mut passes = 0;
    while counter.compare(limit) != direction {
        passes += 1;
        if passes == 60 {
            break;
        }
        counter = counter.operate(Operator::Add, step)?.convert(counter.kind())?;
    }
    Ok(format!("{passes} {}", hex(counter)))
}

fn of_numbers<N: Recorded>(operation: &str, operands: &[N]) -> Result<String, Fault> {
    let result = match (operation, operands) {
        ("add", &[a, b]) => a.operate(Operator::Add, b),
        ("sub", &[a, b]) => a.operate(Operator::Subtract, b),
        ("mul", &[a, b]) => a.operate(Operator::Multiply, b),
        ("div", &[a, b]) => a.operate(Operator::Divide, b),
        ("pow", &[a, b]) => a.operate(Operator::Power, b),
        ("idiv", &[a, b]) => integer_division(a, b, i32::checked_div),
        ("mod", &[a, b]) => integer_division(a, b, i32::checked_rem),
        ("addsum", &[a, b, c]) => a.operate(Operator::Add, b.operate(Operator::Add, c)?),
        ("subsum", &[a, b, c]) => a.operate(Operator::Subtract, b.operate(Operator::Add, c)?),
        ("cmp", &[a, b]) => return Ok((a.compare(b) as i8).to_string()),
        ("for", &[start, limit, step]) => return for_loop(start, limit, step),
        ("str", &[x]) => {
            let mut text = if x.compare(N::from_integer(0)).is_lt() { vec![] } else { vec![b' '] };
            x.format(&mut text);
            return Ok(quoted(&text));
        }
        (_, &[x]) => of_one_number(operation, x),
        _ => panic!("unknown operation {operation}"),
    };
    result.map(hex)
}

fn of_one_number<N: Recorded>(operation: &str, x: N) -> Result<N, Fault> {
    match operation {
        "cint" => x.convert(Kind::Integer),
        "csng" => x.convert(Kind::Single),
        "cdbl" => x.convert(Kind::Double),
        "int" => Ok(x.floor()),
        "fix" => Ok(x.truncated()),
        "abs" => Ok(x.abs()),
        "neg" => Ok(x.negated()),
        "sgn" => Ok(N::from_integer(x.compare(N::from_integer(0)) as i16)),
        "sqr" => x.apply(Function::Sqr),
        "log" => x.apply(Function::Log),
        "exp" => x.apply(Function::Exp),
        "sin" => x.apply(Function::Sin),
        "cos" => x.apply(Function::Cos),
        "tan" => x.apply(Function::Tan),
        "atn" => x.apply(Function::Atn),
        _ => panic!("unknown operation {operation}"),
    }
}

fn of_text<N: Recorded>(operation: &str, mut text: &[u8], rest: &str) -> Result<String, Fault> {
    let result = match operation {
        "const" => N::parse(text, Kind::Integer).value,
        "constd" => N::parse(text, Kind::Integer).value?.convert(Kind::Double),
        "val" => N::parse(text, Kind::Double).value,
        "reads" => N::parse(text, Kind::Integer).value?.convert(Kind::Single),
        "readd" => N::parse(text, Kind::Double).value?.convert(Kind::Double),
        _ => {
            let Some(Piece::Number(field)) = next_piece(&mut text, Style::Microsoft) else {
                panic!("no field")
            };
            let mut printed = Vec::new();
            number::<N>(rest.trim()).format_field(&field, &mut printed)?;
            return Ok(quoted(&printed));
        }
    };
    result.map(hex)
}

fn of_generator(operation: &str, operands: &str) -> Result<String, Fault> {
    let (state, argument) = operands.split_once(' ').unwrap();
    let mut random = hx20::Random::from_state(u32::from_str_radix(state, 16).unwrap());
    if operation == "randomize" {
        random.randomize(number::<hx20::Number>(argument).to_integer()? as i16);
        return Ok(format!("{:08X}", random.state()));
    }
    let value = random.next(Some(number::<hx20::Number>(argument).to_real()?));
    Ok(format!("{:08X} {}", random.state(), hex(hx20::Number::from_real(value))))
}

fn draws(operands: &str) -> String {
    let (seed, count) = operands.split_once(' ').unwrap();
    let mut random = basic80::Random::default();
    random.randomize(seed.parse().unwrap());
    let drawn = (0..count.parse().unwrap()).map(|_| hex(basic80::Number::from_real(random.next(None))));
    drawn.collect::<Vec<_>>().join(" ")
}

fn answer<N: Recorded>(operation: &str, operands: &str) -> String {
    let result = match operands.split('"').collect::<Vec<_>>()[..] {
        ["", text, rest] => of_text::<N>(operation, text.as_bytes(), rest),
        _ if operation == "draws" => Ok(draws(operands)),
        _ if matches!(operation, "rnd" | "randomize") => of_generator(operation, operands),
        _ => of_numbers::<N>(operation, &operands.split(' ').map(number).collect::<Vec<_>>()),
    };
    result.unwrap_or_else(|fault| match fault {
        Fault::Overflow { .. } | Fault::IntegerOverflow => "?OV".into(),
        Fault::DivisionByZero { .. } | Fault::IntegerDivisionByZero => "?/0".into(),
        Fault::IllegalArgument => "?FC".into(),
        Fault::Malformed => "?SN".into(),
    })
}

fn check<N: Recorded>(file: &str) {
    let rows: Vec<&str> = file.lines().filter(|row| !row.starts_with('#')).collect();
    let wrong: Vec<String> = rows
        .iter()
        .filter_map(|row| {
            let columns: Vec<&str> = row.split('\t').collect();
            let got = answer::<N>(columns[0], columns[1]);
            (got != columns[2]).then(|| format!("{row}\tgot {got}"))
        })
        .collect();
    assert!(rows.len() > 1000);
    assert!(wrong.is_empty(), "{} rows differ:\n{}", wrong.len(), wrong.join("\n"));
}

#[test]
fn hx20_results_are_reproduced() {
    check::<hx20::Number>(include_str!("hx20-numbers.tsv"));
}

#[test]
fn basic80_results_are_reproduced() {
    check::<basic80::Number>(include_str!("basic80-numbers.tsv"));
}
