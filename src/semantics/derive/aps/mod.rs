//! The evaluation derivation of APS: what the interpreter reports, written as judgements.

mod state;

use crate::semantics::derive::notation::excerpt::Excerpts;
use crate::semantics::derive::notation::formula;
use crate::semantics::derive::notation::level::Form;
use crate::semantics::derive::tree::{Bounds, Builder, Derivation};
use crate::semantics::eval::aps::Rule;
use crate::semantics::eval::aps::recorder::{ApsRecorder, Conclusion, Subject};
use crate::semantics::eval::aps::value::{Address, Environment, Value, Vector};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::{Mark, Recorder};
use crate::settings::{Level, Settings};
use crate::text::source::Span;
use state::State;

pub struct Recording<'p> {
    settings: Settings,
    level: Level,
    excerpts: Excerpts<'p>,
    tree: Builder<Pending<'p>>,
    state: State<'p>,
}

struct Pending<'p> {
    form: Form,
    environment: Environment<'p>,
    /// For a sequence, the rule of the empty one that is still to be added to its premises.
    ends_by: Option<Rule>,
}

impl<'p> Recording<'p> {
    pub fn new(excerpts: Excerpts<'p>, settings: Settings, bounds: Bounds) -> Self {
        let (tree, state) = (Builder::new(bounds), State::new(excerpts));
        Self { settings, level: settings.level.unwrap_or(Level::Aps3), excerpts, tree, state }
    }

    pub fn finish(mut self, failure: Option<String>) -> Derivation {
        if let Some(message) = failure {
            self.tree.fail(message);
        }
        self.tree.finish(self.state.into_legend())
    }

    fn result(&mut self, form: Form, conclusion: Conclusion<'_, 'p>) -> String {
        let shape = form.shape(self.level);
        let mut parts = Vec::new();
        if shape.has_result {
            parts.push(self.state.conclusion(conclusion));
        }
        parts.extend(shape.gives_store.then(|| self.state.store()));
        parts.extend(shape.has_output.then(|| self.state.output()));
        if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
    }
}

impl Recorder<Rule> for Recording<'_> {
    fn mark(&self) -> Mark {
        self.tree.mark()
    }

    fn rule_at(&mut self, mark: Mark, rule: Rule) {
        self.tree.name_rule(mark, rule.name(self.settings), ['(', ')']);
    }
}

impl<'p> ApsRecorder<'p> for Recording<'p> {
    const IS_WATCHING: bool = true;

    fn open(&mut self, subject: Subject<'p>, environment: &Environment<'p>) {
        let (form, span) = form_and_span(subject);
        if !form.exists_at(self.level) {
            return self.tree.skip();
        }
        self.tree.open(|| {
            let shape = form.shape(self.level);
            let mut context = vec![self.state.environment(environment)];
            context.extend(shape.takes_store.then(|| self.state.store()));
            context.extend(shape.has_output.then(|| self.state.output()));
            let context = match form {
                Form::Program => String::new(),
                _ => context.join(", ") + " ",
            };
            let text = self.excerpts.subject(form, span);
            let pending = Pending { form, environment: environment.clone(), ends_by: None };
            (format!("{context}{} {text} ⇝ ", form.turnstile()), pending)
        });
    }

    fn ends_by(&mut self, mark: Mark, rule: Rule) {
        if let Some(sequence) = self.tree.pending_at(mark) {
            sequence.ends_by = Some(rule);
        }
    }

    fn looks_up(&mut self, environment: &Environment<'p>, name: &'p str, value: &Value<'p>) {
        self.tree.condition(|| {
            let (environment, name) =
                (self.state.environment(environment), formula::identifier(name));
            format!("{environment}({name}) = {}", self.state.conclusion(Conclusion::Value(value)))
        });
    }

    fn conclude(&mut self, mark: Mark, conclusion: Conclusion<'_, 'p>) {
        while let Some(pending) = self.tree.innermost_since(mark) {
            let form = pending.form;
            if let Some(rule) = pending.ends_by.take() {
                let environment = pending.environment.clone();
                self.open(Subject::Commands(&[]), &environment);
                self.rule(rule);
            } else {
                let result = self.result(form, conclusion);
                self.tree.conclude(&result);
            }
        }
    }

    fn allocated(&mut self, vector: &Vector<'p>) {
        self.state.allocated(vector);
    }

    fn stored(&mut self, address: &Address<'p>) {
        self.state.stored(address);
    }

    fn echoed(&mut self, integer: &Integer) {
        self.state.echoed(integer);
    }
}

fn form_and_span(subject: Subject) -> (Form, Span) {
    match subject {
        Subject::Program(block) => (Form::Program, block.span),
        Subject::Block(block) => (Form::Block, block.span),
        Subject::Commands(commands) => {
            let ends = commands.first().zip(commands.last());
            let span =
                ends.map(|(first, last)| Span { start: first.span.start, end: last.span.end });
            (Form::Commands, span.unwrap_or_default())
        }
        Subject::Definition(command) => (Form::Definition, command.span),
        Subject::Statement(command) => (Form::Statement, command.span),
        Subject::Place(place) => (Form::Place, place.span()),
        Subject::Argument(argument) => (Form::Argument, argument.span()),
        Subject::Expression(expression) => (Form::Expression, expression.span),
    }
}
