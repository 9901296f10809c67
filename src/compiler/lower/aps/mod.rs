//! Lowers APS, from its typed tree.

mod analyse;
mod arguments;
mod calls;
mod commands;
mod debug;
mod expressions;
mod operators;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::{Options, Shared};
use crate::compiler::ir::{FunctionId, MAIN, Module};
use crate::front::aps::check::tree::{self, BindingId, ElementId, Storable};
use crate::text::source::Span;

/// What the lowering of every APS function needs.
struct Aps<'p> {
    elements: &'p PrimaryMap<ElementId, Storable>,
    data_types: &'p PrimaryMap<BindingId, Option<Storable>>,
    functions: FxHashMap<Span, FunctionId>,
}

type Lowering<'s, 'p> = super::Lowering<'s, 'p, Aps<'p>>;

pub fn lower(program: &tree::Program, options: Options) -> Module {
    let (plan, functions) = analyse::analyse(program, options);
    let mut shared = Shared::new(
        Aps { elements: &program.elements, data_types: &program.data_types, functions },
        &program.bindings,
        &plan,
        options,
    );
    let mut main = Lowering::new(&mut shared, MAIN, "main", program.body.span, 0);
    main.commands(&program.body, false);
    main.finish();
    Module { reports_calls: true, ..shared.module }
}
