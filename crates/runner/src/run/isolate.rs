//! The parent's side of a run in a worker process.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use cdcsp_core::{Instance, Observer, Outcome};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use tempfile::TempDir;

use super::interrupt::{self, Busy};
use super::live::Live;
use super::measure::Measured;
use super::watchdog::Watchdog;
use super::worker::{CANNOT_WRITE, NEXT_RUN, STOP};
use crate::experiment::Configuration;
use crate::kinds::command::External;
use crate::support::scratch::Scratch;
use crate::support::write::WriteFailure;

/// How long a worker has to end by itself once it is told to stop.
const GRACE: Duration = Duration::from_secs(1);
const MIN_PAUSE: Duration = Duration::from_micros(200);
const MAX_PAUSE: Duration = Duration::from_millis(10);

/// Does one run in a worker. An error means that the machine failed, for example with a full disk.
/// Anything that the solver does is returned as an outcome.
pub fn run(
    configuration: &Configuration,
    instance: &Instance,
    program: Option<&External>,
    live: Option<&Live>,
) -> Result<Measured> {
    let _busy = Busy::begin();
    let mut worker = WorkerProcess::start(configuration, |scratch| {
        live.map_or(Ok(()), |_| fs::write(scratch.bounds(), ""))?;
        scratch.write_instance(instance)
    })?;
    let scratch = worker.scratch.clone();
    let mut watchdog = Watchdog::new(&scratch, configuration, worker.id(), program.is_some());
    let broken_limit = worker.watch(&mut watchdog, &|| {
        live.into_iter().for_each(|it| relay(it, &scratch));
        false
    })?;
    let mut measured = worker.stop()?;
    // A solution that arrives just as time runs out still counts. A solution that needed too much
    // memory never counts.
    if let Some(broken_limit) = broken_limit
        .filter(|broken_limit| !(broken_limit.timed_out && measured.outcome.status.is_solved()))
    {
        let late_program = program.filter(|_| broken_limit.timed_out);
        match late_program.and_then(|program| program.saved_answer(instance, &scratch)) {
            Some(answer) => {
                measured.outcome = answer.outcome;
                measured.outcome.timed_out = true;
                measured.outcome.message = Some(
                    "it overran the time limit and was stopped; this is the solution that it had \
                     saved"
                        .into(),
                );
                measured.self_report = answer.self_report;
                if !configuration.untraced {
                    measured.trace = answer.trace;
                }
            }
            None => measured.outcome = broken_limit,
        }
    }
    measured.self_report.stderr = scratch.stderr_tail();
    wait_for_own_signal(&measured);
    Ok(measured)
}

/// A scheduler signals every process of a job, and may reach the worker first. That is not the
/// solver's fault. So this waits for the parent's own signal, which keeps the run out of the
/// journal.
pub fn wait_for_own_signal(measured: &Measured) {
    if measured.was_asked_to_stop {
        std::thread::sleep(Duration::from_secs(1));
    }
}

/// Passes the worker's bounds to `live`, and a request to stop to the worker. A file that is only
/// half written is skipped, and read again soon.
fn relay(live: &Live, scratch: &Scratch) {
    if let Some(latest) =
        fs::read(scratch.bounds()).ok().and_then(|it| serde_json::from_slice(&it).ok())
    {
        live.update(|bounds| *bounds = latest);
    }
    if live.should_stop() {
        let _ = File::create(scratch.finish_request());
    }
}

/// A worker and its temporary folder. Dropping this value ends the worker and removes the folder.
pub struct WorkerProcess {
    child: Child,
    status: Option<ExitStatus>,
    begun: Instant,
    pub scratch: Scratch,
    _folder: TempDir,
}

impl WorkerProcess {
    /// `prepare` writes what the worker needs besides its configuration.
    pub fn start(
        configuration: &Configuration,
        prepare: impl FnOnce(&Scratch) -> io::Result<()>,
    ) -> Result<Self> {
        let (_folder, scratch) =
            Scratch::temporary().context(WriteFailure::of(&std::env::temp_dir()))?;
        let child = prepare(&scratch)
            .and_then(|()| spawn(configuration, &scratch))
            .context(WriteFailure::of(&scratch.0))?;
        Ok(Self { child, status: None, begun: Instant::now(), scratch, _folder })
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    fn kill_group(&self) {
        let _ = killpg(Pid::from_raw(self.id() as i32), Signal::SIGKILL);
    }

    /// The worker's exit status, if it has ended. All processes that it started are then killed.
    fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        if self.status.is_none() {
            self.status = self.child.try_wait()?.inspect(|_| self.kill_group());
        }
        Ok(self.status)
    }

    pub fn is_running(&mut self) -> bool {
        matches!(self.status(), Ok(None))
    }

    /// Sends a command to the worker. A failure is ignored, because [`Self::watch`] notices a
    /// worker that has ended.
    fn send(&mut self, byte: u8) {
        let _ = self.child.stdin.as_mut().map(|pipe| pipe.write_all(&[byte]));
    }

    /// Tells a persistent worker to start its next run.
    pub fn begin_next_run(&mut self) {
        self.send(NEXT_RUN);
    }

    /// Waits until the worker ends, `is_over` returns true, or a signal comes. If the worker
    /// exceeds a limit before that, this returns the run's outcome.
    pub fn watch(
        &mut self,
        watchdog: &mut Watchdog,
        is_over: &dyn Fn() -> bool,
    ) -> Result<Option<Outcome>> {
        let mut pauses = Pauses::default();
        while self.status()?.is_none() && !is_over() && !interrupt::stopping() {
            if let Some(broken_limit) = watchdog.broken_limit() {
                return Ok(Some(broken_limit));
            }
            pauses.sleep();
        }
        Ok(None)
    }

    /// Ends the worker if it is still running, and returns what it has reported.
    pub fn stop(&mut self) -> Result<Measured> {
        if self.status()?.is_none() {
            self.send(STOP);
        }
        let (told_to_stop, mut pauses) = (Instant::now(), Pauses::default());
        let status = loop {
            match self.status()? {
                Some(status) => break status,
                None if told_to_stop.elapsed() > GRACE => self.kill_group(),
                None => {}
            }
            pauses.sleep();
        };
        if status.code() == Some(CANNOT_WRITE) {
            return Err(WriteFailure::of(&self.scratch.0).into());
        }
        let reported = fs::read(self.scratch.result())
            .ok()
            .and_then(|bytes| serde_json::from_slice::<Measured>(&bytes).ok());
        Ok(reported.unwrap_or_else(|| {
            let crash = self.scratch.explain(format!("the worker process ended with {status}"));
            let seconds = self.begun.elapsed().as_secs_f64();
            let untimed = Measured::untimed(Outcome::failed(crash), seconds);
            Measured { was_asked_to_stop: interrupt::was_asked_to_stop(status), ..untimed }
        }))
    }
}

impl Drop for WorkerProcess {
    fn drop(&mut self) {
        if self.is_running() {
            let _ = self.stop();
        }
    }
}

fn spawn(configuration: &Configuration, scratch: &Scratch) -> io::Result<Child> {
    fs::write(scratch.job(), serde_json::to_vec(configuration)?)?;
    // On Linux this link still leads to our own code after a rebuild has replaced the file.
    let program = if cfg!(target_os = "linux") {
        PathBuf::from("/proc/self/exe")
    } else {
        std::env::current_exe()?
    };
    Command::new(program)
        .arg0("cdcsp")
        .arg("worker")
        .arg(&scratch.0)
        .current_dir(&configuration.folder)
        .env("RUST_BACKTRACE", "0")
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        // Appending lets the file be emptied between two runs.
        .stderr(File::options().append(true).create(true).open(scratch.errors())?)
        .spawn()
}

/// The pauses between checks on a worker. Most runs are short, so the first pauses are short too.
#[derive(Default)]
struct Pauses(Duration);

impl Pauses {
    fn sleep(&mut self) {
        self.0 = (self.0 * 5 / 4).clamp(MIN_PAUSE, MAX_PAUSE);
        std::thread::sleep(self.0);
    }
}
