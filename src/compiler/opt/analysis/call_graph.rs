//! Who calls whom.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{FunctionId, Module};

pub struct CallGraph {
    pub callees_first: Vec<FunctionId>,
    /// How many direct calls each function has from other functions.
    pub calls: SecondaryMap<FunctionId, u32>,
    open: EntitySet<FunctionId>,
}

impl CallGraph {
    pub fn of(module: &Module) -> Self {
        let callees_first = module.callees_first();
        let (mut calls, mut open, mut seen) =
            (SecondaryMap::new(), EntitySet::new(), EntitySet::new());
        for &id in &callees_first {
            let function = &module.functions[id];
            seen.insert(id);
            function.for_each_use(|used| open.extend(function[used].op.closure()));
            for op in function.instructions().map(|value| function[value].op) {
                open.extend(op.closure());
                if let Some(callee) = op.direct_callee().filter(|&callee| callee != id) {
                    calls[callee] += 1;
                    if function.giant || !seen.contains(callee) {
                        open.insert(callee);
                    }
                }
            }
        }
        Self { callees_first, calls, open }
    }

    /// Whether every call to a function is direct, and is in itself or in an optimised function
    /// that comes after it in [`callees_first`](Self::callees_first).
    pub fn sees_every_call(&self, id: FunctionId) -> bool {
        !self.open.contains(id)
    }
}
