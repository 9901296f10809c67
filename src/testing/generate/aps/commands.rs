//! Blocks, definitions and statements, and the `ECHO`s that let a wrong value show.

use std::ops::Range;

use super::scope::{Binding, Role};
use super::types::Type;
use super::{Construct, Generator};
use crate::fault::Fault;
use crate::settings::Level;

impl Generator {
    /// One command, or a few that belong together. The deeper it is, the simpler.
    pub(super) fn command(&mut self) -> String {
        let (large, compound, simple) = match self.nesting {
            0 => (12, 5, 2),
            1 => (2, 3, 5),
            2 | 3 => (1, 2, 10),
            _ => (0, 0, 1),
        };
        let command = self.one_of(&[
            (5 * large, &Self::idiom),
            (3 * large, &Self::function),
            (3 * compound, &Self::conditional),
            (3 * compound, &Self::early_return),
            (4 * compound, &|this| {
                let ty = this.cell_type();
                this.has(Construct::Variables).then(|| this.define_variable(ty))
            }),
            (3 * compound, &|this| Some(this.define_constant())),
            (6 * simple, &Self::assignment),
            (2 * simple, &|this| {
                let procedure = this.find(|binding| binding.returns(None))?;
                this.call_statement(&procedure)
            }),
            (2 * simple, &|this| Some(this.echo_something())),
        ]);
        command.unwrap_or_default()
    }

    pub(super) fn commands(&mut self, count: Range<u32>) -> Vec<String> {
        (0..self.rng.u32(count)).map(|_| self.command()).collect()
    }

    pub(super) fn define_constant(&mut self) -> String {
        let ty = self.value_type(2);
        let (value, name) = (self.expr(&ty, 2), self.name_for(&ty));
        self.scope.declare(&name, ty.clone(), Role::Constant);
        format!("CONST {name} {ty} {value}")
    }

    pub(super) fn define_variable(&mut self, ty: Type) -> String {
        let name = self.name_for(&ty);
        let stays_fresh = match ty {
            Type::Vector(_) => self.risks(Fault::UnsetVector),
            _ => !self.dialect.course_only && self.chance(15),
        };
        // The name is taken while its value is written, so that the value does not read it.
        self.scope.declare(&name, Type::function([], None), Role::Callable);
        let value = self.expr(&ty, 1);
        self.scope.declare(&name, ty.clone(), Role::Cell);
        match stays_fresh {
            true => format!("VAR {name} {ty}"),
            false => format!("VAR {name} {ty}; SET {name} {value}"),
        }
    }

    pub(super) fn assignment(&mut self) -> Option<String> {
        let root =
            self.find(|binding| binding.role == Role::Cell || binding.ty.element().is_some())?;
        let mut ty = &root.ty;
        while let Some(element) = ty.element() {
            if (ty != &root.ty || root.role == Role::Cell) && self.chance(35) {
                break;
            }
            ty = element;
        }
        let place = self.place(ty)?;
        if *ty == Type::Int && self.chance(50) {
            let operator = self.pick(["add", "add", "sub", "mul"]);
            return Some(format!("SET {place} ({operator} {place} {})", self.int(1)));
        }
        Some(format!("SET {place} {}", self.expr(ty, 2)))
    }

    fn conditional(&mut self) -> Option<String> {
        self.dialect.reaches(Level::Aps1).then_some(())?;
        Some(format!("IF {} {} {}", self.bool(2), self.block(), self.block()))
    }

    /// A statement of type `t+void`.
    fn early_return(&mut self) -> Option<String> {
        let result = self.returns.clone()?;
        let (condition, exit) = (self.bool(2), self.returning_block(&result));
        Some(match self.rng.u32(..5) {
            0 if self.has(Construct::While) => format!("WHILE {condition} {exit}"),
            0..3 => format!("IF {condition} {exit} {}", self.block()),
            _ => format!("IF {condition} {} {exit}", self.block()),
        })
    }

    /// A block that may reach its end.
    pub(super) fn block(&mut self) -> String {
        self.block_of(|this| this.commands(1..3))
    }

    /// A block of these commands, in which what they define is shown.
    pub(super) fn block_of(&mut self, write: impl FnOnce(&mut Self) -> Vec<String>) -> String {
        // At the course's levels, such a block cannot hold a `RETURN`.
        let outer = self.returns.clone();
        self.returns.take_if(|_| self.dialect.settings.level.is_some());
        let block = self.scoped(|this| {
            let start = this.scope.len();
            let mut commands = write(this);
            commands.extend(this.show_definitions_since(start));
            this.close_block(commands)
        });
        self.returns = outer;
        block
    }

    /// A block that returns on every path.
    pub(super) fn returning_block(&mut self, result: &Type) -> String {
        let outer = self.returns.replace(result.clone());
        let block = self.scoped(|this| {
            let mut commands = this.commands(0..if this.nesting < 3 { 4 } else { 2 });
            commands.push(if this.nesting < 4 && this.chance(15) {
                let condition = this.bool(2);
                format!(
                    "IF {condition} {} {}",
                    this.returning_block(result),
                    this.returning_block(result)
                )
            } else {
                format!("RETURN {}", this.expr(result, 2))
            });
            this.close_block(commands)
        });
        self.returns = outer;
        block
    }

    /// Puts commands in brackets. A block cannot be empty, nor end in a definition.
    pub(super) fn close_block(&mut self, commands: Vec<String>) -> String {
        let text = commands.join("; ");
        let mut depth = 0;
        let last_separator = text.rfind(|c| {
            depth += i32::from(c == ']') - i32::from(c == '[');
            depth == 0 && c == ';'
        });
        let last = text[last_separator.map_or(0, |at| at + 1)..].split_whitespace().next();
        match last {
            None => format!("[ {} ]", self.echo_something()),
            Some("CONST" | "VAR" | "FUN" | "PROC") => {
                format!("[ {text}; {} ]", self.echo_something())
            }
            Some(_) => format!("[ {text} ]"),
        }
    }

    /// Shows the variables and constants defined since the scope had `start` bindings.
    pub(super) fn show_definitions_since(&mut self, start: usize) -> Vec<String> {
        let mut defined: Vec<_> = self.scope.visible(start).cloned().collect();
        defined.retain(|binding| binding.ty.signature().is_none() || self.chance(20));
        defined.iter().filter_map(|binding| self.show(binding)).collect()
    }

    /// A command whose output depends on the value of a binding.
    pub(super) fn show(&mut self, binding: &Binding) -> Option<String> {
        let Binding { name, ty, role, .. } = binding;
        if binding.returns(None) {
            return self.call_statement(binding);
        }
        if let Some(element) =
            ty.element().filter(|_| self.has(Construct::While) && self.chance(30))
        {
            let [i] = self.fresh(["i"]);
            let show = self.show_value(format!("(nth {name} {i})"), element, &Role::Constant)?;
            let each = format!("WHILE (lt {i} (len {name})) [ {show}; SET {i} (add {i} 1) ]");
            return Some(format!("VAR {i} int; SET {i} 0; {each}"));
        }
        self.show_value(name.clone(), ty, role)
    }

    fn show_value(&mut self, value: String, ty: &Type, role: &Role) -> Option<String> {
        let (value, ty) = match ty {
            Type::Int => return Some(self.echo(&value)),
            Type::Bool => return Some(self.echo(&format!("(if {value} 1 0)"))),
            Type::Vector(element) => (format!("(nth {value} {})", self.index(&value)), &**element),
            Type::Function(signature) => {
                let arguments = self.arguments(signature, role, 1)?;
                (format!("({value} {arguments})"), signature.result.as_ref()?)
            }
        };
        self.show_value(value, ty, &Role::Constant)
    }

    pub(super) fn echo_something(&mut self) -> String {
        let value = self.int(2);
        self.echo(&value)
    }

    /// APS0 has one `ECHO`, at the end, so until then a value is only named.
    pub(super) fn echo(&mut self, value: &str) -> String {
        if self.dialect.reaches(Level::Aps1) {
            return format!("ECHO {value}");
        }
        let [result] = self.fresh(["r"]);
        self.results.push(result.clone());
        format!("CONST {result} int {value}")
    }
}
