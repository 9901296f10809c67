//! The way into the rules of Exp and Fun: a program, or one input after another.
//!
//! Closures refer to terms, so each input's terms must be added to those of the earlier ones.

use super::recorder::FunRecorder;
use super::resolve::Resolution;
use super::terms::Interpreter;
use super::value::{Denotation, Environment, Value};
use crate::front::fun::syntax::ast::{Program, TermId};
use crate::semantics::eval::error::Stop;
use crate::semantics::eval::failure::Failure;
use crate::semantics::eval::limits::{Limits, Meter};
use crate::semantics::eval::recorder::EnvironmentId;
use crate::semantics::eval::scope::Map;
use crate::settings::Settings;
use crate::text::token::Name;

/// The declarations made so far.
pub struct Session {
    settings: Settings,
    resolution: Resolution,
    environment: Environment,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        let environment = Environment { bindings: Map::default(), id: EnvironmentId::UNKNOWN };
        Self { settings, resolution: Resolution::new(settings.semantics), environment }
    }

    pub fn evaluate(
        &mut self,
        program: &Program,
        term: TermId,
        limits: Limits,
        recorder: &mut impl FunRecorder,
    ) -> Result<Value, Stop> {
        self.resolution.term(program, term);
        self.interpreter(program, limits, recorder).premise(&self.environment, term).map_err(stop)
    }

    /// Runs the declaration `owner`, which is `val name = value`. It stays unless it fails.
    pub fn declare(
        &mut self,
        program: &Program,
        (owner, name, value): (TermId, &Name, TermId),
        limits: Limits,
    ) -> Result<Denotation, Stop> {
        self.resolution.declared_value(program, owner, value);
        let outcome =
            self.interpreter(program, limits, &mut ()).denote(&self.environment, owner, value);
        let denotation = outcome.map_err(stop)?;
        self.resolution.bind(owner, name);
        self.environment.bindings.set(self.resolution.keys[owner], Some(denotation.clone()));
        Ok(denotation)
    }

    fn interpreter<'a, R>(
        &'a self,
        program: &'a Program,
        limits: Limits,
        recorder: &'a mut R,
    ) -> Interpreter<'a, R> {
        let (resolution, settings) = (&self.resolution, self.settings);
        Interpreter { program, resolution, settings, meter: Meter::new(limits), recorder }
    }
}

#[allow(clippy::boxed_local, reason = "failures are boxed wherever they go")]
fn stop(failure: Box<Failure>) -> Stop {
    failure.into_stop()
}
