//! The values and the environments of Exp and Fun.

use std::io::Write;

use crate::front::fun::syntax::ast::TermId;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::recorder::EnvironmentId;
use crate::semantics::eval::scope::Map;

/// `E`. Under static scope, that of a closure or of a delayed term has only the names that it uses.
#[derive(Clone)]
pub struct Environment {
    pub bindings: Map<Denotation>,
    pub id: EnvironmentId,
}

/// What a name stands for.
#[derive(Clone)]
pub enum Denotation {
    /// Under an eager semantics.
    Value(Value),
    /// Under a lazy one: `(M, E)`, or just `M` if scope is dynamic.
    Delayed(TermId, Option<Environment>),
}

#[derive(Clone)]
pub enum Value {
    Number(Integer),
    /// `(x, M, E)`, or just `(x, M)` if scope is dynamic. The term is `fn x => M`.
    Closure(TermId, Option<Environment>),
}

impl Value {
    pub fn print(&self, output: &mut dyn Write) -> Outcome<()> {
        match self {
            Self::Number(number) => number.print(output),
            Self::Closure(..) => output.write_all(b"<fn>\n").map_err(Failure::output),
        }
    }
}
