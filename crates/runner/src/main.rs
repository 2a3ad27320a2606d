//! The `cdcsp` command.

fn main() -> std::process::ExitCode {
    cdcsp::App::new().main()
}
