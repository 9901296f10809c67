//! The rules for definitions, and the reading of the types that they are annotated with.

use std::rc::Rc;

use super::Checker;
use super::commands::Flow;
use super::derivation::Judgement;
use super::errors::{self, Reason};
use super::recorder::{Conclusion, Fact};
use super::rule::Rule;
use super::scope::Origin;
use super::tree::{BindingId, Body, CommandKind, Function};
use super::types::{Shape, Type};
use crate::front::aps::syntax::ast;
use crate::settings::{Edition, Level};
use crate::text::source::Span;

/// A `FUN` or a `PROC` whose body is being checked.
#[derive(Clone, Copy)]
pub struct Enclosing<'a> {
    pub function: &'a ast::Function,
    pub result: Type,
    pub rule: Rule,
}

impl<'a> Checker<'a> {
    /// (CONST)
    pub(super) fn constant(
        &mut self,
        name: &'a ast::Name,
        annotation: &'a ast::Type,
        value: &'a ast::Expr,
        span: Span,
    ) -> CommandKind {
        self.open(Judgement::Definition, span);
        let ty = self.annotation(annotation, Rule::Const);
        let value = self.expect(value, ty, Rule::Const, Reason::Annotation(name, annotation));
        let binding = self.define(name, Origin::Constant, ty, span);
        self.conclude_definition(Rule::Const, binding);
        CommandKind::Const(binding, value)
    }

    /// (VAR)
    pub(super) fn variable(
        &mut self,
        name: &'a ast::Name,
        annotation: &ast::Type,
        span: Span,
    ) -> CommandKind {
        self.open(Judgement::Definition, span);
        self.require(Level::Aps1, "`VAR`", span.first(3));
        let content = self.storable_annotation(annotation, Rule::Var, "a variable");
        self.side_condition(Fact::IsStorable(content));
        let ty = self.types.intern(Shape::Ref(content));
        let binding = self.define(name, Origin::Variable, ty, span);
        self.conclude_definition(Rule::Var, binding);
        CommandKind::Var(binding)
    }

    /// (FUN), (FUNP), (PROC), and the same three with `REC`.
    pub(super) fn function(&mut self, function: &'a ast::Function, span: Span) -> CommandKind {
        self.open(Judgement::Definition, span);
        let has_block = matches!(function.body, ast::Body::Block(_));
        let [plain, recursive] = if function.result.is_none() {
            self.require(Level::Aps1, "`PROC`", span.first(4));
            [Rule::Proc, Rule::ProcRec]
        } else if has_block {
            self.require(Level::Aps3, "a `FUN` with a block", span.first(3));
            [Rule::FunP, Rule::FunRecP]
        } else {
            [Rule::Fun, Rule::FunRec]
        };
        let rule = if function.recursive { recursive } else { plain };
        let result = function.result.as_ref().map_or(Type::VOID, |ty| self.annotation(ty, rule));
        let (mut bindings, parameter_types) =
            self.parameters(&function.parameters, has_block, rule);
        let has_var = function.parameters.iter().any(|parameter| parameter.by_reference);
        if self.recorder.is_some()
            && self.has(Level::Aps1a)
            && (function.result.is_none() || has_var)
            && let (Some(first), Some(last)) =
                (function.parameters.first(), function.parameters.last())
        {
            self.side_condition(Fact::Parameters(first.span.to(last.span), bindings.clone()));
        }
        let ty = self.types.intern(Shape::Function(parameter_types, result));
        let binding = self.define(&function.name, Origin::Function(function), ty, span);
        // The function's own name comes last, so it hides a parameter of the same name.
        bindings.extend(function.recursive.then_some(binding));
        let body = self.scoped(|checker| {
            checker.extend_context(&bindings);
            checker.body(Enclosing { function, result, rule })
        });
        self.conclude_definition(rule, binding);
        bindings.truncate(function.parameters.len());
        CommandKind::Function(binding, Box::new(Function { parameters: bindings, body, span }))
    }

    fn body(&mut self, enclosing: Enclosing<'a>) -> Body {
        let Enclosing { function, result, rule } = enclosing;
        self.enclosing.push(enclosing);
        let body = match &function.body {
            ast::Body::Expr(body) => {
                Body::Expr(self.expect(body, result, rule, Reason::Result(function)))
            }
            ast::Body::Block(block) => {
                let (body, flow) = self.block(block);
                let must_return = result != Type::VOID && result != Type::ERROR;
                if must_return && !matches!(flow, Flow::Returns(_)) {
                    self.refuse(rule, |it| it.missing_return(enclosing, block, flow));
                }
                Body::Block(body)
            }
        };
        self.enclosing.pop();
        body
    }

    fn conclude_definition(&mut self, rule: Rule, binding: BindingId) {
        self.extend_context(&[binding]);
        self.conclude(rule, Conclusion::Context);
    }

    /// The course's function A: a `var` parameter of type `t` has the type `(ref t)`.
    pub(super) fn parameters(
        &mut self,
        parameters: &'a [ast::Parameter],
        may_be_var: bool,
        rule: Rule,
    ) -> (Vec<BindingId>, Rc<[Type]>) {
        let mut bindings = Vec::with_capacity(parameters.len());
        for parameter in parameters {
            let mut ty = self.annotation(&parameter.ty, rule);
            if parameter.by_reference && may_be_var {
                self.require(Level::Aps1a, "a `var` parameter", parameter.span.first(3));
                ty = self.types.intern(Shape::Ref(ty));
            } else if parameter.by_reference {
                self.refuse(rule, |_| errors::misplaced_var(parameter));
                ty = Type::ERROR;
            }
            let origin = Origin::Parameter { may_be_var };
            bindings.push(self.define(&parameter.name, origin, ty, parameter.span));
        }
        let types = bindings.iter().map(|&binding| self.scope.definitions[binding].ty).collect();
        (bindings, types)
    }

    /// The type of a value, which is never `void`.
    fn annotation(&mut self, annotation: &ast::Type, rule: Rule) -> Type {
        let span = annotation.span;
        let shape = match &annotation.kind {
            ast::TypeKind::Int => return Type::INT,
            ast::TypeKind::Bool => return Type::BOOL,
            ast::TypeKind::Void => {
                self.refuse(rule, |_| errors::misplaced_void(span));
                return Type::ERROR;
            }
            ast::TypeKind::Vector(element) => {
                self.require(Level::Aps2, "the type `vec`", span);
                Shape::Vector(self.storable_annotation(element, rule, "a vector"))
            }
            ast::TypeKind::Function { parameters, result } => {
                let parameters = parameters.iter().map(|ty| self.annotation(ty, rule)).collect();
                if let ast::TypeKind::Void = result.kind {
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
    fn storable_annotation(&mut self, annotation: &ast::Type, rule: Rule, holder: &str) -> Type {
        let ty = self.annotation(annotation, rule);
        if self.types.is_storable(ty) {
            return ty;
        }
        self.refuse(rule, |_| errors::not_storable(annotation.span, holder));
        Type::ERROR
    }
}
