//! Errors about a call: what is called, and what it is given.

use super::Reason;
use crate::front::aps::check::Checker;
use crate::front::aps::check::calls::Site;
use crate::front::aps::check::rule::Rule;
use crate::front::aps::check::scope::{Origin, PRIMITIVES};
use crate::front::aps::check::types::{Shape, Type};
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::wording::count;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

impl Checker<'_> {
    pub fn argument_count(&self, site: Site<'_>, expected: usize) -> Diagnostic {
        let (callee, given) = (self.quote(site.callee), site.arguments.len());
        let message =
            format!("{callee} takes {}, but is given {given}", count(expected, "argument"));
        let error = match &site.arguments[expected.min(given)..] {
            [] => Diagnostic::new(Code::ArgumentCount, site.span, message)
                .label(format!("{} missing", count(expected.saturating_sub(given), "argument"))),
            extra @ [first, ..] => {
                let span = first.span().to(extra[extra.len() - 1].span());
                Diagnostic::new(Code::ArgumentCount, span, message)
                    .label(format!("{} too many", count(extra.len(), "argument")))
            }
        };
        let error = self.with_other_groupings(self.with_callee(error, site), site, expected);
        let result = self.definition_at(site.callee).and_then(|it| self.result_of(it.ty));
        let names_function = |argument: &ast::Argument| {
            self.definition_at(argument.span()).is_some_and(|it| self.result_of(it.ty).is_some())
        };
        if given < expected {
            error
        } else if site.rule == Rule::App && result.is_some_and(|it| self.result_of(it).is_some()) {
            error.help("its result is a function, which is applied in turn: `((f x) y)`")
        } else if site.arguments.iter().any(names_function) {
            error.help("an argument that is itself an application has its own parentheses")
        } else {
            error
        }
    }

    fn result_of(&self, ty: Type) -> Option<Type> {
        match self.types.shape(ty) {
            Shape::Function(_, result) => Some(result),
            _ => None,
        }
    }

    pub fn wrong_argument(
        &self,
        site: Site<'_>,
        index: usize,
        expected: Type,
        found: Type,
    ) -> Diagnostic {
        let reason = Reason::Argument(site, index);
        match (&site.arguments[index], self.types.shape(expected), self.types.shape(found)) {
            (ast::Argument::Value(value), Shape::Ref(_), _) => {
                self.with_parameter(self.missing_address(value), site, index)
            }
            (ast::Argument::Value(value), ..) => self.mismatch(value, expected, found, reason),
            (ast::Argument::Address { place, .. }, Shape::Ref(expected), Shape::Ref(found)) => {
                let span = place.span();
                self.with_definition(self.expected(span, expected, found, reason), span)
            }
            (ast::Argument::Address { place, span }, ..) => {
                self.with_parameter(unwanted_address(place.span(), *span), site, index)
            }
        }
    }

    fn missing_address(&self, value: &ast::Expr) -> Diagnostic {
        let message = "a `var` parameter takes an address, not a value";
        let error = Diagnostic::new(Code::AddressMismatch, value.span, message)
            .label("expected `(adr ...)`");
        let is_variable = self
            .definition_at(value.span)
            .is_some_and(|it| matches!(self.types.shape(it.ty), Shape::Ref(_)));
        let is_cell = matches!(&value.kind, ast::ExprKind::Apply { callee, .. }
            if self.source.slice(callee.span) == "nth");
        if is_variable || is_cell {
            error.fix_around("pass its address", "(adr ", value.span, ")").chained()
        } else {
            error.help("put the value in a `VAR x`, and pass `(adr x)`")
        }
    }

    pub fn not_a_function(&self, site: Site<'_>, found: Type) -> Diagnostic {
        let message = format!("{} is not a function", self.quote(site.callee));
        let error = Diagnostic::new(Code::NotAFunction, site.callee, message)
            .label(format!("this has type {}, and cannot be applied", self.quote_type(found)));
        let error = self.with_definition(error, site.callee);
        let is_primitive = |span| PRIMITIVES[..9].iter().any(|it| it.0 == self.source.slice(span));
        match (self.types.shape(found), site.arguments) {
            (_, [operator, _]) if is_primitive(operator.span()) => {
                let (left, operator) = (site.callee, operator.span());
                let swapped = [(left, operator), (operator, left)];
                let edits = swapped.map(|(span, other)| (span, self.source.slice(other)));
                error.fix_all("the operator comes first", edits)
            }
            (Shape::Vector(_), [_]) => {
                error.fix("read a cell with `nth`", Span::at(site.callee.start), "nth ")
            }
            _ => error.help("the first thing inside parentheses is the function to apply"),
        }
    }

    pub fn procedure_in_expression(&self, site: Site<'_>) -> Diagnostic {
        let message = format!("the procedure {} has no value", self.quote(site.callee));
        let error = Diagnostic::new(Code::ProcedureInExpression, site.span, message)
            .label("a procedure cannot be applied in an expression")
            .help("run it with the statement `CALL`, or make it a `FUN` that ends in `RETURN`");
        self.with_definition(error, site.callee)
    }

    pub fn not_a_procedure(&self, site: Site<'_>, found: Type) -> Diagnostic {
        let message = format!("{} is not a procedure", self.quote(site.callee));
        let error = Diagnostic::new(Code::NotAProcedure, site.callee, message)
            .label(format!("`CALL` needs a procedure, found {}", self.quote_type(found)));
        let error = self.with_definition(error, site.callee);
        match self.result_of(found) {
            Some(Type::INT) => {
                let keyword = Span { start: site.span.start, end: site.callee.start };
                let edits = [(keyword, "ECHO ("), (Span::at(site.span.end), ")")];
                error.fix_all("apply the function in an expression, and use its result", edits)
            }
            Some(_) => error.help("apply a function in an expression, `(f x)`, and use its result"),
            None => error,
        }
    }

    /// Adds a label on the parameter that takes an argument or, failing that, on the callee.
    pub(super) fn with_parameter(
        &self,
        error: Diagnostic,
        site: Site<'_>,
        index: usize,
    ) -> Diagnostic {
        match self.definition_at(site.callee).map(|definition| definition.origin) {
            Some(Origin::Function(function)) if index < function.parameters.len() => {
                error.related(function.parameters[index].span, "the parameter is declared here")
            }
            _ => self.with_callee(error, site),
        }
    }

    fn with_callee(&self, error: Diagnostic, site: Site<'_>) -> Diagnostic {
        let name = self.source.slice(site.callee);
        match PRIMITIVES.iter().find(|it| it.0 == name) {
            Some((_, _, ty)) if self.definition_at(site.callee).is_none() => {
                error.help(format!("`{name}` has type `{ty}`"))
            }
            _ => self.with_definition(error, site.callee),
        }
    }
}

/// `address` is the whole `(adr place)`.
pub fn unwanted_address(place: Span, address: Span) -> Diagnostic {
    let before = Span { start: address.start, end: place.start };
    let after = Span { start: place.end, end: address.end };
    Diagnostic::new(Code::AddressMismatch, address, "only a `var` parameter takes an address")
        .label("expected a value")
        .fix_all("pass the value", [(before, ""), (after, "")])
}

pub fn misplaced_var(parameter: &ast::Parameter) -> Diagnostic {
    let keyword = Span { start: parameter.span.start, end: parameter.name.span.start };
    let message = "a function whose body is an expression cannot have a `var` parameter";
    Diagnostic::new(Code::MisplacedVarParameter, parameter.span, message)
        .label("only a `PROC`, or a `FUN` with a block, can have one")
        .fix("an expression cannot set it, so take it by value", keyword, "")
}
