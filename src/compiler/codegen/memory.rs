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
use crate::abi::{self, Cells, Contents, Entry, Layout};
use crate::compiler::ir::{Function, Global, Kind, Op, Symbol, Value};

const WORD: i32 = abi::WORD as i32;
const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// The largest vector, in words, that is allocated inline. Each unset vector in it takes a store.
const MAX_INLINE_VECTOR: u64 = 32;
const MAX_INLINE_VECTOR_OF_VECTORS: u64 = 8;

/// Where a global is, as an offset from [`abi::DATA_SYMBOL`].
pub fn global_address(global: Global) -> i64 {
    (abi::GLOBALS + u64::from(global.as_u32()) * abi::WORD) as i64
}

/// Whether generated code allocates an object for `value` itself, and does not leave the whole of
/// the work to the runtime.
pub fn allocates_inline(function: &Function, value: Value) -> bool {
    matches!(function[value].op, Op::NewCell(_) | Op::Closure(_) | Op::Record(_))
        || small_vector(function, value).is_some()
}

fn small_vector(function: &Function, value: Value) -> Option<Layout> {
    let Op::NewVector(cells) = function[value].op else { return None };
    let length = u64::try_from(function.as_constant(function[value].operands[0])?).ok()?;
    let layout = Layout::of_vector(length, cells);
    let max =
        if cells == Cells::Vectors { MAX_INLINE_VECTOR_OF_VECTORS } else { MAX_INLINE_VECTOR };
    (layout.words <= max).then_some(layout)
}

impl Translator<'_, '_> {
    pub fn memory_instruction(&mut self, value: Value) -> Option<clif::Value> {
        if let Some(layout) = self.inline_layout(value) {
            let object = self.clif.allocate(layout);
            self.initialise(value, object, layout);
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
            Op::Element(..) => {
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

    /// The layout of the object that `value` [allocates inline](allocates_inline), if it does.
    fn inline_layout(&self, value: Value) -> Option<Layout> {
        let (words, contents) = match self.function[value].op {
            Op::NewCell(Kind::Byte | Kind::Integer) => (1, Contents::RAW),
            Op::NewCell(Kind::Exact) => (1, Contents::INTEGERS),
            Op::NewCell(Kind::Pointer(_)) => (1, Contents::POINTERS),
            Op::Closure(id) => {
                let pointers = self.clif.units.module.functions[id].closure_pointers;
                (1 + self.function[value].operands.len() as u64, Contents::fields(pointers))
            }
            Op::Record(fields) => (1 + u64::from(fields), Contents::POINTERS),
            _ => return small_vector(self.function, value),
        };
        Some(Layout { words, contents })
    }

    /// Fills in a new object. The fields of a record are left to be set.
    fn initialise(&mut self, value: Value, object: clif::Value, layout: Layout) {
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
                let initial = match cells {
                    Cells::Vectors => self.clif.shared(abi::UNSET_VECTOR),
                    _ if layout.comes_zeroed() => return,
                    _ => self.clif.constant(0),
                };
                for index in 1..layout.words as usize {
                    self.clif.store_word(object, index, initial);
                }
            }
            Op::NewCell(_) if !layout.comes_zeroed() => {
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
        let Op::Element(kind, _) = self.function[address].op else {
            return (self.word(address), 0);
        };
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
            Symbol::UnsetVector => self.shared(abi::UNSET_VECTOR),
            Symbol::Global(global) => self.shared(global_address(global) as u64),
            Symbol::Closure(id) => {
                let index = self.units.index(Unit::Function(id));
                self.data_address(machine::Symbol::Closure(index), 0)
            }
            Symbol::Integer(index) => {
                self.data_address(machine::Symbol::Integer(index as usize), 0)
            }
        }
    }

    /// The address of one of the offsets in [`abi`], computed from the program counter.
    pub fn shared(&mut self, offset: u64) -> clif::Value {
        self.data_address(machine::Symbol::Data, offset as i64)
    }

    /// Takes the next object from the free run of its class, or asks the runtime for a new run.
    fn allocate(&mut self, layout: Layout) -> clif::Value {
        let from_runtime = |this: &mut Self| {
            let arguments =
                [layout.words as i64, layout.contents.0.into()].map(|number| this.constant(number));
            this.call_slow_path(Entry::Allocate, arguments)
        };
        let Some(class) = layout.class() else { return from_runtime(self) };
        let from_run = |this: &mut Self, exhausted| {
            let run = this.shared(abi::run(class));
            let (object, end) = (this.load_word(run, 0), this.load_word(run, 1));
            let is_free = this.builder.ins().icmp(IntCC::UnsignedLessThan, object, end);
            this.continue_if(is_free, exhausted);
            let next = this.builder.ins().iadd_imm_s(object, (layout.words * abi::WORD) as i64);
            this.store_word(run, 0, next);
            object
        };
        self.with_slow_path(from_run, from_runtime)
    }

    pub fn load_word(&mut self, object: clif::Value, index: usize) -> clif::Value {
        self.builder.ins().load(I64, TRUSTED, object, WORD * index as i32)
    }

    pub fn store_word(&mut self, object: clif::Value, index: usize, word: clif::Value) {
        self.builder.ins().store(TRUSTED, word, object, WORD * index as i32);
    }
}
