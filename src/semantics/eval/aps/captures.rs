//! What a closure keeps of its environment.
//!
//! By the rules it keeps all of it. A loop that passes on a new closure at each turn then holds
//! every earlier one, though nothing can use them. So once a run holds a good deal of memory, a new
//! closure keeps only the names that its body mentions, which changes no result.

use rustc_hash::FxHashMap;

use super::value::{Code, Environment};
use crate::front::aps::syntax::ast::{
    Argument, Block, Body, CommandKind, Expr, ExprKind, Parameter, Place,
};
use crate::semantics::eval::failure::Outcome;
use crate::semantics::eval::memory;

/// Below this, closures are made exactly as the rules say.
const HELD_BYTES: usize = 8 << 20;

/// A body with more uses of names than this keeps everything, so that making a closure stays cheap.
const MOST_MENTIONS: usize = 1024;

/// The names that each body mentions, by the address of its parameters.
#[derive(Default)]
pub struct Captures<'p>(FxHashMap<*const Parameter, Option<Vec<&'p str>>>);

impl<'p> Captures<'p> {
    pub fn keep(
        &mut self,
        environment: &Environment<'p>,
        parameters: &'p [Parameter],
        body: Code<'p>,
    ) -> Outcome<Environment<'p>> {
        let names = (memory::held() >= HELD_BYTES)
            .then(|| self.0.entry(parameters.as_ptr()).or_insert_with(|| names(parameters, body)));
        let Some(Some(names)) = names else { return Ok(environment.clone()) };
        let mut bound = names.iter().filter_map(|&name| Some((name, environment.get(name)?)));
        bound.try_fold(Environment::EMPTY, |kept, (name, value)| kept.bind(name, value.clone()))
    }
}

/// At least the free names of a function. Those bound inside its body are not worth telling apart.
fn names<'p>(parameters: &[Parameter], body: Code<'p>) -> Option<Vec<&'p str>> {
    let mut mentions = Mentions(Vec::new());
    match body {
        Code::Expression(expression) => mentions.expression(expression)?,
        Code::Block(block) => mentions.block(block)?,
    }
    let mut names = mentions.0;
    names.sort_unstable();
    names.dedup();
    names.retain(|&name| parameters.iter().all(|parameter| &*parameter.name.text != name));
    Some(names)
}

/// Each method gives `None` once there are too many.
struct Mentions<'p>(Vec<&'p str>);

impl<'p> Mentions<'p> {
    fn name(&mut self, name: &'p str) -> Option<()> {
        (self.0.len() < MOST_MENTIONS).then(|| self.0.push(name))
    }

    fn block(&mut self, block: &'p Block) -> Option<()> {
        block.commands.iter().try_for_each(|command| match &command.kind {
            CommandKind::Var { .. } => Some(()),
            CommandKind::Const { value, .. }
            | CommandKind::Echo(value)
            | CommandKind::Return(value) => self.expression(value),
            CommandKind::Function(function) => match &function.body {
                Body::Expr(body) => self.expression(body),
                Body::Block(body) => self.block(body),
            },
            CommandKind::Set { target, value } => self.place(target).and(self.expression(value)),
            CommandKind::If { condition, then, otherwise } => {
                self.expression(condition).and(self.block(then)).and(self.block(otherwise))
            }
            CommandKind::While { condition, body } => {
                self.expression(condition).and(self.block(body))
            }
            CommandKind::Call { procedure, arguments } => {
                self.name(&procedure.text).and(self.arguments(arguments))
            }
        })
    }

    fn expression(&mut self, expression: &'p Expr) -> Option<()> {
        match &expression.kind {
            ExprKind::Number(_) => Some(()),
            ExprKind::Name(name) => self.name(&name.text),
            ExprKind::If { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().try_for_each(|part| self.expression(part))
            }
            ExprKind::Apply { callee, arguments } => {
                self.expression(callee).and(self.arguments(arguments))
            }
            ExprKind::Lambda { body, .. } => self.expression(body),
        }
    }

    fn arguments(&mut self, arguments: &'p [Argument]) -> Option<()> {
        arguments.iter().try_for_each(|argument| match argument {
            Argument::Value(value) => self.expression(value),
            Argument::Address { place, .. } => self.place(place),
        })
    }

    fn place(&mut self, place: &'p Place) -> Option<()> {
        match place {
            Place::Name(name) => self.name(&name.text),
            Place::Cell { vector, index, .. } => self.place(vector).and(self.expression(index)),
        }
    }
}
