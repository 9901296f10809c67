//! One paragraph of a checklist file, as it is written.

use crate::internal::InternalError;
use crate::settings::{Level, Settings};

const KEYS: [&str; 8] =
    ["expect", "cause", "disputed", "needs", "editions", "levels", "semantics", "layout"];

pub struct Entry {
    pub name: &'static str,
    pub rule: &'static str,
    pub program: String,
    fields: Vec<(&'static str, &'static str)>,
}

pub fn parse(text: &'static str) -> Result<Vec<Entry>, InternalError> {
    let mut entries: Vec<Entry> = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let heading = line.strip_suffix(')').and_then(|start| start.split_once(" ("));
        match (line.strip_prefix("    "), entries.last_mut(), heading) {
            (Some(body), Some(entry), _) => match body.split_once(": ") {
                Some(field) if KEYS.contains(&field.0) => entry.fields.push(field),
                _ => entry.program.extend([body, "\n"]),
            },
            (None, _, Some((name, rule))) => {
                entries.push(Entry { name, rule, program: String::new(), fields: Vec::new() });
            }
            _ => return Err(InternalError::new(format!("the checklist has a stray line: {line}"))),
        }
    }
    Ok(entries)
}

impl Entry {
    pub fn get(&self, key: &str) -> Option<&'static str> {
        self.fields.iter().find(|field| field.0 == key).map(|field| field.1)
    }

    pub fn required(&self, key: &str) -> Result<&'static str, InternalError> {
        self.get(key)
            .ok_or_else(|| InternalError::new(format!("the check {} has no `{key}`", self.name)))
    }

    /// The words of a value, which commas or spaces separate.
    pub fn list(&self, key: &str) -> impl Iterator<Item = &'static str> + use<> {
        self.get(key).unwrap_or_default().split([',', ' ']).filter(|word| !word.is_empty())
    }

    pub fn applies_to(&self, settings: Settings) -> bool {
        let chosen = [
            ("editions", settings.edition.map_or("default".into(), |it| it.to_string())),
            ("levels", settings.level.unwrap_or(Level::Aps3).to_string()),
            ("semantics", settings.semantics.to_string()),
        ];
        chosen
            .iter()
            .all(|(key, value)| self.get(key).is_none() || self.list(key).any(|it| it == value))
    }
}
