//! Making closures, and reading from them what they have captured.
//!
//! The fields of a closure are its header, if the language has one, then its [`Captures`].

use super::Lowering;
use super::bindings::ANY;
use super::captures::{Captures, Class, Vectors};
use super::plan::Known;
use crate::abi::Cells;
use crate::compiler::ir::{Arithmetic, Comparison, FunctionId, Mode, Op, Symbol, Value};
use crate::front::aps::check::tree::BindingId;

impl<L> Lowering<'_, '_, L> {
    /// Makes the closure of a function that is defined here.
    pub(super) fn closure(&mut self, id: FunctionId, header: Option<Value>) -> Value {
        let plan = self.shared.plan;
        if plan.is_static(id) {
            return self.code.function.floating(Op::Address(Symbol::Closure(id)));
        }
        let mut fields = Vec::new();
        if plan.has_headers {
            fields.push(header.unwrap_or_else(|| self.code.constant(0)));
        }
        let mut scalars = 0;
        match &plan.captures[id] {
            Captures::Flat(bindings) => {
                fields.extend(bindings.iter().map(|&binding| self.word_for(binding)));
                scalars =
                    bindings.iter().filter(|&&b| plan.bindings[b].class == Class::Scalar).count();
            }
            Captures::Vectors(vectors) => fields.extend(self.capture_in_vectors(vectors)),
        }
        self.shared.module.functions[id].closure_pointers = (fields.len() - scalars) as u32;
        self.emit(Op::Closure(id), &fields)
    }

    /// Reads a binding of an enclosing function.
    pub(super) fn captured(&mut self, binding: BindingId) -> Value {
        let plan = self.shared.plan;
        if plan.bindings[binding].known == Some(Known::Function(self.id)) {
            return self.code.function.parameters()[0];
        }
        match &plan.captures[self.id] {
            Captures::Flat(bindings) => {
                self.own_field(bindings.iter().take_while(|&&other| other != binding).count())
            }
            Captures::Vectors(vectors) => {
                let vector = self.own_field(plan.bindings[binding].class as usize);
                self.emit(Op::Field(vectors.indices[&binding]), &[vector])
            }
        }
    }

    /// A field of this function's closure, counted from the end of the header.
    fn own_field(&mut self, index: usize) -> Value {
        let field = u32::from(self.shared.plan.has_headers) + index as u32;
        self.emit(Op::Field(field), &[self.code.function.parameters()[0]])
    }

    fn capture_in_vectors(&mut self, plan: &Vectors) -> [Value; 2] {
        let vectors = Class::ALL.map(|class| {
            let length = plan.lengths[class as usize];
            let vector = self.new_word_vector(class, length);
            if plan.are_copies && length > 0 {
                let source = self.own_field(class as usize);
                self.copy_entries(source, vector, length);
            }
            vector
        });
        for &(class, index) in &plan.cleared {
            let zero = self.code.constant(0);
            self.store_entry(vectors[class as usize], index, zero);
        }
        for &(class, index, binding) in &plan.stores {
            let word = self.word_for(binding);
            self.store_entry(vectors[class as usize], index, word);
        }
        vectors
    }

    /// A vector of words of one class, or 0 if there are none. Once it is filled it never changes,
    /// so it is read with [`Op::Field`].
    pub(super) fn new_word_vector(&mut self, class: Class, length: u32) -> Value {
        let cells = match class {
            Class::Pointer => Cells::ScannedWords,
            Class::Scalar if self.mode().is_exact() => Cells::ExactIntegers,
            Class::Scalar => Cells::Words,
        };
        let length_word = self.code.constant(length.into());
        if length == 0 { length_word } else { self.emit(Op::NewVector(cells), &[length_word]) }
    }

    pub(super) fn store_entry(&mut self, vector: Value, index: u32, word: Value) {
        let address = self.with_constant(Op::element(ANY), vector, index.into());
        self.emit(Op::Store(ANY), &[address, word]);
    }

    /// A loop that copies the first `count` entries, of which there is at least one.
    fn copy_entries(&mut self, source: Value, destination: Value, count: u32) {
        let [body, end] = [(); 2].map(|()| self.code.function.new_block(0));
        let (counter, zero) = (self.code.function.new_variable(), self.code.constant(0));
        self.emit(Op::Set(counter), &[zero]);
        self.code.jump(body, &[]);

        self.code.switch_to(body);
        let index = self.emit(Op::Get(counter), &[]);
        let [from, to] = [source, destination].map(|v| self.emit(Op::element(ANY), &[v, index]));
        let word = self.emit(Op::Load(ANY), &[from]);
        self.emit(Op::Store(ANY), &[to, word]);
        let next = self.with_constant(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), index, 1);
        self.emit(Op::Set(counter), &[next]);
        let has_more = self.compare_with(Comparison::Less, next, count.into());
        self.code.branch(has_more, body, end);
        self.code.switch_to(end);
    }
}
