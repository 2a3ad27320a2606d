//! The program in `plug-in/`, built inside this workspace so that the tests can run it without
//! compiling polars again.

#[path = "../../../plug-in/src/main.rs"]
mod program;

fn main() -> std::process::ExitCode {
    // Workers are copies of this program with a command of their own, and must stay silent.
    if std::env::args().nth(1).is_some_and(|it| it == "run" || it == "tune") {
        eprintln!(
            "Warning: this example is optimised less than the built-in solvers, so do not compare \
             their times. To time a solver, use `cargo run --release --manifest-path \
             plug-in/Cargo.toml`."
        );
    }
    program::main()
}
