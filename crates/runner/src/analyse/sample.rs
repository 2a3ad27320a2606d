//! One solver's runs on one case, ready to be paired with another's.

use std::collections::BTreeMap;
use std::ops::Range;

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

    /// The mean of such values. No end of its interval is below zero, as no time or cost is.
    pub fn estimate(values: impl IntoIterator<Item = f64>) -> Option<Estimate> {
        Estimate::of(&values.into_iter().collect::<Vec<_>>()).map(Estimate::non_negative)
    }
}

/// One solver's runs on one case. Each list has a place for every instance, and holds the mean over
/// the repetitions that have a value. So the instance stays the unit of every test, however often
/// it is solved.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Whether any of its runs is stored, solved or not.
    pub is_run: Vec<bool>,
    pub costs: Vec<Option<f64>>,
    pub ratios: Vec<Option<f64>>,
    /// Of every run that did not fail. One that timed out counts with the time that it used.
    pub seconds: Vec<Option<f64>>,
    pub ratio: Option<Estimate>,
    pub time: Option<Estimate>,
    /// Runs that are planned, and runs that prove an optimum.
    pub runs: usize,
    pub proven: usize,
    pub flags: Flags,
    /// `None` unless some instance has several ratios.
    pub spread: Option<Spread>,
    /// The solver's own account of its time, and the means of its further outputs.
    pub reported_time: Option<Estimate>,
    pub outputs: BTreeMap<String, f64>,
    /// Of its solved runs, if a figure shows its convergence.
    pub run_curves: Vec<ConvergenceCurve>,
}

/// How the cost ratio varies between repetitions on the same instance.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// The root of the mean variance within an instance.
    pub deviation: f64,
    /// The means over the instances of their best and their worst repetition.
    pub best: f64,
    pub worst: f64,
}

impl Spread {
    /// From each instance's ratios.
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
    /// From each instance's values alone.
    pub fn of(ratios: Vec<Option<f64>>, seconds: Vec<Option<f64>>) -> Self {
        let estimate = |values: &[Option<f64>]| Metric::estimate(values.iter().flatten().copied());
        Self {
            ratio: estimate(&ratios),
            time: estimate(&seconds),
            ratios,
            seconds,
            ..Self::default()
        }
    }

    /// The ratios and times of some of its instances.
    pub fn part(&self, instances: Range<usize>) -> Self {
        Self::of(self.ratios[instances.clone()].to_vec(), self.seconds[instances].to_vec())
    }

    pub fn values(&self, metric: Metric) -> &[Option<f64>] {
        if metric == Metric::Ratio { &self.ratios } else { &self.seconds }
    }

    pub fn estimate(&self, metric: Metric) -> Option<Estimate> {
        if metric == Metric::Ratio { self.ratio } else { self.time }
    }

    /// Both values for each instance that has both.
    pub fn pairs(&self, other: &Self, metric: Metric) -> Vec<(f64, f64)> {
        self.values(metric)
            .iter()
            .zip(other.values(metric))
            .filter_map(|(a, b)| a.zip(*b))
            .collect()
    }

    /// Its value minus the other's on one instance. Costs that differ by rounding alone give
    /// exactly zero.
    pub fn difference(&self, other: &Self, metric: Metric, instance: usize) -> Option<f64> {
        let (a, b) = (self.values(metric)[instance]?, other.values(metric)[instance]?);
        Some(if metric == Metric::Ratio && costs_tie(a, b) { 0.0 } else { a - b })
    }

    pub fn differences(&self, other: &Self, metric: Metric) -> Vec<f64> {
        (0..self.ratios.len())
            .filter_map(|instance| self.difference(other, metric, instance))
            .collect()
    }

    /// By how many percentage points its cost ratio lies above the other's.
    pub fn points_above(&self, other: &Self) -> Option<Estimate> {
        Estimate::of(&self.differences(other, Metric::Ratio)).map(Estimate::in_points)
    }

    /// Its mean time over the other's.
    pub fn time_over(&self, other: &Self) -> Option<Estimate> {
        Estimate::ratio_of_means(&self.pairs(other, Metric::Seconds)).map(Estimate::non_negative)
    }
}
