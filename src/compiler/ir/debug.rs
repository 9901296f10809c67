//! The names of the source that a debugger can show. Only unoptimised code has any.

use cranelift_entity::SecondaryMap;

use super::{Function, Global, Kind, Op, Value, Variable};
use crate::text::source::Span;

/// A name, as one function sees it. `Cell` is how a cell of that function's frame is known.
#[derive(Clone)]
pub struct Named<Cell> {
    pub name: String,
    pub role: Role,
    pub shape: Shape,
    pub location: Location<Cell>,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// It is defined outside the function.
    Outer,
    Parameter,
    /// It can be seen from this part of the source.
    Local(Span),
}

/// An integer or a boolean, inside `depth` levels of vectors.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    pub is_boolean: bool,
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub enum Location<Cell> {
    Constant(i64),
    Global(Global),
    /// A frame cell holds the value.
    In(Cell),
    /// A frame cell holds its address.
    Behind(Cell),
}

impl<Cell: Copy> Named<Cell> {
    /// The same name, with its cell known in another way, if it still has one.
    pub fn with_cell<New>(&self, new: impl Fn(Cell) -> Option<New>) -> Option<Named<New>> {
        let location = match self.location {
            Location::Constant(word) => Location::Constant(word),
            Location::Global(global) => Location::Global(global),
            Location::In(cell) => Location::In(new(cell)?),
            Location::Behind(cell) => Location::Behind(new(cell)?),
        };
        Some(Named { name: self.name.clone(), role: self.role, shape: self.shape, location })
    }
}

/// Gives each variable a frame cell of that `kind`, and returns the cells. Every command then has
/// code to stop at, and every name has one place.
pub fn move_variables_to_frame(
    function: &mut Function,
    kind: Kind,
) -> SecondaryMap<Variable, Option<Value>> {
    let mut cells = SecondaryMap::<Variable, Option<Value>>::new();
    for access in function.instructions().collect::<Vec<_>>() {
        let (variable, op) = match function[access].op {
            Op::Get(variable) => (variable, Op::Load(kind)),
            Op::Set(variable) => (variable, Op::Store(kind)),
            _ => continue,
        };
        let site = function.site;
        let cell = *cells[variable]
            .get_or_insert_with(|| function.new_value(Op::StackCell(kind), &[], site));
        function[access].op = op;
        function[access].operands.insert(0, cell);
    }
    function[Function::ENTRY].instructions.splice(0..0, cells.values().flatten().copied());
    cells
}
