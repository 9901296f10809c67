//! Copying blocks within a function.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::ir::{Block, Cfg, Edge, Function, Op, Terminator, Value, Values, Variable};

/// Makes the values that leave each of `regions` go through variables, so that the region can be
/// copied. [`ssa::construct`](crate::compiler::ir::ssa::construct) then merges those of the copies.
pub fn export_values(function: &mut Function, regions: &[Vec<Block>]) {
    let mut region_of = SecondaryMap::new();
    for (index, region) in regions.iter().enumerate() {
        region.iter().for_each(|&block| region_of[block] = Some(index));
    }
    let mut exports = Exports {
        region_of,
        defining_blocks: function.defining_blocks(),
        variables: SecondaryMap::new(),
    };
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function[block].instructions) {
            function[value].operands = exports.read_operands(function, block, value);
            function[block].instructions.push(value);
        }
        let mut terminator = std::mem::take(&mut function[block].terminator);
        terminator.replace_operands(|used| exports.read(function, block, used));
        function[block].terminator = terminator;
    }
    for (value, &variable) in exports.variables.iter() {
        if let (Some(variable), Some(definition)) = (variable, exports.defining_blocks[value]) {
            function.append(definition, Op::Set(variable), &[value], function[value].site);
        }
    }
}

struct Exports {
    region_of: SecondaryMap<Block, Option<usize>>,
    defining_blocks: SecondaryMap<Value, Option<Block>>,
    variables: SecondaryMap<Value, Option<Variable>>,
}

impl Exports {
    fn read_operands(&mut self, function: &mut Function, block: Block, value: Value) -> Values {
        function[value]
            .operands
            .clone()
            .into_iter()
            .map(|used| self.read(function, block, used))
            .collect()
    }

    /// What stands for `used` at the end of `block`.
    fn read(&mut self, function: &mut Function, block: Block, used: Value) -> Value {
        let region = self.defining_blocks[used].and_then(|definition| self.region_of[definition]);
        let (op, site) = (function[used].op, function[used].site);
        if let Op::Get(_) = op {
            // An operand of an address that is being made again, which was read in that one's block.
            function.append(block, op, &[], site)
        } else if region.is_none() || region == self.region_of[block] {
            used
        } else if let Op::Element(..) = op {
            // Alias analysis must go on seeing that this address is in a vector.
            let operands = self.read_operands(function, block, used);
            function.append(block, op, &operands, site)
        } else {
            let variable = *self.variables[used].get_or_insert_with(|| function.new_variable());
            function.append(block, Op::Get(variable), &[], site)
        }
    }
}

/// Copies `blocks`, each of which comes after those of them that dominate it, and gives the copies
/// in that order. The edges between the copies still lead to the originals.
pub fn copy_blocks(function: &mut Function, blocks: &[Block]) -> Vec<Block> {
    let mut values = FxHashMap::default();
    let copy_block = |&block: &Block| {
        let (original, copy) = (function[block].clone(), function.new_block(0));
        values.extend(original.parameters.iter().map(|&p| (p, function.new_parameter(copy))));
        for value in original.instructions {
            let copied = copy_instruction(function, value, &mut values);
            function[copy].instructions.push(copied);
        }
        function[copy].terminator = original.terminator;
        function[copy].terminator.replace_operands(|used| *values.get(&used).unwrap_or(&used));
        copy
    };
    blocks.iter().map(copy_block).collect()
}

/// Copies the blocks of a loop, header first. The back edges of the copy lead to the original.
pub fn copy_loop_body(function: &mut Function, blocks: &[Block]) -> Vec<Block> {
    let copies = copy_blocks(function, blocks);
    let copy_of: FxHashMap<_, _> = blocks.iter().zip(&copies).skip(1).collect();
    for &copy in &copies {
        for edge in function[copy].terminator.edges_mut() {
            edge.block = copy_of.get(&edge.block).map_or(edge.block, |&&copy| copy);
        }
    }
    copies
}

/// Copies an instruction, with the `copies` of its operands where they have any.
pub fn copy_instruction(
    function: &mut Function,
    value: Value,
    copies: &mut FxHashMap<Value, Value>,
) -> Value {
    let mut instruction = function[value].clone();
    instruction.operands.iter_mut().for_each(|used| *used = *copies.get(used).unwrap_or(used));
    let copy = function.values.push(instruction);
    copies.insert(value, copy);
    copy
}

/// Makes the edges from `block` to `old` lead to `new`.
pub fn redirect(function: &mut Function, block: Block, old: Block, new: Block) {
    for edge in function[block].terminator.edges_mut().iter_mut().filter(|edge| edge.block == old) {
        edge.block = new;
    }
}

/// Makes `sources` reach `target` through a new, empty block.
pub fn split_edges(function: &mut Function, sources: &[Block], target: Block) -> Block {
    let block = function.new_block(function[target].parameters.len());
    function[block].terminator = Terminator::Jump(Edge::new(target, &function[block].parameters));
    sources.iter().for_each(|&source| redirect(function, source, target, block));
    block
}

/// Makes all that enters the loop at `header` do so through one new block.
pub fn preheader(function: &mut Function, cfg: &Cfg, header: Block) -> Block {
    let mut outside = cfg.predecessors(header).to_vec();
    outside.retain(|&block| !cfg.dominates(header, block));
    split_edges(function, &outside, header)
}
