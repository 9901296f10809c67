//! Replaces a short `if` by running both arms and selecting the result, since a branch that the
//! processor guesses wrong costs more than a dozen instructions.
//!
//! An arm that is not chosen must do nothing: its checks get a guard, and its loads and stores go
//! to a scratch cell. That is only done where the condition looks hard to guess.

use rustc_hash::FxHashMap;

use crate::compiler::ir::{
    Block, Cfg, Comparison, Edge, Function, Kind, Mode, Op, Site, Terminator, Value, Values,
};
use crate::compiler::opt::Context;
use crate::compiler::opt::analysis::diamond::{
    Diamond, depends_on_data, keeps_best_index, tests_low_bits,
};
use crate::compiler::opt::rewrite::copy;

/// The most that both arms and their selects may cost, for any condition and for a hard one.
const MAX_COST: usize = 5;
const MAX_COST_IF_HARD: usize = 16;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let mut changed = false;
    let cfg = Cfg::of(function);
    for &block in cfg.order.iter().rev() {
        if let Some(diamond) =
            Diamond::at(function, &cfg, block).filter(|diamond| diamond.pays(function))
        {
            diamond.flatten(function, block);
            changed = true;
        }
    }
    function.remove_unreachable_blocks();
    changed
}

impl Diamond {
    fn pays(&self, function: &Function) -> bool {
        let [then, otherwise] = [0, 1].map(|side| {
            self.arms[side].map_or(&self.edges[side], |arm| &function[arm].terminator.edges()[0])
        });
        let mut cost =
            then.arguments.iter().zip(&otherwise.arguments).filter(|(a, b)| a != b).count();
        let mut choices = then.arguments.iter().zip(&otherwise.arguments);
        if choices.any(|(&a, &b)| keeps_best_index(function, self.condition, [a, b])) {
            return false;
        }
        let (mut checks, mut accesses) = (false, false);
        for &value in [0, 1].into_iter().flat_map(|side| self.instructions(function, side)) {
            let operands = &function[value].operands;
            cost += match function[value].op {
                Op::Element(_) | Op::Compare(_) => 0,
                op if op.is_speculable() => 1,
                Op::Arithmetic(op, Mode::Fits | Mode::Natural | Mode::Wrap)
                    if op.is_division()
                        && function.as_constant(operands[1]).is_some_and(|divisor| divisor > 0) =>
                {
                    3
                }
                Op::Arithmetic(_, Mode::Checked) if operands.len() == 2 => {
                    checks = true;
                    2
                }
                Op::Check(_) if operands.len() == 1 => {
                    checks = true;
                    1
                }
                Op::CheckIndex if operands.len() == 3 => {
                    checks = true;
                    1
                }
                Op::Load(Kind::Byte | Kind::Integer) | Op::Store(_) => {
                    accesses = true;
                    2
                }
                _ => return false,
            };
        }
        let is_hard = depends_on_data(function, self.condition)
            || (!accesses && tests_low_bits(function, self.condition));
        if is_hard { cost <= MAX_COST_IF_HARD } else { cost <= MAX_COST && !checks && !accesses }
    }

    fn flatten(self, function: &mut Function, block: Block) {
        let (zero, site) = (function.constant(0), function[self.condition].site);
        let mut code = Flattened { function, block, site, scratch: None, contents: Vec::new() };
        code.recall_loads();
        let guards =
            [self.condition, code.emit(Op::Compare(Comparison::Equal), &[self.condition, zero])];
        let [mut then, mut otherwise] = [0, 1].map(|side| self.copy_arm(code.function, side));
        let shared_store = take_shared_store(code.function, &mut then.0, &mut otherwise.0);
        for (instructions, guard) in [then.0, otherwise.0].into_iter().zip(guards) {
            let stores = instructions.iter().any(|&v| matches!(code.function[v].op, Op::Store(_)));
            instructions.into_iter().for_each(|value| code.guarded(value, guard));
            if stores {
                code.contents.clear();
            }
        }
        if let Some((op, address, [a, b])) = shared_store {
            let stored = code.emit(Op::Select, &[self.condition, a, b]);
            code.emit(op, &[address, stored]);
        }
        let passed = then.1.into_iter().zip(otherwise.1);
        let arguments: Values =
            passed.map(|(a, b)| code.emit(Op::Select, &[self.condition, a, b])).collect();
        function[block].terminator = Terminator::Jump(Edge::new(self.meeting, &arguments));
    }

    /// A copy of an arm's instructions, in no block yet, and what it passes to the meeting.
    fn copy_arm(&self, function: &mut Function, side: usize) -> (Vec<Value>, Values) {
        let passed = self.edges[side].arguments.clone();
        let Some(arm) = self.arms[side].map(|arm| function[arm].clone()) else {
            return (Vec::new(), passed);
        };
        let mut copies: FxHashMap<Value, Value> = arm.parameters.into_iter().zip(passed).collect();
        let instructions = arm
            .instructions
            .into_iter()
            .map(|v| copy::copy_instruction(function, v, &mut copies))
            .collect();
        (
            instructions,
            arm.terminator.operands().map(|used| *copies.get(&used).unwrap_or(&used)).collect(),
        )
    }
}

/// If the last thing that both arms do with memory is to store to one cell, takes those stores out.
fn take_shared_store(
    function: &Function,
    then: &mut Vec<Value>,
    otherwise: &mut Vec<Value>,
) -> Option<(Op, Value, [Value; 2])> {
    let last_access = |arm: &[Value]| {
        arm.iter().rposition(|&v| matches!(function[v].op, Op::Load(_) | Op::Store(_)))
    };
    let (i, j) = (last_access(then)?, last_access(otherwise)?);
    let (&[p, a], &[q, b]) =
        (&function[then[i]].operands[..], &function[otherwise[j]].operands[..])
    else {
        return None;
    };
    let is_element = |address: Value| matches!(function[address].op, Op::Element(_));
    let is_same =
        p == q || (is_element(p) && is_element(q) && function[p].operands == function[q].operands);
    is_same.then(|| {
        otherwise.remove(j);
        (function[then.remove(i)].op, p, [a, b])
    })
}

struct Flattened<'f> {
    function: &'f mut Function,
    block: Block,
    site: Site,
    scratch: Option<Value>,
    /// Addresses, with what they hold as long as the current arm is not chosen.
    contents: Vec<(Value, Value)>,
}

impl Flattened<'_> {
    fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.function.append(self.block, op, operands, self.site)
    }

    /// Notes what the block has loaded since anything could have changed memory.
    fn recall_loads(&mut self) {
        let function = &*self.function;
        let latest = function[self.block].instructions.iter().rev().take(2 * MAX_COST_IF_HARD);
        let unchanged =
            latest.take_while(|&&v| !matches!(function[v].op, Op::Store(_) | Op::Call { .. }));
        let loads = unchanged.filter(|&&value| matches!(function[value].op, Op::Load(_)));
        self.contents.extend(loads.map(|&load| (function[load].operands[0], load)));
    }

    fn guarded(&mut self, value: Value, guard: Value) {
        let operands = self.function[value].operands.clone();
        let known = self.contents.iter().find(|known| Some(&known.0) == operands.first());
        match self.function[value].op {
            // Writing back what was there keeps the address from depending on the condition.
            Op::Store(_) if let Some(&(_, old)) = known => {
                self.function[value].operands[1] =
                    self.emit(Op::Select, &[guard, operands[1], old]);
            }
            Op::Load(kind) | Op::Store(kind) => {
                let scratch = self.scratch.unwrap_or_else(|| self.emit(Op::StackCell(kind), &[]));
                self.scratch = Some(scratch);
                self.function[value].operands[0] =
                    self.emit(Op::Select, &[guard, operands[0], scratch]);
            }
            Op::Check(fault) => {
                self.function.rewrite(value, Op::CheckIf(fault), &[operands[0], guard])
            }
            op if op.can_fail() => self.function[value].operands.push(guard),
            _ => {}
        }
        self.function[self.block].instructions.push(value);
    }
}
