//! `hybrid`: the LP's sites as a start, exact reassignment, and tabu search over open, close and swap moves.

mod bottlenecks;
mod estimate;
mod moves;
mod search;
mod shortlist;

pub(super) use search::Search;

use super::{Deadline, Limits, Solver};
use crate::load_model::{LoadModel, Placement};
use crate::{Instance, Outcome, Status};

/// A fast heuristic that needs no CBC. Its result depends only on the instance and the seed, and its lower bound is
/// the optimum of the LP relaxation.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Hybrid {
    /// Seeds the tabu tenures.
    pub seed: u64,
    /// Stops after this many iterations without a better solution. The default grows with the number of sites, and
    /// with the number of regional bottlenecks that the search runs into.
    pub patience: Option<usize>,
}

impl Solver for Hybrid {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        let deadline = Deadline::start(limits);
        let model = LoadModel::new(instance);
        let Some((bound, mut placement)) = Placement::from_relaxation(&model) else {
            return Outcome::empty(Status::Infeasible);
        };
        let finished = Search::new(&model, self.seed, bound).improve(&mut placement, self.patience, deadline);
        Outcome { lower_bound: Some(bound.min(placement.cost())), timed_out: !finished, ..placement.outcome() }
    }
}
