//! An experiment together with its stored runs.

use std::collections::HashMap;

use anyhow::Result;
use itertools::Itertools;

use super::comparison::{Rank, Scale};
use super::draws::{self, Draw};
use super::grouping::{Samples, group};
use super::inventory::Inventory;
use super::rows::{self, Row};
use super::sheet::Sheet;
use super::{Flags, Metric, Sample, runs};
use crate::experiment::parameters::label;
use crate::experiment::{Configuration, Experiment, SEED};
use crate::store::journal::Runs;

pub struct Results {
    pub experiment: Experiment,
    /// There is no sample for a solver in a case that it does not run on.
    pub samples: Samples,
    pub inventory: Inventory,
    /// See [`rows::penalty_ratio`].
    pub penalty_ratio: f64,
    /// The draws by case and instance.
    pub(super) draws: Vec<Vec<Draw>>,
    /// `None` unless some solver sweeps its seed.
    with_seeds_pooled: Option<Box<Self>>,
}

/// A copy of the experiment in which settings that differ only in their seed are repetitions of one
/// solver. Also returns the new index of each original solver.
fn pool_seeds(experiment: &Experiment) -> Option<(Experiment, Vec<usize>)> {
    experiment.solvers.iter().find(|solver| solver.swept_value(SEED).is_some())?;
    let mut pooled = Experiment { solvers: Vec::new(), ..experiment.clone() };
    let (mut positions, mut indices) = (HashMap::new(), Vec::new());
    for solver in &experiment.solvers {
        let swept: Vec<_> = solver.swept.iter().filter(|(name, _)| name != SEED).cloned().collect();
        let new_label = label(&solver.name, &swept);
        for named in [Some(&mut pooled.reference), pooled.baseline.as_mut()].into_iter().flatten() {
            if *named == solver.label {
                named.clone_from(&new_label);
            }
        }
        let index = *positions.entry(new_label.clone()).or_insert_with(|| {
            pooled.solvers.push(Configuration {
                label: new_label,
                swept,
                repetitions: Some(0),
                ..solver.clone()
            });
            pooled.solvers.len() - 1
        });
        pooled.solvers[index].repetitions =
            Some(pooled.solvers[index].runs_per_instance() + solver.runs_per_instance());
        indices.push(index);
    }
    Some((pooled, indices))
}

impl Results {
    /// The results, and the table `runs.csv`.
    pub fn new(
        experiment: Experiment,
        shards: Option<usize>,
        stored: &Runs,
    ) -> Result<(Self, Sheet)> {
        let (rows, missing_shards) = rows::collect(&experiment, shards, stored)?;
        Self::of_stored(
            experiment,
            rows,
            Inventory {
                shards,
                missing_shards,
                damage: stored.damage.clone(),
                ..Inventory::default()
            },
        )
    }

    /// Like `new`, but from these rows. It fills the inventory from them.
    pub(super) fn of_stored(
        experiment: Experiment,
        mut rows: Vec<Row>,
        mut inventory: Inventory,
    ) -> Result<(Self, Sheet)> {
        inventory.redraws = vec![0; experiment.cases.len()];
        rows::by_instance(&rows).for_each(|instance| inventory.take_in(instance));
        let sheet = runs::sheet(&experiment, &rows)?;
        let mut results = Self { inventory, ..Self::of_rows(experiment, &rows)? };
        if let Some((pooled, indices)) = pool_seeds(&results.experiment) {
            rows.iter_mut().for_each(|row| row.solver = indices[row.solver]);
            rows::set_ratios(&pooled, &mut rows)?;
            results.with_seeds_pooled = Some(Box::new(Self::of_rows(pooled, &rows)?));
        }
        Ok((results, sheet))
    }

    fn of_rows(experiment: Experiment, rows: &[Row]) -> Result<Self> {
        let samples = group(&experiment, rows)?;
        Ok(Self {
            samples,
            inventory: Inventory::default(),
            penalty_ratio: rows::penalty_ratio(rows),
            draws: draws::of(&experiment),
            with_seeds_pooled: None,
            experiment,
        })
    }

    /// The results to draw conclusions from. A sweep over the seed counts as repetitions here,
    /// because the best seed is only the luckiest one. Only the original results have an inventory.
    pub fn for_conclusions(&self) -> &Self {
        self.with_seeds_pooled.as_deref().unwrap_or(self)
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
        self.sample(case, self.experiment.labelled(label)?)
    }

    /// Among `solvers`, the one with the lowest mean. Only those that solved the most runs compete,
    /// on the instances that all of them solved. Ties go to the first.
    pub fn lowest(
        &self,
        case: usize,
        solvers: impl IntoIterator<Item = usize>,
        metric: Metric,
    ) -> Option<(usize, &Sample)> {
        let samples = solvers.into_iter().filter_map(|it| Some((it, self.sample(case, it)?)));
        let samples = samples.filter(|(_, sample)| sample.estimate(metric).is_some());
        let rivals = samples.min_set_by_key(|(_, sample)| Rank::new(sample.solved(), None));
        // The solvers may have failed on different instances.
        let is_common =
            |it: usize| rivals.iter().all(|(_, sample)| sample.instances[it].cost.is_some());
        let common = (0..self.experiment.cases[case].instances()).map(is_common).collect_vec();
        rivals.into_iter().min_by_key(|(_, sample)| sample.rank_on(metric, |it| common[it]))
    }

    /// The scale on which to compare these solvers' costs. If the reference is a heuristic among
    /// these solvers, ratios to it would favour it, so logarithms are used.
    pub fn scale(&self, solvers: &[usize]) -> Scale {
        let reference = self.experiment.reference_index();
        let is_one_of_them = reference.is_some_and(|reference| solvers.contains(&reference));
        match self.experiment.has_proving_reference() || !is_one_of_them {
            true => Scale::Points,
            false => Scale::Logarithmic,
        }
    }

    /// Whether these solvers were timed together on this instance.
    pub fn is_timed_together(&self, case: usize, instance: usize, solvers: &[usize]) -> bool {
        let samples = solvers.iter().filter_map(|&solver| self.sample(case, solver));
        let runs = samples.map(|sample| sample.instances[instance]).filter(|runs| runs.is_run());
        runs.map(|runs| runs.invocation).all_equal()
    }

    /// Whether the solvers' mean times in this case cannot be compared. Interrupting and resuming
    /// an experiment separates the runs of only a few instances, which does no harm.
    pub fn is_timed_apart(&self, case: usize, solvers: &[usize]) -> bool {
        let instances = self.experiment.cases[case].instances();
        let apart = (0..instances).filter(|&it| !self.is_timed_together(case, it, solvers));
        2 * apart.count() > instances
    }

    /// The solvers that were timed separately from the largest group of solvers. The groups are
    /// taken from the case's first instance that has more than one group.
    pub fn timed_apart(&self, case: usize, solvers: &[usize]) -> Vec<usize> {
        let mut instances = 0..self.experiment.cases[case].instances();
        let instance = instances.find(|&it| !self.is_timed_together(case, it, solvers));
        let invocation = |&solver: &usize| {
            let runs = self.sample(case, solver)?.instances[instance?];
            runs.is_run().then_some((runs.invocation, solver))
        };
        let groups = solvers.iter().filter_map(invocation).into_group_map().into_values();
        // Among groups of equal size, the one with the first solver counts as the largest.
        let by_size = groups.sorted_by_key(|group| (std::cmp::Reverse(group.len()), group[0]));
        by_size.skip(1).flatten().sorted().collect()
    }

    pub fn flags(&self) -> Flags {
        self.samples.values().map(|sample| sample.flags).sum()
    }
}
