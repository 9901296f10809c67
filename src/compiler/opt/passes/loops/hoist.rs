//! Loop-invariant code motion: moves out of a loop what is the same on every iteration, such as
//! lengths, rows, variables, arithmetic and checks.
//!
//! ```text
//! Before                               After
//! WHILE ...                            CONST row (vec int) (nth m i);
//!   [ ECHO (nth (nth m i) j); ... ]    WHILE ...
//!                                        [ ECHO (nth row j); ... ]
//! ```
//!
//! What can fail moves only from the very start of the loop, where it would have been the first
//! thing to happen. From anywhere else, only what is safe on any path moves.

use cranelift_entity::SecondaryMap;

use super::preheaders::{safe_address, with_preheaders};
use crate::compiler::ir::{Block, Cfg, Function, Kind, Loop, Loops, Op, Symbol, Value};
use crate::compiler::opt::analysis::alias::Region;
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    with_preheaders(function, context, hoist)
}

fn hoist(function: &mut Function, context: &Context, cfg: &Cfg) -> bool {
    let loops = Loops::of(cfg);
    let writes = context.effects.loop_writes(function, &loops);
    let mut defining_blocks = function.defining_blocks();
    let mut changed = false;
    for each in &loops.all {
        let Some(preheader) = cfg.dominator(each.header) else { continue };
        let size = function[preheader].instructions.len();
        Hoister {
            function,
            context,
            loops: &loops,
            each,
            preheader,
            defining_blocks: &mut defining_blocks,
            writes: writes[each.index],
        }
        .run();
        changed |= function[preheader].instructions.len() != size;
    }
    changed
}

struct Hoister<'a, 'c> {
    function: &'a mut Function,
    context: &'a Context<'c>,
    loops: &'a Loops,
    each: &'a Loop,
    preheader: Block,
    defining_blocks: &'a mut SecondaryMap<Value, Option<Block>>,
    writes: Region,
}

impl Hoister<'_, '_> {
    fn run(&mut self) {
        // What is kept across a call is spilled, and costs as much to reload as to recompute.
        let mut instructions =
            self.each.blocks.iter().flat_map(|&block| &self.function[block].instructions);
        let has_call =
            instructions.any(|&value| matches!(self.function[value].op, Op::Call { .. }));
        for &block in &self.each.blocks {
            let mut is_first = block == self.each.header;
            for value in std::mem::take(&mut self.function[block].instructions) {
                let moves = self.is_invariant(value)
                    && (is_first || (!has_call && self.make_speculable(value)));
                if moves {
                    self.defining_blocks[value] = Some(self.preheader);
                    self.function[self.preheader].instructions.push(value);
                } else {
                    is_first &= !self.function[value].op.has_effect();
                    self.function[block].instructions.push(value);
                }
            }
        }
    }

    fn is_invariant(&self, value: Value) -> bool {
        let operands = &self.function[value].operands;
        let repeats = match self.function[value].op {
            Op::Load(kind) => {
                self.context.effects.region(self.function, operands[0], kind) & self.writes == 0
            }
            op => self.context.effects.is_idempotent(op),
        };
        let is_inside = |&used: &Value| {
            self.defining_blocks[used]
                .is_some_and(|definition| self.loops.contains(self.each, definition))
        };
        repeats && !operands.iter().any(is_inside)
    }

    /// Whether `value` can run before the loop whatever would have happened, if need be in another form.
    fn make_speculable(&mut self, value: Value) -> bool {
        match self.function[value].op {
            Op::Load(kind) => {
                let address = self.function[value].operands[0];
                match self.function[address].op {
                    Op::Element(..) => self.load_within_bounds(value, address, kind),
                    Op::Select => return false,
                    _ => {}
                }
                true
            }
            Op::Arithmetic(op, mode) if op.is_division() && !mode.is_exact() => {
                self.function.as_constant(self.function[value].operands[1]) > Some(0)
            }
            op => op.is_speculable() || matches!(op, Op::ReadGlobal(_)),
        }
    }

    /// The index has not been checked yet. If it is wrong, the load yields something that can safely
    /// be taken for a vector.
    fn load_within_bounds(&mut self, load: Value, address: Value, kind: Kind) {
        let (block, site) = (self.preheader, self.function[load].site);
        let old_size = self.function[block].instructions.len();
        let (inside, address) = safe_address(self.function, block, address);
        if matches!(kind, Kind::Exact | Kind::Pointer(_)) {
            let unset = self.function.floating(Op::Address(Symbol::UnsetVector));
            let loaded = self.function.append(block, Op::Load(kind), &[address], site);
            self.function.rewrite(load, Op::Select, &[inside, loaded, unset]);
        } else {
            self.function.rewrite(load, Op::Load(kind), &[address]);
        }
        for &value in &self.function[block].instructions[old_size..] {
            self.defining_blocks[value] = Some(block);
        }
    }
}
