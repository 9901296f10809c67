//! What is said of a term before it runs. Fun has no types, and a free variable is only a warning,
//! since whether it is ever evaluated, and what it then means, depends on the semantics.

mod scopes;
mod warnings;

use crate::front::fun::syntax::ast::{Program, Term, TermKind};
use crate::settings::Settings;
use crate::text::diagnostic::{Code, Diagnostic, MAX_ERRORS};
use crate::text::lexical;
pub use scopes::symbols;

/// The errors if there are any, and otherwise the warnings, in the order of the source. The
/// syntax `errors` come back among them.
pub fn check(
    program: &Program,
    mut errors: Vec<Diagnostic>,
    allows_functions: bool,
    settings: Settings,
) -> Vec<Diagnostic> {
    let too_large = program.terms.values().filter_map(|term| match &term.kind {
        TermKind::Number(number) => lexical::out_of_range(number, term.span, settings.integers),
        _ => None,
    });
    let has_parsed = errors.is_empty();
    errors.extend(too_large.take(MAX_ERRORS));
    // A missing operator looks like an application.
    if !allows_functions && has_parsed {
        errors.extend(function_in_exp(program));
    }
    errors.sort_by_key(|error| error.span);
    if errors.is_empty() { warnings::free_variables(program, settings) } else { errors }
}

/// Only the first is reported, since one change of name fixes them all.
fn function_in_exp(program: &Program) -> Option<Diagnostic> {
    let construct = |term: &Term| match term.kind {
        TermKind::Function { .. } => Some((term.span, "a function")),
        TermKind::Apply { .. } => Some((term.span, "an application")),
        _ => None,
    };
    let (span, what) = program.terms.values().filter_map(construct).min()?;
    let error = Diagnostic::new(Code::FunctionInExp, span, "Exp has no functions");
    Some(error.label(format!("this is {what}")).help("Fun has them: name the file `.fun`"))
}
