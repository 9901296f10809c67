//! From a draft to a program that ends as intended.
//!
//! Repairing only the operations that really fail leaves all those that come within one of failing,
//! which are the ones that a compiler gets wrong.

use std::io;

use num_bigint::Sign;

use super::{Construct, Dialect};
use crate::fault::Fault;
use crate::front::aps::syntax::ast::{self, Argument, Expr, ExprKind, Place};
use crate::front::{self, Program};
use crate::internal::InternalError;
use crate::semantics::eval::{self, Stop};
use crate::testing::walk::{self, Node};
use crate::testing::{constructs, reference};
use crate::text::source::Source;

/// A longer run costs time and seldom shows more.
const MAX_STEPS: u64 = 40_000;
const MAX_REPAIRS: usize = 12;

/// Returns `None` if the draft runs too long, misses its goal, or fails in a way that cannot be repaired.
pub fn until_it_ends_in(
    goal: Option<Fault>,
    draft: String,
    dialect: &Dialect,
) -> Result<Option<ast::Program>, InternalError> {
    let source = Source::new("draft", draft);
    if strays_from(dialect, &source) {
        return Ok(None);
    }
    let analysis = front::analyse(&source, dialect.settings);
    let Some(mut program) = analysis.program else {
        let errors = analysis.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let errors: String = errors.map(|error| error.render(&source, false)).collect();
        let text = source.text();
        return Err(InternalError::new(format!(
            "a generated program is refused\n{text}\n{errors}"
        )));
    };
    let limits = reference::limits(MAX_STEPS, dialect.course_only);
    for _ in 0..MAX_REPAIRS {
        // The interpreter reads only the syntax, and a repair changes no type.
        let ending = eval::run(&program, dialect.settings, limits, &mut io::sink());
        if ending.is_ok()
            && !dialect.has(Construct::ShortCircuit)
            && reference::depends_on_short_circuit(&program, dialect.settings)
        {
            break;
        }
        let Program::Aps { syntax, .. } = &mut program else { break };
        match ending {
            Err(Stop::Error(error)) if Some(error.fault) != goal => {
                if !error.span.is_some_and(|span| repair(syntax, error.fault, span.start)) {
                    break;
                }
            }
            Ok(()) if goal.is_some() => break,
            Ok(()) | Err(Stop::Error(_)) => {
                if !dialect.has(Construct::NegativeLiterals) {
                    subtract_negative_literals(syntax);
                }
                return Ok(Some(syntax.clone()));
            }
            Err(_) => break,
        }
    }
    Ok(None)
}

/// Chance may put two harmless parts together into a construct that the course or an edition lacks.
fn strays_from(dialect: &Dialect, draft: &Source) -> bool {
    let has_stray_construct = |program| {
        let mut used = constructs::written_in(&program);
        // These are rewritten at the end.
        used.remove(&Construct::NegativeLiterals);
        !dialect.has_all(&used)
    };
    (dialect.course_only || dialect.settings.edition.is_some())
        && front::aps::syntax::parse(draft).is_ok_and(has_stray_construct)
}

/// Makes the operation at `offset` less likely to fail, and tells whether it could.
fn repair(program: &mut ast::Program, fault: Fault, offset: u32) -> bool {
    let mut repaired = None;
    walk::walk(Node::Block(&mut program.body), &mut |node| match (fault, node) {
        (Fault::Overflow | Fault::DivisionByZero, Node::Expr(expr))
            if expr.span.start == offset =>
        {
            repaired = replace_operator(expr);
        }
        (Fault::IndexOutOfBounds, Node::Place(Place::Cell { index, span, .. }))
            if span.start == offset =>
        {
            **index = walk::number(0);
            repaired = Some(());
        }
        (Fault::IndexOutOfBounds, Node::Expr(expr)) if expr.span.start == offset => {
            let index = Node::Expr(expr).arguments().and_then(|operands| operands.get_mut(1));
            repaired = index.map(|index| *index = Argument::Value(walk::number(0)));
        }
        _ => {}
    });
    repaired.is_some()
}

/// Goes from `mul` or `div` to `add`, then to `sub`, then to the first operand alone.
fn replace_operator(operation: &mut Expr) -> Option<()> {
    let (operator, operands) = match &mut operation.kind {
        ExprKind::Apply { callee, arguments } => (&mut **callee, arguments.as_slice()),
        _ => (&mut *operation, &[][..]),
    };
    let operator = Node::Expr(operator).used_name()?;
    match &*operator.text {
        "mul" | "div" => operator.text = "add".into(),
        "add" => operator.text = "sub".into(),
        _ => *operation = walk::argument_value(operands.first()?),
    }
    Some(())
}

fn subtract_negative_literals(program: &mut ast::Program) {
    walk::walk(Node::Block(&mut program.body), &mut |node| {
        if let Node::Expr(expr) = node
            && let ExprKind::Number(number) = &expr.kind
            && number.sign() == Sign::Minus
        {
            // The opposite of the least integer is not a literal, hence the two steps.
            let above = walk::apply("sub", [walk::number(0), walk::number(-number - 1)]);
            *expr = match i64::try_from(number) {
                Ok(i64::MIN) => walk::apply("sub", [above, walk::number(1)]),
                _ => walk::apply("sub", [walk::number(0), walk::number(-number)]),
            };
        }
    });
}
