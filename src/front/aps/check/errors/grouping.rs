//! A wrong number of arguments is often one pair of parentheses too few or too many. The numbers
//! of parameters say where, and the fix is offered if the types then agree.

use std::rc::Rc;

use crate::front::aps::check::Checker;
use crate::front::aps::check::calls::Site;
use crate::front::aps::check::scope::{Meaning, Primitive, VectorPrimitive};
use crate::front::aps::check::tree::Operator;
use crate::front::aps::check::types::{Shape, Type};
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

/// No other grouping is looked for among more arguments.
const MAX_ARGUMENTS: usize = 32;

impl Checker<'_> {
    pub fn with_other_groupings(
        &self,
        mut error: Diagnostic,
        site: Site<'_>,
        expected: usize,
    ) -> Diagnostic {
        let given = site.arguments.len();
        if given > MAX_ARGUMENTS {
            return error;
        }
        if given < expected {
            let causes =
                site.arguments.iter().filter_map(|it| self.extra_pair(site, it, expected - given));
            return causes.fold(error, Diagnostic::perhaps_caused_by);
        }
        if let Some(last) = expected.checked_sub(1).map(|index| site.arguments[index].span()) {
            error = error.fix_around(
                "apply the function, and then its result",
                "(",
                site.callee.to(last),
                ")",
            );
        }
        self.missing_pairs(site).into_iter().fold(error, Diagnostic::perhaps_caused_by)
    }

    /// `(twice (square 3))`, for `(twice square 3)`.
    fn extra_pair(
        &self,
        site: Site<'_>,
        argument: &ast::Argument,
        missing: usize,
    ) -> Option<Diagnostic> {
        let ast::Argument::Value(ast::Expr {
            kind: ast::ExprKind::Apply { callee, arguments },
            span,
        }) = argument
        else {
            return None;
        };
        let last = arguments.last().filter(|_| arguments.len() == missing)?;
        let others: Vec<_> = arguments[..missing - 1]
            .iter()
            .map(|it| format!(", {}", self.quote(it.span())))
            .collect();
        let message = format!(
            "{} is one argument, and {} takes {}{} and {} as {}",
            self.quote(*span),
            self.quote(site.callee),
            self.quote(callee.span),
            others.concat(),
            self.quote(last.span()),
            if missing == 1 { "two".to_owned() } else { (missing + 1).to_string() },
        );
        let touches = self.source.text()[..span.range().start].ends_with(char::is_alphanumeric);
        let edits = [
            (span.first(1), if touches { " " } else { "" }),
            (Span { start: span.end - 1, ..*span }, ""),
        ];
        let error = Diagnostic::new(Code::ArgumentCount, *span, message)
            .label("these parentheses make one application of them");
        Some(self.with_rule(error, site.rule).fix_all("remove the inner pair", edits))
    }

    /// `(not lt 9 4)`, for `(not (lt 9 4))`.
    fn missing_pairs(&self, site: Site<'_>) -> Option<Diagnostic> {
        let (mut rest, mut groups) = (site.arguments, Vec::new());
        self.read_arguments(&self.parameters_of(site.callee)?, &mut rest, &mut groups)?;
        let &outermost = groups.last().filter(|_| rest.is_empty())?;
        let edits =
            groups.iter().flat_map(|it| [(Span::at(it.start), "("), (Span::at(it.end), ")")]);
        let error =
            Diagnostic::new(Code::ArgumentCount, outermost, "an application needs its parentheses")
                .label(format!(
                    "without them, these are separate arguments of {}",
                    self.quote(site.callee)
                ));
        Some(self.with_rule(error, site.rule).fix_all("add them", edits))
    }

    /// Takes one argument from `rest` for each parameter. Where the parameter is not a function, the
    /// name of a function takes its own arguments with it. Returns the span of the last one taken.
    fn read_arguments(
        &self,
        parameters: &[Type],
        rest: &mut &[ast::Argument],
        groups: &mut Vec<Span>,
    ) -> Option<Span> {
        let mut last = None;
        for &parameter in parameters {
            let first = rest.split_off_first()?.span();
            let takes_function = matches!(self.types.shape(parameter), Shape::Function(..));
            last = Some(first);
            if let Some(inner) = self.parameters_of(first).filter(|_| !takes_function) {
                last = Some(self.read_arguments(&inner, rest, groups)?);
                groups.extend(last.map(|last| first.to(last)));
            }
        }
        last
    }

    /// The parameters of the function named at `span`. Those of a primitive are all given as `int`.
    fn parameters_of(&self, span: Span) -> Option<Rc<[Type]>> {
        use VectorPrimitive::{Alloc, Len, Vset};
        let count = match self.scope.lookup(self.source.slice(span))? {
            Meaning::Binding(binding) => match self.types.shape(self.scope.definitions[binding].ty)
            {
                Shape::Function(parameters, _) => return Some(parameters),
                _ => return None,
            },
            Meaning::Primitive(Primitive::Bool(_)) => return None,
            Meaning::Primitive(
                Primitive::Operator(Operator::Not) | Primitive::Vector(Alloc | Len),
            ) => 1,
            Meaning::Primitive(Primitive::Vector(Vset)) => 3,
            Meaning::Primitive(_) => 2,
        };
        Some(vec![Type::INT; count].into())
    }
}
