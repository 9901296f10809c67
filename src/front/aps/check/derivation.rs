//! The typing derivation, as the checker's own rules record it when asked to.
//!
//! A rule opens a step before it checks its premises and closes it after. The tree is kept flat,
//! because a sequence of commands nests as deep as it is long.

use super::commands::Flow;
use super::rule::Rule;
use super::scope::Scope;
use super::tree::BindingId;
use super::types::{Shape, Type, Types};
use crate::settings::Level;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Span;

#[derive(Debug)]
pub struct Derivation {
    /// The conclusion first; every step comes before its premises.
    pub steps: Vec<Step>,
    /// Γ0 first; every context comes after the one that it extends.
    pub contexts: Vec<Context>,
    /// The errors, if the program is refused. The steps stop at the first that the checker met.
    pub errors: Vec<Diagnostic>,
}

/// One use of a rule: `context ⊢ subject : outcome`.
#[derive(Debug)]
pub struct Step {
    pub rule: &'static str,
    pub judgement: Judgement,
    pub context: usize,
    /// For commands, from the first to the end of the block's last; empty for ε.
    pub subject: Span,
    pub outcome: Outcome,
    pub premises: Vec<usize>,
    /// Whether premises were left out to stay within the [`Bounds`].
    pub elided: bool,
    /// On the one step that fails, the reason.
    pub failure: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgement {
    Program,
    Block,
    Commands,
    Definition,
    Statement,
    Place,
    Argument,
    Expression,
}

#[derive(Debug)]
pub enum Outcome {
    Type(String),
    Context(usize),
    /// This step or one of its premises failed.
    Unknown,
}

/// `parent[name : type; ...]`. Γ0 has no parent, and its bindings are not listed.
#[derive(Debug)]
pub struct Context {
    pub parent: Option<usize>,
    pub bindings: Vec<(String, String)>,
}

/// The most steps to record, and the most on one path from the conclusion.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub steps: usize,
    pub depth: usize,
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
    level: Option<Level>,
    steps: Vec<Step>,
    conclusions: Vec<(usize, Conclusion)>,
    /// The steps not yet closed; `None` for one that is not recorded.
    open: Vec<Option<usize>>,
    /// Every context but Γ0: its parent and what it adds.
    extensions: Vec<(usize, Vec<BindingId>)>,
    /// The contexts in force, innermost last, each with the depth of the scope that it extends.
    active: Vec<(usize, usize)>,
    failed: bool,
}

impl Recorder {
    pub fn new(bounds: Bounds, level: Option<Level>) -> Self {
        let (steps, conclusions, open, extensions, active) = Default::default();
        Self { bounds, level, steps, conclusions, open, extensions, active, failed: false }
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
                elided: false,
                failure: None,
            });
        }
    }

    pub fn close(&mut self, rule: Rule, conclusion: Conclusion) {
        let Some(index) = self.open.pop().flatten() else { return };
        self.steps[index].rule = rule.name(self.level);
        match conclusion {
            _ if self.failed => {}
            Conclusion::Context => self.steps[index].outcome = Outcome::Context(self.context()),
            _ => self.conclusions.push((index, conclusion)),
        }
    }

    /// Marks the premise just derived if the error is about it, and otherwise the current step.
    pub fn fail(&mut self, error: &Diagnostic) {
        let Some(&current) = self.open.iter().rev().flatten().next() else { return };
        if !std::mem::replace(&mut self.failed, true) {
            let premise = self.steps[current].premises.last().copied();
            let culprit = premise.filter(|&premise| self.steps[premise].subject == error.span);
            self.steps[culprit.unwrap_or(current)].failure = Some(error.message.to_string());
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

    pub fn finish(mut self, types: &Types, scope: &Scope, errors: Vec<Diagnostic>) -> Derivation {
        for (index, conclusion) in self.conclusions {
            self.steps[index].outcome = Outcome::Type(match conclusion {
                Conclusion::Type(ty) | Conclusion::Flow(Flow::Returns(ty)) => types.show(ty),
                Conclusion::Flow(Flow::MayReturn(ty)) => format!("{}+void", types.show(ty)),
                Conclusion::Flow(Flow::Continues) | Conclusion::Context => "void".to_owned(),
            });
        }
        // Before APS1a, the context gives a variable the type of its contents.
        let has_ref = self.level.is_none_or(|level| level >= Level::Aps1a);
        let describe = |&binding: &BindingId| {
            let definition = &scope.definitions[binding];
            let ty = match types.shape(definition.ty) {
                Shape::Ref(content) if !has_ref => content,
                _ => definition.ty,
            };
            (definition.name.text.to_string(), types.show(ty))
        };
        let last_used = self.steps.iter().map(|step| match step.outcome {
            Outcome::Context(context) => context,
            _ => step.context,
        });
        let extensions = self.extensions.iter().take(last_used.max().unwrap_or(0));
        let mut contexts = vec![Context { parent: None, bindings: Vec::new() }];
        contexts.extend(extensions.map(|(parent, bindings)| Context {
            parent: Some(*parent),
            bindings: bindings.iter().map(describe).collect(),
        }));
        Derivation { steps: self.steps, contexts, errors }
    }
}
