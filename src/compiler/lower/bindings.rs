//! Defining, reading and assigning bindings, wherever the plan has put them.

use super::Lowering;
use super::plan::Known;
use crate::compiler::ir::{Global, Kind, Op, Symbol, Value, Variable};
use crate::front::aps::check::tree::{BindingId, Storable};

/// How a function holds one of its own bindings. A variable in memory is held by its address.
#[derive(Clone, Copy)]
pub enum Local {
    Value(Value),
    /// The address of a frame cell that holds the value.
    Spilled(Value),
    /// A variable that nothing else can reach.
    Register(Variable),
}

/// The kind of a frame cell that holds a constant.
pub const ANY: Kind = Kind::Pointer(u32::MAX);

impl<L> Lowering<'_, '_, L> {
    fn in_memory(&self) -> bool {
        self.shared.in_memory || self.code.function.giant
    }

    /// Defines a constant, a function or a parameter.
    pub(super) fn define(&mut self, binding: BindingId, value: Value) {
        let plan = self.shared.plan.bindings[binding];
        if plan.is_static {
            return;
        }
        if plan.is_global() {
            let global = self.new_global(binding);
            self.emit(Op::DefineGlobal(global), &[value]);
        }
        let mut local = Local::Value(value);
        if self.in_memory() {
            let cell = self.emit(Op::StackCell(ANY), &[]);
            self.emit(Op::Store(ANY), &[cell, value]);
            local = Local::Spilled(cell);
        }
        self.locals.insert(binding, local);
    }

    /// Defines a `VAR`, which starts as 0, `false` or the unset vector.
    pub(super) fn define_variable(&mut self, binding: BindingId, storable: Storable) {
        let (plan, kind) = (self.shared.plan.bindings[binding], self.shared.kind(storable));
        if plan.is_global() {
            self.new_global(binding);
        } else if plan.is_shared() {
            let cell = self.emit(Op::NewCell(kind), &[]);
            self.define(binding, cell);
        } else if self.in_memory() {
            let cell = self.emit(Op::StackCell(kind), &[]);
            self.locals.insert(binding, Local::Value(cell));
        } else {
            self.locals.insert(binding, Local::Register(self.code.function.new_variable()));
        }
        let fresh =
            if storable.depth == 0 { Op::Constant(0) } else { Op::Address(Symbol::UnsetVector) };
        let fresh = self.code.function.floating(fresh);
        self.assign(binding, fresh);
    }

    fn new_global(&mut self, binding: BindingId) -> Global {
        let name = self.shared.bindings[binding].name.to_string();

        *self.shared.globals[binding].insert(self.shared.module.globals.push(name))
    }

    fn cell_kind(&self, binding: BindingId) -> Option<Kind> {
        self.shared.bindings[binding].cell.map(|storable| self.shared.kind(storable))
    }

    pub(super) fn read(&mut self, binding: BindingId) -> Value {
        let word = self.word_for(binding);
        match (self.locals.get(&binding), self.cell_kind(binding)) {
            (Some(Local::Register(_)), _) | (_, None) => word,
            (_, Some(kind)) => self.emit(Op::Load(kind), &[word]),
        }
    }

    pub(super) fn assign(&mut self, binding: BindingId, value: Value) {
        if let Some(&Local::Register(variable)) = self.locals.get(&binding) {
            self.emit(Op::Set(variable), &[value]);
        } else if let Some(kind) = self.cell_kind(binding) {
            let address = self.word_for(binding);
            self.emit(Op::Store(kind), &[address, value]);
        }
    }

    /// The word that stands for a binding: its value, or its address if it is a cell in memory.
    pub(super) fn word_for(&mut self, binding: BindingId) -> Value {
        let plan = self.shared.plan.bindings[binding];
        match (self.locals.get(&binding), plan.known, self.shared.globals[binding]) {
            (Some(&Local::Value(value)), ..) => value,
            (Some(&Local::Spilled(cell)), ..) => self.emit(Op::Load(ANY), &[cell]),
            (Some(&Local::Register(variable)), ..) => self.emit(Op::Get(variable), &[]),
            (_, Some(Known::Word(word)), _) => self.code.constant(word),
            (_, Some(Known::Function(id)), _) if plan.is_static => self.closure(id, None),
            (.., Some(global)) if self.cell_kind(binding).is_some() => {
                self.code.function.floating(Op::Address(Symbol::Global(global)))
            }
            (.., Some(global)) => self.emit(Op::ReadGlobal(global), &[]),
            (.., None) => self.captured(binding),
        }
    }
}
