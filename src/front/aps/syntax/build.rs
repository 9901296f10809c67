//! From pest's pairs to the syntax tree, one function for each group of rules in grammar.pest.

use std::rc::Rc;

use pest::iterators::Pairs;

use super::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Function, Name, Parameter, Place,
    Type, TypeKind,
};
use super::{Pair, Rule, span_of};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::source::Span;

type Built<T> = Result<T, Diagnostic>;

pub fn block(pair: Pair<'_>) -> Built<Block> {
    let span = span_of(&pair);
    let commands = Children::of(pair).rest(command)?;
    let after_return =
        commands.windows(2).find(|two| matches!(two[0].kind, CommandKind::Return(_)));
    if let Some([returning, next]) = after_return {
        return Err(Diagnostic::new(Code::Unreachable, next.span, "nothing may follow `RETURN`")
            .label("this can never run")
            .related(returning.span, "`RETURN` must be the last command of its block"));
    }
    if let Some(last) = commands.last().filter(|last| last.is_definition()) {
        return Err(Diagnostic::new(
            Code::BlockEnd,
            last.span,
            "a block cannot end in a definition",
        )
        .label("nothing comes after this to use it")
        .help("end the block with a statement, such as `ECHO`, or remove the definition"));
    }
    Ok(Block { commands, span })
}

fn command(pair: Pair<'_>) -> Built<Command> {
    let (rule, mut span) = (pair.as_rule(), span_of(&pair));
    let mut parts = Children::of(pair);
    let kind = match rule {
        Rule::constant => CommandKind::Const {
            name: name(parts.next()?),
            ty: ty(parts.next()?)?,
            value: expression(parts.next()?)?,
        },
        Rule::variable => CommandKind::Var { name: name(parts.next()?), ty: ty(parts.next()?)? },
        Rule::function | Rule::procedure => CommandKind::Function(Rc::new(Function {
            recursive: parts.skip(Rule::recursive),
            name: name(parts.next()?),
            result: if rule == Rule::function { Some(ty(parts.next()?)?) } else { None },
            parameters: Children::of(parts.next()?).rest(parameter)?,
            body: body(parts.next()?)?,
        })),
        Rule::echo => CommandKind::Echo(expression(parts.next()?)?),
        Rule::set => {
            CommandKind::Set { target: place(parts.next()?)?, value: expression(parts.next()?)? }
        }
        Rule::if_statement => CommandKind::If {
            condition: expression(parts.next()?)?,
            then: block(parts.next()?)?,
            otherwise: block(parts.next()?)?,
        },
        Rule::while_statement => CommandKind::While {
            condition: expression(parts.next()?)?,
            body: block(parts.next()?)?,
        },
        Rule::call => {
            let (procedure, arguments) = (name(parts.next()?), parts.rest(argument)?);
            // In looking for one more argument, pest may have taken the spaces after the last.
            span = span.to(arguments.last().map_or(span, Argument::span));
            CommandKind::Call { procedure, arguments }
        }
        _ => CommandKind::Return(expression(parts.next()?)?),
    };
    Ok(Command { kind, span })
}

fn body(pair: Pair<'_>) -> Built<Body> {
    match pair.as_rule() {
        Rule::block => block(pair).map(Body::Block),
        _ => expression(pair).map(Body::Expr),
    }
}

fn parameter(pair: Pair<'_>) -> Built<Parameter> {
    let span = span_of(&pair);
    let mut parts = Children::of(pair);
    let by_reference = parts.skip(Rule::by_reference);
    Ok(Parameter { by_reference, name: name(parts.next()?), ty: ty(parts.next()?)?, span })
}

fn ty(pair: Pair<'_>) -> Built<Type> {
    let span = span_of(&pair);
    let kind = match pair.as_rule() {
        Rule::int_type => TypeKind::Int,
        Rule::bool_type => TypeKind::Bool,
        Rule::void_type => TypeKind::Void,
        Rule::vector_type => TypeKind::Vector(Box::new(ty(Children::of(pair).next()?)?)),
        _ => {
            let mut parts = Children::of(pair);
            let result = Box::new(ty(parts.last()?)?);
            TypeKind::Function { parameters: parts.rest(ty)?, result }
        }
    };
    Ok(Type { kind, span })
}

pub fn expression(pair: Pair<'_>) -> Built<Expr> {
    let span = span_of(&pair);
    let operand = |parts: &mut Children<'_>| expression(parts.next()?).map(Box::new);
    let kind = match pair.as_rule() {
        Rule::number => ExprKind::Number(lexical::number(pair.as_str(), span)?),
        Rule::name => ExprKind::Name(name(pair)),
        Rule::conditional => {
            let mut parts = Children::of(pair);
            ExprKind::If {
                condition: operand(&mut parts)?,
                then: operand(&mut parts)?,
                otherwise: operand(&mut parts)?,
            }
        }
        Rule::application => {
            let mut parts = Children::of(pair);
            ExprKind::Apply { callee: operand(&mut parts)?, arguments: parts.rest(argument)? }
        }
        _ => {
            let mut parts = Children::of(pair);
            let parameters = Children::of(parts.next()?).rest(parameter)?;
            ExprKind::Lambda { parameters, body: operand(&mut parts)? }
        }
    };
    Ok(Expr { kind, span })
}

fn argument(pair: Pair<'_>) -> Built<Argument> {
    if pair.as_rule() != Rule::address {
        return expression(pair).map(Argument::Value);
    }
    let span = span_of(&pair);
    Ok(Argument::Address { place: place(Children::of(pair).next()?)?, span })
}

fn place(pair: Pair<'_>) -> Built<Place> {
    if pair.as_rule() == Rule::name {
        return Ok(Place::Name(name(pair)));
    }
    let span = span_of(&pair);
    let mut parts = Children::of(pair);
    let vector = Box::new(place(parts.next()?)?);
    Ok(Place::Cell { vector, index: Box::new(expression(parts.next()?)?), span })
}

fn name(pair: Pair<'_>) -> Name {
    Name { text: pair.as_str().into(), span: span_of(&pair) }
}

/// The parts of a pair, to be taken in the order of its rule.
pub struct Children<'a> {
    pairs: Pairs<'a, Rule>,
    parent: Span,
}

impl<'a> Children<'a> {
    pub fn of(pair: Pair<'a>) -> Self {
        Self { parent: span_of(&pair), pairs: pair.into_inner() }
    }

    pub fn next(&mut self) -> Built<Pair<'a>> {
        self.pairs.next().ok_or_else(|| self.incomplete())
    }

    fn last(&mut self) -> Built<Pair<'a>> {
        self.pairs.next_back().ok_or_else(|| self.incomplete())
    }

    /// Passes over an optional part, and says whether it was there.
    fn skip(&mut self, rule: Rule) -> bool {
        self.pairs.peek().is_some_and(|pair| pair.as_rule() == rule) && self.pairs.next().is_some()
    }

    fn rest<T>(self, build: fn(Pair<'a>) -> Built<T>) -> Built<Vec<T>> {
        let mut built = Vec::with_capacity(self.pairs.len());
        for pair in self.pairs {
            built.push(build(pair)?);
        }
        Ok(built)
    }

    /// Only a disagreement between this file and the grammar leads here.
    fn incomplete(&self) -> Diagnostic {
        Diagnostic::new(Code::UnexpectedToken, self.parent, "apsc could not read this")
            .help("this is a bug in apsc, not in your program")
    }
}
