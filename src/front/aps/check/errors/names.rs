//! Errors about a name: one that means nothing here, or not what its use needs.

use crate::front::aps::check::Checker;
use crate::front::aps::check::scope::{Origin, VectorPrimitive};
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::wording::{nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

/// Operators that other languages have, each with the way to say it in APS.
const ABSENT_OPERATORS: [(&[&str], &str); 9] = [
    (&["gt"], "for `a > b`, write `(lt b a)`"),
    (&["le", "leq", "lte"], "for `a <= b`, write `(not (lt b a))`"),
    (&["ge", "geq", "gte"], "for `a >= b`, write `(not (lt a b))`"),
    (&["ne", "neq"], "for `a != b`, write `(not (eq a b))`"),
    (&["mod", "rem"], "for the remainder of `a` by `b`, write `(sub a (mul b (div a b)))`"),
    (&["neg"], "for the opposite of `a`, write `(sub 0 a)`"),
    (&["plus", "minus", "times"], "the arithmetic operators are `add`, `sub`, `mul` and `div`"),
    (&["length", "size"], "the length of a vector `v` is `(len v)`"),
    (&["then", "else"], "a conditional has no `then` or `else`: `(if condition a b)`"),
];

impl Checker<'_> {
    pub fn unknown_name(&self, name: &ast::Name) -> Diagnostic {
        let quoted = quote(&name.text);
        let error = Diagnostic::new(Code::UnknownName, name.span, format!("unknown name {quoted}"))
            .label("not defined here");
        let mut enclosing = self.enclosing.iter().rev().map(|it| &it.function.name);
        if let Some(own) = enclosing.find(|own| own.text == name.text) {
            return error
                .related(own.span, format!("without `REC`, {quoted} is unknown in its own body"))
                .fix("make the definition recursive", Span::at(own.span.start), "REC ");
        }
        let upcoming = self.upcoming.iter().rev().copied().flatten();
        let mut later =
            upcoming.filter_map(|command| Some((command.defined_name()?, command.span)));
        if let Some((later, definition)) = later.find(|(later, _)| later.text == name.text) {
            let error = error.help("a name can be used only after the end of its definition");
            let is_own = definition.start < name.span.start;
            let when = if is_own { "is still being defined" } else { "is defined later" };
            return error.related(later.span, format!("{quoted} {when}"));
        }
        let mut earlier = self.scope.definitions.values().rev();
        if let Some(earlier) = earlier.find(|earlier| earlier.name.text == name.text) {
            let owner = match earlier.origin {
                Origin::Parameter { .. } => "function",
                _ => "block",
            };
            let label = format!("this {quoted} exists only inside its own {owner}");
            return error.related(earlier.name.span, label);
        }
        if let Some((_, help)) = ABSENT_OPERATORS.iter().find(|it| it.0.contains(&&*name.text)) {
            return error.label("APS has no such primitive").help(*help);
        }
        match nearest(&name.text, self.scope.names().chain(["adr", "if"])) {
            Some(near) => error.fix(format!("did you mean {}?", quote(near)), name.span, near),
            None => error,
        }
    }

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
            Origin::Constant if self.types.is_storable(definition.ty) => {
                let ty = self.types.show(definition.ty);
                let name = &name.text;
                error.help(format!("make it a variable: `VAR {name} {ty}; SET {name} ...`"))
            }
            Origin::Parameter { may_be_var: true } if self.types.is_storable(definition.ty) => {
                let title = "to change the caller's variable, add `var`, and pass `(adr ...)`";
                error.fix(title, Span::at(definition.span.start), "var ")
            }
            _ => error,
        }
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
