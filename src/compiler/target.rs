//! The machines that apsc compiles for.

use std::env::consts;

/// A machine that apsc compiles for. All run Linux.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// 64-bit x86.
    X86_64,
    /// 64-bit Arm.
    Aarch64,
    /// 64-bit RISC-V, with the `gc` extensions.
    Riscv64,
}

/// What there is to know about a target, besides what Cranelift knows.
struct Description {
    /// The first part of its triple, then its other usual names.
    architectures: &'static [&'static str],
    triple: &'static str,
    emulator: &'static str,
    runtime: &'static [u8],
}

macro_rules! description {
    ($name:literal, [$($alias:literal),*], $emulator:literal) => {
        &Description {
            architectures: &[$name, $($alias),*],
            triple: concat!($name, "-unknown-linux-gnu"),
            emulator: $emulator,
            runtime: include_bytes!(concat!("../../runtime/images/", $name, ".elf")),
        }
    };
}

impl Target {
    /// Every target.
    pub const ALL: &[Self] = &[Self::X86_64, Self::Aarch64, Self::Riscv64];

    fn description(self) -> &'static Description {
        match self {
            Self::X86_64 => description!("x86_64", ["x86-64", "amd64"], "qemu-x86_64"),
            Self::Aarch64 => description!("aarch64", ["arm64"], "qemu-aarch64"),
            Self::Riscv64 => description!("riscv64gc", ["riscv64"], "qemu-riscv64"),
        }
    }

    /// The machine that apsc is running on, if it is a target.
    pub fn host() -> Option<Self> {
        Self::named(&format!("{}-{}", consts::ARCH, consts::OS))
            .filter(|_| cfg!(target_endian = "little"))
    }

    /// The target of that triple, or of a usual short form of it.
    pub fn named(name: &str) -> Option<Self> {
        // Executables use no C library, so they suit every one.
        let is_linux = |rest: &str| {
            let system = ["-unknown", "-pc"].iter().find_map(|vendor| rest.strip_prefix(vendor));
            rest.is_empty()
                || matches!(system.unwrap_or(rest), "-linux" | "-linux-gnu" | "-linux-musl")
        };
        Self::ALL.iter().copied().find(|target| {
            let architectures = target.description().architectures.iter();
            architectures.filter_map(|architecture| name.strip_prefix(architecture)).any(is_linux)
        })
    }

    /// The target's full name.
    pub fn triple(self) -> &'static str {
        self.description().triple
    }

    /// The qemu-user command that runs its executables.
    pub(crate) fn emulator(self) -> &'static str {
        self.description().emulator
    }

    /// Its runtime, as an ELF file.
    pub(crate) fn runtime(self) -> &'static [u8] {
        self.description().runtime
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn targets_have_short_names() {
        for &target in Target::ALL {
            assert_eq!(Target::named(target.triple()), Some(target));
        }
        for name in ["aarch64", "arm64", "aarch64-linux", "aarch64-unknown-linux-musl"] {
            assert_eq!(Target::named(name), Some(Target::Aarch64), "{name}");
        }
        assert_eq!(Target::named("riscv64-linux-gnu"), Some(Target::Riscv64));
    }

    #[test]
    fn other_machines_are_unknown() {
        for name in ["", "aarch64-apple-darwin", "aarch64_be", "x86_64-unknown", "x86_64-macos"] {
            assert_eq!(Target::named(name), None, "{name}");
        }
    }
}
