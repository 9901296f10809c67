//! What executables do at run time, on every target. Each module tests one part of the runtime.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod collector;
mod exact;
mod files;
mod natural;
mod output;
mod reports;
#[path = "../support/mod.rs"]
mod support;

use std::env::consts::ARCH;
use std::process::Command;

use support::{Finished, Scratch, has_tool, run};

const TARGETS: [&str; 3] = ["x86_64", "aarch64", "riscv64"];

/// The targets whose executables can be run here.
fn runnable_targets() -> impl Iterator<Item = &'static str> {
    TARGETS.into_iter().filter(|&target| target == ARCH || has_tool(&format!("qemu-{target}")))
}

/// An executable named `prog`, compiled from `prog.aps` in a folder of its own.
struct Executable {
    scratch: Scratch,
    target: &'static str,
}

impl Executable {
    fn new(source: &str, flags: &[&str]) -> Self {
        Self::for_target(ARCH, source, flags)
    }

    fn for_target(target: &'static str, source: &str, flags: &[&str]) -> Self {
        let scratch = Scratch::new();
        scratch.write("prog.aps", source);
        let compiled = scratch.apsc(&[&["prog.aps", "--target", target], flags].concat());
        assert_eq!(compiled.status, Some(0), "{}", compiled.stderr);
        Self { scratch, target }
    }

    fn command(&self) -> Command {
        if self.target == ARCH {
            return Command::new(self.scratch.path("prog"));
        }
        let mut emulator = Command::new(format!("qemu-{}", self.target));
        emulator.arg(self.scratch.path("prog"));
        emulator
    }

    fn run(&self) -> Finished {
        run(&mut self.command())
    }

    /// Runs it with that many KiB of address space.
    fn run_within(&self, kibibytes: u32) -> Finished {
        self.scratch.shell(&format!("ulimit -v {kibibytes} && exec ./prog"))
    }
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
