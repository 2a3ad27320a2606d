//! Which of an experiment's runs are still to do.

use std::collections::HashSet;

use itertools::Itertools;

use crate::experiment::{CompatibleKey, Configuration, Experiment, Repetition, Shard};
use crate::store::journal::{Record, Runs, Stored};
use crate::support::hash::Key;

/// A run to do on some instance.
#[derive(Clone, Copy)]
pub struct Task {
    pub solver: usize,
    pub repetition: Repetition,
}

/// An instance, and the runs that it still needs. Numbers are indices into the experiment.
pub struct Batch {
    pub case: usize,
    pub instance: usize,
    /// How many instances come before this one, over all cases.
    pub ordinal: usize,
    pub key: Key,
    pub tasks: Vec<Task>,
}

#[derive(Default)]
pub struct Pending {
    pub batches: Vec<Batch>,
    /// The number of runs that the folder has already.
    pub stored: usize,
    /// Runs that are copied and not solved. They come from another experiment, or from this one
    /// under an earlier key.
    pub borrowed: Vec<Stored>,
}

#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub shard: Option<Shard>,
    pub retry: Retry,
}

/// Stored runs to do again.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Retry {
    /// Also redo the stored runs that failed or found no solution
    #[arg(long = "retry-failed")]
    pub failed: bool,
    /// Also redo the stored runs that reached their time limit, for example because the machine was
    /// busy or asleep
    #[arg(long = "retry-timed-out")]
    pub timed_out: bool,
}

impl Retry {
    fn wants(self, record: &Record) -> bool {
        (self.failed && !record.status.is_solved()) || (self.timed_out && record.timed_out)
    }
}

/// Decides which runs are needed, and which of those are available without solving.
pub struct Finder<'a> {
    experiment: &'a Experiment,
    stored: &'a Runs,
    /// The runs of other experiments.
    elsewhere: Option<&'a Runs>,
    retry: Retry,
    /// The runs that have been asked for. Two solvers of a spec may be identical apart from their
    /// names, and then share their runs.
    claimed: HashSet<(Key, Key)>,
    pending: Pending,
}

impl<'a> Finder<'a> {
    pub fn new(
        experiment: &'a Experiment,
        stored: &'a Runs,
        elsewhere: Option<&'a Runs>,
        retry: Retry,
    ) -> Self {
        Self {
            experiment,
            stored,
            elsewhere,
            retry,
            claimed: HashSet::new(),
            pending: Pending::default(),
        }
    }

    /// Asks for the runs of these solvers on the instance that `batch` names.
    pub fn want(&mut self, mut batch: Batch, solvers: &[usize]) {
        let experiment = self.experiment;
        let elsewhere =
            self.elsewhere.filter(|runs| self.has_all_timed_together(runs, &batch, solvers));
        for &solver in solvers {
            let configuration = experiment.solvers[solver].on(&experiment.cases[batch.case]);
            for repetition in configuration.repetitions_on(experiment.seed, batch.key) {
                let key = repetition.key(configuration.key);
                let holds = |run: &&Stored| !self.retry.wants(&run.record);
                if self.stored.get(batch.key, key).filter(holds).is_some()
                    || !self.claimed.insert((batch.key, key))
                {
                    self.pending.stored += 1;
                    continue;
                }
                let other = elsewhere
                    .and_then(|runs| runs.get(batch.key, key))
                    .or_else(|| self.inherited(configuration, batch.key, repetition));
                match other.filter(|run| !self.retry.wants(&run.record)) {
                    Some(run) => {
                        let record = Record { solver: key, ..run.record.clone() };
                        self.pending.borrowed.push(Stored { record, ..run.clone() });
                    }
                    None => batch.tasks.push(Task { solver, repetition }),
                }
            }
        }
        if !batch.tasks.is_empty() {
            self.pending.batches.push(batch);
        }
    }

    /// An instance's runs are taken from another experiment all together or not at all, because
    /// times from two invocations cannot be compared.
    fn has_all_timed_together(&self, runs: &Runs, batch: &Batch, solvers: &[usize]) -> bool {
        let experiment = self.experiment;
        let keys = solvers.iter().flat_map(|&solver| {
            let solver = experiment.solvers[solver].on(&experiment.cases[batch.case]);
            solver.repetitions_on(experiment.seed, batch.key).map(|it| it.key(solver.key))
        });
        let mut invocations = keys.map(|key| Some(runs.get(batch.key, key)?.invocation));
        matches!(invocations.all_equal_value(), Ok(Some(_)))
    }

    /// Finds a run that is stored under an earlier key, and that would give the same result now.
    fn inherited(
        &self,
        solver: &Configuration,
        instance: Key,
        repetition: Repetition,
    ) -> Option<&'a Stored> {
        solver.compatible_keys(&self.experiment.history).into_iter().find_map(
            |CompatibleKey { key, safe_seconds }| {
                let run = self.stored.get(instance, repetition.key(key))?;
                let Record { status, timed_out, wall_seconds, .. } = run.record;
                safe_seconds
                    .is_none_or(|safe| status.is_solved() && !timed_out && wall_seconds <= safe)
                    .then_some(run)
            },
        )
    }

    /// The order is shuffled by the seed, so that a drift in the machine's speed favours no solver
    /// or case.
    pub fn finish(mut self) -> Pending {
        let seed = self.experiment.seed;
        for Batch { key, tasks, .. } in &mut self.pending.batches {
            tasks.sort_by_cached_key(|task| {
                Key::of(&(seed, key.0, task.solver, task.repetition.index))
            });
        }
        // The journal needs a heading for each change of invocation.
        self.pending.borrowed.sort_by_key(|run| run.invocation);
        self.pending.batches.sort_by_cached_key(|batch| Key::of(&(seed, batch.key.0)));
        self.pending
    }
}

impl Pending {
    /// Finds all runs that an experiment, or one shard of it, still lacks.
    pub fn find(
        experiment: &Experiment,
        stored: &Runs,
        elsewhere: Option<&Runs>,
        scope: Scope,
    ) -> Self {
        let (mut finder, mut ordinals) =
            (Finder::new(experiment, stored, elsewhere, scope.retry), 0..);
        for (case, test_case) in experiment.cases.iter().enumerate() {
            let solvers = experiment.solvers_on(test_case);
            for ((instance, key), ordinal) in
                test_case.instance_keys().into_iter().enumerate().zip(&mut ordinals)
            {
                if scope
                    .shard
                    .is_none_or(|shard| Shard::holding(ordinal, shard.count) == shard.index)
                {
                    finder
                        .want(Batch { case, instance, ordinal, key, tasks: Vec::new() }, &solvers);
                }
            }
        }
        finder.finish()
    }

    pub fn runs(&self) -> usize {
        self.batches.iter().map(|batch| batch.tasks.len()).sum()
    }
}
