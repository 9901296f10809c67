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
#![cfg_attr(target_family = "wasm", allow(unused, reason = "the playground needs only a part"))]

#[cfg(not(target_family = "wasm"))]
#[allow(dead_code, reason = "some of it is for the runtime alone")]
#[path = "../runtime/abi.rs"]
mod abi;
#[cfg(not(target_family = "wasm"))]
mod cli;
#[cfg(not(target_family = "wasm"))]
mod compiler;
#[path = "../runtime/fault.rs"]
mod fault;
mod front;
#[cfg(not(target_family = "wasm"))]
mod host;
#[cfg(not(target_family = "wasm"))]
mod internal;
#[cfg(not(target_family = "wasm"))]
mod lsp;
mod semantics;
mod settings;
#[cfg(not(target_family = "wasm"))]
mod testing;
mod text;
#[cfg(any(target_family = "wasm", test))]
#[cfg_attr(test, allow(dead_code, reason = "only so that the linter reads it"))]
mod web;

pub use settings::{Edition, Integers, Level, Semantics, Settings};
pub use text::diagnostic::Diagnostic;
pub use text::source::Source;
#[cfg(target_family = "wasm")]
pub use web::main;
#[cfg(not(target_family = "wasm"))]
pub use {cli::main, compiler::target::Target, host::hooks::Allocator, internal::InternalError};

/// Checks a program's syntax and types. It is accepted if none of the diagnostics is an error.
#[cfg(not(target_family = "wasm"))]
pub fn check(source: &Source, settings: Settings) -> Vec<Diagnostic> {
    host::guard::on_large_stack(|| front::analyse(source, settings).diagnostics)
}

/// Compiles a program to the bytes of a static, optimised executable.
#[cfg(not(target_family = "wasm"))]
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

#[cfg(not(target_family = "wasm"))]
impl Target {
    /// The machine that apsc is running on, if it is a target.
    pub fn host() -> Option<Self> {
        host::name().as_deref().and_then(Self::named)
    }
}

/// Why [`compile`] gave no executable.
#[cfg(not(target_family = "wasm"))]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CompileError {
    /// The program is wrong: at least one of the diagnostics is an error.
    Refused(Vec<Diagnostic>),
    /// apsc is wrong.
    Internal(InternalError),
}
