//! The syntax tree as `--emit ast` shows it: one node a line, under its parent, with declarations
//! and `fn x y` expanded.

use crate::front::fun::syntax::ast::{Operator, Program, TermKind};
use crate::text::layout::MAX_INDENT;

pub fn tree(program: &Program) -> String {
    let mut text = String::new();
    let mut pending = vec![(program.root, 0)];
    while let Some((term, depth)) = pending.pop() {
        let (label, parts) = match &program[term].kind {
            TermKind::Number(number) => (number.to_string(), vec![]),
            TermKind::Variable(name) => (name.text.to_string(), vec![]),
            TermKind::Operation { operator, left, right, .. } => {
                (if *operator == Operator::Plus { "+" } else { "*" }.into(), vec![left, right])
            }
            TermKind::Let { name, value, body, .. } => {
                (format!("let {}", name.text), vec![value, body])
            }
            TermKind::Function { parameter, body, .. } => {
                (format!("fn {}", parameter.text), vec![body])
            }
            TermKind::Apply { function, argument } => ("apply".into(), vec![function, argument]),
        };
        text.extend([&" ".repeat(MAX_INDENT.min(2 * depth)), &label, "\n"]);
        pending.extend(parts.into_iter().rev().map(|&part| (part, depth + 1)));
    }
    text
}
