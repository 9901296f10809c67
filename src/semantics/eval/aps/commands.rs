//! The rules for blocks, sequences of commands, definitions and statements.

use std::cell::Cell;
use std::rc::Rc;

use super::calls::{Call, Tail};
use super::recorder::{ApsRecorder, Conclusion, Subject};
use super::value::{Address, Code, Environment, Value};
use super::{Interpreter, Rule};
use crate::front::aps::syntax::ast::{Block, Body, Command, CommandKind, Expr, Function};
use crate::semantics::eval::failure::Outcome;
use crate::semantics::eval::recorder::Mark;

/// The `v` of a statement's judgement.
pub enum Flow<'p> {
    /// `ε`
    Next,
    /// `ε`, once this procedure has run.
    Call(Call<'p>),
    /// `v ≠ ε`
    Return(Tail<'p>),
}

impl<'p, R: ApsRecorder<'p>> Interpreter<'_, 'p, R> {
    /// `ρ, σ, ω ⊢BLOCK bk ⇝ (v, σ', ω')`
    pub fn block(&mut self, environment: &Environment<'p>, block: &'p Block) -> Outcome<Flow<'p>> {
        self.recorder.open(Subject::Block(block), environment);
        self.recorder.rule(Rule::Block);
        self.commands(environment.clone(), &block.commands)
    }

    /// `ρ, σ, ω ⊢CMDS cs ⇝ (v, σ', ω')`. Each turn of the loop is the last premise of the one before.
    fn commands(
        &mut self,
        mut environment: Environment<'p>,
        mut commands: &'p [Command],
    ) -> Outcome<Flow<'p>> {
        loop {
            let sequence = self.recorder.mark();
            self.recorder.open(Subject::Commands(commands), &environment);
            let Some((command, rest)) = commands.split_first() else {
                self.recorder.rule(Rule::End0);
                return Ok(Flow::Next);
            };
            self.steps.take(command.span)?;
            commands = rest;

            if let CommandKind::Return(value) = &command.kind {
                self.recorder.rule(Rule::End1);
                return self.tail_expression(&environment, value).map(Flow::Return);
            }
            if command.is_definition() {
                self.recorder.rule(Rule::Decs);
                environment = self.definition(environment, command)?;
                continue;
            }
            self.recorder.rule(Rule::Stats0);
            let statement = self.recorder.mark();
            match self.statement(&environment, command)? {
                flow @ Flow::Return(_) => {
                    self.recorder.rule_at(sequence, Rule::Stats1);
                    return Ok(flow);
                }
                flow @ Flow::Call(_) if rest.is_empty() => {
                    self.recorder.ends_by(sequence, Rule::End0);
                    return Ok(flow);
                }
                flow => self.finish(statement, flow)?,
            }
        }
    }

    /// Runs what is left of a statement or a block that does not return.
    pub fn finish(&mut self, mark: Mark, flow: Flow<'p>) -> Outcome<()> {
        if let Flow::Call(call) = flow {
            self.call(call)?;
        }
        self.recorder.conclude(mark, Conclusion::Nothing);
        Ok(())
    }

    /// `ρ, σ, ω ⊢DEC d ⇝ (ρ', σ', ω')`
    fn definition(
        &mut self,
        environment: Environment<'p>,
        definition: &'p Command,
    ) -> Outcome<Environment<'p>> {
        let mark = self.recorder.mark();
        self.recorder.open(Subject::Definition(definition), &environment);
        let (name, value) = match &definition.kind {
            CommandKind::Const { name, value, .. } => {
                self.recorder.rule(Rule::Const);
                (name, self.expression(&environment, value)?)
            }
            CommandKind::Var { name, .. } => {
                self.recorder.rule(Rule::Var);
                (name, self.variable())
            }
            CommandKind::Function(function) => {
                (&function.name, self.function(&environment, function)?)
            }
            _ => return Ok(environment),
        };
        let extended = environment.bind(&name.text, value)?;
        self.recorder.conclude(mark, Conclusion::Environment(&extended));
        Ok(extended)
    }

    /// `alloc(σ)`
    fn variable(&mut self) -> Value<'p> {
        self.allocations += 1;
        let address =
            Address::Variable { number: self.allocations, contents: Cell::new(Value::Unset) };
        self.recorder.stored(&address);
        Value::Address(Rc::new(address))
    }

    fn function(
        &mut self,
        environment: &Environment<'p>,
        function: &'p Function,
    ) -> Outcome<Value<'p>> {
        let (body, plain_rule, recursive_rule) = match (&function.body, &function.result) {
            (Body::Expr(body), _) => (Code::Expression(body), Rule::Fun, Rule::FunRec),
            (Body::Block(body), Some(_)) => (Code::Block(body), Rule::FunP, Rule::FunRecP),
            (Body::Block(body), None) => (Code::Block(body), Rule::Proc, Rule::ProcRec),
        };
        self.recorder.rule(if function.recursive { recursive_rule } else { plain_rule });
        let own_name = function.recursive.then_some(&*function.name.text);
        self.closure(environment, &function.parameters, body, own_name)
    }

    /// `ρ, σ, ω ⊢STAT s ⇝ (v, σ', ω')`
    fn statement(
        &mut self,
        environment: &Environment<'p>,
        statement: &'p Command,
    ) -> Outcome<Flow<'p>> {
        self.recorder.open(Subject::Statement(statement), environment);
        match &statement.kind {
            CommandKind::Echo(value) => self.echo(environment, value).map(|()| Flow::Next),
            CommandKind::Set { target, value } => {
                self.set(environment, target, value).map(|()| Flow::Next)
            }
            CommandKind::If { condition, then, otherwise } => {
                let holds = self.condition(environment, condition)?;
                self.recorder.rule(if holds { Rule::If1 } else { Rule::If0 });
                self.block(environment, if holds { then } else { otherwise })
            }
            CommandKind::While { condition, body } => {
                self.repeat(environment, statement, condition, body)
            }
            CommandKind::Call { procedure, arguments } => {
                self.call_statement(environment, procedure, arguments, statement.span)
            }
            _ => Ok(Flow::Next),
        }
    }

    #[inline(never)]
    fn echo(&mut self, environment: &Environment<'p>, expression: &'p Expr) -> Outcome<()> {
        self.recorder.rule(Rule::Echo);
        let value = self.expression(environment, expression)?;
        let integer = value.integer(expression.span)?;
        self.recorder.echoed(integer);
        integer.print(self.output)
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        environment: &Environment<'p>,
        statement: &'p Command,
        condition: &'p Expr,
        body: &'p Block,
    ) -> Outcome<Flow<'p>> {
        while self.condition(environment, condition)? {
            self.recorder.rule(Rule::Loop1A);
            let block = self.recorder.mark();
            let flow = self.block(environment, body)?;
            if let Flow::Return(_) = flow {
                self.recorder.rule_at(block.saturating_sub(1), Rule::Loop1B);
                return Ok(flow);
            }
            self.finish(block, flow)?;
            self.recorder.open(Subject::Statement(statement), environment);
        }
        self.recorder.rule(Rule::Loop0);
        Ok(Flow::Next)
    }
}
