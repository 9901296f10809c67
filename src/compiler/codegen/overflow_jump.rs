//! Overflow checks on x86-64 that are one `jo`.
//!
//! Cranelift tests for a signed overflow with `seto; test; jne`, and ties a checked product to two
//! fixed registers. But it checks an unsigned sum with just `add; jb`. So we ask for that, under
//! trap codes of our own, and then patch the machine code:
//!
//! | For | We ask for | And make it |
//! | --- | --- | --- |
//! | a sum | `add; jb` | `add; jo` |
//! | a difference or a product | `imul; add 0; jb` | `imul; nop; jo` |
//!
//! This is sound while Cranelift's optimiser is off, since instructions then keep their order, and
//! the moves that register allocation puts between them leave the flags alone.

use cranelift_codegen::MachTrap;
use cranelift_codegen::ir::TrapCode;
use rustc_hash::FxHashMap;

/// The trap of a sum, and that of a sum with zero which follows the operation to check.
pub const SUM: TrapCode = TrapCode::unwrap_user(100);
pub const PREVIOUS: TrapCode = TrapCode::unwrap_user(101);

const JUMP_IF_BELOW: u8 = 0x82;
const JUMP_IF_OVERFLOW: u8 = 0x80;
const FOUR_BYTE_NOP: [u8; 4] = [0x0f, 0x1f, 0x40, 0x00];

pub fn is_ours(code: TrapCode) -> bool {
    code == SUM || code == PREVIOUS
}

/// Patches each jump to one of our traps. It finds them by their bytes, which could also occur by
/// chance in a constant; so unless each is found exactly once, and as expected, it gives `false`,
/// and the code must not be used.
pub fn rewrite(code: &mut [u8], traps: &[MachTrap]) -> bool {
    let ours = traps.iter().filter(|trap| is_ours(trap.code));
    let mut expected: FxHashMap<_, _> = ours.map(|trap| (trap.offset, Some(trap.code))).collect();
    for start in 0..code.len() {
        let (before, from_here) = code.split_at_mut(start);
        let [0x0f, condition @ JUMP_IF_BELOW, a, b, c, d, ..] = from_here else { continue };
        let target = (start as u32 + 6).wrapping_add(u32::from_le_bytes([*a, *b, *c, *d]));
        match (
            expected.get_mut(&target).map(Option::take),
            without_last_moves(before).last_chunk_mut(),
        ) {
            (None, _) => continue,
            (Some(Some(SUM)), _) => {}
            (Some(Some(PREVIOUS)), Some(add_zero @ [0x48 | 0x49, 0x83, 0xc0..=0xc7, 0])) => {
                *add_zero = FOUR_BYTE_NOP
            }
            _ => return false,
        }
        *condition = JUMP_IF_OVERFLOW;
    }
    expected.values().all(Option::is_none)
}

/// Register allocation may copy or spill a sum before the jump that tests it.
fn without_last_moves(mut code: &mut [u8]) -> &mut [u8] {
    loop {
        code = match code {
            [rest @ .., 0x48 | 0x49 | 0x4c | 0x4d, 0x89, 0xc0..=0xff] => rest,
            [rest @ .., 0x48 | 0x4c, 0x89, 0x00..=0x3f, 0x24] => rest,
            [rest @ .., 0x48 | 0x4c, 0x89, 0x40..=0x7f, 0x24, _] => rest,
            [rest @ .., 0x48 | 0x4c, 0x89, 0x80..=0xbf, 0x24, _, _, 0, 0] => rest,
            other => return other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_12(code: TrapCode) -> [MachTrap; 1] {
        [MachTrap { offset: 12, code }]
    }

    #[test]
    fn only_the_jump_to_the_trap_changes() {
        let mut code = [0x0f, 0x82, 6, 0, 0, 0, 0x0f, 0x82, 9, 0, 0, 0];
        assert!(rewrite(&mut code, &at_12(SUM)));
        assert_eq!(code, [0x0f, 0x80, 6, 0, 0, 0, 0x0f, 0x82, 9, 0, 0, 0]);
    }

    #[test]
    fn the_sum_with_zero_goes() {
        let mut code = [0x48, 0x83, 0xc1, 0, 0x0f, 0x82, 2, 0, 0, 0];
        assert!(rewrite(&mut code, &at_12(PREVIOUS)));
        assert_eq!(code, [0x0f, 0x1f, 0x40, 0, 0x0f, 0x80, 2, 0, 0, 0]);
    }

    #[test]
    fn a_move_before_the_jump_stays() {
        let mut code = [0x48, 0x83, 0xc1, 0, 0x49, 0x89, 0xcb, 0x0f, 0x82, 0, 0, 0, 0];
        assert!(rewrite(&mut code, &[MachTrap { offset: 13, code: PREVIOUS }]));
        assert_eq!(code, [0x0f, 0x1f, 0x40, 0, 0x49, 0x89, 0xcb, 0x0f, 0x80, 0, 0, 0, 0]);
    }

    #[test]
    fn a_lookalike_or_anything_unexpected_is_refused() {
        assert!(!rewrite(&mut [0x0f, 0x82, 6, 0, 0, 0, 0x0f, 0x82, 0, 0, 0, 0], &at_12(SUM)));
        assert!(!rewrite(&mut [0x90; 12], &at_12(SUM)));
        assert!(!rewrite(&mut [0x48, 0x03, 0x04, 0x24, 0x0f, 0x82, 2, 0, 0, 0], &at_12(PREVIOUS)));
    }
}
