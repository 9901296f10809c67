//! Reads the types that definitions and parameters are annotated with.

use std::rc::Rc;

use super::rule::Rule;
use super::scope::Origin;
use super::tree::BindingId;
use super::types::{Shape, Type};
use super::{Checker, errors};
use crate::front::aps::syntax::ast;
use crate::settings::{Edition, Level};
use crate::text::source::Span;
use crate::text::symbols::Target;

impl<'a> Checker<'a> {
    /// The course's function A: a `var` parameter of type `t` has the type `(ref t)`. The list
    /// ends at the offset `end`.
    pub(super) fn parameters(
        &mut self,
        parameters: &'a [ast::Parameter],
        end: u32,
        may_be_var: bool,
        rule: Rule,
    ) -> (Vec<BindingId>, Rc<[Type]>) {
        let mut bindings = Vec::with_capacity(parameters.len());
        for (index, parameter) in parameters.iter().enumerate() {
            let mut ty = self.annotation(&parameter.ty, rule);
            if parameter.by_reference && may_be_var {
                self.require(Level::Aps1a, "a `var` parameter", parameter.span.first(3));
                ty = self.types.intern(Shape::Ref(ty));
            } else if parameter.by_reference {
                self.refuse(rule, |_| errors::misplaced_var(parameter));
                ty = Type::ERROR;
            }
            let next = parameters.get(index + 1).map_or(end, |next| next.span.start);
            let ty = self.unless_damaged(ty, Span { end: next, ..parameter.span });
            let origin = Origin::Parameter { may_be_var };
            bindings.push(self.define(&parameter.name, origin, ty, parameter.span));
        }
        let types = bindings.iter().map(|&binding| self.scope.definitions[binding].ty).collect();
        (bindings, types)
    }

    /// The type of a value, which is never `void`.
    pub(super) fn annotation(&mut self, annotation: &ast::Type, rule: Rule) -> Type {
        let span = annotation.span;
        let shape = match &annotation.kind {
            ast::TypeKind::Int => return Type::INT,
            ast::TypeKind::Bool => return Type::BOOL,
            _ if annotation.is_missing() => return Type::ERROR,
            ast::TypeKind::Void => {
                self.index_name(span, Target::Type);
                self.refuse(rule, |_| errors::misplaced_void(span));
                return Type::ERROR;
            }
            ast::TypeKind::Vector(element) => {
                self.require(Level::Aps2, "the type `vec`", span);
                Shape::Vector(self.storable_annotation(element, rule, "a vector"))
            }
            ast::TypeKind::Function { parameters, result } => {
                let parameters = parameters.iter().map(|ty| self.annotation(ty, rule)).collect();
                if matches!(result.kind, ast::TypeKind::Void) && !result.is_missing() {
                    self.index_name(result.span, Target::Type);
                    self.require(Level::Aps1, "the type `void`", result.span);
                    self.require_edition(Edition::Y2022, "`void` in a type", result.span);
                    Shape::Function(parameters, Type::VOID)
                } else {
                    Shape::Function(parameters, self.annotation(result, rule))
                }
            }
        };
        self.types.intern(shape)
    }

    /// The course's `stype`: a type that a cell can hold.
    pub(super) fn storable_annotation(
        &mut self,
        annotation: &ast::Type,
        rule: Rule,
        holder: &str,
    ) -> Type {
        let ty = self.annotation(annotation, rule);
        if self.types.is_storable(ty) {
            return ty;
        }
        self.refuse(rule, |_| errors::not_storable(annotation.span, holder));
        Type::ERROR
    }
}
