//! Random APS programs.
//!
//! A program is drafted as text, from type-directed choices (`commands`, `expressions`,
//! `functions`) mixed with the shapes that optimisers look for (`idioms`). A draft may overflow
//! or index out of bounds; `repair` then runs it in the interpreter and fixes the errors that
//! were not intended.

mod choice;
mod commands;
mod expressions;
mod functions;
mod idioms;
mod near_miss;
mod numbers;
mod repair;
mod scope;

mod types;

use std::ops::Range;

use fastrand::Rng;
use num_bigint::BigInt;

use super::{Construct, Dialect};
use crate::fault::Fault;
use crate::front::aps::syntax::ast;
use crate::internal::InternalError;
use crate::settings::{Integers, Level};
pub use near_miss::near_miss;
use scope::Scope;
use types::Type;

/// A well-typed APS program that terminates. `bytes` is roughly the length of its draft.
pub fn program(
    rng: &mut Rng,
    dialect: &Dialect,
    bytes: Range<isize>,
) -> Result<ast::Program, InternalError> {
    const MAX_DRAFTS: usize = 1000;
    const DRAFTS_FOR_GOAL: usize = 6;
    let narrowed = dialect.narrowed(rng);
    let goal = choose_goal(rng, &narrowed);
    for attempt in 0..MAX_DRAFTS {
        let goal = goal.filter(|_| attempt < DRAFTS_FOR_GOAL);
        let draft = Generator::new(rng.fork(), narrowed.clone(), goal).program(bytes.clone());
        if let Some(program) = repair::until_it_ends_in(goal, draft, dialect)? {
            return Ok(program);
        }
    }
    Err(InternalError::new("the generator found no program that runs to its end"))
}

/// The run-time error that a program should end in, if any.
fn choose_goal(rng: &mut Rng, dialect: &Dialect) -> Option<Fault> {
    match rng.u32(..100) {
        _ if dialect.course_only => None,
        0..11 if dialect.settings.integers == Integers::Checked => Some(Fault::Overflow),
        11..15 => Some(Fault::DivisionByZero),
        _ if !dialect.has(Construct::Vectors) => None,
        15..28 => Some(Fault::IndexOutOfBounds),
        28..31 => Some(Fault::UnsetVector),
        31..33 => Some(Fault::InvalidLength),
        33 => Some(Fault::OutOfMemory),
        _ => None,
    }
}

/// Writes one draft. Its methods return source text: an expression, or commands joined by `;`.
struct Generator {
    rng: Rng,
    dialect: Dialect,
    scope: Scope,
    /// The run-time error that this program tries to end in.
    goal: Option<Fault>,
    /// A few numbers that come back, so that comparisons and operands meet at their edges.
    recurring_numbers: Vec<BigInt>,
    /// The percentage of numbers that are near a limit.
    boldness: u32,
    /// A name for 0 that the optimiser cannot see through.
    hidden_zero: Option<String>,
    /// What a `RETURN` here would return, if one is allowed.
    returns: Option<Type>,
    /// How many blocks and function bodies are open.
    nesting: u32,
    /// In APS0, the constants that the one `ECHO` must account for.
    results: Vec<String>,
}

impl Generator {
    fn new(mut rng: Rng, dialect: Dialect, goal: Option<Fault>) -> Self {
        let boldness = match dialect.settings.integers {
            _ if dialect.course_only => 0,
            Integers::Checked => [0, 4, 12, 30][rng.usize(..4)],
            Integers::Wrap | Integers::Exact => [8, 25, 50][rng.usize(..3)],
        };
        Self {
            rng,
            dialect,
            scope: Scope::default(),
            goal,
            recurring_numbers: Vec::new(),
            boldness,
            hidden_zero: None,
            returns: None,
            nesting: 0,
            results: Vec::new(),
        }
    }

    fn program(&mut self, bytes: Range<isize>) -> String {
        self.recurring_numbers = (0..3).map(|_| self.fresh_number()).collect();
        let mut prelude = Vec::from_iter(self.hide_zero());
        let mut commands = Vec::new();
        let mut bytes_left = self.rng.isize(bytes);
        while bytes_left > 0 {
            let command = self.command();
            bytes_left -= command.len() as isize;
            commands.push(command);
        }
        commands.extend(self.show_definitions_since(0));
        commands.extend(self.reach_goal());
        if self.dialect.settings.level == Some(Level::Aps0) {
            let total =
                self.results.drain(..).reduce(|total, next| format!("(sub {next} {total})"));
            commands.push(format!("ECHO {}", total.unwrap_or_else(|| self.int(3))));
        }
        // What a procedure defines is captured by closures, where the program's own is global.
        if self.has(Construct::Procedures) && self.chance(25) {
            let body = self.close_block(commands);
            commands = vec![format!("PROC main [unused:int] {body}; CALL main 0")];
        }
        prelude.extend(commands);
        self.close_block(prelude)
    }

    /// A program has no input, so without this the optimiser could fold most of it away.
    fn hide_zero(&mut self) -> Option<String> {
        if self.dialect.course_only || !self.has(Construct::Recursion) || self.chance(15) {
            return None;
        }
        self.hidden_zero = Some("zero".into());
        Some(format!(
            "FUN REC fade int [x:int, n:int] (if (eq n 0) x (fade (div x -999) (sub n 1))); \
             CONST zero int (fade {} 7)",
            i64::MAX
        ))
    }
}
