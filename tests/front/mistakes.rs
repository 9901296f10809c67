//! The programs of `mistakes/`. Each opens with a comment that quotes the message that it must get.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;

use crate::support::{Scratch, files};

/// For each program: how many diagnostics it gets, then what its fixes write and what it then
/// prints. The last two are empty where there must be no fix.
const EXPECTED: [(&str, usize, &str, &str); 24] = [
    ("absent-comparison", 2, "(and (lt 17 age) (not (lt 64 age)))", "1"),
    ("commas-after-address", 2, "(adr purse) 20;\n  CALL deposit (adr purse) 5;", "25"),
    ("fn-split-in-two", 1, "fn k =>", "15"),
    ("inner-parentheses-extra", 1, "(twice square 3)", "81"),
    ("inner-parentheses-missing", 2, "(total (sub top 1))));\n  IF (not (lt 9 4))", "10"),
    ("joined-parameters", 1, "fn a b =>", "23"),
    ("let-in", 1, "([half:int] (mul half half) (div 12 2))", "36"),
    ("merge-conflict", 1, "", ""),
    ("no-parameters", 2, "CONST dozen int (mul 3 4)", "12"),
    ("rec-is-no-cure", 1, "", ""),
    ("result-type-missing", 2, "small bool [n:int] (lt n 10);\n  CONST triple (int -> int)", "21"),
    ("return-in-loop", 1, "", ""),
    ("set-constant", 1, "VAR score int; SET score 10", "15"),
    ("set-value-parameter", 1, "VAR left int;", "3 2 1"),
    ("three-errors-in-bodies", 3, "(if (lt 2 7)", "5"),
    ("three-errors-in-commands", 3, "(mul width height);", "12 7"),
    ("type-alone", 1, "", ""),
    ("type-variable", 1, "choose int [first:bool, a:int, b:int]", "4"),
    ("unit-as-result", 1, "PROC greet [n:int]", "6"),
    ("unknown-name-repeated", 1, "[ VAR turn int;", "0 1 2"),
    ("var-as-parameter-name", 1, "[var1:int] (add var1 var1)", "10"),
    ("while-on-a-number", 1, "", ""),
    ("whole-type-as-result", 1, "leading int [n:int]", "4"),
    ("zero-and-one-as-bool", 3, "(or windy true)", "8"),
];

#[test]
fn each_mistake_gets_its_message_and_its_fix() {
    let mut paths = ["aps", "fun"].map(|end| files("tests/front/mistakes", end)).concat();
    paths.sort();
    assert_eq!(paths.len(), EXPECTED.len());
    for (path, (stem, count, written, prints)) in paths.iter().zip(EXPECTED) {
        let (scratch, name) = (Scratch::new(), path.file_name().unwrap().to_str().unwrap());
        assert!(name.starts_with(stem));
        let text = fs::read_to_string(path).unwrap();
        scratch.write(name, &text);
        let json = scratch.apsc(&["check", "--message-format", "json", name]).stdout;
        let found: Vec<serde_json::Value> =
            json.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(found.len(), count, "{name}: {json}");
        for quoted in quoted_messages(&text) {
            let has_it = found.iter().any(|it| it["message"].as_str().unwrap().contains(&quoted));
            assert!(has_it, "{name} lacks {quoted:?}: {json}");
        }
        for diagnostic in &found {
            assert_eq!(diagnostic["fixes"].get(0).is_none(), written.is_empty(), "{name}: {json}");
        }

        let status = scratch.apsc(&["check", "--fix", name]).status;
        let fixed = String::from_utf8(scratch.read(name)).unwrap();
        if written.is_empty() {
            assert_eq!((status, &fixed), (Some(1), &text));
            continue;
        }
        let code: Vec<_> = fixed.lines().filter(|line| !line.starts_with('#')).collect();
        assert!(status == Some(0) && code.join("\n").contains(written), "{fixed}");
        let output = scratch.apsc(&["eval", name]).stdout;
        assert_eq!(Vec::from_iter(output.split_whitespace()).join(" "), prints, "{fixed}");
    }
}

fn quoted_messages(program: &str) -> Vec<String> {
    let comment: String = program.lines().filter_map(|line| line.strip_prefix('#')).collect();
    // After this word come the messages that would be wrong.
    let right = comment.split("Neither").next().unwrap();
    right.split('"').skip(1).step_by(2).map(String::from).collect()
}
