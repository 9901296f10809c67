//! The runtime that every executable holds: start-up, output, the collected heap, large integers
//! and the reports of run-time errors.
//!
//! It uses no C library, only Linux's system calls, and runs on one thread. Cargo does not build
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
mod decimal;
mod exact;
#[allow(dead_code, reason = "the compiler uses the rest")]
mod fault;
mod heap;
mod output;
mod program;
mod report;
mod signals;
mod stack;
mod system;
#[allow(dead_code, reason = "the compiler uses the rest")]
mod tables;

/// Where `_start` comes, on the stack that the kernel gave.
extern "C" fn start() -> ! {
    output::prepare();
    signals::install();
    stack::switch_to(run)
}

extern "C" fn run() -> ! {
    program::main()();
    output::flush();
    system::exit(0)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    report::internal_error()
}
