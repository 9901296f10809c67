//! Who calls whom.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{FunctionId, Module};

pub struct CallGraph {
    pub callees_first: Vec<FunctionId>,
    /// How many direct calls each function has from other functions.
    pub calls: SecondaryMap<FunctionId, u32>,
    /// The functions that may be called from places that the top-down order does not see first.
    has_unknown_callers: EntitySet<FunctionId>,
}

impl CallGraph {
    pub fn of(module: &Module) -> Self {
        let callees_first = module.callees_first();
        let (mut calls, mut has_unknown_callers, mut seen) =
            (SecondaryMap::new(), EntitySet::new(), EntitySet::new());
        for &id in &callees_first {
            let function = &module.functions[id];
            seen.insert(id);
            function.for_each_use(|used| has_unknown_callers.extend(function[used].op.closure()));
            for op in function.instructions().map(|value| function[value].op) {
                has_unknown_callers.extend(op.closure());
                if let Some(callee) = op.direct_callee().filter(|&callee| callee != id) {
                    calls[callee] += 1;
                    if !seen.contains(callee) {
                        has_unknown_callers.insert(callee);
                    }
                }
            }
        }
        Self { callees_first, calls, has_unknown_callers }
    }

    /// Whether every call to a function is direct, and is in itself or in a function
    /// that comes after it in [`callees_first`](Self::callees_first).
    pub fn sees_every_call(&self, id: FunctionId) -> bool {
        !self.has_unknown_callers.contains(id)
    }
}
