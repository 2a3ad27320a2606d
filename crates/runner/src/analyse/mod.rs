//! From stored runs to samples that pair up by instance. Everything after this reads samples, never solvers.

pub mod claims;
pub mod comparisons;
mod frame;
#[cfg(test)]
pub mod made_up;
pub mod numbers;
pub mod selection;
pub mod sensitivity;
pub mod statistics;
#[cfg(test)]
mod tests;
pub mod tuning;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::Result;
use polars::prelude::DataFrame;

use crate::plan::{Experiment, Shard};
use crate::store::journal::Runs;
use crate::store::provenance::Machine;
pub use frame::estimate_columns;
use statistics::Estimate;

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
}

/// What can be amiss with a run, as a column of `summary.csv` and in words.
pub const FLAGS: [(&str, &str); 7] = [
    ("missing", "not run yet"),
    ("failed", "failed"),
    ("no_solution", "without a solution"),
    ("timed_out", "timed out"),
    ("repaired", "repaired"),
    ("no_reference", "without a reference cost"),
    ("unproven_reference", "against an unproven reference"),
];

/// How many runs have each of [`FLAGS`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flags(pub [usize; FLAGS.len()]);

impl Flags {
    /// Such as `2 failed, 5 repaired`; empty if nothing is amiss.
    pub fn describe(&self) -> String {
        let parts: Vec<String> = self
            .0
            .iter()
            .zip(FLAGS)
            .filter(|(count, _)| **count > 0)
            .map(|(count, (_, words))| format!("{count} {words}"))
            .collect();
        parts.join(", ")
    }

    pub fn count(&self, column: &str) -> usize {
        FLAGS.iter().position(|(name, _)| *name == column).map_or(0, |position| self.0[position])
    }

    /// Whether a number rests on fewer or weaker runs than planned. A repaired run is a full result.
    pub fn weakens(&self) -> bool {
        self.0.iter().sum::<usize>() > self.count("repaired")
    }

    pub fn unsolved(&self) -> usize {
        self.count("failed") + self.count("no_solution")
    }
}

impl std::iter::Sum for Flags {
    fn sum<I: Iterator<Item = Self>>(flags: I) -> Self {
        flags.fold(Self::default(), |sum, flags| {
            Self(std::array::from_fn(|position| sum.0[position] + flags.0[position]))
        })
    }
}

/// One solver's runs on one case. Each list has a place for every instance.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub costs: Vec<Option<f64>>,
    pub ratios: Vec<Option<f64>>,
    /// Of every run that did not fail. One that timed out counts with the time that it used.
    pub seconds: Vec<Option<f64>>,
    pub ratio: Option<Estimate>,
    pub time: Option<Estimate>,
    pub proven: usize,
    pub flags: Flags,
}

impl Sample {
    pub fn values(&self, metric: Metric) -> &[Option<f64>] {
        if metric == Metric::Ratio { &self.ratios } else { &self.seconds }
    }

    pub fn estimate(&self, metric: Metric) -> Option<Estimate> {
        if metric == Metric::Ratio { self.ratio } else { self.time }
    }

    /// Both values for each instance that has both.
    pub fn pairs(&self, other: &Self, metric: Metric) -> Vec<(f64, f64)> {
        self.values(metric).iter().zip(other.values(metric)).filter_map(|(a, b)| a.zip(*b)).collect()
    }

    pub fn differences(&self, other: &Self, metric: Metric) -> Vec<f64> {
        self.pairs(other, metric).into_iter().map(|(a, b)| a - b).collect()
    }

    /// By how many percentage points its cost ratio lies above the other's.
    pub fn points_above(&self, other: &Self) -> Option<Estimate> {
        Estimate::of(&self.differences(other, Metric::Ratio)).map(|estimate| estimate.scaled(100.0, 0.0))
    }

    /// Its mean time over the other's.
    pub fn time_over(&self, other: &Self) -> Option<Estimate> {
        Estimate::ratio_of_means(&self.pairs(other, Metric::Seconds))
    }
}

pub struct Results {
    pub experiment: Experiment,
    /// The table `runs.csv`.
    pub runs: DataFrame,
    /// By case and solver. A solver that does not run on a case has none.
    pub samples: BTreeMap<(usize, usize), Sample>,
    pub inventory: Inventory,
}

/// What the stored runs say about themselves.
#[derive(Default)]
pub struct Inventory {
    /// Each machine, and its number of runs.
    pub machines: Vec<(Arc<Machine>, usize)>,
    pub missing_shards: BTreeSet<usize>,
    pub shards: Option<usize>,
    pub torn: usize,
    /// Infeasible draws, for each case.
    pub redraws: Vec<u64>,
    /// The runs of each solver that ended with each message.
    pub causes: BTreeMap<(usize, String), usize>,
    /// For each solver: runs whose proof or bound another solver's solution disproves.
    pub disproved: BTreeMap<usize, usize>,
}

impl Results {
    pub fn new(experiment: Experiment, shards: Option<usize>, stored: &Runs) -> Result<Self> {
        let mut inventory =
            Inventory { shards, torn: stored.torn, redraws: vec![0; experiment.cases.len()], ..Inventory::default() };
        let (mut rows, mut ordinals) = (Vec::new(), 0..);
        for (case_index, case) in experiment.cases.iter().enumerate() {
            let solvers = experiment.solvers_on(case);
            for ((instance, key), ordinal) in case.instance_keys().into_iter().enumerate().zip(&mut ordinals) {
                let first = rows.len();
                for &solver in &solvers {
                    match stored.get(key, experiment.solvers[solver].key) {
                        Some(run) => rows.push(frame::Row { case: case_index, instance, solver, run }),
                        None => inventory.missing_shards.extend(shards.map(|count| Shard::holding(ordinal, count))),
                    }
                }
                inventory.take_in(&rows[first..]);
            }
        }
        let (runs, samples) = frame::build(&experiment, &rows)?;
        Ok(Self { experiment, runs, samples, inventory })
    }

    pub fn sample(&self, case: usize, solver: usize) -> Option<&Sample> {
        self.samples.get(&(case, solver))
    }

    /// A case's samples, by solver.
    pub fn of_case(&self, case: usize) -> impl Iterator<Item = (usize, &Sample)> {
        self.samples.range((case, 0)..(case + 1, 0)).map(|(&(_, solver), sample)| (solver, sample))
    }

    /// The sample of the solver with this label.
    pub fn labelled(&self, case: usize, label: &str) -> Option<&Sample> {
        self.sample(case, self.experiment.solvers.iter().position(|solver| solver.label == label)?)
    }

    /// Among `solvers`, the one with the lowest mean. A mean over fewer instances is not comparable, so only the
    /// solvers with the most values compete. Ties go to the first.
    pub fn lowest(
        &self,
        case: usize,
        solvers: impl IntoIterator<Item = usize>,
        metric: Metric,
    ) -> Option<(usize, &Sample)> {
        let scored = solvers.into_iter().filter_map(|solver| {
            self.sample(case, solver).and_then(|sample| Some((sample.estimate(metric)?, solver, sample)))
        });
        scored
            .min_by(|a, b| b.0.n.cmp(&a.0.n).then(a.0.mean.total_cmp(&b.0.mean)))
            .map(|(_, solver, sample)| (solver, sample))
    }

    pub fn flags(&self) -> Flags {
        self.samples.values().map(|sample| sample.flags).sum()
    }
}

impl Inventory {
    /// Counts the runs on one instance.
    fn take_in(&mut self, rows: &[frame::Row]) {
        if let Some(first) = rows.first() {
            self.redraws[first.case] += u64::from(first.run.record.redraws);
        }
        let cheapest = rows.iter().filter_map(|row| row.run.record.cost).fold(f64::INFINITY, f64::min);
        for frame::Row { solver, run, .. } in rows {
            match self.machines.iter_mut().find(|(machine, _)| *machine == run.machine) {
                Some((_, count)) => *count += 1,
                None => self.machines.push((run.machine.clone(), 1)),
            }
            let record = &run.record;
            if !record.status.is_solved() {
                *self
                    .causes
                    .entry((*solver, record.message.clone().unwrap_or_else(|| record.status.to_string())))
                    .or_default() += 1;
            }
            let proof = record.cost.filter(|_| record.status == cdcsp_core::Status::Optimal);
            if proof
                .into_iter()
                .chain(record.lower_bound)
                .any(|bound| bound > cheapest * (1.0 + 2.0 * cdcsp_core::solvers::OPTIMALITY_GAP))
            {
                *self.disproved.entry(*solver).or_default() += 1;
            }
        }
    }
}
