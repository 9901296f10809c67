//! Errors about `RETURN`: where it is, where it is not, and what comes after it.

use crate::front::aps::check::Checker;
use crate::front::aps::check::commands::Flow;
use crate::front::aps::check::definitions::Enclosing;
use crate::front::aps::syntax::ast;
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

impl Checker<'_> {
    pub fn missing_return(
        &self,
        enclosing: Enclosing<'_>,
        body: &ast::Block,
        flow: Flow,
    ) -> Diagnostic {
        let (name, ty) = (&enclosing.function.name, self.types.show(enclosing.result));
        let (problem, found) = match flow {
            Flow::Continues => ("never returns a value", "void".to_owned()),
            _ => ("may end without returning a value", format!("{ty}+void")),
        };
        let message = format!("{} {problem}", quote(&name.text));
        let error = Diagnostic::new(Code::MissingReturn, name.span, message)
            .label(format!("expected a block of type `{ty}`, found `{found}`"));
        match last_command_without_return(body) {
            Some(ast::Command { kind: ast::CommandKind::While { .. }, span }) => error
                .related(span.first(5), "a `WHILE` may always end, whatever its condition")
                .help("add a `RETURN` after the loop"),
            Some(last) => error
                .related(last.span, "the function can end after this")
                .help("end every path with `RETURN`, or make this a `PROC` if it has no result"),
            None => error,
        }
    }
}

/// The last command of a path through the block that does not end in `RETURN`.
fn last_command_without_return(block: &ast::Block) -> Option<&ast::Command> {
    let last = block.commands.last()?;
    match &last.kind {
        ast::CommandKind::Return(_) => None,
        ast::CommandKind::If { then, otherwise, .. } => {
            last_command_without_return(then).or_else(|| last_command_without_return(otherwise))
        }
        _ => Some(last),
    }
}

/// `is_last` says that nothing in the program could run after it.
pub fn misplaced_return(
    span: Span,
    procedure: Option<&ast::Function>,
    is_last: bool,
) -> Diagnostic {
    let error = |message| Diagnostic::new(Code::MisplacedReturn, span, message);
    match procedure {
        Some(ast::Function { name, .. }) => error("a procedure cannot return a value")
            .label("`RETURN` belongs in a `FUN`")
            .related(name.span, format!("{} is a `PROC`", quote(&name.text)))
            .help("make it a `FUN` with a result type, or give the result in a `var` parameter"),
        None if !is_last => {
            error("the program cannot return a value").label("`RETURN` belongs in a `FUN`").help(
                "`ECHO` prints a value but stops nothing: to stop early, put this code in a `FUN`",
            )
        }
        None => error("the program cannot return a value")
            .label("`RETURN` belongs in a `FUN`")
            .fix("to print the value, use `ECHO`", span.first(6), "ECHO"),
    }
}

pub fn dead_code(returning: Span, dead: Span) -> Diagnostic {
    Diagnostic::new(Code::Unreachable, dead, "this code can never run")
        .label("nothing may follow a statement that always returns")
        .related(returning.first(2), "both branches of this `IF` return")
        .fix("remove it", Span { start: returning.end, end: dead.end }, "")
}
