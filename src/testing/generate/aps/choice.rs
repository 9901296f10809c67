//! The generator's random choices.

use super::{Construct, Generator};
use crate::fault::Fault;
use crate::settings::Integers;

/// One way to write something, with its weight. It returns `None` where it does not apply.
pub type Alternative<'a> = (u32, &'a dyn Fn(&mut Generator) -> Option<String>);

impl Generator {
    /// Tries alternatives at random until one applies.
    pub(super) fn one_of(&mut self, alternatives: &[Alternative<'_>]) -> Option<String> {
        let mut weights: Vec<u32> = alternatives.iter().map(|way| way.0).collect();
        loop {
            let total: u32 = weights.iter().sum();
            let mut roll = self.rng.choice(0..total)?;
            let chosen = weights
                .iter()
                .position(|&weight| roll.checked_sub(weight).map(|rest| roll = rest).is_none())?;
            if let Some(text) = alternatives[chosen].1(self) {
                return Some(text);
            }
            weights[chosen] = 0;
        }
    }

    pub(super) fn pick<T: Clone, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.rng.usize(..N)].clone()
    }

    pub(super) fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Whether to write the variant of something that is slightly wrong, and fails in this way.
    pub(super) fn risks(&mut self, fault: Fault) -> bool {
        let is_harmless =
            fault == Fault::Overflow && self.dialect.settings.integers != Integers::Checked;
        (self.goal == Some(fault) || is_harmless) && self.chance(45)
    }

    pub(super) fn has(&self, construct: Construct) -> bool {
        self.dialect.has(construct)
    }

    /// With `?`, gives up on an alternative that the dialect does not allow.
    pub(super) fn needs(&self, constructs: &[Construct]) -> Option<()> {
        constructs.iter().all(|&construct| self.has(construct)).then_some(())
    }

    /// With `?`, gives up on an alternative whose meaning the course leaves open.
    pub(super) fn beyond_course(&self) -> Option<()> {
        (!self.dialect.course_only).then_some(())
    }
}
