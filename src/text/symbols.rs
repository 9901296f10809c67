//! What an editor needs to know about the names of a text: their definitions, uses and types.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::text::source::Span;

#[derive(Default)]
pub struct Symbols {
    /// In the order of the text.
    pub definitions: Vec<Symbol>,
    /// Every name in the text, in order, the defined ones included.
    pub occurrences: Vec<Occurrence>,
    /// Each comes before those that hold it.
    pub expressions: Vec<TypedExpression>,
}

pub struct Symbol {
    pub name: Span,
    pub text: Rc<str>,
    pub role: Role,
    /// Empty in a language without types.
    pub ty: Rc<str>,
    /// The whole definition.
    pub extent: Span,
    /// Where its name means it, unless another symbol hides it. Both ends are included.
    pub scope: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Constant,
    Variable,
    Function,
    Procedure,
    Parameter,
    VarParameter,
}

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub span: Span,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// An index in [`Symbols::definitions`].
    Symbol(usize),
    /// A primitive, or a name that nothing defines.
    Free,
    /// A name that is part of a type.
    Type,
}

pub struct TypedExpression {
    pub span: Span,
    pub ty: Rc<str>,
    pub rule: &'static str,
}

impl Symbols {
    /// Takes definitions and uses in any order. A definition with an empty name is left out.
    pub fn new(
        definitions: Vec<Symbol>,
        mut occurrences: Vec<Occurrence>,
        expressions: Vec<TypedExpression>,
    ) -> Self {
        let mut targets = vec![Target::Free; definitions.len()];
        let mut named: Vec<_> = definitions.into_iter().enumerate().collect();
        named.retain(|(_, symbol)| !symbol.text.is_empty());
        named.sort_by_key(|(_, symbol)| symbol.name);
        for (new, (old, symbol)) in named.iter().enumerate() {
            targets[*old] = Target::Symbol(new);
            occurrences.push(Occurrence { span: symbol.name, target: Target::Symbol(*old) });
        }
        for occurrence in &mut occurrences {
            if let Target::Symbol(old) = occurrence.target {
                occurrence.target = targets[old];
            }
        }
        occurrences.sort_by_key(|occurrence| occurrence.span);
        let definitions = named.into_iter().map(|(_, symbol)| symbol).collect();
        Self { definitions, occurrences, expressions }
    }

    /// The name that the cursor is in, or just after.
    pub fn at(&self, offset: u32) -> Option<Occurrence> {
        let index = self.occurrences.partition_point(|it| it.span.end < offset);
        self.occurrences.get(index).copied().filter(|it| it.span.start <= offset)
    }

    /// The occurrences of a symbol. The first is its definition.
    pub fn uses(&self, symbol: usize) -> impl Iterator<Item = Span> {
        let uses = self.occurrences.iter().filter(move |it| it.target == Target::Symbol(symbol));
        uses.map(|it| it.span)
    }

    /// The symbols that can be named at an offset, innermost first.
    pub fn visible_at(&self, offset: u32) -> Vec<&Symbol> {
        let is_in_scope = |it: &&Symbol| (it.scope.start..=it.scope.end).contains(&offset);
        let mut symbols: Vec<_> = self.definitions.iter().rev().filter(is_in_scope).collect();
        // A recursive function's name hides its parameters, whose scope starts at the same place.
        let is_parameter = |it: &Symbol| matches!(it.role, Role::Parameter | Role::VarParameter);
        symbols.sort_by_key(|symbol| (Reverse(symbol.scope.start), is_parameter(symbol)));
        let mut seen = FxHashSet::default();
        symbols.retain(|symbol| seen.insert(symbol.text.clone()));
        symbols
    }

    /// The smallest expression around an offset.
    pub fn expression_at(&self, offset: u32) -> Option<&TypedExpression> {
        self.expressions.iter().find(|it| it.span.range().contains(&(offset as usize)))
    }
}
