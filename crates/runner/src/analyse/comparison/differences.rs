//! Pairs two sets of runs by instance, and takes their differences on the right scale.

use std::cmp::Ordering;

use itertools::Itertools;

use super::runs::InstanceRuns;
use crate::analyse::draws::{self, Draw};
use crate::analyse::statistics::{Estimate, costs_tie};

/// Replaces a time of zero, which has no logarithm.
const MIN_SECONDS: f64 = 1e-9;
/// Shares of runs that differ by less than this differ by rounding alone.
const SHARE_ROUNDING: f64 = 1e-9;

/// Both sides' runs on one instance.
#[derive(Clone, Copy)]
pub struct Pair {
    pub draw: Draw,
    pub first: InstanceRuns,
    pub second: InstanceRuns,
}

impl Pair {
    /// `None` unless both sides have run on the instance.
    pub fn new(draw: Draw, first: InstanceRuns, second: InstanceRuns) -> Option<Self> {
        (first.is_run() && second.is_run()).then_some(Self { draw, first, second })
    }

    pub fn is_timed_together(&self) -> bool {
        self.first.invocation == self.second.invocation
    }

    /// Whether a larger share of the first side's runs has no solution.
    pub fn has_solved_less(&self) -> bool {
        self.first.solved_share() < self.second.solved_share()
    }

    /// The first side's cost ratio minus the second's.
    pub fn ratio_difference(&self) -> Option<f64> {
        let (first, second) = self.first.ratio.zip(self.second.ratio)?;
        Some(if costs_tie(first, second) { 0.0 } else { first - second })
    }

    /// The logarithm of the first side's cost over the second's. It is infinite if one is zero.
    pub fn log_cost_ratio(&self) -> Option<f64> {
        let (first, second) = self.first.cost.zip(self.second.cost)?;
        Some(if costs_tie(first, second) { 0.0 } else { first.ln() - second.ln() })
    }

    pub fn log_time_ratio(&self) -> Option<f64> {
        let (first, second) = self.first.seconds.zip(self.second.seconds)?;
        Some(first.max(MIN_SECONDS).ln() - second.max(MIN_SECONDS).ln())
    }

    fn difference(&self, value: Option<f64>) -> Difference {
        let unsolved = self.second.solved_share() - self.first.solved_share();
        let is_any_solved = self.first.cost.is_some() || self.second.cost.is_some();
        let value = value.filter(|_| is_any_solved);
        Difference {
            draw: self.draw,
            unsolved,
            value,
            order: self.first.order(&self.second, value),
        }
    }

    /// Whether the first side's cost is better (`Less`), equal or worse on this instance.
    pub fn cost_order(&self) -> Ordering {
        self.first.order(&self.second, self.log_cost_ratio())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// Differences of cost ratios to a common reference.
    Points,
    /// Logarithms of ratios. A plain ratio would favour its denominator: even if two sides are
    /// equally good, the mean of either ratio is above 1.
    Logarithmic,
}

/// The first side minus the second, on one instance.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    draw: Draw,
    /// The difference in the share of runs without a solution. Unless it is zero, it decides the
    /// instance.
    unsolved: f64,
    value: Option<f64>,
    pub order: Ordering,
}

impl Difference {
    /// `None` where a run without a solution, or a cost of zero, leaves no number to average.
    fn finite_value(&self) -> Option<f64> {
        self.value.filter(|value| self.unsolved == 0.0 && value.is_finite())
    }
}

/// What is tested: the first side minus the second, on each instance that both have run on.
#[derive(Clone)]
pub struct Differences {
    pub(super) scale: Scale,
    pub(super) by_instance: Vec<Difference>,
    /// Each side's runs without a solution.
    pub(super) unsolved: [usize; 2],
    /// The number of instances that are left out because their times cannot be compared.
    pub(super) timed_apart: usize,
    pub(super) timed_out: usize,
    /// A mean difference up to this size does not count.
    pub(super) margin: f64,
}

impl Differences {
    fn new(scale: Scale, values: impl Iterator<Item = (Pair, Option<f64>)>) -> Self {
        let (mut by_instance, mut unsolved) = (Vec::new(), [0; 2]);
        for (pair, value) in values {
            by_instance.push(pair.difference(value));
            unsolved[0] += pair.first.unsolved as usize;
            unsolved[1] += pair.second.unsolved as usize;
        }
        Self { scale, by_instance, unsolved, timed_apart: 0, timed_out: 0, margin: 0.0 }
    }

    /// The differences in cost. The scale `Points` needs a reference that favours neither side. The
    /// logarithmic scale is used in its place if the reference has no cost for an instance that
    /// both sides solved.
    pub fn of_costs(pairs: &[Pair], scale: Scale) -> Self {
        let lacks_ratio = |pair: &Pair| {
            pair.first.cost.and(pair.second.cost).is_some() && pair.ratio_difference().is_none()
        };
        match scale == Scale::Points && !pairs.iter().any(lacks_ratio) {
            true => Self::new(scale, pairs.iter().map(|pair| (*pair, pair.ratio_difference()))),
            false => {
                Self::new(Scale::Logarithmic, pairs.iter().map(|it| (*it, it.log_cost_ratio())))
            }
        }
    }

    /// The differences in time, on the instances where both sides were timed together.
    pub fn of_times(pairs: &[Pair]) -> Self {
        let drifts = pairs.iter().map(|pair| pair.is_timed_together().then_some(0.0));
        Self::of_times_after_drift(pairs, &drifts.collect_vec(), 0.0)
    }

    /// The differences in time, with the machine's drift removed. For each pair, `drifts` has the
    /// part of its [`Pair::log_time_ratio`] that is due to the machine, if that is known. `margin`
    /// is the possible error of the mean drift.
    pub fn of_times_after_drift(pairs: &[Pair], drifts: &[Option<f64>], margin: f64) -> Self {
        let known = pairs.iter().zip(drifts).filter_map(|(pair, &drift)| {
            drift.map(|drift| (*pair, pair.log_time_ratio().map(|ratio| ratio - drift)))
        });
        let known = known.collect_vec();
        // The time of a run that its limit stopped is a lower bound. It can show that the run is
        // slower than the other, and never that it is faster.
        let is_telling = |(pair, ratio): &(Pair, Option<f64>)| {
            pair.first.solved_share() != pair.second.solved_share()
                || match (pair.first.has_timed_out, pair.second.has_timed_out) {
                    (false, false) => true,
                    (true, false) => ratio.is_some_and(|ratio| ratio > 0.0),
                    (false, true) => ratio.is_some_and(|ratio| ratio < 0.0),
                    (true, true) => false,
                }
        };
        let telling = Self::new(Scale::Logarithmic, known.iter().copied().filter(is_telling));
        let timed_out = known.len() - telling.by_instance.len();
        Self { timed_apart: pairs.len() - known.len(), timed_out, margin, ..telling }
    }

    /// The mean difference in points or, on the logarithmic scale, as a factor. It leaves out the
    /// instances that are decided by a run without a solution.
    pub(super) fn mean(&self) -> Option<Estimate> {
        let values = self.by_instance.iter().filter_map(|it| Some((it.draw, it.finite_value()?)));
        let estimate = Estimate::of(&draws::means(values))?;
        let estimate = match self.scale {
            Scale::Points => estimate.in_points(),
            Scale::Logarithmic => estimate.exponential(),
        };
        Some(estimate.out_of(self.by_instance.iter().map(|it| it.draw).sorted().dedup().count()))
    }

    /// One number for each draw, for the tests.
    ///
    /// A run without a solution counts as a larger difference than any between two solutions, but
    /// at most twice as large. A fixed, large penalty would be an outlier that hides a real
    /// difference from the t-test, so that giving up could turn "worse" into "unclear".
    pub(super) fn values(&self) -> Vec<f64> {
        let finite = self.by_instance.iter().filter_map(Difference::finite_value);
        let largest = finite.map(f64::abs).fold(0.0, f64::max);
        let largest = self.margin + if largest > 0.0 { largest } else { 1.0 };
        let value = |it: &Difference| match it.unsolved == 0.0 {
            true => it.value.unwrap_or(0.0).clamp(-largest, largest),
            false => largest * (it.unsolved.signum() + it.unsolved),
        };
        draws::means(self.by_instance.iter().map(|it| (it.draw, value(it))))
    }

    /// `Greater` if the first side has the larger share of runs without a solution.
    pub(super) fn more_unsolved(&self) -> Ordering {
        let excess: f64 = self.unsolved_shares().iter().sum();
        if excess.abs() < SHARE_ROUNDING { Ordering::Equal } else { excess.total_cmp(&0.0) }
    }

    /// For each draw, the difference in the share of runs without a solution.
    pub(super) fn unsolved_shares(&self) -> Vec<f64> {
        draws::means(self.by_instance.iter().map(|it| (it.draw, it.unsolved)))
    }
}

/// The mean of the first side's cost ratio minus the second's, in points, over the instances where
/// both have one. It is only descriptive, and cannot support a verdict if some run has no solution.
pub fn mean_points_above(pairs: &[Pair]) -> Option<Estimate> {
    let values = pairs.iter().filter_map(|pair| Some((pair.draw, pair.ratio_difference()?)));
    Some(Estimate::of(&draws::means(values))?.in_points().out_of(count_draws(pairs)))
}

/// The first side's mean time divided by the second's, on the instances that both sides solved and
/// on which they were timed together. The interval is computed on the logarithmic scale.
pub fn ratio_of_mean_times(pairs: &[Pair]) -> Option<Estimate> {
    let means = |side: fn((f64, f64)) -> f64| {
        let value = |it: &Pair| Some((it.draw, side(it.first.times_beside(&it.second)?)));
        draws::means(pairs.iter().filter_map(value))
    };
    let times = means(|both| both.0).into_iter().zip(means(|both| both.1)).collect_vec();
    Some(Estimate::ratio_of_means(&times)?.as_factor().out_of(count_draws(pairs)))
}

fn count_draws(pairs: &[Pair]) -> usize {
    pairs.iter().map(|pair| pair.draw).sorted().dedup().count()
}
