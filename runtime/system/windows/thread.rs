//! The thread that runs the program on Windows, and the handlers of its faults and of Ctrl-C.
//!
//! A new thread is the supported way to get a stack of a size that is chosen at run time. Windows
//! commits that stack page by page as it grows, and raises an exception at its end.

use core::arch::asm;
use core::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::definitions::*;
use super::{kernel32, sleep};
use crate::stack::{self, Frame};
use crate::system::PAGE_MULTIPLE;
use crate::{arch, interrupt, report};

static THREAD: AtomicUsize = AtomicUsize::new(0);

/// The address of the [`Exception`] being reported.
static EXCEPTION: AtomicUsize = AtomicUsize::new(0);

#[cold]
pub fn run_program(stack_bytes: usize, function: extern "C" fn() -> !) -> ! {
    let flags = CREATE_SUSPENDED | STACK_SIZE_PARAM_IS_A_RESERVATION;
    let (stack_bytes, function) = (stack_bytes & !(PAGE_MULTIPLE - 1), function as usize);
    // SAFETY: The three functions have the signatures that Windows calls them with.
    unsafe {
        let thread = kernel32::CreateThread(0, stack_bytes, start_thread, function, flags, 0);
        if thread == 0 {
            report::out_of_memory();
        }
        THREAD.store(thread, SeqCst);
        kernel32::AddVectoredExceptionHandler(1, on_exception);
        kernel32::SetConsoleCtrlHandler(on_interrupt, 1);
        kernel32::ResumeThread(thread);
    }
    wait_for_exit()
}

fn wait_for_exit() -> ! {
    loop {
        sleep(INFINITE);
    }
}

extern "win64" fn start_thread(function: usize) -> ! {
    let (mut bottom, mut top) = (0, 0);
    // The system needs some stack to deliver the exception of a stack overflow.
    let mut kept_for_exceptions = PAGE_MULTIPLE as u32;
    // SAFETY: The calls write only these variables, and `run_program` passed such a function.
    unsafe {
        kernel32::SetThreadStackGuarantee(&mut kept_for_exceptions);
        kernel32::GetCurrentThreadStackLimits(&mut bottom, &mut top);
        stack::set_extent(bottom..top);
        core::mem::transmute::<usize, extern "C" fn() -> !>(function)()
    }
}

/// Little stack may be left, so this moves at once to that of the handlers.
extern "win64" fn on_exception(exception: &Exception) -> i32 {
    let (STATUS_ILLEGAL_INSTRUCTION | STATUS_STACK_OVERFLOW | STATUS_ACCESS_VIOLATION) =
        *exception.code
    else {
        return EXCEPTION_CONTINUE_SEARCH;
    };
    EXCEPTION.store(&raw const *exception as usize, SeqCst);
    let extent = stack::for_handlers();
    // SAFETY: Nothing else uses that stack, and nothing returns to this one. The system's libraries
    // check large frames against the thread's bounds, so those move too, as they do for a fiber.
    unsafe {
        asm!("mov gs:[{}], {}", const STACK_BASE_OFFSET, in(reg) extent.end);
        asm!("mov gs:[{}], {}", const STACK_LIMIT_OFFSET, in(reg) extent.start);
        arch::run_on_stack(extent.end, report_exception)
    }
}

extern "C" fn report_exception() -> ! {
    // SAFETY: The exception is on the program's stack, which no longer changes.
    let Exception { code, context } = unsafe { &*(EXCEPTION.load(SeqCst) as *const Exception) };
    let frame = Frame { code: context.program_counter, pointer: context.frame_pointer };
    match **code {
        STATUS_ILLEGAL_INSTRUCTION => report::trap(frame),
        STATUS_STACK_OVERFLOW => report::stack_overflow(frame),
        _ => report::internal_error(),
    }
}

/// Windows calls this on a new thread. Pausing the program makes it work like a signal handler.
extern "win64" fn on_interrupt(_event: u32) -> i32 {
    let thread = THREAD.load(SeqCst);
    // SAFETY: A context is made of integers, and the handle is that of the program's thread.
    unsafe {
        kernel32::SuspendThread(thread);
        // Suspending is only a request. Asking for the registers waits until it is done.
        let mut context = Context { flags: CONTEXT_CONTROL, ..core::mem::zeroed() };
        kernel32::GetThreadContext(thread, &mut context);
        interrupt::on_request(STATUS_CONTROL_C_EXIT);
        kernel32::ResumeThread(thread);
    }
    interrupt::stop_if_asked_twice();
    wait_for_exit()
}
