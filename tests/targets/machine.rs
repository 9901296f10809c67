//! How this computer runs the executables of each target: by itself, or through a stand-in.
//!
//! | Target | On its own system | Elsewhere, on Linux |
//! | --- | --- | --- |
//! | Linux | natively | qemu-user |
//! | macOS | natively, or under Rosetta | the test loader in `loader/`, under qemu-user if need be |
//! | Windows | natively | Wine |

#![allow(dead_code, reason = "each test crate uses a different part")]

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::support::{self, Finished, Scratch, has_tool};

/// A program that is compiled wrongly may well never end.
pub const TIME_LIMIT: Duration = Duration::from_secs(300);

/// A target, under the names that Rust gives to its processor and its system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machine {
    pub processor: &'static str,
    pub system: &'static str,
}

impl Machine {
    pub const ALL: [Self; 6] = [
        Self { processor: "x86_64", system: "linux" },
        Self { processor: "aarch64", system: "linux" },
        Self { processor: "riscv64", system: "linux" },
        Self { processor: "aarch64", system: "macos" },
        Self { processor: "x86_64", system: "macos" },
        Self { processor: "x86_64", system: "windows" },
    ];

    /// The value for `--target`.
    pub fn name(self) -> String {
        format!("{}-{}", self.processor, self.system)
    }

    /// The file that [`Self::compile`] writes.
    pub fn executable(self) -> &'static str {
        if self.system == "windows" { "program.exe" } else { "program" }
    }

    pub fn is_native(self) -> bool {
        (self.processor, self.system) == (ARCH, OS)
    }

    /// A missing tool is reported, and fails in CI. Having no stand-in at all is not an error.
    pub fn can_run(self) -> bool {
        let has_processor = || self.emulator().is_none_or(|emulator| has_tool(&emulator));
        match (OS, self.system) {
            _ if self.is_native() => true,
            ("linux", "linux") => has_processor(),
            ("linux", "macos") => has_processor() && has_tool("clang-19") && has_tool("ld.lld-19"),
            ("linux", "windows") => ARCH == "x86_64" && has_tool("wine"),
            ("macos", "macos") => self.processor == "x86_64" && has_rosetta(),
            _ => false,
        }
    }

    /// Runs `apsc` in the scratch folder with these arguments, which must name the source.
    pub fn compile(self, scratch: &Scratch, arguments: &[&str]) {
        let target = ["--target", &self.name(), "-o", self.executable()];
        let built = scratch.apsc(&[&target, arguments].concat());
        assert_eq!(built.status, Some(0), "for {}: {}", self.name(), built.stderr);
    }

    /// The command that starts what [`Self::compile`] wrote.
    pub fn command(self, scratch: &Scratch) -> Command {
        self.command_under(&[], scratch)
    }

    /// The same, as the last arguments of another command, such as `env`.
    pub fn command_under(self, wrapper: &[&str], scratch: &Scratch) -> Command {
        let mut words: Vec<_> = wrapper.iter().map(PathBuf::from).collect();
        words.extend(self.emulator().map(PathBuf::from));
        match (OS, self.system) {
            ("linux", "macos") => words.push(loader(self.processor).into()),
            ("linux", "windows") => {
                start_wine();
                words.push("wine".into());
            }
            _ => {}
        }
        words.push(scratch.path(self.executable()));
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(scratch.folder()).stdin(Stdio::null());
        set_wine_environment(&mut command);
        command
    }

    pub fn run(self, scratch: &Scratch) -> Finished {
        let start = || run_to_files(&mut self.command(scratch), scratch);
        let finished = start();
        // Once in a few thousand starts, Wine itself gives up with this status.
        let has_not_started = finished.status == Some(1) && finished.stdout.is_empty();
        if (OS, self.system) == ("linux", "windows") && has_not_started {
            start()
        } else {
            finished
        }
    }

    fn emulator(self) -> Option<String> {
        (OS == "linux" && self.processor != ARCH).then(|| format!("qemu-{}", self.processor))
    }
}

/// Pipes will not do: a service that Wine starts would keep them open.
pub fn run_to_files(command: &mut Command, scratch: &Scratch) -> Finished {
    let file = |name| File::create(scratch.path(name)).unwrap();
    let status = wait(command.stdout(file("stdout")).stderr(file("stderr")).spawn().unwrap());
    let text = |name| String::from_utf8_lossy(&scratch.read(name)).into_owned();
    Finished { status: status.code(), stdout: text("stdout"), stderr: text("stderr") }
}

/// Waits for at most [`TIME_LIMIT`].
pub fn wait(mut child: Child) -> ExitStatus {
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > TIME_LIMIT {
            child.kill().and_then(|()| child.wait()).unwrap();
            panic!("it was still running after {TIME_LIMIT:?}");
        }
        thread::sleep((start.elapsed() / 8).min(Duration::from_millis(100)));
    }
    child.wait().unwrap()
}

fn has_rosetta() -> bool {
    support::run(Command::new("arch").args(["-x86_64", "true"])).status == Some(0)
}

fn cache(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Builds the test loader for Mach-O files, once per process. Where `scripts/test` has found
/// Apple's headers, it takes its structures and constants from them.
fn loader(processor: &str) -> &'static Path {
    static BUILT: [OnceLock<PathBuf>; 2] = [const { OnceLock::new() }; 2];
    BUILT[usize::from(processor == "aarch64")].get_or_init(|| {
        let scratch = Scratch::new();
        let mut clang = Command::new("clang-19");
        clang.arg(format!("--target={processor}-linux-gnu")).arg("-o").arg(scratch.path("loader"));
        clang.args(["-O1", "-ffreestanding", "-nostdlib", "-static", "-fuse-ld=lld"]);
        if let Some(folder) = env::var_os("APPLE_LIBC") {
            let folder = Path::new(&folder).join("include/any-darwin-any");
            clang.args(["-DAPPLE_HEADERS", "-nostdlibinc", "-idirafter"]).arg(folder);
        }
        let built = support::run(clang.args(support::files("tests/targets/loader", "c")));
        assert_eq!(built.status, Some(0), "{}", built.stderr);
        let path = cache(&format!("macho-loader-{processor}"));
        fs::rename(scratch.path("loader"), &path).unwrap();
        path
    })
}

/// Wine keeps its files under `target/`, opens no window, and offers to download nothing.
fn set_wine_environment(command: &mut Command) -> &mut Command {
    command.env("WINEPREFIX", cache("wine")).env("WINEDEBUG", "-all").env_remove("DISPLAY");
    command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=")
}

/// Starting Wine's server and services takes a second or more, so one set serves every test. They
/// stop by themselves a minute after the last.
fn start_wine() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        fs::create_dir_all(cache("wine")).unwrap();
        let lock = File::create(cache("wine.lock")).unwrap();
        lock.lock().unwrap();
        let succeeds = |program, arguments: &[&str]| {
            let mut command = Command::new(program);
            command.args(arguments).stdin(Stdio::null()).stdout(Stdio::null());
            set_wine_environment(&mut command).stderr(Stdio::null()).status().unwrap().success()
        };
        // This fails if the server is already running, which is just as good.
        succeeds("wineserver", &["--persistent=60"]);
        assert!(succeeds("wine", &["cmd", "/c", "exit"]), "Wine does not start");
    });
}
