//! `apsc derive`, on the programs in tests/semantics/derive.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::BTreeSet;

use crate::support::{Finished, Scratch, apsc, project_path, run};

fn derive(arguments: &[&str]) -> Finished {
    run(apsc().arg("derive").args(arguments).current_dir(project_path("tests/semantics/derive")))
}

fn snapshot(name: &str, status: i32, arguments: &[&str]) {
    let done = derive(arguments);
    assert_eq!(done.status, Some(status), "{name}: {}", done.stderr);
    insta::assert_snapshot!(name, done.stdout);
}

/// Every rule that a derivation in text uses, as `FORM RULE`.
fn rules(tree: &str) -> BTreeSet<String> {
    let judgements = tree.lines().filter_map(|line| line.split_once('⊢'));
    let rule = |(before, after): (&str, &str)| {
        let name = before.split(['(', ')', '[', ']']).nth(1).unwrap();
        format!("{} {name}", after.split(' ').next().unwrap())
    };
    judgements.map(rule).collect()
}

fn listed(forms: &[(&str, &str)]) -> BTreeSet<String> {
    let of_form = |&(form, names): &(&str, &str)| -> Vec<_> {
        names.split_whitespace().map(|name| format!("{form} {name}")).collect()
    };
    forms.iter().flat_map(of_form).collect()
}

const DEFINITIONS: &str = "CONST FUN FUNREC VAR PROC PROCREC FUNP FUNRECP";

#[test]
fn every_typing_rule_of_aps3_is_derived() {
    let formulary = listed(&[
        ("", "PROG"),
        ("BLOCK", "BLOC"),
        ("CMDS", "DECS STATS0 STATS1 STATS2 RET END"),
        ("DEC", DEFINITIONS),
        ("STAT", "ECHO SET IF0 IF1 IF2 WHILE CALL"),
        ("LVAL", "LVAR LNTH"),
        ("EXPAR", "REF VAL"),
        ("EXPR", "NUM IDV IDR IF APP ABS ALLOC LEN NTH VSET"),
    ]);
    assert_eq!(rules(&derive(&["--typing", "every-rule.aps"]).stdout), formulary);
}

#[test]
fn every_evaluation_rule_of_aps3_is_derived() {
    let formulary = listed(&[
        ("", "PROG"),
        ("BLOCK", "BLOCK"),
        ("CMDS", "DECS STATS0 STATS1 END0 END1"),
        ("DEC", DEFINITIONS),
        ("STAT", "SET IF1 IF0 LOOP0 LOOP1A LOOP1B CALL CALLR ECHO"),
        ("LVAL", "LID0 LID1 LNTH1 LNTH2"),
        ("EXPAR", "REF VAL"),
        ("EXPR", "TRUE FALSE NUM ID1 ID2 PRIM1 PRIM2 AND0 AND1 OR1 OR0 IF1 IF0 ABS APP APPR"),
        ("EXPR", "ALLOC LEN NTH VSET AFP AFPR"),
    ]);
    assert_eq!(rules(&derive(&["every-rule.aps"]).stdout), formulary);
}

#[test]
fn every_rule_of_fun_is_derived_under_each_semantics() {
    let term = "let y = 2 in (fn x => x * y + 1) 3";
    for semantics in ["eager-static", "eager-dynamic", "lazy-static", "lazy-dynamic"] {
        let tree = derive(&["--semantics", semantics, "--expr", term]).stdout;
        assert_eq!(rules(&tree), listed(&[("", "const var plus times let fn apply")]));
        insta::assert_snapshot!(semantics, tree);
    }
}

#[test]
fn judgements_have_the_form_of_their_level() {
    snapshot("factorial", 0, &["--level", "aps0", "factorial.aps"]);
    snapshot("factorial-typing", 0, &["--typing", "--level", "aps0", "factorial.aps"]);
    let program = "[VAR b bool; PROC p [c:bool] [SET b c]; WHILE (not b) [CALL p true]]";
    for level in ["aps1", "aps1a", "aps2", "aps3"] {
        snapshot(level, 0, &["--level", level, "--expr", program]);
    }
}

#[test]
fn the_premise_that_fails_is_marked() {
    snapshot("failure", 3, &["failure.aps"]);
    snapshot("refused", 1, &["--expr", "[x:int] (add x true)"]);
    snapshot("unbound", 3, &["--semantics", "eager-dynamic", "--expr", "(fn x y => x) 1 2"]);
}

#[test]
fn a_bounded_tree_keeps_its_results() {
    let count = "[VAR i int; WHILE (lt i 500) [ECHO i; SET i (add i 1)]]";
    snapshot("depth", 0, &["--depth", "5", "--expr", count]);
    snapshot("size", 0, &["--size", "4", "--typing", "factorial.aps"]);

    let endless = derive(&["--steps", "20000", "--expr", "(fn x => x x) (fn x => x x)"]);
    assert_eq!(endless.status, Some(3));
    assert!(endless.stdout.contains("✗ step limit reached"));
    assert!(endless.stdout.contains("past the first 1000 rules"));
    assert!(endless.stdout.lines().count() < 2500);
    assert!(endless.stdout.lines().all(|line| line.chars().count() <= 80));
}

#[test]
fn pages_have_premises_over_a_bar() {
    for format in ["latex", "html"] {
        snapshot(format, 0, &["--format", format, "--semantics", "lazy-static", "scope.fun"]);
    }
}

#[test]
fn a_file_name_stays_text() {
    let scratch = Scratch::new();
    let name = r"<b>&\input{x}%$.fun";
    scratch.write(name, "1");
    for (page, title) in [("t.html", "&lt;b&gt;&amp;"), ("t.tex", r"\char92}input")] {
        assert_eq!(scratch.apsc(&["derive", name, "-o", page]).status, Some(0));
        let text = String::from_utf8(scratch.read(page)).unwrap();
        assert!(text.contains(title) && !text.contains("<b>"), "{text}");
    }
}

#[test]
fn what_cannot_be_derived_is_refused() {
    assert_eq!(derive(&["--typing", "scope.fun"]).status, Some(2));
    assert_eq!(derive(&["--depth", "0", "scope.fun"]).status, Some(2));
    let unparsed = derive(&["--expr", "(add 1"]);
    assert_eq!((unparsed.status, unparsed.stdout.as_str()), (Some(1), ""));

    let scratch = Scratch::new();
    scratch.write("term.fun", "1");
    assert_eq!(scratch.apsc(&["derive", "term.fun", "-o", "term.fun"]).status, Some(2));
    assert_eq!(scratch.read("term.fun"), b"1");
}
