//! From a term of Fun, under one semantics, to a strict term whose names are resolved.
//! The same walk makes the [`Plan`].

use cranelift_entity::PrimaryMap;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::values;
use crate::compiler::ir::FunctionId;
use crate::compiler::lower::Options;
use crate::compiler::lower::plan::{Known, Plan, Planner};
use crate::front::aps::check::tree::{Binding, BindingId};
use crate::front::fun::syntax::ast::{Operator, Program, TermId, TermKind};
use crate::settings::{Integers, Semantics, Settings};
use crate::text::source::Span;
use crate::text::token::Name;

/// What can be as long as the file is a list here, so that nesting stays within its limit.
pub enum Term<'p> {
    Number(&'p BigInt),
    Static(BindingId),
    Dynamic(&'p Name),
    Unbound(&'p Name),
    Function(Box<Function<'p>>),
    /// Calls a function that has no parameter.
    Force(Box<Self>),
    Let(Vec<(Target<'p>, Self)>, Box<Self>),
    /// A term, and what is done to its value from left to right.
    Chain(Box<Self>, Vec<Step<'p>>),
}

pub struct Function<'p> {
    pub id: FunctionId,
    pub name: &'p str,
    pub span: Span,
    /// `None` for a delayed term.
    pub parameter: Option<Target<'p>>,
    pub body: Term<'p>,
}

pub enum Target<'p> {
    Static(BindingId),
    Dynamic(&'p Name),
}

pub enum Step<'p> {
    Operate(Operator, Span, Term<'p>),
    Apply(Span, Term<'p>),
}

pub fn resolve(
    program: &Program,
    options: Options,
) -> (Term<'_>, PrimaryMap<BindingId, Binding>, Plan) {
    let Settings { semantics, integers, .. } = options.settings;
    let mut resolver = Resolver {
        program,
        semantics,
        integers,
        planner: Planner::new(options.limits.flat_captures),
        bindings: PrimaryMap::new(),
        scope: FxHashMap::default(),
    };
    resolver.planner.plan.has_headers = !semantics.is_dynamic();
    let term = resolver.term(program.root);
    (term, resolver.bindings, resolver.planner.finish())
}

struct Resolver<'p> {
    program: &'p Program,
    semantics: Semantics,
    integers: Integers,
    planner: Planner,
    bindings: PrimaryMap<BindingId, Binding>,
    /// The bindings of each name, innermost last.
    scope: FxHashMap<&'p str, Vec<BindingId>>,
}

impl<'p> Resolver<'p> {
    fn term(&mut self, id: TermId) -> Term<'p> {
        match &self.program[id].kind {
            TermKind::Number(literal) => Term::Number(literal),
            TermKind::Variable(name) if self.semantics.is_lazy() => {
                Term::Force(Box::new(self.variable(name)))
            }
            TermKind::Variable(name) => self.variable(name),
            TermKind::Function { parameter, body, .. } => {
                self.function(None, Some(parameter), *body, id)
            }
            TermKind::Let { .. } => self.lets(id),
            TermKind::Operation { .. } | TermKind::Apply { .. } => self.chain(id),
        }
    }

    fn variable(&mut self, name: &'p Name) -> Term<'p> {
        if self.semantics.is_dynamic() {
            return Term::Dynamic(name);
        }
        let Some(&binding) = self.scope.get(&*name.text).and_then(|bindings| bindings.last())
        else {
            return Term::Unbound(name);
        };
        self.planner.record_use(binding);
        Term::Static(binding)
    }

    /// What `let` and application bind a name to: the term if eager, and if lazy a function for it.
    fn bound_term(&mut self, name: Option<BindingId>, id: TermId) -> Term<'p> {
        let term = match &self.program[id].kind {
            TermKind::Variable(other)
                if self.semantics == Semantics::LazyStatic && self.is_bound(other) =>
            {
                self.variable(other)
            }
            _ if self.semantics.is_lazy() => return self.function(name, None, id, id),
            TermKind::Function { parameter, body, .. } => {
                return self.function(name, Some(parameter), *body, id);
            }
            _ => self.term(id),
        };
        let known = match term {
            Term::Number(literal) => values::literal_word(literal, self.integers).map(Known::Word),
            _ => None,
        };
        name.into_iter().for_each(|name| self.planner.define(name, known));
        term
    }

    fn is_bound(&self, name: &Name) -> bool {
        self.scope.get(&*name.text).is_some_and(|bindings| !bindings.is_empty())
    }

    fn function(
        &mut self,
        name: Option<BindingId>,
        parameter: Option<&'p Name>,
        body: TermId,
        whole: TermId,
    ) -> Term<'p> {
        let binding = parameter.and_then(|parameter| self.new_binding(parameter));
        let id = self.planner.open_function(name, binding.as_slice());
        let target = parameter.map(|parameter| self.enter(parameter, binding));
        let body = self.term(body);
        parameter.into_iter().for_each(|parameter| self.exit(parameter));
        self.planner.close_function(name);
        let (name, span) =
            (if parameter.is_some() { "fn" } else { "delayed" }, self.program[whole].span);
        Term::Function(Box::new(Function { id, name, span, parameter: target, body }))
    }

    fn lets(&mut self, mut id: TermId) -> Term<'p> {
        // A closure can outlive a `let`, so only the program's outermost ones may define globals.
        let is_local = usize::from(id != self.program.root);
        self.planner.local_scopes += is_local;
        let (mut definitions, mut names) = (Vec::new(), Vec::new());
        while let TermKind::Let { name, value, body, .. } = &self.program[id].kind {
            let binding = self.new_binding(name);
            let mut value = self.bound_term(binding, *value);
            if let Term::Function(function) = &mut value {
                function.name = &name.text;
            }
            definitions.push((self.enter(name, binding), value));
            names.push(name);
            id = *body;
        }
        let body = self.term(id);
        names.into_iter().for_each(|name| self.exit(name));
        self.planner.local_scopes -= is_local;
        Term::Let(definitions, Box::new(body))
    }

    fn chain(&mut self, mut id: TermId) -> Term<'p> {
        let mut links = Vec::new();
        while let Some((left, _, right, _)) = self.program[id].kind.infix() {
            links.push((&self.program[id], right));
            id = left;
        }
        let first = self.term(id);
        let steps = links.into_iter().rev().map(|(link, right)| match link.kind {
            TermKind::Operation { operator, at, .. } => {
                Step::Operate(operator, at, self.term(right))
            }
            _ => Step::Apply(link.span, self.bound_term(None, right)),
        });
        Term::Chain(Box::new(first), steps.collect())
    }

    fn new_binding(&mut self, name: &Name) -> Option<BindingId> {
        (!self.semantics.is_dynamic())
            .then(|| self.bindings.push(Binding { name: name.text.clone(), cell: None }))
    }

    fn enter(&mut self, name: &'p Name, binding: Option<BindingId>) -> Target<'p> {
        self.scope.entry(&name.text).or_default().extend(binding);
        binding.map_or(Target::Dynamic(name), Target::Static)
    }

    fn exit(&mut self, name: &'p Name) {
        self.scope.entry(&name.text).or_default().pop();
    }
}
