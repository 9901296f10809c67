//! The optimiser: the order of the passes. `docs/internals/optimiser.md` describes them.
//!
//! It goes over the call graph three times. Bottom-up, callees first, it removes the cost of
//! abstraction: calls, closures and cells. Top-down, it carries what callers know about their
//! arguments, removes checks and tunes loops. Bottom-up again, it drops what is no longer passed.
//!
//! Imports point one way: `passes` use `rewrite`, and both use `analysis`.
//!
//! No pass changes which error a program reports, where, or from which calls.

mod analysis;
mod passes;
mod rewrite;
#[cfg(test)]
mod tests;

use crate::compiler::ir::{MAIN, Module};
use crate::internal::InternalError;
use analysis::call_graph::CallGraph;
use analysis::points_to::PointsTo;
use passes::arithmetic::{ranges, reciprocals, remainders};
use passes::branches::{
    cold_blocks, if_conversion, join_tests, jump_threading, range_tests, tail_duplication,
};
use passes::calls::{dead_arguments, inline, recursion, specialise, tail_recursion};
use passes::cleanup::{dead_code, load_forwarding, simplify_cfg, value_numbering};
use passes::loops::{
    carry, columns, full_unroll, hoist, rotate, scalar_promotion, split, vectorise,
};
use passes::memory::{allocations, localise_globals, promote_cells};
use passes::{Context, Observer, Pass};

/// Runs first, and after every other pass that changes something.
const CLEANUP: &[Pass] = &[
    ("number", value_numbering::run),
    ("flow", simplify_cfg::run),
    ("forward", load_forwarding::run),
    ("dead-code", dead_code::run),
];

/// Repeated until nothing changes, as each makes work for the others.
const BOTTOM_UP: &[Pass] = &[
    ("inline", inline::run),
    ("specialise", specialise::run),
    ("cells", promote_cells::run),
    ("tail-loops", tail_recursion::run),
];

const GLOBALS: Pass = ("globals", localise_globals::run);
const RECURSION: Pass = ("recursion", recursion::run);
const ALLOCATIONS: Pass = ("allocations", allocations::run);

const TOP_DOWN: &[Pass] = &[
    ("registers", scalar_promotion::run),
    ("thread", jump_threading::run),
    ("separate-arms", tail_duplication::run),
    ("ranges", ranges::run),
    ("remainders", remainders::run),
    ("rotate", rotate::run),
    ("hoist", hoist::run),
    ("full-unroll", full_unroll::run),
    // The loop around one that is gone may be short too, as in a 3 by 3 neighbourhood.
    ("full-unroll", full_unroll::run),
    ("vectorise", vectorise::run),
    ("selects", if_conversion::run),
    ("between", range_tests::run),
    ("join-tests", join_tests::run),
    ("carry", carry::run),
    ("reciprocals", reciprocals::run),
    ("split", split::run),
];

/// These need no clean-up.
const LAST: &[Pass] = &[
    ("parameters", dead_arguments::run),
    ("shortest-rows", columns::record_lengths),
    ("cold-blocks", cold_blocks::run),
];

pub fn pass_names() -> impl Iterator<Item = &'static str> {
    let all = [CLEANUP, BOTTOM_UP, &[GLOBALS, RECURSION, ALLOCATIONS], TOP_DOWN, LAST];
    let mut names: Vec<_> = all.into_iter().flatten().map(|(name, _)| *name).collect();
    names.dedup();
    names.into_iter()
}

pub fn optimise(module: &mut Module, observer: &mut Observer<'_>) -> Result<(), InternalError> {
    let mut context = Context::new(module, CLEANUP, BOTTOM_UP, observer);
    for id in context.graph.callees_first.clone() {
        context.prepare(id);
    }
    context
        .with_function(MAIN, |context, main| context.run(GLOBALS, main) && context.simplify(main));
    for id in context.module.callees_first() {
        context.with_function(id, |context, function| context.run(RECURSION, function));
    }
    context.graph = CallGraph::of(context.module);
    context.points_to = PointsTo::of(context.module, &context.graph);
    for id in context.graph.callees_first.clone() {
        context.with_function(id, |context, function| context.run_all(&[ALLOCATIONS], function));
    }
    ranges::survey(&mut context);
    for id in context.graph.callees_first.clone().into_iter().rev() {
        context.with_function(id, |context, function| context.run_all(TOP_DOWN, function));
    }
    context.graph = CallGraph::of(context.module);
    for id in context.graph.callees_first.clone() {
        context.with_function(id, |context, function| {
            LAST.iter().fold(false, |changed, &pass| context.run(pass, function) | changed)
        });
    }
    context.outcome
}
