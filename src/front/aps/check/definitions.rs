//! The rules for definitions.

use super::Checker;
use super::commands::Flow;
use super::derivation::Judgement;
use super::errors::{self, Reason};
use super::recorder::{Conclusion, Fact};
use super::rule::Rule;
use super::scope::Origin;
use super::tree::{BindingId, Body, CommandKind, Expr, Function};
use super::types::{Shape, Type};
use crate::front::aps::syntax::ast;
use crate::settings::Level;
use crate::text::source::Span;
use crate::text::symbols::Target;

/// A `FUN` or a `PROC` whose body is being checked.
#[derive(Clone, Copy)]
pub struct Enclosing<'a> {
    pub function: &'a ast::Function,
    pub result: Type,
    pub rule: Rule,
    /// How many branches are around the definition itself.
    pub branches: usize,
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
        let ty = self.unless_damaged(ty, Span { end: value.span.start, ..span });
        let reason = Reason::Annotation(name, annotation);
        let value = self.annotated_value(value, Some(annotation), ty, Rule::Const, reason);
        let binding = self.define(name, Origin::Constant(annotation), ty, span);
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
        let ty = if self.around.is_broken { Type::ERROR } else { ty };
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
        let body_span = function.body.span();
        let header = Span { end: body_span.start, ..span };
        let result = match &function.result {
            Some(ast::Type { kind: ast::TypeKind::Void, span: void })
                if !void.range().is_empty() =>
            {
                self.index_name(*void, Target::Type);
                self.refuse(rule, |_| errors::void_result(span, function, *void));
                Type::ERROR
            }
            Some(annotation) => self.annotation(annotation, rule),
            None => Type::VOID,
        };
        let result = self.unless_damaged(result, header);
        let (mut bindings, parameter_types) =
            self.parameters(&function.parameters, header.end, has_block, rule);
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
        let ty = self.unless_damaged(ty, header);
        let binding = self.define(&function.name, Origin::Function(function), ty, span);
        // The function's own name comes last, so it hides a parameter of the same name.
        bindings.extend(function.recursive.then_some(binding));
        let (first_error, branches) = (self.errors.len(), self.around.branches);
        let body = self.scoped(body_span, |checker| {
            checker.extend_context(&bindings, body_span);
            checker.body(Enclosing { function, result, rule, branches })
        });
        self.suspect_whole_type(function, ty, rule, first_error);
        self.conclude_definition(rule, binding);
        bindings.truncate(function.parameters.len());
        CommandKind::Function(binding, Box::new(Function { parameters: bindings, body, span }))
    }

    fn body(&mut self, enclosing: Enclosing<'a>) -> Body {
        let Enclosing { function, result, rule, .. } = enclosing;
        self.enclosing.push(enclosing);
        let body = match &function.body {
            ast::Body::Expr(body) => {
                let (annotation, reason) = (function.result.as_ref(), Reason::Result(function));
                Body::Expr(self.annotated_value(body, annotation, result, rule, reason))
            }
            ast::Body::Block(block) => {
                let (body, flow) = self.block(block);
                let must_return = result != Type::VOID && result != Type::ERROR;
                let is_whole = !block.commands.is_empty() && !self.damage.touches(block.span);
                if must_return && is_whole && !matches!(flow, Flow::Returns(_)) {
                    self.refuse_by_blocks(rule, |it| it.missing_return(enclosing, block, flow));
                }
                Body::Block(body)
            }
        };
        self.enclosing.pop();
        body
    }

    fn conclude_definition(&mut self, rule: Rule, binding: BindingId) {
        self.enter_definition(binding);
        self.conclude(rule, Conclusion::Context);
    }

    fn enter_definition(&mut self, binding: BindingId) {
        // With the cursor at the very end of a definition, that definition is not over.
        let start = self.scope.definitions[binding].span.end + 1;
        self.extend_context(&[binding], Span { start, end: self.block_end });
    }

    /// Brings a definition into scope from its header alone.
    pub(super) fn declare(&mut self, definition: &'a ast::Command) {
        let (name, origin, ty) = match &definition.kind {
            ast::CommandKind::Const { name, ty, .. } => {
                (name, Origin::Constant(ty), self.annotation(ty, Rule::Const))
            }
            ast::CommandKind::Var { name, ty } => {
                let content = self.annotation(ty, Rule::Var);
                (name, Origin::Variable, self.types.intern(Shape::Ref(content)))
            }
            ast::CommandKind::Function(function) => {
                let result = function
                    .result
                    .as_ref()
                    .map_or(Type::VOID, |ty| self.annotation(ty, Rule::Fun));
                let (_, parameters) = self.parameters(&function.parameters, 0, true, Rule::Fun);
                let ty = self.types.intern(Shape::Function(parameters, result));
                (&function.name, Origin::Function(function), ty)
            }
            _ => return,
        };
        let binding = self.define(name, origin, ty, definition.span);
        self.enter_definition(binding);
    }

    /// A value that must have the type `ty` of its annotation. If that is missing, the value's own
    /// type is kept for a fix.
    fn annotated_value(
        &mut self,
        value: &'a ast::Expr,
        annotation: Option<&ast::Type>,
        ty: Type,
        rule: Rule,
        reason: Reason<'a>,
    ) -> Expr {
        let Some(missing) = annotation.filter(|it| it.is_missing()) else {
            return self.expect(value, ty, rule, reason);
        };
        let (value, found) = self.expression(value);
        self.inferred.push((missing.span.start, found));
        value
    }

    /// A type that was read from text with a syntax error may not be the one that was meant.
    pub(super) fn unless_damaged(&self, ty: Type, span: Span) -> Type {
        if self.damage.touches(span) { Type::ERROR } else { ty }
    }
}
