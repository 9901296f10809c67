//! What the rules of any language tell whoever is drawing their derivation.
//!
//! A judgement is opened as a premise of the innermost one that is still open. Most rules end with
//! the result of their last premise, so several judgements are often concluded at once: all those
//! opened since a [`Mark`]. Each language adds the methods that open and conclude its judgements.

/// How many judgements were open at some moment.
pub type Mark = usize;

/// The recorder's number for an environment as the rules define it, with every name in scope. The
/// interpreters keep less than that, and only carry the number along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EnvironmentId(pub u32);

impl EnvironmentId {
    /// An environment that was made while no recorder was following.
    pub const UNKNOWN: Self = Self(u32::MAX);
    pub const EMPTY: Self = Self(0);
}

/// Every method does nothing by default, and `()` is the recorder that costs nothing.
pub trait Recorder<Rule> {
    fn mark(&self) -> Mark {
        0
    }

    /// Names the rule of the first judgement opened since `mark`.
    fn rule_at(&mut self, _mark: Mark, _rule: Rule) {}

    /// Names the rule of the innermost open judgement.
    fn rule(&mut self, rule: Rule) {
        self.rule_at(self.mark().saturating_sub(1), rule);
    }
}

impl<Rule> Recorder<Rule> for () {}
