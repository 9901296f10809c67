//! From the typed tree to the IR: closure conversion.
//!
//! [`plan`] decides where each binding lives and what each function captures. Then every function
//! of the source becomes one of the IR, which takes its own closure before its arguments.

mod bindings;
mod calls;
mod commands;
mod expressions;
mod operators;
mod plan;

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::check::tree::{self, Base, BindingId, Storable};
use crate::ir::{
    Builder, Function, FunctionId, Global, Kind, MAIN, Module, Op, Site, SiteData, Value,
};
use crate::settings::Integers;
use crate::source::Span;
use bindings::Local;
use plan::Plan;

/// Lowers a program. For a debugger's sake, `in_memory` keeps every variable in the frame, so
/// that every command has code of its own.
pub fn lower(program: &tree::Program, integers: Integers, in_memory: bool) -> Module {
    let plan = Plan::of(program, integers);
    let mut module = Module::default();
    for _ in plan.functions.keys() {
        module.functions.push(Function::default());
    }
    let mut shared =
        Shared { program, plan: &plan, integers, in_memory, module, globals: SecondaryMap::new() };
    let mut main = Lowering::new(&mut shared, MAIN, "main", program.body.span, 0);
    main.block(&program.body, false);
    main.finish();
    shared.module
}

/// What the lowering of all functions has in common.
struct Shared<'p> {
    program: &'p tree::Program,
    plan: &'p Plan,
    integers: Integers,
    in_memory: bool,
    module: Module,
    globals: SecondaryMap<BindingId, Option<Global>>,
}

/// The lowering of one function.
struct Lowering<'s, 'p> {
    shared: &'s mut Shared<'p>,
    id: FunctionId,
    code: Builder,
    locals: FxHashMap<BindingId, Local>,
}

impl<'s, 'p> Lowering<'s, 'p> {
    fn new(
        shared: &'s mut Shared<'p>,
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
    fn locate(&mut self, span: Span) {
        self.code.site = self.shared.site(span, None);
    }

    fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.code.emit(op, operands)
    }

    /// Continues in a block that nothing reaches.
    fn leave(&mut self) {
        self.code.block = self.code.function.new_block(0);
    }
}

impl Shared<'_> {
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
