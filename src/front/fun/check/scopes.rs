//! Resolves the names of a term by static scope.

use rustc_hash::FxHashMap;

use crate::front::fun::syntax::ast::{Program, TermId, TermKind};
use crate::text::source::Span;
use crate::text::symbols::{Occurrence, Role, Symbol, Symbols, Target};
use crate::text::token::Name;

pub struct Binding<'p> {
    pub name: &'p Name,
    pub role: Role,
    /// The name with its value, if it has one.
    pub extent: Span,
    pub body: Span,
    pub is_used: bool,
}

#[derive(Default)]
pub struct Scope<'p> {
    /// Every binding met so far, in scope or not.
    pub bindings: Vec<Binding<'p>>,
    visible: FxHashMap<&'p str, usize>,
    /// What is left to do, last first. A term can be as deep as it is long, so there is no recursion.
    visits: Vec<Visit>,
}

enum Visit {
    Term(TermId),
    Enter(usize),
    /// With the binding that it hid.
    Leave(usize, Option<usize>),
}

impl<'p> Scope<'p> {
    /// Calls `on_use` for each variable, in the order of the text, with the binding that it means.
    pub fn walk(
        program: &'p Program,
        mut on_use: impl FnMut(&Self, &'p Name, Option<usize>),
    ) -> Self {
        let mut scope = Self { visits: vec![Visit::Term(program.root)], ..Self::default() };
        while let Some(visit) = scope.visits.pop() {
            match visit {
                Visit::Term(term) => {
                    if let Some(name) = scope.visit(program, term) {
                        let binding = scope.visible.get(&*name.text).copied();
                        binding.inspect(|&binding| scope.bindings[binding].is_used = true);
                        on_use(&scope, name, binding);
                    }
                }
                Visit::Enter(binding) => {
                    let hidden = scope.visible.insert(&scope.bindings[binding].name.text, binding);
                    // The body is next, and the binding ends after it.
                    scope.visits.insert(scope.visits.len() - 1, Visit::Leave(binding, hidden));
                }
                Visit::Leave(binding, hidden) => {
                    let name: &str = &scope.bindings[binding].name.text;
                    match hidden {
                        Some(hidden) => scope.visible.insert(name, hidden),
                        None => scope.visible.remove(name),
                    };
                }
            }
        }
        scope
    }

    /// Plans the visits of a term's parts. Returns its name if it is a variable in the text.
    fn visit(&mut self, program: &'p Program, term: TermId) -> Option<&'p Name> {
        match &program[term].kind {
            TermKind::Number(_) => {}
            TermKind::Variable(_) if program.is_implicit(term) => {}
            TermKind::Variable(name) => return Some(name).filter(|name| !name.is_missing()),
            &TermKind::Operation { left, right, .. }
            | &TermKind::Apply { function: left, argument: right } => {
                self.visits.extend([Visit::Term(right), Visit::Term(left)]);
            }
            TermKind::Let { name, value, body, .. } => {
                let is_function = matches!(program[*value].kind, TermKind::Function { .. });
                let role = if is_function { Role::Function } else { Role::Constant };
                let end = program[*value].span.end.max(name.span.end);
                self.bind(program, name, role, Span { end, ..program[term].span }, *body);
                self.visits.push(Visit::Term(*value));
            }
            TermKind::Function { parameter, body, .. } => {
                self.bind(program, parameter, Role::Parameter, parameter.span, *body);
            }
        }
        None
    }

    fn bind(&mut self, program: &Program, name: &'p Name, role: Role, extent: Span, body: TermId) {
        self.visits.extend([Visit::Term(body), Visit::Enter(self.bindings.len())]);
        self.bindings.push(Binding {
            name,
            role,
            extent,
            body: program[body].span,
            is_used: false,
        });
    }

    pub fn has(&self, name: &str) -> bool {
        self.visible.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'p str> {
        self.visible.keys().copied()
    }

    /// Whether the current term is part of the value that this name is to be bound to.
    pub fn is_being_defined(&self, name: &Name) -> bool {
        let binds = |visit: &Visit| matches!(visit, &Visit::Enter(it) if self.bindings[it].name.text == name.text);
        self.visits.iter().any(binds)
    }
}

pub fn symbols(program: &Program) -> Symbols {
    let mut uses = Vec::new();
    let scope = Scope::walk(program, |_, name, binding| {
        uses.push(Occurrence {
            span: name.span,
            target: binding.map_or(Target::Free, Target::Symbol),
        });
    });
    let symbol = |binding: &Binding| Symbol {
        name: binding.name.span,
        text: binding.name.text.clone(),
        role: binding.role,
        ty: "".into(),
        extent: binding.extent,
        scope: binding.body,
    };
    Symbols::new(scope.bindings.iter().map(symbol).collect(), uses, Vec::new())
}
