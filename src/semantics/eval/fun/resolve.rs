//! The key of each name in an environment, and what each closure keeps of its environment.
//!
//! Under dynamic scope a key stands for a name, wherever it is bound. Under static scope it stands
//! for one `let` or one parameter, and a closure keeps only the keys that are free in its term.

use cranelift_entity::SecondaryMap;

use crate::front::fun::syntax::ast::{Program, TermId, TermKind};
use crate::semantics::eval::scope::{Binding, Needs, Plan, Scope, Selection, plan_captures};
use crate::settings::Semantics;
use crate::text::token::Name;

/// The key of a variable that nothing binds.
const UNBOUND: Binding = Binding::MAX;

pub struct Resolution {
    semantics: Semantics,
    pub scope: Scope,
    /// For a variable, a `let` or a `fn`: the key of its name.
    pub keys: SecondaryMap<TermId, Binding>,
    /// For a `fn`, what its closure keeps. For a `let` or an application, what its delayed term does.
    pub captures: SecondaryMap<TermId, Selection>,
}

/// The body of a `fn`, a delayed term, or the top level.
#[derive(Default)]
struct Region {
    first_local: Binding,
    uses: Vec<Binding>,
    /// For each region inside: the term that captures for it, and the newest binding in scope there.
    sites: Vec<(TermId, Option<Binding>)>,
    needs: Vec<Needs>,
}

/// A chain of terms can be as long as the file, so the walk keeps its own stack of these.
enum Visit<'p> {
    Term(TermId),
    Bind(TermId, &'p Name),
    /// Ends the scope of the name that this term binds.
    Unbind(TermId),
    Enter,
    Leave(TermId),
}

impl Resolution {
    pub fn new(semantics: Semantics) -> Self {
        let (scope, keys, captures) = Default::default();
        Self { semantics, scope, keys, captures }
    }

    pub fn term(&mut self, program: &Program, term: TermId) {
        self.walk(program, vec![Visit::Term(term)]);
    }

    /// Resolves the `value` of the declaration `owner`, but does not bind its name.
    pub fn declared_value(&mut self, program: &Program, owner: TermId, value: TermId) {
        let mut visits = Vec::new();
        self.push_operand(&mut visits, owner, value);
        self.walk(program, visits);
    }

    pub fn bind(&mut self, owner: TermId, name: &Name) {
        let shared = self.scope.get(&name.text).filter(|_| self.semantics.is_dynamic());
        self.keys[owner] = shared.unwrap_or_else(|| self.scope.bind(&name.text));
    }

    /// The last visit pushed is the first made.
    fn walk<'p>(&mut self, program: &'p Program, mut visits: Vec<Visit<'p>>) {
        let (mut region, mut enclosing) = (Region::default(), Vec::new());
        while let Some(visit) = visits.pop() {
            match visit {
                Visit::Term(term) => self.visit(program, term, &mut region, &mut visits),
                Visit::Bind(owner, name) => self.bind(owner, name),
                _ if self.semantics.is_dynamic() => {}
                Visit::Unbind(owner) => self.scope.leave(self.keys[owner]),
                Visit::Enter => {
                    let first_local = self.scope.next_binding();
                    let inner = Region { first_local, ..Region::default() };
                    enclosing.push(std::mem::replace(&mut region, inner));
                }
                Visit::Leave(owner) => {
                    let inner = std::mem::replace(&mut region, enclosing.pop().unwrap_or_default());
                    region.needs.push(self.plan(inner));
                    region.sites.push((owner, self.scope.newest()));
                }
            }
        }
        for ((owner, _), needs) in region.sites.into_iter().zip(region.needs) {
            self.captures[owner] = Selection::Only(needs.into_iter().collect());
        }
    }

    fn visit<'p>(
        &mut self,
        program: &'p Program,
        term: TermId,
        region: &mut Region,
        visits: &mut Vec<Visit<'p>>,
    ) {
        match program[term].kind {
            TermKind::Number(_) => {}
            TermKind::Variable(ref name) if self.semantics.is_dynamic() => self.bind(term, name),
            TermKind::Variable(ref name) => {
                let key = self.scope.get(&name.text);
                self.keys[term] = key.unwrap_or(UNBOUND);
                region.uses.extend(key);
            }
            TermKind::Operation { left, right, .. } => {
                visits.extend([Visit::Term(right), Visit::Term(left)]);
            }
            TermKind::Apply { function, argument } => {
                self.push_operand(visits, term, argument);
                visits.push(Visit::Term(function));
            }
            TermKind::Let { ref name, value, body, .. } => {
                visits.extend([Visit::Unbind(term), Visit::Term(body), Visit::Bind(term, name)]);
                self.push_operand(visits, term, value);
            }
            TermKind::Function { ref parameter, body, .. } => {
                visits.extend([Visit::Leave(term), Visit::Unbind(term), Visit::Term(body)]);
                visits.extend([Visit::Bind(term, parameter), Visit::Enter]);
            }
        }
    }

    /// An argument or the value of a `let`, which a lazy semantics delays.
    fn push_operand(&self, visits: &mut Vec<Visit<'_>>, owner: TermId, operand: TermId) {
        if self.semantics.is_lazy() {
            visits.extend([Visit::Leave(owner), Visit::Term(operand), Visit::Enter]);
        } else {
            visits.push(Visit::Term(operand));
        }
    }

    /// Decides what the regions inside this one keep, and gives its own free variables. A region's
    /// environment holds its own bindings as well as those that it captured.
    fn plan(&mut self, Region { first_local, uses, sites, needs }: Region) -> Needs {
        let (plans, needs) = plan_captures(first_local, needs, uses);
        for ((owner, newest), Plan { mut inherited, locals }) in sites.into_iter().zip(plans) {
            match &mut inherited {
                Selection::Only(kept) => kept.extend(locals),
                Selection::AllBut(removed) => {
                    let own = self.scope.chain(newest).take_while(|&it| it >= first_local);
                    removed.extend(own.filter(|it| locals.binary_search(it).is_err()));
                }
            }
            self.captures[owner] = inherited;
        }
        needs
    }
}
