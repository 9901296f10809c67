//! `--int exact` in executables, against num-bigint.

use num_bigint::BigInt;

use crate::{Executable, echoing, interpreted, runnable_targets};

const EXACT: [&str; 2] = ["--int", "exact"];

/// Both signs of the numbers around the end of the small integers, of a word, and of limbs.
fn boundaries() -> Vec<BigInt> {
    let powers = [0, 30, 60, 63, 64, 120, 128, 192].map(|bits| BigInt::from(1) << bits);
    let near = powers.into_iter().flat_map(|power: BigInt| [&power - 1, &power + 1, power]);
    near.flat_map(|number| [-&number, number]).collect()
}

#[test]
fn every_operation_is_right_around_every_boundary() {
    let numbers = boundaries();
    let count = numbers.len();
    let stores = numbers.iter().enumerate().map(|(i, number)| format!("SET (nth v {i}) {number};"));
    let source = format!(
        "[
            CONST v (vec int) (alloc {count}); {}
            VAR k int; SET k 0;
            WHILE (lt k (mul {count} {count})) [
                CONST a int (nth v (div k {count}));
                CONST b int (nth v (sub k (mul {count} (div k {count}))));
                ECHO (add a b); ECHO (sub a b); ECHO (mul a b);
                ECHO (if (lt a b) -1 (if (eq a b) 0 1));
                ECHO (if (eq (sub (add a b) b) a) 1 0);
                IF (eq b 0) [ ECHO 0 ] [ ECHO (div a b); ECHO (sub a (mul b (div a b))) ];
                SET k (add k 1)
            ]
        ]",
        stores.collect::<String>()
    );
    let pairs = numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b)));
    let expected = echoing(pairs.flat_map(|(a, b)| {
        let division = if *b == BigInt::ZERO { vec![BigInt::ZERO] } else { vec![a / b, a % b] };
        [vec![a + b, a - b, a * b, (a.cmp(b) as i8).into(), 1.into()], division].concat()
    }));
    for target in runnable_targets() {
        for extra in ["-O0", "--gc-stress"] {
            let finished =
                Executable::for_target(target, &source, &["--int", "exact", extra]).run();
            assert!(finished == expected, "on {target:?} with {extra}: {}", finished.stderr);
        }
    }
}

#[test]
fn the_factorial_of_ten_thousand() {
    let source = "[
        FUN REC factorial int [n:int] (if (eq n 0) 1 (mul n (factorial (sub n 1))));
        CONST large int (factorial 10000);
        ECHO large;
        ECHO (mul large (sub 0 large));
        ECHO (div large (factorial 5000))
    ]";
    let [half, large] = [5000, 10_000].map(|n: u32| (1..=n).product::<BigInt>());
    let expected = echoing([large.clone(), -(&large * &large), large / half]);
    for target in runnable_targets() {
        assert!(Executable::for_target(target, source, &EXACT).run() == expected, "on {target:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_hundred_thousandth_fibonacci_number_takes_little_memory() {
    // The numbers on the way add up to 430 MB.
    let source = "[
        FUN REC fibonacci int [n:int, a:int, b:int]
            (if (eq n 0) a (fibonacci (sub n 1) b (add a b)));
        ECHO (fibonacci 100000 0 1)
    ]";
    let start = (BigInt::from(0), BigInt::from(1));
    let (expected, _) = (0..100_000).fold(start, |(a, b), _| (b.clone(), a + b));
    assert!(Executable::new(source, &EXACT).run_within(16_000) == echoing([expected]));
}

#[test]
fn a_large_index_or_length_is_reported_in_full() {
    let large = "123456789012345678901234567890";
    for failure in [
        format!("(nth (alloc 2) {large})"),
        format!("(nth (alloc 2) (mul -2 {large}))"),
        format!("(len (alloc -{large}))"),
        format!("(len (alloc {large}))"),
    ] {
        let source = format!("[ ECHO {failure} ]");
        let expected = interpreted(&source, &EXACT);
        assert_eq!(expected.status, Some(3));
        assert_eq!(Executable::new(&source, &["--int", "exact", "--gc-stress"]).run(), expected);
    }
}

#[test]
fn numbers_of_a_hundred_thousand_digits_are_multiplied_divided_and_written() {
    let source = "[
        FUN REC product int [low:int, high:int] (if (eq low high) low
            (mul (product low (div (add low high) 2)) (product (add 1 (div (add low high) 2)) high)));
        CONST large int (product 1 24000);
        ECHO (div (sub 1 large) (add 1 (product 1 12000)))
    ]";
    let [half, large] = [12_000, 24_000].map(|n: u32| (1..=n).product::<BigInt>());
    let expected = echoing([(1 - large) / (half + 1)]);
    for target in runnable_targets() {
        assert!(Executable::for_target(target, source, &EXACT).run() == expected, "on {target:?}");
    }
}
