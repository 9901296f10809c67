//! What the runtime needs to know about x86-64.

use core::arch::asm;
use core::arch::x86_64::__cpuid_count;

/// How far below their frame pointer Rust's functions save their caller's.
pub const FRAME_RECORD_OFFSET: usize = 0;

/// # Safety
///
/// `top` must be the aligned end of memory that nothing else uses.
pub unsafe fn run_on_stack(top: usize, function: extern "C" fn() -> !) -> ! {
    // SAFETY: Nothing returns to the old stack.
    unsafe {
        asm!("mov rsp, rdi", "xor ebp, ebp", "call rsi", in("rdi") top, in("rsi") function,
            options(noreturn))
    }
}

#[inline(always)]
pub fn frame_pointer() -> usize {
    let pointer;
    // SAFETY: This only reads a register.
    unsafe { asm!("mov {}, rbp", out(reg) pointer, options(nomem, nostack)) };
    pointer
}

/// Calls `function` with the stack pointer, after pushing every register that calls preserve.
pub fn with_registers_on_stack(function: extern "C" fn(usize)) {
    // SAFETY: The stack stays aligned and is restored, and the call follows the C convention.
    unsafe {
        asm!(
            "push rbx; push rbp; push r12; push r13; push r14; push r15",
            "mov rdi, rsp",
            "call rax",
            "add rsp, 48",
            in("rax") function,
            clobber_abi("C"),
        );
    }
}

/// Fills a long slice faster than a loop would, or else returns `false`.
#[inline]
pub fn fill_in_bulk(words: &mut [u64], value: u64) -> bool {
    let is_long = words.len() >= 64;
    if is_long {
        // SAFETY: This writes exactly the slice.
        unsafe {
            asm!("rep stosq", inout("rdi") words.as_mut_ptr() => _, inout("rcx") words.len() => _,
                in("rax") value, options(nostack, preserves_flags));
        }
    }
    is_long
}

/// The processor must have the instructions, and the system must save their registers.
pub fn has_avx2() -> bool {
    const XSAVE_ENABLED_AND_AVX: u32 = 3 << 27;
    const SAVES_XMM_AND_YMM: u32 = 0b110;
    const AVX2: u32 = 1 << 5;
    if __cpuid_count(1, 0).ecx & XSAVE_ENABLED_AND_AVX != XSAVE_ENABLED_AND_AVX {
        return false;
    }
    let saved: u32;
    // SAFETY: The system has enabled this instruction, which only reads a register.
    unsafe { asm!("xgetbv", in("ecx") 0, out("eax") saved, out("edx") _, options(nomem, nostack)) };
    // Leaf 7 can be read, since XSAVE is itself described by leaf 13.
    saved & SAVES_XMM_AND_YMM == SAVES_XMM_AND_YMM && __cpuid_count(7, 0).ebx & AVX2 != 0
}
