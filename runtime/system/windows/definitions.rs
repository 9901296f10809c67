//! The constants and structures of Windows that the runtime uses. A test includes this file, and
//! compares it with the system's headers.

pub const STD_OUTPUT_HANDLE: u32 = -11i32 as u32;
pub const STD_ERROR_HANDLE: u32 = -12i32 as u32;
pub const CP_UTF8: u32 = 65001;
pub const INFINITE: u32 = u32::MAX;

pub const ERROR_ACCESS_DENIED: u32 = 5;
pub const ERROR_INVALID_HANDLE: u32 = 6;
pub const ERROR_HANDLE_DISK_FULL: u32 = 39;
pub const ERROR_BROKEN_PIPE: u32 = 109;
pub const ERROR_DISK_FULL: u32 = 112;
pub const ERROR_FILE_TOO_LARGE: u32 = 223;
pub const ERROR_NO_DATA: u32 = 232;
pub const ERROR_PIPE_NOT_CONNECTED: u32 = 233;
pub const ERROR_OPERATION_ABORTED: u32 = 995;
pub const ERROR_IO_DEVICE: u32 = 1117;
pub const ERROR_DISK_QUOTA_EXCEEDED: u32 = 1295;

pub const MEM_COMMIT: u32 = 0x1000;
pub const MEM_RESERVE: u32 = 0x2000;
pub const MEM_DECOMMIT: u32 = 0x4000;
pub const MEM_TOP_DOWN: u32 = 0x10_0000;
pub const PAGE_READWRITE: u32 = 4;

pub const CREATE_SUSPENDED: u32 = 4;
pub const STACK_SIZE_PARAM_IS_A_RESERVATION: u32 = 0x1_0000;
pub const CONTEXT_CONTROL: u32 = 0x10_0001;

pub const EXCEPTION_CONTINUE_SEARCH: i32 = 0;
pub const STATUS_ACCESS_VIOLATION: u32 = 0xc000_0005;
pub const STATUS_ILLEGAL_INSTRUCTION: u32 = 0xc000_001d;
pub const STATUS_STACK_OVERFLOW: u32 = 0xc000_00fd;
pub const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

/// The offsets of `StackBase` and `StackLimit` in `NT_TIB`, which `gs` points to.
pub const STACK_BASE_OFFSET: usize = 8;
pub const STACK_LIMIT_OFFSET: usize = 16;

/// `MEMORYSTATUSEX`
#[repr(C)]
#[derive(Default)]
pub struct MemoryStatus {
    pub length: u32,
    pub load: u32,
    pub total_physical: usize,
    pub others: [usize; 6],
}

/// `EXCEPTION_POINTERS`
#[repr(C)]
pub struct Exception<'a> {
    /// The first field of `EXCEPTION_RECORD`.
    pub code: &'a u32,
    pub context: &'a Context,
}

/// `CONTEXT`
#[repr(C, align(16))]
pub struct Context {
    pub homes: [usize; 6],
    pub flags: u32,
    pub up_to_rsp: [u32; 27],
    pub frame_pointer: usize,
    pub rsi_to_r15: [usize; 10],
    pub program_counter: usize,
    pub others: [u8; 976],
}
