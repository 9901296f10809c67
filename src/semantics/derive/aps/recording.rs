//! Builds the tree from the interpreter's reports, with the judgements of the chosen level.

use std::rc::Rc;

use super::conditions;
use super::state::{Output, Store};
use super::values::{Location, Values};
use crate::semantics::derive::notation::excerpt::Excerpts;
use crate::semantics::derive::notation::formula;
use crate::semantics::derive::notation::level::{self, Form};
use crate::semantics::derive::tree::{Bounds, Builder, Derivation};
use crate::semantics::eval::Stop;
use crate::semantics::eval::aps::Rule;
use crate::semantics::eval::aps::code::Body;
use crate::semantics::eval::aps::recorder::{ApsRecorder, Conclusion, Condition, Judgement};
use crate::semantics::eval::aps::value::{Address, Closure, Value, Vector};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::{EnvironmentId, Mark, Recorder};
use crate::settings::{Level, Settings};
use crate::text::source::Span;

pub struct Recording<'p> {
    settings: Settings,
    level: Level,
    tree: Builder<Pending>,
    values: Values<'p>,
    environment: EnvironmentId,
    store: Store,
    output: Output,
    /// How many writes to cells there have been.
    writes: u64,
    /// The real store, while the target of a `SET` is shown in an earlier one.
    later_store: Option<Store>,
}

struct Pending {
    form: Form,
    span: Span,
    rule: Option<Rule>,
    environment: EnvironmentId,
    /// For a sequence, whether the empty one is still to be added to its premises.
    ends_later: bool,
    /// The store at its start, and how many writes there had been.
    start: (Store, u64),
}

impl<'p> Recording<'p> {
    /// With `has_store`, earlier inputs have left a store, which is `σ₀`.
    pub fn new(excerpts: Excerpts<'p>, bounds: Bounds, has_store: bool) -> Self {
        let (settings, empty) = (excerpts.settings, level::empty(excerpts.settings));
        Self {
            settings,
            level: level::level_of(settings),
            tree: Builder::new(bounds),
            values: Values::new(excerpts),
            environment: EnvironmentId::EMPTY,
            store: Store::new(if has_store { "σ₀" } else { empty }),
            output: Output::new(empty),
            writes: 0,
            later_store: None,
        }
    }

    pub fn finish(mut self, stop: Option<&Stop>) -> Derivation {
        if let Some(stop) = stop {
            self.tree.fail(stop.to_string());
        }
        self.tree.finish(self.values.environments.legend.into_lines(), ['(', ')'])
    }

    /// Below APS3, SET has its target first, in the store at its own start. The interpreter always
    /// evaluates the value first. If that has written to no cell, the order changes nothing, and
    /// the target is shown as the rule has it.
    fn rewind_store_for_target(&mut self) {
        if self.level == Level::Aps2
            && let Some(set) = self.tree.pending_at(self.mark().saturating_sub(1))
            && set.rule == Some(Rule::Set)
            && set.start.1 == self.writes
        {
            self.later_store = Some(std::mem::replace(&mut self.store, set.start.0.clone()));
        }
    }

    fn change_store(&mut self, change: impl Fn(&mut Store)) {
        change(&mut self.store);
        self.later_store.iter_mut().for_each(change);
    }

    /// Changes the store, and shows that as `function(σ arguments) = (a, σ')`.
    fn allocation(
        &mut self,
        function: &str,
        arguments: &str,
        a: u64,
        change: impl Fn(&mut Store),
    ) -> Option<String> {
        let before = self.tree.is_recording().then(|| self.store.name(&mut self.values));
        self.change_store(change);
        let (before, address) = (before?, formula::name('a', a));
        let after = self.store.name(&mut self.values);
        self.tree.condition(|| format!("{function}({before}{arguments}) = ({address}, {after})"));
        Some(before)
    }

    /// Whether the environment is to be followed through the next binding.
    fn follows_binding(&mut self) -> bool {
        self.tree.is_recording() || self.values.environments.follows_hidden_binding()
    }

    fn conclusion(&mut self, conclusion: Conclusion<'_>) -> String {
        match conclusion {
            Conclusion::Nothing => "ε".into(),
            Conclusion::Environment => self.values.environments.environment(self.environment),
            Conclusion::Address(address) => Location::of(address).text(),
            Conclusion::Cells(Value::Vector(it)) => {
                Location { number: it.number, offset: 1 }.text()
            }
            Conclusion::Value(value) | Conclusion::Cells(value) => self.values.value(value),
        }
    }

    fn result(&mut self, form: Form, conclusion: Conclusion<'_>) -> String {
        let shape = form.shape(self.level);
        let mut parts = Vec::new();
        parts.extend(shape.has_result.then(|| self.conclusion(conclusion)));
        parts.extend(shape.gives_store.then(|| self.store.name(&mut self.values)));
        parts.extend(shape.has_output.then(|| self.output.name(&mut self.values)));
        if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
    }
}

impl Recorder<Rule> for Recording<'_> {
    fn mark(&self) -> Mark {
        self.tree.mark()
    }

    fn rule_at(&mut self, mark: Mark, rule: Rule) {
        let Some(pending) = self.tree.pending_at(mark) else { return };
        pending.rule = Some(rule);
        self.tree.name_rule(mark, rule.name(self.settings));
        if rule == Rule::Set && self.level < Level::Aps3 {
            self.tree.reverse_premises();
        }
    }
}

impl ApsRecorder for Recording<'_> {
    fn open(&mut self, judgement: Judgement, span: Span) {
        let form = Form::from(judgement);
        if !form.exists_at(self.level) {
            return self.tree.skip();
        }
        if form == Form::Place {
            self.rewind_store_for_target();
        }
        self.tree.open(span, || {
            let (shape, values) = (form.shape(self.level), &mut self.values);
            let mut context = vec![values.environments.environment(self.environment)];
            context.extend(shape.takes_store.then(|| self.store.name(values)));
            context.extend(shape.has_output.then(|| self.output.name(values)));
            let context = if form == Form::Program { "".into() } else { context.join(", ") + " " };
            let (turnstile, text) =
                (form.turnstile(self.settings), values.excerpts.subject(form, span));
            let (environment, start) = (self.environment, (self.store.clone(), self.writes));
            let pending = Pending { form, span, rule: None, environment, ends_later: false, start };
            (format!("{context}{turnstile} {text} ⇝ "), pending)
        });
    }

    fn ends_later(&mut self, mark: Mark) {
        if let Some(sequence) = self.tree.pending_at(mark) {
            sequence.ends_later = true;
        }
    }

    fn condition(&mut self, condition: Condition<'_>) {
        if self.tree.is_recording() && conditions::is_in_rules(condition, self.settings) {
            let environment = self.values.environments.environment(self.environment);
            let store = self.store.name(&mut self.values);
            let text = conditions::text(condition, &mut self.values, &environment, &store);
            self.tree.condition(|| text);
        }
    }

    fn conclude(&mut self, mark: Mark, conclusion: Conclusion<'_>) {
        let current = self.environment;
        while let Some(pending) = self.tree.innermost_since(mark) {
            let Pending { form, span, rule, environment, .. } = *pending;
            if std::mem::take(&mut pending.ends_later) {
                self.environment = environment;
                self.open(Judgement::Commands, Span::at(span.end));
                self.rule(Rule::End0);
                self.environment = current;
                continue;
            }
            if let Some(Rule::Stats1 | Rule::Loop1B) = rule {
                let value = self.conclusion(conclusion);
                self.tree.condition(|| format!("{value} ≠ ε"));
            }
            let result = self.result(form, conclusion);
            self.tree.conclude(&result);
        }
        // Only the outermost place of a target concludes with the address that is written to.
        if let Conclusion::Address(_) = conclusion
            && let Some(later) = self.later_store.take()
        {
            self.store = later;
        }
    }

    fn environment(&self) -> EnvironmentId {
        self.environment
    }

    fn set_environment(&mut self, environment: EnvironmentId) {
        self.environment = environment;
    }

    fn bind(&mut self, name: &Rc<str>, value: &Value) {
        self.environment = match self.follows_binding() {
            true => self.values.extend(self.environment, name, value),
            false => EnvironmentId::UNKNOWN,
        };
    }

    fn enter(&mut self, closure: &Closure, arguments: &[Value]) {
        if matches!(closure.function.body, Body::Primitive(..)) {
            return;
        }
        self.environment = match self.follows_binding() {
            true => self.values.extend_for_call(closure, arguments),
            false => EnvironmentId::UNKNOWN,
        };
        if !level::follows_notes(self.settings) {
            self.tree.condition(|| {
                let environment = self.values.environments.environment(self.environment);
                let arguments = arguments.iter().map(|argument| self.values.value(argument));
                format!("{environment} = r({})", formula::list(arguments, ", "))
            });
        }
    }

    fn allocated_variable(&mut self, address: &Address) {
        let location = Location::of(address);
        let change = |store: &mut Store| store.allocated_variable(address);
        if let Some(before) = self.allocation("alloc", "", location.number, change) {
            self.tree.condition(|| format!("{} ∉ dom({before})", location.text()));
        }
    }

    fn allocated_vector(&mut self, vector: &Vector) {
        let length = vector.length();
        self.tree.condition(|| format!("{length} > 0"));
        let change = |store: &mut Store| store.allocated_vector(vector);
        self.allocation("allocb", &format!(", {length}"), vector.number, change);
    }

    fn stored(&mut self, address: &Address) {
        self.writes += 1;
        self.change_store(|store| store.stored(address));
    }

    fn echoed(&mut self, integer: &Integer) {
        self.output.echoed(integer);
    }
}
