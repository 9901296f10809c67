//! Checked addition on x86-64 in two instructions, `add; jo`.
//!
//! Cranelift tests a signed overflow with `add; seto; test; jne`, but an unsigned one with
//! `add; jb`. So we ask for the unsigned one, under a trap code of its own, and then change the
//! condition of each jump to such a trap. That is sound only while Cranelift's optimiser is off.

use cranelift_codegen::MachTrap;
use cranelift_codegen::ir::TrapCode;
use rustc_hash::FxHashSet;

pub const TRAP: TrapCode = TrapCode::unwrap_user(100);

const JUMP_IF_BELOW: u8 = 0x82;
const JUMP_IF_OVERFLOW: u8 = 0x80;

/// Turns each `jb` to a [`TRAP`] into a `jo`. It finds them by their bytes, which could also occur
/// by chance in a constant; so unless each trap is found exactly once, it gives `false`, and the
/// code must not be used.
pub fn rewrite(code: &mut [u8], traps: &[MachTrap]) -> bool {
    let targets: FxHashSet<u32> =
        traps.iter().filter(|t| t.code == TRAP).map(|t| t.offset).collect();
    if targets.is_empty() {
        return true;
    }
    let mut missing = targets.clone();
    for start in 0..code.len() {
        if let [0x0f, condition @ JUMP_IF_BELOW, a, b, c, d, ..] = &mut code[start..] {
            let target = (start as u32 + 6).wrapping_add(u32::from_le_bytes([*a, *b, *c, *d]));
            if missing.remove(&target) {
                *condition = JUMP_IF_OVERFLOW;
            } else if targets.contains(&target) {
                return false;
            }
        }
    }
    missing.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    const AT_12: [MachTrap; 1] = [MachTrap { offset: 12, code: TRAP }];

    #[test]
    fn only_the_jump_to_the_trap_changes() {
        let mut code = [0x0f, 0x82, 6, 0, 0, 0, 0x0f, 0x82, 9, 0, 0, 0];
        assert!(rewrite(&mut code, &AT_12));
        assert_eq!(code, [0x0f, 0x80, 6, 0, 0, 0, 0x0f, 0x82, 9, 0, 0, 0]);
    }

    #[test]
    fn a_lookalike_or_a_missing_jump_is_refused() {
        assert!(!rewrite(&mut [0x0f, 0x82, 6, 0, 0, 0, 0x0f, 0x82, 0, 0, 0, 0], &AT_12));
        assert!(!rewrite(&mut [0x90; 12], &AT_12));
    }
}
