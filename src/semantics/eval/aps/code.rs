//! The tree that the interpreter walks: the syntax tree, with each name resolved.
//!
//! It has one node for each judgement. What it adds is where each name's value is, which
//! primitive an application means, which calls are in tail position, and the shortcuts.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Rule;
use super::shortcut::{ReadShortcut, WriteShortcut};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::scope::{Binding, Selection};
use crate::text::source::Span;

pub struct Block {
    pub commands: Box<[Command]>,
    pub span: Span,
}

pub struct Command {
    pub kind: CommandKind,
    pub span: Span,
    pub shortcut: Option<WriteShortcut>,
}

#[repr(u8)]
pub enum CommandKind {
    Definition(Rc<str>, Definition),
    Statement(Statement),
    Return(Expr),
}

pub enum Definition {
    Const(Expr),
    Var,
    /// One of the six rules that make a closure.
    Function(Rule, Rc<Function>),
}

#[repr(u8)]
pub enum Statement {
    Echo(Expr),
    Set(Place, Expr),
    If(Expr, Box<[Block; 2]>),
    While(Expr, Block),
    Call(Variable, Call),
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub shortcut: Option<ReadShortcut>,
}

/// The most frequent forms come apart from the others, which share one function of the interpreter.
#[repr(u8)]
pub enum ExprKind {
    Variable(Variable),
    Small(i64),
    Boolean(bool),
    Binary(Box<Operation>),
    If(Box<[Expr; 3]>),
    Apply(Box<(Expr, Call)>),
    Other(Box<Other>),
}

#[repr(u8)]
pub enum Other {
    And([Expr; 2]),
    Or([Expr; 2]),
    Unary(Primitive, Expr),
    Vset([Expr; 3]),
    Large(Integer),
    /// A lambda, or a primitive that is used as a value.
    Function(Rule, Rc<Function>),
}

/// A primitive of two operands applied by its own name, which no definition hides.
pub struct Operation {
    pub primitive: Primitive,
    pub operands: [Expr; 2],
}

impl From<Other> for ExprKind {
    fn from(other: Other) -> Self {
        Self::Other(Box::new(other))
    }
}

/// All of an application or a `CALL` but the callee.
pub struct Call {
    pub arguments: Box<[Argument]>,
    /// Whether its function has nothing left to do after it.
    pub is_tail: bool,
    /// How many rules of its function are unfinished while it runs.
    pub levels: u32,
    /// Where it is written, and the callee if that is a name, for the report of an error.
    pub span: Span,
    pub callee: Option<Rc<str>>,
}

#[repr(u8)]
pub enum Argument {
    Value(Expr),
    Address(Place, Span),
}

pub enum Place {
    Variable(Variable, Span),
    Element(Box<Element>),
}

/// `(nth vector index)`, as an lvalue.
pub struct Element {
    pub vector: Place,
    pub index: Expr,
    pub span: Span,
}

pub struct Variable {
    pub slot: Slot,
    pub name: Rc<str>,
}

/// Where a running function finds the value of a name.
#[derive(Clone, Copy)]
pub enum Slot {
    /// A parameter or a definition, by its position in the frame.
    Local(u32),
    /// In [`Function::captures`].
    Captured(u32),
    /// The function's own name, under `REC`.
    Callee,
    /// In the map that the closure holds for the functions nested in it.
    Passed(Binding),
    /// Nowhere. The checker refuses such a program.
    Unbound,
}

pub struct Function {
    pub parameters: Box<[Rc<str>]>,
    /// From the first parameter to the last.
    pub parameters_span: Span,
    /// With `REC`, the name under which the body sees the closure itself.
    pub own_name: Option<Rc<str>>,
    pub body: Body,
    /// The outer names that the body itself uses, as the function around it finds them.
    pub captures: Box<[Variable]>,
    /// The outer names that functions nested in it use, if there are any.
    pub passed: OnceCell<Passed>,
}

#[repr(u8)]
pub enum Body {
    Expression(Expr),
    Block(Block),
    /// The span is that of the name that it was taken from.
    Primitive(Primitive, Span),
}

/// How to fill a closure's map, from the map and the frame of the function around it.
pub struct Passed {
    pub inherited: Selection,
    pub locals: Box<[(Binding, Variable)]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Add,
    Sub,
    Mul,
    Div,
    Eq,
    Lt,
    And,
    Or,
    Nth,
    Not,
    Alloc,
    Len,
    Vset,
}

/// Each with its name and the number of its operands.
const PRIMITIVES: [(Primitive, &str, usize); 13] = [
    (Primitive::Add, "add", 2),
    (Primitive::Sub, "sub", 2),
    (Primitive::Mul, "mul", 2),
    (Primitive::Div, "div", 2),
    (Primitive::Eq, "eq", 2),
    (Primitive::Lt, "lt", 2),
    (Primitive::And, "and", 2),
    (Primitive::Or, "or", 2),
    (Primitive::Nth, "nth", 2),
    (Primitive::Not, "not", 1),
    (Primitive::Alloc, "alloc", 1),
    (Primitive::Len, "len", 1),
    (Primitive::Vset, "vset", 3),
];

impl Primitive {
    /// The primitive of that name, and the number of its operands.
    pub fn named(name: &str) -> Option<(Self, usize)> {
        PRIMITIVES.iter().find(|it| it.1 == name).map(|it| (it.0, it.2))
    }

    pub fn name(self) -> &'static str {
        PRIMITIVES.iter().find(|it| it.0 == self).map_or("", |it| it.1)
    }

    /// `π₂`, in the usual case: no error, and no integer past 64 bits.
    #[inline(always)]
    pub fn apply_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_sub(right),
            Self::Mul => left.checked_mul(right),
            Self::Div => left.checked_div(right),
            Self::Eq => Some((left == right).into()),
            Self::Lt => Some((left < right).into()),
            _ => None,
        }
    }

    pub fn rule(self) -> Rule {
        match self {
            Self::Not => Rule::Prim1,
            Self::Alloc => Rule::Alloc,
            Self::Len => Rule::Len,
            Self::Nth => Rule::Nth,
            Self::Vset => Rule::Vset,
            _ => Rule::Prim2,
        }
    }
}
