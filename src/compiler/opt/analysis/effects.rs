//! What a caller may know about a function without looking inside it.

use super::alias::Region;
use super::escape::Usage;
use crate::compiler::ir::{Cfg, Function, Op};
use crate::compiler::opt::Context;

#[derive(Clone)]
pub struct Summary {
    pub reads: Region,
    pub writes: Region,
    /// Whether a second call with the same arguments can only return what the first did.
    pub is_repeatable: bool,
    pub parameters: Vec<Usage>,
    pub size: usize,
    pub has_loop: bool,
    pub is_recursive: bool,
}

impl Summary {
    pub fn of(function: &Function, context: &Context) -> Self {
        let (mut reads, mut writes, mut is_repeatable, mut is_recursive) = (0, 0, true, false);
        for value in function.instructions() {
            let op = function[value].op;
            if op.direct_callee() == Some(context.id) {
                is_recursive = true;
            } else {
                reads |= context.reads(function, value);
                writes |= context.writes(function, value);
                is_repeatable &= context.is_repeatable(op) || matches!(op, Op::Closure(_));
            }
        }
        let usage = Usage::in_function(function, context);
        let parameters = function.parameters().iter().map(|&parameter| usage[parameter]).collect();
        let has_loop = Cfg::of(function).has_loop();
        Self {
            reads,
            writes,
            is_repeatable,
            parameters,
            size: function.size(),
            has_loop,
            is_recursive,
        }
    }
}

impl Context<'_> {
    pub fn callee_summary(&self, op: Op) -> Option<&Summary> {
        self.summaries[op.direct_callee()?].as_ref()
    }

    pub fn is_repeatable(&self, op: Op) -> bool {
        op.is_repeatable() || self.callee_summary(op).is_some_and(|callee| callee.is_repeatable)
    }
}
