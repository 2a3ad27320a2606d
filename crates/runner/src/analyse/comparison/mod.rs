//! The one comparison of two sets of runs. Every verdict and every rank comes from here, and
//! `docs/results.md` states the rules.
//!
//! [`InstanceRuns`] are paired into [`Differences`], and [`judge`] turns a family of those into
//! [`Comparison`]s. A claim that a quantity lies in some [`Range`] is judged by its interval.

mod differences;
mod mean_ranks;
mod range;
mod runs;
#[cfg(test)]
mod tests;
mod verdict;

pub use differences::{Differences, Pair, Scale, mean_points_above, ratio_of_mean_times};
pub use mean_ranks::MeanRanks;
pub use range::{NEGLIGIBLE_POINTS, Range, Support};
pub use runs::{InstanceRuns, Rank, capped_ratio};
pub use verdict::{
    Comparison, Family, MIN_UNTIED, Reservation, Test, Untested, Verdict, compare, is_behind, judge,
};
