//! The runtime's arithmetic on limbs, against num-bigint. It is safe code, so it runs here as it is.

#[path = "../../runtime/exact/natural.rs"]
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
    #![proptest_config(ProptestConfig { cases: 2000, failure_persistence: None, ..Default::default() })]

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
        subject::divide(&mut quotient, &mut remainder, &a, &b, &mut vec![DIRT; b.len() + 1]);
        prop_assert_eq!(value(&quotient), value(&a) / value(&b));
        prop_assert_eq!(value(&remainder), value(&a) % value(&b));
    }

    #[test]
    fn decimal(a in number()) {
        let mut text = vec![0; a.len() * subject::DIGITS_PER_LIMB];
        let start = subject::write_decimal(&mut a.clone(), &mut text);
        prop_assert_eq!(String::from_utf8_lossy(&text[start..]), value(&a).to_string());
    }
}
