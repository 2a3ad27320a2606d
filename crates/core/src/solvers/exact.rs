//! CDCSP-EXA.KOM: the printed integer program on CBC.

use super::{Limits, OPTIMALITY_GAP, Solver};
use crate::cbc::{self, Answer, Domain};
use crate::site_set::SiteSet;
use crate::solution::{Assignment, Outcome, Status};
use crate::{Evaluator, Instance, SiteIndex, Units, check, extended};

/// The paper's baseline: Equations 1 to 7, unchanged, on CBC. For an extended instance it solves
/// the full model.
///
/// CBC runs one solve at a time in a process, may overrun the time limit, and can abort. The
/// `cdcsp` runner therefore gives it a process of its own.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Exact {
    /// The domain of the assignment variables.
    pub units: Units,
}

impl Solver for Exact {
    fn takes_extensions(&self) -> bool {
        true
    }

    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        if let Some(outcome) = cbc::trivial_outcome(instance) {
            return outcome;
        }
        let answer =
            match cbc::solve(instance, Domain::Mixed(self.units), OPTIMALITY_GAP, limits.time) {
                Ok(answer) => answer,
                Err(refusal) => return Outcome::failed(refusal),
            };
        if answer.is_infeasible {
            return Outcome::empty(Status::Infeasible);
        }
        let assignments = self.assignments(instance, &answer);
        match check(instance, &assignments) {
            Ok(cost) => {
                // Within its tolerances CBC can count a site as closed that the checker charges
                // for.
                let agrees = answer
                    .lower_bound
                    .is_some_and(|bound| cost.total * (1.0 - OPTIMALITY_GAP) <= bound);
                let status =
                    if answer.proven && agrees { Status::Optimal } else { Status::Feasible };
                let lower_bound = answer.lower_bound.map(|bound| bound.min(cost.total));
                Outcome {
                    status,
                    lower_bound,
                    timed_out: answer.timed_out,
                    ..Outcome::feasible(assignments)
                }
            }
            Err(_) if answer.timed_out => {
                Outcome { lower_bound: answer.lower_bound, ..Outcome::out_of_time() }
            }
            Err(_) => Outcome::failed("CBC returned no valid solution for a feasible instance"),
        }
    }
}

impl Exact {
    fn assignments(&self, instance: &Instance, answer: &Answer) -> Vec<Assignment> {
        let used =
            answer.provided.iter().filter(|(_, _, units)| *units > 1e-4).map(|&(site, ..)| site);
        let open = SiteSet::of(instance.sites.len(), used);
        if instance.is_extended() {
            return extended::assign(instance, &open).unwrap_or_default();
        }
        let whole =
            answer.provided.iter().all(|(_, _, units)| (units - units.round()).abs() < 1e-4);
        if whole {
            let rounded = answer.provided.iter().map(|&(site, cluster, units)| {
                Assignment::new(site, cluster, units.round().min(1e15) as u64)
            });
            return rounded.filter(|assignment| assignment.units > 0).collect();
        }
        if self.units == Units::Integer || answer.timed_out {
            return Vec::new();
        }
        // Continuous units need not come out whole. A flow over the same sites does, at no more
        // cost.
        Evaluator::new(instance).assign(open.iter().map(SiteIndex)).unwrap_or_default()
    }
}
