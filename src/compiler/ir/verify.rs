//! Checks that a function is well formed, so that a faulty pass is caught where it goes wrong.

use cranelift_entity::SecondaryMap;

use super::{Block, Callee, Cfg, Function, Mode, Module, Op, Terminator, Value};
use crate::internal::InternalError;

/// Checks `function`, which belongs to `module` but may be out of it for the moment.
pub fn verify(module: &Module, function: &Function) -> Result<(), InternalError> {
    let cfg = Cfg::of(function);
    let mut verifier =
        Verifier { module, function, cfg: &cfg, defining_blocks: SecondaryMap::new() };
    cfg.order.iter().try_for_each(|&block| {
        verifier.block(block).map_err(|problem| {
            InternalError::new(format!("invalid IR in {block} of `{}`: {problem}", function.name))
        })
    })
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    cfg: &'a Cfg,
    /// The block of each value defined so far.
    defining_blocks: SecondaryMap<Value, Option<Block>>,
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}

impl Verifier<'_> {
    fn block(&mut self, block: Block) -> Result<(), String> {
        let function = self.function;
        let data = &function[block];
        for &parameter in &data.parameters {
            let is_one = function[parameter].op == Op::Parameter;
            require(is_one, || format!("{parameter} is not a parameter"))?;
            self.define(parameter, block)?;
        }
        for &value in &data.instructions {
            function[value].operands.iter().try_for_each(|&used| self.available(used, block))?;
            require(self.has_its_operands(value), || format!("{value} is malformed"))?;
            let is_returned = matches!(data.terminator, Terminator::Return(v) if v == value);
            let is_last = is_returned && data.instructions.last() == Some(&value);
            let in_place = is_last || !function[value].op.is_tail_call();
            require(in_place, || format!("{value} is not in tail position"))?;
            self.define(value, block)?;
        }
        data.terminator.operands().try_for_each(|used| self.available(used, block))?;
        for edge in data.terminator.edges() {
            let target = edge.block;
            require(target != Function::ENTRY, || "it jumps to the entry".into())?;
            let fits = edge.arguments.len() == function[target].parameters.len();
            require(fits, || format!("wrong number of arguments for {target}"))?;
            let entered = self.cfg.dominator(target).is_some_and(|d| self.cfg.dominates(d, block));
            require(entered, || format!("it enters a loop at {target}, which is not its header"))?;
        }
        Ok(())
    }

    fn define(&mut self, value: Value, block: Block) -> Result<(), String> {
        require(self.defining_blocks[value].replace(block).is_none(), || {
            format!("{value} is defined twice")
        })
    }

    fn available(&self, value: Value, block: Block) -> Result<(), String> {
        let defined = self.defining_blocks[value]
            .is_some_and(|definition| self.cfg.dominates(definition, block));
        let floats = self.function[value].op.is_floating();
        require(defined || floats, || format!("{value} is used where it may not be defined"))
    }

    fn has_its_operands(&self, value: Value) -> bool {
        let count = self.function[value].operands.len();
        match self.function[value].op {
            Op::Parameter | Op::Constant(_) | Op::Address(_) | Op::Get(_) | Op::Set(_) => false,
            Op::NewCell(_) | Op::StackCell(_) | Op::ReadGlobal(_) | Op::Record(_) => count == 0,
            Op::Assume | Op::NewVector(_) | Op::Length | Op::Load(_) => count == 1,
            Op::DefineGlobal(_) | Op::Field(_) | Op::LoadSlot(_) => count == 1,
            Op::Frame(_) | Op::HasAvx2 => count == 0,
            Op::Kernel(_) | Op::Reciprocal => count == 1,
            Op::StoreSlot(_) | Op::Below => count == 2,
            Op::Arithmetic(op, Mode::Checked) => !op.is_division() && matches!(count, 2 | 3),
            Op::Arithmetic(..) | Op::Bits(_) | Op::Compare(_) | Op::CompareExact(_) => count == 2,
            Op::Element(..) | Op::Store(_) | Op::SetField(_) | Op::CheckIf(_) => count == 2,
            Op::Select | Op::ByReciprocal(..) => count == 3,
            Op::Check(_) => matches!(count, 1 | 2),
            Op::CheckIndex => matches!(count, 3 | 4),
            Op::Closure(_) | Op::Call { callee: Callee::Closure, .. } => count > 0,
            Op::Call { callee: Callee::Direct(id), .. } => {
                let entry = self.module.functions[id].blocks.get(Function::ENTRY);
                entry.is_none_or(|entry| entry.parameters.len() == count)
            }
            Op::Runtime(_) => true,
        }
    }
}
