//! From a program to the IR: closure conversion.
//!
//! A first walk makes a [`plan`] of where each binding lives and what each function captures. In a
//! second, every function of the source becomes one of the IR, which takes its own closure before
//! its arguments. The walks are in [`aps`] and [`fun`]; the files here serve both.

pub mod aps;
mod bindings;
mod closures;
pub mod fun;
mod integers;
mod plan;

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::compiler::ir::{
    Builder, Function, FunctionId, Global, Kind, Module, Op, Site, SiteData, Value,
};
use crate::front::aps::check::tree::{Base, Binding, BindingId, Storable};
use crate::settings::{Integers, Settings};
use crate::text::source::Span;
use bindings::Local;
use plan::Plan;

#[derive(Clone, Copy)]
pub struct Options {
    pub integers: Integers,
    /// Whether to keep every variable in the frame, so that a debugger finds code for every command.
    pub in_memory: bool,
}

impl Options {
    pub fn new(settings: Settings) -> Self {
        Self { integers: settings.integers, in_memory: false }
    }
}

/// What the lowering of all functions has in common.
struct Shared<'p, L> {
    /// The part that depends on the source language.
    language: L,
    bindings: &'p PrimaryMap<BindingId, Binding>,
    plan: &'p Plan,
    integers: Integers,
    in_memory: bool,
    module: Module,
    globals: SecondaryMap<BindingId, Option<Global>>,
}

/// The lowering of one function.
struct Lowering<'s, 'p, L> {
    shared: &'s mut Shared<'p, L>,
    id: FunctionId,
    code: Builder,
    locals: FxHashMap<BindingId, Local>,
}

impl<'s, 'p, L> Lowering<'s, 'p, L> {
    fn new(
        shared: &'s mut Shared<'p, L>,
        id: FunctionId,
        name: &str,
        span: Span,
        parameters: usize,
    ) -> Self {
        let mut function = Function::new(name, shared.site(span, None), parameters);
        function.giant = shared.plan.functions.get(id).is_some_and(|plan| plan.is_giant());
        Self { shared, id, code: Builder::new(function), locals: FxHashMap::default() }
    }

    /// Ends the function. Only a procedure or the program gets as far as this return.
    fn finish(mut self) {
        let nothing = self.code.constant(0);
        self.code.return_value(nothing);
        self.shared.module.functions[self.id] = self.code.finish();
    }

    /// Says where the next instructions come from.
    fn set_position(&mut self, span: Span) {
        self.code.site = self.shared.site(span, None);
    }

    fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.code.emit(op, operands)
    }

    fn return_value(&mut self, value: Value) {
        self.code.return_value(value);
        self.start_unreachable_block();
    }

    /// Continues in a block that nothing reaches.
    fn start_unreachable_block(&mut self) {
        self.code.block = self.code.function.new_block(0);
    }
}

impl<'p, L> Shared<'p, L> {
    fn new(
        language: L,
        bindings: &'p PrimaryMap<BindingId, Binding>,
        plan: &'p Plan,
        options: Options,
    ) -> Self {
        let Options { integers, in_memory } = options;
        let functions = plan.functions.keys().map(|_| Function::default()).collect();
        let module = Module { functions, ..Module::default() };
        Self { language, bindings, plan, integers, in_memory, module, globals: SecondaryMap::new() }
    }

    fn site(&mut self, span: Span, name: Option<Arc<str>>) -> Site {
        self.module.sites.push(SiteData { offset: span.start, name, inlined_at: None })
    }

    fn kind(&self, storable: Storable) -> Kind {
        match (storable.depth, storable.base) {
            (0, Base::Bool) => Kind::Byte,
            (0, Base::Int) if self.integers != Integers::Exact => Kind::Integer,
            (depth, base) => Kind::Pointer(2 * depth + base as u32),
        }
    }
}
