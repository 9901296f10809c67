//! The values and the environments of APS, in the formulary's notation.

use std::rc::Rc;

use crate::semantics::derive::notation::environments::{Environments, Style, ValueText};
use crate::semantics::derive::notation::excerpt::Excerpts;
use crate::semantics::derive::notation::{formula, level};
use crate::semantics::eval::aps::code::Body;
use crate::semantics::eval::aps::value::{Address, Closure, Value};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::EnvironmentId;
use crate::settings::Edition;

/// How many bindings are read back, for one mention, from closures that were not followed.
const MAX_READ_BACK: usize = 64;

pub struct Values<'p> {
    pub excerpts: Excerpts<'p>,
    pub environments: Environments,
}

/// `a + offset`. A vector's length is at its address, and its cells follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Location {
    pub number: u64,
    pub offset: usize,
}

impl<'p> Values<'p> {
    pub fn new(excerpts: Excerpts<'p>) -> Self {
        let style = Style {
            letter: 'ρ',
            empty: level::empty(excerpts.settings),
            extension: |base, empty, added| {
                let added = added.iter().map(|(name, value)| format!("{name} = {value}"));
                format!("{}[{}]", base.as_deref().unwrap_or(empty), formula::list(added, "; "))
            },
        };
        Self { excerpts, environments: Environments::new(style) }
    }

    pub fn value(&mut self, value: &Value) -> String {
        let text = self.text(value, &mut { MAX_READ_BACK });
        self.environments.value(&text)
    }

    /// `inZ(n)`, which 2019 writes `inN(n)`.
    pub fn integer(&self, integer: &Integer) -> String {
        let is_2019 = self.excerpts.settings.edition == Some(Edition::Y2019);
        format!("{}({})", if is_2019 { "inN" } else { "inZ" }, formula::integer(integer))
    }

    /// `base[name = value]`
    pub fn extend(&mut self, base: EnvironmentId, name: &Rc<str>, value: &Value) -> EnvironmentId {
        let text = self.text(value, &mut { MAX_READ_BACK });
        self.environments.extend(base, name, text)
    }

    /// `r(v1, ..., vn)`. A recursive closure's own name is bound last, over any parameter.
    pub fn extend_for_call(&mut self, closure: &Closure, arguments: &[Value]) -> EnvironmentId {
        let mut environment = self.environment(closure, &mut { MAX_READ_BACK });
        for (parameter, argument) in closure.function.parameters.iter().zip(arguments) {
            environment = self.extend(environment, parameter, argument);
        }
        let Some(name) = &closure.function.own_name else { return environment };
        let itself = self.closure(closure, None, &mut { MAX_READ_BACK });
        self.environments.extend(environment, name, itself)
    }

    /// `φ(inFR(φ)) = inF(e, r)`
    pub fn unfolding(&mut self, closure: &Closure) -> String {
        let folded = self.closure(closure, None, &mut { MAX_READ_BACK });
        let name = self.environments.value(&folded);
        let unfolded = self.closure(closure, Some(&name), &mut { MAX_READ_BACK });
        format!("φ({name}) = {}", self.environments.value(&unfolded))
    }

    fn text(&mut self, value: &Value, budget: &mut usize) -> ValueText {
        let integer = |it| ValueText::of_integer(self.integer(&it), &it);
        ValueText::plain(match value {
            Value::Small(small) => return integer(Integer::Small(*small)),
            Value::Large(large) => return integer(Integer::Large(Rc::clone(large))),
            Value::Closure(closure) => return self.closure(closure, None, budget),
            Value::Address(address) => format!("inA({})", Location::of(address).text()),
            Value::Vector(vector) => format!("inB({})", formula::name('a', vector.number)),
            Value::Unset => "any".into(),
        })
    }

    /// With `itself`, a recursive closure is applied to that.
    fn closure(
        &mut self,
        closure: &Closure,
        itself: Option<&str>,
        budget: &mut usize,
    ) -> ValueText {
        let function = &closure.function;
        let (tag, span) = match &function.body {
            Body::Expression(body) => ("inF", body.span),
            Body::Block(body) => ("inP", body.span),
            Body::Primitive(it, _) => return ValueText::plain(formula::identifier(it.name())),
        };
        let arguments = || (1..=function.parameters.len()).map(|number| formula::name('v', number));
        let bindings = function.parameters.iter().zip(arguments());
        let bindings =
            bindings.map(|(name, value)| format!("{} = {value}", formula::identifier(name)));
        let start =
            format!("{tag}({}, λ{}. ", self.excerpts.code(span), formula::list(arguments(), " "));
        let end = format!("[{}]", formula::list(bindings, "; "));

        let (before, after) = match (function.own_name.as_deref().map(formula::identifier), itself)
        {
            (None, _) => (start, end + ")"),
            (Some(name), None) => (format!("{tag}R(λf. {start}"), format!("{end}[{name} = f]))")),
            (Some(name), Some(itself)) => (start, format!("{end}[{name} = {itself}])")),
        };
        let environment = Some(self.environment(closure, budget));
        ValueText { before, environment, after, is_closure: true, identity: 0 }.written_at(span)
    }

    /// An environment that was not followed is read back from what the closure has kept.
    fn environment(&mut self, closure: &Closure, budget: &mut usize) -> EnvironmentId {
        if closure.environment != EnvironmentId::UNKNOWN {
            return closure.environment;
        }
        let Some(bindings) = closure.bindings(*budget) else { return closure.environment };
        *budget -= bindings.len();
        bindings.into_iter().fold(EnvironmentId::EMPTY, |base, (name, value)| {
            let text = self.text(value, budget);
            self.environments.extend(base, name, text)
        })
    }
}

impl Location {
    pub fn of(address: &Address) -> Self {
        match address {
            Address::Variable { number, .. } => Self { number: *number, offset: 0 },
            Address::Element(vector, index) => Self { number: vector.number, offset: index + 1 },
        }
    }

    pub fn text(self) -> String {
        let base = formula::name('a', self.number);
        if self.offset == 0 { base } else { format!("{base}+{}", self.offset) }
    }
}
