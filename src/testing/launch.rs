//! Running a compiled program on this machine: by itself, under qemu-user or under Wine.

use std::env::consts::OS;
use std::io;
use std::process::{Command, Stdio};
use std::sync::Once;

use crate::compiler::target::{System, Target};
use crate::host::executable::Executable;
use crate::host::process::{self, Behaviour, Ending, Limits};

pub fn run(bytes: &[u8], target: Target, limits: Limits<'_>) -> io::Result<Behaviour> {
    let launcher = Launcher::of(target)?;
    let executable = match launcher {
        Launcher::Wine => Executable::on_disk(bytes)?,
        _ => Executable::new(bytes)?,
    };
    let start = || {
        let mut command = match launcher {
            Launcher::Native => Command::new(executable.path()),
            Launcher::Qemu(qemu) => Command::new(qemu),
            Launcher::Wine => started_wine(),
        };
        command.args((launcher != Launcher::Native).then(|| executable.path()));
        process::run(command.stdin(Stdio::null()), limits)
    };
    let behaviour = start()?;
    // Once in a few thousand starts, Wine itself gives up with this status. No program of ours has it.
    let has_not_started = behaviour.ending == Ending::Exit(1) && behaviour.stdout.is_empty();
    if launcher == Launcher::Wine && has_not_started { start() } else { Ok(behaviour) }
}

/// What [`run`] starts, for a message that says that it could not.
pub fn description(target: Target) -> String {
    match Launcher::of(target) {
        Ok(Launcher::Native) => "the compiled program".into(),
        Ok(Launcher::Qemu(qemu)) => format!("`{qemu}`, which comes with qemu-user"),
        Ok(Launcher::Wine) => "`wine`".into(),
        Err(_) => format!("a program for {}", target.triple()),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Launcher {
    Native,
    Qemu(&'static str),
    Wine,
}

impl Launcher {
    fn of(target: Target) -> io::Result<Self> {
        match (target.system(), OS) {
            _ if Target::host() == Some(target) => Ok(Self::Native),
            // These two systems translate x86-64 code by themselves.
            (System::Macos, "macos") | (System::Windows, "windows") => Ok(Self::Native),
            (System::Linux, "linux") => Ok(Self::Qemu(target.architecture().emulator())),
            (System::Windows, _) => Ok(Self::Wine),
            (System::Macos, _) => Err(io::Error::other("it needs a Mac")),
            (System::Linux, _) => Err(io::Error::other("it needs Linux")),
        }
    }
}

/// Wine's services take a second to start, and keep the streams of the program that starts them.
/// So they are started once, beforehand, and stop by themselves when they have been idle.
fn started_wine() -> Command {
    static STARTED: Once = Once::new();
    let quiet = |program| {
        let mut command = Command::new(program);
        command.env("WINEDEBUG", "-all").stdin(Stdio::null());
        command.stdout(Stdio::null()).stderr(Stdio::null());
        command
    };
    STARTED.call_once(|| {
        // If Wine is missing, the first run says so.
        let _ = quiet("wineserver").arg("--persistent=30").status();
        let _ = quiet("wine").args(["cmd", "/c", "exit"]).status();
    });
    quiet("wine")
}
