//! Cuts a large function into pieces of bounded size.
//!
//! SSA construction, some passes and register allocation take more than linear time in the size of
//! a function. With a bound on that size, the whole compiler is linear and all code is optimised.
//!
//! A piece is a part of the dominator tree, so it has one entry. It becomes a function that takes
//! a *frame*, a stack area for the variables that pieces share. It returns a number that tells its
//! caller where to continue. The first piece, the *root*, is still the original function.
//!
//! ```text
//! f(n):                        f(n):                        f.part(frame):
//!   if n < 0 then b1 else b2     frame = frame.2              echo (load_slot.1 frame)
//! b1:                            store_slot.1 frame, n        ...
//!   echo n                       if n < 0 then b1 else b2     return 2      ; continue in b2
//!   ... a long table ...       b1:
//!   jump b2                      call f.part frame
//! b2: ...                        jump b2
//! ```
//!
//! This runs before SSA construction, while variables are still read and written by instructions.

mod cuts;
mod extract;
mod frame;
mod pieces;
mod prepare;

use crate::compiler::ir::{FunctionId, Module};
use frame::Frame;
use pieces::Pieces;

/// A block is at most this fraction of a piece.
const BLOCKS_PER_PIECE: usize = 8;

/// Cuts function `id` if it [weighs](cuts) more than `limit`, and returns the new functions.
pub fn cut(module: &mut Module, id: FunctionId, limit: usize) -> Vec<FunctionId> {
    let max_block_size = limit / BLOCKS_PER_PIECE;
    let function = &mut module.functions[id];
    function.remove_unreachable_blocks();
    if function.size() <= max_block_size || cuts::weight(function) <= limit {
        return Vec::new();
    }
    let mut function = std::mem::take(function);
    prepare::split_long_blocks(&mut function, max_block_size);
    prepare::parameters_to_variables(&mut function);
    let pieces = Pieces::of(&function, limit);
    prepare::shared_values_to_variables(&mut function, &pieces);
    let frame = Frame::of(&function, &pieces);
    extract::all(module, id, &function, &pieces, &frame)
}
