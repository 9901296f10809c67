//! Code grows in step with the source, and a large function behaves and is optimised like a small
//! one. These tests look at the code; `benches/growth` measures time and memory.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use crate::support::Scratch;

/// Repeats `pattern`, with its index in place of `@`.
pub fn each(pattern: &str, count: usize) -> String {
    (0..count).map(|index| pattern.replace('@', &index.to_string())).collect()
}

/// Commands that are too many for one piece of a function.
pub fn table() -> String {
    each("ECHO @; ", 2500)
}

fn ir(name: &str, source: &str, flags: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch.write(name, source);
    let finished = scratch.apsc(&[&[name, "--emit", "ir"], flags].concat());
    assert_eq!(finished.status, Some(0), "{}", finished.stderr);
    finished.stdout
}

/// The executable must end as the interpreter does, with the same report if it fails.
fn assert_runs_as_interpreted(name: &str, source: &str, status: i32) {
    let scratch = Scratch::new();
    scratch.write(name, source);
    let expected = scratch.apsc(&["eval", name]);
    assert_eq!(expected.status, Some(status), "{}", expected.stderr);
    assert_eq!(scratch.apsc(&["run", name]), expected);
}

/// Four times the source makes about four times the code, and no function is without bound.
fn assert_linear(name: &str, size: usize, source: impl Fn(usize) -> String) {
    let words = |text: &str| text.split_whitespace().count();
    let [small, large] = [size, 4 * size].map(|size| ir(name, &source(size), &["-O0"]));
    assert!(words(&large) < 6 * words(&small), "from {} to {}", words(&small), words(&large));
    let largest = large.split("\nfunction ").map(words).max().unwrap();
    assert!(largest < 20_000, "a function has {largest} words");
    assert_runs_as_interpreted(name, &source(size), 0);
}

#[test]
fn variables_in_nested_loops() {
    assert_linear("p.aps", 100, |n| {
        let (loops, ends) = ("WHILE (lt c 1) [ ".repeat(n), " ]".repeat(n));
        let [variables, sets, echoes] =
            ["VAR v@ int; ", "SET v@ (add c @); ", "ECHO v@; "].map(|pattern| each(pattern, n));
        format!("[ VAR c int; {variables} {loops} {sets} SET c 1 {ends}; {echoes} ECHO c ]")
    });
}

#[test]
fn variables_in_nested_branches() {
    assert_linear("p.aps", 100, |n| {
        let (tests, ends) = ("IF (lt c 1) [ ".repeat(n), " ] [ ECHO 0 ]".repeat(n));
        let [variables, sets, echoes] =
            ["VAR v@ int; ", "SET v@ (add c @); ", "ECHO v@; "].map(|pattern| each(pattern, n));
        format!("[ VAR c int; {variables} {tests} {sets} SET c 1 {ends}; {echoes} ECHO c ]")
    });
}

#[test]
fn operands_that_wait_across_branches() {
    assert_linear("p.aps", 20, |n| {
        let calls = format!("(f {}", "(if (lt c 0) 2 c) ".repeat(20)).repeat(n);
        let (parameters, ends) = (each("a@:int, ", 20), ")".repeat(n));
        format!(
            "[ VAR c int; SET c 1; FUN f int [{parameters} x:int] (add a0 x); ECHO {calls} 0 {ends} ]"
        )
    });
}

#[test]
fn curried_functions() {
    assert_linear("p.fun", 150, |n| {
        format!("(fn {} => {} 0) {}", each("x@ ", n), each("x@ * @ + ", n), each("@ ", n))
    });
}

#[test]
fn a_long_sum_in_fun() {
    assert_linear("p.fun", 1000, |n| format!("(fn x => x {}) 3", "+ x".repeat(n)));
}

/// Procedures nest and stand side by side, and each uses a random part of the names in scope. So
/// large closures are shared, patched and rebuilt, with integers and with vectors.
#[test]
fn closures_of_random_sets_of_variables() {
    fn body(scope: &mut Vec<String>, depth: u32, random: &mut impl FnMut(u64) -> u64) -> String {
        let (mut text, outer) = (String::new(), scope.len());
        for _ in 0..if outer == 0 { 150 } else { random(12) } {
            let (name, number) = (format!("v{}", scope.len()), random(1000));
            let is_vector = random(2) == 0;
            text += &match is_vector {
                true => format!("CONST {name} (vec int) (vset (alloc 1) 0 (add k {number})); "),
                false => format!("CONST {name} int (add k {number}); "),
            };
            scope.push(if is_vector { format!("(nth {name} 0)") } else { name });
        }
        for _ in 0..if depth == 0 { 0 } else { 1 + u32::from(random(4) == 0) } {
            text += &format!(
                "PROC p [k:int] [ {} ]; CALL p (add k 1); ",
                body(scope, depth - 1, random)
            );
        }
        let one_in = if depth == 0 { 2 } else { 20 };
        text.extend(
            scope.iter().filter(|_| random(one_in) == 0).map(|read| format!("ECHO {read}; ")),
        );
        scope.truncate(outer);
        text + "ECHO k"
    }
    let mut state = 1u64;
    let mut random = |bound| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % bound
    };
    for _ in 0..3 {
        let source =
            format!("[ PROC p [k:int] [ {} ]; CALL p 0 ]", body(&mut vec![], 7, &mut random));
        assert_runs_as_interpreted("p.aps", &source, 0);
    }
}

#[test]
fn a_loop_is_optimised_wherever_long_code_is() {
    let source = |[before, inside, after]: [&str; 3]| {
        format!(
            "[ VAR i int; VAR s int; {before}
               WHILE (lt i 1000000000) [
                 SET s (add s (div i 7));
                 IF (eq s 5) [ {inside} ECHO s ] [ SET s (add s 1) ];
                 SET i (add i 1) ];
               {after} ECHO s ]"
        )
    };
    // The operations in the first block that divides.
    let loop_body = |places| {
        let code = ir("p.aps", &source(places), &[]);
        let block = code.split("\n  b").find(|block| block.contains("= div.")).unwrap();
        let operations =
            block.lines().filter_map(|line| line.split_once("= ")?.1.split(' ').next());
        operations.map(String::from).collect::<Vec<_>>()
    };
    let (alone, table) = (loop_body(["", "", ""]), table());
    assert!(alone.contains(&"div.natural".into()), "{alone:?}");
    for places in [[&table, "", ""], ["", &table, ""], ["", "", &table]] {
        assert_eq!(loop_body(places), alone);
    }
}

#[test]
fn a_report_lists_no_call_to_a_piece() {
    let table = table();
    let source = format!(
        "[ FUN inverse int [n:int] (div 1 n);
           FUN long int [n:int] [ {table} ECHO (inverse n); RETURN n ];
           FUN outer int [n:int] (add (long n) 1);
           {table} ECHO (outer 0) ]"
    );
    assert_runs_as_interpreted("p.aps", &source, 3);
}

/// More calls than the stack could hold are made from the last piece of a function.
#[test]
fn a_tail_call_from_a_piece_takes_no_stack() {
    let source = format!(
        "[ FUN REC count int [n:int, total:int] [
             IF (eq n 0) [ RETURN total ] [
               IF (lt 0 n) [ {} RETURN (count (sub n 1) (add total 2)) ] [ RETURN 0 ] ] ];
           ECHO (count 100000000 0) ]",
        each("CONST unused int (if (lt n @) n @); ", 500)
    );
    let scratch = Scratch::new();
    scratch.write("p.aps", source);
    assert!(scratch.apsc(&["p.aps", "--emit", "ir"]).stdout.contains("count.part"));
    assert_eq!(scratch.apsc(&["run", "p.aps"]).stdout, "200000000\n");
}
