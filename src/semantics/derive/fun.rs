//! The derivations of Exp and Fun: what the interpreter reports, in the notation of the notes.

use super::notation::excerpt::WIDTH;
use super::notation::formula;
use super::notation::legend::Names;
use super::tree::{Bounds, Builder, Derivation};
use crate::front::fun::format::outline;
use crate::front::fun::syntax::ast::{Program, TermId, TermKind};
use crate::semantics::eval::fun::{Denotation, Environment, FunRecorder, Rule, Value};
use crate::semantics::eval::recorder::{Mark, Recorder};

pub struct Recording<'p> {
    program: &'p Program,
    tree: Builder<()>,
    names: Names<Named<'p>>,
}

#[derive(Clone)]
enum Named<'p> {
    Environment(Environment<'p>),
    Closure(TermId, Option<Environment<'p>>),
}

impl<'p> Recording<'p> {
    pub fn new(program: &'p Program, bounds: Bounds) -> Self {
        Self { program, tree: Builder::new(bounds), names: Names::new() }
    }

    pub fn finish(mut self, failure: Option<String>) -> Derivation {
        if let Some(message) = failure {
            self.tree.fail(message);
        }
        self.tree.finish(self.names.legend.into_lines())
    }

    fn define_new_names(&mut self) {
        let program = self.program;
        self.names.define_new(|names, named| match named {
            Named::Environment(extended) => {
                let (base, added) = names.extension(extended);
                let base = base.split().map(|_| environment(names, base));
                let bindings = added.into_iter().map(|(name, bound)| {
                    format!(
                        "({}, {})",
                        formula::identifier(name),
                        denotation(names, program, bound)
                    )
                });
                base.into_iter().chain(bindings).collect()
            }
            Named::Closure(function, own) => match &program[*function].kind {
                TermKind::Function { parameter, body, .. } => {
                    let parameter = formula::identifier(&parameter.text);
                    format!("({parameter}, {})", delayed(names, program, *body, own))
                }
                _ => code(program, *function),
            },
        });
    }
}

impl Recorder<Rule> for Recording<'_> {
    fn mark(&self) -> Mark {
        self.tree.mark()
    }

    fn rule_at(&mut self, mark: Mark, rule: Rule) {
        self.tree.name_rule(mark, rule.name(), ['[', ']']);
    }
}

impl<'p> FunRecorder<'p> for Recording<'p> {
    fn open(&mut self, term: TermId, scope: &Environment<'p>) {
        self.tree.open(|| {
            let scope = environment(&mut self.names, scope);
            (format!("{scope} ⊢ {} ⇝ ", code(self.program, term)), ())
        });
        self.define_new_names();
    }

    fn looks_up(&mut self, scope: &Environment<'p>, name: &'p str, found: &Denotation<'p>) {
        // A value would only repeat the conclusion.
        let Denotation::Delayed(_, own) = found else { return };
        self.tree.condition(|| {
            let (scope, name) = (environment(&mut self.names, scope), formula::identifier(name));
            let found = denotation(&mut self.names, self.program, found);
            match own {
                Some(_) => format!("{scope}({name}) = ({found})"),
                None => format!("{scope}({name}) = {found}"),
            }
        });
        self.define_new_names();
    }

    fn conclude(&mut self, mark: Mark, result: &Value<'p>) {
        while self.tree.innermost_since(mark).is_some() {
            self.tree.conclude(&value(&mut self.names, result));
            self.define_new_names();
        }
    }
}

fn code(program: &Program, term: TermId) -> String {
    formula::code(&outline(program, term, WIDTH), WIDTH)
}

fn environment<'p>(names: &mut Names<Named<'p>>, environment: &Environment<'p>) -> String {
    if environment.split().is_none() {
        return "∅".into();
    }
    names.mention('E', (environment.identity(), None), Named::Environment(environment.clone()))
}

fn denotation<'p>(names: &mut Names<Named<'p>>, program: &Program, of: &Denotation<'p>) -> String {
    match of {
        Denotation::Value(evaluated) => value(names, evaluated),
        Denotation::Delayed(term, own) => delayed(names, program, *term, own),
    }
}

/// `M, E`, or just `M` if scope is dynamic.
fn delayed<'p>(
    names: &mut Names<Named<'p>>,
    program: &Program,
    term: TermId,
    own: &Option<Environment<'p>>,
) -> String {
    let own = own.as_ref().map(|own| format!(", {}", environment(names, own)));
    code(program, term) + &own.unwrap_or_default()
}

fn value<'p>(names: &mut Names<Named<'p>>, value: &Value<'p>) -> String {
    match value {
        Value::Number(number) => formula::integer(number),
        Value::Closure(term, own) => {
            let identity = (own.as_ref().map_or(0, Environment::identity), Some(term.as_u32()));
            names.mention('c', identity, Named::Closure(*term, own.clone()))
        }
    }
}
