//! What an instruction may read and write. For a call, that comes from a summary of the callee.

use cranelift_entity::SecondaryMap;

use super::alias::{self, EVERYWHERE, Region};
use super::escape::Usage;
use crate::compiler::ir::{Cfg, Function, FunctionId, Kind, Loops, Module, Op, Value};

pub struct Effects {
    address_taken: Region,
    pub summaries: SecondaryMap<FunctionId, Option<Summary>>,
}

/// What a caller may know about a function without looking inside it.
#[derive(Clone)]
pub struct Summary {
    pub reads: Region,
    pub writes: Region,
    /// Whether a second call with the same arguments can only return what the first did.
    pub is_idempotent: bool,
    pub parameters: Vec<Usage>,
    pub size: usize,
    pub has_loop: bool,
    pub is_recursive: bool,
    /// Whether its own code makes a vector.
    pub allocates: bool,
}

impl Effects {
    pub fn new(module: &Module) -> Self {
        Self { address_taken: alias::address_taken(module), summaries: SecondaryMap::new() }
    }

    pub fn summarise(&mut self, id: FunctionId, function: &Function) {
        let [reads, writes] = self.regions(id, function);
        let (mut is_idempotent, mut is_recursive, mut allocates) = (true, false, false);
        for value in function.instructions() {
            let op = function[value].op;
            if op.direct_callee() == Some(id) {
                is_recursive = true;
            } else {
                allocates |= matches!(op, Op::NewVector(_));
                is_idempotent &= self.is_idempotent(op) || matches!(op, Op::Closure(_));
            }
        }
        let usage = self.usage(id, function);
        self.summaries[id] = Some(Summary {
            reads,
            writes,
            is_idempotent,
            parameters: function.parameters().iter().map(|&parameter| usage[parameter]).collect(),
            size: function.size(),
            has_loop: Cfg::of(function).has_loop(),
            is_recursive,
            allocates,
        });
    }

    /// Brings up to date the regions of a function that has a summary.
    pub fn narrow_summary(&mut self, id: FunctionId, function: &Function) {
        let [reads, writes] = self.regions(id, function);
        if let Some(summary) = &mut self.summaries[id] {
            (summary.reads, summary.writes) = (reads, writes);
        }
    }

    /// What a function reads, and what it writes.
    fn regions(&self, id: FunctionId, function: &Function) -> [Region; 2] {
        let others =
            function.instructions().filter(|&v| function[v].op.direct_callee() != Some(id));
        others.fold([0, 0], |[reads, writes], value| {
            [reads | self.reads(function, value), writes | self.writes(function, value)]
        })
    }

    pub fn callee_summary(&self, op: Op) -> Option<&Summary> {
        self.summaries[op.direct_callee()?].as_ref()
    }

    pub fn is_idempotent(&self, op: Op) -> bool {
        op.is_idempotent() || self.callee_summary(op).is_some_and(|callee| callee.is_idempotent)
    }

    /// What becomes of each value of a function, there and in its callees.
    pub fn usage(&self, id: FunctionId, function: &Function) -> SecondaryMap<Value, Usage> {
        Usage::in_function(id, function, |op, index| {
            Some(self.callee_summary(op)?.parameters[index])
        })
    }

    pub fn region(&self, function: &Function, address: Value, kind: Kind) -> Region {
        alias::region(function, address, kind, self.address_taken)
    }

    pub fn reads(&self, function: &Function, value: Value) -> Region {
        match function[value].op {
            Op::Load(kind) => self.region(function, function[value].operands[0], kind),
            op @ Op::Call { .. } => {
                self.callee_summary(op).map_or(EVERYWHERE, |callee| callee.reads)
            }
            _ => 0,
        }
    }

    pub fn writes(&self, function: &Function, value: Value) -> Region {
        match function[value].op {
            Op::Store(kind) => self.region(function, function[value].operands[0], kind),
            op @ Op::Call { .. } => {
                self.callee_summary(op).map_or(EVERYWHERE, |callee| callee.writes)
            }
            Op::Kernel(_) => EVERYWHERE,
            _ => 0,
        }
    }

    /// What each loop writes, with the loops inside it.
    pub fn loop_writes(&self, function: &Function, loops: &Loops) -> Vec<Region> {
        let mut writes = vec![0; loops.all.len()];
        for each in &loops.all {
            for &value in each.blocks.iter().flat_map(|&block| &function[block].instructions) {
                writes[each.index] |= self.writes(function, value);
            }
            if let Some(parent) = each.parent {
                writes[parent] |= writes[each.index];
            }
        }
        writes
    }
}
