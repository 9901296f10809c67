//! The edits that make a term of Exp or Fun smaller.

use super::{Edit, Tree};
use crate::front::fun;
use crate::front::fun::syntax::ast::{LetForm, Program, TermId, TermKind};

impl Tree for Program {
    const EDITS: &[Edit<Self>] = &[Edit { sites: Self::size, variants: 5, apply: simplify }];

    fn text(&self) -> String {
        // An edit may move a short form to where it cannot be written.
        let mut plain = Self { comments: Vec::new(), ..self.clone() };
        for term in plain.terms.values_mut() {
            match &mut term.kind {
                TermKind::Let { form, .. } => *form = LetForm::Plain,
                TermKind::Function { abbreviated, .. } => *abbreviated = false,
                _ => {}
            }
        }
        fun::format::program(&plain, "")
    }

    fn size(&mut self) -> usize {
        reachable(self).len()
    }
}

/// Replaces a term by one of its parts, by the body of the function that it applies, or by 0 or 1.
fn simplify(program: &mut Program, site: usize, variant: usize) -> Option<()> {
    let id = *reachable(program).get(site)?;
    let parts = parts_of(program, id);
    program.terms[id].kind = match variant {
        0 | 1 => program[*parts.get(variant)?].kind.clone(),
        2 => program[*parts_of(program, *parts.first()?).last()?].kind.clone(),
        _ => TermKind::Number((variant - 3).into()),
    };
    Some(())
}

/// The terms that the root leads to, nearest first.
fn reachable(program: &Program) -> Vec<TermId> {
    let mut terms = vec![program.root];
    let mut next = 0;
    while let Some(&id) = terms.get(next) {
        terms.extend(parts_of(program, id));
        next += 1;
    }
    terms
}

fn parts_of(program: &Program, id: TermId) -> Vec<TermId> {
    match program[id].kind {
        TermKind::Number(_) | TermKind::Variable(_) => Vec::new(),
        TermKind::Operation { left, right, .. } => vec![left, right],
        TermKind::Let { value, body, .. } => vec![value, body],
        TermKind::Function { body, .. } => vec![body],
        TermKind::Apply { function, argument } => vec![function, argument],
    }
}
