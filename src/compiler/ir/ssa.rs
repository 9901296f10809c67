//! Turns variables into values, by the method of Cytron and others.
//!
//! A variable gets a block parameter wherever two of its assignments meet. Lowering uses this for
//! the variables of the source, and passes use it to repair a function after they have copied code.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{Block, Cfg, Function, Op, Value, Variable};

/// For each block, the variables that its last parameters stand for.
type JoinParameters = SecondaryMap<Block, SmallVec<[Variable; 4]>>;

/// Removes every [`Op::Get`] and [`Op::Set`], and the blocks that cannot be reached.
pub fn construct(function: &mut Function) {
    function.remove_unreachable_blocks();
    if !function.variables.is_empty() {
        let cfg = Cfg::of(function);
        let joins = add_parameters(function, &cfg);
        rename(function, &cfg, &joins);
        function.variables.clear();
    }
}

fn add_parameters(function: &mut Function, cfg: &Cfg) -> JoinParameters {
    let mut assignments = SecondaryMap::<Variable, Vec<Block>>::new();
    for &block in &cfg.order {
        for &value in &function[block].instructions {
            if let Op::Set(variable) = function[value].op {
                assignments[variable].push(block);
            }
        }
    }
    let frontiers = dominance_frontiers(cfg);
    let mut joins = JoinParameters::new();
    for (variable, pending) in assignments.iter_mut() {
        // Above its assignments a variable has no value, so nothing there can need it.
        let scope = pending.iter().copied().reduce(|a, b| cfg.common_dominator(a, b));
        while let (Some(scope), Some(block)) = (scope, pending.pop()) {
            for &join in &frontiers[block] {
                let in_scope = join != scope && cfg.dominates(scope, join);
                if in_scope && joins[join].last() != Some(&variable) {
                    joins[join].push(variable);
                    function.new_parameter(join);
                    pending.push(join);
                }
            }
        }
    }
    joins
}

/// For each block, the first blocks after it that it does not dominate.
fn dominance_frontiers(cfg: &Cfg) -> SecondaryMap<Block, SmallVec<[Block; 4]>> {
    let mut frontiers = SecondaryMap::<Block, SmallVec<[Block; 4]>>::new();
    for &join in &cfg.order {
        for &predecessor in cfg.predecessors(join) {
            for block in std::iter::successors(Some(predecessor), |&block| cfg.dominator(block)) {
                let known = frontiers[block].last() == Some(&join);
                if known || Some(block) == cfg.dominator(join) {
                    break;
                }
                frontiers[block].push(join);
            }
        }
    }
    frontiers
}

fn rename(function: &mut Function, cfg: &Cfg, joins: &JoinParameters) {
    let undefined = function.constant(0);
    let mut history = SecondaryMap::<Variable, Vec<(Block, Value)>>::new();
    let current = |assigned: &mut Vec<(Block, Value)>, block: Block| {
        while assigned.pop_if(|(place, _)| !cfg.dominates(*place, block)).is_some() {}
        assigned.last().map_or(undefined, |&(_, value)| value)
    };
    let mut read = SecondaryMap::<Value, Option<Value>>::new();
    for &block in &cfg.order {
        let mut data = std::mem::take(&mut function[block]);
        for (&variable, &value) in joins[block].iter().rev().zip(data.parameters.iter().rev()) {
            history[variable].push((block, value));
        }
        data.instructions.retain(|&value| {
            let instruction = &mut function[value];
            for operand in &mut instruction.operands {
                *operand = read[*operand].unwrap_or(*operand);
            }
            match instruction.op {
                Op::Get(variable) => read[value] = Some(current(&mut history[variable], block)),
                Op::Set(variable) => history[variable].push((block, instruction.operands[0])),
                _ => return true,
            }
            false
        });
        data.terminator.replace_operands(|operand| read[operand].unwrap_or(operand));
        for edge in data.terminator.edges_mut() {
            for &variable in &joins[edge.block] {
                edge.arguments.push(current(&mut history[variable], block));
            }
        }
        function[block] = data;
    }
}
