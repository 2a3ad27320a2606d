//! Watches a running solver for Ctrl-C, the time limit and the gap.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use cdcsp_core::{Observer, Outcome};
use pyo3::prelude::*;

/// Between two looks for Ctrl-C. A look needs the GIL, and may have to wait for it.
const SIGNAL_PAUSE: Duration = Duration::from_millis(100);

/// Stops the solver when a signal's handler raises an exception, or when the gap is small enough.
/// It also keeps the time limit, so that the solver's inner loops read the clock only once.
pub struct Watcher {
    start: Instant,
    time_limit: Duration,
    /// In microseconds from the start.
    next_look: AtomicU64,
    /// Python handles signals only on the thread that has called.
    caller: ThreadId,
    exception: OnceLock<PyErr>,
    gap: Option<f64>,
    /// The best cost and bound so far.
    bounds: Mutex<(f64, f64)>,
    is_close_enough: AtomicBool,
}

impl Watcher {
    pub fn new(time_limit: f64, gap: Option<f64>) -> Self {
        Self {
            start: Instant::now(),
            time_limit: Duration::try_from_secs_f64(time_limit).unwrap_or(Duration::MAX),
            next_look: AtomicU64::new(SIGNAL_PAUSE.as_micros() as u64),
            caller: thread::current().id(),
            exception: OnceLock::new(),
            gap,
            bounds: Mutex::new((f64::INFINITY, 0.0)),
            is_close_enough: AtomicBool::new(false),
        }
    }

    /// Whether the gap has become small enough.
    pub fn is_close_enough(&self) -> bool {
        self.is_close_enough.load(Relaxed)
    }

    /// The exception that a signal's handler has raised, if any.
    pub fn finish(self) -> PyResult<()> {
        self.exception.into_inner().map_or(Ok(()), Err)
    }

    /// A solver with several threads never asks from the caller's. So it runs on another, while the
    /// caller's looks for signals.
    pub fn watch(&self, solve: impl FnOnce() -> Outcome + Send) -> Outcome {
        let (running, ended) = channel::<()>();
        thread::scope(|scope| {
            let solver = scope.spawn(move || {
                let _running = running;
                solve()
            });
            while ended.recv_timeout(SIGNAL_PAUSE) == Err(RecvTimeoutError::Timeout) {
                self.should_stop();
            }
            solver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn update(&self, change: impl FnOnce(&mut (f64, f64))) {
        let Some(gap) = self.gap else { return };
        let mut bounds = self.bounds.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut bounds);
        self.is_close_enough.store(bounds.1 >= bounds.0 * (1.0 - gap), Relaxed);
    }
}

impl Observer for Watcher {
    fn on_solution(&self, cost: f64) {
        self.update(|bounds| bounds.0 = cost);
    }

    fn on_bound(&self, bound: f64) {
        self.update(|bounds| bounds.1 = bound);
    }

    fn should_stop(&self) -> bool {
        let elapsed = self.start.elapsed();
        if elapsed.as_micros() as u64 >= self.next_look.load(Relaxed)
            && thread::current().id() == self.caller
        {
            self.next_look.store((elapsed + SIGNAL_PAUSE).as_micros() as u64, Relaxed);
            if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                let _ = self.exception.set(exception);
            }
        }
        elapsed >= self.time_limit
            || self.exception.get().is_some()
            || self.is_close_enough.load(Relaxed)
    }

    fn wants_result(&self) -> bool {
        false
    }
}
