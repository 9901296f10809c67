//! A session of Exp or Fun. Closures refer to terms, so all its entries make one growing program.

use std::rc::Rc;

use super::transcript::Transcript;
use super::{Console, Session, TREE};
use crate::cli::failure::{Failure, Outcome};
use crate::front::fun::entry::{self, Declarations};
use crate::front::fun::format::outline;
use crate::front::fun::syntax::KEYWORDS;
use crate::front::fun::syntax::ast::{LetForm, Program, TermId, TermKind};
use crate::semantics::derive::fun::Recording;
use crate::semantics::eval::fun::{self, Denotation, Value};
use crate::settings::Settings;
use crate::text::source::Source;

/// The most characters of a delayed term that are shown.
const TERM_WIDTH: usize = 60;

pub struct FunSession {
    declarations: Declarations,
    values: fun::Session,
    /// Its root is the latest entry.
    program: Program,
    transcript: Transcript,
}

impl FunSession {
    pub fn new(settings: Settings, allows_functions: bool) -> Self {
        let (names, terms, comments, transcript) = Default::default();
        Self {
            declarations: Declarations { settings, allows_functions, names },
            values: fun::Session::new(settings),
            program: Program { terms, root: TermId::from_u32(0), comments },
            transcript,
        }
    }

    /// Checks an entry, and adds it to the program.
    fn accept(&mut self, source: Source, console: &Console) -> Outcome<TermId> {
        let source = entry::with_semicolon(&source).unwrap_or(source);
        let (accepted, diagnostics) = self.declarations.check(&source);
        console.messages.list(&source, &diagnostics);
        let accepted = accepted.ok_or(Failure::Refused)?;
        entry::append(&mut self.program, accepted, self.transcript.start(&source)?);
        Ok(self.program.root)
    }
}

impl Session for FunSession {
    fn run(&mut self, source: Source, console: &mut Console) -> Outcome {
        let mut term = self.accept(source, console)?;
        let program = &self.program;
        while let TermKind::Let { name, value, body, form: LetForm::Declaration } =
            &program[term].kind
        {
            let outcome = self.values.declare(program, (term, name, *value), console.limits);
            let denotation = outcome.map_err(|stop| self.transcript.failure(stop))?;
            self.declarations.names.insert(Rc::clone(&name.text));
            self.transcript.keep();
            let shown = match denotation {
                Denotation::Value(value) => show(&value),
                Denotation::Delayed(term, _) => {
                    format!("<delayed: {}>", outline(program, term, TERM_WIDTH))
                }
            };
            console.line(&format!("val {} = {shown}", name.text))?;
            term = *body;
        }
        if program.is_implicit(term) {
            return Ok(());
        }
        let outcome = self.values.evaluate(program, term, console.limits, &mut ());
        console.line(&show(&outcome.map_err(|stop| self.transcript.failure(stop))?))
    }

    fn show_type(&self, _: &Source, _: &mut Console) -> Outcome {
        Err(Failure::Usage("Exp and Fun have no types".into()))
    }

    fn derive_type(&self, source: &Source, console: &mut Console) -> Outcome {
        self.show_type(source, console)
    }

    fn derive(&mut self, source: Source, console: &mut Console) -> Outcome {
        let term = self.accept(source, console)?;
        let (limits, mut recording) = (console.tree_limits, Recording::new(&self.program, TREE));
        let stop = self.values.evaluate(&self.program, term, limits, &mut recording).err();
        console.draw(&recording.finish(stop.as_ref()))?;
        stop.map_or(Ok(()), |stop| Err(self.transcript.failure(stop)))
    }

    fn words(&self) -> Vec<String> {
        let declared = self.declarations.names.iter().map(|name| name.to_string());
        KEYWORDS.into_iter().map(String::from).chain(declared).collect()
    }
}

fn show(value: &Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Closure(..) => "<fn>".into(),
    }
}
