//! The syntax tree of Exp and Fun: the six forms of the notes, and `*`.
//!
//! Declarations and `fn x y` are already expanded, and brackets leave no node. Terms nest at most
//! [`MAX_NESTING`](crate::syntax::MAX_NESTING) deep, except along the three ways in which a
//! sequence becomes a tree: the left operand of an operation, the function of an application and
//! the body of a `let`. Those chains can be as long as the file, and are walked with a loop.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use num_bigint::BigInt;

use crate::source::Span;
use crate::syntax::ast::Name;

#[derive(Clone, Debug)]
pub struct Program {
    pub terms: PrimaryMap<TermId, Term>,
    pub root: TermId,
    /// Where the comments are, in order, for the formatter.
    pub comments: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);
entity_impl!(TermId);

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Number(BigInt),
    Variable(Name),
    Operation {
        operator: Operator,
        /// Where the operator is, and so where a failure of the operation is reported.
        at: Span,
        left: TermId,
        right: TermId,
    },
    Let {
        name: Name,
        value: TermId,
        body: TermId,
        form: LetForm,
    },
    Function {
        parameter: Name,
        body: TermId,
        /// Whether it is written with no `fn` of its own, like `y` in `fn x y` or in `fun f y`.
        abbreviated: bool,
    },
    Apply {
        function: TermId,
        argument: TermId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Times,
}

/// How a `let` is written, which changes nothing of its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetForm {
    /// `let x = M in N`
    Plain,
    /// `let val x = M in N end`
    Closed,
    /// `val x = M; N` or `fun f x = M; N`, which only start a program.
    Declaration,
}

impl Index<TermId> for Program {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id]
    }
}
