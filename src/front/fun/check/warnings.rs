//! The warnings about free variables: one for each name, at its first free occurrence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::{Binding, Scope};
use crate::front::fun::syntax::ast::Program;
use crate::settings::Settings;
use crate::text::diagnostic::wording::{is_typo, nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic, MAX_ERRORS, sort_and_count_hidden};
use crate::text::source::Span;
use crate::text::symbols::Role;
use crate::text::token::Name;

/// A longer name is not taken for several names that lack their spaces.
const MAX_JOINED_LENGTH: usize = 16;

/// The free occurrences of each name, in order.
type Free<'p> = FxHashMap<&'p str, Vec<Span>>;

pub fn free_variables(program: &Program, settings: Settings) -> Vec<Diagnostic> {
    let mut free = Free::default();
    // Each with its name, and what may be meant instead.
    let mut warnings = Vec::new();
    let scope = Scope::walk(program, |scope, name, binding| {
        if binding.is_none() {
            let uses = free.entry(&name.text).or_default();
            uses.push(name.span);
            if uses.len() == 1 && warnings.len() < MAX_ERRORS {
                warnings.push((name, warn(name, scope, settings)));
            }
        }
    });
    let unused = scope.bindings.iter().filter(|it| it.role == Role::Parameter && !it.is_used);
    let mut explained = FxHashSet::default();
    let joined = unused.filter_map(|parameter| joined_parameters(parameter, &free, &mut explained));
    let mut shown: Vec<_> = joined.take(if free.is_empty() { 0 } else { MAX_ERRORS }).collect();
    let hidden = free.len() - warnings.len();
    for (name, (warning, meant)) in warnings {
        if !explained.contains(&name.span) {
            let uses = &free[&*name.text];
            let warning = warning.also_at(uses[1..].iter().copied(), "also free here");
            shown.push(meant.into_iter().fold(warning, |warning, (title, meant)| {
                warning.fix_all(title, uses.iter().map(|&span| (span, &meant)))
            }));
        }
    }
    // Under dynamic scope, a free variable may well be what its author means.
    if settings.semantics.is_dynamic() {
        for warning in &mut shown {
            warning.help.extend(warning.fixes.drain(..).map(|fix| fix.title));
        }
    }
    let total = shown.len() + hidden;
    sort_and_count_hidden(shown, total, "more free variable")
}

/// The warning, and the title and the text of a fix.
fn warn(name: &Name, scope: &Scope, settings: Settings) -> (Diagnostic, Option<(String, String)>) {
    let message = format!("{} is a free variable", quote(&name.text));
    let warning = Diagnostic::new(Code::FreeVariable, name.span, message).label(
        if settings.semantics.is_dynamic() {
            "it has a value only if it is bound when it is evaluated"
        } else {
            "no `let` or `fn` around it binds it"
        },
    );
    if scope.is_being_defined(name) {
        let help = "a definition does not see its own name: `let` and `fun` are not recursive";
        return (warning.help(help), None);
    }
    let separate = split(&name.text, |part| scope.has(part)).map(|names| {
        let names = names.join(" ");
        (format!("names are separated by spaces: write {}", quote(&names)), names)
    });
    let near = separate.is_none().then(|| nearest(&name.text, scope.names())).flatten();
    let Some(near) = near else { return (warning, separate) };
    let question = format!("did you mean {}?", quote(near));
    match is_typo(&name.text, near, scope.names()) {
        true => (warning, Some((question, near.to_owned()))),
        false => (warning.help(question), None),
    }
}

/// `fn ab => a + b`. Adds the first free occurrence of each part to `explained`.
fn joined_parameters(
    parameter: &Binding,
    free: &Free,
    explained: &mut FxHashSet<Span>,
) -> Option<Diagnostic> {
    let first_use = |part: &str| {
        let uses = free.get(part)?;
        let first = uses.get(uses.partition_point(|it| it.start < parameter.body.start))?;
        (first.end <= parameter.body.end).then_some(*first)
    };
    let Name { text, span } = parameter.name;
    let parts = split(text, |part| first_use(part).is_some())?;
    let uses: Vec<_> = parts.iter().filter_map(|part| first_use(part)).collect();
    explained.extend(&uses);
    let (last, others) = parts.split_last()?;
    let message =
        format!("`{text}` is one name, and the body uses `{}` and `{last}`", others.join("`, `"));
    let warning = Diagnostic::new(Code::FreeVariable, *span, message)
        .label("this is one parameter")
        .also_at(uses, "free variable");
    Some(warning.fix("parameters are separated by spaces", *span, parts.join(" ")))
}

/// Cuts a word into parts that are all names, if that can be done.
fn split(word: &str, is_name: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    if word.len() > MAX_JOINED_LENGTH {
        return None;
    }
    // For each offset from which the rest can be cut, where its first part ends.
    let mut ends = [None; MAX_JOINED_LENGTH + 1];
    for start in (0..word.len()).rev() {
        let can_end = |end: usize| end == word.len() || ends[end].is_some();
        ends[start] =
            (start + 1..=word.len()).rev().find(|&end| can_end(end) && is_name(&word[start..end]));
    }
    let cuts: Vec<_> = std::iter::successors(Some(0), |&start| ends[start]).collect();
    (cuts.len() > 2).then(|| cuts.windows(2).map(|two| &word[two[0]..two[1]]).collect())
}
