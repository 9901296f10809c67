//! Calls that go further than their instruction can reach.
//!
//! On aarch64, `bl` and `b` reach 128 MiB. A program with more code is cut into groups of
//! functions, and a call that leaves its group goes through a *veneer* at the end of that group:
//!
//! ```text
//! bl far      becomes     bl veneer
//!                         ...
//!                 veneer: adrp x16, far
//!                         add  x16, x16, :lo12:far
//!                         br   x16
//! ```
//!
//! A veneer reaches 4 GiB. Every other reference, on every processor, already reaches 2 GiB or more.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;

use crate::compiler::codegen::machine::{Function, Relocation, Symbol};

/// Half of the reach. The other half is for the group's veneers, or for the runtime, which follows
/// the code.
pub const GROUP_BYTES: usize = 64 << 20;

/// Under `--gc-stress`, so that ordinary programs test the veneers too.
pub const STRESS_GROUP_BYTES: usize = 1 << 10;

/// `adrp`, `add` and `br`. Cranelift keeps no value in x16 across a call, whatever its convention.
pub const CODE: [u32; 3] = [0x9000_0010, 0x9100_0210, 0xd61f_0200];

/// The offset and the kind of the relocations that give a veneer its destination.
pub const RELOCATIONS: [(u32, Reloc); 2] =
    [(0, Reloc::Aarch64AdrPrelPgHi21), (4, Reloc::Aarch64AddAbsLo12Nc)];

/// Consecutive functions that can all call each other directly.
pub struct Group {
    pub functions: Range<usize>,
    is_whole_program: bool,
}

impl Group {
    pub fn needs_veneer(&self, relocation: &Relocation) -> bool {
        let is_near = match relocation.target {
            Symbol::Function(index) => self.functions.contains(&index),
            _ => self.is_whole_program,
        };
        relocation.kind == Reloc::Arm64Call && !is_near
    }
}

/// Each group has at most `max_bytes` of code, or else a single function.
pub fn groups(functions: &[Function], max_bytes: usize) -> Vec<Group> {
    let mut groups = Vec::new();
    let (mut start, mut bytes) = (0, 0);
    for (index, function) in functions.iter().enumerate() {
        let size = function.code.len() + (function.alignment + function.lead) as usize;
        if bytes + size > max_bytes && index > start {
            groups.push(Group { functions: start..index, is_whole_program: false });
            (start, bytes) = (index, 0);
        }
        bytes += size;
    }
    groups.push(Group { functions: start..functions.len(), is_whole_program: start == 0 });
    groups
}
