//! The runtime that every executable holds: start-up, output, the collected heap, large integers
//! and the reports of run-time errors.
//!
//! It runs on one thread, and all that it needs from outside is in [`system`]. Cargo does not build
//! it: `scripts/build-runtime` does, into the images that apsc embeds.

#![no_std]
#![no_main]
#![deny(clippy::undocumented_unsafe_blocks)]

#[allow(dead_code, reason = "the compiler uses the rest")]
mod abi;
#[cfg_attr(target_arch = "x86_64", path = "arch/x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "arch/aarch64.rs")]
#[cfg_attr(target_arch = "riscv64", path = "arch/riscv64.rs")]
mod arch;
mod builtins;
#[cfg(system = "linux")]
mod cgroup;
mod decimal;
mod exact;
#[allow(dead_code, reason = "the compiler uses the rest")]
mod fault;
mod heap;
mod interrupt;
mod limits;
mod output;
mod program;
mod report;
mod stack;
mod system;
#[allow(dead_code, reason = "the compiler uses the rest")]
mod tables;

/// Where each system's `_start` comes, on the stack that the system provides.
extern "C" fn start() -> ! {
    output::prepare();
    limits::measure();
    system::run_program(limits::get().stack, run)
}

/// Continues on the program's own stack, with the handlers of faults and interrupts in place.
extern "C" fn run() -> ! {
    program::run();
    output::flush();
    system::exit(0)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    report::internal_error()
}
