//! `hybrid`: the LP's sites as a start, exact reassignment, and tabu search over open, close and
//! swap moves. Where that leaves a wide gap, `compact`'s methods go on for a fixed amount of work.

use std::sync::Arc;

use super::compact::{Resources, large, search_from};
use super::local_search::Search;
use super::{Limits, Monitor, MonitoredSolver, Observer, Solver, start, threads};
use crate::load_model::{LoadModel, Placement};
use crate::{Assignment, Instance, Outcome, Status};

/// The counted work of the tabu search. An instance that needs more has regional bottlenecks, which
/// the second stage handles better.
const FIRST_STAGE_WORK: u64 = 150_000_000;
/// The counted work of the second stage: about a second.
const SECOND_STAGE_WORK: u64 = 1_200_000_000;
/// A large sparse instance gets this much for each eligible pair, if that is more.
const WORK_OF_A_LARGE_PAIR: u64 = 1000;
/// A gap at which there is no second stage, or no more of it.
const TARGET_GAP: f64 = 0.002;

/// A fast heuristic that needs no CBC. With one thread, its result depends only on the instance and
/// the seed. Except on large sparse instances, its lower bound is at least the optimum of the LP
/// relaxation.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Hybrid {
    /// Seeds the local searches.
    pub seed: u64,
    /// Runs the tabu search alone, and stops after this many iterations without a better solution.
    pub patience: Option<usize>,
    /// The number of threads for the second stage; 0 uses every core. With more than the default of
    /// 1, the result can differ from run to run.
    #[serde(default = "threads::one")]
    pub threads: usize,
}

impl Default for Hybrid {
    fn default() -> Self {
        Self { seed: 0, patience: None, threads: threads::one() }
    }
}

impl Solver for Hybrid {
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

impl MonitoredSolver for Hybrid {
    fn run(
        &self,
        instance: &Instance,
        initial: Option<&[Assignment]>,
        monitor: &Monitor,
    ) -> Outcome {
        if self.patience.is_none() && large::suits(instance) {
            let work =
                SECOND_STAGE_WORK.max(WORK_OF_A_LARGE_PAIR * instance.eligible_pairs() as u64);
            return self.second_stage(work, |it| large::search(instance, initial, it, monitor));
        }
        if let Err(refusal) = instance.check_bitsets() {
            return Outcome::failed(refusal);
        }
        let greedy = initial.is_none().then(|| start::greedy_solution(instance, monitor)).flatten();
        let model = Arc::new(LoadModel::new(instance));
        let Some((bound, relaxed)) = Placement::from_relaxation(&model) else {
            return Outcome::empty(Status::Infeasible);
        };
        let initial = initial.and_then(|it| Placement::on_the_sites_of(&model, it));
        let mut placement =
            initial.unwrap_or_else(|| start::cheaper_of(relaxed, greedy.as_deref()));
        monitor.report_cost(placement.cost());
        monitor.report_bound(|| bound.min(placement.cost()));
        // Without variable costs, the weighting search of the second stage is far better.
        if self.patience.is_some() || model.has_variable_costs() {
            let mut search = Search::new(&model, self.seed, bound);
            let work = if self.patience.is_some() { u64::MAX } else { FIRST_STAGE_WORK };
            let finished = search.improve(&mut placement, self.patience, work, monitor);
            if !finished || self.patience.is_some() || is_close(&placement, bound) {
                return Outcome {
                    lower_bound: Some(bound.min(placement.cost())),
                    timed_out: !finished,
                    ..placement.outcome()
                };
            }
        }
        self.second_stage(SECOND_STAGE_WORK, |resources| {
            search_from(&model, (bound, placement), resources, monitor)
        })
    }
}

impl Hybrid {
    /// Runs one of `compact`'s searches for a fixed amount of work.
    fn second_stage(
        &self,
        most_work: u64,
        search: impl FnOnce(Resources) -> Outcome + Send,
    ) -> Outcome {
        let resources =
            Resources { seed: self.seed, most_work, gap: TARGET_GAP, ..Resources::default() };
        let outcome = resources.with_threads(self.threads, search);
        let status = if outcome.status.is_solved() { Status::Feasible } else { outcome.status };
        Outcome { status, ..outcome }
    }
}

/// The LP opens its last site only in part, so a gap of less than one site's cost says nothing
/// against a solution.
fn is_close(placement: &Placement, bound: f64) -> bool {
    let openings = placement.ranked.iter().map(|&site| placement.model.sites[site].open_cost(0));
    placement.cost() - bound < openings.fold(TARGET_GAP * placement.cost(), f64::max)
}
