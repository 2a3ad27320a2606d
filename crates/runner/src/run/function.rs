//! The parent's side of a Python function's run. Its workers persist between runs.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use cdcsp_core::{Instance, InstanceData, Observer, Outcome, Status};
use serde::Deserialize;
use serde_json::{Value, json};

use super::interrupt::Busy;
use super::isolate::{WorkerProcess, wait_for_own_signal};
use super::live::Live;
use super::measure::Measured;
use super::saved_plans::SavedPlans;
use super::watchdog::{Watchdog, out_of_memory, overrun};
use crate::experiment::imports::Imported;
use crate::experiment::{Configuration, SelfReport};
use crate::kinds::function::{Function, Origin};
use crate::support::scratch::json_lines;
use crate::support::write::WriteFailure;

/// The workers that are waiting for a run. A function never has more workers than there are
/// parallel runs.
static IDLE: Mutex<Vec<Server>> = Mutex::new(Vec::new());

fn idle() -> MutexGuard<'static, Vec<Server>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the workers, and removes their folders. After a signal they do that by themselves.
pub fn end_idle_workers() {
    idle().clear();
}

/// A worker whose Python process has loaded one function.
struct Server {
    process: WorkerProcess,
    origin: Origin,
    /// The instance that the worker read last. Comparing instances is much faster than writing and
    /// reading one again.
    instance: Option<InstanceData>,
    /// How many bytes of the worker's log of imports have been read.
    imports_read: u64,
}

/// How a call ended. The call's plans are saved in separate files.
#[derive(Deserialize)]
struct Answer {
    cpu_seconds: f64,
    wall_seconds: f64,
    /// Set only if the call failed, or says that the instance is infeasible.
    status: Option<Status>,
    message: Option<String>,
    outputs: BTreeMap<String, Value>,
    peak_bytes: Option<f64>,
    /// Whether a thread or a child process was still running after the call.
    left_work: bool,
    /// The CPU time of the process and its finished children, from its start to this answer.
    lifetime_seconds: f64,
}

/// Runs the function once. An error means that the machine failed or that a module was edited.
/// Anything that the function itself does is returned as an outcome.
pub fn run(
    configuration: &Configuration,
    instance: &Instance,
    function: &Function,
    live: Option<&Live>,
) -> Result<Measured> {
    let _busy = Busy::begin();
    let origin = function.origin(&configuration.folder);
    let mut used = take_idle(&origin, instance);
    loop {
        let was_used = used.is_some();
        let mut server = match used.take() {
            Some(server) => server,
            None => Server {
                process: WorkerProcess::start(configuration, |_| Ok(()))?,
                origin: origin.clone(),
                instance: None,
                imports_read: 0,
            },
        };
        let measured = server.call(configuration, instance, function, live)?;
        if let Some(imports) = &configuration.identity.imports {
            imports.add(&server.new_imports()?)?;
        }
        if server.process.is_running() {
            idle().push(server);
        }
        // Earlier runs in the same worker may have left memory in use. So a run that exceeds the
        // memory limit there is repeated in a new worker.
        let lacked_memory = |limit| measured.outcome == out_of_memory(limit);
        if !(was_used && configuration.memory_limit_mb.is_some_and(lacked_memory)) {
            wait_for_own_signal(&measured);
            return Ok(measured);
        }
    }
}

/// Takes an idle worker of the function. It prefers one that has the instance already.
fn take_idle(origin: &Origin, instance: &Instance) -> Option<Server> {
    let mut idle = idle();
    idle.retain_mut(|server| server.process.is_running());
    let own = || idle.iter().enumerate().filter(|(_, server)| server.origin == *origin);
    let (place, _) = own().find(|(_, server)| server.has(instance)).or_else(|| own().next())?;
    Some(idle.remove(place))
}

impl Server {
    fn has(&self, instance: &Instance) -> bool {
        self.instance.as_ref() == Some(instance.data())
    }

    fn request(
        &mut self,
        configuration: &Configuration,
        instance: &Instance,
        function: &Function,
    ) -> Result<()> {
        let (scratch, is_new_instance) = (&self.process.scratch, !self.has(instance));
        if is_new_instance {
            scratch.write_instance(instance)?;
            self.instance = Some(instance.data().clone());
        }
        let request = json!({
            "is_new_instance": is_new_instance,
            "seed": function.seed.unwrap_or_default(),
            "time_limit": configuration.time_limit,
            "parameters": function.parameters,
        });
        fs::write(scratch.request(), request.to_string())?;
        self.process.begin_next_run();
        Ok(())
    }

    /// Calls the function. Afterwards the worker is stopped, unless it can be used for another run.
    fn call(
        &mut self,
        configuration: &Configuration,
        instance: &Instance,
        function: &Function,
        live: Option<&Live>,
    ) -> Result<Measured> {
        let scratch = self.process.scratch.clone();
        self.request(configuration, instance, function).context(WriteFailure::of(&scratch.0))?;
        let mut watchdog = Watchdog::new(&scratch, configuration, self.process.id(), true);
        let is_told_to_stop = || {
            live.is_some_and(|live| {
                SavedPlans::read(&scratch).tell(live);
                live.should_stop()
            })
        };
        let is_over = || scratch.answer().exists() || is_told_to_stop();
        let broken_limit = self.process.watch(&mut watchdog, &is_over)?;
        let answer = fs::read(scratch.answer()).ok();
        let answer = answer.and_then(|bytes| serde_json::from_slice::<Answer>(&bytes).ok());
        let mut measured = match answer {
            Some(answer) => self.answered(answer, configuration)?,
            None => self.cut_short(watchdog.elapsed().as_secs_f64())?,
        };
        match broken_limit {
            // A plan that is handed over just as time runs out still counts.
            Some(limit) if limit.timed_out => {}
            Some(limit) => {
                self.process.stop()?;
                measured.outcome = limit;
            }
            None => {}
        }
        if configuration.untraced {
            measured.trace = Default::default();
        }
        measured.self_report.stderr = scratch.stderr_tail();
        scratch.forget_run().context(WriteFailure::of(&scratch.0))?;
        Ok(measured)
    }

    fn answered(&mut self, answer: Answer, configuration: &Configuration) -> Result<Measured> {
        let exceeded = configuration
            .memory_limit_mb
            .filter(|limit| answer.peak_bytes.is_some_and(|peak| peak > limit * 1e6));
        let mut cpu_seconds = answer.cpu_seconds;
        if answer.left_work || exceeded.is_some() {
            // The CPU time of children is known only once they have ended.
            let lifetime = self.process.stop()?.cpu_seconds.unwrap_or_default();
            cpu_seconds += (lifetime - answer.lifetime_seconds).max(0.0);
        }
        let plans = SavedPlans::read(&self.process.scratch);
        let outcome = match (exceeded, answer.status) {
            (Some(limit), _) => out_of_memory(limit),
            (None, Some(status)) => with_message(Outcome::empty(status), answer.message),
            (None, None) => plans.best(&self.process.scratch).unwrap_or_else(|| {
                let cause = "the function returned None, and had reported no plan";
                with_message(Outcome::empty(Status::NoSolution), Some(cause.into()))
            }),
        };
        Ok(Measured {
            cpu_seconds: Some(cpu_seconds),
            self_report: SelfReport::new(None, &answer.outputs),
            trace: plans.trace(),
            ..Measured::untimed(outcome, answer.wall_seconds)
        })
    }

    /// The result of a call that crashed, or that has to be stopped.
    fn cut_short(&mut self, wall_seconds: f64) -> Result<Measured> {
        let ended = self.process.stop()?;
        let scratch = &self.process.scratch;
        // The worker's clock has run since Python started.
        let before = fs::read_to_string(scratch.started()).ok().and_then(|it| it.parse().ok());
        let cpu_seconds =
            ended.cpu_seconds.zip(before).map(|(all, before): (f64, f64)| all - before);
        let plans = SavedPlans::read(scratch);
        let outcome = match plans.best(scratch).filter(|_| ended.outcome == overrun()) {
            Some(mut best) => {
                best.timed_out = true;
                let cause = "it overran the time limit and was stopped; this is the best plan \
                             that it had reported";
                with_message(best, Some(cause.into()))
            }
            None => ended.outcome,
        };
        Ok(Measured {
            outcome,
            cpu_seconds: cpu_seconds.map(|seconds| seconds.max(0.0)),
            wall_seconds,
            trace: plans.trace(),
            ..ended
        })
    }

    fn new_imports(&mut self) -> Result<Vec<Imported>> {
        let mut bytes = Vec::new();
        // Python may have ended before it made the log.
        if let Ok(mut log) = File::open(self.process.scratch.imports()) {
            log.seek(SeekFrom::Start(self.imports_read))?;
            self.imports_read += log.read_to_end(&mut bytes)? as u64;
        }
        Ok(json_lines(&bytes))
    }
}

fn with_message(mut outcome: Outcome, message: Option<String>) -> Outcome {
    outcome.message = message;
    outcome
}
