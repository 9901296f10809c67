//! Escape analysis: whether a value can outlive the call that it is in.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::compiler::ir::{Callee, Function, FunctionId, Op, Terminator, Value};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Usage {
    /// It may be stored, captured or returned, here or in a callee.
    pub escapes: bool,
    /// It is called, or its fields are read, here or in a callee.
    pub is_dereferenced: bool,
}

const ESCAPES: Usage = Usage { escapes: true, is_dereferenced: false };
const DEREFERENCED: Usage = Usage { escapes: false, is_dereferenced: true };

impl Usage {
    /// `in_callee` tells what a call does with one of its arguments, if that is known.
    pub fn in_function(
        id: FunctionId,
        function: &Function,
        in_callee: impl Fn(Op, usize) -> Option<Self>,
    ) -> SecondaryMap<Value, Self> {
        // What happens to a parameter happens to all that is passed to it.
        let mut sources = SecondaryMap::<Value, SmallVec<[Value; 4]>>::new();
        function.passed_values().for_each(|(parameter, passed)| sources[parameter].push(passed));
        let mut pending = Vec::new();
        for value in function.instructions() {
            let op = function[value].op;
            for (index, &operand) in function[value].operands.iter().enumerate() {
                match (op, index) {
                    (Op::Load(_) | Op::Store(_), 0) | (Op::Compare(_), _) => {}
                    (Op::Field(_) | Op::Call { callee: Callee::Closure, .. }, 0) => {
                        pending.push((operand, DEREFERENCED))
                    }
                    _ if op.direct_callee() == Some(id) => {
                        sources[function.parameters()[index]].push(operand)
                    }
                    _ => pending.push((operand, in_callee(op, index).unwrap_or(ESCAPES))),
                }
            }
        }
        for block in function.blocks.values() {
            if let Terminator::Return(value) = block.terminator {
                pending.push((value, ESCAPES));
            }
        }

        let mut usage = SecondaryMap::<Value, Self>::with_capacity(function.values.len());
        while let Some((value, more)) = pending.pop() {
            let old = usage[value];
            usage[value] = Self {
                escapes: old.escapes | more.escapes,
                is_dereferenced: old.is_dereferenced | more.is_dereferenced,
            };
            if usage[value] != old {
                pending.extend(sources[value].iter().map(|&source| (source, more)));
            }
        }
        usage
    }
}
