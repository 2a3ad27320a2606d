//! CDCSP-BoB.KOM: Best-of-Breed (Section III).

use rayon::prelude::*;

use super::bitset_instance::{BitsetInstance, with_bitsets};
use super::priority::Solution;
use super::{Limits, Monitor, MonitoredSolver, Observer, Priority, Solver};
use crate::{Assignment, Instance, Outcome, Status};

/// Runs several priority heuristics and keeps the cheapest solution. Ties go to the earlier member.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct BestOfBreed {
    /// The heuristics to run.
    pub members: Vec<Priority>,
    /// Runs the members on rayon's threads. The paper timed them one after another.
    pub parallel: bool,
}

impl BestOfBreed {
    /// Runs the members one after another.
    pub fn new(members: Vec<Priority>) -> Self {
        Self { members, parallel: false }
    }
}

impl Solver for BestOfBreed {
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
}

impl MonitoredSolver for BestOfBreed {
    fn run(&self, instance: &Instance, _: Option<&[Assignment]>, monitor: &Monitor) -> Outcome {
        with_bitsets(instance, |instance| self.search(instance, monitor))
    }
}

impl BestOfBreed {
    fn search(&self, instance: &BitsetInstance, monitor: &Monitor) -> Outcome {
        if self.members.is_empty() {
            return Outcome::failed("Best-of-Breed has no members");
        }
        // The first member runs even when time is up, so that there is a solution to return.
        let run = |(index, member): (usize, &Priority)| {
            (index == 0 || !monitor.must_stop()).then(|| member.construct(instance))
        };
        let report = |found: &Option<Solution>| {
            found.iter().for_each(|solution| monitor.report_cost(solution.cost))
        };
        let solutions: Vec<_> = match self.parallel {
            true => self.members.par_iter().enumerate().filter_map(run).collect(),
            false => self.members.iter().enumerate().filter_map(run).inspect(report).collect(),
        };
        let timed_out = solutions.len() < self.members.len();
        match solutions.into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost)) {
            Some(solution) => Outcome { timed_out, ..solution.into_outcome(instance) },
            None => Outcome::empty(Status::Infeasible),
        }
    }
}
