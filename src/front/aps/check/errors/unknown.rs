//! A name that means nothing here. It gets one error, which shows all its uses and fixes them all.

use crate::front::aps::check::Checker;
use crate::front::aps::check::scope::{Meaning, Origin, Primitive, VectorPrimitive};
use crate::front::aps::check::types::Shape;
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::wording::{is_typo, nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

/// The operators of other languages, each with the way to say it in APS.
const ABSENT_OPERATORS: [(&[&str], &str, &str); 12] = [
    (&["equal", "equals"], "a == b", "(eq a b)"),
    (&["less", "inf"], "a < b", "(lt a b)"),
    (&["gt", "greater", "sup"], "a > b", "(lt b a)"),
    (&["le", "leq", "lte"], "a <= b", "(not (lt b a))"),
    (&["ge", "geq", "gte"], "a >= b", "(not (lt a b))"),
    (&["ne", "neq"], "a != b", "(not (eq a b))"),
    (&["mod", "rem"], "a % b", "(sub a (mul b (div a b)))"),
    (&["neg"], "-a", "(sub 0 a)"),
    (&["plus"], "a + b", "(add a b)"),
    (&["minus"], "a - b", "(sub a b)"),
    (&["times"], "a * b", "(mul a b)"),
    (&["length", "size"], "length a", "(len a)"),
];

/// The types that are tried for a variable that is set and never defined.
const VARIABLE_TYPES: [&str; 4] = ["int", "bool", "(vec int)", "(vec bool)"];

pub struct UnknownName {
    /// The place of its error among the checker's, if that error is shown.
    pub error: Option<usize>,
    pub uses: Vec<Span>,
    pub remedy: Remedy,
}

/// What may fix all the uses of an unknown name.
#[derive(Default)]
pub struct Remedy {
    /// A name that it may be a typo for.
    near: Option<String>,
    /// The starts of the commands that a `VAR` for it may go before.
    definition_places: Vec<u32>,
    /// For an operator of another language, each application in APS.
    translations: Vec<(Span, String)>,
}

impl UnknownName {
    /// Adds the other uses and the fixes to the error for the first use.
    pub fn complete(&self, mut error: Diagnostic, text: &str) -> Diagnostic {
        let Remedy { near, definition_places, translations } = &self.remedy;
        error = error.also_at(self.uses[1..].iter().copied(), "also used here");
        if translations.len() == self.uses.len() {
            error = error.fix_all("use the primitives of APS", translations.iter().cloned());
        }
        if let Some(near) = near {
            let edits = self.uses.iter().map(|&span| (span, near));
            error = error.fix_all(format!("did you mean {}?", quote(near)), edits);
        }
        let name = &text[error.span.range()];
        for &place in definition_places {
            let space = super::space_before(text, place);
            for ty in VARIABLE_TYPES {
                let definition = format!("VAR {name} {ty};{space}");
                error = error.fix("define it as a variable", Span::at(place), definition);
            }
        }
        error
    }
}

impl Checker<'_> {
    /// The error for the first use of a name.
    pub fn unknown_name(&self, name: &ast::Name, remedy: &mut Remedy) -> Diagnostic {
        let error = |message| Diagnostic::new(Code::UnknownName, name.span, message);
        let unknown =
            error(format!("unknown name {}", quote(&name.text))).label("not defined here");
        let mut unknown = match self.defined_elsewhere(name, unknown) {
            Ok(explained) => return explained,
            Err(unknown) => unknown,
        };
        let is_set = self.around.target == Some(name.span);
        if let Some((_, usual, form)) =
            absent_operator(name).filter(|_| !is_set && !self.needs_data(name))
        {
            let error = error(format!("APS has no {}", quote(&name.text))).label("unknown name");
            return error.help(format!("for `{usual}`, write `{form}`"));
        }
        if matches!(&*name.text, "then" | "else") {
            return unknown.help("a conditional has no `then` or `else`: `(if condition a b)`");
        }
        let candidates = || self.scope.names().chain(["adr", "if"]);
        match nearest(&name.text, candidates()) {
            Some(near) if is_typo(&name.text, near, candidates()) => {
                remedy.near = Some(near.into())
            }
            Some(near) => unknown = unknown.help(format!("did you mean {}?", quote(near))),
            None => {}
        }
        // In a loop, the name may be a typo for the variable that ends the loop.
        if is_set && self.around.loops == 0 {
            let commands = [self.upcoming.last(), self.upcoming.first()].into_iter().flatten();
            remedy.definition_places = commands.map(|rest| rest[0].span.start).collect();
            remedy.definition_places.dedup();
        }
        unknown
    }

    /// Whether the place of a name asks for a value that is not a function.
    fn needs_data(&self, name: &ast::Name) -> bool {
        self.around.expected.is_some_and(|(span, ty)| {
            span == name.span && !matches!(self.types.shape(ty), Shape::Function(..) | Shape::Error)
        })
    }

    /// Explains a name that has a definition, but not one that reaches this place.
    fn defined_elsewhere(
        &self,
        name: &ast::Name,
        error: Diagnostic,
    ) -> Result<Diagnostic, Diagnostic> {
        let quoted = quote(&name.text);
        if let Some(own) = self.enclosing.iter().rev().find(|it| it.function.name.text == name.text)
        {
            let own_name = own.function.name.span;
            if let Some((_, ty)) = self.around.expected.filter(|_| self.needs_data(name)) {
                let error =
                    error.label(format!("a value of type {} is needed here", self.quote_type(ty)));
                return Ok(
                    error.related(own_name, format!("{quoted} is the function being defined"))
                );
            }
            let error = error
                .related(own_name, format!("without `REC`, {quoted} is unknown in its own body"));
            // With `REC`, a function that always calls itself would never return.
            return Ok(if self.around.branches > own.branches {
                error.fix("make the definition recursive", Span::at(own_name.start), "REC ")
            } else {
                error.help("a recursive definition needs `REC`, and a case in which it does not call itself")
            });
        }
        let upcoming = self.upcoming.iter().rev().copied().flatten();
        let mut later =
            upcoming.filter_map(|command| Some((command.defined_name()?, command.span)));
        if let Some((later, definition)) = later.find(|(later, _)| later.text == name.text) {
            let error = error.help("a name can be used only after the end of its definition");
            let is_own = definition.start < name.span.start;
            let when = if is_own { "is still being defined" } else { "is defined later" };
            return Ok(error.related(later.span, format!("{quoted} {when}")));
        }
        let mut earlier = self.scope.definitions.values().rev();
        let Some(earlier) = earlier.find(|earlier| earlier.name.text == name.text) else {
            return Err(error);
        };
        let owner =
            if matches!(earlier.origin, Origin::Parameter { .. }) { "function" } else { "block" };
        Ok(error.related(
            earlier.name.span,
            format!("this {quoted} exists only inside its own {owner}"),
        ))
    }

    /// Notes how APS says an application, if its function is an operator of another language.
    pub fn translate_absent_operator(
        &mut self,
        name: &ast::Name,
        arguments: &[ast::Argument],
        span: Span,
    ) {
        let Some(&(_, _, form)) = absent_operator(name) else { return };
        let edit = self.translation(form, name.span, arguments, span);
        if let Some(unknown) = self.unknown_names.get_mut(&name.text) {
            unknown
                .remedy
                .translations
                .extend(edit.filter(|_| unknown.uses.last() == Some(&name.span)));
        }
    }

    fn translation(
        &self,
        form: &str,
        name: Span,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Option<(Span, String)> {
        let is_atom = |it: &ast::Argument| !self.source.slice(it.span()).starts_with(['(', '[']);
        let is_number = |it: &ast::Argument| {
            matches!(it, ast::Argument::Value(ast::Expr { kind: ast::ExprKind::Number(_), .. }))
        };
        let (first, last) = (arguments.first()?, arguments.last()?);
        let has_two = form.contains(" b");
        if arguments.len() != 1 + usize::from(has_two) || span.range().len() > MAX_TRANSLATED {
            return None;
        }
        // Each operand must be evaluated once, and in order if that can be seen.
        if form.contains("div") && !arguments.iter().all(is_atom) {
            return Some((name, format!("[a:int, b:int] {form}")));
        }
        let may_swap =
            arguments.iter().any(is_number) || arguments.iter().all(|it| self.is_pure(it));
        if form.contains("lt b a") && !may_swap {
            return None;
        }
        let fill = |piece: &str| match piece.split_at(1) {
            ("a", end) if !end.starts_with('d') => [self.source.slice(first.span()), end].concat(),
            ("b", end) => [self.source.slice(last.span()), end].concat(),
            _ => piece.to_owned(),
        };
        Some((span, form.split(' ').map(fill).collect::<Vec<_>>().join(" ")))
    }

    /// Whether it applies nothing but primitives that change nothing.
    fn is_pure(&self, argument: &ast::Argument) -> bool {
        let ast::Argument::Value(value) = argument else { return false };
        match &value.kind {
            ast::ExprKind::Number(_) | ast::ExprKind::Name(_) => true,
            ast::ExprKind::Apply { callee, arguments } => {
                let meaning = self.scope.lookup(self.source.slice(callee.span));
                matches!(meaning, Some(Meaning::Primitive(it)) if it != Primitive::Vector(VectorPrimitive::Vset))
                    && arguments.iter().all(|argument| self.is_pure(argument))
            }
            _ => false,
        }
    }
}

/// The most bytes of an application that is rewritten.
const MAX_TRANSLATED: usize = 400;

fn absent_operator(
    name: &ast::Name,
) -> Option<&'static (&'static [&'static str], &'static str, &'static str)> {
    ABSENT_OPERATORS.iter().find(|it| it.0.contains(&&*name.text))
}
