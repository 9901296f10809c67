//! Records a typing derivation. A rule opens a step before it checks its premises, and closes it
//! after. Types are written out at the end, when unification is over.

use rustc_hash::FxHashMap;

use super::commands::Flow;
use super::derivation::{
    Bounds, Condition, Context, Derivation, Judgement, Outcome, SideCondition, Step,
};
use super::rule::Rule;
use super::scope::Scope;
use super::tree::BindingId;
use super::types::{Shape, Type, Types};
use crate::settings::{Edition, Level, Settings};
use crate::text::diagnostic::Diagnostic;
use crate::text::source::{Source, Span};

/// A side condition whose types may still hold unknowns.
pub enum Fact {
    IsNumber,
    IsIdentifier,
    IsDefinition(Span),
    IsStatement(Span),
    Lookup(Span, Type),
    NotRef(Type),
    NotVoid(Flow),
    IsStorable(Type),
    Parameters(Span, Vec<BindingId>),
}

/// An outcome whose types may still hold unknowns.
#[derive(Clone, Copy)]
pub enum Conclusion {
    Type(Type),
    Flow(Flow),
    /// The context as it is when the step closes.
    Context,
}

pub struct Recorder {
    bounds: Bounds,
    settings: Settings,
    steps: Vec<Step>,
    conclusions: Vec<(usize, Conclusion)>,
    /// Each with its step, and the number of premises before it; `None` puts it before all.
    facts: Vec<(usize, Option<usize>, Fact)>,
    /// The steps not yet closed; `None` for one that is not recorded.
    open: Vec<Option<usize>>,
    /// Every context but Γ0: its parent and what it adds.
    extensions: Vec<(usize, Vec<BindingId>)>,
    /// The contexts in force, innermost last, each with the depth of the scope that it extends.
    active: Vec<(usize, usize)>,
    failed: bool,
}

impl Recorder {
    pub fn new(bounds: Bounds, settings: Settings) -> Self {
        let (steps, conclusions, facts, open, extensions, active) = Default::default();
        Self {
            bounds,
            settings,
            steps,
            conclusions,
            facts,
            open,
            extensions,
            active,
            failed: false,
        }
    }

    pub fn open(&mut self, judgement: Judgement, subject: Span) {
        let parent = self.open.last().copied().flatten();
        let index = self.steps.len();
        let fits = index < self.bounds.steps && self.open.len() < self.bounds.depth;
        let recorded = index == 0 || (fits && !self.failed);
        if let Some(parent) = parent {
            self.steps[parent].premises.extend(recorded.then_some(index));
            self.steps[parent].elided |= !recorded && !self.failed;
        }
        self.open.push(recorded.then_some(index));
        if recorded {
            self.steps.push(Step {
                rule: "",
                judgement,
                context: self.context(),
                subject,
                outcome: Outcome::Unknown,
                premises: Vec::new(),
                conditions: Vec::new(),
                elided: false,
                failure: None,
            });
        }
    }

    pub fn close(&mut self, rule: Rule, conclusion: Conclusion) {
        let Some(index) = self.open.pop().flatten() else { return };
        self.steps[index].rule = rule.name(self.settings);
        match conclusion {
            _ if self.failed => {}
            Conclusion::Context => self.steps[index].outcome = Outcome::Context(self.context()),
            _ => self.conclusions.push((index, conclusion)),
        }
    }

    pub fn side_condition(&mut self, fact: Fact, is_first: bool) {
        if let Some(&Some(step)) = self.open.last().filter(|_| !self.failed) {
            let before = (!is_first).then_some(self.steps[step].premises.len());
            self.facts.push((step, before, fact));
        }
    }

    /// Marks the premise just derived if the error is about it, and otherwise the current step.
    pub fn fail(&mut self, error: &Diagnostic) {
        let Some(&current) = self.open.iter().rev().flatten().next() else { return };
        if !std::mem::replace(&mut self.failed, true) {
            let premise = self.steps[current].premises.last().copied();
            let culprit = premise.filter(|&premise| self.steps[premise].subject == error.span);
            // The words under the mistake often say what was expected, which the message may not.
            let reason = match error.labels[0].text.as_str() {
                "" => error.message.to_string(),
                label => format!("{}: {label}", error.message),
            };
            self.steps[culprit.unwrap_or(current)].failure = Some(reason);
        }
    }

    pub fn extend(&mut self, depth: usize, bindings: &[BindingId]) {
        self.extensions.push((self.context(), bindings.to_vec()));
        self.active.push((self.extensions.len(), depth));
    }

    pub fn leave(&mut self, depth: usize) {
        while self.active.pop_if(|&mut (_, extended)| extended >= depth).is_some() {}
    }

    fn context(&self) -> usize {
        self.active.last().map_or(0, |&(context, _)| context)
    }

    pub fn finish(
        mut self,
        source: &Source,
        types: &Types,
        scope: &Scope,
        errors: Vec<Diagnostic>,
    ) -> Derivation {
        let writer = Writer { source, types, scope, settings: self.settings };
        let contexts = self.number_contexts(&writer);
        for (index, conclusion) in self.conclusions {
            self.steps[index].outcome = Outcome::Type(match conclusion {
                Conclusion::Type(ty) => types.show(ty),
                Conclusion::Flow(flow) => writer.flow(flow),
                Conclusion::Context => continue,
            });
        }
        for (index, before, fact) in self.facts {
            let conditions = &mut self.steps[index].conditions;
            let place = before.map_or(0, |_| conditions.len());
            let (before, condition) = (before.unwrap_or(0), writer.condition(fact));
            conditions.insert(place, SideCondition { before, condition });
        }
        Derivation { steps: self.steps, contexts, errors }
    }

    /// Lists the contexts that the steps use, with one number for those that are equal.
    fn number_contexts(&mut self, writer: &Writer<'_>) -> Vec<Context> {
        let last_used = self.steps.iter().map(|step| match step.outcome {
            Outcome::Context(context) => context,
            _ => step.context,
        });
        let mut contexts = vec![Context { parent: None, bindings: Vec::new() }];
        let mut numbers = vec![0];
        let mut seen = FxHashMap::default();
        for (parent, bindings) in self.extensions.iter().take(last_used.max().unwrap_or(0)) {
            let definitions = bindings.iter().map(|&it| &writer.scope.definitions[it]);
            let added: Vec<_> = definitions.map(|it| (&it.name.text, it.ty)).collect();
            let parent = numbers[*parent];
            numbers.push(*seen.entry((parent, added)).or_insert_with(|| {
                contexts
                    .push(Context { parent: Some(parent), bindings: writer.bindings(bindings) });
                contexts.len() - 1
            }));
        }
        for step in &mut self.steps {
            step.context = numbers[step.context];
            if let Outcome::Context(context) = &mut step.outcome {
                *context = numbers[*context];
            }
        }
        contexts
    }
}

/// Writes types and conditions as the chosen level and edition do.
struct Writer<'a> {
    source: &'a Source,
    types: &'a Types,
    scope: &'a Scope<'a>,
    settings: Settings,
}

impl Writer<'_> {
    /// Before APS1a, the context gives a variable the type of its contents.
    fn has_ref(&self) -> bool {
        self.settings.level.is_none_or(|level| level >= Level::Aps1a)
    }

    fn type_in_context(&self, ty: Type) -> String {
        match self.types.shape(ty) {
            Shape::Ref(content) if !self.has_ref() => self.types.show(content),
            _ => self.types.show(ty),
        }
    }

    fn flow(&self, flow: Flow) -> String {
        match flow {
            Flow::Continues => "void".to_owned(),
            Flow::Returns(ty) => self.types.show(ty),
            Flow::MayReturn(ty) => format!("{}+void", self.types.show(ty)),
        }
    }

    fn bindings(&self, bindings: &[BindingId]) -> Vec<(String, String)> {
        let definitions = bindings.iter().map(|&binding| &self.scope.definitions[binding]);
        definitions.map(|it| (it.name.text.to_string(), self.type_in_context(it.ty))).collect()
    }

    fn condition(&self, fact: Fact) -> Condition {
        let has_symbols = self.settings.edition == Some(Edition::Y2019) && !self.has_ref();
        match fact {
            Fact::IsNumber => Condition::IsNumber,
            Fact::IsIdentifier if has_symbols => Condition::IsSymbol,
            Fact::IsIdentifier => Condition::IsIdentifier,
            Fact::IsDefinition(span) => Condition::IsDefinition(span),
            Fact::IsStatement(span) => Condition::IsStatement(span),
            Fact::Lookup(name, ty) => Condition::Lookup {
                name: self.source.slice(name).to_owned(),
                ty: self.type_in_context(ty),
            },
            Fact::NotRef(ty) => Condition::NotRef(self.types.show(ty)),
            Fact::NotVoid(flow) => Condition::NotVoid(self.flow(flow)),
            Fact::IsStorable(ty @ (Type::INT | Type::BOOL)) => {
                Condition::IsScalar(self.types.show(ty))
            }
            Fact::IsStorable(ty) => Condition::IsStorable(self.types.show(ty)),
            Fact::Parameters(written, bindings) => {
                Condition::Parameters { written, bindings: self.bindings(&bindings) }
            }
        }
    }
}
