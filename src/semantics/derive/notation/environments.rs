//! The environments of an evaluation as the rules define them, and their names.
//!
//! An interpreter keeps only what it needs of an environment. This table follows every binding,
//! and gives one number to environments that bind the same names to the same values, however they
//! were built. A name such as `ρ₂` is given only to those that a judgement mentions.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::formula::{self, MAX_ITEMS};
use super::legend::{Entry, Legend};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::EnvironmentId;
use crate::semantics::eval::scope::Map;
use crate::text::source::Span;

/// How many bindings are followed in the parts of a derivation that are left out. The environment
/// of a closure that is made there later is shown with only the names that it uses.
const MAX_HIDDEN_BINDINGS: usize = 5000;

/// A definition may bring in further names. This many are followed up for one mention, since a
/// judgement whose premises are left out can mention a long chain of closures.
const MAX_FOLLOWED_UP: usize = 16;

/// A value as it is written. Equal values have equal texts.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct ValueText {
    pub before: String,
    pub environment: Option<EnvironmentId>,
    pub after: String,
    /// A closure is too long for a judgement, so it gets a name.
    pub is_closure: bool,
    /// Tells apart the values that are shortened to the same text.
    pub identity: u64,
}

/// How a course writes environments.
pub struct Style {
    pub letter: char,
    pub empty: &'static str,
    pub extension: WriteExtension,
}

/// Writes an environment that extends `base`, or the empty one, with names and their values.
type WriteExtension = fn(base: Option<String>, empty: &str, &[(String, String)]) -> String;

pub struct Environments {
    style: Style,
    pub legend: Legend,
    /// By [`EnvironmentId`], from 1.
    extensions: Vec<Extension>,
    by_fingerprint: FxHashMap<u64, EnvironmentId>,
    keys: FxHashMap<Rc<str>, u32>,
    hidden_bindings: usize,
    named: FxHashMap<Named, Entry>,
    undefined: VecDeque<(Entry, Named)>,
}

struct Extension {
    base: EnvironmentId,
    name: Rc<str>,
    value: ValueText,
    /// A hash of each visible binding, by the key of its name, and the sum of those hashes.
    hashes: Map<u64>,
    fingerprint: u64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Named {
    Environment(EnvironmentId),
    Closure(ValueText),
}

impl ValueText {
    pub fn plain(text: String) -> Self {
        Self { before: text, ..Self::default() }
    }

    /// `text` is how `integer` is written.
    pub fn of_integer(text: String, integer: &Integer) -> Self {
        Self { identity: hash(integer.widen()), ..Self::plain(text) }
    }

    /// Code that is shortened is the same only as code from the same place.
    pub fn written_at(self, span: Span) -> Self {
        let is_shortened =
            formula::is_shortened(&self.before) || formula::is_shortened(&self.after);
        Self { identity: if is_shortened { hash(span) } else { 0 }, ..self }
    }
}

impl Environments {
    pub fn new(style: Style) -> Self {
        let (legend, extensions, by_fingerprint, keys, named, undefined) = Default::default();
        Self {
            style,
            legend,
            extensions,
            by_fingerprint,
            keys,
            hidden_bindings: 0,
            named,
            undefined,
        }
    }

    /// Whether to follow a binding that the tree does not show.
    pub fn follows_hidden_binding(&mut self) -> bool {
        self.hidden_bindings = self.hidden_bindings.saturating_add(1);
        self.hidden_bindings <= MAX_HIDDEN_BINDINGS
    }

    /// `base[name = value]`
    pub fn extend(
        &mut self,
        base: EnvironmentId,
        name: &Rc<str>,
        value: ValueText,
    ) -> EnvironmentId {
        if base == EnvironmentId::UNKNOWN {
            return base;
        }
        let next_key = self.keys.len() as u32;
        let key = *self.keys.entry(Rc::clone(name)).or_insert(next_key);
        let (mut hashes, fingerprint) =
            self.extension(base).map(|it| (it.hashes.clone(), it.fingerprint)).unwrap_or_default();
        let (old, new) = (hashes.get(key).copied().unwrap_or(0), hash((name, &value)));
        let fingerprint = fingerprint.wrapping_sub(old).wrapping_add(new);
        *self.by_fingerprint.entry(fingerprint).or_insert_with(|| {
            hashes.set(key, Some(new));
            self.extensions.push(Extension {
                base,
                name: Rc::clone(name),
                value,
                hashes,
                fingerprint,
            });
            EnvironmentId(self.extensions.len() as u32)
        })
    }

    /// The name of an environment, which the legend then defines.
    pub fn environment(&mut self, environment: EnvironmentId) -> String {
        let name = self.mention_environment(environment);
        self.define_new_names();
        name
    }

    /// The text of a value, or its name if it is a closure.
    pub fn value(&mut self, value: &ValueText) -> String {
        let text = self.mention_value(value);
        self.define_new_names();
        text
    }

    fn extension(&self, environment: EnvironmentId) -> Option<&Extension> {
        self.extensions.get((environment.0 as usize).checked_sub(1)?)
    }

    fn mention_environment(&mut self, environment: EnvironmentId) -> String {
        match environment {
            EnvironmentId::EMPTY => self.style.empty.into(),
            EnvironmentId::UNKNOWN => "…".into(),
            _ => self.mention(self.style.letter, Named::Environment(environment)),
        }
    }

    fn mention_value(&mut self, value: &ValueText) -> String {
        if value.is_closure {
            self.mention('c', Named::Closure(value.clone()))
        } else {
            self.spell_out(value)
        }
    }

    fn mention(&mut self, letter: char, thing: Named) -> String {
        let entry = *self.named.entry(thing).or_insert_with_key(|thing| {
            let entry = self.legend.reserve(letter);
            self.undefined.push_back((entry, thing.clone()));
            entry
        });
        self.legend.name(entry)
    }

    fn spell_out(&mut self, value: &ValueText) -> String {
        let environment = value.environment.map(|it| self.mention_environment(it));
        format!("{}{}{}", value.before, environment.unwrap_or_default(), value.after)
    }

    fn define_new_names(&mut self) {
        for _ in 0..MAX_FOLLOWED_UP {
            let Some((entry, thing)) = self.undefined.pop_front() else { return };
            let definition = match thing {
                Named::Environment(environment) => self.define_environment(environment),
                Named::Closure(closure) => self.spell_out(&closure),
            };
            self.legend.define(entry, definition);
        }
        self.undefined.clear();
    }

    /// Writes it as a few bindings added to an environment that has a name, or that then gets one.
    fn define_environment(&mut self, mut environment: EnvironmentId) -> String {
        let mut added = Vec::new();
        while let Some(Extension { base, name, value, .. }) = self.extension(environment) {
            added.push((formula::identifier(name), value.clone()));
            environment = *base;
            if added.len() == MAX_ITEMS || self.named.contains_key(&Named::Environment(*base)) {
                break;
            }
        }
        let base =
            (environment != EnvironmentId::EMPTY).then(|| self.mention_environment(environment));
        let added = added.into_iter().rev().map(|(name, value)| (name, self.mention_value(&value)));
        let added: Vec<_> = added.collect();
        (self.style.extension)(base, self.style.empty, &added)
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
