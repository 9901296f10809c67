//! The first walk over an APS program, which tells the [`Planner`] what is defined and used where.

use rustc_hash::FxHashMap;

use crate::compiler::ir::FunctionId;
use crate::compiler::lower::Options;
use crate::compiler::lower::captures::Class;
use crate::compiler::lower::integers::word;
use crate::compiler::lower::plan::{Known, Plan, Planner};
use crate::front::aps::check::tree::{
    self, Argument, BindingId, Body, CommandKind, Expr, ExprKind, Place,
};
use crate::settings::Integers;
use crate::text::source::Span;

/// The plan of a program, and the function that each of its definitions and lambdas becomes.
pub fn analyse(program: &tree::Program, options: Options) -> (Plan, FxHashMap<Span, FunctionId>) {
    let mut planner = Planner::new(options.limits.flat_captures);
    for (id, _) in program.bindings.iter().filter(|(_, binding)| binding.cell.is_none()) {
        planner.plan.bindings[id].class = Class::of(program.data_types[id]);
    }
    let integers = options.settings.integers;
    let mut analysis = Analysis { planner, integers, functions: FxHashMap::default() };
    analysis.block(&program.body);
    (analysis.planner.finish(), analysis.functions)
}

struct Analysis {
    planner: Planner,
    integers: Integers,
    functions: FxHashMap<Span, FunctionId>,
}

impl Analysis {
    fn function(&mut self, name: Option<BindingId>, function: &tree::Function) {
        self.functions
            .insert(function.span, self.planner.open_function(name, &function.parameters));
        match &function.body {
            Body::Expr(body) => self.expression(body),
            Body::Block(body) => self.block(body),
        }
        self.planner.close_function(name);
    }

    fn block(&mut self, block: &tree::Block) {
        block.commands.iter().for_each(|command| self.command(&command.kind));
    }

    fn command(&mut self, command: &CommandKind) {
        match command {
            CommandKind::Function(name, function)
            | CommandKind::Const(name, Expr { kind: ExprKind::Lambda(function), .. }) => {
                self.function(Some(*name), function);
            }
            CommandKind::Const(name, value) => {
                self.expression(value);
                let word = match &value.kind {
                    ExprKind::Int(literal) => word(literal, self.integers),
                    ExprKind::Bool(truth) => Some(i64::from(*truth)),
                    _ => None,
                };
                self.planner.define(*name, word.map(Known::Word));
            }
            CommandKind::Var(name) => self.planner.define(*name, None),
            CommandKind::Echo(value) | CommandKind::Return(value) => self.expression(value),
            CommandKind::Set(target, value) => {
                self.expression(value);
                self.place(target);
            }
            CommandKind::If(condition, then, otherwise) => {
                self.expression(condition);
                self.block(then);
                self.block(otherwise);
            }
            CommandKind::While(condition, body) => {
                self.planner.local_scopes += 1;
                self.expression(condition);
                self.block(body);
                self.planner.local_scopes -= 1;
            }
            CommandKind::Call(call) => self.call(call),
        }
    }

    fn place(&mut self, place: &Place) {
        match place {
            Place::Variable(binding) => self.planner.record_use(*binding),
            Place::Cell(_, operands, _) => self.expressions(&operands[..]),
        }
    }

    fn call(&mut self, call: &tree::Call) {
        self.expression(&call.callee);
        for argument in &call.arguments {
            match argument {
                Argument::Value(value) => self.expression(value),
                Argument::Address(place) => {
                    if let Place::Variable(binding) = place {
                        self.planner.plan.bindings[*binding].address_taken = true;
                    }
                    self.place(place);
                }
            }
        }
    }

    fn expressions(&mut self, expressions: &[Expr]) {
        expressions.iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Operator(_) => {}
            ExprKind::Read(binding) => self.planner.record_use(*binding),
            ExprKind::Operate(_, operands) => self.expressions(operands),
            ExprKind::If(operands) | ExprKind::Vset(_, operands) => self.expressions(&operands[..]),
            ExprKind::Nth(_, operands) => self.expressions(&operands[..]),
            ExprKind::Alloc(_, operand) | ExprKind::Len(operand) => self.expression(operand),
            ExprKind::Lambda(function) => self.function(None, function),
            ExprKind::Call(call) => self.call(call),
        }
    }
}
