//! Slips that are planted in a right program: each is reported once, and its fix undoes it.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use crate::json::{errors, follow_fixes};

const PROGRAM: &str = "\
[ CONST size int 3;
  CONST cells (vec int) (alloc size);
  FUN REC power int [base:int, n:int] (if (eq n 0) 1 (mul base (power base (sub n 1))));
  CONST twice ((int -> int) * int -> int) [f:(int -> int), x:int] (f (f x));
  PROC store [var cell:int, value:int] [
    SET cell value
  ];
  FUN sign int [n:int] [
    IF (lt n 0) [ RETURN -1 ] [ RETURN 1 ]
  ];
  VAR i int;
  SET i 0;
  WHILE (lt i (len cells)) [
    CALL store (adr (nth cells i)) (power 2 i);
    SET i (add i 1)
  ];
  ECHO (twice sign (nth cells 2)) ]";

/// Each is the first match of a text, and what it becomes. No two are in the same command.
const SLIPS: [(&str, &str); 11] = [
    ("int 3;", "int 3"),
    ("(vec int)", "vec int"),
    ("base:int,", "base int,"),
    ("(f (f x))", "(f (f x)"),
    ("SET cell", "set cell"),
    ("(lt n 0)", "(lt n true)"),
    ("RETURN 1 ]", "RETURN 1; ]"),
    ("VAR i int", "VAR i : int"),
    ("(power 2 i)", "(power 2, i)"),
    ("(add i 1)", "(i + 1)"),
    ("(nth cells 2)", "(nth cells 2))"),
];

#[test]
fn three_slips_give_three_errors_on_their_lines() {
    let count = SLIPS.len();
    let pairs = (0..count).flat_map(|one| (one + 1..count).map(move |two| (one, two)));
    for chosen in pairs.flat_map(|(one, two)| (two + 1..count).map(move |three| [one, two, three]))
    {
        let slips = chosen.map(|index| SLIPS[index]);
        let text = slips.iter().fold(PROGRAM.to_owned(), |text, it| text.replacen(it.0, it.1, 1));
        let lines =
            slips.map(|it| PROGRAM.lines().position(|line| line.contains(it.0)).unwrap() + 1);
        let found = errors("a.aps", &text);
        let found =
            found.iter().map(|error| error["span"]["start"]["line"].as_u64().unwrap() as usize);
        assert_eq!(Vec::from_iter(found), lines, "{text}");
    }
}

#[test]
fn a_lost_or_doubled_symbol_is_one_error_and_no_fix_gives_another_program() {
    let without_spaces = |text: &str| text.replace(char::is_whitespace, "");
    let (mut total, mut restored, mut wrong) = (0, 0, Vec::new());
    for (offset, symbol) in PROGRAM.match_indices(['(', ')', '[', ']', ';', ':', ',']) {
        for replacement in [" ".to_owned(), symbol.repeat(2)] {
            let text = [&PROGRAM[..offset], &replacement, &PROGRAM[offset + 1..]].concat();
            let (count, fixed) = (errors("a.aps", &text).len(), follow_fixes("a.aps", &text));
            let is_restored =
                fixed.as_deref().map(|it| without_spaces(it) == without_spaces(PROGRAM));
            if count != 1 || is_restored == Some(false) {
                let line = text.lines().nth(PROGRAM[..offset].matches('\n').count()).unwrap();
                wrong.push(format!("{count} errors, restored: {is_restored:?}: {line}"));
            }
            total += 1;
            restored += usize::from(is_restored == Some(true));
        }
    }
    assert!(wrong.is_empty() && 10 * restored >= 9 * total, "{restored} of {total}: {wrong:#?}");
}

#[test]
fn each_declaration_of_fun_has_its_own_error() {
    let found = errors("a.fun", "val x = (1 + ;\nval y = 2 * ;\nfun f = 3;\nx + y");
    assert_eq!(Vec::from_iter(found.iter().map(|it| &it["span"]["start"]["line"])), [1, 2, 3]);
}
