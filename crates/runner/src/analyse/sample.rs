//! One solver's runs on one case, ready to be paired with another's.

use std::collections::BTreeMap;
use std::ops::Range;

use super::comparison::{InstanceRuns, Rank};
use super::convergence::ConvergenceCurve;
use super::flags::Flags;
use super::statistics::{Estimate, costs_tie, mean};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Ratio,
    Seconds,
}

impl Metric {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ratio => "cost_ratio",
            Self::Seconds => "cpu_seconds",
        }
    }

    /// The metric's mean over these runs.
    pub fn of(self, runs: &InstanceRuns) -> Option<f64> {
        if self == Self::Ratio { runs.ratio } else { runs.seconds }
    }

    /// The mean of these values. The interval stops at zero, because no time or cost is negative.
    pub fn estimate(values: impl IntoIterator<Item = f64>) -> Option<Estimate> {
        Estimate::of(&values.into_iter().collect::<Vec<_>>()).map(Estimate::non_negative)
    }
}

/// One solver's runs on one case.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// There is an entry for every instance, even if it has not been run.
    pub instances: Vec<InstanceRuns>,
    pub ratio: Option<Estimate>,
    pub time: Option<Estimate>,
    /// The number of planned runs, and the number of runs that prove an optimum.
    pub runs: usize,
    pub proven: usize,
    pub flags: Flags,
    /// `None` unless some instance has several ratios.
    pub spread: Option<Spread>,
    /// The mean time that the solver reports itself, and the means of its extra outputs.
    pub reported_time: Option<Estimate>,
    pub outputs: BTreeMap<String, f64>,
    /// The curve of each run, if a figure shows this solver's convergence.
    pub run_curves: Vec<ConvergenceCurve>,
}

/// How the cost ratio varies between repetitions on the same instance.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// The square root of the mean variance within an instance.
    pub deviation: f64,
    /// The means over the instances of their best and their worst repetition.
    pub best: f64,
    pub worst: f64,
}

impl Spread {
    /// Computes the spread from the cost ratios on each instance.
    pub fn of(instances: &[Vec<f64>]) -> Option<Self> {
        let over = |fewest: usize, value: fn(&[f64]) -> Option<f64>| {
            let enough = instances.iter().filter(|ratios| ratios.len() >= fewest);
            mean(&enough.filter_map(|ratios| value(ratios)).collect::<Vec<_>>())
        };
        let variance = |ratios: &[f64]| {
            let centre = mean(ratios)?;
            Some(
                ratios.iter().map(|ratio| (ratio - centre).powi(2)).sum::<f64>()
                    / (ratios.len() - 1) as f64,
            )
        };
        Some(Self {
            deviation: over(2, variance)?.sqrt(),
            best: over(1, |ratios| ratios.iter().copied().reduce(f64::min))?,
            worst: over(1, |ratios| ratios.iter().copied().reduce(f64::max))?,
        })
    }
}

impl Sample {
    /// Makes a sample from the runs on each instance, without flags or other details.
    pub fn of(instances: Vec<InstanceRuns>) -> Self {
        let estimate = |metric: Metric| {
            let values = instances.iter().filter_map(|runs| metric.of(runs));
            Some(Metric::estimate(values)?.out_of(instances.len()))
        };
        let (ratio, time) = (estimate(Metric::Ratio), estimate(Metric::Seconds));
        Self { ratio, time, instances, ..Self::default() }
    }

    /// The runs on some of its instances.
    pub fn part(&self, instances: Range<usize>) -> Self {
        Self::of(self.instances[instances].to_vec())
    }

    pub fn estimate(&self, metric: Metric) -> Option<Estimate> {
        if metric == Metric::Ratio { self.ratio } else { self.time }
    }

    /// How many instances the solver solved. If only some repetitions solved an instance, it counts
    /// as that fraction.
    pub fn solved(&self) -> f64 {
        self.instances.iter().map(InstanceRuns::solved_share).sum()
    }

    pub fn rank(&self, metric: Metric) -> Rank {
        self.rank_on(metric, |_| true)
    }

    /// As `rank`, with the mean taken over some of the instances.
    pub fn rank_on(&self, metric: Metric, counts: impl Fn(usize) -> bool) -> Rank {
        let value = |(instance, runs): (usize, &InstanceRuns)| {
            let value = if metric == Metric::Ratio { runs.relative_cost } else { runs.seconds };
            value.filter(|_| counts(instance))
        };
        let values: Vec<f64> = self.instances.iter().enumerate().filter_map(value).collect();
        Rank::new(self.solved(), mean(&values))
    }

    /// Its value minus the other's on one instance. Costs that differ by rounding alone give
    /// exactly zero.
    pub fn difference(&self, other: &Self, metric: Metric, instance: usize) -> Option<f64> {
        let (a, b) =
            (metric.of(&self.instances[instance])?, metric.of(&other.instances[instance])?);
        Some(if metric == Metric::Ratio && costs_tie(a, b) { 0.0 } else { a - b })
    }

    pub fn differences(&self, other: &Self, metric: Metric) -> Vec<f64> {
        (0..self.instances.len())
            .filter_map(|instance| self.difference(other, metric, instance))
            .collect()
    }

    /// By how many percentage points its cost ratio lies above the other's.
    pub fn points_above(&self, other: &Self) -> Option<Estimate> {
        let differences = Estimate::of(&self.differences(other, Metric::Ratio))?;
        Some(differences.in_points().out_of(self.instances.len()))
    }

    /// This sample's mean time divided by the other's.
    pub fn time_over(&self, other: &Self) -> Option<Estimate> {
        let both = self.instances.iter().zip(&other.instances);
        let times: Vec<_> = both.filter_map(|(ours, theirs)| ours.times_beside(theirs)).collect();
        Some(Estimate::ratio_of_means(&times)?.as_factor().out_of(self.instances.len()))
    }
}
