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
pub fn rules(tree: &str) -> BTreeSet<String> {
    let judgements = tree.lines().filter_map(|line| line.split_once('⊢'));
    let rule = |(before, after): (&str, &str)| {
        let name = before.split(['(', ')', '[', ']']).nth(1).unwrap();
        format!("{} {name}", after.split(' ').next().unwrap())
    };
    judgements.map(rule).collect()
}

pub fn listed(forms: &[(&str, &str)]) -> BTreeSet<String> {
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

/// The lines of a tree, without what draws its branches.
fn lines(arguments: &[&str]) -> Vec<String> {
    let tree = derive(arguments).stdout;
    tree.lines().map(|line| line.trim_start_matches(['│', '├', '└', ' ']).to_owned()).collect()
}

#[test]
fn set_has_its_target_first_below_aps3() {
    for (level, target, is_first) in [
        ("aps1", "ρ₁(x) = inA(a₁)", true),
        ("aps1a", "ρ₁(x) = inA(a₁)", true),
        ("aps2", "(LID0)", true),
        ("aps3", "(LID0)", false),
    ] {
        let lines = lines(&["--level", level, "--expr", "[VAR x int; SET x 1]"]);
        let place = |start| lines.iter().position(|line| line.starts_with(start)).unwrap();
        assert_eq!(place(target) < place("(NUM)"), is_first, "{level}");
    }
}

#[test]
fn a_store_tells_a_new_cell_from_a_write() {
    let lines = lines(&["--expr", "[VAR x int; SET x x]"]);
    assert_eq!(lines[lines.len() - 2..], ["σ₁ = ε[a₁ = any]", "σ₂ = σ₁[a₁ := any]"]);
}

#[test]
fn equal_environments_have_one_name() {
    let lines = lines(&["--steps", "5000", "--expr", "(fn x => x x) (fn x => x x)"]);
    let defined = lines.iter().filter(|line| line.starts_with('E') && !line.contains(['⊢', '⇝']));
    assert_eq!(Vec::from_iter(defined), ["E₁ = (x, c₁)"]);
}

#[test]
fn shortened_text_keeps_its_brackets_and_shows_that_more_follows() {
    let program = "[FUN REC f int [var n:int] [WHILE true [ECHO n]; RETURN 2]; ECHO 1]";
    assert!(derive(&["--expr", program]).stdout.contains("[WHILE true […]; …]; …; ε)"));
    for typing in [&[][..], &["--typing"]] {
        let page = derive(&[typing, &["--format", "html", "every-rule.aps"]].concat()).stdout;
        let texts = page.split("<code>").skip(1).map(|rest| rest.split("</code>").next().unwrap());
        let shortened: Vec<_> = texts.filter(|text| text.contains('…')).collect();
        assert!(shortened.len() > 20);
        for text in shortened {
            let count = |bracket| text.matches(bracket).count();
            assert_eq!((count('('), count('[')), (count(')'), count(']')), "{text}");
        }
    }
}

#[test]
fn if2_types_a_branch_that_may_return() {
    let body = "IF b [ IF b [ RETURN 1 ] [ ECHO 0 ] ] [ ECHO 0 ]; RETURN 2";
    let program = format!("[ FUN f int [b:bool] [ {body} ]; ECHO 1 ]");
    let typed = derive(&["--typing", "--level", "aps3", "--expr", &program]);
    assert_eq!((typed.status, typed.stdout.matches("(IF2)").count()), (Some(0), 2));
}

#[test]
fn each_rule_of_a_page_has_the_span_of_its_source() {
    let spans = |arguments: &[&str], text: &'static str| -> Vec<&str> {
        let page = derive(&[arguments, &["--format", "html", "--expr", text]].concat()).stdout;
        let rules = page.split("<div class=\"inference").skip(1);
        let source = |rule: &str| {
            let span = rule.split_once("\" data-span=\"").unwrap().1.split('"').next().unwrap();
            let (start, end) = span.split_once('-').unwrap();
            &text[start.parse().unwrap()..end.parse().unwrap()]
        };
        rules.map(source).collect()
    };
    let sum = "(* é *) (add 1 22)";
    assert_eq!(spans(&[], sum), ["(add 1 22)", "1", "22"]);
    assert_eq!(spans(&["--typing"], sum), ["(add 1 22)", "add", "1", "22"]);
    assert_eq!(spans(&[], "(fn x => x) 22"), ["(fn x => x) 22", "fn x => x", "22", "x"]);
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
