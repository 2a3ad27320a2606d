//! What every solver offers, and how a caller limits and follows a run.

use std::time::Duration;

use crate::{Assignment, Instance, Outcome, check};

/// The relative gap within which a solution counts as optimal.
pub const OPTIMALITY_GAP: f64 = 1e-6;

/// An algorithm for the problem.
pub trait Solver: Send + Sync {
    /// Solves one instance. At the time limit it returns the best that it has.
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome;

    /// Whether the solver itself can be given [an extended instance](Instance::is_extended). The
    /// `cdcsp` runner gives any other solver the peaks, through [`super::solve_on_peaks`].
    fn takes_extensions(&self) -> bool {
        false
    }

    /// As [`Self::solve`], telling the observer of each new best cost and bound, and stopping when
    /// it asks.
    ///
    /// A solver that does not implement this reports only its result, and cannot be stopped.
    fn solve_observed(
        &self,
        instance: &Instance,
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        let outcome = self.solve(instance, limits);
        if !observer.wants_result() {
            return outcome;
        }
        if outcome.status.is_solved()
            && let Ok(cost) = check(instance, &outcome.assignments)
        {
            observer.on_solution(cost.total);
        }
        if let Some(bound) = outcome.lower_bound {
            observer.on_bound(bound);
        }
        outcome
    }

    /// As [`Self::solve_observed`], starting from a solution. The result is never dearer than that
    /// one. If [`check`] rejects it, the run fails.
    ///
    /// `Tabu`, `Hybrid` and `Compact` search on from it. A solver that does not implement this
    /// starts as usual, and returns the cheaper of the two solutions.
    fn solve_from(
        &self,
        instance: &Instance,
        initial: &[Assignment],
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        with_initial(instance, initial, |initial_cost| {
            let outcome = self.solve_observed(instance, limits, observer);
            if check(instance, &outcome.assignments).is_ok_and(|it| it.total <= initial_cost) {
                return outcome;
            }
            let Outcome { lower_bound, timed_out, .. } = outcome;
            Outcome { lower_bound, timed_out, ..Outcome::feasible(initial.to_vec()) }
        })
    }
}

/// Gives `search` the cost of an initial solution, if that is valid.
pub(super) fn with_initial(
    instance: &Instance,
    initial: &[Assignment],
    search: impl FnOnce(f64) -> Outcome,
) -> Outcome {
    match check(instance, initial) {
        Ok(cost) => search(cost.total),
        Err(violations) => {
            let causes: Vec<String> = violations.iter().take(1).map(ToString::to_string).collect();
            Outcome::failed(format!("the initial solution is not valid: {}", causes.concat()))
        }
    }
}

/// Follows a run. The solver waits for each call, so they should be quick.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
///
/// /// Stops at the first solution within a budget.
/// struct Budget(f64, AtomicBool);
///
/// impl cdcsp_core::Observer for Budget {
///     fn on_solution(&self, cost: f64) {
///         self.1.store(cost <= self.0, Relaxed);
///     }
///
///     fn should_stop(&self) -> bool {
///         self.1.load(Relaxed)
///     }
/// }
/// ```
pub trait Observer: Sync {
    /// The solver holds a solution that costs no more than `cost`, which is less than any reported
    /// before.
    fn on_solution(&self, _cost: f64) {}

    /// No solution costs less than `bound`, which is more than any reported before.
    fn on_bound(&self, _bound: f64) {}

    /// Asked whenever the solver looks at the clock. After one `true` it ends as it would at its
    /// time limit.
    fn should_stop(&self) -> bool {
        false
    }

    /// Whether the cost and bound of the outcome are to be reported too. Working out that cost
    /// takes time, which a caller who times the solver and reads the outcome anyway can save.
    fn wants_result(&self) -> bool {
        true
    }
}

/// What a run may use. The default is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Elapsed time.
    pub time: Option<Duration>,
}

impl Limits {
    /// A limit on elapsed time alone.
    pub fn with_time(time: Duration) -> Self {
        Self { time: Some(time) }
    }
}
