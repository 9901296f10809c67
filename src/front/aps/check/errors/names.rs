//! Errors about a name that does not mean what its use needs.

use crate::front::aps::check::Checker;
use crate::front::aps::check::scope::{Definition, Origin, VectorPrimitive};
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::wording::{quote, unused_name, words};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

impl Checker<'_> {
    pub fn not_a_variable(&self, name: &ast::Name, in_adr: bool) -> Diagnostic {
        let definition = self.definition_at(name.span);
        let (quoted, noun) = (quote(&name.text), definition.map_or("primitive", |it| it.noun()));
        let (action, keyword) =
            if in_adr { ("take the address of", "adr") } else { ("set", "SET") };
        let message = format!("cannot {action} the {noun} {quoted}");
        let error = Diagnostic::new(Code::NotAVariable, name.span, message)
            .label(format!("`{keyword}` needs a `VAR` or a `var` parameter"));
        let Some(definition) = definition else { return error };
        let error = self.with_definition(error, name.span);
        match definition.origin {
            _ if !self.types.is_storable(definition.ty) => error,
            Origin::Constant(annotation) => {
                self.constant_to_variable(error, definition, annotation)
            }
            Origin::Parameter { may_be_var: true } => self.parameter_to_variable(error, definition),
            _ => error,
        }
    }

    fn constant_to_variable(
        &self,
        error: Diagnostic,
        constant: &Definition,
        ty: &ast::Type,
    ) -> Diagnostic {
        let name = &constant.name.text;
        // In `CONST n int (add n 1)`, the value reads an earlier `n`, which a `VAR` would hide.
        let value = self.source.slice(Span { start: ty.span.end, end: constant.span.end });
        if words(value).any(|word| word == &**name) {
            return error;
        }
        let set = format!("; SET {name}");
        error.fix_all(
            "make it a variable",
            [(constant.span.first(5), "VAR"), (Span::at(ty.span.end), &set)],
        )
    }

    /// A parameter that is set and then read is a local variable. If it is only set, that is for the
    /// caller to see.
    fn parameter_to_variable(&self, error: Diagnostic, parameter: &Definition) -> Diagnostic {
        let title = "to change the caller's variable, add `var`";
        let error = error.fix(title, Span::at(parameter.span.start), "var ").chained();
        let mut bodies = self.enclosing.iter().map(|it| &it.function.body);
        let Some(ast::Body::Block(body)) = bodies.find(|it| it.span().start >= parameter.span.end)
        else {
            return error;
        };
        let (Some(first), Some(current)) = (body.commands.first(), self.upcoming.last()) else {
            return error;
        };
        let name = &parameter.name.text;
        let after = self.source.slice(Span { start: current[0].span.end, end: body.span.end });
        let after: Vec<_> = words(after).filter(|word| !word.is_empty()).collect();
        let is_read =
            |index: usize| after[index] == &**name && after[..index].last() != Some(&"SET");
        if self.around.loops == 0 && !(0..after.len()).any(is_read) {
            return error;
        }
        let text = self.source.text();
        let (initial, ty) = (unused_name(text, &format!("{name}0")), self.types.show(parameter.ty));
        let space = super::space_before(text, first.span.start);
        let copy = format!("VAR {name} {ty};{space}SET {name} {initial};{space}");
        let edits = [(parameter.name.span, initial), (Span::at(first.span.start), copy)];
        error.fix_all("copy it into a variable", edits)
    }
}

pub fn primitive_as_value(name: &ast::Name, primitive: VectorPrimitive) -> Diagnostic {
    let wrapped = match primitive {
        VectorPrimitive::Alloc => "[n:int] (alloc n)",
        VectorPrimitive::Len => "[v:(vec int)] (len v)",
        VectorPrimitive::Nth => "[v:(vec int), i:int] (nth v i)",
        VectorPrimitive::Vset => "[v:(vec int), i:int, x:int] (vset v i x)",
    };
    let message = format!("{} can only be applied", quote(&name.text));
    Diagnostic::new(Code::PrimitiveAsValue, name.span, message)
        .label("it works on vectors of every type, so it is not a value of any one type")
        .help(format!("wrap it in a function for the type that you need: `{wrapped}`"))
}
