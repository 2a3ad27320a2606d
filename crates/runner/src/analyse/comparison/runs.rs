//! A solver's runs on one instance, and the order of solvers by such runs.

use std::cmp::{Ordering, Reverse};

use cdcsp_core::Status;
use itertools::Itertools;

use crate::analyse::statistics::mean;
use crate::store::invocation::Invocation;
use crate::store::journal::Stored;

/// All repetitions of one solver on one instance. The instance is the unit of every test, however
/// often it is solved.
#[derive(Clone, Copy, Debug, Default)]
pub struct InstanceRuns {
    /// How many runs are stored, and how many of them have no solution.
    pub runs: u32,
    pub unsolved: u32,
    pub has_timed_out: bool,
    /// The means over the runs that have a solution.
    pub cost: Option<f64>,
    pub ratio: Option<f64>,
    /// The value that ranks are based on. It is the cost ratio. Where the reference has no cost, it
    /// is the cost divided by the lowest cost of any run, so that the instance still counts.
    pub relative_cost: Option<f64>,
    pub lowest_cost: Option<f64>,
    /// The mean time of the runs that did not fail. A run that timed out counts with the time that
    /// it used.
    pub seconds: Option<f64>,
    /// Two solvers' times can be compared only if this is equal.
    pub invocation: Invocation,
}

impl InstanceRuns {
    /// Combines stored runs. Each is given with its cost and its cost ratio.
    pub fn of<'a>(
        runs: impl Iterator<Item = (&'a Stored, Option<f64>, Option<f64>)> + Clone,
    ) -> Self {
        let records = || runs.clone().map(|(run, ..)| &run.record);
        let timed = records().filter(|record| record.status != Status::Failed);
        let ratio = mean(&runs.clone().filter_map(|(.., ratio)| ratio).collect_vec());
        Self {
            runs: records().count() as u32,
            unsolved: runs.clone().filter(|(_, cost, _)| cost.is_none()).count() as u32,
            has_timed_out: records().any(|record| record.timed_out),
            cost: mean(&runs.clone().filter_map(|(_, cost, _)| cost).collect_vec()),
            lowest_cost: runs.clone().filter_map(|(_, cost, _)| cost).reduce(f64::min),
            ratio,
            relative_cost: ratio,
            seconds: mean(&timed.filter_map(|record| record.cpu_seconds).collect_vec()),
            invocation: Invocation::of_all(runs.clone().map(|(run, ..)| run.invocation)),
        }
    }

    pub fn is_run(&self) -> bool {
        self.runs > 0
    }

    /// The share of its runs that have a solution.
    pub fn solved_share(&self) -> f64 {
        f64::from(self.runs - self.unsolved) / f64::from(self.runs.max(1))
    }

    pub fn is_solved_in_every_run(&self) -> bool {
        self.is_run() && self.unsolved == 0
    }

    /// Whether this side wins (`Less`), ties or loses. `difference` is its value minus the other's.
    /// It matters only if both sides solved the same share of their runs.
    pub fn order(&self, other: &Self, difference: Option<f64>) -> Ordering {
        let by_value = difference.and_then(|it| it.partial_cmp(&0.0)).unwrap_or(Ordering::Equal);
        other.solved_share().total_cmp(&self.solved_share()).then(by_value)
    }

    /// Its time and the other's, if both have a solution and were timed together.
    pub fn times_beside(&self, other: &Self) -> Option<(f64, f64)> {
        let is_comparable =
            self.invocation == other.invocation && self.cost.is_some() && other.cost.is_some();
        if is_comparable { self.seconds.zip(other.seconds) } else { None }
    }

    /// The rank of these runs among other solvers' runs on the same instance.
    pub fn rank(&self) -> Rank {
        Rank::new(self.solved_share(), self.cost)
    }

    /// The mean cost ratio if each run without a solution counts as `penalty`. A curve needs such
    /// a number, because leaving those runs out would reward a solver for giving up.
    pub fn penalised_ratio(&self, penalty: f64) -> Option<f64> {
        match self.unsolved {
            0 => self.ratio,
            unsolved if unsolved == self.runs => Some(penalty),
            _ => Some(penalty + self.solved_share() * (self.ratio? - penalty)),
        }
    }
}

/// A cost divided by the reference's cost. The ratio is capped, so the reference may be zero.
pub fn capped_ratio(cost: f64, reference: f64) -> f64 {
    const MAX_RATIO: f64 = 1e6;
    if cost == reference { 1.0 } else { (cost / reference).min(MAX_RATIO) }
}

/// Orders solvers, the best first: by how much they solved, and then by a mean of cost or time.
/// So giving up never improves a rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    solved: Reverse<u64>,
    mean: u64,
}

impl Rank {
    /// `solved` is the sum of [`InstanceRuns::solved_share`] over the instances.
    pub fn new(solved: f64, mean: Option<f64>) -> Self {
        Self { solved: Reverse(sort_key(solved)), mean: sort_key(mean.unwrap_or(f64::INFINITY)) }
    }

    pub fn has_solved_less_than(self, other: Self) -> bool {
        self.solved > other.solved
    }
}

/// A key that sorts like the number, which must not be negative. The last bits are rounded away,
/// because they depend on the order in which a sum is added up.
fn sort_key(value: f64) -> u64 {
    const ROUNDED_BITS: u32 = 12;
    (value.abs().to_bits() + (1 << (ROUNDED_BITS - 1))) >> ROUNDED_BITS
}
