//! Visiting and building APS syntax trees, for the code that edits programs.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::front::aps::syntax::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Name, Place,
};
use crate::text::source::Span;

pub enum Node<'a> {
    Block(&'a mut Block),
    Command(&'a mut Command),
    Expr(&'a mut Expr),
    Place(&'a mut Place),
}

/// Visits a node and all that it holds, children first: what a visit puts in is not visited.
pub fn walk(mut node: Node<'_>, visit: &mut dyn FnMut(Node<'_>)) {
    for child in node.reborrow().children() {
        walk(child, visit);
    }
    visit(node);
}

impl<'a> Node<'a> {
    pub fn reborrow(&mut self) -> Node<'_> {
        match self {
            Self::Block(block) => Node::Block(block),
            Self::Command(command) => Node::Command(command),
            Self::Expr(expr) => Node::Expr(expr),
            Self::Place(place) => Node::Place(place),
        }
    }

    pub fn children(self) -> Vec<Self> {
        match self {
            Self::Block(block) => block.commands.iter_mut().map(Self::Command).collect(),
            Self::Command(command) => match &mut command.kind {
                CommandKind::Var { .. } => Vec::new(),
                CommandKind::Const { value, .. }
                | CommandKind::Echo(value)
                | CommandKind::Return(value) => vec![Self::Expr(value)],
                CommandKind::Function(function) => match &mut Rc::make_mut(function).body {
                    Body::Expr(body) => vec![Self::Expr(body)],
                    Body::Block(body) => vec![Self::Block(body)],
                },
                CommandKind::Set { target, value } => vec![Self::Place(target), Self::Expr(value)],
                CommandKind::If { condition, then, otherwise } => {
                    vec![Self::Expr(condition), Self::Block(then), Self::Block(otherwise)]
                }
                CommandKind::While { condition, body } => {
                    vec![Self::Expr(condition), Self::Block(body)]
                }
                CommandKind::Call { arguments, .. } => {
                    arguments.iter_mut().map(Self::argument).collect()
                }
            },
            Self::Expr(expr) => match &mut expr.kind {
                ExprKind::Number(_) | ExprKind::Name(_) => Vec::new(),
                ExprKind::If { condition, then, otherwise } => {
                    vec![Self::Expr(condition), Self::Expr(then), Self::Expr(otherwise)]
                }
                ExprKind::Apply { callee, arguments } => {
                    let arguments = arguments.iter_mut().map(Self::argument);
                    std::iter::once(Self::Expr(callee)).chain(arguments).collect()
                }
                ExprKind::Lambda { body, .. } => vec![Self::Expr(body)],
            },
            Self::Place(Place::Name(_)) => Vec::new(),
            Self::Place(Place::Cell { vector, index, .. }) => {
                vec![Self::Place(vector), Self::Expr(index)]
            }
        }
    }

    fn argument(argument: &'a mut Argument) -> Self {
        match argument {
            Argument::Value(value) => Self::Expr(value),
            Argument::Address { place, .. } => Self::Place(place),
        }
    }

    /// The name that this node uses, as opposed to one that it defines.
    pub fn used_name(self) -> Option<&'a mut Name> {
        match self {
            Self::Expr(Expr { kind: ExprKind::Name(name), .. })
            | Self::Place(Place::Name(name))
            | Self::Command(Command { kind: CommandKind::Call { procedure: name, .. }, .. }) => {
                Some(name)
            }
            _ => None,
        }
    }

    /// The arguments of a `CALL` or of an application.
    pub fn arguments(self) -> Option<&'a mut Vec<Argument>> {
        match self {
            Self::Expr(Expr { kind: ExprKind::Apply { arguments, .. }, .. })
            | Self::Command(Command { kind: CommandKind::Call { arguments, .. }, .. }) => {
                Some(arguments)
            }
            _ => None,
        }
    }
}

/// How many nodes [`walk`] visits.
pub fn count_nodes(block: &mut Block) -> usize {
    let mut count = 0;
    walk(Node::Block(block), &mut |_| count += 1);
    count
}

/// Calls `visit` on the node with that index in preorder.
pub fn at_node<T>(block: &mut Block, index: usize, visit: impl FnOnce(Node<'_>) -> T) -> Option<T> {
    let mut pending = vec![Node::Block(block)];
    for _ in 0..index {
        let children = pending.pop()?.children();
        pending.extend(children.into_iter().rev());
    }
    pending.pop().map(visit)
}

/// The names that a block uses, each once.
pub fn used_names(block: &mut Block) -> Vec<Name> {
    let mut names = Vec::new();
    walk(Node::Block(block), &mut |node| names.extend(node.used_name().cloned()));
    names.sort_by(|one, other| one.text.cmp(&other.text));
    names.dedup_by(|one, other| one.text == other.text);
    names
}

pub fn name(text: &str) -> Name {
    Name { text: text.into(), span: Span::default() }
}

pub fn command(kind: CommandKind) -> Command {
    Command { kind, span: Span::default() }
}

pub fn number(value: impl Into<BigInt>) -> Expr {
    Expr { kind: ExprKind::Number(value.into()), span: Span::default() }
}

pub fn variable(text: &str) -> Expr {
    Expr { kind: ExprKind::Name(name(text)), span: Span::default() }
}

pub fn apply(callee: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    let arguments = arguments.into_iter().map(Argument::Value).collect();
    let kind = ExprKind::Apply { callee: Box::new(variable(callee)), arguments };
    Expr { kind, span: Span::default() }
}

/// The expression that reads a place.
pub fn read(place: &Place) -> Expr {
    match place {
        Place::Name(name) => variable(&name.text),
        Place::Cell { vector, index, .. } => apply("nth", [read(vector), (**index).clone()]),
    }
}

/// The value of an argument, or what its address holds.
pub fn argument_value(argument: &Argument) -> Expr {
    match argument {
        Argument::Value(value) => value.clone(),
        Argument::Address { place, .. } => read(place),
    }
}
