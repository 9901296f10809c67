//! The rules for expressions and for the places that `SET` and `adr` name. Applications are in
//! `calls`.

use super::Checker;
use super::derivation::Judgement;
use super::errors::{self, Reason, UnknownName};
use super::recorder::{Conclusion, Fact};
use super::rule::Rule;
use super::scope::{Meaning, Primitive};
use super::tree::{BindingId, Body, ElementId, Expr, ExprKind, Function, Operator, Place};
use super::types::{Shape, Type};
use crate::front::aps::syntax::{ast, code_tokens};
use crate::settings::Level;
use crate::text::lexical;
use crate::text::source::Span;
use crate::text::symbols::Target;

/// A rule that was applied, the node that it built and the type that it gave.
pub type Applied = (Rule, ExprKind, Type);

/// Stands for an expression that was refused. The tree that holds it is thrown away.
pub const PLACEHOLDER: ExprKind = ExprKind::Bool(false);

impl<'a> Checker<'a> {
    /// A premise of `rule` that asks for one type.
    pub(super) fn expect(
        &mut self,
        expression: &'a ast::Expr,
        expected: Type,
        rule: Rule,
        reason: Reason<'a>,
    ) -> Expr {
        self.around.expected = Some((expression.span, expected));
        let (checked, found) = self.expression(expression);
        if !self.types.unify(expected, found) {
            self.refuse(rule, |it| it.mismatch(expression, expected, found, reason));
        }
        checked
    }

    pub(super) fn expression(&mut self, expression: &'a ast::Expr) -> (Expr, Type) {
        let span = expression.span;
        self.expression_step(span, |checker| match &expression.kind {
            ast::ExprKind::Number(value) => {
                if let Some(error) = lexical::out_of_range(value, span, checker.settings.integers) {
                    checker.report(|_| error);
                }
                checker.side_condition(Fact::IsNumber);
                (Rule::Num, ExprKind::Int(value.clone()), Type::INT)
            }
            ast::ExprKind::Name(name) => {
                checker.check_name_as_value(name);
                checker.name_expression(name)
            }
            ast::ExprKind::If { condition, then, otherwise } => {
                checker.conditional(condition, then, otherwise)
            }
            ast::ExprKind::Apply { callee, arguments } => checker.apply(callee, arguments, span),
            ast::ExprKind::Lambda { parameters, body } => checker.lambda(parameters, body, span),
        })
    }

    /// The function of an application, which may be an operator even where that is a keyword.
    pub(super) fn callee(&mut self, callee: &'a ast::Expr) -> (Expr, Type) {
        match &callee.kind {
            ast::ExprKind::Name(name) => {
                self.expression_step(callee.span, |checker| checker.name_expression(name))
            }
            _ => self.expression(callee),
        }
    }

    fn expression_step(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Applied,
    ) -> (Expr, Type) {
        self.open(Judgement::Expression, span);
        let (rule, kind, ty) = check(self);
        self.conclude(rule, Conclusion::Type(ty));
        self.index_expression(span, ty, rule);
        (Expr { kind, span }, ty)
    }

    /// (IDV) and (IDR)
    fn name_expression(&mut self, name: &ast::Name) -> Applied {
        self.side_condition(Fact::IsIdentifier);
        let (rule, kind, ty) = self.identifier(name, Rule::IdV);
        if rule == Rule::IdV && self.has(Level::Aps1a) {
            self.side_condition(Fact::NotRef(ty));
        }
        (rule, kind, ty)
    }

    /// The value of a name. `rule` is the one that fails if the name is unknown.
    pub(super) fn identifier(&mut self, name: &ast::Name, rule: Rule) -> Applied {
        match self.resolve(name, rule) {
            Some(Meaning::Binding(binding)) => {
                let ty = self.scope.definitions[binding].ty;
                match self.types.shape(ty) {
                    Shape::Ref(content) => (Rule::IdR, ExprKind::Read(binding), content),
                    _ => (Rule::IdV, ExprKind::Read(binding), ty),
                }
            }
            Some(Meaning::Primitive(Primitive::Bool(value))) => {
                (Rule::IdV, ExprKind::Bool(value), Type::BOOL)
            }
            Some(Meaning::Primitive(Primitive::Operator(operator))) => {
                (Rule::IdV, ExprKind::Operator(operator), self.operator_type(operator))
            }
            Some(Meaning::Primitive(Primitive::Vector(primitive))) => {
                self.refuse(rule, |_| errors::primitive_as_value(name, primitive));
                (Rule::IdV, PLACEHOLDER, Type::ERROR)
            }
            None => (Rule::IdV, PLACEHOLDER, Type::ERROR),
        }
    }

    /// Γ(x)
    pub(super) fn resolve(&mut self, name: &ast::Name, rule: Rule) -> Option<Meaning> {
        if name.is_missing() {
            return None;
        }
        self.index_use(name.span);
        let meaning = self.scope.lookup(&name.text);
        match meaning {
            Some(Meaning::Binding(binding)) => {
                let definition = &mut self.scope.definitions[binding];
                definition.used |= name.span.start >= definition.span.end;
                let ty = definition.ty;
                self.side_condition(Fact::Lookup(name.span, ty));
            }
            Some(Meaning::Primitive(Primitive::Bool(_))) => {
                self.side_condition(Fact::Lookup(name.span, Type::BOOL));
            }
            Some(Meaning::Primitive(Primitive::Operator(operator))) => {
                let ty = self.operator_type(operator);
                self.side_condition(Fact::Lookup(name.span, ty));
            }
            Some(Meaning::Primitive(Primitive::Vector(_))) => {}
            None => self.report_unknown(name, rule),
        }
        meaning
    }

    /// Reports the first use of an unknown name, and adds the others to that error.
    fn report_unknown(&mut self, name: &ast::Name, rule: Rule) {
        let skipped = self.skipped_names.get(&*name.text);
        let may_be_defined = skipped.is_some_and(|&offset| offset < name.span.start);
        if may_be_defined || self.around.is_broken || self.damage.has_unsure_blocks {
            return;
        }
        if let Some(unknown) = self.unknown_names.get_mut(&name.text) {
            return unknown.uses.push(name.span);
        }
        let (index, mut remedy) = (self.errors.len(), Default::default());
        self.refuse(rule, |it| it.unknown_name(name, &mut remedy));
        let error = (index < self.errors.len()).then_some(index);
        self.unknown_names
            .insert(name.text.clone(), UnknownName { error, uses: vec![name.span], remedy });
    }

    fn operator_type(&mut self, operator: Operator) -> Type {
        use Operator::{Add, And, Div, Eq, Lt, Mul, Not, Or, Sub};
        let (operands, result): (&[Type], Type) = match operator {
            Not => (&[Type::BOOL], Type::BOOL),
            And | Or => (&[Type::BOOL; 2], Type::BOOL),
            Eq | Lt => (&[Type::INT; 2], Type::BOOL),
            Add | Sub | Mul | Div => (&[Type::INT; 2], Type::INT),
        };
        self.types.intern(Shape::Function(operands.into(), result))
    }

    /// (IF)
    fn conditional(
        &mut self,
        condition: &'a ast::Expr,
        then: &'a ast::Expr,
        otherwise: &'a ast::Expr,
    ) -> Applied {
        let condition = self.expect(condition, Type::BOOL, Rule::If, Reason::Condition);
        self.around.branches += 1;
        let (first, mut ty) = self.expression(then);
        let (second, found) = self.expression(otherwise);
        self.around.branches -= 1;
        if !self.types.unify(ty, found) {
            self.refuse(Rule::If, |it| it.mismatch(otherwise, ty, found, Reason::Branch(then)));
            // Either branch may be the wrong one, so the context is not held to the first.
            ty = Type::ERROR;
        }
        (Rule::If, ExprKind::If(Box::new([condition, first, second])), ty)
    }

    /// (ABS)
    fn lambda(
        &mut self,
        parameters: &'a [ast::Parameter],
        body: &'a ast::Expr,
        span: Span,
    ) -> Applied {
        let (parameters, parameter_types) =
            self.parameters(parameters, body.span.start, false, Rule::Abs);
        let (body, result) = self.scoped(span, |checker| {
            checker.extend_context(&parameters, body.span);
            checker.expression(body)
        });
        let function = Function { parameters, body: Body::Expr(body), span };
        let ty = self.types.intern(Shape::Function(parameter_types, result));
        (Rule::Abs, ExprKind::Lambda(Box::new(function)), ty)
    }

    /// The target of `SET`, which has a judgement of its own from APS2 on.
    pub(super) fn target(&mut self, place: &'a ast::Place) -> (Place, Type) {
        let is_name = matches!(place, ast::Place::Name(_));
        if is_name && !self.has(Level::Aps2) {
            return self.place(place, Rule::Set);
        }
        self.open(Judgement::Place, place.span());
        let (checked, ty) = self.place(place, Rule::LVar);
        self.conclude(if is_name { Rule::LVar } else { Rule::LNth }, Conclusion::Type(ty));
        (checked, ty)
    }

    /// The premises of (LNTH) or, for a name, that of `rule`: Γ(x) = (ref t).
    pub(super) fn place(&mut self, place: &'a ast::Place, rule: Rule) -> (Place, Type) {
        let name = match place {
            ast::Place::Name(name) => name,
            ast::Place::Cell { vector, index, span } => {
                let (element, operands, ty) = self.cell(vector, index, *span);
                return (Place::Cell(element, operands, *span), ty);
            }
        };
        let meaning = self.resolve(name, rule);
        if let Some(Meaning::Binding(binding)) = meaning {
            match self.types.shape(self.scope.definitions[binding].ty) {
                Shape::Ref(content) => return (Place::Variable(binding), content),
                Shape::Error => return (Place::Variable(binding), Type::ERROR),
                _ => {}
            }
        }
        if meaning.is_some() {
            self.refuse(rule, |it| it.not_a_variable(name, rule == Rule::Ref));
        }
        (Place::Variable(BindingId::from_u32(0)), Type::ERROR)
    }

    /// `(nth vector index)` in a target, where `nth` means indexing whatever the scope says.
    fn cell(
        &mut self,
        vector: &'a ast::Place,
        index: &'a ast::Expr,
        span: Span,
    ) -> (ElementId, Box<[Expr; 2]>, Type) {
        self.require(Level::Aps2, "`nth`", span);
        if self.index.is_some() {
            let nth =
                code_tokens(self.source.slice(Span { end: vector.span().start, ..span })).nth(1);
            let nth = nth.map(|it| Span {
                start: span.start + it.span.start,
                end: span.start + it.span.end,
            });
            nth.into_iter().for_each(|nth| self.index_name(nth, Target::Free));
        }
        let (vector, vector_type) = self.expression_step(vector.span(), |checker| match vector {
            ast::Place::Name(name) => checker.name_expression(name),
            ast::Place::Cell { vector, index, span } => {
                let (element, operands, ty) = checker.cell(vector, index, *span);
                (Rule::Nth, ExprKind::Nth(element, operands), ty)
            }
        });
        let ty = self.element_of(vector_type, vector.span, Rule::LNth);
        let index = self.expect(index, Type::INT, Rule::LNth, Reason::Index);
        (self.elements.push(ty), Box::new([vector, index]), ty)
    }

    /// A premise of `rule` that asks for `(vec t)`. Returns `t`.
    pub(super) fn element_of(&mut self, ty: Type, span: Span, rule: Rule) -> Type {
        self.types.element(ty).unwrap_or_else(|| {
            self.refuse(rule, |it| it.not_a_vector(span, ty));
            Type::ERROR
        })
    }
}
