//! Warnings about a program that is accepted: a definition that nothing uses, and a `VAR` that may
//! be read before it is set.
//!
//! A wrong warning is worse than a missing one. So a variable counts as set from the moment its
//! address is taken or a function that sets it is defined, and a read inside a function, which runs
//! at some unknown later time, is reported only if nothing at all sets the variable.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::scope::{Definition, Origin};
use super::tree::{
    Argument, BindingId, Block, Body, Call, CommandKind, Expr, ExprKind, Function, Place,
};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic, sort_and_count_hidden};
use crate::text::source::Span;

/// The most warnings of each kind that one file gets.
const MAX_WARNINGS: usize = 20;

pub fn warnings(body: &Block, definitions: &PrimaryMap<BindingId, Definition>) -> Vec<Diagnostic> {
    let mut walk = Walk::default();
    walk.block(body);
    let mut found: Vec<_> = definitions
        .iter()
        .filter_map(|(binding, definition)| match definition.origin {
            Origin::Parameter { .. } => None,
            _ if !definition.used => Some((definition.name.span, binding)),
            _ => walk.variables[binding].suspect_read().map(|read| (read, binding)),
        })
        .collect();
    found.sort();
    let (reads, unused_names): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|it| definitions[it.1].used);
    let shown = reads.iter().take(MAX_WARNINGS).map(|&(span, binding)| {
        read_before_set(&definitions[binding], span, walk.variables[binding].is_ever_set)
    });
    let mut warnings = sort_and_count_hidden(shown.collect(), reads.len(), "more warning");
    let shown = unused_names.iter().take(MAX_WARNINGS).map(|it| unused(&definitions[it.1]));
    warnings.extend(sort_and_count_hidden(shown.collect(), unused_names.len(), "more warning"));
    warnings.sort_by_key(|warning| warning.span.start);
    warnings
}

fn unused(definition: &Definition) -> Diagnostic {
    let message =
        format!("the {} {} is never used", definition.noun(), quote(&definition.name.text));
    Diagnostic::new(Code::Unused, definition.name.span, message)
}

fn read_before_set(variable: &Definition, read: Span, is_ever_set: bool) -> Diagnostic {
    let problem =
        if is_ever_set { "may be read before it is set" } else { "is read but never set" };
    Diagnostic::new(Code::ReadBeforeSet, read, format!("{} {problem}", quote(&variable.name.text)))
        .label("read here")
        .related(variable.name.span, "`VAR` gives it no value")
        .help("`SET` it first: apsc starts it at 0, false or the unset vector, but others may not")
}

#[derive(Clone, Default)]
struct Variable {
    /// How many functions are around its definition; `None` for what is not a `VAR`.
    depth: Option<usize>,
    /// Whether every path to the point reached sets it.
    is_set: bool,
    is_set_by_function: bool,
    is_ever_set: bool,
    early_read: Option<Span>,
    read_in_function: Option<Span>,
}

impl Variable {
    fn suspect_read(&self) -> Option<Span> {
        self.early_read.or(self.read_in_function.filter(|_| !self.is_ever_set))
    }
}

/// Goes through the program in the order in which it runs.
#[derive(Default)]
struct Walk {
    variables: SecondaryMap<BindingId, Variable>,
    /// The variables that became set, in order, so that a branch can be undone.
    undo_log: Vec<BindingId>,
    depth: usize,
}

impl Walk {
    /// Says whether the block always returns.
    fn block(&mut self, block: &Block) -> bool {
        let mut returns = false;
        for command in &block.commands {
            match &command.kind {
                CommandKind::Const(_, value) | CommandKind::Echo(value) => self.expression(value),
                CommandKind::Var(binding) => self.variables[*binding].depth = Some(self.depth),
                CommandKind::Function(_, function) => self.function(function),
                // `SET x x` is how APS says "do nothing".
                CommandKind::Set(
                    Place::Variable(target),
                    Expr { kind: ExprKind::Read(read), .. },
                ) if target == read => {}
                CommandKind::Set(place, value) => {
                    self.expression(value);
                    self.write(place);
                }
                CommandKind::If(condition, then, otherwise) => {
                    self.expression(condition);
                    returns = self.alternatives(then, otherwise);
                }
                CommandKind::While(condition, body) => {
                    self.expression(condition);
                    self.optional_block(body);
                }
                CommandKind::Call(call) => self.call(call),
                CommandKind::Return(value) => {
                    self.expression(value);
                    returns = true;
                }
            }
        }
        returns
    }

    /// After an `IF`, a variable is set if every branch that goes on sets it.
    fn alternatives(&mut self, then: &Block, otherwise: &Block) -> bool {
        // Undoing the longer branch at each level of nested `IF`s would take quadratic time.
        let is_shorter = then.span.range().len() < otherwise.span.range().len();
        let (shorter, longer) = if is_shorter { (then, otherwise) } else { (otherwise, then) };
        let Some(mut kept) = self.optional_block(shorter) else { return self.block(longer) };
        if let Some(mut set) = self.optional_block(longer) {
            set.sort_unstable();
            kept.retain(|binding| set.binary_search(binding).is_ok());
        }
        kept.into_iter().for_each(|binding| self.set(binding));
        false
    }

    /// Walks a block that may not run. Returns the variables that it sets, unless it always returns.
    fn optional_block(&mut self, block: &Block) -> Option<Vec<BindingId>> {
        let start = self.undo_log.len();
        let returns = self.block(block);
        let set = self.undo_log.split_off(start);
        set.iter().for_each(|&binding| self.variables[binding].is_set = false);
        (!returns).then_some(set)
    }

    fn function(&mut self, function: &Function) {
        self.depth += 1;
        match &function.body {
            Body::Expr(body) => self.expression(body),
            Body::Block(body) => drop(self.optional_block(body)),
        }
        self.depth -= 1;
    }

    fn write(&mut self, place: &Place) {
        match place {
            Place::Variable(binding) => {
                let variable = &mut self.variables[*binding];
                variable.is_ever_set = true;
                variable.is_set_by_function |= variable.depth != Some(self.depth);
                self.set(*binding);
            }
            Place::Cell(_, operands, _) => self.expressions(&**operands),
        }
    }

    fn set(&mut self, binding: BindingId) {
        if !std::mem::replace(&mut self.variables[binding].is_set, true) {
            self.undo_log.push(binding);
        }
    }

    fn call(&mut self, call: &Call) {
        self.expression(&call.callee);
        for argument in &call.arguments {
            match argument {
                Argument::Value(value) => self.expression(value),
                Argument::Address(place) => self.write(place),
            }
        }
    }

    fn expressions(&mut self, expressions: &[Expr]) {
        expressions.iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Operator(_) => {}
            ExprKind::Read(binding) => self.read(*binding, expression.span),
            ExprKind::Operate(_, operands) => self.expressions(operands),
            ExprKind::If(operands) | ExprKind::Vset(_, operands) => self.expressions(&**operands),
            ExprKind::Nth(_, operands) => self.expressions(&**operands),
            ExprKind::Alloc(_, operand) | ExprKind::Len(operand) => self.expression(operand),
            ExprKind::Lambda(function) => self.function(function),
            ExprKind::Call(call) => self.call(call),
        }
    }

    fn read(&mut self, binding: BindingId, span: Span) {
        let variable = &mut self.variables[binding];
        match variable.depth {
            _ if variable.is_set || variable.is_set_by_function => {}
            Some(depth) if depth == self.depth => keep_first(&mut variable.early_read, span),
            Some(_) => keep_first(&mut variable.read_in_function, span),
            None => {}
        }
    }
}

fn keep_first(first: &mut Option<Span>, span: Span) {
    *first = Some(first.map_or(span, |first| first.min(span)));
}
