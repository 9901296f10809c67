//! The runtime's arithmetic on limbs, against num-bigint. It is safe code, so it runs here as it is.

#[path = "../../runtime/exact/natural/mod.rs"]
mod subject;

use num_bigint::BigUint;
use proptest::collection::vec;
use proptest::prelude::*;

/// What room for a result starts as, to show that nothing relies on zeros.
const DIRT: u64 = 0xdead_beef_dead_beef;

/// A trimmed number that is not zero. Extreme limbs make long carries and wrong guesses common.
fn number() -> impl Strategy<Value = Vec<u64>> {
    let extremes = [0, 1, u32::MAX.into(), 1 << 32, u64::MAX >> 1, 1 << 63, u64::MAX - 1, u64::MAX];
    let limb = prop_oneof![3 => prop::sample::select(extremes.to_vec()), 1 => any::<u64>()];
    let limbs = prop_oneof![
        vec(limb.clone(), 1..5),
        vec(limb, 1..200),
        vec(Just(u64::MAX), 1..200),
        vec(any::<u64>(), 1..200),
    ];
    let trimmed = limbs.prop_map(|limbs| subject::trimmed(&limbs).to_vec());
    trimmed.prop_filter("zero", |limbs| !limbs.is_empty())
}

fn descending_pair() -> impl Strategy<Value = (Vec<u64>, Vec<u64>)> {
    (number(), number()).prop_map(|(a, b)| if value(&a) < value(&b) { (b, a) } else { (a, b) })
}

fn value(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..Default::default() })]

    #[test]
    fn comparison(a in number(), b in number()) {
        prop_assert_eq!(subject::compare(&a, &b), value(&a).cmp(&value(&b)));
    }

    #[test]
    fn sum_and_difference((a, b) in descending_pair()) {
        let (mut sum, mut difference) = (vec![DIRT; a.len() + 1], vec![DIRT; a.len()]);
        subject::add(&mut sum, &a, &b);
        subject::subtract(&mut difference, &a, &b);
        prop_assert_eq!(value(&sum), value(&a) + value(&b));
        prop_assert_eq!(value(&difference), value(&a) - value(&b));
    }

    #[test]
    fn product(a in number(), b in number(), repeats in 1..8usize) {
        let a = a.repeat(repeats);
        let mut product = vec![DIRT; a.len() + b.len()];
        let mut scratch = vec![DIRT; subject::multiplication_scratch(a.len(), b.len())];
        subject::multiply(&mut product, &a, &b, &mut scratch);
        prop_assert_eq!(value(&product), value(&a) * value(&b));
    }

    #[test]
    fn quotient_and_remainder((a, b) in descending_pair()) {
        let (mut quotient, mut remainder) = (vec![DIRT; a.len() - b.len() + 1], vec![DIRT; a.len() + 1]);
        subject::divide(&mut quotient, &mut remainder, &a, &b, &mut vec![DIRT; subject::division_scratch(b.len())]);
        prop_assert_eq!(value(&quotient), value(&a) / value(&b));
        prop_assert_eq!(value(&remainder), value(&a) % value(&b));
    }

    /// A remainder just under the divisor, and extreme quotients, make the guesses go wrong.
    #[test]
    fn long_quotients_and_divisors(b in number(), quotient in number(), repeats in 1..4usize) {
        let (b, quotient) = (value(&b.repeat(repeats)), value(&quotient));
        let a = (&b * &quotient + &b - 1u8).to_u64_digits();
        let limbs = b.to_u64_digits();
        let (mut found, mut remainder) = (vec![DIRT; a.len() - limbs.len() + 1], vec![DIRT; a.len() + 1]);
        let mut scratch = vec![DIRT; subject::division_scratch(limbs.len())];
        subject::divide(&mut found, &mut remainder, &a, &limbs, &mut scratch);
        prop_assert_eq!((value(&found), value(&remainder)), (quotient, b - 1u8));
    }

    #[test]
    fn decimal(a in number(), repeats in 1..5usize) {
        let a = a.repeat(repeats);
        prop_assert_eq!(digits(&a), value(&a).to_string());
    }
}

fn digits(limbs: &[u64]) -> String {
    let decimal = subject::Decimal::for_limbs(limbs.len());
    let mut text = vec![b'?'; decimal.text_bytes()];
    decimal.write(limbs, &mut text, &mut vec![DIRT; decimal.scratch_limbs()]);
    String::from_utf8(text).unwrap().trim_start_matches('0').to_owned()
}

#[test]
fn runs_of_zeros_and_nines_are_written_in_full() {
    for exponent in (1..6000).step_by(19).flat_map(|exponent| [exponent, exponent + 18]) {
        let power = BigUint::from(10u8).pow(exponent);
        assert_eq!(digits(&(&power - 1u8).to_u64_digits()), "9".repeat(exponent as usize));
        assert_eq!(digits(&power.to_u64_digits()), format!("1{}", "0".repeat(exponent as usize)));
    }
}

/// Limbs that are all ones make the largest coefficients, which must stay below the prime. Each
/// range of lengths crosses the point where the transform starts, or doubles its size.
#[test]
fn very_long_products() {
    for length in (1998..2002).chain(3070..3074).chain([6143, 6144]) {
        let mixed = (1..=length as u64).map(|index| index.wrapping_mul(DIRT)).collect();
        for (a, b) in [(vec![u64::MAX; length], length), (mixed, length * 2 / 3)] {
            let mut product = vec![DIRT; a.len() + b];
            let mut scratch = vec![DIRT; subject::multiplication_scratch(a.len(), b)];
            subject::multiply(&mut product, &a, &a[..b], &mut scratch);
            assert!(value(&product) == value(&a) * value(&a[..b]), "{length} by {b} limbs");
        }
    }
}
