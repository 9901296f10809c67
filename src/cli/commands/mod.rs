//! The subcommands. Each is a module with an `Args` and a `run`.

mod check;
mod compile;
mod completions;
mod derive;
mod difftest;
mod eval;
mod explain;
mod fmt;
mod grade;
mod lsp;
mod man;
mod repl;
mod run;
mod targets;

use clap::{CommandFactory, Parser, Subcommand};

use super::failure::Outcome;
use super::output;

pub fn dispatch(cli: Cli) -> Outcome {
    match cli.command {
        None => compile::run(cli.compile),
        Some(Command::Build(args)) => compile::run(args),
        Some(Command::Run(args)) => run::run(args),
        Some(Command::Eval(args)) => eval::run(args),
        Some(Command::Repl(args)) => repl::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Grade(args)) => grade::run(*args),
        Some(Command::Difftest(args)) => difftest::run(*args),
        Some(Command::Fmt(args)) => fmt::run(args),
        Some(Command::Derive(args)) => derive::run(args),
        Some(Command::Explain(args)) => explain::run(args),
        Some(Command::Targets) => targets::run(),
        Some(Command::Completions(args)) => completions::run(args),
        Some(Command::Man(args)) => man::run(args),
        Some(Command::Lsp(args)) => lsp::run(args),
        Some(Command::Version) => output::print(Cli::command().render_version()),
    }
}

const EXAMPLES: &str = "\
Examples:
  apsc prog.aps -o prog && ./prog       Compile a program, then run it
  apsc run prog.aps                     Do both at once
  apsc repl                             Try the language, one line at a time
  apsc run --int exact prog.aps         Compute with integers of any size
  apsc prog.aps --target aarch64        Compile for another machine
  apsc check --level aps1 *.aps         Check programs against one level of the course
  apsc grade --evaluator './eval {}'    Find the bugs of your own evaluator

Exit status:
  0 success, 1 refused or a difference found, 2 usage or I/O error,
  3 run-time error in the program, 70 a bug in apsc";

/// A native compiler for APS, Exp and Fun
#[derive(Parser)]
#[command(
    name = "apsc",
    version,
    after_help = EXAMPLES,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compile: compile::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program to an executable, as `apsc FILE` does
    Build(compile::Args),
    /// Compile a program for this machine and run it
    Run(run::Args),
    /// Run a program in the reference interpreter
    Eval(eval::Args),
    /// Evaluate definitions, statements and expressions as you type them
    Repl(repl::Args),
    /// Check syntax and types only
    Check(check::Args),
    /// Report every bug of your own evaluator or type checker
    Grade(Box<grade::Args>),
    /// Test compiled code, or your own implementation, against the interpreter
    Difftest(Box<difftest::Args>),
    /// Rewrite programs in the standard layout
    Fmt(fmt::Args),
    /// Draw the derivation tree of a program
    Derive(derive::Args),
    /// Explain the code of a diagnostic, with examples
    Explain(explain::Args),
    /// List the machines that apsc compiles for
    Targets,
    /// Print the completion script for a shell
    Completions(completions::Args),
    /// Print or install the manual pages
    Man(man::Args),
    /// Serve an editor over the Language Server Protocol
    Lsp(lsp::Args),
    /// Print the version
    Version,
}
