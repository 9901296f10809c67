//! What executables do at run time, on every target. Each module tests one part of the runtime.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

#[allow(dead_code, reason = "the runtime's files that are tested here use a part of it")]
#[path = "../../runtime/abi.rs"]
mod abi;
mod collector;
mod container;
mod exact;
mod files;
#[path = "../targets/machine.rs"]
mod machine;
#[cfg(target_os = "linux")]
mod memory;
mod natural;
#[cfg(target_os = "linux")]
mod output;
mod reports;
mod spans;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::process::Command;

use machine::Machine;
use support::{Finished, Scratch, project_path};

/// Each processor's target for Linux.
const LINUX: [Machine; 3] = [Machine::ALL[0], Machine::ALL[1], Machine::ALL[2]];

/// The targets whose executables can be run here.
fn runnable_targets() -> impl Iterator<Item = Machine> {
    Machine::ALL.into_iter().filter(|target| target.can_run())
}

/// An executable, compiled from `prog.aps` in a folder of its own.
struct Executable {
    scratch: Scratch,
    target: Machine,
}

impl Executable {
    fn new(source: &str, flags: &[&str]) -> Self {
        let host = Machine::ALL.into_iter().find(|target| target.is_native());
        Self::for_target(host.unwrap(), source, flags)
    }

    fn for_target(target: Machine, source: &str, flags: &[&str]) -> Self {
        let scratch = Scratch::new();
        scratch.write("prog.aps", source);
        target.compile(&scratch, &[&["prog.aps"], flags].concat());
        Self { scratch, target }
    }

    fn path(&self) -> std::path::PathBuf {
        self.scratch.path(self.target.executable())
    }

    fn command(&self) -> Command {
        self.target.command(&self.scratch)
    }

    fn run(&self) -> Finished {
        machine::run_to_files(&mut self.command(), &self.scratch)
    }

    /// Runs it with that many KiB of address space.
    #[cfg(target_os = "linux")]
    fn run_within(&self, kibibytes: u32) -> Finished {
        self.scratch.shell(&format!("ulimit -v {kibibytes} && exec ./program"))
    }
}

/// The source of a program of this folder, with other values for some of its constants.
fn with_constants(name: &str, constants: &[(&str, i64)]) -> String {
    let source = fs::read_to_string(project_path(&format!("tests/runtime/{name}.aps"))).unwrap();
    constants.iter().fold(source, |source, (name, value)| {
        let definition = format!("CONST {name} int ");
        let (before, rest) = source.split_once(&definition).unwrap();
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        format!("{before}{definition}{value}{after}")
    })
}

fn interpreted(source: &str, flags: &[&str]) -> Finished {
    let scratch = Scratch::new();
    scratch.write("prog.aps", source);
    scratch.apsc(&[&["eval", "prog.aps"], flags].concat())
}

/// A run that echoes these values and ends well.
fn echoing<T: std::fmt::Display>(values: impl IntoIterator<Item = T>) -> Finished {
    let stdout = values.into_iter().map(|value| format!("{value}\n")).collect();
    Finished { status: Some(0), stdout, stderr: String::new() }
}
