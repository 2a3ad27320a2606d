//! One module for each solver. The first five are the paper's; `compact` and `hybrid` go beyond it.

mod bob;
mod compact;
mod exact;
mod hybrid;
mod priority;
mod relaxed;
mod tabu;

use std::time::{Duration, Instant};

pub use bob::BestOfBreed;
pub use compact::Compact;
pub use exact::Exact;
pub use hybrid::Hybrid;
pub use priority::{ClusterRule, CostRule, Priority};
pub use relaxed::Relaxed;
pub use tabu::Tabu;

use crate::{Instance, Outcome, Status};

/// The relative gap within which a solution counts as optimal.
pub const OPTIMALITY_GAP: f64 = 1e-6;

/// An algorithm for the problem.
pub trait Solver: Send + Sync {
    /// Solves one instance. At the time limit it returns the best that it has.
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome;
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

#[derive(Clone, Copy)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub fn start(limits: &Limits) -> Self {
        Self(limits.time.and_then(|time| Instant::now().checked_add(time)))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }
}

/// The answer for an instance that CBC should not see: it is infeasible, or has nothing to serve.
fn settled_without_cbc(instance: &Instance) -> Option<Outcome> {
    if instance.demand.iter().all(|&units| units == 0) {
        return Some(Outcome { lower_bound: Some(0.0), ..Outcome::empty(Status::Optimal) });
    }
    (!crate::shortages(instance).is_empty()).then(|| Outcome::empty(Status::Infeasible))
}
