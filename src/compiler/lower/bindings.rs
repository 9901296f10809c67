//! Defining, reading and assigning bindings, wherever the plan has put them, and ending them.

use super::Lowering;
use super::captures::Class;
use super::plan::Known;
use crate::compiler::ir::{Global, Kind, Op, Symbol, Value, Variable};
use crate::front::aps::check::tree::{BindingId, Storable};

/// How a function holds one of its own bindings. A `VAR` in memory is held by its address.
#[derive(Clone, Copy)]
pub enum Local {
    Value(Value),
    /// The same word in a variable, which can be cleared, or shown by a debugger.
    Named(Variable),
    /// A `VAR` that nothing else can reach.
    Register(Variable),
}

/// The kind of a cell that holds words of any type.
pub const ANY: Kind = Kind::Pointer(u32::MAX);

impl<L> Lowering<'_, '_, L> {
    /// Lowers code whose definitions are dead once it has run. Those that may point to the heap
    /// are then cleared, or a global or a frame would keep their objects alive.
    pub(super) fn with_scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.to_clear.replace(Vec::new());
        let result = lower(self);
        for binding in std::mem::replace(&mut self.to_clear, outer).unwrap_or_default() {
            self.clear(binding);
        }
        result
    }

    /// Has a binding cleared at the end of its scope if that is needed, and says whether it is.
    fn clear_later(&mut self, binding: BindingId, contents: Class) -> bool {
        let may_point = contents == Class::Pointer || self.mode().is_exact();
        self.to_clear.as_mut().filter(|_| may_point).map(|scope| scope.push(binding)).is_some()
    }

    /// A cell can be cleared too: only `RETURN` takes a closure out of an APS block.
    fn clear(&mut self, binding: BindingId) {
        if let Some(storable) = self.shared.bindings[binding].cell {
            return self.reset(binding, storable);
        }
        let zero = self.code.constant(0);
        if let Some(&Local::Named(variable)) = self.locals.get(&binding) {
            self.emit(Op::Set(variable), &[zero]);
        }
        if let Some(global) = self.shared.globals[binding] {
            self.emit(Op::DefineGlobal(global), &[zero]);
        }
    }

    /// Defines a constant, a function or a parameter.
    pub(super) fn define(&mut self, binding: BindingId, value: Value) {
        let plan = self.shared.plan.bindings[binding];
        if plan.is_static {
            return;
        }
        if plan.is_global() {
            let global = self.new_global(binding, plan.class);
            self.emit(Op::DefineGlobal(global), &[value]);
        }
        let is_cleared = self.clear_later(binding, plan.class);
        self.hold(binding, value, is_cleared);
    }

    /// Defines a `VAR`.
    pub(super) fn define_variable(&mut self, binding: BindingId, storable: Storable) {
        let plan = self.shared.plan.bindings[binding];
        let contents = Class::of(Some(storable));
        if plan.is_global() {
            self.new_global(binding, contents);
        } else if plan.is_shared() {
            let cell = self.emit(Op::NewCell(self.shared.kind(storable)), &[]);
            self.hold(binding, cell, false);
        } else {
            self.locals.insert(binding, Local::Register(self.code.function.new_variable()));
        }
        self.clear_later(binding, contents);
        self.reset(binding, storable);
    }

    /// Sets a `VAR` to 0, `false` or the unset vector.
    fn reset(&mut self, binding: BindingId, storable: Storable) {
        let fresh =
            if storable.depth == 0 { Op::Constant(0) } else { Op::Address(Symbol::UnsetVector) };
        let fresh = self.code.function.floating(fresh);
        self.assign(binding, fresh);
    }

    fn hold(&mut self, binding: BindingId, word: Value, is_cleared: bool) {
        let local = if is_cleared || self.shared.options.debug {
            Local::Named(self.new_variable(word))
        } else {
            Local::Value(word)
        };
        self.locals.insert(binding, local);
    }

    pub(super) fn new_variable(&mut self, value: Value) -> Variable {
        let variable = self.code.function.new_variable();
        self.emit(Op::Set(variable), &[value]);
        variable
    }

    fn new_global(&mut self, binding: BindingId, contents: Class) -> Global {
        let global = self.shared.new_global(&self.shared.bindings[binding].name, contents);
        *self.shared.globals[binding].insert(global)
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
            (Some(&(Local::Named(variable) | Local::Register(variable))), ..) => {
                self.emit(Op::Get(variable), &[])
            }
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
