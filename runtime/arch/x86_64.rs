//! What the runtime needs to know about x86-64.

use core::arch::{asm, global_asm};

/// The numbers of the system calls.
pub mod call {
    pub const WRITE: usize = 1;
    pub const MMAP: usize = 9;
    pub const MPROTECT: usize = 10;
    pub const SIGACTION: usize = 13;
    pub const IOCTL: usize = 16;
    pub const MADVISE: usize = 28;
    pub const GETPID: usize = 39;
    pub const KILL: usize = 62;
    pub const SYSINFO: usize = 99;
    pub const SIGALTSTACK: usize = 131;
    pub const EXIT_GROUP: usize = 231;
    pub const PPOLL: usize = 271;
    pub const PRLIMIT: usize = 302;
}

/// Where the context of a signal holds two registers, in words.
pub const CONTEXT_PROGRAM_COUNTER: usize = 21;
pub const CONTEXT_FRAME_POINTER: usize = 15;

/// How far below their frame pointer Rust's functions save their caller's.
pub const FRAME_RECORD_OFFSET: usize = 0;

global_asm!(
    ".globl _start",
    "_start: xor ebp, ebp",
    "call {start}",
    "return_from_signal: mov eax, 15",
    "syscall",
    start = sym crate::start,
);

/// The kernel's `struct sigaction`. Here it must say how a handler returns.
pub fn signal_action(handler: usize, flags: usize) -> [usize; 4] {
    const SA_RESTORER: usize = 0x0400_0000;
    unsafe extern "C" {
        fn return_from_signal();
    }
    [handler, flags | SA_RESTORER, return_from_signal as *const () as usize, 0]
}

/// # Safety
///
/// The arguments must be right for the call.
pub unsafe fn system_call(number: usize, [a, b, c, d, e, f]: [usize; 6]) -> isize {
    let result;
    // SAFETY: These are the registers that the kernel reads and changes.
    unsafe {
        asm!("syscall", inlateout("rax") number => result, in("rdi") a, in("rsi") b, in("rdx") c,
            in("r10") d, in("r8") e, in("r9") f, out("rcx") _, out("r11") _, options(nostack));
    }
    result
}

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

/// Fills a long slice faster than a loop would, or else gives `false`.
#[inline]
pub fn fill_in_bulk(words: &mut [u64], value: u64) -> bool {
    let pays = words.len() >= 64;
    if pays {
        // SAFETY: This writes exactly the slice.
        unsafe {
            asm!("rep stosq", inout("rdi") words.as_mut_ptr() => _, inout("rcx") words.len() => _,
                in("rax") value, options(nostack, preserves_flags));
        }
    }
    pays
}
