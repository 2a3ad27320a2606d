//! Keeps extended instances away from solvers that were not written for them.

use cdcsp_core::solvers::solve_on_peaks;
use cdcsp_core::{Assignment, Instance, Limits, Observer, Outcome, Solver};

/// Gives the solver the peaks of an extended instance, unless it takes the extensions. A plug-in
/// that was written for the plain model could otherwise call a plan optimal that ignores them.
pub struct OnPeaks<S>(pub S);

impl<S: Solver> OnPeaks<S> {
    fn needs_peaks(&self, instance: &Instance) -> bool {
        instance.is_extended() && !self.0.takes_extensions()
    }
}

impl<S: Solver> Solver for OnPeaks<S> {
    fn takes_extensions(&self) -> bool {
        self.0.takes_extensions()
    }

    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        match self.needs_peaks(instance) {
            true => solve_on_peaks(&self.0, instance, None, limits, None),
            false => self.0.solve(instance, limits),
        }
    }

    fn solve_observed(
        &self,
        instance: &Instance,
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        match self.needs_peaks(instance) {
            true => solve_on_peaks(&self.0, instance, None, limits, Some(observer)),
            false => self.0.solve_observed(instance, limits, observer),
        }
    }

    fn solve_from(
        &self,
        instance: &Instance,
        initial: &[Assignment],
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        match self.needs_peaks(instance) {
            true => solve_on_peaks(&self.0, instance, Some(initial), limits, Some(observer)),
            false => self.0.solve_from(instance, initial, limits, observer),
        }
    }
}
