//! What the runtime needs to know about aarch64.

mod generic;

use core::arch::{asm, global_asm};

pub use generic::{call, fill_in_bulk, signal_action};

/// Where the context of a signal holds two registers, in words.
pub const CONTEXT_PROGRAM_COUNTER: usize = 55;
pub const CONTEXT_FRAME_POINTER: usize = 52;

/// How far below their frame pointer Rust's functions save their caller's.
pub const FRAME_RECORD_OFFSET: usize = 0;

global_asm!(".globl _start", "_start: bl {start}", start = sym crate::start);

/// # Safety
///
/// The arguments must be right for the call.
pub unsafe fn system_call(number: usize, [a, b, c, d, e, f]: [usize; 6]) -> isize {
    let result;
    // SAFETY: These are the registers that the kernel reads and changes.
    unsafe {
        asm!("svc 0", in("x8") number, inlateout("x0") a => result, in("x1") b, in("x2") c,
            in("x3") d, in("x4") e, in("x5") f, options(nostack));
    }
    result
}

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
