//! `apsc derive`: the derivation tree of a program.

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};

use super::failure::{Failure, Outcome};
use super::flags::{Flags, OneSemantics};
use super::output::{self, Mode};
use super::{eval, input};
use crate::front::Language;
use crate::host;
use crate::semantics::derive::{self, Bounds, Derivation, Request, Verdict};
use crate::semantics::eval::DEFAULT_STEPS;
use crate::text::source::Source;

const EXAMPLES: &str = "\
Examples:
  apsc derive --level aps0 prog.aps                The evaluation, as APS0 writes it
  apsc derive --typing --expr '[x:int] (lt x 0)'   The typing of one expression
  apsc derive --semantics lazy-static term.fun     A term of Fun, called by name
  apsc derive prog.aps -o tree.html                A page to open in a browser";

/// The width of text that does not go to a terminal.
const USUAL_WIDTH: usize = 80;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "expr")]
    file: Option<PathBuf>,
    /// Derive this text: an expression or a program of APS, or a term of Fun
    #[arg(long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    expr: Option<String>,
    /// Derive the type of an APS program, and not its evaluation
    #[arg(long)]
    typing: bool,
    /// How to draw the tree [default: by the end of the output's name, or else text]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Show at most this many levels of rules
    #[arg(long, value_name = "N")]
    depth: Option<NonZeroUsize>,
    /// Show at most this many rules
    #[arg(long, value_name = "N", default_value = "1000")]
    size: NonZeroUsize,
    /// Stop evaluating after this many steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    steps: u64,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// An indented tree that fits the terminal
    Text,
    /// A document for pdflatex, on the package ebproof
    Latex,
    /// One page, with rules that fold
    Html,
}

pub fn run(args: Args) -> Outcome {
    let source = args.source()?;
    if args.typing && Language::of(&source) != Language::Aps {
        return Err(Failure::Usage("`--typing` is for APS; Exp and Fun have no types".into()));
    }
    let request = Request {
        settings: args.flags.settings(args.semantics.semantics),
        typing: args.typing,
        is_snippet: args.expr.is_some(),
        bounds: Bounds { depth: args.depth.map_or(usize::MAX, usize::from), size: args.size.get() },
        limits: eval::limits(Some(args.steps)),
    };
    let derived = derive::derive(&source, request);
    if let Some(derivation) = &derived.derivation {
        args.write(derivation, &derived.title)?;
    }
    args.flags.messages.report(&source, &derived.diagnostics);
    match derived.verdict {
        Verdict::Derived => Ok(()),
        Verdict::Refused => Err(Failure::Refused),
        Verdict::Stopped(stop) => Err(eval::failure(stop, &source)),
    }
}

impl Args {
    fn source(&self) -> Outcome<Source> {
        let file = self.file.clone().unwrap_or_default();
        if let Some(output) = &self.output {
            output::protect_source(output, &file)?;
        }
        let Some(text) = &self.expr else { return self.flags.read(&file) };
        let name = match self.flags.language.unwrap_or_else(|| derive::language_of_snippet(text)) {
            Language::Aps => "<expr>",
            Language::Exp => "<expr>.exp",
            Language::Fun => "<expr>.fun",
        };
        Ok(Source::decode(name, text.as_bytes()))
    }

    fn write(&self, derivation: &Derivation, title: &str) -> Outcome {
        let file = self.output.as_deref().filter(|path| !input::is_standard_stream(path));
        let by_name = match file.and_then(|path| path.extension()?.to_str()) {
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            _ => Format::Text,
        };
        let text = match self.format.unwrap_or(by_name) {
            Format::Text if file.is_some() => derive::text::render(derivation, USUAL_WIDTH, false),
            Format::Text => {
                let colour = self.flags.messages.colours(io::stdout());
                derive::text::render(
                    derivation,
                    host::terminal_width().unwrap_or(USUAL_WIDTH),
                    colour,
                )
            }
            Format::Latex => derive::latex::render(derivation, title),
            Format::Html => derive::html::render(derivation, title),
        };
        match file {
            Some(path) => output::write(path, text.as_bytes(), Mode::Data),
            None => output::print(text),
        }
    }
}
