//! `apsc repl`, fed from a pipe.

use crate::support::{Finished, Scratch, apsc, run_with_input};

fn session_in(scratch: &Scratch, flags: &[&str], input: &str) -> Finished {
    let mut command = apsc();
    command.arg("repl").args(flags).current_dir(scratch.folder());
    let finished = run_with_input(&mut command, input.as_bytes());
    assert_eq!(finished.status, Some(0), "{finished:?}");
    finished
}

fn session(flags: &[&str], input: &str) -> Finished {
    session_in(&Scratch::new(), flags, input)
}

/// The lines that start with `> ` are typed, and the others are the answers.
#[track_caller]
fn assert_dialogue(flags: &[&str], dialogue: &str) -> String {
    let lines = || dialogue.lines().map(str::trim_start);
    let input: Vec<_> = lines().filter_map(|line| line.strip_prefix("> ")).collect();
    let answers: Vec<_> = lines().filter(|line| !line.starts_with("> ")).collect();
    let finished = session(flags, &input.join("\n"));
    assert_eq!(Vec::from_iter(finished.stdout.lines()), answers, "{}", finished.stderr);
    finished.stderr
}

#[test]
fn values_are_shown_with_their_types() {
    let errors = assert_dialogue(
        &[],
        "> CONST n int 5
         n : int = 5
         > (lt n 6);
         true : bool
         > [x:int] (add x n)
         <fn> : (int -> int)
         > VAR v (vec (vec bool));
         v : (vec (vec bool)) = <unset>
         > SET v (alloc 2); SET (nth v 1) (alloc 2); SET (nth (nth v 1) 0) true; ECHO (len v)
         2
         > v
         [<unset>, [true, false]] : (vec (vec bool))
         > # only a comment
         > VAR i int; PROC bump [var x:int] [ SET x (add x n) ]; CALL bump (adr i)
         i : int = 0
         bump : ((ref int) -> void)
         > CALL bump (adr i)
         > i
         10 : int",
    );
    assert_eq!(errors, "");
    assert!(session(&[], "(alloc 1000000)").stdout.contains("0, 0, ... 999800 more]"));
}

#[test]
fn an_unfinished_entry_goes_on_on_the_next_line() {
    let errors = assert_dialogue(
        &[],
        "> FUN REC fact int [k:int] # a comment with a (
         > (* and one
         > of two lines [ *)
         > (if (eq k 0)
         > 1 (mul k (fact (sub k 1))))
         fact : (int -> int)
         > IF true [ ECHO (fact 5) ]
         > [ ECHO 0 ]
         120
         > [ CONST a int 1;
         > ECHO a ]
         a : int = 1
         1
         > :type (add a
         > 1)
         int",
    );
    assert_eq!(errors, "");
    assert!(session(&[], "(add 1\n").stderr.starts_with("error["), "the input ends too early");
}

#[test]
fn a_function_keeps_the_definition_that_it_saw() {
    assert_dialogue(
        &[],
        "> CONST x int 1
         x : int = 1
         > FUN f (int -> int) [a:int] [b:int] (add x b)
         f : (int -> (int -> int))
         > CONST x bool true
         x : bool = true
         > (if x ((f 0) 1) 0)
         2 : int",
    );
}

#[test]
fn an_error_loses_nothing_defined_before() {
    let errors = assert_dialogue(
        &["--steps", "100000"],
        "> VAR x int; SET x 1
         x : int = 0
         > FUN inverse int [n:int]
         > (div 1 n)
         inverse : (int -> int)
         > CONST x bool 0
         > CONST x int (inverse 0)
         > CONST y int 2; SET x 3; CONST z int (inverse 0); SET x 4
         y : int = 2
         > (add 1 ]
         > WHILE true [ VAR x bool; SET x true ]
         > z
         > (add x y)
         5 : int",
    );
    let place = "<entry 2>:2:1: run-time error: division by zero\n";
    let call = "  in the call of `inverse` at <entry 4>:1:13\n";
    for expected in [&format!("{place}{call}"), "<entry 3>:1:14", "step limit", "<entry 8>:1:1"] {
        assert!(errors.contains(expected), "{expected}: {errors}");
    }
}

#[test]
fn an_error_quotes_an_earlier_definition_and_fixes_only_its_own_entry() {
    let input = "CONST total int 1\nFUN f int [n:int] n\nSET total 2\n(f true)\n(add totl 1)\necho 1\nadd 1 2\n1 + 2\nexit";
    insta::assert_snapshot!(session(&[], input).stderr);
}

#[test]
fn type_runs_nothing() {
    let errors = assert_dialogue(
        &[],
        "> :type (div 1 0)
         int
         > :t ECHO 1
         void
         > :type CONST c bool true
         c : bool
         > c
         > :quit
         > 1",
    );
    assert!(errors.contains("`c`"), "{errors}");
}

#[test]
fn derive_starts_from_the_earlier_definitions() {
    let definitions = "CONST unused int 0\nVAR x int\nFUN f int [n:int] (* c *) (add n x)\n";
    let aps = format!("{definitions}:derive (f 2)\n:derive --typing (f x)\n:derive (f true)");
    insta::assert_snapshot!("derive_aps", session(&["--level", "aps1"], &aps).stdout);
    let fun = "val k = 2\nfun f x = x * k\n:derive f 3";
    insta::assert_snapshot!("derive_fun", session(&["--language", "fun"], fun).stdout);
}

#[test]
fn commands_that_end_in_a_definition_are_typed_by_decs() {
    assert!(session(&[], ":derive --typing CONST x int 1").stdout.starts_with("(DECS)"));
}

#[test]
fn load_keeps_the_definitions_of_a_file() {
    let scratch = Scratch::new();
    scratch.write("a program.aps", "[ FUN half int [n:int]\n    (div 8 n);\n  ECHO (half 2) ]");
    scratch.write("library.aps", "CONST zero int 0;\r\nCONST one int 1\r\n");
    scratch.write("term.fun", "1 + 2");
    let input =
        ":load a program.aps\n:l library.aps\n:load no.aps\n:load term.fun\n(half zero)\none";
    let finished = session_in(&scratch, &[], input);
    assert_eq!(finished.stdout, "half : (int -> int)\n4\nzero : int = 0\none : int = 1\n1 : int\n");
    let errors = "error: cannot read `no.aps`: no such file or directory\n\
                  error: `term.fun` is in another language; start the REPL with `--language fun`\n\
                  a program.aps:2:5: run-time error: division by zero\n  \
                  in the call of `half` at <entry 5>:1:1\n";
    assert_eq!(finished.stderr, errors);
}

#[test]
fn a_wrong_command_is_a_sentence() {
    let finished = session(&[], ":what\n:\n:type\n:load\n:help");
    assert_eq!(finished.stderr.matches("error: ").count(), 4, "{finished:?}");
    assert!(finished.stdout.contains(":load FILE"));
}

#[test]
fn the_level_the_edition_and_the_integers_hold_for_the_session() {
    assert!(session(&["--level", "aps0"], "VAR x int").stderr.contains("aps1"));
    let strict = "(and false (eq 0 (div 1 0)))";
    assert_eq!(session(&[], strict).stdout, "false : bool\n");
    assert!(session(&["--edition", "2019"], strict).stderr.contains("division by zero"));
    let square = session(&["--int", "exact"], "(mul 4294967296 4294967296)").stdout;
    assert_eq!(square, "18446744073709551616 : int\n");
}

#[test]
fn fun_takes_declarations_and_terms() {
    let errors = assert_dialogue(
        &["--language", "fun"],
        "> val x = 3;
         val x = 3
         > fun twice f y =
         > f (f y)
         val twice = <fn>
         > let z = 2 in
         > twice (fn n => n * z) x
         12
         > val x = 1 2
         > twice twice 1 1
         > :type x
         > val y = x + 1; y * y
         val y = 4
         16",
    );
    let expected = "<entry 4>:1:9: run-time error: not a function\n\
                    <entry 2>:2:4: run-time error: not a function\n\
                    error: Exp and Fun have no types\n";
    assert_eq!(errors, expected);
    assert!(session(&["--language", "exp"], "fn x => x").stderr.contains("Exp has no functions"));
}

#[test]
fn each_semantics_of_fun_gives_what_it_gives_in_a_file() {
    let text = "val x = 2;\nval y = x + 1;\nfun f z = x * y;\nval x = 10;\nf 0";
    for (semantics, value) in
        [("eager-static", 6), ("eager-dynamic", 30), ("lazy-static", 6), ("lazy-dynamic", 110)]
    {
        let finished = session(&["--semantics", semantics], text);
        assert!(finished.stdout.ends_with(&format!("\n{value}\n")), "{finished:?}");
        let whole = Scratch::new().apsc(&["eval", "--semantics", semantics, "--expr", text]);
        assert_eq!((whole.stdout, &*finished.stderr), (format!("{value}\n"), ""));
    }
}

#[test]
fn long_sessions_and_long_entries_are_answered() {
    let definitions = (1..=1000).map(|n| format!("CONST c{n} int (add c{} 1)\n", n - 1));
    let block = format!("[ {} ECHO 0 ]\n", "ECHO (add 1 2);\n".repeat(2000));
    let input = format!("CONST c0 int 0\n{}{block}c1000", String::from_iter(definitions));
    assert!(session(&[], &input).stdout.ends_with("3\n0\n1000 : int\n"));
}

#[test]
fn bad_input_is_refused_and_the_session_goes_on() {
    let deep = "(".repeat(100_000);
    for (flags, answer) in [(&[][..], "7 : int\n"), (&["--language", "fun"], "7\n")] {
        for text in [
            "\0\u{1}\u{2}",
            "é ∀",
            ")",
            "]]",
            "RETURN 1 ]",
            &(deep.clone() + &deep.replace('(', ")")),
        ] {
            let finished = session(flags, &format!("{text}\n7\n"));
            assert!(finished.stderr.contains("error["), "{finished:?}");
            assert_eq!(finished.stdout, answer);
        }
    }
}
