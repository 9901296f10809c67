//! What is the same on the architectures that came to Linux late, such as aarch64 and riscv64.

/// The numbers of the system calls.
pub mod call {
    pub const IOCTL: usize = 29;
    pub const WRITE: usize = 64;
    pub const PPOLL: usize = 73;
    pub const EXIT_GROUP: usize = 94;
    pub const KILL: usize = 129;
    pub const SIGALTSTACK: usize = 132;
    pub const SIGACTION: usize = 134;
    pub const GETPID: usize = 172;
    pub const SYSINFO: usize = 179;
    pub const MMAP: usize = 222;
    pub const MPROTECT: usize = 226;
    pub const MADVISE: usize = 233;
    pub const PRLIMIT: usize = 261;
}

/// The kernel's `struct sigaction`. The fields after the flags differ, but all are zero.
pub fn signal_action(handler: usize, flags: usize) -> [usize; 4] {
    [handler, flags, 0, 0]
}

/// No instruction fills memory faster than a loop does.
pub fn fill_in_bulk(_: &mut [u64], _: u64) -> bool {
    false
}
