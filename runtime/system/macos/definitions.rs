//! The constants and structures of macOS that the runtime uses. A test includes this file, and
//! compares it with Apple's headers.

pub const EINTR: i32 = 4;
pub const EIO: i32 = 5;
pub const EBADF: i32 = 9;
pub const EFBIG: i32 = 27;
pub const ENOSPC: i32 = 28;
pub const EPIPE: i32 = 32;
pub const EAGAIN: i32 = 35;
pub const EDQUOT: i32 = 69;

pub const SIGHUP: i32 = 1;
pub const SIGINT: i32 = 2;
pub const SIGQUIT: i32 = 3;
pub const SIGILL: i32 = 4;
pub const SIGBUS: i32 = 10;
pub const SIGSEGV: i32 = 11;
pub const SIGPIPE: i32 = 13;
pub const SIGTERM: i32 = 15;
pub const SIGXCPU: i32 = 24;
pub const SIGXFSZ: i32 = 25;

pub const SIG_DFL: usize = 0;
pub const SIG_IGN: usize = 1;
pub const SIG_UNBLOCK: i32 = 2;
pub const SA_ONSTACK: i32 = 1;
pub const SA_NODEFER: i32 = 0x10;
pub const SA_SIGINFO: i32 = 0x40;

pub const PROT_NONE: i32 = 0;
pub const PROT_READ: i32 = 1;
pub const PROT_WRITE: i32 = 2;
pub const MAP_PRIVATE: i32 = 2;
pub const MAP_FIXED: i32 = 0x10;
pub const MAP_ANON: i32 = 0x1000;
pub const MAP_FAILED: usize = usize::MAX;

pub const RLIMIT_DATA: i32 = 2;
pub const RLIMIT_AS: i32 = 5;
pub const POLLOUT: i16 = 4;

/// `sigset_t`, in which signal `n` is bit `n - 1`.
pub type SignalSet = u32;

/// `struct pollfd`
#[repr(C)]
pub struct PollRequest {
    pub descriptor: i32,
    pub events: i16,
    pub returned_events: i16,
}

/// `struct rlimit`
#[repr(C)]
pub struct ResourceLimit {
    pub current: usize,
    pub maximum: usize,
}

/// `struct sigaction`
#[repr(C)]
pub struct SignalAction {
    pub handler: usize,
    pub mask: SignalSet,
    pub flags: i32,
}

/// `stack_t`
#[repr(C)]
pub struct SignalStack {
    pub start: usize,
    pub size: usize,
    pub flags: i32,
}

/// The start of `siginfo_t`, up to `si_addr`.
#[repr(C)]
pub struct SignalInformation {
    pub numbers: [i32; 6],
    pub address: usize,
}

/// `ucontext_t`
#[repr(C)]
pub struct SignalContext {
    pub on_stack: i32,
    pub mask: SignalSet,
    pub stack: SignalStack,
    pub link: usize,
    pub machine_size: usize,
    /// `uc_mcontext`: one of the two structures below.
    pub machine: usize,
}

/// The start of `struct __darwin_mcontext64` on aarch64, up to `__ss.__pc`.
#[repr(C)]
pub struct Aarch64Machine {
    pub exception: [usize; 2],
    pub x0_to_x28: [usize; 29],
    pub frame_pointer: usize,
    pub link_register: usize,
    pub stack_pointer: usize,
    pub program_counter: usize,
}

/// The start of `struct __darwin_mcontext64` on x86-64, up to `__ss.__rip`.
#[repr(C)]
pub struct X86_64Machine {
    pub exception: [usize; 2],
    pub rax_to_rsi: [usize; 6],
    pub frame_pointer: usize,
    pub stack_pointer: usize,
    pub r8_to_r15: [usize; 8],
    pub program_counter: usize,
}
