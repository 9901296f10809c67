//! From pest's pairs to the syntax tree: precedence, abbreviations and the limit on nesting.

use std::iter::Peekable;
use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use pest::iterators::Pairs;
use rustc_hash::FxHashMap;

use super::ast::{LetForm, Operator, Program, Term, TermId, TermKind};
use super::{Pair, Rule, span_of, tokens};
use crate::text::diagnostic::Diagnostic;
use crate::text::lexical::{self, MAX_NESTING};
use crate::text::source::Span;
use crate::text::token::{Kind, Name};

/// A part of a construct: a pair, or a token of a `run`.
struct Item<'a> {
    rule: Rule,
    text: &'a str,
    span: Span,
    parts: Option<Pairs<'a, Rule>>,
}

/// What is left of a construct's parts.
type Items<'a> = Peekable<Box<dyn Iterator<Item = Item<'a>> + 'a>>;

/// A term, and its span with any brackets around it.
type Built = Result<(TermId, Span), Diagnostic>;

/// A `let` or a declaration, short of its body.
struct Binding {
    start: Span,
    name: Name,
    value: TermId,
}

#[derive(Default)]
struct Builder<'a> {
    /// One copy of each name.
    names: FxHashMap<&'a str, Rc<str>>,

    terms: PrimaryMap<TermId, Term>,
    depth: usize,
}

pub fn program(root: Pair<'_>, comments: Vec<Span>) -> Result<Program, Diagnostic> {
    let mut builder = Builder::default();
    let (rule, text, span) = (root.as_rule(), root.as_str(), span_of(&root));
    let mut items = inside(Item { rule, text, span, parts: Some(root.into_inner()) });
    let mut declarations = Vec::new();
    while let Some(declaration) = items.next_if(|item| item.rule == Rule::declaration) {
        declarations.push(builder.binding(declaration.span, &mut inside(declaration))?);
    }
    let has_term = items.peek().is_some_and(is_term);
    let body = match declarations.last().filter(|_| !has_term) {
        Some(last) => {
            builder.add(TermKind::Variable(last.name.clone()), Span::at(last.start.end))?
        }
        None => builder.next_term(&mut items)?,
    };
    let (root, _) = builder.wrap(declarations, LetForm::Declaration, body)?;
    Ok(Program { terms: builder.terms, root, comments })
}

impl<'a> Builder<'a> {
    /// The next `term` among the parts of a larger construct.
    fn next_term(&mut self, parts: &mut Items<'a>) -> Built {
        match parts.find(is_term) {
            Some(term) if term.rule == Rule::term => self.term(&mut inside(term)),
            marker => self.missing_term(marker.map_or(Span::default(), |marker| marker.span)),
        }
    }

    fn missing_term(&mut self, span: Span) -> Built {
        self.add(TermKind::Variable(Name { text: "".into(), span }), span)
    }

    /// All the items that are left, since the body of `let` or `fn` reaches as far as it can.
    fn term(&mut self, items: &mut Items<'a>) -> Built {
        let mut bindings = Vec::new();
        while let Some(head) = items.next_if(|item| item.rule == Rule::let_head) {
            let span = head.span;
            bindings.push(self.nested(1, span, |this| this.binding(span, &mut inside(head)))?);
        }
        let body = match items.next_if(|item| item.rule == Rule::fn_head) {
            Some(head) => {
                let keyword = Some(head.span);
                let parameters = self.names(&mut inside(head));
                self.function(keyword, parameters, |this| this.term(items))?
            }
            None => self.chain(Operator::Plus, items)?,
        };
        self.wrap(bindings, LetForm::Plain, body)
    }

    /// A sum of products, or a product of applications.
    fn chain(&mut self, operator: Operator, items: &mut Items<'a>) -> Built {
        let operand = |this: &mut Self, items: &mut Items<'a>| match operator {
            Operator::Plus => this.chain(Operator::Times, items),
            Operator::Times => this.application(items),
        };
        let sign = if operator == Operator::Plus { Rule::plus } else { Rule::times };
        let (mut left, mut span) = operand(self, items)?;
        while let Some(at) = items.next_if(|item| item.rule == sign) {
            let (right, end) = operand(self, items)?;
            let kind = TermKind::Operation { operator, at: at.span, left, right };
            (left, span) = self.add(kind, span.to(end))?;
        }
        Ok((left, span))
    }

    fn application(&mut self, items: &mut Items<'a>) -> Built {
        let (mut function, mut span) = self.operand(items)?;
        while items.peek().is_some_and(|item| !matches!(item.rule, Rule::plus | Rule::times)) {
            let (argument, end) = self.operand(items)?;
            (function, span) = self.add(TermKind::Apply { function, argument }, span.to(end))?;
        }
        Ok((function, span))
    }

    fn operand(&mut self, items: &mut Items<'a>) -> Built {
        let Some(span) = items.peek().map(|item| item.span) else {
            return self.missing_term(Span::default());
        };
        let is_head = |item: &Item<'_>| matches!(item.rule, Rule::let_head | Rule::fn_head);
        let Some(atom) = items.next_if(|item| !is_head(item)) else {
            return self.nested(1, span, |this| this.term(items));
        };
        match atom.rule {
            Rule::number => self.add(TermKind::Number(lexical::number(atom.text, span)?), span),
            Rule::name | Rule::missing_term => {
                let name = self.name(&atom);
                self.add(TermKind::Variable(name), span)
            }
            Rule::closed_let => self.nested(1, span, |this| {
                let parts = &mut inside(atom);
                let binding = this.binding(span, parts)?;
                let (body, _) = this.next_term(parts)?;
                this.wrap(vec![binding], LetForm::Closed, (body, span))
            }),
            _ => self.nested(1, span, |this| Ok((this.next_term(&mut inside(atom))?.0, span))),
        }
    }

    /// `x = M`, or `f x y = M`.
    fn binding(&mut self, start: Span, parts: &mut Items<'a>) -> Result<Binding, Diagnostic> {
        let mut names = self.names(parts).into_iter();
        let name = names.next().unwrap_or(Name { text: "".into(), span: Span::at(start.start) });
        let (value, _) = self.function(None, names.collect(), |this| this.next_term(parts))?;
        Ok(Binding { start, name, value })
    }

    /// One function for each parameter. The first starts at `keyword`, if there is one.
    fn function(
        &mut self,
        keyword: Option<Span>,
        parameters: Vec<Name>,
        body: impl FnOnce(&mut Self) -> Built,
    ) -> Built {
        let last = parameters.last().map(|parameter| parameter.span).unwrap_or_default();
        let body = self.nested(parameters.len(), last, body)?;
        parameters.into_iter().enumerate().try_rfold(body, |(body, end), (index, parameter)| {
            let keyword = keyword.filter(|_| index == 0);
            let span = keyword.unwrap_or(parameter.span).to(end);
            self.add(TermKind::Function { parameter, body, abbreviated: keyword.is_none() }, span)
        })
    }

    fn wrap(&mut self, bindings: Vec<Binding>, form: LetForm, body: (TermId, Span)) -> Built {
        bindings.into_iter().try_rfold(body, |(body, end), Binding { start, name, value }| {
            self.add(TermKind::Let { name, value, body, form }, start.to(end))
        })
    }

    fn nested<T>(
        &mut self,
        levels: usize,
        at: Span,
        build: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        self.depth += levels;
        if self.depth > MAX_NESTING {
            return Err(lexical::too_deep(at.first(1)));
        }
        let built = build(self);
        self.depth -= levels;
        built
    }

    /// The names that come before the next term.
    fn names(&mut self, parts: &mut Items<'a>) -> Vec<Name> {
        let before_term = std::iter::from_fn(|| parts.next_if(|part| !is_term(part)));
        let names = before_term.filter(|part| matches!(part.rule, Rule::name | Rule::missing_name));
        names.map(|part| self.name(&part)).collect()
    }

    /// A marker gives an empty name.
    fn name(&mut self, item: &Item<'a>) -> Name {
        let text = self.names.entry(item.text).or_insert_with_key(|&text| text.into());
        Name { text: text.clone(), span: item.span }
    }

    fn add(&mut self, kind: TermKind, span: Span) -> Built {
        Ok((self.terms.push(Term { kind, span }), span))
    }
}

fn is_term(item: &Item<'_>) -> bool {
    matches!(item.rule, Rule::term | Rule::missing_term)
}

fn inside(item: Item<'_>) -> Items<'_> {
    let items: Box<dyn Iterator<Item = _>> =
        Box::new(item.parts.into_iter().flatten().flat_map(items));
    items.peekable()
}

/// A pair as one item, or a `run` as its tokens.
fn items(pair: Pair<'_>) -> impl Iterator<Item = Item<'_>> {
    let (rule, text, span) = (pair.as_rule(), pair.as_str(), span_of(&pair));
    let run = (rule == Rule::run).then(|| tokens(text)).into_iter().flatten().map(move |token| {
        let rule = match (token.kind, token.text) {
            (Kind::Name, _) => Rule::name,
            (Kind::Number, _) => Rule::number,
            (_, "+") => Rule::plus,
            _ => Rule::times,
        };
        let span = Span { start: span.start + token.span.start, end: span.start + token.span.end };
        Item { rule, text: token.text, span, parts: None }
    });
    (rule != Rule::run)
        .then(|| Item { rule, text, span, parts: Some(pair.into_inner()) })
        .into_iter()
        .chain(run)
}
