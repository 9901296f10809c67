//! What the runtime needs to know about aarch64.

use core::arch::asm;

/// How far below their frame pointer Rust's functions save their caller's.
pub const FRAME_RECORD_OFFSET: usize = 0;

/// # Safety
///
/// `top` must be the aligned end of memory that nothing else uses.
pub unsafe fn run_on_stack(top: usize, function: extern "C" fn() -> !) -> ! {
    // SAFETY: Nothing returns to the old stack.
    unsafe {
        asm!("mov sp, x0", "mov x29, xzr", "blr x1", in("x0") top, in("x1") function,
            options(noreturn))
    }
}

#[inline(always)]
pub fn frame_pointer() -> usize {
    let pointer;
    // SAFETY: This only reads a register.
    unsafe { asm!("mov {}, x29", out(reg) pointer, options(nomem, nostack)) };
    pointer
}

/// Calls `function` with the stack pointer, after pushing every register that calls preserve.
pub fn with_registers_on_stack(function: extern "C" fn(usize)) {
    // SAFETY: The stack stays aligned and is restored, and the call follows the C convention.
    unsafe {
        asm!(
            "stp x19, x20, [sp, -80]!",
            "stp x21, x22, [sp, 16]",
            "stp x23, x24, [sp, 32]",
            "stp x25, x26, [sp, 48]",
            "stp x27, x28, [sp, 64]",
            "mov x0, sp",
            "blr x1",
            "add sp, sp, 80",
            in("x1") function,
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
