//! The types that the generator works towards.

use std::fmt;
use std::rc::Rc;

use super::{Construct, Generator};

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Vector(Rc<Type>),
    Function(Rc<Signature>),
}

#[derive(PartialEq)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    /// `None` for a procedure.
    pub result: Option<Type>,
}

#[derive(Clone, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub by_reference: bool,
}

impl Type {
    pub fn vector(element: Self) -> Self {
        Self::Vector(Rc::new(element))
    }

    pub fn function(parameters: impl IntoIterator<Item = Self>, result: Option<Self>) -> Self {
        let parameters = parameters.into_iter().map(Parameter::value).collect();
        Self::Function(Rc::new(Signature { parameters, result }))
    }

    pub fn int_to_int() -> Self {
        Self::function([Self::Int], Some(Self::Int))
    }

    pub fn element(&self) -> Option<&Self> {
        match self {
            Self::Vector(element) => Some(element),
            _ => None,
        }
    }

    pub fn signature(&self) -> Option<&Rc<Signature>> {
        match self {
            Self::Function(signature) => Some(signature),
            _ => None,
        }
    }
}

impl Parameter {
    pub fn value(ty: Type) -> Self {
        Self { ty, by_reference: false }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => f.write_str("int"),
            Self::Bool => f.write_str("bool"),
            Self::Vector(element) => write!(f, "(vec {element})"),
            Self::Function(signature) => {
                let types: Vec<_> =
                    signature.parameters.iter().map(|one| one.ty.to_string()).collect();
                let result = signature.result.as_ref().map_or("void".into(), Self::to_string);
                write!(f, "({} -> {result})", types.join(" * "))
            }
        }
    }
}

impl Generator {
    pub(super) fn scalar_type(&mut self) -> Type {
        if self.chance(80) { Type::Int } else { Type::Bool }
    }

    pub(super) fn vector_type(&mut self) -> Type {
        let mut ty = Type::vector(self.scalar_type());
        for percent in [20, 3] {
            // Without `vset`, no expression could fill the rows.
            if self.needs(&[Construct::NestedVectors, Construct::Vset]).is_some()
                && self.chance(percent)
            {
                ty = Type::vector(ty);
            }
        }
        ty
    }

    /// A type for a `VAR` or a `var` parameter.
    pub(super) fn cell_type(&mut self) -> Type {
        if self.has(Construct::VectorVariables) && self.chance(20) {
            return self.vector_type();
        }
        self.scalar_type()
    }

    /// A type that has a value in any scope, with functions nested at most `depth` deep.
    pub(super) fn value_type(&mut self, depth: u32) -> Type {
        let has_functions = self.needs(&[Construct::HigherOrder, Construct::Lambdas]).is_some();
        match self.rng.u32(..100) {
            0..14 if self.has(Construct::Vectors) => self.vector_type(),
            14..24 if depth > 0 && has_functions => Type::int_to_int(),
            24..32 if depth > 0 && has_functions => {
                let count = self.rng.usize(1..3);
                let parameters: Vec<_> = (0..count).map(|_| self.value_type(depth - 1)).collect();
                Type::function(parameters, Some(self.value_type(depth - 1)))
            }
            _ => self.scalar_type(),
        }
    }
}
