//! Supplies a race's runs. A run is read from the folder if it is stored there, and is otherwise
//! solved and stored.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use itertools::Itertools;

use super::rounds::Evaluator;
use crate::analyse::comparison::{InstanceRuns, capped_ratio};
use crate::analyse::statistics::mean;
use crate::experiment::Experiment;
use crate::run::execute::Executor;
use crate::run::pending::{Batch, Finder, Retry, Task};
use crate::run::progress::Progress;
use crate::store::journal::{Runs, Stored};
use crate::support::hash::Key;

/// A case, and an instance of it.
type Place = (usize, usize);

pub struct Runner<'a> {
    experiment: &'a Experiment,
    executor: Executor<'a>,
    stored: Runs,
    retry: Retry,
    keys: Vec<Vec<Key>>,
    progress: Progress,
    /// The instances on which the reference has been run.
    referenced: std::collections::HashSet<Place>,
    /// For each instance on which the reference has no solution, the first cost that was found. It
    /// replaces the reference's cost.
    stand_ins: BTreeMap<Place, f64>,
}

impl<'a> Runner<'a> {
    pub fn new(
        experiment: &'a Experiment,
        executor: Executor<'a>,
        stored: Runs,
        retry: Retry,
        progress: Progress,
    ) -> Self {
        let keys = experiment.cases.iter().map(|case| case.instance_keys()).collect();
        Self {
            experiment,
            executor,
            stored,
            retry,
            keys,
            progress,
            referenced: Default::default(),
            stand_ins: BTreeMap::new(),
        }
    }

    pub fn finish(self) {
        self.progress.finish();
    }

    /// Makes sure that each wanted solver, and the reference, has its runs on the given instance.
    pub(super) fn complete(&mut self, wanted: &[(Place, usize)]) -> Result<()> {
        let (experiment, mut by_place) = (self.experiment, BTreeMap::<Place, Vec<usize>>::new());
        wanted.iter().for_each(|&(place, solver)| by_place.entry(place).or_default().push(solver));
        let reference = experiment.reference_index();
        let mut finder = Finder::new(experiment, &self.stored, None, self.retry);
        for ((case, instance), mut solvers) in by_place {
            solvers.extend(reference.filter(|_| self.referenced.insert((case, instance))));
            let key = self.keys[case][instance];
            finder.want(Batch { case, instance, ordinal: 0, key, tasks: Vec::new() }, &solvers);
        }
        let pending = finder.finish();
        // The reference's runs count neither in the budget nor in the progress, unless the
        // reference is the default.
        let default = experiment.tune.as_ref().and_then(|tune| experiment.labelled(&tune.default));
        let counts = |task: &Task| Some(task.solver) != reference || reference == default;
        let asked: usize =
            wanted.iter().map(|&(_, solver)| experiment.solvers[solver].runs_per_instance()).sum();
        let tasks = pending.batches.iter().flat_map(|batch| &batch.tasks);
        self.progress.skip(asked.saturating_sub(tasks.filter(|task| counts(task)).count()));
        self.executor.store(&pending.borrowed)?;
        let done = Mutex::new(pending.borrowed);
        self.executor.run(&pending.batches, &|task, run| {
            if counts(&task) {
                self.progress.advance();
            }
            done.lock().unwrap_or_else(PoisonError::into_inner).push(run);
        })?;
        let done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
        done.into_iter().for_each(|run| self.stored.insert(run));
        Ok(())
    }

    fn runs(&self, (case, instance): Place, solver: usize) -> Vec<&Stored> {
        let (experiment, key) = (self.experiment, self.keys[case][instance]);
        let solver = experiment.solvers[solver].on(&experiment.cases[case]);
        let runs = solver
            .repetitions_on(experiment.seed, key)
            .filter_map(|it| self.stored.get(key, it.key(solver.key)));
        runs.collect()
    }

    fn score(&mut self, place: Place, solver: usize) -> InstanceRuns {
        let reference = match self.experiment.reference_index() {
            Some(solver) => {
                mean(&self.runs(place, solver).iter().filter_map(|it| it.record.cost).collect_vec())
            }
            None => self.experiment.cases[place.0].best_known(place.1).map(|known| known.cost),
        };
        let own = self.runs(place, solver).iter().find_map(|run| run.record.cost);
        let reference = reference.or_else(|| Some(*self.stand_ins.entry(place).or_insert(own?)));
        let ratio = |cost: f64| capped_ratio(cost, reference.unwrap_or(cost));
        let runs = self.runs(place, solver);
        let costs = runs.iter().map(|&run| (run, run.record.cost, run.record.cost.map(ratio)));
        // A failed run has used time too. Leaving that time out would help a setting to stay within
        // the cap.
        let seconds = runs.iter().map(|it| it.record.cpu_seconds.unwrap_or(it.record.wall_seconds));
        InstanceRuns { seconds: mean(&seconds.collect_vec()), ..InstanceRuns::of(costs) }
    }
}

pub struct SolverEvaluator<'a, 'b> {
    pub runner: &'a mut Runner<'b>,
    pub sequence: &'a [Place],
    /// The index of each setting's solver.
    pub solvers: &'a [usize],
}

impl Evaluator for SolverEvaluator<'_, '_> {
    fn length(&self) -> usize {
        self.sequence.len()
    }

    fn run(&mut self, runs: &[(usize, usize)]) -> Result<Vec<InstanceRuns>> {
        let wanted = runs
            .iter()
            .map(|&(setting, place)| (self.sequence[place], self.solvers[setting]))
            .collect_vec();
        self.runner.complete(&wanted)?;
        Ok(wanted.into_iter().map(|(place, solver)| self.runner.score(place, solver)).collect())
    }
}
