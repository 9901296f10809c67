//! Checks one entry of the REPL, after the definitions that came before it.

use super::Checker;
use super::derivation::{Bounds, Derivation};
use super::recorder::Recorder;
use super::tree::Storable;
use super::types::{Shape, Type};
use crate::front::aps::syntax::{Damage, ast};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::{Source, Span};

#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Commands(&'a [ast::Command]),
    Expression(&'a ast::Expr),
}

/// The type of a definition or of an expression. For a `VAR`, it is that of its contents.
pub struct EntryType {
    pub text: String,
    /// `None` for a function or a procedure.
    pub data: Option<Storable>,
}

/// The type of each of the entry's own definitions, or of its expression. The `earlier` definitions
/// are only declared: their values and bodies are not looked at.
pub fn check_entry(
    source: &Source,
    earlier: &[ast::Command],
    entry: Entry<'_>,
    settings: Settings,
) -> Result<Vec<EntryType>, Vec<Diagnostic>> {
    let damage = Damage::default();
    let mut checker = Checker::new(source, &damage, settings);
    let found = checker.entry(earlier, entry);
    if checker.error_count > 0 {
        return Err(checker.take_errors());
    }
    let types = &mut checker.types;
    let describe = |ty| {
        let ty = if let Shape::Ref(content) = types.shape(ty) { content } else { ty };
        EntryType { text: types.show(ty), data: types.is_storable(ty).then(|| types.storable(ty)) }
    };
    Ok(found.into_iter().map(describe).collect())
}

/// Like [`check_entry`], and records the rules that apply.
pub fn derive_entry(
    source: &Source,
    earlier: &[ast::Command],
    entry: Entry<'_>,
    settings: Settings,
    bounds: Bounds,
) -> Derivation {
    let damage = Damage::default();
    let mut checker = Checker::new(source, &damage, settings);
    checker.recorder = Some(Recorder::new(bounds, settings));
    checker.entry(earlier, entry);
    checker.into_derivation(bounds)
}

impl<'a> Checker<'a> {
    fn entry(&mut self, earlier: &'a [ast::Command], entry: Entry<'a>) -> Vec<Type> {
        earlier.iter().for_each(|definition| self.declare(definition));
        match entry {
            Entry::Expression(expression) => vec![self.expression(expression).1],
            Entry::Commands(commands) => {
                let depth = self.scope.depth();
                self.commands(commands, Span::new(0, self.source.text().len()));
                self.scope.entered_since(depth).map(|definition| definition.ty).collect()
            }
        }
    }
}
