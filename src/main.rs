//! The `apsc` command.

#[global_allocator]
static ALLOCATOR: apsc::Allocator = apsc::Allocator;

fn main() -> std::process::ExitCode {
    apsc::main()
}
