//! Turns variables into values, by the method of Cytron and others.
//!
//! A variable gets a block parameter wherever two of its assignments meet. Lowering uses this for
//! the variables of the source, and passes use it to mend a function after they have copied code.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{Block, Cfg, Function, Op, Value, Variable};

/// For each block, the variables that its last parameters stand for.
type Meetings = SecondaryMap<Block, SmallVec<[Variable; 4]>>;

/// Removes every [`Op::Get`] and [`Op::Set`], and the blocks that cannot be reached.
pub fn construct(function: &mut Function) {
    function.remove_unreachable_blocks();
    if !function.variables.is_empty() {
        let cfg = Cfg::of(function);
        let meetings = add_parameters(function, &cfg);
        rename(function, &cfg, &meetings);
        function.variables.clear();
    }
}

fn add_parameters(function: &mut Function, cfg: &Cfg) -> Meetings {
    let mut assignments = SecondaryMap::<Variable, Vec<Block>>::new();
    for &block in &cfg.order {
        for &value in &function[block].instructions {
            if let Op::Set(variable) = function[value].op {
                assignments[variable].push(block);
            }
        }
    }
    let frontiers = dominance_frontiers(cfg);
    let mut meetings = Meetings::new();
    for (variable, pending) in assignments.iter_mut() {
        // Above its assignments a variable has no value, so nothing there can need it.
        let scope = pending.iter().copied().reduce(|a, b| cfg.common_dominator(a, b));
        while let (Some(scope), Some(block)) = (scope, pending.pop()) {
            for &meeting in &frontiers[block] {
                let in_scope = meeting != scope && cfg.dominates(scope, meeting);
                if in_scope && meetings[meeting].last() != Some(&variable) {
                    meetings[meeting].push(variable);
                    function.new_parameter(meeting);
                    pending.push(meeting);
                }
            }
        }
    }
    meetings
}

/// For each block, the first blocks after it that it does not dominate.
fn dominance_frontiers(cfg: &Cfg) -> SecondaryMap<Block, SmallVec<[Block; 4]>> {
    let mut frontiers = SecondaryMap::<Block, SmallVec<[Block; 4]>>::new();
    for &meeting in &cfg.order {
        for &predecessor in cfg.predecessors(meeting) {
            for block in std::iter::successors(Some(predecessor), |&block| cfg.dominator(block)) {
                let known = frontiers[block].last() == Some(&meeting);
                if known || Some(block) == cfg.dominator(meeting) {
                    break;
                }
                frontiers[block].push(meeting);
            }
        }
    }
    frontiers
}

fn rename(function: &mut Function, cfg: &Cfg, meetings: &Meetings) {
    let undefined = function.constant(0);
    let mut history = SecondaryMap::<Variable, Vec<(Block, Value)>>::new();
    let current = |assigned: &mut Vec<(Block, Value)>, block: Block| {
        while assigned.pop_if(|(place, _)| !cfg.dominates(*place, block)).is_some() {}
        assigned.last().map_or(undefined, |&(_, value)| value)
    };
    let mut read = SecondaryMap::<Value, Option<Value>>::new();
    for &block in &cfg.order {
        let mut data = std::mem::take(&mut function[block]);
        for (&variable, &value) in meetings[block].iter().rev().zip(data.parameters.iter().rev()) {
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
            for &variable in &meetings[edge.block] {
                edge.arguments.push(current(&mut history[variable], block));
            }
        }
        function[block] = data;
    }
}
