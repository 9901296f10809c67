//! What `--edition` changes in the interpreter, in compiled code and in the trees.

use crate::derive::{listed, rules};
use crate::support::Scratch;

/// It uses every rule of APS0.
const APS0: &str = "[ CONST c bool (and (or false true) (or true (and false true)));
  FUN id bool [b:bool] (not (and (not b) b));
  FUN REC f int [n:int] (if (lt n 1) 0 (f 0));
  ECHO ([x:bool] (f 1) (id c)) ]";

#[test]
fn only_2019_evaluates_both_operands_of_and_and_or() {
    let scratch = Scratch::new();
    let noisy = "FUN noisy bool [n:int] [ ECHO n; RETURN true ]";
    let tests = "IF (and false (noisy 1)) [ ECHO 2 ] [ ECHO 3 ]; ECHO (if (or true (noisy 4)) 5 6)";
    scratch.write("p.aps", format!("[ {noisy}; {tests} ]"));
    for command in [&["eval"][..], &["run"], &["run", "-O0"]] {
        let output = |flags: &[&str]| scratch.apsc(&[command, flags, &["p.aps"]].concat()).stdout;
        assert_eq!(output(&["--edition", "2019"]), "1\n3\n4\n5\n", "{command:?}");
        for flags in [&[][..], &["--edition", "2021"], &["--edition", "2022"]] {
            assert_eq!(output(flags), "3\n5\n", "{command:?} {flags:?}");
        }
    }
}

#[track_caller]
fn assert_rules(edition: &str, flags: &[&str], expected: &[(&str, &str)]) {
    let arguments = ["derive", "--level", "aps0", "--edition", edition, "--expr", APS0];
    let tree = Scratch::new().apsc(&[&arguments, flags].concat()).stdout;
    let common = [("", "PROG"), ("STAT", "ECHO"), ("EXPR", "NUM ABS APP")];
    assert_eq!(rules(&tree), listed(&[&common, expected].concat()), "{edition}");
}

#[test]
fn each_edition_has_its_typing_rules() {
    let (dec, def) = (("DEC", "CONST FUN FUNREC"), ("DEF", "CONST FUN FUNREC"));
    let typing = &["--typing"];
    assert_rules("2019", typing, &[dec, ("CMDS", "DECS STATS END"), ("EXPR", "SYM IF")]);
    assert_rules("2021", typing, &[dec, ("CMDS", "DECS STAT END"), ("EXPR", "ID IF")]);
    assert_rules("2022", typing, &[def, ("CMDS", "DEFS END"), ("EXPR", "ID IF AND OR")]);
}

#[test]
fn each_edition_has_its_evaluation_rules() {
    let (dec, def) = (("DEC", "CONST FUN FUNREC"), ("DEF", "CONST FUN FUNREC"));
    let shared = ("EXPR", "TRUE FALSE ID IF0 IF1 APPR");
    let split = ("EXPR", "PRIM1 PRIM2 AND0 AND1 OR0 OR1");
    assert_rules("2019", &[], &[dec, ("CMDS", "DECS STATS END"), shared, ("EXPR", "PRIM")]);
    assert_rules("2021", &[], &[dec, ("CMDS", "DECS STATS END"), shared, split]);
    assert_rules("2022", &[], &[def, ("CMDS", "DEFS END"), shared, split]);
}

#[test]
fn only_2019_writes_integers_with_in_n() {
    for (edition, value) in [("2019", "inN(1)"), ("2021", "inZ(1)"), ("2022", "inZ(1)")] {
        let tree = Scratch::new().apsc(&["derive", "--edition", edition, "--expr", "1"]).stdout;
        assert!(tree.contains(value), "{tree}");
    }
}
