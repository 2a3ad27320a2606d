//! A solution as the paper's heuristics hold it while they work.

use crate::solution::{self, Assignment};
use crate::{Instance, Outcome};

/// Assignments that meet demand exactly, and their cost with top-ups.
#[derive(Clone)]
pub struct Solution {
    pub assignments: Vec<Assignment>,
    pub cost: f64,
    pub repaired: bool,
}

impl Solution {
    pub fn new(instance: &Instance, assignments: Vec<Assignment>) -> Self {
        Self {
            cost: instance.cost_of(&solution::loads(instance, &assignments)),
            assignments,
            repaired: false,
        }
    }

    /// Converts a valid solution, and leaves out the units that it provides beyond demand.
    pub fn without_top_ups(instance: &Instance, solution: &[Assignment]) -> Self {
        let mut unmet = instance.demand.clone();
        let needed = solution.iter().filter_map(|assignment| {
            let units = assignment.units.min(unmet[assignment.cluster.0]);
            unmet[assignment.cluster.0] -= units;
            (units > 0).then_some(Assignment { units, ..*assignment })
        });
        Self::new(instance, needed.collect())
    }

    pub fn into_outcome(self, instance: &Instance) -> Outcome {
        Outcome { repaired: self.repaired, ..Outcome::topped_up(instance, self.assignments) }
    }
}
