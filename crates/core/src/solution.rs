//! What a solver returns.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;

/// Units that a site provides to a cluster (`y`). A site is open (`x`) when it provides any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Assignment {
    /// The provider.
    pub site: SiteIndex,
    /// The receiver. With periods it names a cluster in a period: see [`Instance::in_period`].
    pub cluster: ClusterIndex,
    /// How many units.
    pub units: u64,
}

impl Assignment {
    #[inline]
    pub(crate) fn new(site: usize, cluster: usize, units: u64) -> Self {
        Self { site: SiteIndex(site), cluster: ClusterIndex(cluster), units }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// A solution, proven optimal to a relative gap of 1e-6.
    Optimal,
    /// A solution without a proof.
    Feasible,
    /// Proven to have no solution.
    Infeasible,
    /// No solution was found within the limits.
    NoSolution,
    /// A crash, a refusal, or a solution that the checker rejects.
    Failed,
}

impl Status {
    /// Whether the outcome holds a solution.
    pub fn is_solved(self) -> bool {
        matches!(self, Self::Optimal | Self::Feasible)
    }

    /// The name in files and tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::NoSolution => "no_solution",
            Self::Failed => "failed",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A solver's answer. It has no cost, because only [`crate::check`] is trusted with that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// How the run ended.
    pub status: Status,
    /// The solution, including the units that top a site up to its minimum. For [an extended
    /// instance](Instance::is_extended) it holds only the units that are served.
    pub assignments: Vec<Assignment>,
    /// No solution costs less than this.
    pub lower_bound: Option<f64>,
    /// A greedy pass stranded a cluster, and augmenting paths finished it.
    pub repaired: bool,
    /// The time limit, or an [`Observer`](crate::Observer), stopped the solver.
    pub timed_out: bool,
    /// Why the run failed or found nothing.
    pub message: Option<String>,
}

impl Outcome {
    /// A solution without a proof.
    pub fn feasible(assignments: Vec<Assignment>) -> Self {
        Self { assignments, ..Self::empty(Status::Feasible) }
    }

    /// An outcome without assignments.
    pub fn empty(status: Status) -> Self {
        Self {
            status,
            assignments: Vec::new(),
            lower_bound: None,
            repaired: false,
            timed_out: false,
            message: None,
        }
    }

    /// A failure and its cause.
    pub fn failed(cause: impl Into<String>) -> Self {
        Self { message: Some(cause.into()), ..Self::empty(Status::Failed) }
    }

    /// The time limit came before any solution.
    pub fn out_of_time() -> Self {
        Self {
            timed_out: true,
            message: Some("no solution within the time limit".into()),
            ..Self::empty(Status::NoSolution)
        }
    }

    /// A solution from assignments that only meet demand: each site below its minimum gets the
    /// missing units on its first cluster, so that Equation 4 holds as printed.
    pub(crate) fn topped_up(instance: &Instance, mut assignments: Vec<Assignment>) -> Self {
        let mut loads = loads(instance, &assignments);
        for assignment in &mut assignments {
            let site = assignment.site.0;
            let missing = instance.sites[site].min.saturating_sub(loads[site]);
            assignment.units += missing;
            loads[site] += missing;
        }
        Self::feasible(assignments)
    }
}

pub(crate) fn loads(instance: &Instance, assignments: &[Assignment]) -> Vec<u64> {
    let mut loads = vec![0; instance.sites.len()];
    assignments.iter().for_each(|assignment| loads[assignment.site.0] += assignment.units);
    loads
}
