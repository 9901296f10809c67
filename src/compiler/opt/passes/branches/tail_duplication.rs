//! Tail duplication: gives an unpredictable branch its own copy of an arm that other paths share,
//! as after `or`. What the branch has loaded and checked then serves in the copy, which
//! `if_conversion` can take.
//!
//! ```text
//! Before                     After
//! IF (or a b) [ x ] [ y ]    IF a [ x ] [ IF b [ x ] [ y ] ]
//! ```

use crate::compiler::ir::{Cfg, Function};
use crate::compiler::opt::analysis::diamond::Diamond;
use crate::compiler::opt::analysis::prediction::depends_on_data;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// The most instructions that the two arms may have.
const MAX_SIZE: usize = 32;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut changed = false;
    for &block in &cfg.order {
        let Some(diamond) = Diamond::at(function, &cfg, block) else { continue };
        let size: usize =
            diamond.arms.iter().flatten().map(|&arm| function[arm].instructions.len()).sum();
        if depends_on_data(function, diamond.condition) && size <= MAX_SIZE {
            for arm in
                diamond.arms.into_iter().flatten().filter(|&arm| cfg.predecessors(arm).len() > 1)
            {
                let copy = copy::copy_blocks(function, &[arm])[0];
                copy::redirect(function, block, arm, copy);
                changed = true;
            }
        }
    }
    function.remove_unreachable_blocks();
    changed
}
