//! Puts addresses into instructions and data, as ELF defines it for each processor.

use object::Architecture::{self, Aarch64, Riscv64, X86_64};
use object::elf;
use rustc_hash::FxHashMap;

use crate::internal::InternalError;

/// Relocates one section.
pub struct Relocator<'a> {
    architecture: Architecture,
    bytes: &'a mut [u8],
    address: u64,
    /// On riscv64, the low half of a distance names the instruction that holds the high half.
    distances: FxHashMap<u64, i64>,
}

impl<'a> Relocator<'a> {
    pub fn new(architecture: Architecture, bytes: &'a mut [u8], address: u64) -> Self {
        Self { architecture, bytes, address, distances: FxHashMap::default() }
    }

    /// Writes `target` itself, as a word.
    pub fn absolute(&mut self, offset: u64, target: u64) -> Result<(), InternalError> {
        self.set_bits(offset, 0, 32, target as i64)?;
        self.set_bits(offset + 4, 0, 32, (target >> 32) as i64)
    }

    /// Makes an instruction refer to `target`, in a way that stays right wherever the image is
    /// loaded. Any other kind of relocation is an error.
    pub fn relative(&mut self, kind: u32, offset: u64, target: u64) -> Result<(), InternalError> {
        let place = self.address + offset;
        let distance = target.wrapping_sub(place) as i64;
        match (self.architecture, kind) {
            (X86_64, elf::R_X86_64_PC32 | elf::R_X86_64_PLT32) => {
                self.set_bits(offset, 0, 32, check_range(distance, 32)?)
            }
            (Aarch64, elf::R_AARCH64_CALL26) => {
                self.set_bits(offset, 0, 26, check_range(distance >> 2, 26)?)
            }
            (Aarch64, elf::R_AARCH64_ADR_PREL_PG_HI21) => {
                let pages = check_range((target >> 12) as i64 - (place >> 12) as i64, 21)?;
                self.set_bits(offset, 29, 2, pages)?;
                self.set_bits(offset, 5, 19, pages >> 2)
            }
            (Aarch64, elf::R_AARCH64_ADD_ABS_LO12_NC) => {
                self.set_bits(offset, 10, 12, target as i64)
            }
            (Riscv64, elf::R_RISCV_CALL_PLT) => {
                self.set_riscv_high_half(offset, distance)?;
                self.set_bits(offset + 4, 20, 12, distance)
            }
            (Riscv64, elf::R_RISCV_PCREL_HI20) => {
                self.distances.insert(place, distance);
                self.set_riscv_high_half(offset, distance)
            }
            (Riscv64, elf::R_RISCV_PCREL_LO12_I) if self.distances.contains_key(&target) => {
                self.set_bits(offset, 20, 12, self.distances[&target])
            }
            _ => Err(InternalError::new(format!("the linker cannot apply relocation {kind}"))),
        }
    }

    /// The low half is signed, so the high one is rounded to the nearest.
    fn set_riscv_high_half(&mut self, offset: u64, distance: i64) -> Result<(), InternalError> {
        self.set_bits(offset, 12, 20, check_range((distance + 0x800) >> 12, 20)?)
    }

    /// Replaces `width` bits of the 32 at `offset`, from bit `lowest` up, by the low ones of `value`.
    fn set_bits(
        &mut self,
        offset: u64,
        lowest: u32,
        width: u32,
        value: i64,
    ) -> Result<(), InternalError> {
        let word = self.bytes.get_mut(offset as usize..).and_then(|rest| rest.first_chunk_mut());
        let word = word.ok_or_else(|| InternalError::new("a relocation is outside its section"))?;
        let mask = u32::MAX >> (32 - width) << lowest;
        *word = (u32::from_le_bytes(*word) & !mask | (value as u32) << lowest & mask).to_le_bytes();
        Ok(())
    }
}

fn check_range(value: i64, bits: u32) -> Result<i64, InternalError> {
    match value >> (bits - 1) {
        0 | -1 => Ok(value),
        _ => Err(InternalError::new("the code is too large for this target's jumps")),
    }
}
