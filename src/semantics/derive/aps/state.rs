//! The values, environments, stores and outputs of APS, in the formulary's notation.
//!
//! The interpreter keeps one store and changes it in place. Here each state of it that a judgement
//! mentions gets a name, defined by the changes since the one before; likewise for the output.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::semantics::derive::notation::excerpt::Excerpts;
use crate::semantics::derive::notation::formula::{self, LONGEST_LIST};
use crate::semantics::derive::notation::legend::Names;
use crate::semantics::eval::aps::recorder::Conclusion;
use crate::semantics::eval::aps::value::{Address, Closure, Code, Environment, Value, Vector};
use crate::semantics::eval::integer::Integer;

pub struct State<'p> {
    excerpts: Excerpts<'p>,
    names: Names<Named<'p>>,
    /// The latest store that has a name, and the first few cells changed since.
    store: String,
    changes: Vec<(Location, Change<'p>)>,
    /// The latest output that has a name, and the last few integers echoed since, newest first.
    output: String,
    echoes: VecDeque<Integer>,
}

#[derive(Clone)]
enum Named<'p> {
    Environment(Environment<'p>),
    Closure(Rc<Closure<'p>>),
}

/// `a + offset`. A vector's length is at its address, and its cells follow.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Location {
    number: u64,
    offset: usize,
}

enum Change<'p> {
    Allocated { length: usize },
    Stored(Value<'p>),
}

impl<'p> State<'p> {
    pub fn new(excerpts: Excerpts<'p>) -> Self {
        let (store, output) = ("ε".into(), "ε".into());
        let (changes, echoes) = (Vec::new(), VecDeque::new());
        Self { excerpts, names: Names::new(), store, changes, output, echoes }
    }

    pub fn into_legend(self) -> Vec<(String, String)> {
        self.names.legend.into_lines()
    }

    pub fn environment(&mut self, environment: &Environment<'p>) -> String {
        self.conclusion(Conclusion::Environment(environment))
    }

    pub fn conclusion(&mut self, conclusion: Conclusion<'_, 'p>) -> String {
        let text = match conclusion {
            Conclusion::Nothing => "ε".into(),
            Conclusion::Environment(scope) => environment(&mut self.names, scope),
            Conclusion::Address(address) => Location::of(address).text(),
            Conclusion::Cells(Value::Vector(vector)) => {
                Location { number: vector.number, offset: 1 }.text()
            }
            Conclusion::Value(other) | Conclusion::Cells(other) => value(&mut self.names, other),
        };
        self.names.define_new(|names, named| match named {
            Named::Environment(scope) => define_environment(names, scope),
            Named::Closure(closure) => define_closure(names, closure, self.excerpts),
        });
        text
    }

    pub fn store(&mut self) -> String {
        if !self.changes.is_empty() {
            let changes = self.changes.drain(..).map(|(location, change)| {
                let (address, cell) = (location.text(), |offset| Location { offset, ..location });
                match change {
                    Change::Allocated { length } => {
                        let last = (length > 1).then(|| format!(" … {}", cell(length).text()));
                        let cells = cell(1).text() + &last.unwrap_or_default();
                        format!("{address} = inZ({length}); {cells} = any")
                    }
                    Change::Stored(Value::Unset) => format!("{address} = any"),
                    Change::Stored(new) => format!("{address} := {}", value(&mut self.names, &new)),
                }
            });
            let definition = format!("{}[{}]", self.store, formula::list(changes, "; "));
            self.store = self.names.legend.add('σ', definition);
        }
        self.store.clone()
    }

    pub fn output(&mut self) -> String {
        if !self.echoes.is_empty() {
            let echoes = self.echoes.drain(..).map(|integer| formula::integer(&integer));
            let definition = format!("{} · {}", formula::list(echoes, " · "), self.output);
            self.output = self.names.legend.add('ω', definition);
        }
        self.output.clone()
    }

    pub fn allocated(&mut self, vector: &Vector<'p>) {
        let location = Location { number: vector.number, offset: 0 };
        self.change(location, Change::Allocated { length: vector.cells.len() });
    }

    pub fn stored(&mut self, address: &Address<'p>) {
        self.change(Location::of(address), Change::Stored(address.get()));
    }

    fn change(&mut self, location: Location, change: Change<'p>) {
        if let Some(earlier) = self.changes.iter_mut().find(|(other, _)| *other == location) {
            earlier.1 = change;
        } else if self.changes.len() <= LONGEST_LIST {
            self.changes.push((location, change));
        }
    }

    pub fn echoed(&mut self, integer: &Integer) {
        self.echoes.truncate(LONGEST_LIST);
        self.echoes.push_front(integer.clone());
    }
}

fn value<'p>(names: &mut Names<Named<'p>>, value: &Value<'p>) -> String {
    match value {
        Value::Integer(integer) => format!("inZ({})", formula::integer(integer)),
        Value::Closure(closure) => {
            let identity = (Rc::as_ptr(closure).addr(), None);
            names.mention('c', identity, Named::Closure(Rc::clone(closure)))
        }
        Value::Address(address) => format!("inA({})", Location::of(address).text()),
        Value::Vector(vector) => format!("inB({})", formula::name('a', vector.number)),
        Value::Primitive(name) => formula::identifier(&name.text),
        Value::Unset => "any".into(),
    }
}

fn environment<'p>(names: &mut Names<Named<'p>>, environment: &Environment<'p>) -> String {
    if environment.split().is_none() {
        return "ε".into();
    }
    names.mention('ρ', (environment.identity(), None), Named::Environment(environment.clone()))
}

fn define_environment<'p>(names: &mut Names<Named<'p>>, extended: &Environment<'p>) -> String {
    let (base, added) = names.extension(extended);
    let base = environment(names, base);
    let binding =
        |(name, bound)| format!("{} = {}", formula::identifier(name), value(names, bound));
    format!("{base}[{}]", formula::list(added.into_iter().map(binding), "; "))
}

fn define_closure<'p>(
    names: &mut Names<Named<'p>>,
    closure: &Closure<'p>,
    excerpts: Excerpts,
) -> String {
    let (tag, body) = match closure.body {
        Code::Expression(body) => ("inF", excerpts.code(body.span)),
        Code::Block(body) => ("inP", excerpts.code(body.span)),
    };
    let arguments = || (1..=closure.parameters.len()).map(|number| formula::name('v', number));
    let bindings = closure.parameters.iter().zip(arguments()).map(|(parameter, argument)| {
        format!("{} = {argument}", formula::identifier(&parameter.name.text))
    });
    let extend = format!(
        "λ{}. {}[{}]",
        formula::list(arguments(), " "),
        environment(names, &closure.environment),
        formula::list(bindings, "; ")
    );
    match closure.own_name.map(formula::identifier) {
        Some(name) => format!("{tag}R(λf. {tag}({body}, {extend}[{name} = f]))"),
        None => format!("{tag}({body}, {extend})"),
    }
}

impl Location {
    fn of(address: &Address) -> Self {
        match address {
            Address::Variable { number, .. } => Self { number: *number, offset: 0 },
            Address::Cell(vector, index) => Self { number: vector.number, offset: index + 1 },
        }
    }

    fn text(self) -> String {
        let base = formula::name('a', self.number);
        if self.offset == 0 { base } else { format!("{base}+{}", self.offset) }
    }
}
