//! The rules for blocks, sequences of commands, definitions and statements.

use std::rc::Rc;

use super::Rule;
use super::code::{Block, Command, CommandKind, Definition, Expr, Statement};
use super::interpreter::{Frame, Interpreter};
use super::recorder::{ApsRecorder, Conclusion, Condition, Judgement};
use super::value::{Address, Contents, Value};
use crate::semantics::eval::failure::Outcome;
use crate::semantics::eval::memory::{self, Claim};
use crate::settings::Edition;
use crate::text::source::Span;

/// The `v` of a statement's judgement.
pub enum Flow {
    /// `ε`
    Next,
    /// `ε`, once the procedure that was called last has run.
    TailCall,
    /// `v ≠ ε`
    Return(Value),
}

impl<R: ApsRecorder> Interpreter<'_, R> {
    /// `ρ, σ, ω ⊢BLOCK bk ⇝ (v, σ', ω')`
    pub fn block(&mut self, frame: &Frame, block: &Block) -> Outcome<Flow> {
        self.recorder.open(Judgement::Block, block.span);
        self.recorder.rule(Rule::Block);
        let (height, environment) = (self.state.stack.len(), self.recorder.environment());
        let flow = self.commands(frame, &block.commands)?;
        // In the other cases the whole frame is about to end.
        if let Flow::Next = flow {
            self.state.truncate(height);
            self.recorder.set_environment(environment);
        }
        Ok(flow)
    }

    /// `ρ, σ, ω ⊢CMDS cs ⇝ (v, σ', ω')`. Each iteration is the last premise of the one before.
    #[inline(always)]
    pub fn commands(&mut self, frame: &Frame, commands: &[Command]) -> Outcome<Flow> {
        // In 2022 a sequence ends with its last statement, and in the other editions with `ε`.
        let ends_with_empty = self.settings.edition != Some(Edition::Y2022);
        let end = commands.last().map_or(0, |last| last.span.end);
        for command in commands {
            if self.try_shortcut(frame, &command.shortcut).is_some() {
                continue;
            }
            let sequence = self.recorder.mark();
            self.recorder.open(Judgement::Commands, Span { end, ..command.span });
            self.meter.take_steps(1, &command.span)?;
            match &command.kind {
                CommandKind::Statement(statement) => {
                    let is_end = !ends_with_empty && command.span.end == end;
                    self.recorder.rule(if is_end { Rule::End0 } else { Rule::Stats0 });
                    let flow = self.statement(frame, statement, &command.span)?;
                    match flow {
                        Flow::Next => {
                            self.recorder.conclude(sequence + 1, Conclusion::Nothing);
                            continue;
                        }
                        _ if is_end => {}
                        Flow::TailCall => self.recorder.ends_later(sequence),
                        Flow::Return(_) => self.recorder.rule_at(sequence, Rule::Stats1),
                    }
                    return Ok(flow);
                }
                CommandKind::Definition(name, definition) => {
                    self.recorder.rule(Rule::Decs);
                    self.definition(frame, name, definition, &command.span)?;
                }
                CommandKind::Return(value) => {
                    self.recorder.rule(Rule::End1);
                    return self.last_premise(frame, value).map(Flow::Return);
                }
            }
        }
        if ends_with_empty {
            self.recorder.open(Judgement::Commands, Span::at(end));
            self.recorder.rule(Rule::End0);
        }
        Ok(Flow::Next)
    }

    /// `ρ, σ, ω ⊢DEC d ⇝ (ρ', σ', ω')`
    #[inline(never)]
    fn definition(
        &mut self,
        frame: &Frame,
        name: &Rc<str>,
        definition: &Definition,
        at: &Span,
    ) -> Outcome<()> {
        let mark = self.recorder.mark();
        self.recorder.open(Judgement::Definition, *at);
        let value = match definition {
            Definition::Const(value) => {
                self.recorder.rule(Rule::Const);
                self.expression(frame, value)?
            }
            Definition::Var => {
                self.recorder.rule(Rule::Var);
                self.allocate_variable()?
            }
            Definition::Function(rule, function) => {
                self.recorder.rule(*rule);
                if matches!(rule, Rule::Proc | Rule::ProcRec) {
                    self.recorder.condition(Condition::Parameters(function));
                }
                self.closure(frame, function, at)?
            }
        };
        self.recorder.bind(name, &value);
        self.recorder.conclude(mark, Conclusion::Environment);
        self.state.push(value)
    }

    /// `alloc(σ)`
    fn allocate_variable(&mut self) -> Outcome<Value> {
        let _claim = Claim::unchecked(size_of::<Address>());
        memory::check()?;
        self.state.allocations += 1;
        let (number, contents) = (self.state.allocations, Contents::unset());
        let address = Rc::new(Address::Variable { number, contents, _claim });
        self.recorder.allocated_variable(&address);
        Ok(Value::Address(address))
    }

    /// `ρ, σ, ω ⊢STAT s ⇝ (v, σ', ω')`
    #[inline(always)]
    fn statement(&mut self, frame: &Frame, statement: &Statement, at: &Span) -> Outcome<Flow> {
        self.recorder.open(Judgement::Statement, *at);
        match statement {
            Statement::Set(target, value) => self.set(frame, target, value).map(|()| Flow::Next),
            Statement::If(condition, arms) => {
                let holds = self.condition(frame, condition)?;
                self.recorder.rule(if holds { Rule::If1 } else { Rule::If0 });
                self.block(frame, if holds { &arms[0] } else { &arms[1] })
            }
            Statement::While(condition, body) => self.repeat(frame, condition, body, at),
            Statement::Call(procedure, call) => {
                self.call_statement(frame, procedure, call)?;
                Ok(if call.is_tail { Flow::TailCall } else { Flow::Next })
            }
            Statement::Echo(value) => self.echo(frame, value).map(|()| Flow::Next),
        }
    }

    #[inline(never)]
    fn echo(&mut self, frame: &Frame, expression: &Expr) -> Outcome<()> {
        self.recorder.rule(Rule::Echo);
        let value = self.expression(frame, expression)?;
        let integer = value.integer(expression.span)?;
        self.recorder.echoed(&integer);
        integer.print(self.output)
    }

    #[inline(never)]
    fn repeat(&mut self, frame: &Frame, test: &Expr, body: &Block, at: &Span) -> Outcome<Flow> {
        while self.condition(frame, test)? {
            self.recorder.rule(Rule::Loop1A);
            let block = self.recorder.mark();
            if let flow @ Flow::Return(_) = self.block(frame, body)? {
                self.recorder.rule_at(block.saturating_sub(1), Rule::Loop1B);
                return Ok(flow);
            }
            self.recorder.conclude(block, Conclusion::Nothing);
            self.recorder.open(Judgement::Statement, *at);
        }
        self.recorder.rule(Rule::Loop0);
        Ok(Flow::Next)
    }
}
