//! CDCSP-REL.KOM: the LP relaxation (Equation 8), rounded up.

use super::{Limits, Solver, solve_on_peaks};
use crate::Instance;
use crate::cbc::{self, Domain};
use crate::solution::{Assignment, Outcome};

const ROUNDING_TOLERANCE: f64 = 1e-6;

/// Solves the LP on CBC, rounds each assignment up, and tops sites up to their minimums. The LP's
/// optimum is the lower bound.
///
/// CBC ignores the time limit for an LP, so only a parent process can enforce one.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Relaxed {}

impl Solver for Relaxed {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        if instance.is_extended() {
            return solve_on_peaks(self, instance, None, limits, None);
        }
        if let Some(outcome) = cbc::trivial_outcome(instance) {
            return outcome;
        }
        match cbc::solve(instance, Domain::Relaxed, 0.0, None) {
            Ok(answer) if answer.proven => {
                let round_up = |&(site, cluster, units): &(usize, usize, f64)| {
                    Assignment::new(site, cluster, (units - ROUNDING_TOLERANCE).ceil() as u64)
                };
                let assignments =
                    answer.provided.iter().map(round_up).filter(|assignment| assignment.units > 0);
                Outcome {
                    lower_bound: answer.lower_bound,
                    ..Outcome::topped_up(instance, assignments.collect())
                }
            }
            Ok(_) => Outcome::failed("CBC did not solve the LP of a feasible instance"),
            Err(refusal) => Outcome::failed(refusal),
        }
    }
}
