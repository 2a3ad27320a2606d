//! Solves the further instances that explain a plan, or why there is none.

use cdcsp_core::solvers::{Benders, Compact};
use cdcsp_core::{Instance, Limits, Observer, Outcome, Solver};

/// Tells a search whether to end early.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

struct Stopper<'a>(Stop<'a>);

impl Observer for Stopper<'_> {
    fn should_stop(&self) -> bool {
        self.0()
    }

    fn wants_result(&self) -> bool {
        false
    }
}

/// Runs the default solver for this instance, on one thread.
pub fn solve(instance: &Instance, limits: &Limits, stop: Stop) -> Outcome {
    match instance.is_extended() {
        true => Benders::default().solve_observed(instance, limits, &Stopper(stop)),
        false => Compact::default().solve_observed(instance, limits, &Stopper(stop)),
    }
}
