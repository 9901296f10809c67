//! The way into the rules of APS: a program, or one input after another.

use std::io::Write;

use super::Rule;
use super::code::Slot;
use super::commands::Flow;
use super::interpreter::{Frame, Interpreter, State};
use super::recorder::{ApsRecorder, Conclusion, Judgement};
use super::resolve::{Position, Resolver};
use super::slots::Slots;
use super::value::Value;
use crate::front::aps::syntax::{Entry, ast};
use crate::semantics::eval::error::Stop;
use crate::semantics::eval::failure::Outcome;
use crate::semantics::eval::limits::{Limits, Meter, Metered};
use crate::settings::{Edition, Settings};
use crate::text::source::Span;

/// What to run.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Program(&'a ast::Block),
    /// Commands whose definitions end with them.
    Commands(&'a [ast::Command]),
    Expression(&'a ast::Expr),
}

impl<'a> From<&'a Entry> for Subject<'a> {
    fn from(entry: &'a Entry) -> Self {
        match entry {
            Entry::Program(program) => Self::Program(&program.body),
            Entry::Commands(commands) => Self::Commands(commands),
            Entry::Expression(expression) => Self::Expression(expression),
        }
    }
}

/// The definitions made so far, and their values.
pub struct Session {
    settings: Settings,
    slots: Slots,
    state: State,
    /// What to add to the offsets of the next input, so that no two inputs have the same ones.
    pub origin: u32,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        Self { settings, slots: Slots::default(), state: State::default(), origin: 0 }
    }

    pub fn value_of(&self, name: &str) -> Option<&Value> {
        let Slot::Local(index) = self.slots.own_slot(name)? else { return None };
        self.state.stack.get(index as usize)
    }

    /// Whether a variable or a vector has been made.
    pub fn has_store(&self) -> bool {
        self.state.allocations > 0
    }

    /// Gives the value of an expression, and [`Value::Unset`] for anything else.
    pub fn run(
        &mut self,
        subject: Subject<'_>,
        limits: Limits,
        output: &mut dyn Write,
        recorder: &mut impl ApsRecorder,
    ) -> Result<Value, Stop> {
        let (mut resolver, top) = (self.resolver(), Position::default());
        let (commands, span) = match subject {
            Subject::Program(block) => (&block.commands[..], block.span),
            Subject::Commands(commands) => (commands, Span::default()),
            Subject::Expression(expression) => {
                let code = resolver.expression(expression, top);
                return self.interpret(limits, output, recorder, |interpreter| {
                    interpreter.expression(&Frame::TOP_LEVEL, &code)
                });
            }
        };
        let code = resolver.block(commands, span, top);
        self.interpret(limits, output, recorder, |interpreter| {
            let root = interpreter.recorder.mark();
            let _: Flow = if let Subject::Program(_) = subject {
                interpreter.recorder.open(Judgement::Program, code.span);
                interpreter.recorder.rule(Rule::Prog);
                interpreter.block(&Frame::TOP_LEVEL, &code)?
            } else {
                interpreter.commands(&Frame::TOP_LEVEL, &code.commands)?
            };
            interpreter.recorder.conclude(root, Conclusion::Nothing);
            Ok(Value::Unset)
        })
    }

    /// Runs one command. A definition stays for later inputs, unless it fails.
    pub fn execute(
        &mut self,
        command: &ast::Command,
        limits: Limits,
        output: &mut dyn Write,
    ) -> Result<(), Stop> {
        let before = self.slots.mark();
        let code = [self.resolver().command(command, Position::default())];
        let outcome = self.interpret(limits, output, &mut (), |interpreter| {
            interpreter.commands(&Frame::TOP_LEVEL, &code).map(drop)
        });
        outcome.inspect_err(|_| self.slots.leave(before))
    }

    fn resolver(&mut self) -> Resolver<'_> {
        let short_circuits = self.settings.edition != Some(Edition::Y2019);
        Resolver { slots: &mut self.slots, short_circuits, origin: self.origin }
    }

    fn interpret<R: ApsRecorder, T>(
        &mut self,
        limits: Limits,
        output: &mut dyn Write,
        recorder: &mut R,
        work: impl FnOnce(&mut Interpreter<'_, R>) -> Outcome<T>,
    ) -> Result<T, Stop> {
        self.slots.plan_nested_functions();
        let height = self.state.stack.len();
        let mut interpreter = Interpreter {
            settings: self.settings,
            course_only: limits.course_only,
            meter: Meter::new(limits),
            state: std::mem::take(&mut self.state),
            tail_call: None,
            output,
            recorder,
        };
        let outcome = interpreter.descend(1, work);
        self.state = interpreter.state;
        let kept = if outcome.is_ok() { self.slots.mark().height as usize } else { height };
        self.state.stack.truncate(kept);
        outcome.map_err(|failure| failure.into_stop())
    }
}
