//! The executables for each target: their files, and how they behave on macOS and Windows.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod behaviour;
mod files;
mod headers;
mod machine;
mod macho;
#[path = "../support/mod.rs"]
mod support;

use std::process::Command;

use machine::Machine;
use support::Scratch;

/// A folder that holds this source, under this name, and its executable.
fn compiled(machine: Machine, name: &str, source: &str, flags: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, source);
    machine.compile(&scratch, &[flags, &[name]].concat());
    scratch
}

fn machines(system: &str) -> impl Iterator<Item = Machine> {
    Machine::ALL.into_iter().filter(move |machine| machine.system == system)
}

/// The tools that read executables are only looked for on Linux. They give the same answers anywhere.
fn has_tools(tools: &[&str]) -> bool {
    cfg!(target_os = "linux") && tools.iter().all(|tool| support::has_tool(tool))
}

/// What a command prints in the scratch folder. It must succeed, and warn of nothing.
fn tool_output(scratch: &Scratch, line: &str) -> String {
    let words: Vec<_> = line.split_whitespace().collect();
    let done = support::run(Command::new(words[0]).args(&words[1..]).current_dir(scratch.folder()));
    assert_eq!((done.status, &*done.stderr), (Some(0), ""), "{line}");
    done.stdout
}
