//! The rules for programs, blocks, sequences of commands and statements.

use super::Checker;
use super::derivation::Judgement;
use super::errors::{self, Reason, Surroundings};
use super::recorder::{Conclusion, Fact};
use super::rule::Rule;
use super::tree::{Block, Command, CommandKind};
use super::types::Type;
use crate::front::aps::syntax::ast;
use crate::settings::{Edition, Level};
use crate::text::source::Span;

/// The type of a statement or a block, which says whether it runs a `RETURN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// `void`
    Continues,
    /// `t`
    Returns(Type),
    /// `t+void`
    MayReturn(Type),
}

impl<'a> Checker<'a> {
    /// (PROG). That the block is `void` is checked at each `RETURN`, where the mistake is.
    pub(super) fn program(&mut self, program: &'a ast::Program) -> Block {
        self.open(Judgement::Program, program.body.span);
        if let (Some(level), Some(&comment)) = (self.settings.level, program.comments.first()) {
            self.report(|_| errors::comment_at_level(comment, level));
        }
        // APS0 has no blocks: its (PROG) goes straight to the commands.
        let body = &program.body;
        self.around.is_last = true;
        let (body, _) = if self.has(Level::Aps1) {
            self.block(body)
        } else {
            self.commands(&body.commands, body.span)
        };
        self.conclude(Rule::Prog, Conclusion::Flow(Flow::Continues));
        body
    }

    /// (BLOC)
    pub(super) fn block(&mut self, block: &'a ast::Block) -> (Block, Flow) {
        self.open(Judgement::Block, block.span);
        let (checked, flow) =
            self.scoped(block.span, |checker| checker.commands(&block.commands, block.span));
        self.conclude(Rule::Bloc, Conclusion::Flow(flow));
        (checked, flow)
    }

    /// The course's rules recurse on the rest of the sequence. Here one loop goes down it, checking
    /// each command, and another comes back up, giving each suffix its type.
    pub(super) fn commands(&mut self, all: &'a [ast::Command], span: Span) -> (Block, Flow) {
        let end = all.last().map_or(span, |last| last.span);
        let mut commands = Vec::with_capacity(all.len());
        let mut flows = Vec::with_capacity(all.len());
        let (around, outer_end) = (self.around, std::mem::replace(&mut self.block_end, span.end));
        let mut is_dead = false;
        for (index, command) in all.iter().enumerate() {
            self.open(Judgement::Commands, command.span.to(end));
            self.around.is_broken = self.damage.is_broken(command.span);
            self.around.is_last = around.is_last && index + 1 == all.len();
            if let Some(previous) = all[..index].last() {
                let returns = !is_dead && matches!(flows.last(), Some(Flow::Returns(_)));
                is_dead |= returns;
                self.check_order(previous, returns, command, end);
            }
            self.upcoming.push(&all[index..]);
            let (kind, flow) = self.command(command);
            self.upcoming.pop();
            commands.push(Command { kind, span: command.span });
            flows.push(flow);
        }
        (self.around, self.block_end) = (around, outer_end);
        // In 2022, (END) is about the last statement, and there is no empty sequence.
        if flows.last() == Some(&Flow::Continues) && !self.is_edition(Edition::Y2022) {
            self.open(Judgement::Commands, Span::at(end.end));
            self.conclude(Rule::End, Conclusion::Flow(Flow::Continues));
        }
        let mut rest = None;
        for (command, &flow) in all.iter().zip(&flows).rev() {
            let (rule, flow) = self.sequence(command, flow, rest);
            self.sequence_conditions(rule, command, flow);
            self.conclude(rule, Conclusion::Flow(flow));
            rest = Some(flow);
        }
        (Block { commands, span }, rest.unwrap_or(Flow::Continues))
    }

    /// Refuses a command that may not come after the `previous` one. `last` ends their block.
    fn check_order(
        &mut self,
        previous: &ast::Command,
        returns: bool,
        next: &ast::Command,
        last: Span,
    ) {
        match previous.kind {
            ast::CommandKind::If { .. } if returns && !self.damage.touches(previous.span) => {
                let dead = next.span.to(last);
                self.refuse_by_blocks(Rule::Stats2, |_| errors::dead_code(previous.span, dead));
            }
            ast::CommandKind::Echo(_) if !self.has(Level::Aps1) => {
                self.require_edition(Edition::Y2019, "in aps0, a command after `ECHO`", next.span);
            }
            _ => {}
        }
    }

    /// The rule and the type for a command followed by the `rest` of its block, if there is any.
    fn sequence(&mut self, first: &ast::Command, flow: Flow, rest: Option<Flow>) -> (Rule, Flow) {
        match (flow, rest) {
            (_, rest) if first.is_definition() => (Rule::Decs, rest.unwrap_or(Flow::Continues)),
            _ if matches!(first.kind, ast::CommandKind::Return(_)) => (Rule::Ret, flow),
            (Flow::Continues, None) if self.is_edition(Edition::Y2022) => (Rule::End, flow),
            (Flow::Continues, rest) => (Rule::Stats0, rest.unwrap_or(Flow::Continues)),
            (Flow::Returns(_), _) | (Flow::MayReturn(_), None) => (Rule::Stats2, flow),
            (Flow::MayReturn(_), Some(rest @ Flow::Returns(_))) => (Rule::Stats1, rest),
            (Flow::MayReturn(_), Some(_)) => {
                self.extension(Rule::Stats1, first.span, errors::sequence_at_level);
                (Rule::StatsExtended, flow)
            }
        }
    }

    fn sequence_conditions(&mut self, rule: Rule, first: &ast::Command, flow: Flow) {
        match rule {
            Rule::Ret => {}
            Rule::Decs => self.first_side_condition(Fact::IsDefinition(first.span)),
            _ => self.first_side_condition(Fact::IsStatement(first.span)),
        }
        if matches!(rule, Rule::Stats1 | Rule::Stats2) {
            self.first_side_condition(Fact::NotVoid(flow));
        }
    }

    fn command(&mut self, command: &'a ast::Command) -> (CommandKind, Flow) {
        use ast::CommandKind as Syntax;
        let span = command.span;
        match &command.kind {
            Syntax::Const { name, ty, value } => {
                (self.constant(name, ty, value, span), Flow::Continues)
            }
            Syntax::Var { name, ty } => (self.variable(name, ty, span), Flow::Continues),
            Syntax::Function(function) => (self.function(function, span), Flow::Continues),
            Syntax::Return(value) => self.check_return(value, span),
            Syntax::Echo(value) => self.statement(span, |checker| {
                let value = checker.expect(value, Type::INT, Rule::Echo, Reason::Echo);
                (Rule::Echo, CommandKind::Echo(value), Flow::Continues)
            }),
            Syntax::Set { target, value } => self.statement(span, |checker| {
                checker.require(Level::Aps1, "`SET`", span.first(3));
                checker.around.target = Some(target.span());
                let (place, ty) = checker.target(target);
                let value = checker.expect(value, ty, Rule::Set, Reason::Target(target));
                (Rule::Set, CommandKind::Set(place, value), Flow::Continues)
            }),
            Syntax::If { condition, then, otherwise } => self
                .statement(span, |checker| checker.if_statement(condition, then, otherwise, span)),
            Syntax::While { condition, body } => {
                self.statement(span, |checker| checker.while_statement(condition, body, span))
            }
            Syntax::Call { procedure, arguments } => self.statement(span, |checker| {
                checker.require(Level::Aps1, "`CALL`", span.first(4));
                let call = checker.call(procedure, arguments, span);
                (Rule::Call, CommandKind::Call(call), Flow::Continues)
            }),
        }
    }

    fn statement(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> (Rule, CommandKind, Flow),
    ) -> (CommandKind, Flow) {
        self.open(Judgement::Statement, span);
        let (rule, kind, flow) = check(self);
        self.conclude(rule, Conclusion::Flow(flow));
        (kind, flow)
    }

    /// (WHILE)
    fn while_statement(
        &mut self,
        condition: &'a ast::Expr,
        body: &'a ast::Block,
        span: Span,
    ) -> (Rule, CommandKind, Flow) {
        self.require(Level::Aps1, "`WHILE`", span.first(5));
        let around = self.around;
        self.around.is_loop_condition = true;
        let condition = self.expect(condition, Type::BOOL, Rule::While, Reason::Condition);
        let (loops, branches) = (around.loops + 1, around.branches + 1);
        self.around = Surroundings { loops, branches, is_last: false, ..around };
        let (body, flow) = self.block(body);
        self.around = around;
        let flow = if let Flow::Returns(ty) = flow { Flow::MayReturn(ty) } else { flow };
        (Rule::While, CommandKind::While(condition, body), flow)
    }

    /// (IF0), (IF1) and (IF2)
    fn if_statement(
        &mut self,
        condition: &'a ast::Expr,
        then: &'a ast::Block,
        otherwise: &'a ast::Block,
        span: Span,
    ) -> (Rule, CommandKind, Flow) {
        self.require(Level::Aps1, "the `IF` statement", span.first(2));
        let condition = self.expect(condition, Type::BOOL, Rule::If0, Reason::Condition);
        self.around.branches += 1;
        let (then, then_flow) = self.block(then);
        let (otherwise, otherwise_flow) = self.block(otherwise);
        self.around.branches -= 1;
        let (rule, flow) = match (then_flow, otherwise_flow) {
            (Flow::Continues, Flow::Continues)
            | (Flow::Returns(_), Flow::Returns(_))
            | (Flow::MayReturn(_), Flow::MayReturn(_)) => (Rule::If0, then_flow),
            // `(t+void)+void` is `t+void`.
            (Flow::Continues, Flow::Returns(ty) | Flow::MayReturn(ty)) => {
                self.first_side_condition(Fact::NotVoid(otherwise_flow));
                (Rule::If1, Flow::MayReturn(ty))
            }
            (Flow::Returns(ty) | Flow::MayReturn(ty), Flow::Continues) => {
                self.first_side_condition(Fact::NotVoid(then_flow));
                (Rule::If2, Flow::MayReturn(ty))
            }
            (Flow::MayReturn(ty), Flow::Returns(_)) | (Flow::Returns(_), Flow::MayReturn(ty)) => {
                self.extension(Rule::If0, span, errors::branch_at_level);
                (Rule::IfExtended, Flow::MayReturn(ty))
            }
        };
        (rule, CommandKind::If(condition, then, otherwise), flow)
    }

    /// (RET). Every `RETURN` of a function must have its result type, so each is held to that.
    fn check_return(&mut self, value: &'a ast::Expr, span: Span) -> (CommandKind, Flow) {
        let enclosing = self.enclosing.last().copied();
        if let Some(enclosing) = enclosing.filter(|it| it.function.result.is_some()) {
            let reason = Reason::Result(enclosing.function);
            let value = self.expect(value, enclosing.result, enclosing.rule, reason);
            return (CommandKind::Return(value), Flow::Returns(enclosing.result));
        }
        let (value, _) = self.expression(value);
        let rule = enclosing.map_or(Rule::Prog, |it| it.rule);
        let procedure = enclosing.map(|it| it.function);
        self.refuse_by_blocks(rule, |it| {
            errors::misplaced_return(span, procedure, it.around.is_last)
        });
        (CommandKind::Return(value), Flow::Continues)
    }
}
