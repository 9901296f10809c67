//! A *preheader* is a block that does nothing but enter a loop. Code that leaves the loop goes there.

use crate::compiler::ir::{Block, Cfg, Function, Op, Value};
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::passes::cleanup::simplify_cfg;
use crate::compiler::opt::rewrite::copy::preheader;

/// Runs a pass on loops, with a preheader as the dominator of each header.
pub fn with_preheaders(
    function: &mut Function,
    context: &mut Context,
    pass: impl FnOnce(&mut Function, &Context, &Cfg) -> bool,
) -> bool {
    let cfg = Cfg::of(function);
    let headers = cfg.order.iter().filter(|&&block| cfg.is_loop_header(block));
    let preheaders: Vec<Block> = headers.map(|&header| preheader(function, &cfg, header)).collect();
    if preheaders.is_empty() {
        return false;
    }
    let changed = pass(function, context, &Cfg::of(function));
    simplify_cfg::run(function, context);
    changed
}

/// Whether the index of `element` is in bounds, and an address that can be read either way: that
/// of the cell, or else that of the vector's length.
pub fn safe_address(function: &mut Function, preheader: Block, element: Value) -> (Value, Value) {
    let [vector, index] = [0, 1].map(|position| function[element].operands[position]);
    let site = function[element].site;
    let mut emit = |op, operands: &[Value]| function.append(preheader, op, operands, site);
    let length = emit(Op::Length, &[vector]);
    let inside = emit(Op::Below, &[index, length]);
    (inside, emit(Op::Select, &[inside, element, vector]))
}
