//! Defining, reading and assigning bindings, wherever the plan has put them.

use super::plan::Known;
use super::{Lowering, calls::MAX_DIRECT};
use crate::check::tree::{BindingId, Storable};
use crate::ir::{
    Arithmetic, Comparison, Edge, FunctionId, Global, Kind, Mode, Op, Symbol, Terminator, Value,
    Variable,
};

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
const ANY: Kind = Kind::Pointer(u32::MAX);

/// The longest chain of links that is followed without a loop.
const MAX_UNROLLED_LINKS: usize = 4;

impl Lowering<'_, '_> {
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
        let name = self.shared.program.bindings[binding].name.to_string();

        *self.shared.globals[binding].insert(self.shared.module.globals.push(name))
    }

    fn cell_kind(&self, binding: BindingId) -> Option<Kind> {
        self.shared.program.bindings[binding].cell.map(|storable| self.shared.kind(storable))
    }

    pub(super) fn read(&mut self, binding: BindingId) -> Value {
        let held = self.held(binding);
        match (self.locals.get(&binding), self.cell_kind(binding)) {
            (Some(Local::Register(_)), _) | (_, None) => held,
            (_, Some(kind)) => self.emit(Op::Load(kind), &[held]),
        }
    }

    pub(super) fn assign(&mut self, binding: BindingId, value: Value) {
        if let Some(&Local::Register(variable)) = self.locals.get(&binding) {
            self.emit(Op::Set(variable), &[value]);
        } else if let Some(kind) = self.cell_kind(binding) {
            let address = self.held(binding);
            self.emit(Op::Store(kind), &[address, value]);
        }
    }

    /// The word that stands for a binding: its value, or its address if it is a cell in memory.
    pub(super) fn held(&mut self, binding: BindingId) -> Value {
        let plan = self.shared.plan.bindings[binding];
        match (self.locals.get(&binding), plan.known, self.shared.globals[binding]) {
            (Some(&Local::Value(value)), ..) => value,
            (Some(&Local::Spilled(cell)), ..) => self.emit(Op::Load(ANY), &[cell]),
            (Some(&Local::Register(variable)), ..) => self.emit(Op::Get(variable), &[]),
            (_, Some(Known::Word(word)), _) => self.code.constant(word),
            (_, Some(Known::Function(id)), _) if plan.is_static => self.closure(id),
            (.., Some(global)) if self.cell_kind(binding).is_some() => {
                self.code.function.floating(Op::Address(Symbol::Global(global)))
            }
            (.., Some(global)) => self.emit(Op::ReadGlobal(global), &[]),
            (.., None) => self.captured(binding),
        }
    }

    /// Makes the closure of a function defined here. Its link, if it has one, is its first field.
    pub(super) fn closure(&mut self, id: FunctionId) -> Value {
        let plan = &self.shared.plan.functions[id];
        if plan.is_static() {
            return self.code.function.floating(Op::Address(Symbol::Closure(id)));
        }
        let mut fields = Vec::new();
        if plan.is_linked() {
            fields.push(self.code.function.parameters()[0]);
        }
        fields.extend(self.pack(&plan.captures, |this, &binding| this.held(binding)));
        self.emit(Op::Closure(id), &fields)
    }

    fn captured(&mut self, binding: BindingId) -> Value {
        let plan = self.shared.plan;
        let depth = plan.functions[self.id].depth;
        let links = depth - plan.holder_depth(binding, depth);
        let holder = (0..links).fold(self.id, |id, _| plan.functions[id].parent.unwrap_or(id));
        let closure = self.follow_links(links);
        if plan.bindings[binding].known == Some(Known::Function(holder)) {
            return closure;
        }
        let index = plan.functions[holder].capture_index(binding);
        let first = usize::from(plan.functions[holder].is_linked());
        let field = self.emit(Op::Field((first + index.min(MAX_DIRECT)) as u32), &[closure]);
        self.unpack(field, index)
    }

    /// The closure of the function that is `links` levels out.
    fn follow_links(&mut self, links: usize) -> Value {
        let own = self.code.function.parameters()[0];
        if links <= MAX_UNROLLED_LINKS {
            return (0..links).fold(own, |closure, _| self.emit(Op::Field(0), &[closure]));
        }
        let (step, done) = (self.code.function.new_block(0), self.code.function.new_block(0));
        let [closure, left] = [(); 2].map(|()| self.code.function.new_parameter(step));
        let [zero, one, links] = [0, 1, links as i64].map(|number| self.code.constant(number));
        self.code.jump(step, &[own, links]);
        self.code.switch_to(step);
        let closure = self.emit(Op::Field(0), &[closure]);
        let left = self.emit(Op::Arithmetic(Arithmetic::Sub, Mode::Wrap), &[left, one]);
        let more = self.emit(Op::Compare(Comparison::Less), &[zero, left]);
        let edges = [Edge::new(step, &[closure, left]), Edge::new(done, &[])];
        self.code.function[step].terminator = Terminator::Branch(more, edges);
        self.code.switch_to(done);
        closure
    }
}
