//! The edits that make an APS program smaller.

use std::rc::Rc;

use super::{Edit, Tree};
use crate::front::aps::format;
use crate::front::aps::syntax::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Parameter, Place, Program,
};
use crate::testing::walk::{self, Node};
use crate::text::source::Span;

macro_rules! on_commands {
    ($variants:expr, $edit:expr) => {
        Edit {
            sites: count_commands,
            variants: $variants,
            apply: |program, site, variant| {
                at_command(program, site, |commands, at| $edit(commands, at, variant))
            },
        }
    };
}

macro_rules! on_expressions {
    ($variants:expr, $edit:expr) => {
        Edit {
            sites: |program| walk::count_nodes(&mut program.body),
            variants: $variants,
            apply: |program, site, variant| {
                walk::at_node(&mut program.body, site, |node| match node {
                    Node::Expr(expr) => $edit(expr, variant).map(|simpler| *expr = simpler),
                    _ => None,
                })?
            },
        }
    };
}

impl Tree for Program {
    const EDITS: &[Edit<Self>] = &[
        on_commands!(RUNS.len(), remove),
        on_commands!(2, open_block),
        on_expressions!(4, constant),
        on_expressions!(12, part),
        on_commands!(16, echo_part),
        on_commands!(1, echo_zero),
        on_commands!(1, inline_value),
        on_commands!(2, inline_function),
        on_commands!(70, remove_parameter),
        on_commands!(1, remove_rec),
        on_expressions!(3, compute),
    ];

    fn text(&self) -> String {
        format::program(&Self { body: self.body.clone(), comments: Vec::new() }, "")
    }

    /// A name counts for more than a constant, since it keeps a definition alive.
    fn size(&mut self) -> usize {
        let mut size = 0;
        walk::walk(Node::Block(&mut self.body), &mut |node| {
            let name = node.used_name().filter(|name| !matches!(&*name.text, "true" | "false"));
            size += 1 + usize::from(name.is_some());
        });
        size
    }
}

fn count_commands(program: &mut Program) -> usize {
    let mut count = 0;
    walk::walk(Node::Block(&mut program.body), &mut |node| {
        count += usize::from(matches!(node, Node::Command(_)));
    });
    count
}

/// Outer blocks come first, and in a block the last command, so that uses go before definitions.
fn at_command(
    program: &mut Program,
    mut site: usize,
    edit: impl FnOnce(&mut Vec<Command>, usize) -> Option<()>,
) -> Option<()> {
    let mut pending = vec![&mut program.body];
    loop {
        let commands = &mut pending.pop()?.commands;
        if let Some(at) = commands.len().checked_sub(site + 1) {
            return edit(commands, at);
        }
        site -= commands.len();
        pending.extend(commands.iter_mut().flat_map(blocks_of));
    }
}

fn blocks_of(command: &mut Command) -> impl Iterator<Item = &mut Block> {
    Node::Command(command).children().into_iter().filter_map(|child| match child {
        Node::Block(block) => Some(block),
        _ => None,
    })
}

/// How many commands to remove at once.
const RUNS: [usize; 7] = [4096, 256, 16, 6, 3, 2, 1];

fn remove(commands: &mut Vec<Command>, at: usize, variant: usize) -> Option<()> {
    commands.drain((at + 1).checked_sub(RUNS[variant])?..=at);
    (!commands.is_empty()).then_some(())
}

/// Puts the commands of a branch or of a loop in its place.
fn open_block(commands: &mut Vec<Command>, at: usize, variant: usize) -> Option<()> {
    let inner = blocks_of(&mut commands[at]).nth(variant)?.commands.clone();
    commands.splice(at..=at, inner);
    Some(())
}

/// Ends the block here, by echoing one of the command's expressions.
fn echo_part(commands: &mut Vec<Command>, at: usize, variant: usize) -> Option<()> {
    let mut value = expressions_in(Node::Command(&mut commands[at]), variant / 2)?;
    if variant % 2 == 1 {
        // The expression may be a `bool`.
        let [condition, then, otherwise] = [value, walk::number(1), walk::number(0)].map(Box::new);
        value = Expr { kind: ExprKind::If { condition, then, otherwise }, span: Span::default() };
    }
    commands.splice(at.., [walk::command(CommandKind::Echo(value))]);
    Some(())
}

/// The only command of a block cannot be removed, but it can be made to do next to nothing.
fn echo_zero(commands: &mut [Command], at: usize, _: usize) -> Option<()> {
    commands[at].kind = CommandKind::Echo(walk::number(0));
    Some(())
}

/// Replaces a constant, or a variable that is set at once, by its value.
fn inline_value(commands: &mut Vec<Command>, at: usize, _: usize) -> Option<()> {
    let (name, value) = match commands.remove(at).kind {
        CommandKind::Const { name, value, .. } => (name, value),
        CommandKind::Var { name, .. } if at < commands.len() => match commands.remove(at).kind {
            CommandKind::Set { value, .. } => (name, value),
            _ => return None,
        },
        _ => return None,
    };
    for command in &mut commands[at..] {
        substitute(Node::Command(command), &[(name.text.clone(), Argument::Value(value.clone()))]);
    }
    Some(())
}

/// Replaces the calls of a function by its body. A block goes in front of the command that has the
/// call, and then either yields its last `RETURN` to the call or takes the command's place.
fn inline_function(commands: &mut Vec<Command>, at: usize, variant: usize) -> Option<()> {
    let CommandKind::Function(function) = commands.remove(at).kind else { return None };
    for mut command in commands.split_off(at) {
        let mut is_replaced = false;
        walk::walk(Node::Command(&mut command), &mut |mut node| {
            let Some(arguments) = arguments_for(&function.name.text, node.reborrow()) else {
                return;
            };
            let bindings = bind(&function.parameters, arguments);
            let value = match function.body.clone() {
                Body::Expr(mut body) => {
                    substitute(Node::Expr(&mut body), &bindings);
                    Some(body)
                }
                Body::Block(mut body) => {
                    substitute(Node::Block(&mut body), &bindings);
                    let value = if variant == 0 { take_returned(&mut body) } else { None };
                    walk::walk(Node::Block(&mut body), &mut echo_in_place_of_return);
                    commands.extend(body.commands);
                    value
                }
            };
            match (node, value) {
                (Node::Expr(call), Some(value)) => *call = value,
                _ => is_replaced = true,
            }
        });
        commands.extend((!is_replaced).then_some(command));
    }
    Some(())
}

fn take_returned(block: &mut Block) -> Option<Expr> {
    let CommandKind::Return(value) = block.commands.last()?.kind.clone() else { return None };
    block.commands.pop();
    Some(value)
}

fn echo_in_place_of_return(node: Node<'_>) {
    if let Node::Command(command) = node
        && let CommandKind::Return(value) = &command.kind
    {
        command.kind = CommandKind::Echo(value.clone());
    }
}

/// Removes a parameter and its arguments. The body uses the last of them in its place.
fn remove_parameter(commands: &mut [Command], at: usize, index: usize) -> Option<()> {
    let CommandKind::Function(function) = &mut commands[at].kind else { return None };
    let (name, count) = (function.name.text.clone(), function.parameters.len());
    let parameter =
        (index < count && count > 1).then(|| Rc::make_mut(function).parameters.remove(index))?;
    let mut last = Vec::new();
    for command in &mut commands[at..] {
        walk::walk(Node::Command(command), &mut |node| {
            if let Some(arguments) = arguments_for(&name, node).filter(|all| all.len() == count) {
                last = vec![arguments.remove(index)];
            }
        });
    }
    substitute(Node::Command(&mut commands[at]), &bind(&[parameter], &last));
    Some(())
}

fn remove_rec(commands: &mut [Command], at: usize, _: usize) -> Option<()> {
    let CommandKind::Function(function) = &mut commands[at].kind else { return None };
    function.recursive.then(|| Rc::make_mut(function).recursive = false)
}

fn constant(_: &mut Expr, variant: usize) -> Option<Expr> {
    match variant {
        0 | 1 => Some(walk::number(variant)),
        2 => Some(walk::variable("true")),
        _ => Some(walk::variable("false")),
    }
}

fn part(expr: &mut Expr, variant: usize) -> Option<Expr> {
    expressions_in(Node::Expr(expr), variant)
}

/// One step of evaluation: a smaller number, arithmetic on two numbers, or a lambda applied.
fn compute(expr: &mut Expr, variant: usize) -> Option<Expr> {
    let (callee, arguments) = match &expr.kind {
        ExprKind::Number(number) => return Some(walk::number(number / [1 << 16, 10, 2][variant])),
        ExprKind::Apply { callee, arguments } if variant == 0 => (callee, arguments),
        _ => return None,
    };
    let operands: Vec<_> = arguments.iter().map(|one| walk::argument_value(one).kind).collect();
    match (&callee.kind, &operands[..]) {
        (ExprKind::Lambda { parameters, body }, _) => {
            let mut body = (**body).clone();
            substitute(Node::Expr(&mut body), &bind(parameters, arguments));
            Some(body)
        }
        (ExprKind::Name(name), [ExprKind::Number(left), ExprKind::Number(right)]) => {
            Some(walk::number(match &*name.text {
                "add" => left + right,
                "sub" if left >= right => left - right,
                "mul" => left * right,
                _ => left.checked_div(right)?,
            }))
        }
        _ => None,
    }
}

/// The expression with that index below a node, nearest first. Callees that are names do not count.
fn expressions_in(node: Node<'_>, wanted: usize) -> Option<Expr> {
    let mut pending = std::collections::VecDeque::from([node]);
    let mut found = Vec::new();
    while found.len() <= wanted {
        let mut parent = pending.pop_front()?;
        let is_call = matches!(parent, Node::Expr(_)) && parent.reborrow().arguments().is_some();
        for (index, child) in parent.children().into_iter().enumerate() {
            match &child {
                Node::Expr(Expr { kind: ExprKind::Name(_), .. }) if is_call && index == 0 => {}
                Node::Expr(expr) => found.push((**expr).clone()),
                _ => {}
            }
            pending.push_back(child);
        }
    }
    found.into_iter().nth(wanted)
}

/// The arguments of a node that calls `function` by name.
fn arguments_for<'a>(function: &str, mut node: Node<'a>) -> Option<&'a mut Vec<Argument>> {
    let callee = match node.reborrow() {
        Node::Expr(Expr { kind: ExprKind::Apply { callee, .. }, .. }) => Node::Expr(callee),
        other => other,
    };
    (*callee.used_name()?.text == *function).then_some(())?;
    node.arguments()
}

fn bind(parameters: &[Parameter], arguments: &[Argument]) -> Vec<(Rc<str>, Argument)> {
    let names = parameters.iter().map(|parameter| parameter.name.text.clone());
    names.zip(arguments.iter().cloned()).collect()
}

fn substitute(node: Node<'_>, bindings: &[(Rc<str>, Argument)]) {
    walk::walk(node, &mut |mut node| {
        let Some(used) = node.reborrow().used_name() else { return };
        let Some((_, argument)) = bindings.iter().rfind(|(name, _)| *name == used.text) else {
            return;
        };
        match (walk::argument_value(argument), argument, node) {
            (Expr { kind: ExprKind::Name(other), .. }, _, node) => {
                node.used_name().into_iter().for_each(|name| *name = other.clone());
            }
            (value, _, Node::Expr(expr)) => *expr = value,
            (_, Argument::Address { place: cell @ Place::Cell { .. }, .. }, Node::Place(place)) => {
                *place = cell.clone();
            }
            _ => {}
        }
    });
}
