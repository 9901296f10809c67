//! Blocks and their commands.

use super::Lowering;

use crate::compiler::ir::debug::Role;
use crate::compiler::ir::{Op, Value};
use crate::front::aps::check::tree::{self, CommandKind, Expr, ExprKind, Place};
use crate::text::source::Span;

impl Lowering<'_, '_> {
    /// Lowers a block. With `tail`, nothing is left for the function to do after it.
    pub(super) fn block(&mut self, block: &tree::Block, tail: bool) {
        if tail {
            self.commands(block, true);
        } else {
            self.with_scope(|this| this.commands(block, false));
        }
    }

    pub(super) fn commands(&mut self, block: &tree::Block, tail: bool) {
        for (index, command) in block.commands.iter().enumerate() {
            self.set_position(command.span);
            self.command(command, tail && index + 1 == block.commands.len());
            if let CommandKind::Const(name, _) | CommandKind::Var(name) = command.kind {
                self.describe(name, Role::Local(Span { start: command.span.end, ..block.span }));
            }
        }
    }

    fn command(&mut self, command: &tree::Command, tail: bool) {
        let bindings = self.shared.bindings;
        match &command.kind {
            CommandKind::Function(name, function)
            | CommandKind::Const(name, Expr { kind: ExprKind::Lambda(function), .. }) => {
                let closure = self.function(&bindings[*name].name, function);
                self.define(*name, closure);
            }
            CommandKind::Const(name, value) => {
                let value = self.expression(value);
                self.define(*name, value);
            }
            CommandKind::Var(name) => {
                if let Some(storable) = bindings[*name].cell {
                    self.define_variable(*name, storable);
                }
            }
            CommandKind::Echo(value) => {
                let value = self.expression(value);
                self.echo(value);
            }
            CommandKind::Set(target, value) => {
                let value = self.expression(value);
                self.set(target, value);
            }
            CommandKind::If(condition, then, otherwise) => {
                let end = self.code.function.new_block(0);
                for (start, arm) in self.branch_on(condition).into_iter().zip([then, otherwise]) {
                    self.code.switch_to(start);
                    self.block(arm, tail);
                    self.code.jump(end, &[]);
                }
                self.code.switch_to(end);
            }
            CommandKind::While(condition, body) => {
                let test = self.code.function.new_block(0);
                self.code.jump(test, &[]);
                self.code.switch_to(test);
                let [start, end] = self.branch_on(condition);
                self.code.switch_to(start);
                self.block(body, false);
                self.code.jump(test, &[]);
                self.code.switch_to(end);
            }
            CommandKind::Call(call) => {
                let result = self.call(call, command.span, tail);
                if tail {
                    self.return_value(result);
                }
            }
            CommandKind::Return(value) => self.return_expression(value),
        }
    }

    fn set(&mut self, target: &Place, value: Value) {
        match target {
            Place::Variable(binding) => self.assign(*binding, value),
            Place::Cell(element, ..) => {
                let address = self.address(target);
                self.emit(Op::Store(self.element_kind(*element)), &[address, value]);
            }
        }
    }

    pub(super) fn address(&mut self, place: &Place) -> Value {
        match place {
            Place::Variable(binding) => self.word_for(*binding),
            Place::Cell(element, operands, span) => {
                let [vector, index] = self.operands(operands, *span);
                self.element(*element, vector, index)
            }
        }
    }
}
