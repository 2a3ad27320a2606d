//! `compact`: branch and cut on the load model. The manual's page `docs/compact.md` derives it, and
//! has the references.
//!
//! The master problem keeps only each site's opening `x` and load `z`. Loads can be assigned
//! exactly when every set of classes gets its demand from the sites within its reach (Hall's
//! condition), and the violated sets are found by minimum cut. Solutions are always evaluated by
//! integer flow, and bounds always recomputed from duals.
//!
//! Read from the outside in: `decomposition`, `component`, `tree`, `master`.

mod branching;
mod component;
pub(super) mod cut;
mod decomposition;
pub(super) mod hall;
mod heuristics;
mod incidence;
mod incumbent;
mod knapsack;
pub(super) mod large;
mod linking;
mod list_methods;
pub(super) mod master;
mod node;
mod parallel;
mod pool;
mod presolve;
pub(super) mod pruning;
mod reduction;
mod regions;
pub(super) mod rounding;
pub(super) mod separation;
pub(super) mod simplex;
#[cfg(test)]
mod tests;
pub(super) mod tree;
mod tree_state;
pub(super) mod triangle;
pub(super) mod work;
mod zero_half;

use std::sync::Arc;

pub(super) use component::Resources;
pub(super) use decomposition::search_from;

use super::{Limits, Monitor, MonitoredSolver, Observer, Solver, start, threads};
use crate::load_model::{LoadModel, Placement};
use crate::{Assignment, Instance, Outcome, Status};

/// An exact solver for large instances. At its time limit it returns its best solution and a valid
/// lower bound.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Compact {
    /// The number of threads; 0 uses every core. With the default of 1, a run that ends by itself
    /// always gives the same solution.
    #[serde(default = "threads::one")]
    pub threads: usize,
}

impl Default for Compact {
    fn default() -> Self {
        Self { threads: threads::one() }
    }
}

impl Solver for Compact {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        self.dispatch(instance, None, limits, None)
    }

    fn solve_observed(
        &self,
        instance: &Instance,
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        self.dispatch(instance, None, limits, Some(observer))
    }

    fn solve_from(
        &self,
        instance: &Instance,
        initial: &[Assignment],
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        self.dispatch(instance, Some(initial), limits, Some(observer))
    }
}

impl MonitoredSolver for Compact {
    fn run(
        &self,
        instance: &Instance,
        initial: Option<&[Assignment]>,
        monitor: &Monitor,
    ) -> Outcome {
        Resources::default()
            .with_threads(self.threads, |resources| search(instance, initial, resources, monitor))
    }
}

fn search(
    instance: &Instance,
    initial: Option<&[Assignment]>,
    resources: Resources,
    monitor: &Monitor,
) -> Outcome {
    if large::suits(instance) {
        return large::search(instance, initial, resources, monitor);
    }
    if let Err(refusal) = instance.check_bitsets() {
        return Outcome::failed(refusal);
    }
    let greedy = initial.is_none().then(|| start::greedy_solution(instance, monitor)).flatten();
    let model = Arc::new(LoadModel::new(instance));
    let Some((bound, relaxed)) = Placement::from_relaxation(&model) else {
        return Outcome::empty(Status::Infeasible);
    };
    let start = start::cheaper_of(relaxed, initial.or(greedy.as_deref()));
    monitor.report_cost(start.cost());
    monitor.report_bound(|| bound.min(start.cost()));
    search_from(&model, (bound, start), resources, monitor)
}
