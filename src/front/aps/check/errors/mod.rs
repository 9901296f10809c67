//! The wording of the checker's errors, kept apart so that the rules read like the formulary's.
//! Nothing here decides whether a program is accepted.

mod calls;
mod dialect;
mod flow;
mod names;
mod types;

pub use calls::{misplaced_var, unwanted_address};
pub use dialect::*;
pub use flow::{dead_code, misplaced_return};
pub use names::primitive_as_value;
pub use types::{Reason, misplaced_void, not_storable};

use super::Checker;
use super::scope::{Definition, Meaning};
use super::types::{Shape, Type};
use crate::text::diagnostic::Diagnostic;
use crate::text::diagnostic::wording::quote;
use crate::text::source::Span;

impl<'a> Checker<'a> {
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
