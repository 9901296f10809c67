//! Programs that break one typing rule: a well-typed one, after one small edit.

use std::rc::Rc;

use fastrand::Rng;

use super::{Construct, Dialect};
use crate::front::aps::format;
use crate::front::aps::syntax::ast::{
    Argument, Block, Command, CommandKind, ExprKind, Name, Parameter, Place, Program, Type,
    TypeKind,
};
use crate::testing::constructs;
use crate::testing::reference::{Typing, is_disputed, typing};
use crate::testing::walk::{self, Node};
use crate::text::source::{Source, Span};

/// Returns `None` in the rare case that every edit tried leaves the program well typed.
pub fn near_miss(rng: &mut Rng, program: &Program, dialect: &Dialect) -> Option<Program> {
    let mut original = program.clone();
    let nodes = walk::count_nodes(&mut original.body);
    let names = walk::used_names(&mut original.body);
    // The kind of edit is drawn first, or those that apply to few nodes would hardly be seen.
    for _ in 0..30 {
        let mistake = rng.choice(MISTAKES)?;
        let mut indices: Vec<_> = (0..nodes).collect();
        rng.shuffle(&mut indices);
        let mut edited = original.clone();
        let mut context = Context { rng, names: &names, dialect };
        let mut edit =
            |index| walk::at_node(&mut edited.body, index, |node| mistake(&mut context, node));
        if indices.into_iter().any(|index| edit(index).flatten().is_some()) {
            let source = Source::new("", format::program(&edited, ""));
            if let Typing::BreaksOneRule(error) = typing(&source, dialect.settings)
                && !is_disputed(&error, dialect.settings)
                && dialect.has_all(&constructs::written_in(&edited))
            {
                return Some(edited);
            }
        }
    }
    None
}

struct Context<'a> {
    rng: &'a mut Rng,
    names: &'a [Name],
    dialect: &'a Dialect,
}

/// An edit. It changes nothing and returns `None` if it does not apply to the node.
type Mistake = fn(&mut Context<'_>, Node<'_>) -> Option<()>;

const MISTAKES: [Mistake; 14] = [
    wrong_operand,
    wrong_part_of_command,
    wrong_condition,
    wrong_definition,
    wrong_branch,
    wrong_name,
    wrong_number_of_arguments,
    wrong_passing_mode,
    wrong_declared_type,
    constant_for_variable,
    missing_rec,
    use_before_definition,
    use_after_block,
    misplaced_return,
];

fn wrong_operand(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let Node::Expr(expr) = node else { return None };
    *expr = if context.rng.bool() { walk::variable("true") } else { walk::number(1) };
    Some(())
}

/// A condition, or what is echoed, stored or returned.
fn wrong_part_of_command(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    matches!(node, Node::Command(_)).then_some(())?;
    node.children().into_iter().find_map(|child| wrong_operand(context, child))
}

fn wrong_condition(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    use CommandKind::{If, While};
    matches!(node, Node::Command(Command { kind: If { .. } | While { .. }, .. })).then_some(())?;
    wrong_part_of_command(context, node)
}

fn wrong_definition(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    matches!(&node, Node::Command(command) if command.is_definition()).then_some(())?;
    wrong_part_of_command(context, node)
}

fn wrong_branch(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    matches!(&node, Node::Expr(expr) if matches!(expr.kind, ExprKind::If { .. })).then_some(())?;
    let part = context.rng.choice(node.children())?;
    wrong_operand(context, part)
}

/// A name of another type, out of its scope, or never defined.
fn wrong_name(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let other = context.rng.choice(context.names).filter(|_| context.rng.u8(..5) > 0);
    *node.used_name()? = other.cloned().unwrap_or_else(|| walk::name("unknown"));
    Some(())
}

fn wrong_number_of_arguments(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let arguments = node.arguments()?;
    if arguments.len() > 1 && context.rng.bool() {
        arguments.pop();
    } else {
        arguments.push(Argument::Value(walk::number(1)));
    }
    Some(())
}

fn wrong_passing_mode(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    context.dialect.has(Construct::VarParameters).then_some(())?;
    matches!(node, Node::Command(_)).then_some(())?;
    let argument = context.rng.choice(node.arguments()?.iter_mut())?;
    *argument = match &*argument {
        Argument::Address { place, .. } => Argument::Value(walk::read(place)),
        Argument::Value(value) => {
            let ExprKind::Name(name) = &value.kind else { return None };
            Argument::Address { place: Place::Name(name.clone()), span: Span::default() }
        }
    };
    Some(())
}

fn wrong_declared_type(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    fn type_of(parameter: &mut Parameter) -> &mut Type {
        &mut parameter.ty
    }
    let types: Vec<&mut Type> = match node {
        Node::Command(command) => match &mut command.kind {
            CommandKind::Const { ty, .. } | CommandKind::Var { ty, .. } => vec![ty],
            CommandKind::Function(function) => {
                let function = Rc::make_mut(function);
                function.parameters.iter_mut().map(type_of).chain(&mut function.result).collect()
            }
            _ => return None,
        },
        Node::Expr(expr) => match &mut expr.kind {
            ExprKind::Lambda { parameters, .. } => parameters.iter_mut().map(type_of).collect(),
            _ => return None,
        },
        _ => return None,
    };
    let ty = context.rng.choice(types)?;
    change_type(context.rng, ty)
}

/// Swaps `int` and `bool` somewhere inside a type.
fn change_type(rng: &mut Rng, ty: &mut Type) -> Option<()> {
    match &mut ty.kind {
        TypeKind::Int => ty.kind = TypeKind::Bool,
        TypeKind::Bool => ty.kind = TypeKind::Int,
        TypeKind::Void => return None,
        TypeKind::Vector(element) => change_type(rng, element)?,
        TypeKind::Function { parameters, result } => {
            let part = parameters.get_mut(rng.usize(..2)).unwrap_or(result);
            change_type(rng, part)?;
        }
    }
    Some(())
}

fn constant_for_variable(_: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let Node::Command(command) = node else { return None };
    let CommandKind::Var { name, ty: ty @ Type { kind: TypeKind::Int, .. } } = &command.kind else {
        return None;
    };
    command.kind =
        CommandKind::Const { name: name.clone(), ty: ty.clone(), value: walk::number(0) };
    Some(())
}

fn missing_rec(_: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let Node::Command(Command { kind: CommandKind::Function(function), .. }) = node else {
        return None;
    };
    function.recursive.then(|| Rc::make_mut(function).recursive = false)
}

fn use_before_definition(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let Node::Block(Block { commands, .. }) = node else { return None };
    let at = context.rng.choice(0..commands.len().saturating_sub(2))?;
    commands[at].is_definition().then(|| commands.swap(at, at + 1))
}

fn use_after_block(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    let Node::Block(Block { commands, .. }) = node else { return None };
    let at = context.rng.choice(0..commands.len())?;
    let local = Node::Command(&mut commands[at]).children().into_iter().find_map(|child| {
        let Node::Block(inner) = child else { return None };
        inner.commands.iter().find_map(|command| match &command.kind {
            CommandKind::Const { name, .. } | CommandKind::Var { name, .. } => Some(name.clone()),
            _ => None,
        })
    })?;
    commands.insert(at + 1, walk::command(CommandKind::Echo(walk::variable(&local.text))));
    Some(())
}

/// A `RETURN` that is missing or out of place, or code that comes after the last one.
fn misplaced_return(context: &mut Context<'_>, node: Node<'_>) -> Option<()> {
    context.dialect.has(Construct::Return).then_some(())?;
    let Node::Block(Block { commands, .. }) = node else { return None };
    let last = commands.last_mut()?;
    match &last.kind {
        CommandKind::Return(_) => last.kind = CommandKind::Echo(walk::number(0)),
        CommandKind::If { .. } => {
            commands.push(walk::command(CommandKind::Return(walk::number(0))))
        }
        _ => last.kind = CommandKind::Return(walk::number(0)),
    }
    Some(())
}
