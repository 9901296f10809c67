//! The names that keep judgements short, and the legend that defines each of them once.

use super::formula;

const LETTER_ORDER: &str = "ρEσωc";

#[derive(Default)]
pub struct Legend {
    /// For each letter, in order of first use, the definitions of its names.
    letters: Vec<(char, Vec<String>)>,
}

/// A name's place in a [`Legend`].
#[derive(Clone, Copy)]
pub struct Entry {
    group: usize,
    index: usize,
}

impl Legend {
    /// A new name, to be defined later.
    pub fn reserve(&mut self, letter: char) -> Entry {
        let group =
            self.letters.iter().position(|(other, _)| *other == letter).unwrap_or_else(|| {
                self.letters.push((letter, Vec::new()));
                self.letters.len() - 1
            });
        let definitions = &mut self.letters[group].1;
        definitions.push("…".into());
        Entry { group, index: definitions.len() - 1 }
    }

    pub fn name(&self, entry: Entry) -> String {
        formula::name(self.letters[entry.group].0, entry.index + 1)
    }

    pub fn define(&mut self, entry: Entry, definition: String) {
        self.letters[entry.group].1[entry.index] = definition;
    }

    /// A new name for something that is known now.
    pub fn add(&mut self, letter: char, definition: String) -> String {
        let entry = self.reserve(letter);
        self.define(entry, definition);
        self.name(entry)
    }

    pub fn into_lines(mut self) -> Vec<(String, String)> {
        self.letters.sort_by_key(|&(letter, _)| LETTER_ORDER.find(letter));
        let lines = self.letters.into_iter().flat_map(|(letter, definitions)| {
            (1..).map(move |number| formula::name(letter, number)).zip(definitions)
        });
        lines.collect()
    }
}
