//! What `--level` and `--edition` take away from the language.

use super::scope::{Meaning, Primitive, Scope, VectorPrimitive};
use super::tree::Operator;
use super::{Checker, Rule, errors};
use crate::front::aps::syntax::ast;
use crate::settings::{Edition, Level};
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Span;

impl Checker<'_> {
    /// Whether the language being checked has all of that level.
    pub(super) fn has(&self, level: Level) -> bool {
        self.settings.level.is_none_or(|chosen| chosen >= level)
    }

    pub(super) fn is_edition(&self, edition: Edition) -> bool {
        self.settings.edition == Some(edition)
    }

    /// Refuses a construct if `--level` is below the one that brings it.
    pub(super) fn require(&mut self, needed: Level, construct: &'static str, span: Span) {
        if let Some(chosen) = self.settings.level.filter(|&chosen| chosen < needed)
            && self.is_first_refusal(construct)
        {
            self.report(|_| errors::above_level(construct, span, chosen, needed));
        }
    }

    /// Refuses a construct that only one edition has, if another is chosen.
    pub(super) fn require_edition(&mut self, needed: Edition, construct: &'static str, span: Span) {
        if let Some(chosen) = self.settings.edition.filter(|&chosen| chosen != needed)
            && self.is_first_refusal(construct)
        {
            self.report(|_| errors::other_edition(construct, span, chosen, needed));
        }
    }

    fn is_first_refusal(&mut self, construct: &'static str) -> bool {
        let is_first = !self.refused_constructs.contains(&construct);
        self.refused_constructs.extend(is_first.then_some(construct));
        is_first
    }

    /// Refuses apsc's wider use of `t+void` when the program is held to the course's APS3.
    pub(super) fn extension(&mut self, rule: Rule, span: Span, error: fn(Span) -> Diagnostic) {
        let rest = Span { start: span.start, end: self.source.text().len() as u32 };
        if self.settings.level == Some(Level::Aps3) && !self.damage.touches(rest) {
            self.refuse_by_blocks(rule, |_| error(span));
        }
    }

    /// The chosen edition, if this primitive is one of its keywords.
    fn edition_with_keyword(&self, primitive: Primitive) -> Option<Edition> {
        self.settings.edition.filter(|edition| match (edition, primitive) {
            (_, Primitive::Vector(VectorPrimitive::Vset)) => false,
            (Edition::Y2019, _) => true,
            (Edition::Y2022, Primitive::Operator(Operator::And | Operator::Or)) => true,
            _ => false,
        })
    }

    /// Refuses the definition of a name that the edition has as a keyword.
    pub(super) fn check_defined_name(&mut self, name: &ast::Name) {
        let primitive = Scope::primitive(&name.text);
        if let Some(edition) = primitive.and_then(|it| self.edition_with_keyword(it)) {
            self.report(|_| errors::keyword_defined(name, edition));
        }
    }

    /// Refuses an operator that is not applied, if the edition has it as a keyword.
    pub(super) fn check_name_as_value(&mut self, name: &ast::Name) {
        if self.settings.edition.is_some()
            && let Some(Meaning::Primitive(operator @ Primitive::Operator(_))) =
                self.scope.lookup(&name.text)
            && let Some(edition) = self.edition_with_keyword(operator)
        {
            self.report(|_| errors::keyword_as_value(name, edition));
        }
    }
}
