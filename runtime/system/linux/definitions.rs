//! Linux's constants and structures that are the same on every processor.

pub const EINTR: i32 = 4;
pub const EIO: i32 = 5;
pub const EBADF: i32 = 9;
pub const EAGAIN: i32 = 11;
pub const EFBIG: i32 = 27;
pub const ENOSPC: i32 = 28;
pub const EPIPE: i32 = 32;
pub const EDQUOT: i32 = 122;

pub const SIGHUP: i32 = 1;
pub const SIGINT: i32 = 2;
pub const SIGQUIT: i32 = 3;
pub const SIGILL: i32 = 4;
pub const SIGBUS: i32 = 7;
pub const SIGSEGV: i32 = 11;
pub const SIGPIPE: i32 = 13;
pub const SIGTERM: i32 = 15;
pub const SIGXCPU: i32 = 24;
pub const SIGXFSZ: i32 = 25;

pub const SIG_DFL: usize = 0;
pub const SIG_IGN: usize = 1;
pub const SIG_UNBLOCK: usize = 1;
pub const SA_SIGINFO: usize = 4;
pub const SA_ONSTACK: usize = 0x0800_0000;
pub const SA_NODEFER: usize = 0x4000_0000;

pub const PROT_READ_WRITE: usize = 3;
pub const MAP_PRIVATE: usize = 2;
pub const MAP_ANONYMOUS: usize = 0x20;
pub const MAP_NORESERVE: usize = 0x4000;
pub const MADV_DONTNEED: usize = 4;
pub const MADV_HUGEPAGE: usize = 14;

pub const RLIMIT_DATA: usize = 2;
pub const RLIMIT_AS: usize = 9;
pub const AT_FDCWD: isize = -100;
pub const POLLOUT: u32 = 4;
pub const TCGETS: usize = 0x5401;

/// The start of `siginfo_t`.
#[repr(C)]
pub struct SignalInformation {
    _numbers: [i32; 4],
    pub address: usize,
}

/// The start of `ucontext_t`.
pub type SignalContext = [usize; 56];
