//! From the syntax tree to [`super::code`]: the interpreter's own resolution of names.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use super::Rule;
use super::code::{
    Argument, Block, Body, Call, Command, CommandKind, Definition, Element, Expr, ExprKind,
    Function, Operation, Other, Place, Primitive, Statement,
};
use super::shortcut;
use super::slots::Slots;
use crate::front::aps::syntax::ast;
use crate::semantics::eval::integer::Integer;
use crate::text::source::Span;

pub struct Resolver<'s> {
    pub slots: &'s mut Slots,
    /// Whether `and` and `or` may skip their second operand.
    pub short_circuits: bool,
    /// What to add to every offset.
    pub origin: u32,
}

/// Where a node stands in its function.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// How many rules are unfinished around it.
    levels: u32,
    /// Whether the function ends when it does.
    is_tail: bool,
}

impl Position {
    const BODY: Self = Self { levels: 1, is_tail: true };

    fn premise(self) -> Self {
        Self { levels: self.levels + 1, is_tail: false }
    }

    fn last_premise(self) -> Self {
        Self { levels: self.levels + 1, ..self }
    }
}

impl Resolver<'_> {
    pub fn block(&mut self, commands: &[ast::Command], span: Span, at: Position) -> Block {
        let outside = self.slots.mark();
        let command = |(index, command)| {
            let is_last = index + 1 == commands.len();
            self.command(command, if is_last { at.last_premise() } else { at.premise() })
        };
        let commands = commands.iter().enumerate().map(command).collect();
        self.slots.leave(outside);
        Block { commands, span: self.span(span) }
    }

    pub fn command(&mut self, command: &ast::Command, at: Position) -> Command {
        use ast::CommandKind as Syntax;
        let kind = match &command.kind {
            Syntax::Const { name, value, .. } => {
                let value = self.expression(value, at.premise());
                self.define(name, Definition::Const(value))
            }
            Syntax::Var { name, .. } => self.define(name, Definition::Var),
            Syntax::Function(function) => {
                let definition = self.named_function(function);
                self.define(&function.name, definition)
            }
            Syntax::Return(value) => {
                CommandKind::Return(self.expression(value, Position { is_tail: true, ..at }))
            }
            Syntax::Echo(value) => {
                CommandKind::Statement(Statement::Echo(self.expression(value, at.premise())))
            }
            Syntax::Set { target, value } => {
                let value = self.expression(value, at.premise());
                CommandKind::Statement(Statement::Set(self.place(target, at.premise()), value))
            }
            Syntax::If { condition, then, otherwise } => {
                let condition = self.expression(condition, at.premise());
                let arms = [then, otherwise].map(|arm| self.block(&arm.commands, arm.span, at));
                CommandKind::Statement(Statement::If(condition, Box::new(arms)))
            }
            Syntax::While { condition, body } => {
                let condition = self.expression(condition, at.premise());
                let body = self.block(&body.commands, body.span, at.premise());
                CommandKind::Statement(Statement::While(condition, body))
            }
            Syntax::Call { procedure, arguments } => {
                let call = self.call(Some(procedure), arguments, command.span, at);
                CommandKind::Statement(Statement::Call(self.slots.variable(&procedure.text), call))
            }
        };
        Command { shortcut: shortcut::command(&kind), kind, span: self.span(command.span) }
    }

    fn define(&mut self, name: &ast::Name, definition: Definition) -> CommandKind {
        self.slots.define(&name.text);
        CommandKind::Definition(Rc::clone(&name.text), definition)
    }

    fn named_function(&mut self, function: &ast::Function) -> Definition {
        let (plain, recursive) = match (&function.body, &function.result) {
            (ast::Body::Expr(_), _) => (Rule::Fun, Rule::FunRec),
            (ast::Body::Block(_), Some(_)) => (Rule::FunP, Rule::FunRecP),
            (ast::Body::Block(_), None) => (Rule::Proc, Rule::ProcRec),
        };
        let own_name = function.recursive.then_some(&function.name.text);
        let code = self.function(&function.parameters, own_name, |this| match &function.body {
            ast::Body::Expr(body) => Body::Expression(this.expression(body, Position::BODY)),
            ast::Body::Block(body) => {
                Body::Block(this.block(&body.commands, body.span, Position::BODY))
            }
        });
        Definition::Function(if function.recursive { recursive } else { plain }, code)
    }

    fn function(
        &mut self,
        parameters: &[ast::Parameter],
        own_name: Option<&Rc<str>>,
        body: impl FnOnce(&mut Self) -> Body,
    ) -> Rc<Function> {
        let ends = parameters.first().zip(parameters.last());
        let span = ends.map(|(first, last)| first.span.to(last.span)).unwrap_or_default();
        let parameters: Box<[_]> = parameters.iter().map(|it| Rc::clone(&it.name.text)).collect();
        self.slots.enter_function(&parameters, own_name);
        let body = body(self);
        let (parameters_span, own_name) = (self.span(span), own_name.cloned());
        self.slots.leave_function(|captures| {
            let passed = OnceCell::new();
            Function { parameters, parameters_span, own_name, body, captures, passed }
        })
    }

    pub fn expression(&mut self, expression: &ast::Expr, at: Position) -> Expr {
        let kind = match &expression.kind {
            ast::ExprKind::Number(number) => match Integer::new(Cow::Borrowed(number)) {
                Integer::Small(small) => ExprKind::Small(small),
                large => Other::Large(large).into(),
            },
            ast::ExprKind::Name(name) => self
                .primitive_value(name)
                .unwrap_or_else(|| ExprKind::Variable(self.slots.variable(&name.text))),
            ast::ExprKind::If { condition, then, otherwise } => ExprKind::If(Box::new([
                self.expression(condition, at.premise()),
                self.expression(then, at.last_premise()),
                self.expression(otherwise, at.last_premise()),
            ])),
            ast::ExprKind::Lambda { parameters, body } => {
                let body =
                    |this: &mut Self| Body::Expression(this.expression(body, Position::BODY));
                Other::Function(Rule::Abs, self.function(parameters, None, body)).into()
            }
            ast::ExprKind::Apply { callee, arguments } => {
                let name = if let ast::ExprKind::Name(it) = &callee.kind { Some(it) } else { None };
                name.and_then(|name| self.operation(name, arguments, at)).unwrap_or_else(|| {
                    let callee = self.expression(callee, at.premise());
                    let call = self.call(name, arguments, expression.span, at);
                    ExprKind::Apply(Box::new((callee, call)))
                })
            }
        };
        Expr { shortcut: shortcut::expression(&kind), kind, span: self.span(expression.span) }
    }

    /// `true`, `false` or a primitive, unless a definition hides the name.
    fn primitive_value(&self, name: &ast::Name) -> Option<ExprKind> {
        if self.slots.is_bound(&name.text) {
            return None;
        }
        if let Ok(truth) = name.text.parse() {
            return Some(ExprKind::Boolean(truth));
        }
        let (primitive, operands) = Primitive::named(&name.text)?;
        let function = Function {
            parameters: vec![Rc::clone(&name.text); operands].into(),
            parameters_span: Span::default(),
            own_name: None,
            body: Body::Primitive(primitive, self.span(name.span)),
            captures: Box::default(),
            passed: OnceCell::new(),
        };
        Some(Other::Function(Rule::Id2, Rc::new(function)).into())
    }

    /// The application of a primitive, unless a definition hides its name.
    fn operation(
        &mut self,
        name: &ast::Name,
        arguments: &[ast::Argument],
        at: Position,
    ) -> Option<ExprKind> {
        use ast::Argument::Value;
        let (primitive, _) = Primitive::named(&name.text)
            .filter(|it| it.1 == arguments.len() && !self.slots.is_bound(&name.text))?;
        let is_lazy = self.short_circuits && matches!(primitive, Primitive::And | Primitive::Or);
        let mut operand = |operand| self.expression(operand, at.premise());
        Some(match arguments {
            [Value(left), Value(right)] if is_lazy => {
                let operands = [operand(left), self.expression(right, at.last_premise())];
                if primitive == Primitive::And {
                    Other::And(operands).into()
                } else {
                    Other::Or(operands).into()
                }
            }
            [Value(only)] => Other::Unary(primitive, operand(only)).into(),
            [Value(left), Value(right)] => {
                let operands = [left, right].map(operand);
                ExprKind::Binary(Box::new(Operation { primitive, operands }))
            }
            [Value(vector), Value(index), Value(value)] => {
                Other::Vset([vector, index, value].map(operand)).into()
            }
            _ => return None,
        })
    }

    fn call(
        &mut self,
        callee: Option<&ast::Name>,
        arguments: &[ast::Argument],
        span: Span,
        at: Position,
    ) -> Call {
        let argument = |argument: &ast::Argument| match argument {
            ast::Argument::Value(value) => Argument::Value(self.expression(value, at.premise())),
            ast::Argument::Address { place, span } => {
                Argument::Address(self.place(place, at.premise()), self.span(*span))
            }
        };
        Call {
            arguments: arguments.iter().map(argument).collect(),
            is_tail: at.is_tail,
            levels: at.levels + 1,
            span: self.span(span),
            callee: callee.map(|name| Rc::clone(&name.text)),
        }
    }

    fn place(&mut self, place: &ast::Place, at: Position) -> Place {
        match place {
            ast::Place::Name(name) => {
                Place::Variable(self.slots.variable(&name.text), self.span(name.span))
            }
            ast::Place::Cell { vector, index, span } => Place::Element(Box::new(Element {
                vector: self.place(vector, at.premise()),
                index: self.expression(index, at.premise()),
                span: self.span(*span),
            })),
        }
    }

    fn span(&self, span: Span) -> Span {
        Span { start: self.origin + span.start, end: self.origin + span.end }
    }
}
