//! Passing arguments. The first ones go one by one. Any others go in two vectors, one for each
//! [`Class`], which are filled as the arguments come so that they are never all live at once.

use super::Lowering;
use crate::compiler::ir::debug::Role;
use crate::compiler::ir::{Op, Value};
use crate::compiler::lower::captures::Class;
use crate::front::aps::check::tree::{Argument, BindingId, Expr, ExprKind};

impl Lowering<'_, '_> {
    /// How many words pass `count` arguments.
    pub(super) fn argument_words(&self, count: usize) -> usize {
        let direct = self.shared.options.limits.direct_arguments;
        if count <= direct { count } else { direct + Class::ALL.len() }
    }

    /// Evaluates arguments, and returns the words that pass them.
    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Vec<Value> {
        let (direct, others) = self.split_direct(arguments);
        let mut words: Vec<Value> = direct.iter().map(|argument| self.argument(argument)).collect();
        if others.is_empty() {
            return words;
        }
        let (entries, lengths) = lay_out(others.iter().map(|argument| match argument {
            Argument::Value(value) => self.class_of(value),
            Argument::Address(_) => Class::Pointer,
        }));
        let vectors = Class::ALL.map(|class| self.new_word_vector(class, lengths[class as usize]));
        for (argument, (class, index)) in others.iter().zip(entries) {
            let word = self.argument(argument);
            self.store_entry(vectors[class as usize], index, word);
        }
        words.extend(vectors);
        words
    }

    /// The callee's side of [`arguments`](Self::arguments).
    pub(super) fn define_parameters(&mut self, parameters: &[BindingId]) {
        let (direct, others) = self.split_direct(parameters);
        let words = self.code.function.parameters()[1..].to_vec();
        for (&parameter, &word) in direct.iter().zip(&words) {
            self.define_parameter(parameter, word);
        }
        let (entries, _) = lay_out(others.iter().map(|&p| self.shared.plan.bindings[p].class));
        for (&parameter, (class, index)) in others.iter().zip(entries) {
            let word = self.emit(Op::Field(index), &[words[direct.len() + class as usize]]);
            self.define_parameter(parameter, word);
        }
    }

    fn define_parameter(&mut self, parameter: BindingId, word: Value) {
        self.define(parameter, word);
        self.describe(parameter, Role::Parameter);
    }

    fn split_direct<'i, T>(&self, items: &'i [T]) -> (&'i [T], &'i [T]) {
        items.split_at(items.len().min(self.shared.options.limits.direct_arguments))
    }

    fn argument(&mut self, argument: &Argument) -> Value {
        match argument {
            Argument::Value(value) => self.expression(value),
            Argument::Address(place) => self.address(place),
        }
    }

    fn class_of(&self, expression: &Expr) -> Class {
        let language = &self.shared.language;
        match &expression.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Operate(..) | ExprKind::Len(_) => {
                Class::Scalar
            }
            ExprKind::Operator(_)
            | ExprKind::Lambda(_)
            | ExprKind::Alloc(..)
            | ExprKind::Vset(..) => Class::Pointer,
            ExprKind::Read(binding) => Class::of(language.data_types[*binding]),
            ExprKind::If(parts) => self.class_of(&parts[1]),
            ExprKind::Call(call) => Class::of(call.result.map(|id| language.elements[id])),
            ExprKind::Nth(element, _) => Class::of(Some(language.elements[*element])),
        }
    }
}

/// The vector and the index of each word, and the length of each vector.
fn lay_out(classes: impl Iterator<Item = Class>) -> (Vec<(Class, u32)>, [u32; 2]) {
    let mut lengths = [0; 2];
    let entries = classes.map(|class| {
        lengths[class as usize] += 1;
        (class, lengths[class as usize] - 1)
    });
    (entries.collect(), lengths)
}
