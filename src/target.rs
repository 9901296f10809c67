//! The machines that apsc compiles for.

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

impl Target {
    /// Every target.
    pub const ALL: &[Self] = &[Self::X86_64, Self::Aarch64, Self::Riscv64];

    /// The machine that apsc is running on, if it is a target.
    pub fn host() -> Option<Self> {
        Some(Self::X86_64)
    }

    /// The target of that triple, or of a usual short form of it.
    pub fn named(_name: &str) -> Option<Self> {
        unimplemented!()
    }

    /// The target's full name.
    pub fn triple(self) -> &'static str {
        ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "riscv64gc-unknown-linux-gnu"]
            [self as usize]
    }

    /// The qemu-user command that runs its executables.
    pub(crate) fn emulator(self) -> &'static str {
        unimplemented!()
    }
}
