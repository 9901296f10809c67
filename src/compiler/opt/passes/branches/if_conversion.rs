//! If-conversion: replaces a short `if` by running both arms and selecting the result, since a branch
//! that the processor predicts wrongly costs more than a dozen instructions.
//!
//! ```text
//! Before                         After
//!     if c then b1 else b2(x)    v1 = add.checked x, 1, c
//! b1: v1 = add.checked x, 1      v2 = select c, p, scratch
//!     store p, v1                store v2, v1
//!     jump b2(v1)                v3 = select c, v1, x
//!                                jump b2(v3)
//! ```
//!
//! An arm that is not chosen must do nothing: its checks get a guard, and its loads and stores go
//! to a scratch cell.

use rustc_hash::FxHashMap;

use super::select_cost::{self, Form};
use crate::compiler::ir::{
    Block, Cfg, Comparison, Edge, Function, Op, Site, Terminator, Value, Values,
};
use crate::compiler::opt::analysis::diamond::Diamond;
use crate::compiler::opt::analysis::prediction;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// How far back to look for a load of the cell that an arm stores to.
const MAX_LOOK_BACK: usize = 32;

/// The longest vector that is taken to fit in the cache: 4 MB of integers.
const MAX_CACHED_LENGTH: i64 = 1 << 19;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let mut changed = false;
    let cfg = Cfg::of(function);
    let sources = prediction::sources(function);
    for &block in cfg.order.iter().rev() {
        let Some(diamond) = Diamond::at(function, &cfg, block) else { continue };
        let converted = match select_cost::choose(function, &sources, &diamond) {
            Form::Branch => continue,
            Form::Selects => block,
            Form::SelectsIfShort(vector) => branch_on_length(function, block, vector),
        };
        convert(function, converted, &diamond);
        changed = true;
    }
    function.remove_unreachable_blocks();
    changed
}

/// Keeps the branch that ends `block` for when `vector` is long. Gives the block for when it is not.
fn branch_on_length(function: &mut Function, block: Block, vector: Value) -> Block {
    let (limit, site) = (function.constant(MAX_CACHED_LENGTH), function[vector].site);
    let length = function.append(block, Op::Length, &[vector], site);
    let is_long = function.append(block, Op::Compare(Comparison::Less), &[limit, length], site);
    let [long, short] = [(); 2].map(|()| function.new_block(0));
    let test = Terminator::Branch(is_long, [long, short].map(|side| Edge::new(side, &[])));
    function[long].terminator = std::mem::replace(&mut function[block].terminator, test);
    short
}

fn convert(function: &mut Function, block: Block, diamond: &Diamond) {
    let condition = diamond.condition;
    let (zero, site) = (function.constant(0), function[condition].site);
    let mut code = Predicator { function, block, site, scratch: None, contents: Vec::new() };
    code.recall_loads();
    let negation = code.emit(Op::Compare(Comparison::Equal), &[condition, zero]);
    let [mut then, mut otherwise] = [0, 1].map(|side| Arm::copy(code.function, diamond, side));
    let shared_store =
        take_shared_store(code.function, &mut then.instructions, &mut otherwise.instructions);
    code.append_arm(&then.instructions, condition);
    code.append_arm(&otherwise.instructions, negation);
    if let Some((op, address, [a, b])) = shared_store {
        let stored = code.emit(Op::Select, &[condition, a, b]);
        code.emit(op, &[address, stored]);
    }
    let results = then.results.into_iter().zip(otherwise.results);
    let selects: Values = results.map(|(a, b)| code.emit(Op::Select, &[condition, a, b])).collect();
    function[block].terminator = Terminator::Jump(Edge::new(diamond.join, &selects));
}

/// A copy of one side of a diamond, in no block yet.
struct Arm {
    instructions: Vec<Value>,
    /// What it passes to the join.
    results: Values,
}

impl Arm {
    fn copy(function: &mut Function, diamond: &Diamond, side: usize) -> Self {
        let passed = diamond.edges[side].arguments.clone();
        let Some(arm) = diamond.arms[side].map(|arm| function[arm].clone()) else {
            return Self { instructions: Vec::new(), results: passed };
        };
        let mut copies: FxHashMap<Value, Value> = arm.parameters.into_iter().zip(passed).collect();
        let copy = |value| copy::copy_instruction(function, value, &mut copies);
        let instructions = arm.instructions.into_iter().map(copy).collect();
        let results = arm.terminator.operands().map(|used| *copies.get(&used).unwrap_or(&used));
        Self { instructions, results: results.collect() }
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
    let is_element = |address: Value| matches!(function[address].op, Op::Element(..));
    let is_same =
        p == q || (is_element(p) && is_element(q) && function[p].operands == function[q].operands);
    is_same.then(|| {
        otherwise.remove(j);
        (function[then.remove(i)].op, p, [a, b])
    })
}

/// Appends instructions to a block so that they only take effect under a guard.
struct Predicator<'f> {
    function: &'f mut Function,
    block: Block,
    site: Site,
    scratch: Option<Value>,
    /// Addresses, with what they hold as long as the current arm is not chosen.
    contents: Vec<(Value, Value)>,
}

impl Predicator<'_> {
    fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.function.append(self.block, op, operands, self.site)
    }

    /// Notes what the block has loaded since anything could have changed memory.
    fn recall_loads(&mut self) {
        let function = &*self.function;
        let latest = function[self.block].instructions.iter().rev().take(MAX_LOOK_BACK);
        let unchanged =
            latest.take_while(|&&v| !matches!(function[v].op, Op::Store(_) | Op::Call { .. }));
        let loads = unchanged.filter(|&&value| matches!(function[value].op, Op::Load(_)));
        self.contents.extend(loads.map(|&load| (function[load].operands[0], load)));
    }

    fn append_arm(&mut self, instructions: &[Value], guard: Value) {
        instructions.iter().for_each(|&value| self.append_guarded(value, guard));
        if instructions.iter().any(|&value| matches!(self.function[value].op, Op::Store(_))) {
            self.contents.clear();
        }
    }

    fn append_guarded(&mut self, value: Value, guard: Value) {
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
