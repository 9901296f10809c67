//! The wording of the checker's errors, kept apart so that the rules read like the formulary's.
//! Nothing here decides whether a program is accepted.

mod calls;
mod dialect;
mod flow;
mod grouping;
mod names;
mod types;
mod unknown;

pub use calls::{misplaced_var, unwanted_address};
pub use dialect::*;
pub use flow::{dead_code, misplaced_return};
pub use names::primitive_as_value;
pub use types::{Reason, misplaced_void, not_storable, void_result};
pub use unknown::UnknownName;

use super::scope::{Definition, Meaning};
use super::types::{Shape, Type};
use super::{Checker, Rule};
use crate::text::diagnostic::Diagnostic;
use crate::text::diagnostic::wording::quote;
use crate::text::source::Span;

/// What is around the construct being checked. No rule depends on it, only errors and their fixes.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    /// Whether the command has a syntax error, so that nothing more is to be said of it.
    pub is_broken: bool,
    /// Whether the program ends after the command.
    pub is_last: bool,
    pub is_loop_condition: bool,
    /// How many loops are around it, and how many constructs that may skip it.
    pub loops: usize,
    pub branches: usize,
    /// The last target of a `SET`, and the last expression for which one type was expected.
    pub target: Option<Span>,
    pub expected: Option<(Span, Type)>,
}

/// What to put between a new command and the one at `offset`, so that they line up.
fn space_before(text: &str, offset: u32) -> String {
    let before = &text[..offset as usize];
    let line = before.rsplit('\n').next().unwrap_or_default();
    let is_first_on_line = line.chars().all(|it| it.is_whitespace() || it == '[');
    if is_first_on_line && text.trim_end().contains('\n') {
        format!("\n{}", line.replace('[', " "))
    } else {
        " ".to_owned()
    }
}

impl<'a> Checker<'a> {
    pub fn with_rule(&self, error: Diagnostic, rule: Rule) -> Diagnostic {
        Diagnostic { rule: Some(rule.name(self.settings)), ..error }
    }

    fn quote(&self, span: Span) -> String {
        quote(self.source.slice(span))
    }

    fn quote_type(&self, ty: Type) -> String {
        format!("`{}`", self.types.show(ty))
    }

    /// The definition that the text at `span` refers to, if that text is a name.
    fn definition_at(&self, span: Span) -> Option<&Definition<'a>> {
        match self.scope.lookup(self.source.slice(span))? {
            Meaning::Binding(binding) => Some(&self.scope.definitions[binding]),
            Meaning::Primitive(_) => None,
        }
    }

    /// Adds a label on the definition of the name at `span`, if there is a name there.
    fn with_definition(&self, error: Diagnostic, span: Span) -> Diagnostic {
        let Some(definition) = self.definition_at(span) else { return error };
        let ty = match self.types.shape(definition.ty) {
            Shape::Ref(content) => content,
            _ => definition.ty,
        };
        let (name, noun, ty) = (self.quote(span), definition.noun(), self.quote_type(ty));
        error.related(definition.name.span, format!("{name} is a {noun} of type {ty}"))
    }
}
