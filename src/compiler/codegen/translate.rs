//! One function of our IR, as Cranelift IR. Every value is an `i64`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    self as clif, BlockArg, InstBuilder, SourceLoc, StackSlot, StackSlotData, StackSlotKind,
    TrapCode,
};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::{EntitySet, SecondaryMap};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::writer::Clif;
use super::{calls, copies, machine};
use crate::abi;
use crate::compiler::ir::{
    Bits, Block, Cfg, Comparison, Edge, Function, Loops, Op, Terminator, Value,
};
use crate::fault::Fault;

pub struct Translator<'t, 'a> {
    pub clif: &'t mut Clif<'a>,
    pub function: &'a Function,
    blocks: SecondaryMap<Block, Option<clif::Block>>,
    values: SecondaryMap<Value, Option<clif::Value>>,
    pub slots: FxHashMap<Value, StackSlot>,
    /// The values that are used as words, and not only tested, loaded from or indexed by.
    needed: EntitySet<Value>,
}

impl<'t, 'a> Translator<'t, 'a> {
    pub fn new(clif: &'t mut Clif<'a>, function: &'a Function) -> Self {
        let mut needed = EntitySet::with_capacity(function.values.len());
        for block in function.blocks.values() {
            for &value in &block.instructions {
                let operands = &function[value].operands;
                let words = match function[value].op {
                    Op::Select | Op::Check(_) | Op::Assume | Op::Load(_) | Op::Store(_) => {
                        &operands[1..]
                    }
                    Op::Arithmetic(..) => &operands[..2],
                    Op::CheckIndex => &operands[..3],
                    Op::Element(..) if function.as_offset(operands[1]).is_some() => &operands[..1],
                    Op::CheckIf(_) => &[],
                    _ => operands,
                };
                needed.extend(words.iter().copied());
            }
            let is_branch = matches!(block.terminator, Terminator::Branch(..));
            needed.extend(block.terminator.operands().skip(is_branch.into()));
        }
        let (blocks, values) =
            (SecondaryMap::new(), SecondaryMap::with_capacity(function.values.len()));
        Self { clif, function, blocks, values, slots: FxHashMap::default(), needed }
    }

    pub fn function(&mut self, is_main: bool) {
        let function = self.function;
        let convention = if is_main { CallConv::SystemV } else { CallConv::Tail };
        self.clif.builder.func.signature =
            calls::signature(convention, function.parameters().len(), true);
        let cfg = Cfg::of(function);
        let loops = Loops::of(&cfg);
        let copied = copies::worthwhile(function, &cfg);
        for &block in &cfg.order {
            let translated = self.block(block);
            self.clif.builder.switch_to_block(translated);
            function[block].parameters.iter().for_each(|&p| self.copy_if_in(&copied, p));
            for &value in &function[block].instructions {
                self.clif.builder.set_srcloc(SourceLoc::new(function[value].site.as_u32()));
                self.values[value] = self.instruction(value);
                self.copy_if_in(&copied, value);
            }
            if !function[block]
                .instructions
                .last()
                .is_some_and(|&last| function[last].op.is_tail_call())
            {
                self.terminator(&function[block].terminator, &loops);
            }
        }
    }

    fn copy_if_in(&mut self, copied: &EntitySet<Value>, value: Value) {
        if copied.contains(value) {
            self.values[value] = self.values[value].map(|word| self.clif.copy(word));
        }
    }

    fn block(&mut self, block: Block) -> clif::Block {
        *self.blocks[block].get_or_insert_with(|| {
            let translated = self.clif.builder.create_block();
            if self.function[block].is_cold {
                self.clif.builder.set_cold_block(translated);
            }
            for &parameter in &self.function[block].parameters {
                self.values[parameter] =
                    Some(self.clif.builder.append_block_param(translated, I64));
            }
            translated
        })
    }

    fn terminator(&mut self, terminator: &Terminator, loops: &Loops) {
        match terminator {
            Terminator::Jump(edge) => {
                let (block, arguments) = self.edge(edge);
                self.clif.builder.ins().jump(block, &arguments);
            }
            Terminator::Branch(condition, edges) => self.branch(*condition, edges, loops),
            Terminator::Return(value) => {
                let value = self.word(*value);
                self.clif.builder.ins().return_(&[value]);
            }
            Terminator::Unreachable => {
                self.clif.builder.ins().trap(TrapCode::HEAP_OUT_OF_BOUNDS);
            }
        }
    }

    /// Cranelift lays out the second successor next. That is the one which stays in the loop, or
    /// failing that the `else`, so that a chain of tests takes a single jump.
    fn branch(&mut self, condition: Value, [then, otherwise]: &[Edge; 2], loops: &Loops) {
        let depths = loops.depth(then.block).cmp(&loops.depth(otherwise.block));
        let [far, near] = if depths.is_gt() { [otherwise, then] } else { [then, otherwise] };
        // Without a block of their own, the moves and constants of an exit would lie in the loop's way.
        let exit = depths.is_ne().then(|| match self.function[far.block].is_cold {
            true => self.clif.cold_block(),
            false => self.clif.builder.create_block(),
        });
        let first = exit.map_or_else(|| self.edge(far), |exit| (exit, SmallVec::new()));
        let (second, condition) = (self.edge(near), self.condition(condition, depths.is_gt()));
        self.clif.builder.ins().brif(condition, first.0, &first.1, second.0, &second.1);
        if let Some(exit) = exit {
            self.clif.builder.switch_to_block(exit);
            let (block, arguments) = self.edge(far);
            self.clif.builder.ins().jump(block, &arguments);
        }
    }

    fn edge(&mut self, edge: &Edge) -> (clif::Block, SmallVec<[BlockArg; 8]>) {
        (self.block(edge.block), edge.arguments.iter().map(|&v| self.word(v).into()).collect())
    }

    fn instruction(&mut self, value: Value) -> Option<clif::Value> {
        let operands = &self.function[value].operands[..];
        let op = self.function[value].op;
        Some(match op {
            Op::Compare(_) | Op::Below if self.needed.contains(value) => {
                let condition = self.condition(value, false);
                self.clif.builder.ins().uextend(I64, condition)
            }
            Op::CompareExact(_) => {
                let [a, b] = self.words(operands);
                self.clif.comparable(a, b)
            }
            Op::Arithmetic(arithmetic, mode) => {
                let [a, b] = self.words(operands);
                let Some(&guard) = operands.get(2) else {
                    return Some(self.clif.arithmetic(arithmetic, mode, a, b));
                };
                let (result, fits) = self.clif.overflowing(arithmetic, a, b);
                self.fail_unless(fits, Fault::Overflow, &[], Some(guard));
                result
            }
            Op::Reciprocal => {
                let divisor = self.word(operands[0]);
                self.clif.reciprocal(divisor)
            }
            Op::ByReciprocal(op, mode) => {
                let operands = self.words(operands);
                self.clif.divide_by_reciprocal(op, mode, operands)
            }
            Op::Bits(bits) => {
                let [a, b] = self.words(operands);
                let ins = self.clif.builder.ins();
                match bits {
                    Bits::And => ins.band(a, b),
                    Bits::Or => ins.bor(a, b),
                    Bits::Xor => ins.bxor(a, b),
                }
            }
            Op::Select => {
                let [then, otherwise] = self.words(&operands[1..]);
                let condition = self.condition(operands[0], false);
                self.clif.builder.ins().select(condition, then, otherwise)
            }
            Op::Check(fault) => {
                self.check(fault, operands);
                return None;
            }
            Op::CheckIf(fault) => {
                let holds = self.condition(operands[0], false);
                self.fail_unless(holds, fault, &[], Some(operands[1]));
                return None;
            }
            Op::CheckIndex => {
                self.check_index(operands);
                return None;
            }
            Op::Element(..) if !self.needed.contains(value) => return None,
            Op::Frame(words) => {
                let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * words, 3);
                let slot = self.clif.builder.create_sized_stack_slot(slot);
                self.clif.builder.ins().stack_addr(I64, slot, 0)
            }
            Op::LoadSlot(index) => {
                let frame = self.word(operands[0]);
                self.clif.load_word(frame, index as usize)
            }
            Op::StoreSlot(index) => {
                let [frame, word] = self.words(operands);
                self.clif.store_word(frame, index as usize, word);
                return None;
            }
            Op::Call { callee, tail } => return self.call(callee, tail, operands),
            Op::Kernel(id) => {
                let (frame, index) =
                    (self.word(operands[0]), self.clif.units.all.len() + id.as_u32() as usize);
                let signature = || calls::signature(CallConv::PreserveAll, 1, false);
                let kernel = self.clif.callee(machine::Symbol::Function(index), signature);
                self.clif.builder.ins().call(kernel, &[frame]);
                return None;
            }
            Op::HasAvx2 => {
                let flag = self.clif.shared(abi::HAS_AVX2);
                self.clif.load_word(flag, 0)
            }
            Op::Runtime(entry) => {
                let arguments: Vec<_> =
                    operands.iter().map(|&operand| self.word(operand)).collect();
                return self.clif.call_runtime(entry, &arguments);
            }
            _ => return self.memory_instruction(value),
        })
    }

    /// A value in a register. What takes one instruction to make is made again at each use, which
    /// keeps it from holding a register in between.
    pub fn word(&mut self, value: Value) -> clif::Value {
        match (self.function[value].op, self.values[value]) {
            (Op::CompareExact(_), _) => {
                let condition = self.condition(value, false);
                self.clif.builder.ins().uextend(I64, condition)
            }
            (_, Some(word)) => word,
            (Op::Constant(number), _) => self.clif.constant(number),
            (Op::Address(symbol), _) => self.clif.symbol_address(symbol),
            (Op::StackCell(_), _) => self.clif.builder.ins().stack_addr(I64, self.slots[&value], 0),
            // An instruction that has no result yields 0.
            _ => self.clif.constant(0),
        }
    }

    /// Whether `value` is in a register anyway, whatever addresses are made from it.
    pub fn is_computed(&self, value: Value) -> bool {
        self.needed.contains(value) || self.function[value].op.can_fail()
    }

    pub fn words<const N: usize>(&mut self, values: &[Value]) -> [clif::Value; N] {
        std::array::from_fn(|index| self.word(values[index]))
    }

    /// Something to branch on. A comparison is repeated next to its use, where the two fuse.
    pub fn condition(&mut self, value: Value, negated: bool) -> clif::Value {
        let operands = &self.function[value].operands;
        let (code, [a, b]) = match (self.function[value].op, self.values[value]) {
            (Op::Compare(comparison), _) => (condition_code(comparison), self.words(operands)),
            (Op::Below, _) => (IntCC::UnsignedLessThan, self.words(operands)),
            (Op::CompareExact(comparison), Some(a)) => {
                (condition_code(comparison), [a, self.word(operands[1])])
            }
            _ => (IntCC::NotEqual, [self.word(value), self.clif.constant(0)]),
        };
        let code = if negated { clif::condcodes::CondCode::complement(code) } else { code };
        self.clif.builder.ins().icmp(code, a, b)
    }
}

fn condition_code(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::NotEqual => IntCC::NotEqual,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
    }
}
