//! Functions, blocks and instructions.

use std::ops::{Index, IndexMut};

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cfg::postorder;
use super::{Arithmetic, Comparison, Op, Site, Variable};

#[derive(Clone, Default)]
pub struct Function {
    pub name: String,
    /// Where it is defined.
    pub site: Site,
    /// How many of its closure's fields, the first ones, may point to the heap.
    pub closure_pointers: u32,
    /// Whether it was cut out of a larger function. A run-time error does not list a call to it.
    pub is_piece: bool,
    /// Whether its body must stay where it is, and is not copied into any function, itself included.
    pub never_inline: bool,
    /// How deep the bodies that have been inlined into it nest.
    pub inlining_depth: u32,
    /// The first is [`Function::ENTRY`], to which nothing jumps.
    pub blocks: PrimaryMap<Block, BlockData>,
    /// Every value ever made, including those that no block holds any longer.
    pub values: PrimaryMap<Value, Instruction>,
    floating: FxHashMap<Op, Value>,
    pub(super) variables: PrimaryMap<Variable, ()>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(u32);
entity_impl!(Block, "b");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);
entity_impl!(Value, "v");

pub type Values = SmallVec<[Value; 4]>;

#[derive(Clone, Default)]
pub struct BlockData {
    pub parameters: Vec<Value>,
    pub instructions: Vec<Value>,
    pub terminator: Terminator,
    /// Whether it is expected to run seldom.
    pub is_cold: bool,
}

#[derive(Clone)]
pub struct Instruction {
    pub op: Op,
    pub operands: Values,
    pub site: Site,
}

#[derive(Clone, Default)]
pub enum Terminator {
    Jump(Edge),
    /// Takes the first edge if the condition holds.
    Branch(Value, [Edge; 2]),
    Return(Value),
    #[default]
    Unreachable,
}

#[derive(Clone, PartialEq)]
pub struct Edge {
    pub block: Block,
    pub arguments: Values,
}

impl Function {
    pub const ENTRY: Block = Block(0);

    pub fn new(name: impl Into<String>, site: Site, parameters: usize) -> Self {
        let mut function = Self { name: name.into(), site, ..Self::default() };
        function.new_block(parameters);
        function
    }

    pub fn parameters(&self) -> &[Value] {
        &self[Self::ENTRY].parameters
    }

    pub fn new_block(&mut self, parameters: usize) -> Block {
        let block = self.blocks.push(BlockData::default());
        for _ in 0..parameters {
            self.new_parameter(block);
        }
        block
    }

    pub fn new_parameter(&mut self, block: Block) -> Value {
        let parameter = self.new_value(Op::Parameter, &[], self.site);
        self[block].parameters.push(parameter);
        parameter
    }

    pub fn new_variable(&mut self) -> Variable {
        self.variables.push(())
    }

    /// Makes an instruction that is not in a block yet.
    pub fn new_value(&mut self, op: Op, operands: &[Value], site: Site) -> Value {
        self.values.push(Instruction { op, operands: Values::from_slice(operands), site })
    }

    pub fn append(&mut self, block: Block, op: Op, operands: &[Value], site: Site) -> Value {
        let value = self.new_value(op, operands, site);
        self[block].instructions.push(value);
        value
    }

    /// The one value of a constant or an address.
    pub fn floating(&mut self, op: Op) -> Value {
        let instruction = Instruction { op, operands: Values::new(), site: self.site };
        *self.floating.entry(op).or_insert_with(|| self.values.push(instruction))
    }

    pub fn constant(&mut self, number: i64) -> Value {
        self.floating(Op::Constant(number))
    }

    pub fn as_constant(&self, value: Value) -> Option<i64> {
        match self[value].op {
            Op::Constant(number) => Some(number),
            _ => None,
        }
    }

    /// The two sides of `value`, if it is a word plus a constant.
    pub fn as_offset(&self, value: Value) -> Option<(Value, i64)> {
        match (self[value].op, &self[value].operands[..]) {
            (Op::Arithmetic(Arithmetic::Add, mode), &[base, offset]) if !mode.is_exact() => {
                Some((base, self.as_constant(offset)?))
            }
            _ => None,
        }
    }

    /// The comparison that holds on that `side` of a branch on `condition`, and its operands.
    pub fn as_comparison(
        &self,
        condition: Value,
        side: usize,
    ) -> Option<(Comparison, Value, Value)> {
        match (self[condition].op, &self[condition].operands[..]) {
            (Op::Compare(comparison), &[a, b]) if side == 0 => Some((comparison, a, b)),
            (Op::Compare(comparison), &[a, b]) => Some((comparison.opposite(), b, a)),
            _ => None,
        }
    }

    /// Makes `value` another operation, in the same place.
    pub fn rewrite(&mut self, value: Value, op: Op, operands: &[Value]) {
        self[value].op = op;
        self[value].operands = Values::from_slice(operands);
    }

    /// If `value` loads or stores a cell that has a variable, makes it get or set that instead.
    pub fn access_variable(&mut self, value: Value, variable: impl Fn(Value) -> Option<Variable>) {
        match (self[value].op, &self[value].operands[..]) {
            (Op::Load(_), &[cell]) if let Some(variable) = variable(cell) => {
                self.rewrite(value, Op::Get(variable), &[])
            }
            (Op::Store(_), &[cell, stored]) if let Some(variable) = variable(cell) => {
                self.rewrite(value, Op::Set(variable), &[stored])
            }
            _ => {}
        }
    }

    pub fn instructions(&self) -> impl Iterator<Item = Value> + '_ {
        self.blocks.values().flat_map(|block| block.instructions.iter().copied())
    }

    /// Roughly how many machine instructions it takes.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.instructions.len() + 1).sum()
    }

    /// Drops the blocks that cannot be reached, and numbers the others anew.
    pub fn remove_unreachable_blocks(&mut self) {
        let reachable = postorder(Self::ENTRY, |block| self[block].terminator.successors().rev());
        if reachable.len() == self.blocks.len() {
            return;
        }
        let mut old = std::mem::take(&mut self.blocks);
        let mut renamed = SecondaryMap::with_default(Self::ENTRY);
        for &block in reachable.iter().rev() {
            renamed[block] = self.blocks.push(std::mem::take(&mut old[block]));
        }
        for edge in self.blocks.values_mut().flat_map(|block| block.terminator.edges_mut()) {
            edge.block = renamed[edge.block];
        }
    }

    /// Removes the unwanted parameters of blocks other than the entry, and their arguments.
    pub fn retain_parameters(&mut self, wanted: impl Fn(Value) -> bool) {
        for block in self.blocks.keys() {
            let mut terminator = std::mem::take(&mut self[block].terminator);
            for edge in terminator.edges_mut() {
                let mut parameters = self[edge.block].parameters.iter();
                edge.arguments.retain(|_| parameters.next().is_some_and(|&p| wanted(p)));
            }
            self[block].terminator = terminator;
        }
        for block in self.blocks.values_mut().skip(1) {
            block.parameters.retain(|&parameter| wanted(parameter));
        }
    }

    /// Removes the unwanted instructions, and says whether there were any.
    pub fn retain_instructions(
        &mut self,
        mut wanted: impl FnMut(Value, &Instruction) -> bool,
    ) -> bool {
        let before = self.size();
        for block in self.blocks.values_mut() {
            block.instructions.retain(|&value| wanted(value, &self.values[value]));
        }
        self.size() != before
    }

    /// Each parameter of a block other than the entry, with each value that is passed to it.
    pub fn passed_values(&self) -> impl Iterator<Item = (Value, Value)> + '_ {
        let edges = self.blocks.values().flat_map(|block| block.terminator.edges());
        edges.flat_map(|edge| {
            self[edge.block].parameters.iter().copied().zip(edge.arguments.iter().copied())
        })
    }

    /// The block that defines each value.
    pub fn defining_blocks(&self) -> SecondaryMap<Value, Option<Block>> {
        let mut defining_blocks = SecondaryMap::with_capacity(self.values.len());
        for (block, data) in &self.blocks {
            data.parameters
                .iter()
                .chain(&data.instructions)
                .for_each(|&value| defining_blocks[value] = Some(block));
        }
        defining_blocks
    }

    pub fn for_each_use(&self, mut visit: impl FnMut(Value)) {
        for block in self.blocks.keys() {
            self.for_each_use_in(block, &mut visit);
        }
    }

    pub fn for_each_use_in(&self, block: Block, mut visit: impl FnMut(Value)) {
        for &value in &self[block].instructions {
            self[value].operands.iter().copied().for_each(&mut visit);
        }
        self[block].terminator.operands().for_each(visit);
    }

    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::with_capacity(self.values.len());
        self.for_each_use(|value| counts[value] += 1);
        counts
    }

    pub fn replace_uses(&mut self, mut replacement: impl FnMut(Value) -> Value) {
        for block in self.blocks.values_mut() {
            for &value in &block.instructions {
                for operand in &mut self.values[value].operands {
                    *operand = replacement(*operand);
                }
            }
            block.terminator.replace_operands(&mut replacement);
        }
    }
}

impl Terminator {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_ref(edge),
            Self::Branch(_, edges) => edges,
            Self::Return(_) | Self::Unreachable => &[],
        }
    }

    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> + '_ {
        self.edges().iter().map(|edge| edge.block)
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_mut(edge),
            Self::Branch(_, edges) => edges,
            Self::Return(_) | Self::Unreachable => &mut [],
        }
    }

    /// The value that it tests or returns.
    pub fn tested_or_returned(&self) -> Option<Value> {
        match self {
            Self::Branch(value, _) | Self::Return(value) => Some(*value),
            Self::Jump(_) | Self::Unreachable => None,
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = Value> + '_ {
        let arguments = self.edges().iter().flat_map(|edge| edge.arguments.iter().copied());
        self.tested_or_returned().into_iter().chain(arguments)
    }

    pub fn replace_operands(&mut self, mut replacement: impl FnMut(Value) -> Value) {
        if let Self::Branch(value, _) | Self::Return(value) = self {
            *value = replacement(*value);
        }
        for argument in self.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments) {
            *argument = replacement(*argument);
        }
    }
}

impl Edge {
    pub fn new(block: Block, arguments: &[Value]) -> Self {
        Self { block, arguments: Values::from_slice(arguments) }
    }
}

macro_rules! index_by {
    ($key:ty, $field:ident, $output:ty) => {
        impl Index<$key> for Function {
            type Output = $output;

            fn index(&self, key: $key) -> &$output {
                &self.$field[key]
            }
        }

        impl IndexMut<$key> for Function {
            fn index_mut(&mut self, key: $key) -> &mut $output {
                &mut self.$field[key]
            }
        }
    };
}
index_by!(Value, values, Instruction);
index_by!(Block, blocks, BlockData);
