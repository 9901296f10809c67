//! What the rules of APS tell whoever is drawing their derivation.

use std::rc::Rc;

use super::Rule;
use super::code::{Function, Primitive};
use super::value::{Address, Closure, Value, Vector};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::{EnvironmentId, Mark, Recorder};
use crate::text::source::Span;

/// The forms of judgement.
#[derive(Clone, Copy)]
pub enum Judgement {
    Program,
    Block,
    Commands,
    Definition,
    Statement,
    Place,
    Argument,
    Expression,
}

/// A premise that is not a judgement.
#[derive(Clone, Copy)]
pub enum Condition<'a> {
    /// `n ∈ num`
    IsNumber(&'a Integer),
    /// `x ∈ ident`
    IsIdentifier(&'a str),
    /// `x ∈ {eq lt add sub mul div}`
    IsOperator(Primitive),
    /// `ρ(x) = v`
    Lookup(&'a str, &'a Value),
    /// `v ≠ inA(a)`
    IsNotAddress(&'a Value),
    /// `σ(a) = v`
    Contents(&'a Address),
    /// `π(x)(n1, n2) = n`
    Computes(Primitive, &'a [&'a Value], &'a Value),
    /// `φ(inFR(φ)) = inF(e, r)`
    Unfolds(&'a Closure),
    /// `X([p1 : t1, ..., pn : tn]) = [x1, ..., xn]`
    Parameters(&'a Function),
}

/// What a judgement yields, besides a store and an output.
#[derive(Clone, Copy)]
pub enum Conclusion<'a> {
    /// `ε`
    Nothing,
    Value(&'a Value),
    /// The current environment.
    Environment,
    Address(&'a Address),
    /// The address of a vector's first cell.
    Cells(&'a Value),
}

/// The recorder follows the current environment, in which each judgement is opened.
pub trait ApsRecorder: Recorder<Rule> {
    /// Whether it wants to be told of every rule.
    const IS_RECORDING: bool = true;

    /// For a sequence of commands, an empty span stands for `ε`.
    fn open(&mut self, _judgement: Judgement, _subject: Span) {}

    /// The first judgement opened since `mark` is a sequence. Once its last statement is
    /// concluded, it has one more premise: the empty sequence, by END0.
    fn ends_later(&mut self, _mark: Mark) {}

    fn condition(&mut self, _condition: Condition<'_>) {}

    fn conclude(&mut self, _mark: Mark, _conclusion: Conclusion<'_>) {}

    fn environment(&self) -> EnvironmentId {
        EnvironmentId::UNKNOWN
    }

    fn set_environment(&mut self, _environment: EnvironmentId) {}

    /// `ρ[name = value]`
    fn bind(&mut self, _name: &Rc<str>, _value: &Value) {}

    /// `ρ' = r(v1, ..., vn)`
    fn enter(&mut self, _closure: &Closure, _arguments: &[Value]) {}

    /// `alloc(σ) = (a, σ')`
    fn allocated_variable(&mut self, _address: &Address) {}

    /// `allocb(σ, n) = (a, σ')`
    fn allocated_vector(&mut self, _vector: &Vector) {}

    fn stored(&mut self, _address: &Address) {}

    fn echoed(&mut self, _integer: &Integer) {}
}

impl ApsRecorder for () {
    const IS_RECORDING: bool = false;
}
