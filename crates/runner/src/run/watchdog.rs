//! The limits on a worker. The parent watches them, so that watching costs the solver no CPU time.

use std::time::{Duration, Instant};

use cdcsp_core::Outcome;
use sysinfo::System;

use super::processes::family;
use crate::experiment::Configuration;
use crate::kinds::function::MAX_START_UP_TIME;
use crate::support::scratch::Scratch;

/// A command that prints more than this is assumed to be broken.
const MAX_OUTPUT_BYTES: u64 = 500_000_000;
/// The pause between two checks of output and memory. With very many processes a check is slow, and
/// the pause grows to [`PAUSE_OVER_LOOK`] times the check's duration.
const PAUSE: Duration = Duration::from_millis(40);
const PAUSE_OVER_LOOK: u32 = 4;

pub fn overrun() -> Outcome {
    let mut outcome = Outcome::out_of_time();
    outcome.message = Some("it overran the time limit and was stopped".into());
    outcome
}

pub fn out_of_memory(limit: f64) -> Outcome {
    Outcome::failed(format!("it exceeded the memory limit of {limit} MB"))
}

pub struct Watchdog<'a> {
    scratch: &'a Scratch,
    configuration: &'a Configuration,
    worker: u32,
    /// Whether the solver is an external program. The worker's own memory then does not count.
    is_program: bool,
    begun: Instant,
    started: Option<Instant>,
    next_look: Instant,
    system: System,
}

impl<'a> Watchdog<'a> {
    pub fn new(
        scratch: &'a Scratch,
        configuration: &'a Configuration,
        worker: u32,
        is_program: bool,
    ) -> Self {
        let next_look = Instant::now() + PAUSE;
        Self {
            scratch,
            configuration,
            worker,
            is_program,
            begun: Instant::now(),
            started: None,
            next_look,
            system: System::new(),
        }
    }

    /// The time since the solver was seen to start.
    pub fn elapsed(&self) -> Duration {
        self.started.map(|started| started.elapsed()).unwrap_or_default()
    }

    /// Returns the run's outcome if the run has exceeded a limit and must be stopped.
    pub fn broken_limit(&mut self) -> Option<Outcome> {
        self.started = self.started.or_else(|| self.scratch.started().exists().then(Instant::now));
        if self.started.is_none() && self.begun.elapsed() > MAX_START_UP_TIME {
            return Some(Outcome::failed(format!("it did not start within {MAX_START_UP_TIME:?}")));
        }
        // A solver that obeys its time limit needs a little extra time to return its solution.
        let limit = self.configuration.time_limit;
        if self.started?.elapsed().as_secs_f64() > limit + (0.1 * limit).clamp(1.0, 10.0) {
            return Some(overrun());
        }
        let begun = Instant::now();
        if begun < self.next_look {
            return None;
        }
        let broken_limit = self.too_much_output().or_else(|| self.too_much_memory());
        self.next_look = Instant::now() + PAUSE.max(PAUSE_OVER_LOOK * begun.elapsed());
        broken_limit
    }

    fn too_much_output(&self) -> Option<Outcome> {
        let files = [self.scratch.output(), self.scratch.errors(), self.scratch.solution()];
        let bytes: u64 =
            files.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum();
        (bytes > MAX_OUTPUT_BYTES).then(|| {
            Outcome::failed(format!("its output passed the limit of {MAX_OUTPUT_BYTES} bytes"))
        })
    }

    fn too_much_memory(&mut self) -> Option<Outcome> {
        let limit = self.configuration.memory_limit_mb?;
        let counted =
            family(&mut self.system, self.worker).into_iter().skip(usize::from(self.is_program));
        let bytes: u64 = counted
            .filter_map(|pid| self.system.process(pid))
            .map(|process| process.memory())
            .sum();
        (bytes as f64 > limit * 1e6).then(|| out_of_memory(limit))
    }
}
