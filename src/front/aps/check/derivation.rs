//! The typing derivation, as the checker's own rules record it when asked to.
//!
//! The tree is kept flat, because a sequence of commands nests as deep as it is long.

use crate::text::diagnostic::Diagnostic;
use crate::text::source::Span;

#[derive(Debug)]
pub struct Derivation {
    /// The conclusion first; every step comes before its premises.
    pub steps: Vec<Step>,
    /// Γ0 first; every context comes after the one that it extends. No two are equal extensions
    /// of one context.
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
    /// In the order of the rule.
    pub conditions: Vec<SideCondition>,
    /// Whether premises were left out to stay within the [`Bounds`].
    pub elided: bool,
    /// On the one step that fails, the reason.
    pub failure: Option<String>,
}

#[derive(Debug)]
pub struct SideCondition {
    /// How many of the step's premises come before it.
    pub before: usize,
    pub condition: Condition,
}

#[derive(Debug)]
pub enum Condition {
    /// `n ∈ num`, of the step's subject.
    IsNumber,
    /// `x ∈ ident`, of the step's subject.
    IsIdentifier,
    /// `x ∈ sym`, of the step's subject, in the 2019 edition.
    IsSymbol,
    /// `d ∈ DEC`
    IsDefinition(Span),
    /// `s ∈ STAT`
    IsStatement(Span),
    /// `Γ(x) = t`, in the step's context.
    Lookup { name: String, ty: String },
    /// `t ≠ (ref t')`
    NotRef(String),
    /// `t ≠ void`
    NotVoid(String),
    /// `t ∈ {int, bool}`
    IsScalar(String),
    /// `t ∈ STYPE`, for a `VAR` of a vector, which the formulary's grammar has.
    IsStorable(String),
    /// `A([written]) = [x : t, ...]`
    Parameters { written: Span, bindings: Vec<(String, String)> },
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
