//! What Linux does differently on each processor: the entry point, and how system calls are made.

pub use processor::*;

#[cfg(target_arch = "x86_64")]
mod processor {
    use core::arch::{asm, global_asm};

    /// The numbers of the system calls.
    pub mod call {
        pub const READ: usize = 0;
        pub const WRITE: usize = 1;
        pub const CLOSE: usize = 3;
        pub const MMAP: usize = 9;
        pub const MPROTECT: usize = 10;
        pub const SIGACTION: usize = 13;
        pub const SIGPROCMASK: usize = 14;
        pub const IOCTL: usize = 16;
        pub const MADVISE: usize = 28;
        pub const GETPID: usize = 39;
        pub const KILL: usize = 62;
        pub const SYSINFO: usize = 99;
        pub const SIGALTSTACK: usize = 131;
        pub const EXIT_GROUP: usize = 231;
        pub const OPENAT: usize = 257;
        pub const PPOLL: usize = 271;
        pub const PRLIMIT: usize = 302;
    }

    /// Where the context of a signal holds two registers, in words.
    pub const CONTEXT_PROGRAM_COUNTER: usize = 21;
    pub const CONTEXT_FRAME_POINTER: usize = 15;

    global_asm!(".globl _start", "_start: xor ebp, ebp", "call {}", sym crate::start);

    /// The kernel's `struct sigaction`. Here it must say how a handler returns.
    pub fn signal_action(handler: usize, flags: usize) -> [usize; 4] {
        const SA_RESTORER: usize = 0x0400_0000;
        #[unsafe(naked)]
        extern "C" fn return_from_signal() {
            core::arch::naked_asm!("mov eax, 15", "syscall")
        }
        let restorer;
        // SAFETY: This only computes an address, which Rust would load from a relocated table.
        unsafe { asm!("lea {}, [rip + {}]", out(reg) restorer, sym return_from_signal) };
        [handler, flags | SA_RESTORER, restorer, 0]
    }

    /// # Safety
    ///
    /// The arguments must be right for the call.
    pub unsafe fn system_call(number: usize, [a, b, c, d, e, f]: [usize; 6]) -> isize {
        let result;
        // SAFETY: These are the registers that the kernel reads and changes.
        unsafe {
            asm!("syscall", inlateout("rax") number => result, in("rdi") a, in("rsi") b,
                in("rdx") c, in("r10") d, in("r8") e, in("r9") f, out("rcx") _, out("r11") _,
                options(nostack));
        }
        result
    }
}

/// The processors that came to Linux late share most of their definitions.
#[cfg(any(target_arch = "aarch64", target_arch = "riscv64"))]
mod processor {
    use core::arch::{asm, global_asm};

    /// The numbers of the system calls.
    pub mod call {
        pub const IOCTL: usize = 29;
        pub const OPENAT: usize = 56;
        pub const CLOSE: usize = 57;
        pub const READ: usize = 63;
        pub const WRITE: usize = 64;
        pub const PPOLL: usize = 73;
        pub const EXIT_GROUP: usize = 94;
        pub const KILL: usize = 129;
        pub const SIGALTSTACK: usize = 132;
        pub const SIGACTION: usize = 134;
        pub const SIGPROCMASK: usize = 135;
        pub const GETPID: usize = 172;
        pub const SYSINFO: usize = 179;
        pub const MMAP: usize = 222;
        pub const MPROTECT: usize = 226;
        pub const MADVISE: usize = 233;
        pub const PRLIMIT: usize = 261;
    }

    /// Where the context of a signal holds two registers, in words.
    pub const CONTEXT_PROGRAM_COUNTER: usize = if cfg!(target_arch = "aarch64") { 55 } else { 22 };
    pub const CONTEXT_FRAME_POINTER: usize = if cfg!(target_arch = "aarch64") { 52 } else { 30 };

    #[cfg(target_arch = "aarch64")]
    global_asm!(".globl _start", "_start: bl {}", sym crate::start);
    #[cfg(target_arch = "riscv64")]
    global_asm!(".globl _start", "_start: call {}", sym crate::start);

    /// The kernel's `struct sigaction`. The fields after the flags differ, but all are zero.
    pub fn signal_action(handler: usize, flags: usize) -> [usize; 4] {
        [handler, flags, 0, 0]
    }

    /// # Safety
    ///
    /// The arguments must be right for the call.
    pub unsafe fn system_call(number: usize, [a, b, c, d, e, f]: [usize; 6]) -> isize {
        let result;
        // SAFETY: These are the registers that the kernel reads and changes.
        unsafe {
            #[cfg(target_arch = "aarch64")]
            asm!("svc 0", in("x8") number, inlateout("x0") a => result, in("x1") b, in("x2") c,
                in("x3") d, in("x4") e, in("x5") f, options(nostack));
            #[cfg(target_arch = "riscv64")]
            asm!("ecall", in("a7") number, inlateout("a0") a => result, in("a1") b, in("a2") c,
                in("a3") d, in("a4") e, in("a5") f, options(nostack));
        }
        result
    }
}
