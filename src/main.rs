//! The `apsc` command.

fn main() -> std::process::ExitCode {
    apsc::main()
}
