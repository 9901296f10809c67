//! A native compiler for APS, the language of Sorbonne's semantics course, and for Exp and Fun.
//!
//! The product is the `apsc` command, and `docs/architecture.md` is the map of its source. The
//! library offers [`check()`] and [`compile`].
//!
//! ```
//! use apsc::{Settings, Source, Target};
//!
//! let wrong = Source::new("wrong.aps", "[ ECHO true ]");
//! assert!(apsc::check(&wrong, Settings::default())[0].is_error());
//!
//! let answer = Source::new("answer.aps", "[ ECHO 42 ]");
//! let executable = apsc::compile(&answer, Settings::default(), Target::Aarch64).unwrap();
//! assert!(executable.starts_with(b"\x7fELF"));
//! ```

#![warn(missing_docs)]

#[path = "../runtime/abi.rs"]
mod abi;
mod cli;
mod compiler;
#[path = "../runtime/fault.rs"]
mod fault;
mod front;
mod host;
mod internal;
mod lsp;
mod semantics;
mod settings;
mod testing;
mod text;

pub use cli::main;
pub use compiler::target::Target;
pub use host::hooks::Allocator;
pub use internal::InternalError;
pub use settings::{Edition, Integers, Level, Semantics, Settings};
pub use text::diagnostic::Diagnostic;
pub use text::source::Source;

/// Checks a program's syntax and types. It is accepted if none of the diagnostics is an error.
pub fn check(source: &Source, settings: Settings) -> Vec<Diagnostic> {
    host::guard::on_large_stack(|| front::analyse(source, settings).diagnostics)
}

/// Compiles a program to the bytes of a static, optimised executable.
pub fn compile(
    source: &Source,
    settings: Settings,
    target: Target,
) -> Result<Vec<u8>, CompileError> {
    host::guard::on_large_stack(|| {
        let analysis = front::analyse(source, settings);
        let program = analysis.program.ok_or(CompileError::Refused(analysis.diagnostics))?;
        let compiled =
            compiler::compile(source, &program, &compiler::Options::new(settings, target));
        Ok(compiled.map_err(CompileError::Internal)?.bytes)
    })
}

impl Target {
    /// The machine that apsc is running on, if it is a target.
    pub fn host() -> Option<Self> {
        host::name().as_deref().and_then(Self::named)
    }
}

/// Why [`compile`] gave no executable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CompileError {
    /// The program is wrong: at least one of the diagnostics is an error.
    Refused(Vec<Diagnostic>),
    /// apsc is wrong.
    Internal(InternalError),
}
