//! The settings that an editor may choose, with the names and values of the command line's flags.

use clap::ValueEnum;
use serde_json::Value;

use crate::settings::Settings;

/// Reads an object such as `{ "level": "aps1", "edition": 2022 }`. What is missing, null or empty
/// keeps its default, and so does a wrong value, for which a sentence is returned.
pub fn read(choices: &Value, defaults: Settings) -> (Settings, Vec<String>) {
    let mut problems = Vec::new();
    let settings = Settings {
        level: choice(choices, "level", &mut problems).or(defaults.level),
        edition: choice(choices, "edition", &mut problems).or(defaults.edition),
        integers: choice(choices, "int", &mut problems).unwrap_or(defaults.integers),
        semantics: choice(choices, "semantics", &mut problems).unwrap_or(defaults.semantics),
    };
    (settings, problems)
}

fn choice<T: ValueEnum>(choices: &Value, key: &str, problems: &mut Vec<String>) -> Option<T> {
    let text = match &choices[key] {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let chosen = T::from_str(&text, true).ok();
    if chosen.is_none() && !text.is_empty() {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names = values.map(|value| value.get_name().to_owned()).collect::<Vec<_>>().join(", ");
        // The value is not repeated: it may come from a downloaded folder, and editors make links.
        problems.push(format!("apsc's setting `{key}` must be one of {names}"));
    }
    chosen
}
