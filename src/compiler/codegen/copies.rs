//! Frees a lasting value from the register that it arrives in.
//!
//! Parameters, and the results of calls and divisions, come in fixed registers. When such a register
//! is needed again, Cranelift's allocator cuts the value's life into pieces, and the moves between
//! them often land inside a loop. A copy that is made at once can keep any one register to the end.

use cranelift_codegen::ir::{self as clif, InstBuilder, types::I64};
use cranelift_entity::EntitySet;

use super::writer::Clif;
use crate::compiler::ir::{Cfg, Function, Op, Value};

/// The values that come in a fixed register and outlive their block, in a function with a loop.
pub fn worthwhile(function: &Function, cfg: &Cfg) -> EntitySet<Value> {
    let mut copied = EntitySet::new();
    if !cfg.has_loop() {
        return copied;
    }
    let defining_blocks = function.defining_blocks();
    let is_fixed = |value: Value| match function[value].op {
        Op::Parameter => defining_blocks[value] == Some(Function::ENTRY),
        Op::Arithmetic(op, _) => {
            op.is_division() && function.as_constant(function[value].operands[1]).is_none()
        }
        op => op.is_call(),
    };
    for &block in &cfg.order {
        function.for_each_use_in(block, |used| {
            if defining_blocks[used] != Some(block) && is_fixed(used) {
                copied.insert(used);
            }
        });
    }
    copied.extend(function.passed_values().map(|(_, passed)| passed).filter(|&v| is_fixed(v)));
    copied
}

impl Clif<'_> {
    /// The same word in a register of its own. Cranelift has no instruction for that, so this adds
    /// zero, between two casts that keep the sum from being merged with its neighbours.
    pub fn copy(&mut self, word: clif::Value) -> clif::Value {
        let (code, flags) = (&mut self.builder, clif::MemFlagsData::new());
        let source = code.ins().bitcast(I64, flags, word);
        let sum = code.ins().iadd_imm_s(source, 0);
        code.ins().bitcast(I64, flags, sum)
    }
}
