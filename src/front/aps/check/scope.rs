//! The context Γ: what each name means at the point that the checker has reached.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::tree::{BindingId, Operator};
use super::types::Type;
use crate::front::aps::syntax::ast;
use crate::text::source::Span;

#[derive(Default)]
pub struct Scope<'a> {
    /// Every binding met so far, in scope or not.
    pub definitions: PrimaryMap<BindingId, Definition<'a>>,
    visible: FxHashMap<&'a str, BindingId>,
    /// The bindings in scope, innermost last, each with the one that it hides.
    entered: Vec<(BindingId, Option<BindingId>)>,
}

pub struct Definition<'a> {
    pub name: &'a ast::Name,
    pub origin: Origin<'a>,
    pub ty: Type,
    /// The whole command or parameter.
    pub span: Span,
    /// Whether it is named anywhere outside itself.
    pub used: bool,
    /// The text in which it is in scope, once it is.
    pub visible: Option<Span>,
}

/// What made a binding.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// With its annotation.
    Constant(&'a ast::Type),
    Variable,
    Function(&'a ast::Function),
    /// `may_be_var` is false in a lambda and in a function whose body is an expression.
    Parameter {
        may_be_var: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Binding(BindingId),
    Primitive(Primitive),
}

/// A name of the initial context Γ0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Bool(bool),
    Operator(Operator),
    Vector(VectorPrimitive),
}

/// The polymorphic primitives, which have a rule each and no type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VectorPrimitive {
    Alloc,
    Len,
    Nth,
    Vset,
}

/// Each primitive with its name and, for people, its type.
pub const PRIMITIVES: [(&str, Primitive, &str); 15] = [
    ("add", Primitive::Operator(Operator::Add), "(int * int -> int)"),
    ("sub", Primitive::Operator(Operator::Sub), "(int * int -> int)"),
    ("mul", Primitive::Operator(Operator::Mul), "(int * int -> int)"),
    ("div", Primitive::Operator(Operator::Div), "(int * int -> int)"),
    ("eq", Primitive::Operator(Operator::Eq), "(int * int -> bool)"),
    ("lt", Primitive::Operator(Operator::Lt), "(int * int -> bool)"),
    ("not", Primitive::Operator(Operator::Not), "(bool -> bool)"),
    ("and", Primitive::Operator(Operator::And), "(bool * bool -> bool)"),
    ("or", Primitive::Operator(Operator::Or), "(bool * bool -> bool)"),
    ("true", Primitive::Bool(true), "bool"),
    ("false", Primitive::Bool(false), "bool"),
    ("alloc", Primitive::Vector(VectorPrimitive::Alloc), "(int -> (vec t))"),
    ("len", Primitive::Vector(VectorPrimitive::Len), "((vec t) -> int)"),
    ("nth", Primitive::Vector(VectorPrimitive::Nth), "((vec t) * int -> t)"),
    ("vset", Primitive::Vector(VectorPrimitive::Vset), "((vec t) * int * t -> (vec t))"),
];

impl<'a> Scope<'a> {
    pub fn lookup(&self, name: &str) -> Option<Meaning> {
        match self.visible.get(name) {
            Some(&binding) => Some(Meaning::Binding(binding)),
            None => Self::primitive(name).map(Meaning::Primitive),
        }
    }

    pub fn primitive(name: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    /// Makes a binding, which is not in scope until it is entered.
    pub fn define(
        &mut self,
        name: &'a ast::Name,
        origin: Origin<'a>,
        ty: Type,
        span: Span,
    ) -> BindingId {
        self.definitions.push(Definition { name, origin, ty, span, used: false, visible: None })
    }

    pub fn enter(&mut self, binding: BindingId, span: Span) {
        // A recursive function is entered for its body, and again for the rest of its block.
        let visible = &mut self.definitions[binding].visible;
        *visible = Some(visible.unwrap_or(span).to(span));
        let hidden = self.visible.insert(&self.definitions[binding].name.text, binding);
        self.entered.push((binding, hidden));
    }

    /// How many bindings are entered: what to give [`Self::leave`] to come back here.
    pub fn depth(&self) -> usize {
        self.entered.len()
    }

    pub fn entered_since(&self, depth: usize) -> impl Iterator<Item = &Definition<'a>> {
        self.entered[depth..].iter().map(|&(binding, _)| &self.definitions[binding])
    }

    pub fn leave(&mut self, depth: usize) {
        for (binding, hidden) in self.entered.drain(depth..).rev() {
            let name: &str = &self.definitions[binding].name.text;
            match hidden {
                Some(hidden) => self.visible.insert(name, hidden),
                None => self.visible.remove(name),
            };
        }
    }

    /// The names that can be used here, innermost first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let bound = self.entered.iter().rev().map(|it| &*self.definitions[it.0].name.text);
        bound.chain(PRIMITIVES.iter().map(|it| it.0))
    }
}

impl Definition<'_> {
    /// What a sentence calls it.
    pub fn noun(&self) -> &'static str {
        match self.origin {
            Origin::Constant(_) => "constant",
            Origin::Variable => "variable",
            Origin::Function(function) if function.result.is_some() => "function",
            Origin::Function(_) => "procedure",
            Origin::Parameter { .. } => "parameter",
        }
    }
}
