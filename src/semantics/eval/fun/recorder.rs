//! What the rules of Exp and Fun tell whoever is drawing their derivation.

use std::rc::Rc;

use super::rule::Rule;
use super::value::{Denotation, Environment, Value};
use crate::front::fun::syntax::ast::TermId;
use crate::semantics::eval::recorder::{EnvironmentId, Mark, Recorder};
use crate::semantics::eval::scope::Scope;

/// `names` gives the name of each key of an environment.
pub trait FunRecorder: Recorder<Rule> {
    fn open(&mut self, _names: &Scope, _environment: &Environment, _term: TermId) {}

    /// The side condition `E(name) = denotation`, where `E` is that of the innermost judgement.
    fn looks_up(&mut self, _names: &Scope, _name: &str, _denotation: &Denotation) {}

    /// `E(name, denotation)`
    fn extend(
        &mut self,
        _names: &Scope,
        _environment: &Environment,
        _name: &Rc<str>,
        _denotation: &Denotation,
    ) -> EnvironmentId {
        EnvironmentId::UNKNOWN
    }

    fn conclude(&mut self, _names: &Scope, _mark: Mark, _value: &Value) {}
}

impl FunRecorder for () {}
