//! Types, and their unification.
//!
//! Every binding is annotated, so the only unknowns are the element types of `(alloc n)`. An
//! unknown belongs to one expression and is only ever unified with the type of another, so no type
//! can come to contain itself. Types are interned, which makes equal ones compare in constant time.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::tree::{Base, Storable};

/// The most bytes of a type that are spelt out.
const MAX_SHOWN: usize = 240;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);
entity_impl!(Type);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Int,
    Bool,
    Void,
    /// The type of what was already reported as wrong. It fits anywhere, so errors do not cascade.
    Error,
    Vector(Type),
    /// The course's `(ref t)`: a `VAR` or a `var` parameter.
    Ref(Type),
    Function(Rc<[Type]>, Type),
    /// Some type that a cell can hold, and which one once it is known.
    Unknown(Option<Type>),
}

impl Type {
    pub const INT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const VOID: Self = Self(2);
    pub const ERROR: Self = Self(3);
}

pub struct Types {
    shapes: PrimaryMap<Type, Shape>,
    interned: FxHashMap<Shape, Type>,
    /// Whether a type holds an unknown or a wrong one. Two that do not are equal only if identical.
    has_unknowns: SecondaryMap<Type, bool>,
    storables: SecondaryMap<Type, Option<Storable>>,
}

impl Types {
    pub fn new() -> Self {
        let mut types = Self {
            shapes: PrimaryMap::new(),
            interned: FxHashMap::default(),
            has_unknowns: SecondaryMap::new(),
            storables: SecondaryMap::new(),
        };
        for shape in [Shape::Int, Shape::Bool, Shape::Void, Shape::Error] {
            types.intern(shape);
        }
        types
    }

    pub fn intern(&mut self, shape: Shape) -> Type {
        *self.interned.entry(shape).or_insert_with_key(|shape| {
            let ty = self.shapes.push(shape.clone());
            self.has_unknowns[ty] = match shape {
                Shape::Int | Shape::Bool | Shape::Void => false,
                Shape::Error | Shape::Unknown(_) => true,
                Shape::Vector(inner) | Shape::Ref(inner) => self.has_unknowns[*inner],
                Shape::Function(parameters, result) => {
                    parameters.iter().chain([result]).any(|&part| self.has_unknowns[part])
                }
            };
            ty
        })
    }

    pub fn unknown(&mut self) -> Type {
        let ty = self.shapes.push(Shape::Unknown(None));
        self.has_unknowns[ty] = true;
        ty
    }

    pub fn shape(&self, ty: Type) -> Shape {
        self.shapes[self.resolve(ty)].clone()
    }

    fn resolve(&self, mut ty: Type) -> Type {
        while let Shape::Unknown(Some(known)) = self.shapes[ty] {
            ty = known;
        }
        ty
    }

    /// Makes two types equal, if they can be.
    pub fn unify(&mut self, left: Type, right: Type) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right || !(self.has_unknowns[left] || self.has_unknowns[right]) {
            return left == right;
        }
        match (self.shape(left), self.shape(right)) {
            (Shape::Unknown(_), _) => self.bind(left, right),
            (_, Shape::Unknown(_)) => self.bind(right, left),
            (Shape::Error, _) | (_, Shape::Error) => true,
            (Shape::Vector(left), Shape::Vector(right)) | (Shape::Ref(left), Shape::Ref(right)) => {
                self.unify(left, right)
            }
            (Shape::Function(left, left_result), Shape::Function(right, right_result)) => {
                left.len() == right.len()
                    && left.iter().zip(&*right).all(|(&left, &right)| self.unify(left, right))
                    && self.unify(left_result, right_result)
            }
            _ => false,
        }
    }

    fn bind(&mut self, unknown: Type, ty: Type) -> bool {
        let fits = self.is_storable(ty);
        if fits {
            self.shapes[unknown] = Shape::Unknown(Some(ty));
        }
        fits
    }

    pub fn is_storable(&self, ty: Type) -> bool {
        !matches!(self.shape(ty), Shape::Void | Shape::Ref(_) | Shape::Function(..))
    }

    /// The type of the cells, if `ty` is or can become a vector.
    pub fn element(&mut self, ty: Type) -> Option<Type> {
        match self.shape(ty) {
            Shape::Vector(element) => Some(element),
            Shape::Error => Some(Type::ERROR),
            Shape::Unknown(_) => {
                let element = self.unknown();
                let vector = self.intern(Shape::Vector(element));
                self.unify(ty, vector).then_some(element)
            }
            _ => None,
        }
    }

    /// What a cell of this type holds, once unification is over. What is still unknown is `int`.
    pub fn storable(&mut self, ty: Type) -> Storable {
        if let Some(known) = self.storables[ty] {
            return known;
        }
        let storable = match self.shape(ty) {
            Shape::Bool => Storable { base: Base::Bool, depth: 0 },
            Shape::Vector(element) => {
                let Storable { base, depth } = self.storable(element);
                Storable { base, depth: depth + 1 }
            }
            // The course allows `var f:(int -> int)`, though no such cell can ever be made.
            Shape::Function(..) => Storable { base: Base::Int, depth: 1 },
            _ => Storable { base: Base::Int, depth: 0 },
        };
        self.storables[ty] = Some(storable);
        storable
    }

    /// The type as a program would spell it, with `t` for what is not known.
    pub fn show(&self, ty: Type) -> String {
        let mut text = String::new();
        self.write(ty, &mut text);
        if text.len() > MAX_SHOWN {
            text.replace_range(MAX_SHOWN.., "...");
        }
        text
    }

    fn write(&self, ty: Type, text: &mut String) {
        if text.len() > MAX_SHOWN {
            return;
        }
        let last = match self.shape(ty) {
            Shape::Int => return text.push_str("int"),
            Shape::Bool => return text.push_str("bool"),
            Shape::Void => return text.push_str("void"),
            Shape::Error | Shape::Unknown(_) => return text.push('t'),
            Shape::Vector(element) => {
                text.push_str("(vec ");
                element
            }
            Shape::Ref(content) => {
                text.push_str("(ref ");
                content
            }
            Shape::Function(parameters, result) => {
                for (index, &parameter) in parameters.iter().enumerate().take(MAX_SHOWN) {
                    text.push_str(if index == 0 { "(" } else { " * " });
                    self.write(parameter, text);
                }
                text.push_str(" -> ");
                result
            }
        };
        self.write(last, text);
        text.push(')');
    }
}
