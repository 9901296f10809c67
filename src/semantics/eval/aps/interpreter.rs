//! The state that the rules share, and the environment `ρ` as they see it.

use std::io::Write;
use std::ops::Deref;
use std::rc::Rc;

use super::code::{Function, Slot, Variable};
use super::recorder::{ApsRecorder, Condition};
use super::shortcut::{Attempt, Shortcut};
use super::value::{Closure, Value};
use crate::fault::Fault;
use crate::semantics::eval::error::Stop;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::limits::{Meter, Metered};
use crate::semantics::eval::memory::{self, Claim};
use crate::semantics::eval::scope::Map;
use crate::settings::Settings;
use crate::text::source::Span;

pub struct Interpreter<'a, R> {
    pub settings: Settings,
    pub course_only: bool,
    pub meter: Meter,
    pub state: State,
    /// The closure to run in place of the current one, and where its arguments start.
    pub tail_call: Option<(Rc<Closure>, usize)>,
    pub output: &'a mut dyn Write,
    pub recorder: &'a mut R,
}

/// What lasts from one run to the next in a session.
#[derive(Default)]
pub struct State {
    /// The arguments and the definitions in scope of each unfinished call, outermost first.
    pub stack: Vec<Value>,
    stack_claim: Option<Claim>,
    /// How many variables and vectors have been made, which numbers the next one.
    pub allocations: u64,
}

/// `ρ`
pub struct Frame<'c> {
    /// Where its local slots start on the stack.
    pub base: usize,
    pub captured: &'c [Value],
    /// The closure that is running; not a closure at the top level.
    pub callee: &'c Value,
}

impl Frame<'_> {
    pub const TOP_LEVEL: Self = Self { base: 0, captured: &[], callee: &Value::Unset };

    #[inline(never)]
    fn find_passed(&self, x: &Variable) -> Option<&Value> {
        let Slot::Passed(key) = x.slot else { return None };
        self.passed()?.get(key).map(|(_, value)| value)
    }

    fn passed(&self) -> Option<&Map<(Rc<str>, Value)>> {
        if let Value::Closure(closure) = self.callee { Some(&closure.passed) } else { None }
    }
}

impl State {
    /// `ρ(x)`. An error is reported at `at`.
    #[inline(always)]
    pub fn get<'v>(&'v self, frame: &'v Frame, x: &Variable, at: &Span) -> Outcome<&'v Value> {
        let found = match x.slot {
            Slot::Local(index) => self.stack.get(frame.base + index as usize),
            Slot::Captured(index) => frame.captured.get(index as usize),
            Slot::Callee => Some(frame.callee),
            _ => frame.find_passed(x),
        };
        found.ok_or_else(|| Failure::unbound(&x.name, *at))
    }

    /// Moves the arguments of a tail call down to `base`, in place of the frame that ends.
    #[inline(always)]
    pub fn reuse_frame(&mut self, base: usize, arguments: usize) {
        let count = self.stack.len() - arguments;
        for index in 0..count {
            self.stack.swap(base + index, arguments + index);
        }
        self.truncate(base + count);
    }

    /// Ends the slots from `height` on.
    #[inline(always)]
    pub fn truncate(&mut self, height: usize) {
        while self.stack.len() > height
            && let Some(value) = self.stack.pop()
        {
            value.discard();
        }
    }

    /// Fills the next local slot.
    #[inline(always)]
    pub fn push(&mut self, value: Value) -> Outcome<()> {
        if self.stack.len() == self.stack.capacity() {
            self.grow()?;
        }
        self.stack.push(value);
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Outcome<()> {
        let capacity = self.stack.len() * 3 / 2 + 32;
        let claim = Claim::new(capacity * size_of::<Value>());
        self.stack_claim = Some(claim.map_err(|_| Failure::exhausted(Fault::StackOverflow))?);
        self.stack.reserve_exact(capacity - self.stack.len());
        Ok(())
    }
}

impl<R: ApsRecorder> Interpreter<'_, R> {
    /// `ρ(x) = v`, as a premise.
    #[inline(always)]
    pub fn look_up(&mut self, frame: &Frame, x: &Variable, at: &Span) -> Outcome<Value> {
        let value = self.state.get(frame, x, at)?;
        self.recorder.condition(Condition::Lookup(&x.name, value));
        Ok(value.clone())
    }

    /// `inF` or `inP`; with a name of its own, `inFR` or `inPR`.
    #[inline(never)]
    pub fn closure(&mut self, frame: &Frame, function: &Rc<Function>, at: &Span) -> Outcome<Value> {
        let mut captured = Vec::with_capacity(function.captures.len());
        for variable in &function.captures {
            captured.push(self.state.get(frame, variable, at)?.clone());
        }
        let mut passed = Map::default();
        if let Some(plan) = function.passed.get() {
            passed = frame.passed().map(|outer| plan.inherited.of(outer)).unwrap_or_default();
            for (binding, local) in &plan.locals {
                let value = self.state.get(frame, local, at)?.clone();
                passed.set(*binding, Some((Rc::clone(&local.name), value)));
            }
        }
        let _claim = Claim::unchecked(size_of::<Closure>() + size_of_val(&*captured));
        memory::check()?;
        Ok(Value::Closure(Rc::new(Closure {
            function: Rc::clone(function),
            captured: captured.into(),
            passed,
            environment: self.recorder.environment(),
            _claim,
        })))
    }

    /// The result of a shortcut, if it works. It skips what a recorder would be told, and the checks
    /// of `course_only`.
    #[inline(always)]
    pub fn try_shortcut<T>(
        &mut self,
        frame: &Frame,
        shortcut: &Option<Shortcut<impl Deref<Target = Attempt<T>>>>,
    ) -> Option<T> {
        let Shortcut { steps, attempt } = shortcut.as_ref()?;
        if R::IS_RECORDING || self.course_only || !self.meter.has_steps(*steps) {
            return None;
        }
        let result = attempt(self.state.stack.get(frame.base..)?, frame.captured)?;
        self.meter.spend(*steps);
        Some(result)
    }

    /// Takes what was read from a cell.
    #[inline(always)]
    pub fn contents(&self, contents: Value) -> Outcome<Value> {
        match contents {
            Value::Unset if self.course_only => Err(Failure::new(Stop::OutsideCourse)),
            value => Ok(value),
        }
    }
}

impl<R> Metered for Interpreter<'_, R> {
    #[inline(always)]
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
