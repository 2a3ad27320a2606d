//! The worker process. It does one run, or keeps a Python process for many runs, and has a thread
//! that watches the parent.
//!
//! Standard input is a pipe from the parent. Each byte on it is a command. The end of the pipe
//! means that the parent has died, even if that was by `kill -9`.

use std::fs;
use std::io::{self, Read, Write};
use std::process::{ChildStdin, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use cdcsp_core::{Instance, Outcome};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use sysinfo::System;

use super::interrupt::was_asked_to_stop;
use super::live::Live;
use super::measure::{Clock, Measured, measure, measure_live};
use super::processes::family;
use super::watchdog::{out_of_memory, overrun};
use crate::experiment::{Configuration, Trace};
use crate::kinds::function::Function;
use crate::kinds::{Algorithm, Kinds};
use crate::support::scratch::Scratch;

/// A worker's exit status when the temporary folder is full. That is not the solver's fault.
pub const CANNOT_WRITE: i32 = 74;

/// The parent's commands.
pub const STOP: u8 = b's';
pub const NEXT_RUN: u8 = b'n';

const REPORTING_PAUSE: Duration = Duration::from_millis(50);

struct Worker {
    scratch: Scratch,
    clock: Clock,
    /// The elapsed and CPU clocks at the solver's start. The thread that takes this lock to finish
    /// decides the outcome.
    start: Mutex<(Instant, Duration)>,
}

pub fn main(scratch: Scratch, kinds: &Kinds) -> Result<()> {
    // Orphaned processes then become this worker's children, so that even a daemon stays under the
    // limits.
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_child_subreaper(true)?;
    let configuration: Configuration = serde_json::from_slice(&fs::read(scratch.job())?)?;
    let algorithm = kinds.build(&configuration)?.algorithm;
    let clock =
        if matches!(algorithm, Algorithm::Solver(_)) { Clock::Process } else { Clock::Children };
    let worker: &Worker = Box::leak(Box::new(Worker {
        scratch,
        clock,
        start: Mutex::new((Instant::now(), clock.now())),
    }));
    let scratch = &worker.scratch;
    let mut measured = match algorithm {
        Algorithm::Function(function) => return worker.supervise(&function),
        Algorithm::Solver(solver) => {
            let instance = worker.begin(|_| Ok(()))?;
            if scratch.bounds().exists() {
                let live: &Live = Box::leak(Box::default());
                std::thread::spawn(|| keep_parent_informed(live, scratch));
                measure_live(&*solver, instance, &configuration.limits(), clock, live)
            } else {
                measure(&*solver, instance, &configuration, clock, None)
            }
        }
        // A program's CPU time is known only when all its children have ended, so `finish` reads
        // it.
        Algorithm::Program(program) => {
            let instance = worker.begin(|instance| program.prepare(instance, scratch))?;
            let begun = Instant::now();
            let answer = program.run(instance, &configuration.limits(), scratch);
            let was_asked_to_stop = answer.exit.is_some_and(was_asked_to_stop);
            Measured {
                was_asked_to_stop,
                self_report: answer.self_report,
                trace: if configuration.untraced { Trace::default() } else { answer.trace },
                ..Measured::untimed(answer.outcome, begun.elapsed().as_secs_f64())
            }
        }
    };
    // A short spike of memory between two checks still shows in the peak.
    if let Some(limit) =
        configuration.memory_limit_mb.filter(|&limit| worker.peak_bytes() > limit * 1e6)
    {
        measured.outcome = out_of_memory(limit);
    }
    worker.finish(Ok(measured))
}

fn keep_parent_informed(live: &Live, scratch: &Scratch) {
    while !scratch.finish_request().exists() {
        std::thread::sleep(REPORTING_PAUSE);
        let _ = serde_json::to_vec(&live.bounds()).map(|bytes| fs::write(scratch.bounds(), bytes));
    }
    live.stop();
}

impl Worker {
    /// Reads the instance, and starts the clocks of the one run. The process ends with that run, so
    /// the instance is never freed.
    fn begin(
        &'static self,
        prepare: impl FnOnce(&Instance) -> io::Result<()>,
    ) -> Result<&'static Instance> {
        std::thread::spawn(|| self.watch_parent(None));
        let instance = cdcsp_formats::read_instance(&self.scratch.instance())?;
        let prepared = prepare(&instance);
        *self.start.lock().unwrap_or_else(PoisonError::into_inner) =
            (Instant::now(), self.clock.now());
        if prepared.and_then(|()| fs::write(self.scratch.started(), "")).is_err() {
            signal_hook::low_level::exit(CANNOT_WRITE);
        }
        Ok(Box::leak(Box::new(instance)))
    }

    /// Starts the Python process, which communicates with the parent directly. This function
    /// reports only the end of that process, with its total CPU time.
    fn supervise(&'static self, function: &Function) -> Result<()> {
        let mut python = function.server(&self.scratch)?.stdin(Stdio::piped()).spawn()?;
        let requests = python.stdin.take();
        std::thread::spawn(|| self.watch_parent(requests));
        // Waiting fails if the other thread has waited for the process first. That thread is then
        // finishing already.
        let Ok(status) = python.wait() else { self.finish(Err(overrun())) };
        if status.code() == Some(CANNOT_WRITE) {
            signal_hook::low_level::exit(CANNOT_WRITE);
        }
        let cause = fs::read_to_string(self.scratch.load_error())
            .unwrap_or_else(|_| self.scratch.explain(format!("Python ended with {status}")));
        let crash = Measured::untimed(Outcome::failed(cause), 0.0);
        self.finish(Ok(Measured { was_asked_to_stop: was_asked_to_stop(status), ..crash }))
    }

    fn watch_parent(&self, mut requests: Option<ChildStdin>) {
        let mut order = [0];
        while matches!(io::stdin().read(&mut order), Ok(1)) {
            match &mut requests {
                Some(python) if order == [NEXT_RUN] => _ = python.write_all(&order),
                _ => self.finish(Err(overrun())),
            }
        }
        let _turn = self.start.lock();
        kill_descendants();
        let _ = fs::remove_dir_all(&self.scratch.0);
        std::process::exit(1);
    }

    /// The largest resident size of any one child process. On Linux a child's peak starts at its
    /// parent's peak, so the value counts only if it is above this worker's own peak.
    fn peak_bytes(&self) -> f64 {
        let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
        let peak = |who| getrusage(who).map_or(0.0, |usage| usage.max_rss() as f64 * unit);
        Some(peak(UsageWho::RUSAGE_CHILDREN))
            .filter(|&children| children > peak(UsageWho::RUSAGE_SELF))
            .unwrap_or(0.0)
    }

    /// Reports a finished run, or the outcome of one that was cut short, and ends the process.
    fn finish(&self, end: Result<Measured, Outcome>) -> ! {
        let start = self.start.lock().unwrap_or_else(PoisonError::into_inner);
        let wall_seconds = start.0.elapsed().as_secs_f64();
        kill_descendants();
        let cpu_seconds = Some(self.clock.now().saturating_sub(start.1).as_secs_f64());
        let measured = match end {
            Ok(measured) if self.clock == Clock::Children => Measured { cpu_seconds, ..measured },
            Ok(measured) => measured,
            Err(outcome) => Measured { cpu_seconds, ..Measured::untimed(outcome, wall_seconds) },
        };
        if let Err(error) = serde_json::to_vec(&measured)
            .map_err(Into::into)
            .and_then(|bytes| fs::write(self.scratch.result(), bytes))
        {
            say!("{error}");
            signal_hook::low_level::exit(CANNOT_WRITE);
        }
        // `exit` would run CBC's static destructors while it may still be solving.
        signal_hook::low_level::exit(0)
    }
}

/// Kills all descendants and waits for them. Waiting also adds their CPU time to
/// [`Clock::Children`].
fn kill_descendants() {
    let (mut system, start) = (System::new(), Instant::now());
    // An error means that no child is left.
    while let Ok(status) = waitpid(None, Some(WaitPidFlag::WNOHANG)) {
        if status == WaitStatus::StillAlive {
            for pid in family(&mut system, std::process::id()).iter().skip(1) {
                let _ = kill(nix::unistd::Pid::from_raw(pid.as_u32() as i32), Signal::SIGKILL);
            }
            if start.elapsed() > Duration::from_secs(5) {
                return;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}
