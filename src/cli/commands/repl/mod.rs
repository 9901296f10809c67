//! `apsc repl`: read an entry, run it in the interpreter, show its result, and go on.
//!
//! `reader` gives lines, and `request` says what they ask for. `aps` and `fun` each hold what a
//! session of their language has defined, and `transcript` the text that it came from.

mod aps;
mod completion;
mod fun;
mod reader;
mod request;
mod transcript;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use super::{derive, eval};
use crate::cli::failure::{self, Failure, Outcome, quoted};
use crate::cli::flags::{Flags, Messages, OneSemantics};
use crate::cli::input;
use crate::front::Language;
use crate::front::draft::Draft;
use crate::host::{signals, streams};
use crate::semantics::derive::{Bounds, Derivation};
use crate::semantics::eval::{DEFAULT_STEPS, Limits};
use crate::text::source::Source;
use reader::{Line, Reader};
use request::{Action, Request};

const EXAMPLES: &str = "\
Examples:
  apsc repl                            APS; type :help at the prompt
  apsc repl --level aps0               Only what APS0 has
  apsc repl --semantics lazy-dynamic   Fun, under one of its four semantics
  echo '(add 1 2)' | apsc repl         From a pipe, with no prompt";

/// `apsc derive` draws larger trees.
const TREE: Bounds = Bounds { depth: usize::MAX, size: 1000 };

static CTRL_C: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Stop an entry after this many steps [default: 10000000 for Exp and Fun, no limit for APS]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

/// What the entries so far have defined, in one language. A failure loses none of it.
trait Session {
    fn run(&mut self, source: Source, console: &mut Console) -> Outcome;
    fn show_type(&self, source: &Source, console: &mut Console) -> Outcome;
    fn derive_type(&self, source: &Source, console: &mut Console) -> Outcome;
    fn derive(&mut self, source: Source, console: &mut Console) -> Outcome;
    /// The keywords, and the names in scope.
    fn words(&self) -> Vec<String>;
}

/// Where an entry's results and diagnostics go, and how far it may run.
struct Console<'a> {
    output: Box<dyn Write>,
    messages: &'a Messages,
    limits: Limits,
    /// The same, but always with a limit on steps.
    tree_limits: Limits,
}

pub fn run(args: Args) -> Outcome {
    let language = args.flags.language.unwrap_or_default();
    let settings = args.flags.settings(args.semantics.semantics);
    let mut session: Box<dyn Session> = match language {
        Language::Aps => Box::new(aps::ApsSession::new(settings)),
        _ => Box::new(fun::FunSession::new(settings, language == Language::Fun)),
    };
    let console = &mut Console::new(&args, language)?;
    // If this fails, Ctrl-C keeps its usual effect.
    let _ = signals::set_on_ctrl_c(&CTRL_C);
    let mut reader = Reader::new(language);
    if reader.is_interactive() {
        console.line(&format!("apsc {}. Type :help for help.", env!("CARGO_PKG_VERSION")))?;
    }
    for number in 1_u64.. {
        let Some(request) = read_request(&mut reader, language, &*session)? else { break };
        CTRL_C.store(false, Ordering::SeqCst);
        let source = |text| Source::new(format!("<entry {number}>"), text);
        let is_plain_word = matches!(&request, Request::Entry(Action::Run, text)
            if ["exit", "quit", "help"].contains(&text.trim()));
        let outcome = match request {
            Request::Quit => break,
            Request::Help => console.line(request::HELP),
            Request::Mistake(message) => Err(Failure::Usage(message)),
            Request::Load(path) => {
                load(&path, language, &args.flags).and_then(|file| session.run(file, console))
            }
            Request::Entry(Action::Run, text) => session.run(source(text), console),
            Request::Entry(Action::Type, text) => session.show_type(&source(text), console),
            Request::Entry(Action::Derive, text) => session.derive(source(text), console),
            Request::Entry(Action::DeriveType, text) => session.derive_type(&source(text), console),
        };
        if let Err(Failure::Reported(_) | Failure::Internal(_)) = outcome {
            return outcome;
        }
        // Results come before the error that follows them.
        console.flush()?;
        match outcome {
            Ok(()) => {}
            Err(Failure::Interrupted) => failure::tell("interrupted\n"),
            Err(_) if is_plain_word => failure::tell("Type :help for help, or :quit to leave.\n"),
            Err(failure) => failure.report(),
        }
    }
    Ok(())
}

/// Reads lines until they make a request. It gives `None` at the end of the input.
fn read_request(
    reader: &mut Reader,
    language: Language,
    session: &dyn Session,
) -> Outcome<Option<Request>> {
    'request: loop {
        let request = match reader.first_line(|| session.words())? {
            Line::Text(line) => Request::of(&line),
            Line::Cancelled => continue,
            Line::End => return Ok(None),
        };
        let Request::Entry(action, start) = request else {
            reader.remember();
            return Ok(Some(request));
        };
        let mut draft = Draft::new(language);
        draft.add_line(&start);
        while draft.is_unfinished() {
            match reader.next_line()? {
                Line::Text(line) => draft.add_line(&line),
                Line::Cancelled => continue 'request,
                Line::End => break,
            }
        }
        reader.remember();
        let is_blank = draft.is_blank();
        let text = draft.into_text();
        if !is_blank && text.trim() != ";" {
            return Ok(Some(Request::Entry(action, text)));
        }
    }
}

fn load(path: &Path, language: Language, flags: &Flags) -> Outcome<Source> {
    let source = flags.read(path)?;
    let found = Language::of(&source);
    if input::is_named_like_source(path) && (found == Language::Aps) != (language == Language::Aps)
    {
        let (path, flag) = (quoted(path), input::extension(found));
        return Err(Failure::Usage(format!(
            "{path} is in another language; start the REPL with `--language {flag}`"
        )));
    }
    Ok(source)
}

impl<'a> Console<'a> {
    fn new(args: &'a Args, language: Language) -> Outcome<Self> {
        let mut limits =
            eval::limits(args.steps.or((language != Language::Aps).then_some(DEFAULT_STEPS)));
        limits.resources.is_interrupted = || CTRL_C.load(Ordering::SeqCst);
        let tree_limits = Limits { steps: limits.steps.or(Some(DEFAULT_STEPS)), ..limits };
        let buffer = if io::stdout().is_terminal() { 0 } else { 64 << 10 };
        let output = BufWriter::with_capacity(buffer, streams::stdout().map_err(Failure::stdout)?);
        Ok(Self { output: Box::new(output), messages: &args.flags.messages, limits, tree_limits })
    }

    fn line(&mut self, text: &str) -> Outcome {
        self.output.write_all(format!("{text}\n").as_bytes()).map_err(lost_output)
    }

    fn flush(&mut self) -> Outcome {
        self.output.flush().map_err(lost_output)
    }

    fn draw(&mut self, tree: &Derivation) -> Outcome {
        self.line(derive::for_standard_output(tree, self.messages).trim_end())
    }
}

/// With nowhere to show results, the session ends.
fn lost_output(cause: io::Error) -> Failure {
    let failure = Failure::stdout(cause);
    failure.report();
    Failure::Reported(failure.status())
}
