//! The parent's side of a run in a worker process.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use cdcsp_core::{Instance, Observer, Outcome};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::interrupt::{self, Busy};
use super::live::Live;
use super::measure::Measured;
use super::watchdog::Watchdog;
use crate::experiment::Configuration;
use crate::kinds::command::External;
use crate::support::scratch::Scratch;
use crate::support::write::WriteFailure;

/// How long a worker has to end by itself once it is told to stop.
const GRACE: Duration = Duration::from_secs(1);

/// An error is the machine's fault, such as a full disk. Whatever the solver does is an outcome.
pub fn run(
    configuration: &Configuration,
    instance: &Instance,
    program: Option<&External>,
    live: Option<&Live>,
) -> Result<Measured> {
    let _busy = Busy::begin();
    let folder = tempfile::Builder::new()
        .prefix("cdcsp-")
        .tempdir()
        .context(WriteFailure::of(&std::env::temp_dir()))?;
    let scratch = Scratch(std::path::absolute(folder.path())?);
    if live.is_some() {
        fs::write(scratch.bounds(), "").context(WriteFailure::of(&scratch.0))?;
    }
    let mut worker =
        start(configuration, instance, &scratch).context(WriteFailure::of(&scratch.0))?;
    let begun = Instant::now();
    let watchdog = Watchdog::new(&scratch, configuration, worker.id(), program.is_some());
    let (status, broken_limit) =
        watch(&mut worker, watchdog, &|| live.into_iter().for_each(|it| relay(it, &scratch)))?;
    if status.code() == Some(super::worker::CANNOT_WRITE) {
        return Err(WriteFailure::of(&scratch.0).into());
    }
    let reported = fs::read(scratch.result())
        .ok()
        .and_then(|bytes| serde_json::from_slice::<Measured>(&bytes).ok());
    let mut measured = reported.unwrap_or_else(|| {
        let crash = scratch.explain(format!("the worker process ended with {status}"));
        let untimed = Measured::untimed(Outcome::failed(crash), begun.elapsed().as_secs_f64());
        Measured { was_asked_to_stop: interrupt::was_asked_to_stop(status), ..untimed }
    });
    // A solution that is handed over just as time runs out still counts. Too much memory never
    // does.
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
    // A scheduler signals every process of a job, and may reach the worker first. That is no fault
    // of the solver's, so wait for our own signal, which keeps the run out of the journal.
    if measured.was_asked_to_stop {
        std::thread::sleep(Duration::from_secs(1));
    }
    Ok(measured)
}

fn start(configuration: &Configuration, instance: &Instance, scratch: &Scratch) -> Result<Child> {
    fs::write(scratch.job(), serde_json::to_vec(configuration)?)?;
    let mut file = BufWriter::new(File::create(scratch.instance())?);
    cdcsp_formats::write_instance(instance, &mut file)?;
    file.flush()?;
    // On Linux this link still leads to our own code after a rebuild has replaced the file.
    let program = if cfg!(target_os = "linux") {
        PathBuf::from("/proc/self/exe")
    } else {
        std::env::current_exe()?
    };
    let mut command = Command::new(program);
    command
        .arg0("cdcsp")
        .arg("worker")
        .arg(&scratch.0)
        .current_dir(&configuration.folder)
        .env("RUST_BACKTRACE", "0")
        .process_group(0);
    Ok(command
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(File::create(scratch.errors())?)
        .spawn()?)
}

/// A file that is only half written is skipped, and read again soon.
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

/// Waits for the worker, and gives the limit that it broke, if any. Nothing that it started is left
/// running.
fn watch(
    worker: &mut Child,
    mut watchdog: Watchdog,
    at_each_look: &dyn Fn(),
) -> Result<(ExitStatus, Option<Outcome>)> {
    let group = Pid::from_raw(worker.id() as i32);
    let (mut broken_limit, mut told_to_stop) = (None, None::<Instant>);
    // Most runs are short, so the first looks come quickly.
    let mut pause = Duration::from_micros(200);
    loop {
        if let Some(status) = worker.try_wait()? {
            let _ = killpg(group, Signal::SIGKILL);
            return Ok((status, broken_limit));
        }
        at_each_look();
        match told_to_stop {
            None => {
                broken_limit = watchdog.broken_limit();
                if broken_limit.is_some() || interrupt::stopping() {
                    told_to_stop = Some(Instant::now());
                    let _ = worker.stdin.as_mut().map(|pipe| pipe.write_all(b"stop"));
                }
            }
            Some(when) if when.elapsed() > GRACE => _ = killpg(group, Signal::SIGKILL),
            Some(_) => {}
        }
        std::thread::sleep(pause);
        pause = (pause * 5 / 4).min(Duration::from_millis(10));
    }
}
