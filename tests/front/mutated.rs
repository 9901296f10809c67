//! Properties of the front end on programs that are damaged at random.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::sync::LazyLock;

use apsc::{Diagnostic, Level, Settings, Source};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::json::{apply, errors};

/// The test programs, each as its words and symbols.
static PROGRAMS: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let token = regex_lite::Regex::new(r"\(\*.*?\*\)|#.*|->|-?\d+|\w+|\S").unwrap();
    let folders = ["accepted", "refused"].map(|it| format!("tests/front/diagnostics/{it}"));
    let files = folders.iter().flat_map(|folder| crate::support::files(folder, "cases"));
    let text: Vec<_> = files.map(|file| fs::read_to_string(file).unwrap()).collect();
    let cut = |program: &str| {
        let program =
            program.split_once('\n').filter(|it| it.0.starts_with("--")).map_or(program, |it| it.1);
        let tokens = token.find_iter(program).map(|it| it.as_str().to_owned());
        tokens.filter(|it| !it.starts_with('#') && !it.starts_with("(*")).collect()
    };
    text.iter()
        .flat_map(|text| text.split("\n\n"))
        .map(cut)
        .filter(|it: &Vec<_>| !it.is_empty())
        .collect()
});

const INSERTED: &[&str] = &[
    "[", "]", "(", ")", ";", ":", ",", "*", "->", "CONST", "FUN", "REC", "VAR", "PROC", "ECHO",
    "SET", "IF", "WHILE", "CALL", "RETURN", "if", "int", "bool", "vec", "void", "var", "adr",
    "nth", "alloc", "add", "true", "x", "f", "1", "=", "é", "😀",
];

fn mutated() -> impl Strategy<Value = Vec<String>> {
    let edit = (0..4, any::<Index>(), select(INSERTED));
    (any::<Index>(), prop::collection::vec(edit, 0..4)).prop_map(|(program, edits)| {
        let mut tokens = program.get(&PROGRAMS).clone();
        for (kind, place, word) in edits {
            let place = place.index(tokens.len());
            match kind {
                0 if tokens.len() > 1 => drop(tokens.remove(place)),
                1 => tokens[place] = word.into(),
                2 => tokens.truncate(place + 1),
                _ => tokens.insert(place, word.into()),
            }
        }
        tokens
    })
}

fn is_accepted(text: &str, level: Option<Level>) -> bool {
    let mut settings = Settings::default();
    settings.level = level;
    !apsc::check(&Source::new("a.aps", text), settings).iter().any(Diagnostic::is_error)
}

/// Every diagnostic can be shown, blames the program, and has fixes that can be applied.
fn assert_well_formed(source: &Source) {
    let point = |it: &Value| (it["line"].as_u64().unwrap(), it["column"].as_u64().unwrap());
    for diagnostic in apsc::check(source, Settings::default()) {
        let json: Value = serde_json::from_str(&diagnostic.to_json(source)).unwrap();
        let (line, column) = point(&json["span"]["start"]);
        let rendered = json["rendered"].as_str().unwrap();
        assert!(rendered.contains(&format!("a.aps:{line}:{column}\n")), "{rendered}");
        assert!(!rendered.contains("bug in apsc") && !rendered.contains("missing_"), "{rendered}");
        for fix in json["fixes"].as_array().unwrap() {
            let edits = fix["edits"].as_array().unwrap().iter();
            let ends =
                edits.flat_map(|it| [point(&it["span"]["start"]), point(&it["span"]["end"])]);
            assert!(ends.is_sorted(), "{rendered}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn diagnostics_are_well_formed(tokens in mutated(), space in select(&[" ", "\n", ""][..])) {
        assert_well_formed(&Source::new("a.aps", tokens.join(space)));
    }

    #[test]
    fn a_fix_takes_its_error_away_and_brings_no_other(tokens in mutated()) {
        let text = tokens.join(" ");
        let before = errors("a.aps", &text);
        for (index, error) in before.iter().enumerate() {
            let Some(fix) = error["fixes"].get(0) else { continue };
            let fixed = apply(&text, fix);
            let mut others = Vec::from_iter(before.iter().map(|it| &it["code"]));
            others.remove(index);
            for after in errors("a.aps", &fixed) {
                let same = others.iter().position(|&code| *code == after["code"]);
                prop_assert!(same.is_some(), "{text}\n{fixed}\nhas {}", after["message"]);
                others.remove(same.unwrap());
            }
        }
    }

    #[test]
    fn diagnostics_of_any_bytes_are_well_formed(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        assert_well_formed(&Source::decode("a.aps", &bytes));
    }

    #[test]
    fn layout_does_not_change_the_verdict(tokens in mutated()) {
        let spread = tokens.join("\u{A0}(* ] *)\r\n# [\n");
        prop_assert_eq!(is_accepted(&tokens.join(" "), None), is_accepted(&spread, None));
    }

    #[test]
    fn each_level_accepts_what_the_one_before_does(tokens in mutated()) {
        let levels = [Level::Aps0, Level::Aps1, Level::Aps1a, Level::Aps2, Level::Aps3];
        let levels = levels.map(Some).into_iter().chain([None]);
        prop_assert!(levels.map(|level| is_accepted(&tokens.join(" "), level)).is_sorted());
    }
}
