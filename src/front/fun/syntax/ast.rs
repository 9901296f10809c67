//! The syntax tree of Exp and Fun: the six forms of the notes, and `*`.
//!
//! Declarations and `fn x y` are already expanded, and brackets leave no node. Terms nest at most
//! [`MAX_NESTING`](crate::text::lexical::MAX_NESTING) deep, except along the three ways in which a
//! sequence becomes a tree: the left operand of an operation, the function of an application and
//! the body of a `let`. Those chains can be as long as the file, and are walked with a loop.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use num_bigint::BigInt;

use crate::text::source::Span;
use crate::text::token::Name;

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

/// How tightly a term holds together. It needs brackets where a tighter one is expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// It reaches as far right as it can.
    Open,
    Sum,
    Product,
    Application,
    Atom,
}

impl TermKind {
    pub fn precedence(&self) -> Precedence {
        match self {
            Self::Number(_) | Self::Variable(_) | Self::Let { form: LetForm::Closed, .. } => {
                Precedence::Atom
            }
            Self::Apply { .. } => Precedence::Application,
            Self::Operation { operator: Operator::Times, .. } => Precedence::Product,
            Self::Operation { operator: Operator::Plus, .. } => Precedence::Sum,
            Self::Let { .. } | Self::Function { .. } => Precedence::Open,
        }
    }

    /// An operation or an application, as its left side, its symbol and its right side, with the
    /// precedence that the right side must have. The left one must have that of the whole.
    pub fn infix(&self) -> Option<(TermId, &'static str, TermId, Precedence)> {
        match *self {
            Self::Operation { operator: Operator::Plus, left, right, .. } => {
                Some((left, "+ ", right, Precedence::Product))
            }
            Self::Operation { operator: Operator::Times, left, right, .. } => {
                Some((left, "* ", right, Precedence::Application))
            }
            Self::Apply { function, argument } => Some((function, "", argument, Precedence::Atom)),
            _ => None,
        }
    }
}

impl Program {
    /// Whether a term is not in the text: a program of declarations alone ends with the last name
    /// that it declares.
    pub fn is_implicit(&self, term: TermId) -> bool {
        let Term { kind, span } = &self[term];
        matches!(kind, TermKind::Variable(name) if name.span != *span) && span.range().is_empty()
    }

    /// The names that abbreviate `fn` at the start of a term, and the body that follows them.
    pub fn abbreviated_parameters(&self, mut term: TermId) -> (Vec<&Name>, TermId) {
        let mut parameters = Vec::new();
        while let TermKind::Function { parameter, body, abbreviated: true } = &self[term].kind {
            parameters.push(parameter);
            term = *body;
        }
        (parameters, term)
    }
}
