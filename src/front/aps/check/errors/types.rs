//! Errors about a type: one that is not the type expected, or cannot stand where it is written.

use crate::front::aps::check::calls::Site;
use crate::front::aps::check::types::{Shape, Type};
use crate::front::aps::check::{Checker, Rule};
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::fix::{Edit, Fix};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

/// Why a type is expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    Echo,
    Condition,
    Index,
    Length,
    /// The other branch of an `if`.
    Branch(&'a ast::Expr),
    /// The vector that `vset` writes in.
    Element(Span),
    Target(&'a ast::Place),
    Annotation(&'a ast::Name, &'a ast::Type),
    Result(&'a ast::Function),
    Argument(Site<'a>, usize),
}

impl Checker<'_> {
    pub fn mismatch(
        &self,
        expression: &ast::Expr,
        expected: Type,
        found: Type,
        reason: Reason<'_>,
    ) -> Diagnostic {
        let span = expression.span;
        let shapes = (self.types.shape(expected), self.types.shape(found));
        if let (Shape::Unknown(_), _) | (_, Shape::Unknown(_)) = shapes {
            return not_storable(span, "a vector");
        }
        let error = self.with_definition(self.expected(span, expected, found, reason), span);
        let error = self.with_declared_type(error, found, reason);
        match shapes {
            (Shape::Int, Shape::Bool) if matches!(reason, Reason::Echo) => {
                error.fix_around("print 1 for true and 0 for false", "(if ", span, " 1 0)")
            }
            (Shape::Bool, Shape::Int) => self.number_as_bool(error, expression, reason),
            (Shape::Int, Shape::Bool) if let Reason::Branch(first) = reason => {
                self.truth_values(first).into_iter().fold(error, Diagnostic::perhaps_caused_by)
            }
            (Shape::Int, Shape::Bool) if self.is_argument_of("eq", reason) => {
                error.help("`eq` compares integers only; a `bool` is a condition as it stands")
            }
            (_, Shape::Function(_, result)) if result == expected => {
                error.help("a function gives its result only when it is applied, as in `(f x)`")
            }
            (_, Shape::Vector(element)) if element == expected => {
                error.help("`(nth v i)` is the cell of a vector `v` at the index `i`")
            }
            (Shape::Function(..), Shape::Function(parameters, _))
                if parameters.iter().any(|&it| matches!(self.types.shape(it), Shape::Ref(_))) =>
            {
                error.help("`ref` stands for a `var` parameter, which no written type can describe")
            }
            _ => error,
        }
    }

    /// Where the uses of a name agree with its value, it is the declared type that is wrong.
    fn with_declared_type(&self, error: Diagnostic, found: Type, reason: Reason<'_>) -> Diagnostic {
        let declared = match reason {
            Reason::Annotation(_, ty) | Reason::Result(ast::Function { result: Some(ty), .. }) => {
                ty
            }
            _ => return error,
        };
        let ty = self.types.show(found);
        error.fix(format!("its uses need the type `{ty}` too"), declared.span, ty).if_confirmed()
    }

    /// The error for `0` or `1` where a `bool` is expected, alone or as the branches of an `if`.
    fn truth_values(&self, expression: &ast::Expr) -> Option<Diagnostic> {
        let (mut pending, mut edits) = (vec![expression], Vec::new());
        while let Some(branch) = pending.pop() {
            match (&branch.kind, self.source.slice(branch.span)) {
                (ast::ExprKind::If { then, otherwise, .. }, _) => {
                    pending.extend([&**otherwise, then])
                }
                (_, "0") => edits.push((branch.span, "false")),
                (_, "1") => edits.push((branch.span, "true")),
                _ => return None,
            }
        }
        let (&(span, value), others) = edits.split_first()?;
        let number = self.quote(span);
        let message = format!("{number} is an `int`; the truth values are `true` and `false`");
        let title = match others {
            [] => format!("write `{value}`"),
            _ => "write `true` for 1 and `false` for 0".to_owned(),
        };
        let error = Diagnostic::new(Code::TypeMismatch, span, message);
        Some(error.label("expected `bool`, found `int`").fix_all(title, edits).chained())
    }

    fn number_as_bool(
        &self,
        error: Diagnostic,
        value: &ast::Expr,
        reason: Reason<'_>,
    ) -> Diagnostic {
        let (span, text) = (value.span, self.source.slice(value.span));
        // Any fix here could make a loop that never ends.
        if self.around.is_loop_condition {
            return error
                .help("`WHILE` takes a test, such as `(lt i 10)`, and not a number of turns");
        }
        if let Some(Diagnostic { message, fixes, .. }) = self.truth_values(value) {
            return Diagnostic { message, fixes: [fixes, error.fixes].concat(), ..error };
        }
        if matches!(reason, Reason::Condition) && text.parse::<i128>().is_err() {
            return error.fix_around(
                "to test that it is not zero, compare it",
                "(not (eq ",
                span,
                " 0))",
            );
        }
        error
    }

    /// `FUN f (int -> int) [n:int] ...` may have its whole type where that of its result belongs.
    /// That is put to the errors of its body, from `first_error` on, as their possible cause.
    pub fn suspect_whole_type(
        &mut self,
        function: &ast::Function,
        ty: Type,
        rule: Rule,
        first_error: usize,
    ) {
        let Some(ast::Type { kind: ast::TypeKind::Function { result, .. }, span }) =
            &function.result
        else {
            return;
        };
        let mismatch =
            self.errors[first_error..].iter().position(|it| it.code == Code::TypeMismatch);
        let (Some(index), Shape::Function(_, declared)) = (mismatch, self.types.shape(ty)) else {
            return;
        };
        let message = "the type after a function's name is that of its result alone";
        let result = self.source.slice(result.span);
        let cause = Diagnostic::new(Code::TypeMismatch, *span, message)
            .label(format!(
                "this says that it returns a function of type {}",
                self.quote_type(declared)
            ))
            .fix(format!("write {}", quote(result)), *span, result);
        let cause = self.with_rule(cause, rule);
        let error = &mut self.errors[first_error + index];
        *error = error.clone().perhaps_caused_by(cause);
    }

    /// Proposes the type of its value to each syntax error about a missing type.
    pub fn propose_inferred_types(&self, syntax_errors: &mut [Diagnostic]) {
        for error in syntax_errors.iter_mut().filter(|it| it.code == Code::MalformedType) {
            let inferred = self.inferred.iter().find(|it| it.0 == error.span.start);
            if let (Some(&(_, ty)), Some(Fix { edits, .. })) = (inferred, error.fixes.first())
                && let [Edit { span, .. }] = edits[..]
                && span.range().is_empty()
            {
                let ty = self.types.show(ty);
                error.fixes.insert(
                    0,
                    Fix::new(format!("give it the type `{ty}`"), [(span, format!(" {ty}"))]),
                );
            }
        }
    }

    fn is_argument_of(&self, name: &str, reason: Reason<'_>) -> bool {
        matches!(reason, Reason::Argument(site, _) if self.source.slice(site.callee) == name)
    }

    /// Expected against found, and a label on what asks for the expected type.
    pub(super) fn expected(
        &self,
        span: Span,
        expected: Type,
        found: Type,
        reason: Reason<'_>,
    ) -> Diagnostic {
        let (expected, found) = (self.quote_type(expected), self.quote_type(found));
        let error = |message: String| {
            Diagnostic::new(Code::TypeMismatch, span, message)
                .label(format!("expected {expected}, found {found}"))
        };
        match reason {
            Reason::Echo => error("`ECHO` prints only integers".into()),
            Reason::Condition => error("a condition must be a `bool`".into()),
            Reason::Index => error("an index must be an `int`".into()),
            Reason::Length => error("the length of a vector must be an `int`".into()),
            Reason::Branch(first) => error("the branches of this `if` differ in type".into())
                .related(first.span, format!("the first branch has type {expected}")),
            Reason::Element(vector) => error("the value does not fit this vector's cells".into())
                .related(vector, format!("its cells hold {expected}")),
            Reason::Target(target) => {
                let mut root = target;
                while let ast::Place::Cell { vector, .. } = root {
                    root = vector;
                }
                let message = format!("{} cannot hold this value", self.quote(target.span()));
                self.with_definition(error(message), root.span())
            }
            Reason::Annotation(name, ty) => {
                error(format!("the value of {} is not of its declared type", quote(&name.text)))
                    .related(ty.span, "declared here")
            }
            Reason::Result(function) => {
                let name = quote(&function.name.text);
                let declared = function.result.as_ref().map_or(function.name.span, |ty| ty.span);
                error(format!("the result of {name} is not of its declared type"))
                    .related(declared, format!("{name} is declared to return {expected}"))
            }
            Reason::Argument(site, index) => {
                let callee = self.quote(site.callee);
                let message = format!("argument {} of {callee} has the wrong type", index + 1);
                self.with_parameter(error(message), site, index)
            }
        }
    }

    pub fn not_a_vector(&self, span: Span, found: Type) -> Diagnostic {
        let message = format!("{} is not a vector", self.quote(span));
        let error = Diagnostic::new(Code::TypeMismatch, span, message)
            .label(format!("expected a vector, found {}", self.quote_type(found)));
        self.with_definition(error, span)
    }
}

pub fn not_storable(span: Span, holder: &str) -> Diagnostic {
    Diagnostic::new(Code::NotStorable, span, format!("{holder} cannot hold a function"))
        .label("only an `int`, a `bool` or a vector can be stored")
        .help("name a function with `CONST` or `FUN`, or pass it as an argument")
}

pub fn misplaced_void(span: Span) -> Diagnostic {
    Diagnostic::new(Code::MisplacedVoid, span, "no value has the type `void`")
        .label("`void` can only be the result in a function type, as in `(int -> void)`")
        .help("what returns nothing is defined with `PROC`, which takes no result type")
}

/// `FUN f void [...]`, whose whole span is `definition`.
pub fn void_result(definition: Span, function: &ast::Function, void: Span) -> Diagnostic {
    let edits =
        [(definition.first(3), "PROC"), (Span { start: function.name.span.end, ..void }, "")];
    misplaced_void(void).fix_all("define a procedure", edits)
}
