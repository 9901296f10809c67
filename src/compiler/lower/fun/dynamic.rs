//! Dynamic scope, by shallow binding.
//!
//! Each name is a global that holds its latest value, so reading one takes a single load. What a
//! term that is not in tail position binds must be undone when it ends. Such terms are numbered by
//! their *depth*, and the first binding of a name at each depth saves the old value on a *trail*.
//! Later ones at that depth just overwrite, which lets tail calls run in constant space.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::compiler::ir::Comparison::{Equal, NotEqual};
use crate::compiler::ir::{
    Arithmetic, Bits, Callee, Function, FunctionId, Global, Kind, Mode, Op, Symbol, Value,
};
use crate::compiler::lower::captures::Class;
use crate::settings::Semantics;
use crate::text::source::Span;
use crate::text::token::Name;

const WORD: Kind = Kind::Pointer(0);

/// The fields of an entry of the trail.
const PREVIOUS: u32 = 0;
const CELL: u32 = 1;
const OLD_VALUE: u32 = 2;
const STAMP: u32 = 3;
/// Its bits are inverted, like those of a number, so that it is not taken for a pointer.
const OLD_STAMP: u32 = 4;

pub struct Dynamic {
    is_used: bool,
    globals: FxHashMap<(Role, Rc<str>), Global>,
    helpers: FxHashMap<&'static str, FunctionId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Value,
    /// The depth at which a name was last bound.
    Stamp,
    Depth,
    Trail,
}

impl Dynamic {
    pub fn new(semantics: Semantics) -> Self {
        Self {
            is_used: semantics.is_dynamic(),
            globals: FxHashMap::default(),
            helpers: FxHashMap::default(),
        }
    }
}

impl Lowering<'_, '_> {
    /// The value of a name, or 0 if it has none.
    pub(super) fn dynamic_value(&mut self, name: &Name) -> Value {
        let cell = self.global(Role::Value, &name.text);
        self.emit(Op::Load(WORD), &[cell])
    }

    pub(super) fn bind_dynamic(&mut self, name: &Name, value: Value) {
        let [cell, stamp] = [Role::Value, Role::Stamp].map(|role| self.global(role, &name.text));
        self.call_helper("save", &[cell, stamp], |helper| helper.save());
        self.emit(Op::Store(WORD), &[cell, value]);
    }

    /// Lowers a term that may bind names, which end with it unless it is in tail position.
    pub(super) fn scoped(&mut self, tail: bool, lower: impl FnOnce(&mut Self) -> Value) -> Value {
        if tail || !self.shared.language.is_used {
            return lower(self);
        }
        self.change_depth(1);
        let value = lower(self);
        self.call_helper("restore", &[], |helper| helper.restore());
        self.change_depth(-1);
        value
    }

    fn change_depth(&mut self, step: i64) {
        let (cell, depth) = self.depth();
        let depth = self.with_constant(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), depth, step);
        self.emit(Op::Store(Kind::Integer), &[cell, depth]);
    }

    /// `save(cell, stamp)`: puts a name on the trail, unless it is there for this depth.
    fn save(&mut self) {
        let [cell, stamp] = [0, 1].map(|index| self.code.function.parameters()[index]);
        let [first_time, end] = [(); 2].map(|()| self.code.function.new_block(0));
        let (old_stamp, (_, depth)) = (self.emit(Op::Load(Kind::Integer), &[stamp]), self.depth());
        let is_saved = self.emit(Op::Compare(Equal), &[old_stamp, depth]);
        self.code.branch(is_saved, end, first_time);

        self.code.switch_to(first_time);
        let trail = self.global(Role::Trail, "trail");
        let [previous, old_value] =
            [trail, cell].map(|address| self.emit(Op::Load(WORD), &[address]));
        let fields = [
            (PREVIOUS, previous),
            (CELL, cell),
            (OLD_VALUE, old_value),
            (STAMP, stamp),
            (OLD_STAMP, self.with_constant(Op::Bits(Bits::Xor), old_stamp, -1)),
        ];
        let entry = self.emit(Op::Record(fields.len() as u32), &[]);
        for (field, value) in fields {
            self.emit(Op::SetField(field), &[entry, value]);
        }
        self.emit(Op::Store(WORD), &[trail, entry]);
        self.emit(Op::Store(Kind::Integer), &[stamp, depth]);
        self.code.jump(end, &[]);
        self.code.switch_to(end);
    }

    /// `restore()`: undoes the bindings made at this depth.
    fn restore(&mut self) {
        let [next, inspect, undo, end] = [(); 4].map(|()| self.code.function.new_block(0));
        let (trail, (_, depth)) = (self.global(Role::Trail, "trail"), self.depth());
        self.code.jump(next, &[]);

        self.code.switch_to(next);
        let entry = self.emit(Op::Load(WORD), &[trail]);
        let exists = self.compare_with(NotEqual, entry, 0);
        self.code.branch(exists, inspect, end);

        self.code.switch_to(inspect);
        let [previous, cell, old_value, stamp, old_stamp] =
            [PREVIOUS, CELL, OLD_VALUE, STAMP, OLD_STAMP]
                .map(|field| self.emit(Op::Field(field), &[entry]));
        let bound_at = self.emit(Op::Load(Kind::Integer), &[stamp]);
        let is_ours = self.emit(Op::Compare(Equal), &[bound_at, depth]);
        self.code.branch(is_ours, undo, end);

        self.code.switch_to(undo);
        self.emit(Op::Store(WORD), &[cell, old_value]);
        let old_stamp = self.with_constant(Op::Bits(Bits::Xor), old_stamp, -1);
        self.emit(Op::Store(Kind::Integer), &[stamp, old_stamp]);
        self.emit(Op::Store(WORD), &[trail, previous]);
        self.code.jump(next, &[]);
        self.code.switch_to(end);
    }

    /// The cell that holds the depth, and what it holds.
    fn depth(&mut self) -> (Value, Value) {
        let cell = self.global(Role::Depth, "depth");
        (cell, self.emit(Op::Load(Kind::Integer), &[cell]))
    }

    fn global(&mut self, role: Role, name: &str) -> Value {
        let key = (role, name.into());
        let global = self.shared.language.globals.get(&key).copied().unwrap_or_else(|| {
            let points = matches!(role, Role::Value | Role::Trail);
            let global =
                self.shared.new_global(name, if points { Class::Pointer } else { Class::Scalar });
            self.shared.language.globals.insert(key, global);
            global
        });
        self.code.function.floating(Op::Address(Symbol::Global(global)))
    }

    /// Calls a function of our own, which `write` lowers the first time that it is needed.
    fn call_helper(
        &mut self,
        name: &'static str,
        arguments: &[Value],
        write: fn(&mut Lowering<'_, '_>),
    ) {
        let id = self.shared.language.helpers.get(name).copied().unwrap_or_else(|| {
            let id = self.shared.module.functions.push(Function::default());
            self.shared.language.helpers.insert(name, id);
            let mut helper = Lowering::new(self.shared, id, name, Span::default(), arguments.len());
            write(&mut helper);
            helper.finish();
            id
        });
        self.emit(Op::Call { callee: Callee::Direct(id), tail: false }, arguments);
    }
}
