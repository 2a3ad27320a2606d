//! Does an experiment's pending runs in parallel, and stores each as it ends.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::{Result, anyhow, bail};
use cdcsp_core::Instance;
use cdcsp_generator::Counties;
use rayon::prelude::*;

use super::interrupt;
use super::measure::{Checked, UsualTimes};
use super::pending::{Batch, Pending, Task};
use super::progress::Progress;
use super::solve::solve;

use crate::experiment::{Configuration, Experiment, Source};
use crate::kinds::{Algorithm, Kinds};
use crate::store::invocation::Invocation;
use crate::store::journal::{Journal, Record, Stored};
use crate::store::{Folder, provenance::Machine};
use crate::support::escape::printable;

/// A journal keeps at most this many characters of a message.
const MAX_MESSAGE_LENGTH: usize = 600;

/// Does the pending runs on `jobs` threads.
pub fn execute(
    experiment: &Experiment,
    pending: &Pending,
    folder: &Folder,
    journal: &mut Journal,
    kinds: &Kinds,
    jobs: usize,
) -> Result<()> {
    interrupt::runs_are_stored();
    pending.borrowed.iter().try_for_each(|run| journal.append(run))?;
    if pending.batches.is_empty() {
        return Ok(());
    }
    let executor = Executor::new(experiment, folder, journal, kinds, jobs)?;
    let progress = Progress::new(&experiment.name, pending.runs());
    let result = executor.run(&pending.batches, &|_, _| progress.advance());
    progress.finish();
    result
}

/// What the runs of one experiment share.
pub struct Executor<'a> {
    experiment: &'a Experiment,
    folder: &'a Folder,
    kinds: &'a Kinds,
    journal: Mutex<&'a mut Journal>,
    machine: Arc<Machine>,
    invocation: Invocation,
    threads: rayon::ThreadPool,
    /// Each case's county table. Cases with the same table share it.
    counties: Vec<Arc<Option<Counties>>>,
    /// `None` if some solver runs in a worker. A worker times every short run twice and keeps the
    /// shorter time, which had warm caches. For fairness, the other solvers are then timed twice
    /// too.
    usual_times: Option<UsualTimes>,
}

impl<'a> Executor<'a> {
    pub fn new(
        experiment: &'a Experiment,
        folder: &'a Folder,
        journal: &'a mut Journal,
        kinds: &'a Kinds,
        jobs: usize,
    ) -> Result<Self> {
        let (mut tables, mut counties) = (HashMap::new(), Vec::new());
        for case in &experiment.cases {
            let hash = match &case.source {
                Source::Generated(from) => Some(&from.counties_hash),
                Source::Files(_) => None,
            };
            counties.push(match tables.entry(hash) {
                Entry::Occupied(read) => Arc::clone(read.get()),
                Entry::Vacant(unread) => {
                    Arc::clone(unread.insert(Arc::new(folder.counties(case)?)))
                }
            });
        }
        let is_timed_in_a_worker = |solver: &Configuration| {
            kinds.build(solver).is_ok_and(|built| {
                matches!(built.algorithm, Algorithm::Solver(_))
                    && (built.traits.needs_a_worker() || solver.memory_limit_mb.is_some())
            })
        };
        Ok(Self {
            experiment,
            folder,
            kinds,
            journal: Mutex::new(journal),
            machine: Arc::new(Machine::this(jobs)),
            invocation: Invocation::new(),
            threads: rayon::ThreadPoolBuilder::new().num_threads(jobs).build()?,
            counties,
            usual_times: (!experiment.solvers.iter().any(is_timed_in_a_worker))
                .then(UsualTimes::default),
        })
    }

    /// Copies runs that need no solving into the journal.
    pub fn store(&self, runs: &[Stored]) -> Result<()> {
        let _busy = interrupt::Busy::begin();
        let mut journal = self.journal.lock().unwrap_or_else(PoisonError::into_inner);
        runs.iter().try_for_each(|run| journal.append(run))
    }

    /// Does the runs in these batches. `on_stored` is called for each run once it is in the
    /// journal.
    pub fn run(&self, batches: &[Batch], on_stored: &(dyn Fn(Task, Stored) + Sync)) -> Result<()> {
        let unmade = OnceLock::new();
        // An instance is built for its first run, and dropped after its last run.
        let runs = batches.iter().flat_map(|batch| {
            let shared = Arc::new(OnceLock::new());
            batch.tasks.iter().map(move |&task| (batch, task, shared.clone()))
        });
        let result = self.threads.install(|| {
            runs.par_bridge().try_for_each(|(batch, task, shared)| {
                let (case, counties) =
                    (&self.experiment.cases[batch.case], &*self.counties[batch.case]);
                match shared
                    .get_or_init(|| self.folder.instance(case, batch.instance, counties.as_ref()))
                {
                    Ok((instance, redraws)) => {
                        on_stored(task, self.run_one(batch, task, instance, *redraws)?)
                    }
                    // The other instances are still solved. Stopping here would also stop every
                    // resumed run at this instance.
                    Err(error) => {
                        unmade.get_or_init(|| {
                            anyhow!("case {}, instance {}: {error:#}", case.label, batch.instance)
                        });
                    }
                }
                Ok(())
            })
        });
        result.and(unmade.into_inner().map_or(Ok(()), Err))
    }

    fn run_one(
        &self,
        batch: &Batch,
        Task { solver, repetition }: Task,
        instance: &Instance,
        redraws: u32,
    ) -> Result<Stored> {
        let configuration = &self.experiment.solvers[solver]
            .on(&self.experiment.cases[batch.case])
            .with_seed(repetition.seed);
        let usual = self.usual_times.as_ref().and_then(|times| times.get(batch.case, solver));
        let Checked { outcome, cost, cpu_seconds, wall_seconds, self_report, trace } =
            solve(configuration, instance, self.kinds, usual)?;
        self.usual_times.iter().for_each(|times| times.add(batch.case, solver, cpu_seconds));
        refuse_edited(configuration)?;
        self.folder.record_imports(configuration)?;
        let record = Record {
            instance: batch.key,
            solver: repetition.key(configuration.key),
            status: outcome.status,
            cost: cost.map(|cost| cost.total),
            lower_bound: outcome.lower_bound.filter(|bound| bound.is_finite()),
            cpu_seconds,
            wall_seconds,
            repaired: outcome.repaired,
            timed_out: outcome.timed_out,
            redraws,
            self_report: self_report.if_any(),
            trace,
            message: outcome
                .message
                .map(|message| printable(&message).chars().take(MAX_MESSAGE_LENGTH).collect()),
        };
        let run = Stored { record, machine: self.machine.clone(), invocation: self.invocation };
        self.store(std::slice::from_ref(&run))?;
        Ok(run)
    }
}

/// Fails if a solver's files have changed since the experiment started. Its run must not be stored
/// under the key of the old files.
fn refuse_edited(configuration: &Configuration) -> Result<()> {
    if let Some(module) = configuration.imports().iter().find_map(|it| it.changed_file()) {
        let solver = &configuration.name;
        bail!("the solver {solver}'s module {module} changed while the experiment was running");
    }
    match configuration.identity.dependencies().find(|file| file.has_changed()) {
        Some(file) => bail!(
            "the solver {}'s file {} changed while the experiment was running; if the solver does \
             not use that file, list the files that it does use in `depends`",
            configuration.name,
            file.name
        ),
        None => Ok(()),
    }
}
