//! Tells a debugger where each name is.
//!
//! A name gets a frame cell for the debugger alone, with a copy of the word that stands for it. So
//! there is one case, wherever the plan has put the binding.

use super::Lowering;
use crate::compiler::ir::Op;
use crate::compiler::ir::debug::{Location, Named, Role, Shape};
use crate::compiler::lower::bindings::ANY;
use crate::compiler::lower::plan::Known;
use crate::front::aps::check::tree::{Base, BindingId};

impl Lowering<'_, '_> {
    /// A function is described with the outer names that it uses.
    pub(super) fn describe_outer_names(&mut self) {
        for &binding in &self.shared.plan.functions[self.id].outer_names {
            self.describe(binding, Role::Outer);
        }
    }

    pub(super) fn describe(&mut self, binding: BindingId, role: Role) {
        // The scopes of a giant function could nest too deep for a debugger.
        let wanted = self.shared.in_memory && !self.code.function.giant;
        let Some(ty) = self.shared.language.data_types[binding].filter(|_| wanted) else { return };
        let definition = &self.shared.bindings[binding];
        let known = self.shared.plan.bindings[binding].known;
        let location = match (known, self.shared.globals[binding]) {
            (Some(Known::Word(word)), _) => Location::Constant(word),
            (_, Some(global)) => Location::Global(global),
            _ => {
                let (word, cell) = (self.word_for(binding), self.emit(Op::StackCell(ANY), &[]));
                self.emit(Op::Store(ANY), &[cell, word]);
                if definition.cell.is_some() { Location::Behind(cell) } else { Location::In(cell) }
            }
        };
        let shape = Shape { is_boolean: ty.base == Base::Bool, depth: ty.depth };
        let named = Named { name: definition.name.to_string(), role, shape, location };
        self.shared.module.names[self.id].push(named);
    }
}
