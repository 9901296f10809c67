//! Diagnostics as a tool sees them: their JSON, and the text that a fix gives.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use apsc::{Settings, Source};
use serde_json::Value;

/// The errors of a text. `name` gives its language.
pub fn errors(name: &str, text: &str) -> Vec<Value> {
    let source = Source::new(name, text);
    let errors = apsc::check(&source, Settings::default()).into_iter().filter(|it| it.is_error());
    errors.map(|error| serde_json::from_str(&error.to_json(&source)).unwrap()).collect()
}

/// The text after the first fix of each check, until there is none; `None` if it is still refused.
pub fn follow_fixes(name: &str, original: &str) -> Option<String> {
    let mut text = original.to_owned();
    for _ in 0..30 {
        let errors = errors(name, &text);
        match errors.iter().find_map(|error| error["fixes"].get(0)) {
            Some(fix) => text = apply(&text, fix),
            None => return errors.is_empty().then_some(text),
        }
    }
    panic!("the fixes never end for\n{original}");
}

/// Applies a fix as a tool would, from its JSON.
pub fn apply(program: &str, fix: &Value) -> String {
    let offset = |point: &Value| {
        let [line, column] =
            ["line", "column"].map(|key| point[key].as_u64().unwrap() as usize - 1);
        let start: usize = program.split_inclusive('\n').take(line).map(str::len).sum();
        start + program[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut fixed = program.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let range = offset(&edit["span"]["start"])..offset(&edit["span"]["end"]);
        fixed.replace_range(range, edit["replacement"].as_str().unwrap());
    }
    fixed
}
