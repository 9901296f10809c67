//! What the tests that run the `apsc` binary share.

#![allow(dead_code, reason = "each test crate uses a different part")]
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io, thread};

pub const APSC: &str = env!("CARGO_BIN_EXE_apsc");

/// Its path, as this system's shell writes one.
pub fn apsc_path() -> PathBuf {
    std::path::absolute(APSC).unwrap()
}

/// The `apsc` under test, with no colour forced on it by the environment.
pub fn apsc() -> Command {
    let mut command = Command::new(APSC);
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// A program that is to be sent a signal. It must not inherit those that the tests were told to
/// ignore, as they are in a background job or under `nohup`.
pub fn stoppable(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new("env");
    command.arg("--default-signal").arg(program.as_ref());
    command
}

/// A path from the root of the project.
pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of one of the project's folders that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(project_path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == extension)).collect();
    files.sort();
    assert!(!files.is_empty(), "{folder} has no .{extension} file");
    files
}

/// What a finished command left.
#[derive(Debug, PartialEq, Eq)]
pub struct Finished {
    /// `None` when a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn run(command: &mut Command) -> Finished {
    run_with_input(command, b"")
}

pub fn run_with_input(command: &mut Command, input: &[u8]) -> Finished {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The command is free to stop reading early.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
    Finished { status: output.status.code(), stdout, stderr }
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Runs `apsc` in this folder.
    pub fn apsc(&self, arguments: &[&str]) -> Finished {
        run(apsc().args(arguments).current_dir(self.folder()))
    }

    /// Runs a line of shell in this folder, where `$APSC` is the binary under test.
    pub fn shell(&self, line: &str) -> Finished {
        run(Command::new("sh").args(["-c", line]).env("APSC", APSC).current_dir(self.folder()))
    }
}

/// Whether a tool is installed. If it is not, this says that the test is skipped, or fails it
/// when `CI` is set.
pub fn has_tool(tool: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let file = format!("{tool}{}", env::consts::EXE_SUFFIX);
    is_present(tool, env::split_paths(&path).any(|folder| folder.join(&file).is_file()))
}

/// Gives `is_found` back. If it is false, this says that the test is skipped, or fails it in CI.
pub fn is_present(tool: &str, is_found: bool) -> bool {
    if is_found {
        return true;
    }
    assert!(env::var_os("CI").is_none(), "`{tool}` is not installed, and CI may not skip tests");
    // Unlike `eprintln!`, this is not captured by the test harness.
    io::stderr().write_all(format!("skipped: `{tool}` is not installed\n").as_bytes()).unwrap();
    false
}
