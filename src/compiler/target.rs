//! The machines that apsc compiles for. Each is a processor and an operating system.

use target_lexicon::{Aarch64Architecture, Environment, OperatingSystem, Triple};

/// A machine that apsc compiles for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Linux on 64-bit x86.
    X86_64,
    /// Linux on 64-bit Arm.
    Aarch64,
    /// Linux on 64-bit RISC-V, with the `gc` extensions.
    Riscv64,
    /// macOS on Apple silicon.
    Aarch64Macos,
    /// macOS on Intel processors.
    X86_64Macos,
    /// Windows on 64-bit x86.
    X86_64Windows,
}

/// A kind of processor. A program's machine code depends on this alone, and not on the system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Architecture {
    X86_64,
    Aarch64,
    Riscv64,
}

/// An operating system, which decides the format of an executable and the runtime in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Linux,
    Macos,
    Windows,
}

/// An output that not every target has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// `-g`
    DebugInformation,
    /// `--emit obj`
    ObjectFile,
}

struct Description {
    triple: &'static str,
    architecture: Architecture,
    system: System,
    runtime: &'static [u8],
    tested_on: &'static str,
}

macro_rules! description {
    ($triple:literal, $architecture:ident, $system:ident, $image:literal, $tested_on:literal) => {
        &Description {
            triple: $triple,
            architecture: Architecture::$architecture,
            system: System::$system,
            runtime: include_bytes!(concat!("../../runtime/images/", $image, ".elf")),
            tested_on: $tested_on,
        }
    };
}

impl Target {
    /// Every target.
    pub const ALL: &[Self] = &[
        Self::X86_64,
        Self::Aarch64,
        Self::Riscv64,
        Self::Aarch64Macos,
        Self::X86_64Macos,
        Self::X86_64Windows,
    ];

    fn description(self) -> &'static Description {
        match self {
            Self::X86_64 => description! {
                "x86_64-unknown-linux-gnu", X86_64, Linux, "x86_64-linux",
                "tested on Linux, on a real processor"
            },
            Self::Aarch64 => description! {
                "aarch64-unknown-linux-gnu", Aarch64, Linux, "aarch64-linux",
                "tested under the emulator qemu-user, not on a real processor"
            },
            Self::Riscv64 => description! {
                "riscv64gc-unknown-linux-gnu", Riscv64, Linux, "riscv64gc-linux",
                "tested under the emulator qemu-user, not on a real processor"
            },
            Self::Aarch64Macos => description! {
                "aarch64-apple-darwin", Aarch64, Macos, "aarch64-macos",
                "experimental: tested in a test loader under qemu-user, never on a Mac"
            },
            Self::X86_64Macos => description! {
                "x86_64-apple-darwin", X86_64, Macos, "x86_64-macos",
                "experimental: tested in a test loader on Linux, never on a Mac"
            },
            Self::X86_64Windows => description! {
                "x86_64-pc-windows-gnu", X86_64, Windows, "x86_64-windows",
                "tested under Wine, never on Windows itself"
            },
        }
    }

    /// The target of that triple, or of a usual short form of it. A processor alone means Linux.
    pub fn named(name: &str) -> Option<Self> {
        let triple: Triple = standard_spelling(name).parse().ok()?;
        let wanted = (Architecture::of(&triple)?, System::of(&triple)?);
        Self::ALL.iter().copied().find(|target| (target.architecture(), target.system()) == wanted)
    }

    /// The target's full name.
    pub fn triple(self) -> &'static str {
        self.description().triple
    }

    /// What the name of an executable ends with: `.exe` for Windows, and otherwise nothing.
    pub fn executable_suffix(self) -> &'static str {
        if self.system() == System::Windows { ".exe" } else { "" }
    }

    pub(crate) fn architecture(self) -> Architecture {
        self.description().architecture
    }

    pub(crate) fn system(self) -> System {
        self.description().system
    }

    /// What its executables have really been run on, in a few words for users.
    pub(crate) fn tested_on(self) -> &'static str {
        self.description().tested_on
    }

    /// Fails, with a message for users, if this target lacks the feature.
    pub(crate) fn require(self, feature: Feature) -> Result<(), String> {
        let (flag, instead) = match feature {
            Feature::DebugInformation => ("-g", "run-time errors still show their line and calls"),
            Feature::ObjectFile => ("--emit obj", "`--emit asm` shows the machine code"),
        };
        match self.system() {
            System::Linux => Ok(()),
            System::Macos | System::Windows => Err(format!(
                "`{flag}` is available for Linux targets only, not for {}; {instead}",
                self.triple()
            )),
        }
    }

    /// Its runtime, as an ELF file.
    pub(crate) fn runtime(self) -> &'static [u8] {
        self.description().runtime
    }
}

/// Rewrites the usual spellings that target-lexicon does not know.
fn standard_spelling(name: &str) -> String {
    let name = name.replacen("x86-64", "x86_64", 1);
    let mut parts: Vec<_> = name.split('-').collect();
    if parts.len() == 1 {
        parts.push("linux");
    }
    let parts = parts.into_iter().enumerate().map(|(index, part)| match (index, part) {
        (0, "amd64") => "x86_64",
        // Arm's toolchains write `none` for the vendor, which would be read as the system.
        (1, "none") => "unknown",
        (_, "macos") => "darwin",
        (_, "mingw32") => "windows",
        _ => part,
    });
    parts.collect::<Vec<_>>().join("-")
}

impl Architecture {
    fn of(triple: &Triple) -> Option<Self> {
        use target_lexicon::Architecture::{Aarch64, Riscv64, X86_64};
        use target_lexicon::Riscv64Architecture as Extensions;
        match triple.architecture {
            X86_64 => Some(Self::X86_64),
            Aarch64(Aarch64Architecture::Aarch64) => Some(Self::Aarch64),
            Riscv64(Extensions::Riscv64 | Extensions::Riscv64gc) => Some(Self::Riscv64),
            _ => None,
        }
    }

    /// The triple to give Cranelift. Generated code follows Linux's conventions on every system,
    /// since it only calls itself and the runtime.
    #[allow(dead_code, reason = "code generation is about to call it")]
    pub fn cranelift_triple(self) -> &'static str {
        match self {
            Self::X86_64 => Target::X86_64.triple(),
            Self::Aarch64 => Target::Aarch64.triple(),
            Self::Riscv64 => Target::Riscv64.triple(),
        }
    }

    /// The qemu-user command that runs Linux executables for this processor.
    pub fn emulator(self) -> &'static str {
        match self {
            Self::X86_64 => "qemu-x86_64",
            Self::Aarch64 => "qemu-aarch64",
            Self::Riscv64 => "qemu-riscv64",
        }
    }
}

impl System {
    /// Executables bring no C library, so they suit any of those that a system commonly has.
    fn of(triple: &Triple) -> Option<Self> {
        use Environment::{Gnu, GnuLlvm, Msvc, Musl, Uclibc, Unknown};
        match (triple.operating_system, triple.environment) {
            (OperatingSystem::Linux, Unknown | Gnu | Musl | Uclibc) => Some(Self::Linux),
            (OperatingSystem::Darwin(_) | OperatingSystem::MacOSX(_), Unknown) => Some(Self::Macos),
            (OperatingSystem::Windows, Unknown | Gnu | GnuLlvm | Msvc) => Some(Self::Windows),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn targets_have_many_names() {
        for &target in Target::ALL {
            assert_eq!(Target::named(target.triple()), Some(target));
        }
        for (target, names) in [
            (Target::X86_64, "x86_64 x86-64 amd64 x86-64-pc-linux x86_64-alpine-linux-musl"),
            (Target::Aarch64, "aarch64 arm64 aarch64-linux aarch64-unknown-linux-musl"),
            (Target::Aarch64, "aarch64-none-linux-gnu aarch64-redhat-linux"),
            (Target::Riscv64, "riscv64 riscv64gc riscv64-linux-gnu"),
            (Target::Aarch64Macos, "arm64-apple-darwin23.4.0 arm64-apple-macosx14.0 aarch64-macos"),
            (Target::X86_64Macos, "x86_64-macos x86_64-darwin"),
            (Target::X86_64Windows, "x86_64-pc-windows-msvc x86_64-windows x86_64-w64-mingw32"),
        ] {
            for name in names.split(' ') {
                assert_eq!(Target::named(name), Some(target), "{name}");
            }
        }
    }

    #[test]
    fn other_machines_are_unknown() {
        let names = "aarch64_be x86_64-unknown aarch64-none-elf aarch64-apple-ios riscv64imac \
            aarch64-pc-windows-msvc x86_64-unknown-linux-gnux32 aarch64-linux-android x86_64- ";
        for name in names.split(' ') {
            assert_eq!(Target::named(name), None, "{name}");
        }
    }
}
