//! Cells, vectors and closures: allocating, reading and writing them, as [`abi`] lays them out.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKey, StackSlotKind,
};

use super::machine;
use super::translate::Translator;
use super::unit::Unit;
use super::writer::Clif;
use crate::abi::{self, Cells, Entry};
use crate::compiler::ir::{Function, Global, Kind, Op, Symbol, Value};

const WORD: i32 = abi::WORD as i32;
const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub fn global_address(global: Global) -> i64 {
    (abi::GLOBALS + u64::from(global.as_u32()) * abi::WORD) as i64
}

/// The size in words of the object that `value` allocates, and whether it may hold pointers,
/// unless the whole of it is left to the runtime.
pub fn allocation(function: &Function, value: Value) -> Option<(u64, bool)> {
    let operands = &function[value].operands;
    match function[value].op {
        Op::NewCell(kind) => Some((1, matches!(kind, Kind::Pointer(_)))),
        Op::Closure(_) => Some((1 + operands.len() as u64, true)),
        Op::Record(fields) => Some((1 + u64::from(fields), true)),
        Op::NewVector(cells) => {
            let length = u64::try_from(function.as_constant(operands[0])?).ok()?;
            let words = 1 + if cells == Cells::Bytes { length.div_ceil(abi::WORD) } else { length };
            let most = if cells == Cells::Vectors { 8 } else { abi::MAX_INLINE_WORDS };
            (words <= most).then_some((words, !matches!(cells, Cells::Bytes | Cells::Words)))
        }
        _ => None,
    }
}

impl Translator<'_, '_> {
    pub fn memory_instruction(&mut self, value: Value) -> Option<clif::Value> {
        if let Some((words, scanned)) = allocation(self.function, value) {
            let object = self.clif.allocate(words, scanned);
            self.initialise(value, object, words as usize, abi::comes_zeroed(words, scanned));
            return Some(object);
        }
        let operands = &self.function[value].operands[..];
        match self.function[value].op {
            Op::NewVector(cells) => {
                let arguments = [self.word(operands[0]), self.clif.constant(cells as i64)];
                return self.clif.call_runtime(Entry::NewVector, &arguments);
            }
            Op::Length => return Some(self.field(operands[0], 0)),
            Op::Field(index) => return Some(self.field(operands[0], 1 + index as usize)),
            Op::Element(_) => {
                let (base, offset) = self.address(value);
                return Some(self.clif.builder.ins().iadd_imm_s(base, i64::from(offset)));
            }
            Op::Load(kind) => {
                let (base, offset) = self.address(operands[0]);
                let ins = self.clif.builder.ins();
                return Some(match kind {
                    Kind::Byte => ins.uload8(I64, TRUSTED, base, offset),
                    _ => ins.load(I64, TRUSTED, base, offset),
                });
            }
            Op::ReadGlobal(global) => {
                let address = self.clif.symbol_address(Symbol::Global(global));
                return Some(self.clif.load_word(address, 0));
            }
            Op::Store(kind) => {
                let stored = match (kind, self.function.as_constant(operands[1])) {
                    (Kind::Byte, Some(truth)) => self.clif.builder.ins().iconst(I8, truth),
                    (Kind::Byte, None) => {
                        let word = self.word(operands[1]);
                        self.clif.builder.ins().ireduce(I8, word)
                    }
                    _ => self.word(operands[1]),
                };
                let (base, offset) = self.address(operands[0]);
                self.clif.builder.ins().store(TRUSTED, stored, base, offset);
            }
            Op::DefineGlobal(global) => {
                let (address, stored) =
                    (self.clif.symbol_address(Symbol::Global(global)), self.word(operands[0]));
                self.clif.store_word(address, 0, stored);
            }
            Op::SetField(index) => {
                let [record, stored] = self.words(operands);
                self.clif.store_word(record, 1 + index as usize, stored);
            }
            Op::StackCell(_) => {
                let key = StackSlotKey::new(value.as_u32().into());
                let slot =
                    StackSlotData::new_with_key(StackSlotKind::ExplicitSlot, WORD as u32, 3, key);
                self.slots.insert(value, self.clif.builder.create_sized_stack_slot(slot));
            }
            _ => {}
        }
        None
    }

    /// Fills in a new object. The fields of a record are left to be set.
    fn initialise(&mut self, value: Value, object: clif::Value, words: usize, zeroed: bool) {
        let operands = &self.function[value].operands;
        match self.function[value].op {
            Op::Closure(id) => {
                let code = self.clif.code_address(id);
                self.clif.store_word(object, 0, code);
                for (index, &captured) in operands.iter().enumerate() {
                    let captured = self.word(captured);
                    self.clif.store_word(object, 1 + index, captured);
                }
            }
            Op::NewVector(cells) => {
                let length = self.word(operands[0]);
                self.clif.store_word(object, 0, length);
                let fresh = if cells == Cells::Vectors { abi::UNSET_VECTOR } else { 0 };
                if fresh != 0 || !zeroed {
                    let fresh = self.clif.constant(fresh as i64);
                    (1..words).for_each(|index| self.clif.store_word(object, index, fresh));
                }
            }
            Op::NewCell(_) if !zeroed => {
                let zero = self.clif.constant(0);
                self.clif.store_word(object, 0, zero);
            }
            _ => {}
        }
    }

    fn field(&mut self, object: Value, index: usize) -> clif::Value {
        let object = self.word(object);
        self.clif.load_word(object, index)
    }

    /// An address as a base and an offset, computed next to its use to make one addressing mode.
    /// The base may be outside the vector, but no collection can come before it is used.
    fn address(&mut self, address: Value) -> (clif::Value, i32) {
        let Op::Element(kind) = self.function[address].op else { return (self.word(address), 0) };
        let [vector, index] = [0, 1].map(|place| self.function[address].operands[place]);
        let (index, cells) = match self.function.as_offset(index) {
            Some((base, cells @ -1024..1024)) if !self.is_computed(index) => (base, cells as i32),
            _ => (index, 0),
        };
        let [vector, mut index] = self.words(&[vector, index]);
        let size = if kind == Kind::Byte { 1 } else { WORD };
        if kind != Kind::Byte {
            index = match self.clif.as_constant(index) {
                Some(small @ 0..1024) => return (vector, WORD * (1 + cells + small as i32)),
                _ => self.clif.builder.ins().ishl_imm_u(index, 3),
            };
        }
        (self.clif.builder.ins().iadd(vector, index), WORD + size * cells)
    }
}

impl Clif<'_> {
    pub fn symbol_address(&mut self, symbol: Symbol) -> clif::Value {
        match symbol {
            Symbol::UnsetVector => self.constant(abi::UNSET_VECTOR as i64),
            Symbol::Global(global) => self.constant(global_address(global)),
            Symbol::Closure(id) => {
                let index = self.units.index(Unit::Function(id));
                self.data_address(machine::Symbol::Closure(index))
            }
            Symbol::Integer(index) => self.data_address(machine::Symbol::Integer(index as usize)),
        }
    }

    /// Takes the next object of the free run for its size. The runtime is asked for a new run.
    fn allocate(&mut self, words: u64, scanned: bool) -> clif::Value {
        let from_runtime = |this: &mut Self| {
            let arguments = [words as i64, scanned.into()].map(|number| this.constant(number));
            this.call_slow_path(Entry::Allocate, arguments)
        };
        if words > abi::MAX_INLINE_WORDS {
            return from_runtime(self);
        }
        let from_run = |this: &mut Self, exhausted| {
            let run = this.constant(abi::run_address(words, scanned) as i64);
            let (object, end) = (this.load_word(run, 0), this.load_word(run, 1));
            let is_free = this.builder.ins().icmp(IntCC::UnsignedLessThan, object, end);
            this.continue_if(is_free, exhausted);
            let next = this.builder.ins().iadd_imm_s(object, (words * abi::WORD) as i64);
            this.store_word(run, 0, next);
            object
        };
        self.usually(from_run, from_runtime)
    }

    pub fn load_word(&mut self, object: clif::Value, index: usize) -> clif::Value {
        self.builder.ins().load(I64, TRUSTED, object, WORD * index as i32)
    }

    pub fn store_word(&mut self, object: clif::Value, index: usize, word: clif::Value) {
        self.builder.ins().store(TRUSTED, word, object, WORD * index as i32);
    }
}
