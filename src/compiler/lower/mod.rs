//! From a program to the IR: closure conversion. `docs/internals/lowering.md` is the overview.
//!
//! A first walk makes a [`plan`] of where each binding lives and what each function [`captures`].
//! In a second, every function of the source becomes one of the IR, which takes its own closure
//! before its arguments. The walks are in [`aps`] and [`fun`]; the files here serve both.

pub mod aps;
mod bindings;
mod captures;
mod closures;
pub mod fun;
mod integers;
mod plan;

use std::iter;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::compiler::ir::debug::{self, Named};
use crate::compiler::ir::{
    Builder, Function, FunctionId, Global, Kind, Module, Op, Site, SiteData, Value, Variable, ssa,
};
use crate::compiler::partition;
use crate::front::aps::check::tree::{Base, Binding, BindingId, Storable};
use crate::settings::{Integers, Settings};
use crate::text::source::Span;
use bindings::{ANY, Local};
use captures::Class;
use plan::Plan;

#[derive(Clone, Copy)]
pub struct Options {
    pub settings: Settings,
    /// Whether to keep every variable in the frame, where a debugger can show it.
    pub debug: bool,
    pub limits: Limits,
}

impl Options {
    pub fn new(settings: Settings) -> Self {
        Self { settings, debug: false, limits: Limits::USUAL }
    }
}

/// The sizes above which code takes another form, so that compile time stays linear.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The weight above which a function is [cut into pieces](partition).
    piece_weight: usize,
    /// How many arguments are passed one by one. Any others go in vectors.
    direct_arguments: usize,
    /// How many variables a flat closure holds.
    flat_captures: usize,
}

impl Limits {
    pub const USUAL: Self = Self { piece_weight: 2000, direct_arguments: 48, flat_captures: 48 };
    /// For testing: small programs then take the forms that are meant for large ones.
    pub const TINY: Self = Self { piece_weight: 24, direct_arguments: 2, flat_captures: 1 };
}

/// Pieces have no names for a debugger, so with one a function may be this many times larger.
const DEBUG_SIZE_FACTOR: usize = 8;

/// What the lowering of all functions has in common.
struct Shared<'p, L> {
    /// The part that depends on the source language.
    language: L,
    bindings: &'p PrimaryMap<BindingId, Binding>,
    plan: &'p Plan,
    options: Options,
    module: Module,
    globals: SecondaryMap<BindingId, Option<Global>>,
}

/// The lowering of one function.
struct Lowering<'s, 'p, L> {
    shared: &'s mut Shared<'p, L>,
    id: FunctionId,
    code: Builder,
    locals: FxHashMap<BindingId, Local>,
    /// The bindings to clear when the current scope ends; `None` if the function ends with it.
    to_clear: Option<Vec<BindingId>>,
    /// What a debugger can show.
    names: Vec<Named<Variable>>,
}

impl<'s, 'p, L> Lowering<'s, 'p, L> {
    fn new(
        shared: &'s mut Shared<'p, L>,
        id: FunctionId,
        name: &str,
        span: Span,
        parameters: usize,
    ) -> Self {
        let code = Builder::new(Function::new(name, shared.site(span, None), parameters));
        Self { shared, id, code, locals: FxHashMap::default(), to_clear: None, names: Vec::new() }
    }

    /// Ends the function, cuts it if it is large, and puts it in SSA form.
    fn finish(mut self) {
        // Only a procedure or the program gets as far as this return.
        let nothing = self.code.constant(0);
        self.code.return_value(nothing);
        let Options { debug, limits, .. } = self.shared.options;
        let keeps_names =
            debug && self.code.function.size() <= DEBUG_SIZE_FACTOR * limits.piece_weight;
        let module = &mut self.shared.module;
        module.functions[self.id] = self.code.function;
        let pieces = if keeps_names {
            Vec::new()
        } else {
            partition::cut(module, self.id, limits.piece_weight)
        };
        for id in iter::once(self.id).chain(pieces) {
            if debug {
                let cells = debug::move_variables_to_frame(&mut module.functions[id], ANY);
                if keeps_names {
                    let names = self.names.iter().filter_map(|named| named.with_cell(|x| cells[x]));
                    module.names[id] = names.collect();
                }
            }
            ssa::construct(&mut module.functions[id]);
        }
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
        let functions = plan.functions.keys().map(|_| Function::default()).collect();
        let module = Module { functions, ..Module::default() };
        Self { language, bindings, plan, options, module, globals: SecondaryMap::new() }
    }

    fn site(&mut self, span: Span, name: Option<Arc<str>>) -> Site {
        self.module.sites.push(SiteData { offset: span.start, name, inlined_at: None })
    }

    fn integers(&self) -> Integers {
        self.options.settings.integers
    }

    fn new_global(&mut self, name: &str, contents: Class) -> Global {
        let global = self.module.globals.push(name.into());
        if contents == Class::Pointer {
            self.module.pointer_globals.insert(global);
        }
        global
    }

    fn kind(&self, storable: Storable) -> Kind {
        match (storable.depth, storable.base) {
            (0, Base::Bool) => Kind::Byte,
            (0, Base::Int) if self.integers() == Integers::Exact => Kind::Exact,
            (0, Base::Int) => Kind::Integer,
            (depth, base) => Kind::Pointer(2 * depth + base as u32),
        }
    }
}
