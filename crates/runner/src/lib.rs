//! The `cdcsp` command as a library, so that a Rust program can add a solver of its own to it.
//!
//! ```no_run
//! use cdcsp::core::{Instance, Limits, Outcome, Solver};
//!
//! #[derive(Default, serde::Serialize, serde::Deserialize)]
//! struct Mine {
//!     restarts: u32, // A spec can set or sweep each field.
//! }
//!
//! impl Solver for Mine {
//!     fn solve(&self, _: &Instance, _: &Limits) -> Outcome {
//!         Outcome::failed("your algorithm goes here")
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     cdcsp::App::new().solver::<Mine>("mine", 1).main()
//! }
//! ```

/// `eprintln!` that does not panic when standard error is closed or full.
macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let line = $crate::support::escape::printable(&format!($($argument)*));
        let _ = writeln!(std::io::stderr(), "{line}");
    }};
}

// The layers, lowest first. Each imports only those above it here, which `tests/layers` checks.
mod support;

mod experiment;

mod kinds;

mod spec;

mod store;

mod run;

mod analyse;

mod race;

mod report;

mod cli;

#[cfg(test)]
mod damaged_files;

use std::process::ExitCode;

/// The model and the [`Solver`](core::Solver) trait.
pub use cdcsp_core as core;
use serde::{Serialize, de::DeserializeOwned};

/// The whole command line, with the solver kinds that it knows.
#[derive(Default)]
pub struct App {
    kinds: kinds::Kinds,
}

impl App {
    /// The built-in kinds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a solver kind, or replaces the one of that name. The fields of `S` are its parameters.
    ///
    /// Raise `version` whenever the algorithm changes, so that stored runs are not reused. Each run
    /// takes place in a worker process, so a panic or an exceeded time limit affects only that run.
    pub fn solver<S: core::Solver + Default + Serialize + DeserializeOwned + 'static>(
        mut self,
        kind: &str,
        version: u32,
    ) -> Self {
        self.kinds.add(kinds::Kind::plug_in::<S>(kind, version));
        self
    }

    /// Runs the command that the process's arguments name. Call it at the very start of `main`,
    /// because worker processes are started as copies of the same program.
    pub fn main(self) -> ExitCode {
        cli::main(&self.kinds)
    }
}
