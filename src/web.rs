//! apsc in a browser. Compiled to WebAssembly, it answers one request of the playground and ends.
//!
//! The request is JSON on standard input. What the program echoes goes to standard output, and the
//! answer, in JSON, to standard error. `playground/src/protocol.ts` has the types of both.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::ValueEnum;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::fault;
use crate::front::{self, Language, Program};
use crate::semantics::derive::{self, Bounds, Verdict, html, latex};
use crate::semantics::eval::{self, DEFAULT_STEPS, Limits, Resources, Stop};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::diagnostic::fix::{Edit, Fix};
use crate::text::source::{Source, Span};
use crate::text::token::{Kind, Token};

const HEAP_BYTES: usize = 256 << 20;

/// Browsers give a worker a stack of a megabyte or less. If it is full first, the page says so.
const DEPTH: usize = 5000;

/// A larger tree is slow to lay out, and nobody reads it.
const TREE: Bounds = Bounds { depth: usize::MAX, size: 500 };

/// A longer text is left in one colour.
const MAX_COLOURED_TOKENS: usize = 50_000;

/// The settings are values of the flags of the same names, or empty.
#[derive(Deserialize)]
struct Request {
    action: Action,
    text: String,
    language: String,
    level: String,
    edition: String,
    semantics: String,
    int: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    Check,
    Format,
    Run,
    Typing,
    Evaluation,
}

/// Answers the request on standard input.
pub fn main() -> ExitCode {
    let request = io::read_to_string(io::stdin()).and_then(|text| Ok(serde_json::from_str(&text)?));
    let answer = request.map(|request| answer(request, &mut io::stdout()).to_string());
    match answer.and_then(|answer| io::stderr().write_all(answer.as_bytes())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(_) => ExitCode::FAILURE,
    }
}

fn answer(request: Request, output: &mut dyn Write) -> Value {
    fn choice<T: ValueEnum>(value: &str) -> Option<T> {
        T::from_str(value, false).ok()
    }
    let source = Source::new(format!("program.{}", request.language), request.text);
    let settings = Settings {
        level: choice(&request.level),
        edition: choice(&request.edition),
        integers: choice(&request.int).unwrap_or_default(),
        semantics: choice(&request.semantics).unwrap_or_default(),
    };
    match request.action {
        Action::Check => check(&source, settings),
        Action::Format => match front::format(&source) {
            Ok(text) => json!({ "status": 0, "message": "", "text": text }),
            Err(error) => refused(&source, &[error]),
        },
        Action::Run => run(&source, settings, output),
        Action::Typing => draw(&source, settings, true),
        Action::Evaluation => draw(&source, settings, false),
    }
}

fn check(source: &Source, settings: Settings) -> Value {
    let span = |span: Span| [span.start, span.end];
    let edit = |edit: &Edit| json!({ "span": span(edit.span), "text": edit.replacement });
    let fix = |fix: &Fix| json!({ "title": fix.title, "edits": Value::from_iter(fix.edits.iter().map(edit)) });
    let problem = |diagnostic: &Diagnostic| {
        json!({
            "span": span(diagnostic.span),
            "severity": if diagnostic.is_error() { "error" } else { "warning" },
            "message": diagnostic.message,
            "rendered": diagnostic.render(source, false).trim_end(),
            "fixes": Value::from_iter(diagnostic.fixes.iter().map(fix)),
        })
    };
    let colour = |token: Token<'_>| {
        let kind = match token.kind {
            Kind::Keyword => "keyword",
            Kind::Number => "number",
            Kind::Comment | Kind::UnclosedComment => "comment",
            _ => return None,
        };
        Some(json!({ "span": span(token.span), "kind": kind }))
    };
    let tokens = Language::of(source).tokens(source.text()).filter_map(colour);
    json!({
        "problems": Value::from_iter(front::analyse(source, settings).diagnostics.iter().map(problem)),
        "tokens": Value::from_iter(tokens.take(MAX_COLOURED_TOKENS)),
    })
}

fn run(source: &Source, settings: Settings, output: &mut dyn Write) -> Value {
    let analysis = front::analyse(source, settings);
    let Some(program) = analysis.program else { return refused(source, &analysis.diagnostics) };
    let steps = matches!(program, Program::Fun(_)).then_some(DEFAULT_STEPS);
    ended(source, eval::run(&program, settings, limits(steps), output))
}

fn draw(source: &Source, settings: Settings, typing: bool) -> Value {
    let request = derive::Request {
        settings,
        typing,
        is_snippet: false,
        bounds: TREE,
        limits: limits(Some(DEFAULT_STEPS)),
    };
    let derived = derive::derive(source, request);
    let mut answer = match derived.verdict {
        Verdict::Derived => ended(source, Ok(())),
        Verdict::Refused => refused(source, &derived.diagnostics),
        Verdict::Stopped(stop) => ended(source, Err(stop)),
    };
    if let Some(tree) = &derived.derivation {
        answer["html"] = html::render(tree, &derived.title).into();
        answer["latex"] = latex::render(tree, &derived.title).into();
    }
    answer
}

fn limits(steps: Option<u64>) -> Limits {
    let resources = Resources { heap_bytes: HEAP_BYTES, depth: DEPTH, ..Resources::default() };
    Limits { steps, course_only: false, resources }
}

fn refused(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let message: String = errors.map(|error| error.render(source, false)).collect();
    json!({ "status": 1, "message": message })
}

fn ended(source: &Source, outcome: Result<(), Stop>) -> Value {
    let (status, message) = match outcome {
        Ok(()) => (0, String::new()),
        Err(Stop::Error(error)) => (fault::EXIT_STATUS, error.report(source)),
        Err(other) => (2, other.to_string()),
    };
    json!({ "status": status, "message": message })
}
