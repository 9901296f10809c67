//! From pest's pairs to the syntax tree: precedence, abbreviations and the limit on nesting.

use std::iter::Peekable;

use cranelift_entity::PrimaryMap;
use pest::iterators::Pairs;

use super::ast::{LetForm, Operator, Program, Term, TermId, TermKind};
use super::{Pair, Rule, span_of};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::lexical::MAX_NESTING;
use crate::text::source::Span;
use crate::text::token::Name;

/// What is left of a `term`'s flat list.
type Items<'a> = Peekable<Pairs<'a, Rule>>;

/// A term, and its span with any brackets around it.
type Built = Result<(TermId, Span), Diagnostic>;

/// A `let` or a declaration, short of its body.
struct Binding {
    start: Span,
    name: Name,
    value: TermId,
}

#[derive(Default)]
struct Builder {
    terms: PrimaryMap<TermId, Term>,
    depth: usize,
}

pub fn program(root: Pair<'_>, comments: Vec<Span>) -> Result<Program, Diagnostic> {
    let mut builder = Builder::default();
    let mut items = root.into_inner().peekable();
    let mut declarations = Vec::new();
    while let Some(declaration) = items.next_if(|item| item.as_rule() == Rule::declaration) {
        declarations.push(builder.binding(span_of(&declaration), &mut inside(declaration))?);
    }
    let has_term = items.peek().is_some_and(|item| item.as_rule() == Rule::term);
    let body = match declarations.last().filter(|_| !has_term) {
        Some(last) => {
            builder.add(TermKind::Variable(last.name.clone()), Span::at(last.start.end))?
        }
        None => builder.next_term(&mut items)?,
    };
    let (root, _) = builder.wrap(declarations, LetForm::Declaration, body)?;
    Ok(Program { terms: builder.terms, root, comments })
}

impl Builder {
    /// The next `term` among the parts of a larger construct.
    fn next_term(&mut self, parts: &mut Items<'_>) -> Built {
        let term = parts.find(|part| part.as_rule() == Rule::term).ok_or_else(incomplete)?;
        self.term(&mut inside(term))
    }

    /// All the items that are left, since the body of `let` or `fn` reaches as far as it can.
    fn term(&mut self, items: &mut Items<'_>) -> Built {
        let mut bindings = Vec::new();
        while let Some(head) = items.next_if(|item| item.as_rule() == Rule::let_head) {
            let span = span_of(&head);
            bindings.push(self.nested(1, span, |this| this.binding(span, &mut inside(head)))?);
        }
        let body = match items.next_if(|item| item.as_rule() == Rule::fn_head) {
            Some(head) => {
                let keyword = Some(span_of(&head));
                self.function(keyword, names(&mut inside(head)), |this| this.term(items))?
            }
            None => self.chain(Operator::Plus, items)?,
        };
        self.wrap(bindings, LetForm::Plain, body)
    }

    /// A sum of products, or a product of applications.
    fn chain(&mut self, operator: Operator, items: &mut Items<'_>) -> Built {
        let operand = |this: &mut Self, items: &mut Items<'_>| match operator {
            Operator::Plus => this.chain(Operator::Times, items),
            Operator::Times => this.application(items),
        };
        let sign = if operator == Operator::Plus { Rule::plus } else { Rule::times };
        let (mut left, mut span) = operand(self, items)?;
        while let Some(at) = items.next_if(|item| item.as_rule() == sign) {
            let (right, end) = operand(self, items)?;
            let kind = TermKind::Operation { operator, at: span_of(&at), left, right };
            (left, span) = self.add(kind, span.to(end))?;
        }
        Ok((left, span))
    }

    fn application(&mut self, items: &mut Items<'_>) -> Built {
        let (mut function, mut span) = self.operand(items)?;
        while items.peek().is_some_and(|item| !matches!(item.as_rule(), Rule::plus | Rule::times)) {
            let (argument, end) = self.operand(items)?;
            (function, span) = self.add(TermKind::Apply { function, argument }, span.to(end))?;
        }
        Ok((function, span))
    }

    fn operand(&mut self, items: &mut Items<'_>) -> Built {
        let span = items.peek().map(span_of).ok_or_else(incomplete)?;
        let is_head = |item: &Pair<'_>| matches!(item.as_rule(), Rule::let_head | Rule::fn_head);
        let Some(atom) = items.next_if(|item| !is_head(item)) else {
            return self.nested(1, span, |this| this.term(items));
        };
        match atom.as_rule() {
            Rule::number => self.add(TermKind::Number(lexical::number(atom.as_str(), span)?), span),
            Rule::name => self.add(TermKind::Variable(name(&atom)), span),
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
    fn binding(&mut self, start: Span, parts: &mut Items<'_>) -> Result<Binding, Diagnostic> {
        let mut names = names(parts).into_iter();
        let name = names.next().ok_or_else(incomplete)?;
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

    fn add(&mut self, kind: TermKind, span: Span) -> Built {
        Ok((self.terms.push(Term { kind, span }), span))
    }
}

fn inside(pair: Pair<'_>) -> Items<'_> {
    pair.into_inner().peekable()
}

/// The names that come before the next term.
fn names(parts: &mut Items<'_>) -> Vec<Name> {
    let before_term = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() != Rule::term));
    before_term.filter(|part| part.as_rule() == Rule::name).map(|part| name(&part)).collect()
}

fn name(pair: &Pair<'_>) -> Name {
    Name { text: pair.as_str().into(), span: span_of(pair) }
}

/// A tree with no `missing_` marker has all its parts, so this is never seen.
fn incomplete() -> Diagnostic {
    Diagnostic::new(Code::FunSyntax, Span::default(), "the program is incomplete")
}
