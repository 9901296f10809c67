//! Shapes that chance alone would seldom write, and that optimisers and evaluators get wrong.
//!
//! An idiom is a few commands with random holes. It comes just right or, when the program is after
//! that error, just wrong. Adding one is adding a method and a line to the table below.

mod arithmetic;
mod branches;
mod closures;
mod columns;
mod contents;
mod effects;
mod kernels;
mod loops;
mod memory;
mod searches;
mod sweeps;
mod vectors;

use super::{Construct, Generator};
use crate::fault::Fault;

impl Generator {
    pub(super) fn idiom(&mut self) -> Option<String> {
        let is_after = |fault| if self.goal == Some(fault) { 3 } else { 1 };
        let (overflow, bounds) = (is_after(Fault::Overflow), is_after(Fault::IndexOutOfBounds));
        self.one_of(&[
            (7 * overflow * overflow, &Self::edge_of_overflow),
            (6 * overflow, &Self::bounded_operands),
            (7, &Self::division_by_constant),
            (4, &Self::division_by_invariant),
            (3, &Self::wrapping_index),
            (10, &Self::counted_loop),
            (4, &Self::short_inner_loop),
            (3 * overflow, &Self::loop_at_limit),
            (if self.goal.is_some() { 15 } else { 5 }, &Self::loop_with_invariant),
            (5, &Self::loop_with_branch),
            (4, &Self::merge),
            (3 * overflow.max(bounds), &Self::filter),
            (4, &Self::digits),
            (5, &Self::loop_on_shared_cells),
            (3, &Self::loop_with_flag),
            (3, &Self::loop_with_rotation),
            (5, &Self::filled_vector),
            (12 * bounds, &Self::vector_loop),
            (5 * bounds * bounds, &Self::long_sweep),
            (14 * overflow.max(bounds), &Self::loop_on_arrays),
            (3 * bounds, &Self::loop_on_booleans),
            (8 * bounds, &Self::long_search),
            (3, &Self::search_that_returns),
            (3, &Self::trial_division),
            (5 * bounds * is_after(Fault::UnsetVector), &Self::column_walk),
            (3, &Self::range_test),
            (8 * overflow.max(bounds), &Self::tests_of_cells),
            (8, &Self::indirect_write),
            (5 * is_after(Fault::UnsetVector), &Self::nearly_filled_vector),
            (2, &Self::backtracking),
            (3 * bounds, &Self::checked_index),
            (5 * bounds, &Self::computed_index),
            (3, &Self::matrix),
            (5, &Self::aliased_parameters),
            (4, &Self::aliased_vectors),
            (4, &Self::traced_operands),
            (4, &Self::call_around_change),
            (3, &Self::block_scope),
            (2, &Self::shadowed_primitive),
            (4, &Self::escaping_cell),
            (5, &Self::higher_order),
            (3, &Self::many_arguments),
            (1, &Self::nested_functions),
            (2, &Self::tail_call_with_address),
            (3, &Self::closure_chain),
            (3, &Self::surviving_vectors),
        ])
    }

    /// A last command that fails as intended, in case nothing before it has.
    pub(super) fn reach_goal(&mut self) -> Option<String> {
        let value = match self.goal? {
            Fault::DivisionByZero => format!("(div {} {})", self.int(1), self.hidden(0)),
            Fault::Overflow if self.chance(20) => {
                let (least, minus_one) = (self.hidden(i64::MIN), self.hidden(-1));
                let remainder = self.remainder(&least, &minus_one);
                let operator = self.pick(["div", "div", "mul"]);
                self.pick([format!("({operator} {least} {minus_one})"), remainder])
            }
            Fault::InvalidLength => {
                let length = self.pick([0, 0, -1, i64::MIN]);
                format!("(len (alloc {}))", self.hidden(length))
            }
            Fault::OutOfMemory => {
                // The size in bytes of some of these wraps around to a small one.
                let length = self.pick([1 << 59, 1 << 61, (1 << 61) + 1, i64::MAX]);
                format!("(nth (alloc {}) {})", self.hidden(length), self.hidden(1))
            }
            Fault::UnsetVector if self.has(Construct::NestedVectors) => {
                let unset = format!("(nth (alloc 2) {})", self.hidden(1));
                self.pick([format!("(len {unset})"), format!("(nth {unset} 0)")])
            }
            _ => return None,
        };
        if !self.has(Construct::Recursion) || self.chance(50) {
            return Some(self.echo(&value));
        }
        // The report lists the calls that are running, and shortens a long list.
        let [f, g, n] = self.fresh(["f", "g", "n"]);
        let depth = self.rng.u8(..16);
        let call = format!("({f} {})", self.hidden(depth));
        let again = format!("({f} (sub {n} 1))");
        let step = self.pick([
            format!("(add 1 {again})"),
            format!("(if (lt {n} 5) {again} (sub {again} {n}))"),
        ]);
        let base = self.pick([format!("({g} {n})"), format!("(add 1 ({g} {n}))")]);
        Some(format!(
            "FUN {g} int [{n}:int] {value}; FUN REC {f} int [{n}:int] (if (lt {n} 1) {base} {step}); {}",
            self.echo(&call)
        ))
    }
}
