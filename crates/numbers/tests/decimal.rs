//! PTBASIC's numbers against a library of arbitrary precision, and their text.

use dashu_float::DBig;
use numbers::decimal::{Decimal, Mask, Places, Random};
use numbers::{Fault, Function, Kind, Real};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn number(text: &str) -> Decimal {
    <Decimal as numbers::Arithmetic>::parse(text.as_bytes(), Kind::Single).value.unwrap()
}

fn text(value: Decimal, setting: i32) -> String {
    let mut text = Vec::new();
    value.format_with(Places::of_setting(setting).unwrap(), &mut text);
    String::from_utf8(text).unwrap()
}

fn big(value: Decimal, digits: usize) -> DBig {
    format!("{value:?}").parse::<DBig>().unwrap().with_precision(digits).value()
}

fn power_of_ten(exponent: isize) -> DBig {
    DBig::from_parts(1.into(), exponent)
}

/// The power of ten of the first digit.
fn order(value: &DBig) -> isize {
    value.repr().exponent() + value.repr().digits() as isize - 1
}

/// What an exact result becomes, or `None` for an overflow.
fn cut(exact: &DBig) -> Option<DBig> {
    match order(exact) {
        _ if *exact == DBig::ZERO => Some(DBig::ZERO),
        ..-99 => Some(DBig::ZERO),
        100.. => None,
        order => Some((exact.clone() >> (order - 13)).trunc() << (order - 13)),
    }
}

/// A result must have 13 digits and lie within half a unit of the truth, give or take a hundredth for near-ties.
fn assert_rounded(result: Result<Decimal, Fault>, truth: &DBig, what: &str) {
    match (result, cut(truth)) {
        (Err(Fault::Overflow { .. }), None) => {}
        (Ok(result), Some(zero)) if zero == DBig::ZERO => assert_eq!(result, Decimal::ZERO, "{what}"),
        (Ok(result), Some(_)) => {
            let (result, allowed) = (big(result, 40), power_of_ten(order(truth) - 14) * DBig::from(51));
            assert!(result.repr().digits() <= 13 || result == *truth, "{what}: {result} is not rounded");
            assert!(&result - truth < allowed && truth - &result < allowed, "{what}: {result}, not {truth}");
        }
        _ => panic!("{what}: {result:?}, not {truth}"),
    }
}

fn check_function(function: Function, x: Decimal) {
    let wide = big(x, 30);
    let truth = match function {
        Function::Sqr => wide.sqrt(),
        Function::Log => wide.ln(),
        Function::Exp => wide.exp(),
        Function::Sin => wide.sin(),
        Function::Cos => wide.cos(),
        Function::Tan => wide.tan(),
        Function::Atn => wide.atan(),
    };
    assert_rounded(x.apply(function), &truth, &format!("{function:?} {x:?}"));
}

/// Numbers whose first digit has a power of ten in `orders`: short and long, with runs of zeros and of nines.
fn decimals(orders: std::ops::RangeInclusive<i32>) -> impl Strategy<Value = Decimal> + Clone {
    (orders, 0..14u32, 0..i64::MAX, 0..4usize, any::<bool>()).prop_map(
        |(order, length, random, shape, negative)| {
            let least = 10i64.pow(length);
            let spread = random % (9 * least);
            let size =
                [least + spread, least + spread, least + spread % 3, 10 * least - 1 - spread % 3][shape];
            Decimal::new(if negative { -size } else { size }, order - length as i32).unwrap()
        },
    )
}

fn any_decimal() -> impl Strategy<Value = Decimal> {
    let whole = (-99_999_999_999_999..=99_999_999_999_999i64, 0..15u32)
        .prop_map(|(value, short)| Decimal::new(value / 10i64.pow(short), 0).unwrap());
    prop_oneof![
        whole,
        decimals(-3..=3),
        decimals(-20..=20),
        decimals(-99..=99),
        decimals(98..=99),
        decimals(-99..=-98)
    ]
}

fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(68000),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn arithmetic_is_exact_and_then_cut(a in any_decimal(), b in any_decimal()) {
        let (x, y) = (big(a, 240), big(b, 240));
        let widen = |result: Result<Decimal, Fault>| result.ok().map(|value| big(value, 240));
        prop_assert_eq!(widen(a.plus(b)), cut(&(&x + &y)));
        prop_assert_eq!(widen(a.minus(b)), cut(&(&x - &y)));
        prop_assert_eq!(widen(a.times(b)), cut(&(&x * &y)));
        prop_assert_eq!(widen(a.over(b)), if b == Decimal::ZERO { None } else { cut(&(&x / &y)) });
        prop_assert_eq!(a.cmp(&b), x.cmp(&y));
        prop_assert_eq!(big(a.floor(), 240), x.floor());
        let whole = x.trunc().clamp((-i32::MAX).into(), i32::MAX.into());
        prop_assert_eq!(DBig::from(a.to_integer().unwrap()), whole);
    }

    #[test]
    fn text_and_stored_bytes_give_the_number_back(value in any_decimal()) {
        prop_assert_eq!(number(&text(value, 0)), value);
        let (mut original, mut copy) = ([0; 10], [0; 10]);
        value.store(&mut original);
        (0..10).for_each(|offset| Decimal::poke(&mut copy, offset, Decimal::peek(&original, offset)));
        prop_assert_eq!(Decimal::load(&copy), value);
    }

    #[test]
    fn any_poked_bytes_are_a_legal_number(bytes in any::<[u8; 10]>()) {
        let mut cell = [0; 10];
        bytes.iter().enumerate().for_each(|(offset, &byte)| Decimal::poke(&mut cell, offset, byte));
        let value = Decimal::load(&cell);
        prop_assert_eq!(number(&text(value, 0)), value);
    }
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn functions_are_good_to_13_digits(x in prop_oneof![3 => decimals(-2..=1), 1 => decimals(-12..=12), 1 => decimals(-99..=99)]) {
        [Function::Sin, Function::Cos, Function::Tan, Function::Atn].into_iter().for_each(|f| check_function(f, x));
        [Function::Sqr, Function::Log].into_iter().for_each(|f| check_function(f, x.abs()));
        if x.abs() < number("1000") {
            check_function(Function::Exp, x);
        }
    }

    #[test]
    fn powers_are_good_to_13_digits(base in decimals(-4..=4), exponent in decimals(-3..=1), whole in -50..50) {
        for exponent in [exponent, Decimal::from_integer(whole)] {
            let truth = big(base.abs(), 40).powf(&big(exponent, 40));
            assert_rounded(base.abs().power(exponent), &truth, &format!("{base:?} ^ {exponent:?}"));
        }
    }
}

#[test]
fn no_digits_are_lost_beside_zeros_and_poles() {
    for x in [
        "3.14159265359",
        "3.1415926535898",
        "1.5707963267949",
        "355",
        "214112296674652",
        "9.9999999999999E99",
    ] {
        [Function::Sin, Function::Cos, Function::Tan].into_iter().for_each(|f| check_function(f, number(x)));
    }
    ["1.0000000000001", ".99999999999999", "1.0143", ".9858"]
        .into_iter()
        .for_each(|x| check_function(Function::Log, number(x)));
    let (base, exponent) = (number("1.0000000000001"), number("2E15"));
    assert_rounded(base.power(exponent), &big(base, 60).powf(&big(exponent, 60)), "a huge power");
}

#[test]
fn whole_powers_are_exact_if_they_fit() {
    for (base, exponent, expected) in [
        ("2", "46", "70368744177664"),
        ("2", "47", "1.407374883553E14"),
        ("2", "-20", "9.5367431640625E-07"),
        ("-.2", "-3", "-125"),
        ("10", "99", "1E99"),
        ("-1", "1E30", "1"),
        ("-1", "12345", "-1"),
        ("3", "-1", "0.3333333333333"),
        ("0", "0", "1"),
        (".1", "1E30", "0"),
    ] {
        assert_eq!(text(number(base).power(number(exponent)).unwrap(), 0), expected, "{base}^{exponent}");
    }
}

#[test]
fn digits_cuts_and_fills() {
    for (value, setting, expected) in [
        (".66666666666666", 13, "0.6666666666666"),
        (".009", 13, "9E-03"),
        ("1E13", 13, "10000000000000"),
        ("-2.5E20", 13, "-2.5E20"),
        ("1E20", 2, "1.00E20"),
        ("0", 2, "0.00"),
        ("-1.999", 2, "-1.99"),
        ("-.05", 1, "0.0"),
    ] {
        assert_eq!(text(number(value), setting), expected);
    }
}

#[test]
fn a_mask_is_the_picture_of_one_number() {
    for (mask, value, expected) in [
        ("### DOLLARS ## CENTS", "1259", " 12 DOLLARS 59 CENTS"),
        ("$#,###.##", "942.5", "  $942.50"),
        ("*$###.##", "7", "***$7.00"),
        ("###.#-", "-2.25", "  2.3-"),
        ("-$###.##", "-4.5", "-  $4.50"),
        ("#.##", "-.5", "-.50"),
        ("##.##", "-.001", " 0.00"),
        ("#,###,###", "1234567", "1,234,567"),
        ("##", "-10", "%-10"),
    ] {
        let mut printed = Vec::new();
        Mask::new(mask.as_bytes()).unwrap().format(number(value), &mut printed);
        assert_eq!(String::from_utf8(printed).unwrap(), expected);
    }
}

#[test]
fn a_seed_is_known_by_its_size() {
    let first = |seed| Random::new(0).next(Some(seed));
    assert_eq!(first(number("7")), first(Decimal::new(-7000, -3).unwrap()));
    assert_ne!(first(number("7")), first(number("70")));
}
