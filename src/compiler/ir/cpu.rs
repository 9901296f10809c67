//! What code may assume of the processor that runs it.

/// A level of the instruction set. Each has all that the one before it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cpu {
    /// What every processor of the target has. It is the only level outside x86-64.
    #[default]
    Baseline,
    /// x86-64-v3: AVX2, BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// x86-64-v4, with AVX-512.
    Avx512,
}

impl Cpu {
    /// How many words a vector holds, in a [kernel](super::kernel).
    pub fn lanes(self) -> u32 {
        if self == Self::Avx512 { 8 } else { 4 }
    }
}
