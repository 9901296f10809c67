//! What the runtime needs to know about riscv64.

use core::arch::asm;

/// How far below their frame pointer Rust's functions save their caller's.
pub const FRAME_RECORD_OFFSET: usize = 16;

/// # Safety
///
/// `top` must be the aligned end of memory that nothing else uses.
pub unsafe fn run_on_stack(top: usize, function: extern "C" fn() -> !) -> ! {
    // SAFETY: Nothing returns to the old stack.
    unsafe {
        asm!("mv sp, a0", "li s0, 0", "jalr a1", in("a0") top, in("a1") function,
            options(noreturn))
    }
}

#[inline(always)]
pub fn frame_pointer() -> usize {
    let pointer;
    // SAFETY: This only reads a register.
    unsafe { asm!("mv {}, s0", out(reg) pointer, options(nomem, nostack)) };
    pointer
}

/// Calls `function` with the stack pointer, after pushing every register that calls preserve.
pub fn with_registers_on_stack(function: extern "C" fn(usize)) {
    // SAFETY: The stack stays aligned and is restored, and the call follows the C convention.
    unsafe {
        asm!(
            "addi sp, sp, -96",
            "sd s0, 0(sp); sd s1, 8(sp); sd s2, 16(sp); sd s3, 24(sp)",
            "sd s4, 32(sp); sd s5, 40(sp); sd s6, 48(sp); sd s7, 56(sp)",
            "sd s8, 64(sp); sd s9, 72(sp); sd s10, 80(sp); sd s11, 88(sp)",
            "mv a0, sp",
            "jalr a1",
            "addi sp, sp, 96",
            in("a1") function,
            clobber_abi("C"),
        );
    }
}

/// Returns `false`, as no instruction fills memory faster than a loop does.
pub fn fill_in_bulk(_: &mut [u64], _: u64) -> bool {
    false
}

pub fn has_avx2() -> bool {
    false
}
