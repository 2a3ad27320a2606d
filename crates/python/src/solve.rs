//! Runs a built-in solver without the GIL.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use cdcsp_core::solvers::{Benders, BestOfBreed, Compact, Hybrid, Priority, Tabu};
use cdcsp_core::{Assignment, Instance, Limits, Observer, Outcome, Solver, Status};
use cdcsp_formats::spelling::unknown;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::errors::{NoPlanError, bad_input, no_plan};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::settings::overridden;

const SOLVERS: [&str; 6] = ["compact", "benders", "hybrid", "tabu", "bob", "priority"];
/// The command line's defaults, from `experiments/members.toml`. A test compares them.
const START: &str = "buffer+sunk";
const MEMBERS: [&str; 2] = ["capacity+sunk", "buffer+sunk"];

/// Between two looks for Ctrl-C. A look needs the GIL, and may have to wait for it.
const SIGNAL_PAUSE: Duration = Duration::from_millis(100);

#[derive(Serialize, Deserialize)]
struct OneHeuristic {
    heuristic: Priority,
}

fn solver(name: &str, parameters: &str) -> PyResult<Box<dyn Solver>> {
    let heuristic = |name: &str| name.parse::<Priority>().map_err(bad_input);
    Ok(match name {
        "compact" => Box::new(overridden(Compact::default(), parameters)?),
        "benders" => Box::new(overridden(Benders::default(), parameters)?),
        "hybrid" => Box::new(overridden(Hybrid::default(), parameters)?),
        "tabu" => Box::new(overridden(Tabu::new(heuristic(START)?), parameters)?),
        "bob" => {
            let members = MEMBERS.into_iter().map(heuristic).collect::<PyResult<_>>()?;
            Box::new(overridden(BestOfBreed::new(members), parameters)?)
        }
        "priority" => Box::new(
            overridden(OneHeuristic { heuristic: heuristic(START)? }, parameters)?.heuristic,
        ),
        "exact" | "relaxed" => {
            return Err(bad_input(format!(
                "the solver `{name}` needs CBC, which only the command line has; `compact` also \
                 proves optima"
            )));
        }
        _ => return Err(bad_input(unknown("solver", name, SOLVERS))),
    })
}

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

    /// The exception that a signal's handler has raised, if any.
    pub fn finish(self) -> PyResult<()> {
        self.exception.into_inner().map_or(Ok(()), Err)
    }

    /// A solver with several threads never asks from the caller's. So it runs on another, while the
    /// caller's looks for signals.
    fn watch(&self, solve: impl FnOnce() -> Outcome + Send) -> Outcome {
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

/// Which solver runs, and when it stops.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Search {
    name: String,
    /// A JSON object.
    parameters: String,
    time_limit: f64,
    gap: Option<f64>,
    is_threaded: bool,
}

impl Search {
    pub fn solver(&self) -> PyResult<Box<dyn Solver>> {
        solver(&self.name, &self.parameters)
    }

    /// Call it without the GIL.
    pub fn run(
        &self,
        solver: &dyn Solver,
        instance: &Instance,
        initial: Option<&[Assignment]>,
    ) -> PyResult<Outcome> {
        let (watcher, limits) = (Watcher::new(self.time_limit, self.gap), Limits::default());
        let solve = || match initial {
            Some(assignments) => solver.solve_from(instance, assignments, &limits, &watcher),
            None => solver.solve_observed(instance, &limits, &watcher),
        };
        let mut outcome = if self.is_threaded { watcher.watch(solve) } else { solve() };
        outcome.timed_out &= !watcher.is_close_enough.load(Relaxed);
        watcher.finish().map(|()| outcome)
    }
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    problem: &Problem,
    search: Search,
    initial: Option<&Plan>,
) -> PyResult<Plan> {
    let (solver, initial) = (search.solver()?, initial.map(|it| &it.outcome.assignments[..]));
    py.detach(|| {
        let outcome = search.run(&*solver, problem.instance(), initial)?;
        if !outcome.status.is_solved()
            && let Err(cause) = problem.inner.plan(outcome.clone())
        {
            return Err(no_plan(cause));
        }
        Plan::new(problem, outcome, true)
            .map_err(|reason| NoPlanError::new_err((reason, Status::Failed.name())))
    })
}
