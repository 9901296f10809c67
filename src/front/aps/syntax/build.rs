//! From pest's pairs to the syntax tree, one function for each group of rules in grammar.pest.

use std::rc::Rc;

use pest::iterators::Pairs;
use rustc_hash::FxHashMap;

use super::ast::{
    Argument, Block, Body, Command, CommandKind, Expr, ExprKind, Function, Name, Parameter, Place,
    Type, TypeKind,
};
use super::errors::{self, is_marker};
use super::{Damage, Pair, Rule, span_of};
use crate::text::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::text::lexical::{self, MAX_NESTING};
use crate::text::source::Span;

/// Building fails only where the nesting is too deep.
type Built<T> = Result<T, Diagnostic>;

pub struct Builder<'a> {
    damage: &'a Damage,
    /// One copy of each name.
    names: FxHashMap<&'a str, Rc<str>>,
    depth: usize,
    /// The errors that the grammar does not see.
    pub errors: Vec<Diagnostic>,
}

impl<'a> Builder<'a> {
    pub fn new(damage: &'a Damage) -> Self {
        Self { damage, names: FxHashMap::default(), depth: 0, errors: Vec::new() }
    }

    /// Commands outside the program's brackets are added to its block.
    pub fn program(&mut self, root: Pair<'a>) -> Built<Block> {
        let (whole, mut parts) = (span_of(&root), Parts::of(root.clone()));
        let Some(block) = parts.take(Rule::block) else {
            return Ok(Block { commands: self.commands(root)?, span: whole });
        };
        let mut block = self.block_contents(block)?;
        for part in parts.pairs.filter(|part| !is_marker(part.as_rule())) {
            block.commands.push(self.command(part)?);
            block.span.end = whole.end;
        }
        Ok(block)
    }

    pub fn only_expression(&mut self, root: Pair<'a>) -> Built<Expr> {
        self.expression(Parts::of(root).next())
    }

    pub fn commands(&mut self, holder: Pair<'a>) -> Built<Vec<Command>> {
        Parts::of(holder).rest(|pair| self.command(pair))
    }

    fn block(&mut self, parts: &mut Parts<'a>) -> Built<Block> {
        let marker = parts.take(Rule::missing_block);
        match parts.take(Rule::block) {
            Some(pair) => self.nested(span_of(&pair), |this| this.block_contents(pair)),
            None => {
                let span = marker.map_or(Span::default(), |marker| span_of(&marker));
                Ok(Block { commands: Vec::new(), span })
            }
        }
    }

    fn block_contents(&mut self, pair: Pair<'a>) -> Built<Block> {
        let span = span_of(&pair);
        let commands = self.commands(pair)?;
        if self.damage.has_unsure_blocks {
            return Ok(Block { commands, span });
        }
        let is_return = |command: &Command| matches!(command.kind, CommandKind::Return(_));
        if let Some([returning, next]) = commands.windows(2).find(|two| is_return(&two[0]))
            && !self.damage.is_broken(next.span)
        {
            self.report(errors::after_return(returning.span, next.span));
        } else if let Some(last) = commands.last().filter(|last| last.is_definition())
            && !self.damage.touches(last.span.to(span))
        {
            self.report(errors::ends_in_definition(last.span));
        }
        Ok(Block { commands, span })
    }

    fn command(&mut self, pair: Pair<'a>) -> Built<Command> {
        let (rule, mut span) = (pair.as_rule(), span_of(&pair));
        let parts = &mut Parts::of(pair);
        let kind = match rule {
            Rule::constant => CommandKind::Const {
                name: self.name(&parts.next()),
                ty: ty(parts.next()),
                value: self.expression(parts.next())?,
            },
            Rule::variable => {
                CommandKind::Var { name: self.name(&parts.next()), ty: ty(parts.next()) }
            }
            Rule::function | Rule::procedure => {
                CommandKind::Function(Rc::new(self.function(parts, rule == Rule::function)?))
            }
            Rule::echo => CommandKind::Echo(self.expression(parts.next())?),
            Rule::set => CommandKind::Set {
                target: self.place(parts.next())?,
                value: self.expression(parts.next())?,
            },
            Rule::if_statement => CommandKind::If {
                condition: self.expression(parts.next())?,
                then: self.block(parts)?,
                otherwise: self.block(parts)?,
            },
            Rule::while_statement => CommandKind::While {
                condition: self.expression(parts.next())?,
                body: self.block(parts)?,
            },
            Rule::call => {
                let procedure = self.name(&parts.next());
                let arguments = parts.rest(|pair| self.argument(pair))?;
                // In looking for one more argument, pest may have taken the spaces after the last.
                span = span.to(arguments.last().map_or(span, Argument::span));
                CommandKind::Call { procedure, arguments }
            }
            _ => CommandKind::Return(self.expression(parts.next())?),
        };
        Ok(Command { kind, span })
    }

    fn function(&mut self, parts: &mut Parts<'a>, has_result: bool) -> Built<Function> {
        let recursive = parts.take(Rule::recursive).is_some();
        let name = self.name(&parts.next());
        let result = has_result.then(|| ty(parts.next()));
        parts.take(Rule::missing_parameters);
        let parameters = parts.take(Rule::parameters).map(|list| self.parameters(list));
        let has_block = !has_result || parts.peek() == Some(Rule::block);
        let body = if has_block {
            Body::Block(self.block(parts)?)
        } else {
            Body::Expr(self.expression(parts.next())?)
        };
        Ok(Function { name, recursive, result, parameters: parameters.unwrap_or_default(), body })
    }

    fn parameters(&mut self, list: Pair<'a>) -> Vec<Parameter> {
        let pairs = list.into_inner().filter(|pair| pair.as_rule() == Rule::parameter);
        let parameter = |pair| {
            let (span, mut parts) = (span_of(&pair), Parts::of(pair));
            let by_reference = parts.take(Rule::by_reference).is_some();
            let name = self.name(&parts.next());
            parts.take(Rule::missing_colon);
            Parameter { by_reference, name, ty: ty(parts.next()), span }
        };
        let mut parameters: Vec<_> = pairs.map(parameter).collect();
        parameters.shrink_to_fit();
        parameters
    }

    fn expression(&mut self, pair: Pair<'a>) -> Built<Expr> {
        let span = span_of(&pair);
        let kind = match pair.as_rule() {
            Rule::number => {
                let value = lexical::number(pair.as_str(), span);
                ExprKind::Number(value.map_err(|error| self.report(error)).unwrap_or_default())
            }
            Rule::conditional => self.nested(span, |this| {
                let mut parts = Parts::of(pair);
                let mut operand = || this.expression(parts.next()).map(Box::new);
                Ok(ExprKind::If { condition: operand()?, then: operand()?, otherwise: operand()? })
            })?,
            Rule::application => self.nested(span, |this| {
                let mut parts = Parts::of(pair);
                let callee = Box::new(this.expression(parts.next())?);
                Ok(ExprKind::Apply { callee, arguments: parts.rest(|it| this.argument(it))? })
            })?,
            Rule::lambda => return self.lambda(&mut Parts::of(pair), span),
            _ => ExprKind::Name(self.name(&pair)),
        };
        Ok(Expr { kind, span })
    }

    /// One function for each list of parameters that is left.
    fn lambda(&mut self, parts: &mut Parts<'a>, whole: Span) -> Built<Expr> {
        let Some(list) = parts.take(Rule::parameters) else { return self.expression(parts.next()) };
        let span = span_of(&list).to(whole);
        let parameters = self.parameters(list);
        let body = Box::new(self.nested(span, |this| this.lambda(parts, whole))?);
        Ok(Expr { kind: ExprKind::Lambda { parameters, body }, span })
    }

    fn argument(&mut self, pair: Pair<'a>) -> Built<Argument> {
        if pair.as_rule() != Rule::address {
            return self.expression(pair).map(Argument::Value);
        }
        let span = span_of(&pair);
        let place = self.nested(span, |this| this.place(Parts::of(pair).next()))?;
        Ok(Argument::Address { place, span })
    }

    fn place(&mut self, pair: Pair<'a>) -> Built<Place> {
        if pair.as_rule() != Rule::cell {
            return Ok(Place::Name(self.name(&pair)));
        }
        let (span, mut parts) = (span_of(&pair), Parts::of(pair));
        parts.take(Rule::missing_nth);
        self.nested(span, |this| {
            let vector = Box::new(this.place(parts.next())?);
            Ok(Place::Cell { vector, index: Box::new(this.expression(parts.next())?), span })
        })
    }

    /// A marker gives an empty name.
    fn name(&mut self, pair: &Pair<'a>) -> Name {
        let text = self.names.entry(pair.as_str()).or_insert_with_key(|&text| text.into());
        Name { text: text.clone(), span: span_of(pair) }
    }

    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        if self.depth == MAX_NESTING {
            return Err(lexical::too_deep(span.first(1)));
        }
        self.depth += 1;
        let built = build(self);
        self.depth -= 1;
        built
    }

    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }
}

fn ty(pair: Pair<'_>) -> Type {
    let span = span_of(&pair);
    let kind = match pair.as_rule() {
        Rule::int_type => TypeKind::Int,
        Rule::bool_type => TypeKind::Bool,
        Rule::void_type => TypeKind::Void,
        Rule::vector_type => TypeKind::Vector(Box::new(ty(Parts::of(pair).next()))),
        Rule::function_type => {
            let is_type = |part: &Pair<'_>| {
                !matches!(part.as_rule(), Rule::missing_arrow | Rule::missing_parenthesis)
            };
            let mut parameters: Vec<_> = pair.into_inner().filter(is_type).map(ty).collect();
            let result = Box::new(parameters.pop().unwrap_or(Type::missing(span.end)));
            TypeKind::Function { parameters, result }
        }
        _ => return Type::missing(span.start),
    };
    Type { kind, span }
}

/// The parts of a pair, to be taken in the order of its rule.
struct Parts<'a> {
    pairs: Pairs<'a, Rule>,
}

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a>) -> Self {
        Self { pairs: pair.into_inner() }
    }

    /// A required part, or the marker in its place.
    fn next(&mut self) -> Pair<'a> {
        let part = self.pairs.next();
        part.unwrap_or_else(|| unreachable!("the grammar puts a marker where a part is missing"))
    }

    fn peek(&self) -> Option<Rule> {
        self.pairs.peek().map(|pair| pair.as_rule())
    }

    /// An optional part.
    fn take(&mut self, rule: Rule) -> Option<Pair<'a>> {
        (self.peek() == Some(rule)).then(|| self.next())
    }

    /// All the parts that are left, but not the markers.
    fn rest<T>(&mut self, mut build: impl FnMut(Pair<'a>) -> Built<T>) -> Built<Vec<T>> {
        let mut built = Vec::with_capacity(self.pairs.len());
        for pair in self.pairs.by_ref().filter(|pair| !is_marker(pair.as_rule())) {
            built.push(build(pair)?);
        }
        Ok(built)
    }
}
