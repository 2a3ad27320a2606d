//! Runs solvers in parallel, checks every solution, and stores each run as it ends.

mod composed;
pub mod execute;
mod function;
pub mod interrupt;
mod isolate;
pub mod live;
mod measure;
mod peaks;
pub mod pending;
mod processes;
pub mod progress;
mod saved_plans;
mod solve;
mod tracer;
mod watchdog;
pub mod worker;

pub use execute::execute;
pub use function::end_idle_workers;
pub use solve::solve_live;
