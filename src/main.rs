//! The `apsc` command.

#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: apsc::Allocator = apsc::Allocator;

fn main() -> std::process::ExitCode {
    apsc::main()
}
