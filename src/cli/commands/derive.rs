//! `apsc derive`: the derivation tree of a program.

use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use super::eval;
use crate::cli::failure::{Failure, Outcome, quoted};
use crate::cli::flags::{Flags, Messages, OneSemantics};
use crate::cli::input;
use crate::cli::output::{self, Mode};
use crate::cli::subject::Subject;
use crate::front::Language;
use crate::host;
use crate::semantics::derive::{self, Bounds, Derivation, Request, Verdict};
use crate::semantics::eval::DEFAULT_STEPS;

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
    #[command(flatten)]
    subject: Subject,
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
    if let Some(output) = &args.output {
        output::protect_source(output, args.subject.file())?;
    }
    let format = Format::of(args.output_file(), args.format)?;
    let source = args.subject.read(&args.flags)?;
    if args.typing && Language::of(&source) != Language::Aps {
        return Err(Failure::Usage("`--typing` is for APS; Exp and Fun have no types".into()));
    }
    let request = Request {
        settings: args.flags.settings(args.semantics.semantics),
        typing: args.typing,
        is_snippet: args.subject.is_snippet(),
        bounds: Bounds { depth: args.depth.map_or(usize::MAX, usize::from), size: args.size.get() },
        limits: eval::limits(Some(args.steps)),
    };
    let derived = derive::derive(&source, request);
    if let Some(derivation) = &derived.derivation {
        args.write(derivation, &derived.title, format)?;
    }
    args.flags.messages.report(&source, &derived.diagnostics);
    match derived.verdict {
        Verdict::Derived => Ok(()),
        Verdict::Refused => Err(Failure::Refused),
        Verdict::Stopped(stop) => Err(eval::failure(stop, &source)),
    }
}

impl Args {
    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !input::is_standard_stream(path))
    }

    fn write(&self, derivation: &Derivation, title: &str, format: Format) -> Outcome {
        let file = self.output_file();
        let text = match format {
            Format::Text if file.is_some() => derive::text::render(derivation, USUAL_WIDTH, false),
            Format::Text => for_standard_output(derivation, &self.flags.messages),
            Format::Latex => derive::latex::render(derivation, title),
            Format::Html => derive::html::render(derivation, title),
        };
        match file {
            Some(path) => output::write(path, text.as_bytes(), Mode::Data),
            None => output::print(text),
        }
    }
}

impl Format {
    /// The format that the ending of `file` asks for, unless one is `chosen`.
    fn of(file: Option<&Path>, chosen: Option<Self>) -> Outcome<Self> {
        let ending = file.and_then(Path::extension).map(|it| it.to_string_lossy().to_lowercase());
        match (ending.as_deref(), chosen) {
            (Some("pdf" | "png" | "svg" | "jpg" | "jpeg"), _) => {}
            (_, Some(chosen)) => return Ok(chosen),
            (None | Some("txt" | "text"), _) => return Ok(Self::Text),
            (Some("tex"), _) => return Ok(Self::Latex),
            (Some("html" | "htm"), _) => return Ok(Self::Html),
            (Some(_), None) => {}
        }
        let advice = match ending.as_deref() {
            Some("pdf") => "for a PDF, write a .tex file and run pdflatex on it",
            Some("png" | "svg" | "jpg" | "jpeg") => "apsc draws no picture",
            _ => "for another ending, give `--format`",
        };
        let file = quoted(file.unwrap_or(Path::new("")));
        Err(Failure::Usage(format!(
            "cannot write {file}: a tree is written as .txt, .tex or .html; {advice}"
        )))
    }
}

/// A tree as text, with the width and the colours of the terminal if there is one.
pub fn for_standard_output(derivation: &Derivation, messages: &Messages) -> String {
    let width = host::terminal_width().unwrap_or(USUAL_WIDTH);
    derive::text::render(derivation, width, messages.colours(io::stdout()))
}
