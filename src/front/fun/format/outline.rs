//! A term on one short line, as a judgement shows it.

use crate::front::fun::syntax::ast::{LetForm, Precedence, Program, TermId, TermKind};

/// Longer names and numbers would not fit on any such line.
const MAX_ATOM_LENGTH: usize = 80;

/// As many of the term's levels as fit in `width`, with `…` for what lies deeper.
pub fn outline(program: &Program, term: TermId, width: usize) -> String {
    let mut shown = levels(program, term, Precedence::Open, 1);
    for depth in 2.. {
        let fuller = levels(program, term, Precedence::Open, depth);
        if fuller == shown || fuller.chars().count() > width {
            break;
        }
        shown = fuller;
    }
    shown
}

fn levels(program: &Program, term: TermId, expected: Precedence, depth: usize) -> String {
    let kind = &program[term].kind;
    let part = |term, expected| levels(program, term, expected, depth - 1);
    let whole = |term| part(term, Precedence::Open);
    let text = match kind {
        TermKind::Number(number) if number.bits() < 3 * MAX_ATOM_LENGTH as u64 => {
            number.to_string()
        }
        TermKind::Variable(name) => name.text.chars().take(MAX_ATOM_LENGTH).collect(),
        _ if depth == 0 => return "…".into(),
        TermKind::Let { name, value, body, form: LetForm::Closed } => {
            format!("let val {} = {} in {} end", name.text, whole(*value), whole(*body))
        }
        TermKind::Let { name, value, body, .. } => {
            format!("let {} = {} in {}", name.text, whole(*value), whole(*body))
        }
        TermKind::Function { parameter, body, .. } => {
            let (more, body) = program.abbreviated_parameters(*body);
            let more: String = more.iter().flat_map(|name| [" ", &name.text]).collect();
            format!("fn {}{more} => {}", parameter.text, whole(body))
        }
        _ => kind.infix().map_or("…".into(), |(left, symbol, right, tighter)| {
            format!("{} {symbol}{}", part(left, kind.precedence()), part(right, tighter))
        }),
    };
    if kind.precedence() < expected { format!("({text})") } else { text }
}
