//! The one way from the methods of `Solver` to the search of a built-in solver.

use super::interface::with_initial;
use super::{Limits, Monitor, Observer, Solver, solve_on_peaks};
use crate::{Assignment, Instance, Outcome};

/// A solver that reports its progress to a monitor, and stops when the monitor says so.
pub trait MonitoredSolver: Solver + Sized {
    /// Searches an instance that the solver can take. An `initial` solution is valid.
    fn run(
        &self,
        instance: &Instance,
        initial: Option<&[Assignment]>,
        monitor: &Monitor,
    ) -> Outcome;

    /// Does the work of any method of `Solver`. It turns to the peaks if the solver cannot take the
    /// instance, checks the initial solution, and starts the monitor.
    fn dispatch(
        &self,
        instance: &Instance,
        initial: Option<&[Assignment]>,
        limits: &Limits,
        observer: Option<&dyn Observer>,
    ) -> Outcome {
        if instance.is_extended() && !self.takes_extensions() {
            return solve_on_peaks(self, instance, initial, limits, observer);
        }
        let run = |monitor: &Monitor| self.run(instance, initial, monitor);
        let monitored = || match observer {
            Some(observer) => Monitor::observe(instance, limits, observer, run),
            None => run(&Monitor::start(limits)),
        };
        match initial {
            Some(initial) => with_initial(instance, initial, |_| monitored()),
            None => monitored(),
        }
    }
}
