//! A Cranelift function being written. The other files add to it what they need.

use cranelift_codegen::ir::condcodes::CondCode;
use cranelift_codegen::ir::{self as clif, InstBuilder, InstructionData, types::I64};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

use super::machine;
use super::unit::Units;

pub struct Clif<'a> {
    pub units: &'a Units<'a>,
    pub builder: FunctionBuilder<'a>,
    /// Whether to use [`overflow_jump`](super::overflow_jump).
    pub overflow_jumps: bool,
    /// What the function refers to, in the order of Cranelift's names.
    pub symbols: Vec<machine::Symbol>,
    pub callees: FxHashMap<machine::Symbol, clif::FuncRef>,
}

impl<'a> Clif<'a> {
    pub fn new(units: &'a Units<'a>, builder: FunctionBuilder<'a>, overflow_jumps: bool) -> Self {
        Self { units, builder, overflow_jumps, symbols: Vec::new(), callees: FxHashMap::default() }
    }

    pub fn constant(&mut self, number: i64) -> clif::Value {
        self.builder.ins().iconst(I64, number)
    }

    /// A block that is placed out of the way, at the end of the function.
    pub fn cold_block(&mut self) -> clif::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// A block that is as cold as the current one.
    pub fn next_block(&mut self) -> clif::Block {
        if self.is_cold() { self.cold_block() } else { self.builder.create_block() }
    }

    pub fn is_cold(&self) -> bool {
        self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
    }

    /// Goes on if `condition` holds, and to `otherwise` if not.
    pub fn continue_if(&mut self, condition: clif::Value, otherwise: clif::Block) {
        let next = self.next_block();
        self.branch_aside(condition, next, otherwise);
        self.builder.switch_to_block(next);
    }

    /// Cranelift lays out the second successor next, unless it alone is cold. So where both are
    /// cold, the comparison is turned round to keep `otherwise` out of the way.
    pub fn branch_aside(
        &mut self,
        condition: clif::Value,
        next: clif::Block,
        otherwise: clif::Block,
    ) {
        let graph = &self.builder.func.dfg;
        match graph.value_def(condition).inst().map(|test| graph.insts[test]) {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) if self.is_cold() => {
                let fails = self.builder.ins().icmp(cond.complement(), a, b);
                self.builder.ins().brif(fails, otherwise, &[], next, &[])
            }
            _ => self.builder.ins().brif(condition, next, &[], otherwise, &[]),
        };
    }

    /// The result of `fast`, unless it jumps to the block that it is passed: then that of `slow`.
    pub fn with_slow_path(
        &mut self,
        fast: impl FnOnce(&mut Self, clif::Block) -> clif::Value,
        slow: impl FnOnce(&mut Self) -> clif::Value,
    ) -> clif::Value {
        let (cold, end) = (self.cold_block(), self.next_block());
        let result = fast(self, cold);
        self.builder.ins().jump(end, &[result.into()]);
        self.builder.switch_to_block(cold);
        let result = slow(self);
        self.builder.ins().jump(end, &[result.into()]);
        self.builder.switch_to_block(end);
        self.builder.append_block_param(end, I64)
    }
}
