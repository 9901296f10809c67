//! Finds an interval for the cells of each vector, for each global, and for each function's result.
//!
//! What the program writes depends on what it reads. So a *round* guesses the contents, and goes
//! over every function to see what is then written. Once that is all within the guess, it is true:
//! no run can be the first to write anything else. More rounds from there only make it tighter.

use super::analyse;
use crate::compiler::ir::{Op, Symbol};
use crate::compiler::opt::analysis::alias::escaping_addresses;
use crate::compiler::opt::analysis::contents::Contents;
use crate::compiler::opt::analysis::interval::Interval;
use crate::compiler::opt::analysis::points_to::Place;
use crate::compiler::opt::passes::Context;

/// How each round enlarges a guess that was too small. After the last, nothing is assumed.
const GROWTH: [fn(Interval, Interval) -> Interval; 8] = [
    Interval::join,
    Interval::join,
    Interval::widen,
    Interval::widen,
    Interval::widen,
    Interval::widen,
    |_, _| Interval::ANY,
    |_, _| Interval::ANY,
];
const MAX_TIGHTENING_ROUNDS: usize = 2;

/// A program with more instructions than this has a single round, which assumes nothing.
const MAX_SIZE: usize = 10_000;

pub fn survey(context: &mut Context) {
    let functions = context.graph.callees_first.iter().map(|&id| &context.module.functions[id]);
    let is_small = functions.map(|function| function.size()).sum::<usize>() <= MAX_SIZE;
    let start = written_unseen(context);
    let proved = is_small.then(|| guess(context, &start)).flatten();
    let mut written = proved.unwrap_or_else(|| {
        context.ranges.contents = Contents::default();
        round(context, &start)
    });
    for _ in 0..if is_small { MAX_TIGHTENING_ROUNDS } else { 0 } {
        if written == context.ranges.contents {
            break;
        }
        context.ranges.contents = written;
        written = round(context, &start);
    }
    context.ranges.contents = written;
}

/// Enlarges the contents until they hold all that is written, and gives that.
fn guess(context: &mut Context, start: &Contents) -> Option<Contents> {
    context.ranges.contents = start.clone();
    GROWTH.into_iter().find_map(|grow| {
        let written = round(context, start);
        (!context.ranges.contents.include(&written, grow)).then_some(written)
    })
}

fn round(context: &mut Context, start: &Contents) -> Contents {
    let mut written = start.clone();
    for id in context.graph.callees_first.clone().into_iter().rev() {
        context
            .with_function(id, |context, function| analyse(function, context, Some(&mut written)));
    }
    written
}

/// What no store shows: the first contents of vectors and variables, and all that is written
/// through a `var` parameter.
fn written_unseen(context: &Context) -> Contents {
    let mut written = Contents::empty();
    let mut write = |places: &[Place], interval| {
        places.iter().for_each(|&place| written.write(place, interval));
    };
    write(&Place::cells(context.ranges.unfilled), Interval::only(0));
    for function in context.graph.callees_first.iter().map(|&id| &context.module.functions[id]) {
        function.for_each_use(|used| {
            if let Op::Address(Symbol::Global(global)) = function[used].op {
                write(&[Place::Global(global)], Interval::only(0));
            }
        });
        for address in escaping_addresses(function) {
            write(&Place::at(function[address].op), Interval::ANY);
        }
    }
    written
}
