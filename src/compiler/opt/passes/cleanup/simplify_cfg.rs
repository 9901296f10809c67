//! Simplifies control flow: branches on constants, parameters that can be only one value, chains of
//! blocks, and jumps to blocks that do nothing but jump or branch.
//!
//! ```text
//! Before                          After
//!     if a then b1 else b2(0)         if a then b1 else no
//! b1: jump b2(b)                  b1: if b then yes else no
//! b2(both):
//!     if both then yes else no
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{Block, Cfg, Edge, Function, Op, Terminator, Value};
use crate::compiler::opt::passes::context::{Context, MAX_ROUNDS};

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let round = |function: &mut Function| {
        let mut changed = decide_branches(function);
        function.remove_unreachable_blocks();
        changed |= remove_trivial_parameters(function);
        changed |= merge_chains(function);
        function.remove_unreachable_blocks();
        changed |= thread_jumps(function);
        function.remove_unreachable_blocks();
        changed
    };
    (0..MAX_ROUNDS).take_while(|_| round(function)).count() > 0
}

fn decide_branches(function: &mut Function) -> bool {
    let mut changed = false;
    for block in function.blocks.keys() {
        let Terminator::Branch(condition, [then, otherwise]) = &function[block].terminator else {
            continue;
        };
        function[block].terminator = match function[*condition].op {
            Op::Constant(0) => Terminator::Jump(otherwise.clone()),
            Op::Constant(_) => Terminator::Jump(then.clone()),
            _ if then == otherwise => Terminator::Jump(then.clone()),
            _ => continue,
        };
        changed = true;
    }
    changed
}

fn remove_trivial_parameters(function: &mut Function) -> bool {
    #[derive(Clone, Copy, Default)]
    enum Passed {
        #[default]
        Nothing,
        Only(Value),
        Several,
    }
    let mut passed = SecondaryMap::<Value, Passed>::with_capacity(function.values.len());
    for (parameter, value) in
        function.passed_values().filter(|(parameter, value)| parameter != value)
    {
        passed[parameter] = match passed[parameter] {
            Passed::Nothing => Passed::Only(value),
            Passed::Only(other) if other == value => continue,
            _ => Passed::Several,
        };
    }
    if !passed.values().any(|passed| matches!(passed, Passed::Only(_))) {
        return false;
    }
    function.retain_parameters(|parameter| !matches!(passed[parameter], Passed::Only(_)));
    function.replace_uses(|used| {
        let mut value = used;
        while let Passed::Only(earlier) = passed[value] {
            value = earlier;
        }
        if value != used {
            passed[used] = Passed::Only(value);
        }
        value
    });
    true
}

fn merge_chains(function: &mut Function) -> bool {
    let mut predecessor_counts = SecondaryMap::<Block, u32>::with_capacity(function.blocks.len());
    for block in function.blocks.values() {
        block.terminator.successors().for_each(|successor| predecessor_counts[successor] += 1);
    }
    let mut changed = false;
    for block in function.blocks.keys() {
        while let Terminator::Jump(Edge { block: next, ref arguments }) = function[block].terminator
            && predecessor_counts[next] == 1
            && arguments.is_empty()
        {
            let next = std::mem::take(&mut function[next]);
            function[block].instructions.extend(next.instructions);
            function[block].terminator = next.terminator;
            changed = true;
        }
    }
    changed
}

/// Does an empty block's work at the end of its predecessors, where more may be known.
fn thread_jumps(function: &mut Function) -> bool {
    if function.blocks.values().skip(1).all(|block| !block.instructions.is_empty()) {
        return false;
    }
    let (cfg, defining_blocks) = (Cfg::of(function), function.defining_blocks());
    let mut needed = EntitySet::new();
    for &block in &cfg.order {
        function.for_each_use_in(block, |used| {
            needed.extend(defining_blocks[used].filter(|&definition| definition != block))
        });
        if !function[block].instructions.is_empty() || cfg.is_loop_header(block) {
            needed.insert(block);
        }
    }
    let mut changed = false;
    for &block in cfg.order.iter().rev() {
        for index in 0..function[block].terminator.edges().len() {
            let edge = &function[block].terminator.edges()[index];
            if needed.contains(edge.block) {
                continue;
            }
            let (target, is_jump) =
                (&function[edge.block], function[block].terminator.tested_or_returned().is_none());
            let passed = |used: Value| {
                target.parameters.iter().position(|&p| p == used).map(|i| edge.arguments[i])
            };
            let mut onward = target.terminator.clone();
            onward.replace_operands(|used| passed(used).unwrap_or(used));
            let tests_parameter = target.terminator.tested_or_returned().and_then(passed).is_some();
            match onward {
                Terminator::Jump(edge) => function[block].terminator.edges_mut()[index] = edge,
                Terminator::Branch(condition, edges)
                    if let Some(truth) = function.as_constant(condition) =>
                {
                    function[block].terminator.edges_mut()[index] =
                        edges[usize::from(truth == 0)].clone();
                }
                Terminator::Branch(..) if is_jump && tests_parameter => {
                    function[block].terminator = onward
                }
                Terminator::Return(_) if is_jump => function[block].terminator = onward,
                _ => continue,
            }
            changed = true;
        }
    }
    changed
}
