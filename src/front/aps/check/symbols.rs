//! The checker's record of names and types, for editors.

use std::rc::Rc;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::scope::{Definition, Meaning, Origin};
use super::types::{Shape, Type};
use super::{Checker, Rule};
use crate::text::source::Span;
use crate::text::symbols::{Occurrence, Role, Symbol, Symbols, Target, TypedExpression};

#[derive(Default)]
pub struct Index {
    uses: Vec<Occurrence>,
    expressions: Vec<(Span, Type, Rule)>,
    /// How many of the names in skipped text are among the uses.
    skipped_names: usize,
}

impl Checker<'_> {
    pub(super) fn index_name(&mut self, span: Span, target: Target) {
        if let Some(index) = &mut self.index {
            index.uses.push(Occurrence { span, target });
        }
    }

    /// Records a use of a name, with the meaning that the name has here.
    pub(super) fn index_use(&mut self, span: Span) {
        if self.index.is_some() {
            let target = match self.scope.lookup(self.source.slice(span)) {
                Some(Meaning::Binding(binding)) => Target::Symbol(binding.index()),
                _ => Target::Free,
            };
            self.index_name(span, target);
        }
    }

    pub(super) fn index_expression(&mut self, span: Span, ty: Type, rule: Rule) {
        if let Some(index) = &mut self.index {
            index.expressions.push((span, ty, rule));
        }
    }

    /// Records the names that the parser skipped before an offset, where the scope is to change.
    pub(super) fn index_skipped_names(&mut self, before: u32) {
        let Some(index) = &mut self.index else { return };
        let names = &self.damage.skipped_names[index.skipped_names..];
        let names = &names[..names.partition_point(|name| name.start < before)];
        index.skipped_names += names.len();
        names.iter().for_each(|&name| self.index_use(name));
    }

    pub(super) fn into_symbols(mut self) -> Symbols {
        self.index_skipped_names(u32::MAX);
        let Index { uses, expressions, .. } = self.index.take().unwrap_or_default();
        let mut shown = SecondaryMap::<Type, Option<Rc<str>>>::new();
        let mut show = |ty| shown[ty].get_or_insert_with(|| self.types.show(ty).into()).clone();
        let symbol = |definition: &Definition| {
            let (content, is_cell) = match self.types.shape(definition.ty) {
                Shape::Ref(content) => (content, true),
                _ => (definition.ty, false),
            };
            Symbol {
                name: definition.name.span,
                text: definition.name.text.clone(),
                role: role(definition.origin, is_cell),
                ty: if content == Type::ERROR { "".into() } else { show(content) },
                extent: definition.span,
                scope: definition.visible.unwrap_or_default(),
            }
        };
        let definitions = self.scope.definitions.values().map(symbol).collect();
        let typed = expressions.into_iter().filter(|&(_, ty, _)| ty != Type::ERROR);
        let typed = typed.map(|(span, ty, rule)| TypedExpression {
            span,
            ty: show(ty),
            rule: rule.name(self.settings),
        });
        Symbols::new(definitions, uses, typed.collect())
    }
}

fn role(origin: Origin<'_>, is_cell: bool) -> Role {
    match origin {
        Origin::Constant(_) => Role::Constant,
        Origin::Variable => Role::Variable,
        Origin::Function(function) if function.result.is_some() => Role::Function,
        Origin::Function(_) => Role::Procedure,
        Origin::Parameter { .. } if is_cell => Role::VarParameter,
        Origin::Parameter { .. } => Role::Parameter,
    }
}
