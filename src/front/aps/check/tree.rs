//! The typed tree: what the checker hands to lowering. Every name is resolved to the one binding
//! that it means, and every primitive is its own node.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use num_bigint::BigInt;

use crate::text::source::Span;

#[derive(Debug)]
pub struct Program {
    pub body: Block,
    pub bindings: PrimaryMap<BindingId, Binding>,
    /// The type of each binding's value or cell, for a debugger; `None` for a function.
    pub data_types: PrimaryMap<BindingId, Option<Storable>>,
    /// What the cells of each vector operation hold, and what each call returns. These are known
    /// only once unification is over.
    pub elements: PrimaryMap<ElementId, Storable>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BindingId(u32);
entity_impl!(BindingId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ElementId(u32);
entity_impl!(ElementId);

#[derive(Debug)]
pub struct Binding {
    pub name: Rc<str>,
    /// The type of the cell, for a `VAR` or a `var` parameter; `None` for any other binding.
    pub cell: Option<Storable>,
}

/// A type that a cell can hold: `base` inside `depth` levels of `vec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Storable {
    pub base: Base,
    pub depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Int,
    Bool,
}

#[derive(Debug)]
pub struct Block {
    pub commands: Vec<Command>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Command {
    pub kind: CommandKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum CommandKind {
    Const(BindingId, Expr),
    Var(BindingId),
    /// `FUN` or `PROC`. With `REC`, the body refers to the same binding.
    Function(BindingId, Box<Function>),
    Echo(Expr),
    Set(Place, Expr),
    If(Expr, Block, Block),
    While(Expr, Block),
    Call(Call),
    Return(Expr),
}

#[derive(Debug)]
pub struct Function {
    pub parameters: Vec<BindingId>,
    pub body: Body,
    pub span: Span,
}

#[derive(Debug)]
pub enum Body {
    Expr(Expr),
    /// A function's block returns on every path, and a procedure's on none.
    Block(Block),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Int(BigInt),
    Bool(bool),
    /// The value of a binding; for a cell, its contents.
    Read(BindingId),
    /// A primitive used as a value, as in `(fold add v)`.
    Operator(Operator),
    /// A primitive applied by its own name: `and` and `or` short-circuit, except in 2019.
    Operate(Operator, Vec<Expr>),
    If(Box<[Expr; 3]>),
    Lambda(Box<Function>),
    Call(Call),
    Alloc(ElementId, Box<Expr>),
    Len(Box<Expr>),
    Nth(ElementId, Box<[Expr; 2]>),
    Vset(ElementId, Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Eq,
    Lt,
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Debug)]
pub struct Call {
    pub callee: Box<Expr>,
    pub arguments: Vec<Argument>,
    /// The type of the call's value, in [`Program::elements`]; `None` for a function or `void`.
    pub result: Option<ElementId>,
}

#[derive(Debug)]
pub enum Argument {
    Value(Expr),
    Address(Place),
}

#[derive(Debug)]
pub enum Place {
    /// A binding that is a cell.
    Variable(BindingId),
    /// A vector and an index. An inner `(nth ...)` of the target is an ordinary read.
    Cell(ElementId, Box<[Expr; 2]>, Span),
}
