//! What the rules tell whoever is drawing their derivation.
//!
//! A judgement is opened as a premise of the innermost one that is still open. Most rules end with
//! the result of their last premise, so several judgements are often concluded at once: all those
//! opened since a [`Mark`].

use super::value::{Address, Environment, Value, Vector};
use crate::eval::integer::Integer;
use crate::syntax::ast::{Argument, Block, Command, Expr, Place};

/// How many judgements were open at some moment.
pub type Mark = usize;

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

/// Every method does nothing by default, and `()` is the recorder that costs nothing.
pub trait Recorder<'p> {
    fn mark(&self) -> Mark {
        0
    }

    fn open(&mut self, _subject: Subject<'p>, _environment: &Environment<'p>) {}

    /// Names the rule of the innermost open judgement.
    fn rule(&mut self, _name: &'static str) {}

    /// Names the rule of the first judgement opened since `mark`.
    fn rule_at(&mut self, _mark: Mark, _name: &'static str) {}

    /// The first judgement opened since `mark` is a sequence, which ends by `rule` once its last
    /// statement is concluded.
    fn ends_by(&mut self, _mark: Mark, _rule: &'static str) {}

    /// The side condition `ρ(name) = value`.
    fn looks_up(&mut self, _name: &'p str, _value: &Value<'p>) {}

    fn conclude(&mut self, _mark: Mark, _conclusion: Conclusion<'_, 'p>) {}

    fn allocated(&mut self, _vector: &Vector<'p>) {}

    /// A cell was made or written.
    fn stored(&mut self, _address: &Address<'p>) {}

    fn echoed(&mut self, _integer: &Integer) {}
}

impl Recorder<'_> for () {}
