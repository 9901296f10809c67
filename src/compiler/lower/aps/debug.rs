//! Tells a debugger where each name is.

use super::Lowering;
use crate::compiler::ir::Variable;
use crate::compiler::ir::debug::{Location, Named, Role, Shape};
use crate::compiler::lower::bindings::Local;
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
        let data_type = self.shared.language.data_types[binding];
        let Some(ty) = data_type.filter(|_| self.shared.options.debug) else { return };
        let name = self.shared.bindings[binding].name.to_string();
        let shape = Shape { is_boolean: ty.base == Base::Bool, depth: ty.depth };
        let location = self.location(binding);
        self.names.push(Named { name, role, shape, location });
    }

    fn location(&mut self, binding: BindingId) -> Location<Variable> {
        let known = self.shared.plan.bindings[binding].known;
        let variable = match (known, self.shared.globals[binding], self.locals.get(&binding)) {
            (Some(Known::Word(word)), ..) => return Location::Constant(word),
            (_, Some(global), _) => return Location::Global(global),
            (.., Some(&Local::Register(variable))) => return Location::In(variable),
            (.., Some(&Local::Named(variable))) => variable,
            // What is captured gets a copy in the frame, for the debugger alone.
            _ => {
                let word = self.word_for(binding);
                self.new_variable(word)
            }
        };
        let is_cell = self.shared.bindings[binding].cell.is_some();
        if is_cell { Location::Behind(variable) } else { Location::In(variable) }
    }
}
