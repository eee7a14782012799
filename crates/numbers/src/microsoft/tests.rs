//! The fast route must give the model's bits.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::basic80::Basic80;
use super::float::Float;
use super::hx20::Hx20;
use super::single::Single;
use super::{Flavour, chain};
use crate::{Fault, Function, Real};

const FUNCTIONS: [Function; 7] =
    [Function::Sqr, Function::Log, Function::Exp, Function::Sin, Function::Cos, Function::Tan, Function::Atn];

/// Stored singles, rich in ordinary magnitudes, the ends of the range, short mantissas and runs of ones.
fn stored_single() -> impl Strategy<Value = u32> {
    let exponent =
        prop_oneof![4 => 0x7Au32..0x89, 3 => 0x60u32..0xA0, 1 => 0u32..256, 1 => 0u32..4, 1 => 252u32..256];
    (exponent, any::<u32>(), 0..24u32, 0..4usize).prop_map(|(exponent, bits, run, shape)| {
        let low: u32 = (1 << run) - 1;
        exponent << 24 | [bits, bits, bits & !low, bits | low][shape] & 0xFF_FFFF
    })
}

fn assert_same<F: Flavour>(
    fast: Result<Single<F>, Fault>,
    model: Result<Float<F>, Fault>,
    what: impl Fn() -> String,
) {
    assert_eq!(fast.map(Single::to_model), model.map(Float::without_residue), "{}", what());
}

fn check_operators<F: Flavour>(left: u32, right: u32) {
    let (a, b) = (Float::<F>::single(left), Float::<F>::single(right));
    let (x, y) = (Single::from_model(a), Single::from_model(b));
    let what = |operator: char| move || format!("{left:08X} {operator} {right:08X}");
    assert_same(x.plus(y), a.plus(b), what('+'));
    assert_same(x.minus(y), a.minus(b), what('-'));
    assert_same(x.times(y), a.times(b), what('*'));
    assert_same(x.over(y), a.over(b), what('/'));
    assert_same(x.power(y), chain::power::<F, _>(a, b), what('^'));
    assert_eq!(x.partial_cmp(&y), Some(a.compare(b)));
}

fn check_functions<F: Flavour>(stored: u32) {
    let model = Float::<F>::single(stored);
    let fast = Single::from_model(model);
    for function in FUNCTIONS {
        assert_same(fast.apply(function), model.apply(function), || format!("{function:?} {stored:08X}"));
    }
    assert_same(Ok(fast.floor()), Ok(model.floor()), || format!("INT {stored:08X}"));
    assert_same(Ok(fast.truncated()), Ok(model.truncated()), || format!("FIX {stored:08X}"));
    assert_eq!(fast.to_integer(), model.to_integer(), "CINT {stored:08X}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(20), ..ProptestConfig::default() })]

    #[test]
    fn operators_equal_the_model(left in stored_single(), right in stored_single()) {
        check_operators::<Hx20>(left, right);
        check_operators::<Basic80>(left, right);
    }

    #[test]
    fn functions_equal_the_model(stored in stored_single()) {
        check_functions::<Hx20>(stored);
        check_functions::<Basic80>(stored);
    }
}

#[test]
fn small_amounts_off_a_power_of_two_equal_the_model() {
    for right in (0x6000_0000..0x7000_0000).step_by(0x10_0000).flat_map(|bits| [bits - 1, bits, bits + 1]) {
        check_operators::<Hx20>(chain::ONE, right);
        check_operators::<Basic80>(chain::ONE, right);
    }
}

#[test]
#[ignore = "takes a minute even when optimised"]
fn a_sweep_of_all_ordinary_singles_equals_the_model() {
    for stored in (0x6000_0000..0xA000_0000u32).step_by(97) {
        let other = stored.wrapping_mul(0x9E37_79B1) % 0x4000_0000 + 0x6000_0000;
        check_functions::<Hx20>(stored);
        check_functions::<Basic80>(stored);
        check_operators::<Hx20>(stored, other);
        check_operators::<Basic80>(stored, other);
    }
}
