//! The `relfind` program.

fn main() -> std::process::ExitCode {
    relfind::run_program()
}
