//! The rules that pass arguments: applications, the vector primitives and `CALL`.

use super::Checker;
use super::derivation::Judgement;
use super::errors::{self, Reason};
use super::expressions::{Applied, PLACEHOLDER};
use super::recorder::Conclusion;
use super::rule::Rule;
use super::scope::{Meaning, Primitive, VectorPrimitive};
use super::tree::{Argument, Call, Expr, ExprKind, Operator};
use super::types::{Shape, Type};
use crate::front::aps::syntax::ast;
use crate::settings::{Edition, Level};
use crate::text::source::Span;

/// An application or a `CALL`, as it is written.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub callee: Span,
    pub arguments: &'a [ast::Argument],
    pub span: Span,
    pub rule: Rule,
}

impl<'a> Checker<'a> {
    /// (APP)
    pub(super) fn apply(
        &mut self,
        callee: &'a ast::Expr,
        arguments: &'a [ast::Argument],
        span: Span,
    ) -> Applied {
        let site = Site { callee: callee.span, arguments, span, rule: Rule::App };
        if let ast::ExprKind::Name(name) = &callee.kind
            && let Some(Meaning::Primitive(primitive)) = self.scope.lookup(&name.text)
        {
            match primitive {
                Primitive::Vector(primitive) => return self.vector_primitive(primitive, site),
                Primitive::Operator(operator @ (Operator::And | Operator::Or))
                    if self.is_edition(Edition::Y2022) =>
                {
                    return self.connective(operator, site);
                }
                _ => {}
            }
        }
        let written = callee;
        let (callee, callee_type) = self.callee(written);
        if let (ast::ExprKind::Name(name), Type::ERROR) = (&written.kind, callee_type) {
            self.translate_absent_operator(name, arguments, span);
        }
        let (parameters, result) = match self.types.shape(callee_type) {
            Shape::Function(parameters, Type::VOID) => {
                self.refuse(Rule::App, |it| it.procedure_in_expression(site));
                (Some(parameters), Type::ERROR)
            }
            Shape::Function(parameters, result) => (Some(parameters), result),
            Shape::Error => (None, Type::ERROR),
            _ => {
                self.refuse(Rule::App, |it| it.not_a_function(site, callee_type));
                (None, Type::ERROR)
            }
        };
        let is_connective = matches!(callee.kind, ExprKind::Operator(Operator::And | Operator::Or));
        let may_skip = usize::from(is_connective && !self.is_edition(Edition::Y2019));
        self.around.branches += may_skip;
        let arguments = self.arguments(site, parameters.as_deref());
        self.around.branches -= may_skip;
        let kind = match callee.kind {
            ExprKind::Operator(operator) => operation(operator, arguments),
            _ => {
                let is_data = self.types.is_storable(result);
                let result = is_data.then(|| self.elements.push(result));
                ExprKind::Call(Call { callee: Box::new(callee), arguments, result })
            }
        };
        // With the wrong number of arguments, the result that was meant is anyone's guess.
        let is_complete = parameters.is_some_and(|it| it.len() == site.arguments.len());
        (Rule::App, kind, if is_complete { result } else { Type::ERROR })
    }

    /// (AND) and (OR), of the 2022 edition.
    fn connective(&mut self, operator: Operator, site: Site<'a>) -> Applied {
        let rule = if operator == Operator::And { Rule::And } else { Rule::Or };
        self.index_use(site.callee);
        self.around.branches += 1;
        let arguments = self.arguments(Site { rule, ..site }, Some(&[Type::BOOL; 2]));
        self.around.branches -= 1;
        (rule, operation(operator, arguments), Type::BOOL)
    }

    /// (CALL)
    pub(super) fn call(
        &mut self,
        procedure: &'a ast::Name,
        arguments: &'a [ast::Argument],
        span: Span,
    ) -> Call {
        let site = Site { callee: procedure.span, arguments, span, rule: Rule::Call };
        let (_, kind, mut ty) = self.identifier(procedure, Rule::Call);
        // The premise is about Γ(x) itself: there is no (IDR) here to look through a `ref`.
        if let ExprKind::Read(binding) = kind {
            ty = self.scope.definitions[binding].ty;
        }
        let parameters = match self.types.shape(ty) {
            Shape::Function(parameters, Type::VOID | Type::ERROR) => Some(parameters),
            Shape::Error => None,
            _ => {
                self.refuse(Rule::Call, |it| it.not_a_procedure(site, ty));
                None
            }
        };
        let arguments = self.arguments(site, parameters.as_deref());
        Call { callee: Box::new(Expr { kind, span: procedure.span }), arguments, result: None }
    }

    /// Arguments that cannot be paired with parameters are still checked, each on its own.
    fn arguments(&mut self, site: Site<'a>, mut parameters: Option<&[Type]>) -> Vec<Argument> {
        if let Some(expected) = parameters.take_if(|it| it.len() != site.arguments.len()) {
            self.refuse(site.rule, |it| it.argument_count(site, expected.len()));
        }
        let expected = |index: usize| parameters.map_or(Type::ERROR, |types| types[index]);
        (0..site.arguments.len()).map(|index| self.argument(site, index, expected(index))).collect()
    }

    /// (VAL) and (REF)
    fn argument(&mut self, site: Site<'a>, index: usize, expected: Type) -> Argument {
        let argument = &site.arguments[index];
        self.around.expected = Some((argument.span(), expected));
        let (checked, found) = match argument {
            ast::Argument::Value(value) if site.rule == Rule::Call && self.has(Level::Aps1a) => {
                self.open(Judgement::Argument, value.span);
                let (value, ty) = self.expression(value);
                self.conclude(Rule::Val, Conclusion::Type(ty));
                (Argument::Value(value), ty)
            }
            ast::Argument::Value(value) => {
                let (value, ty) = self.expression(value);
                (Argument::Value(value), ty)
            }
            ast::Argument::Address { place, span } => self.address(place, *span, site.rule),
        };
        if !self.types.unify(expected, found) {
            self.refuse(site.rule, |it| it.wrong_argument(site, index, expected, found));
        }
        checked
    }

    fn address(&mut self, place: &'a ast::Place, span: Span, rule: Rule) -> (Argument, Type) {
        self.open(Judgement::Argument, span);
        let is_name = matches!(place, ast::Place::Name(_));
        match (rule, is_name) {
            (Rule::Call, true) => self.require(Level::Aps1a, "`adr`", span),
            (Rule::Call, false) => self.require(Level::Aps3, "`adr` of a vector's cell", span),
            _ => self.require(Level::Aps3, "`adr` in an application", span),
        }
        let (place, content) =
            if is_name { self.place(place, Rule::Ref) } else { self.target(place) };
        let ty = match content {
            Type::ERROR => Type::ERROR,
            _ => self.types.intern(Shape::Ref(content)),
        };
        self.conclude(Rule::Ref, Conclusion::Type(ty));
        (Argument::Address(place), ty)
    }

    /// (ALLOC), (LEN), (NTH) and (VSET)
    fn vector_primitive(&mut self, primitive: VectorPrimitive, site: Site<'a>) -> Applied {
        use ast::Argument::Value;
        let (rule, construct, arity) = match primitive {
            VectorPrimitive::Alloc => (Rule::Alloc, "`alloc`", 1),
            VectorPrimitive::Len => (Rule::Len, "`len`", 1),
            VectorPrimitive::Nth => (Rule::Nth, "`nth`", 2),
            VectorPrimitive::Vset => (Rule::Vset, "`vset`", 3),
        };
        self.index_use(site.callee);
        self.require(Level::Aps2, construct, site.callee);
        if primitive == VectorPrimitive::Vset {
            self.require_edition(Edition::Y2022, "the primitive `vset`", site.callee);
        }
        let (kind, ty) = match (primitive, site.arguments) {
            (VectorPrimitive::Alloc, [Value(length)]) => {
                let length = self.expect(length, Type::INT, rule, Reason::Length);
                let element = self.types.unknown();
                let kind = ExprKind::Alloc(self.elements.push(element), Box::new(length));
                (kind, self.types.intern(Shape::Vector(element)))
            }
            (VectorPrimitive::Len, [Value(vector)]) => {
                (ExprKind::Len(Box::new(self.vector(vector, rule).0)), Type::INT)
            }
            (VectorPrimitive::Nth, [Value(vector), Value(index)]) => {
                let (vector, element) = self.vector(vector, rule);
                let index = self.expect(index, Type::INT, rule, Reason::Index);
                (ExprKind::Nth(self.elements.push(element), Box::new([vector, index])), element)
            }
            (VectorPrimitive::Vset, [Value(vector), Value(index), Value(value)]) => {
                let (vector, element) = self.vector(vector, rule);
                let index = self.expect(index, Type::INT, rule, Reason::Index);
                let value = self.expect(value, element, rule, Reason::Element(vector.span));
                let operands = Box::new([vector, index, value]);
                let ty = match element {
                    Type::ERROR => Type::ERROR,
                    _ => self.types.intern(Shape::Vector(element)),
                };
                (ExprKind::Vset(self.elements.push(element), operands), ty)
            }
            _ => {
                let address = site.arguments.iter().find_map(|argument| match argument {
                    ast::Argument::Address { place, span } => Some((place.span(), *span)),
                    Value(_) => None,
                });
                self.refuse(rule, |it| match address {
                    Some((place, span)) => errors::unwanted_address(place, span),
                    None => it.argument_count(site, arity),
                });
                self.arguments(site, None);
                (PLACEHOLDER, Type::ERROR)
            }
        };
        (rule, kind, ty)
    }

    /// An operand that must be a vector, and the type of its cells.
    fn vector(&mut self, vector: &'a ast::Expr, rule: Rule) -> (Expr, Type) {
        let (vector, ty) = self.expression(vector);
        let element = self.element_of(ty, vector.span, rule);
        (vector, element)
    }
}

fn operation(operator: Operator, arguments: Vec<Argument>) -> ExprKind {
    let operands = arguments.into_iter().filter_map(|argument| match argument {
        Argument::Value(value) => Some(value),
        Argument::Address(_) => None,
    });
    ExprKind::Operate(operator, operands.collect())
}
