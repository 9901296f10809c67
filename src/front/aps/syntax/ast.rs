//! The syntax tree of APS: the grammar of the formulary, with a byte span on every node.
//!
//! The tree of a text with syntax errors goes only to the checker. In it, a missing name, target or
//! expression is an empty name, a missing type is [`Type::missing`], and a list may be empty.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::text::source::Span;
pub use crate::text::token::Name;

#[derive(Clone, Debug)]
pub struct Program {
    pub body: Block,
    /// Where the comments are, in order, for the formatter.
    pub comments: Vec<Span>,
}

/// `[ command; ...; command ]`. It is never empty, it does not end in a definition, and only its
/// last command can be a `RETURN`.
#[derive(Clone, Debug)]
pub struct Block {
    pub commands: Vec<Command>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Command {
    pub kind: CommandKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum CommandKind {
    Const {
        name: Name,
        ty: Type,
        value: Expr,
    },
    Var {
        name: Name,
        ty: Type,
    },
    /// `FUN` or `PROC`, with or without `REC`.
    Function(Rc<Function>),
    Echo(Expr),
    Set {
        target: Place,
        value: Expr,
    },
    If {
        condition: Expr,
        then: Block,
        otherwise: Block,
    },
    While {
        condition: Expr,
        body: Block,
    },
    Call {
        procedure: Name,
        arguments: Vec<Argument>,
    },
    Return(Expr),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub recursive: bool,
    /// `None` for a `PROC`.
    pub result: Option<Type>,
    pub parameters: Vec<Parameter>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Expr(Expr),
    Block(Block),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// Whether it is written `var name:type`.
    pub by_reference: bool,
    pub name: Name,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Int,
    Bool,
    Void,
    Vector(Box<Type>),
    Function { parameters: Vec<Type>, result: Box<Type> },
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(BigInt),
    /// `true`, `add` and `alloc` are names like any other.
    Name(Name),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Apply {
        callee: Box<Expr>,
        arguments: Vec<Argument>,
    },
    Lambda {
        parameters: Vec<Parameter>,
        body: Box<Expr>,
    },
}

#[derive(Clone, Debug)]
pub enum Argument {
    Value(Expr),
    /// `(adr place)`
    Address {
        place: Place,
        span: Span,
    },
}

/// The course's `lvalue`.
#[derive(Clone, Debug)]
pub enum Place {
    Name(Name),
    /// `(nth vector index)`
    Cell {
        vector: Box<Place>,
        index: Box<Expr>,
        span: Span,
    },
}

impl Command {
    pub fn is_definition(&self) -> bool {
        self.defined_name().is_some()
    }

    pub fn defined_name(&self) -> Option<&Name> {
        match &self.kind {
            CommandKind::Const { name, .. } | CommandKind::Var { name, .. } => Some(name),
            CommandKind::Function(function) => Some(&function.name),
            _ => None,
        }
    }
}

impl Type {
    pub fn missing(offset: u32) -> Self {
        Self { kind: TypeKind::Void, span: Span::at(offset) }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self.kind, TypeKind::Void) && self.span.range().is_empty()
    }
}

impl Body {
    pub fn span(&self) -> Span {
        match self {
            Self::Expr(expr) => expr.span,
            Self::Block(block) => block.span,
        }
    }
}

impl Argument {
    pub fn span(&self) -> Span {
        match self {
            Self::Value(expr) => expr.span,
            Self::Address { span, .. } => *span,
        }
    }
}

impl Place {
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) => name.span,
            Self::Cell { span, .. } => *span,
        }
    }
}
