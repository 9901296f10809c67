//! Guesses at values that the parameter of a loop never exceeds. The walk drops those that fail.
//!
//! ```text
//! SET i (sub n 1); WHILE (lt 0 i) [ ... SET i (sub i 1) ]     i <= its first value
//! (if (eq i n) ... (loop (add i 1)))                          i <= n
//! ```

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::compiler::ir::Comparison::{Equal, NotEqual};
use crate::compiler::ir::{Block, Cfg, Function, Op, Value};

const MAX_GUESSES: usize = 3;

pub type UpperBounds = SecondaryMap<Value, SmallVec<[Value; MAX_GUESSES]>>;

pub fn guess(function: &mut Function, cfg: &Cfg) -> UpperBounds {
    let defining_blocks = function.defining_blocks();
    let mut guesser = Guesser { function, cfg, defining_blocks, bounds: UpperBounds::new() };
    guesser.guess_first_values();
    for [a, b] in guesser.equality_tests() {
        guesser.guess_end(a, b);
        guesser.guess_end(b, a);
    }
    guesser.bounds
}

struct Guesser<'a> {
    function: &'a mut Function,
    cfg: &'a Cfg,
    defining_blocks: SecondaryMap<Value, Option<Block>>,
    bounds: UpperBounds,
}

impl Guesser<'_> {
    /// A parameter that counts down stays at or below its first value.
    fn guess_first_values(&mut self) {
        let (function, cfg) = (&*self.function, self.cfg);
        for &header in cfg.order.iter().filter(|&&block| cfg.is_loop_header(block)) {
            let Some(before) = cfg.dominator(header) else { continue };
            let entry =
                function[before].terminator.edges().iter().find(|edge| edge.block == header);
            let first_values = entry.iter().flat_map(|edge| &edge.arguments);
            for (&parameter, &first) in function[header].parameters.iter().zip(first_values) {
                self.bounds[parameter].push(first);
            }
        }
    }

    fn equality_tests(&self) -> Vec<[Value; 2]> {
        let operands =
            |value: Value| match (self.function[value].op, &self.function[value].operands[..]) {
                (Op::Compare(Equal | NotEqual) | Op::CompareExact(Equal | NotEqual), &[a, b]) => {
                    Some([a, b])
                }
                _ => None,
            };
        self.function.instructions().filter_map(operands).collect()
    }

    /// A parameter that counts up until it equals `end` stays at or below that.
    fn guess_end(&mut self, counter: Value, end: Value) {
        let Some(header) = self.loop_of(counter) else { return };
        if self.bounds[counter].len() < MAX_GUESSES {
            self.hoist_length(end, header);
            if self.is_defined_before(end, header) {
                self.bounds[counter].push(end);
            }
        }
    }

    /// The header that `value` is a parameter of. The entry counts as one, since recursive calls
    /// return to it.
    fn loop_of(&self, value: Value) -> Option<Block> {
        let block =
            self.defining_blocks[value].filter(|_| self.function[value].op == Op::Parameter)?;
        (block == Function::ENTRY || self.cfg.is_loop_header(block)).then_some(block)
    }

    fn is_defined_before(&self, value: Value, header: Block) -> bool {
        self.defining_blocks[value].is_none_or(|block| {
            self.cfg.dominator(header).is_some_and(|before| self.cfg.dominates(block, before))
        })
    }

    /// The length of a vector that is known before the loop can be read before it too.
    fn hoist_length(&mut self, length: Value, header: Block) {
        if self.function[length].op == Op::Length
            && let Some(block) = self.defining_blocks[length]
            && let Some(before) = self.cfg.dominator(header)
            && self.cfg.dominates(header, block)
            && self.is_defined_before(self.function[length].operands[0], header)
        {
            self.function[block].instructions.retain(|&value| value != length);
            self.function[before].instructions.push(length);
            self.defining_blocks[length] = Some(before);
        }
    }
}
