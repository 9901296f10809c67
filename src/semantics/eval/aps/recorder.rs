//! What the rules of APS tell whoever is drawing their derivation.

use super::Rule;
use super::value::{Address, Environment, Value, Vector};
use crate::front::aps::syntax::ast::{Argument, Block, Command, Expr, Place};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::{Mark, Recorder};

/// What a judgement is about, which also gives its form.
#[derive(Clone, Copy)]
pub enum Subject<'p> {
    Program(&'p Block),
    Block(&'p Block),
    Commands(&'p [Command]),
    Definition(&'p Command),
    Statement(&'p Command),
    Place(&'p Place),
    Argument(&'p Argument),
    Expression(&'p Expr),
}

/// What a judgement yields, besides a store and an output.
#[derive(Clone, Copy)]
pub enum Conclusion<'a, 'p> {
    /// `ε`
    Nothing,
    Value(&'a Value<'p>),
    Environment(&'a Environment<'p>),
    Address(&'a Address<'p>),
    /// The address of a vector's first cell.
    Cells(&'a Value<'p>),
}

pub trait ApsRecorder<'p>: Recorder<Rule> {
    /// Whether environments are shown, and so must be just as the rules make them.
    const IS_WATCHING: bool = false;

    fn open(&mut self, _subject: Subject<'p>, _environment: &Environment<'p>) {}

    /// The first judgement opened since `mark` is a sequence, which ends by `rule` once its last
    /// statement is concluded.
    fn ends_by(&mut self, _mark: Mark, _rule: Rule) {}

    /// The side condition `ρ(name) = value`.
    fn looks_up(&mut self, _environment: &Environment<'p>, _name: &'p str, _value: &Value<'p>) {}

    fn conclude(&mut self, _mark: Mark, _conclusion: Conclusion<'_, 'p>) {}

    fn allocated(&mut self, _vector: &Vector<'p>) {}

    /// A cell was made or written.
    fn stored(&mut self, _address: &Address<'p>) {}

    fn echoed(&mut self, _integer: &Integer) {}
}

impl ApsRecorder<'_> for () {}
