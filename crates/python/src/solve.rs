//! Runs a built-in solver without the GIL.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use cdcsp_core::solvers::{BestOfBreed, Compact, Hybrid, Priority, Tabu};
use cdcsp_core::{Limits, Observer, Solver, Status};
use cdcsp_formats::spelling::unknown;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::errors::{NoPlanError, bad_input, no_plan};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::settings::overridden;

const SOLVERS: [&str; 5] = ["compact", "hybrid", "tabu", "bob", "priority"];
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
struct Watcher {
    start: Instant,
    time_limit: Duration,
    /// In microseconds from the start.
    next_look: AtomicU64,
    exception: OnceLock<PyErr>,
    gap: Option<f64>,
    /// The best cost and bound so far.
    bounds: Mutex<(f64, f64)>,
    is_close_enough: AtomicBool,
}

impl Watcher {
    fn new(time_limit: f64, gap: Option<f64>) -> Self {
        Self {
            start: Instant::now(),
            time_limit: Duration::try_from_secs_f64(time_limit).unwrap_or(Duration::MAX),
            next_look: AtomicU64::new(SIGNAL_PAUSE.as_micros() as u64),
            exception: OnceLock::new(),
            gap,
            bounds: Mutex::new((f64::INFINITY, 0.0)),
            is_close_enough: AtomicBool::new(false),
        }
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
        if elapsed.as_micros() as u64 >= self.next_look.load(Relaxed) {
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

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    problem: &Problem,
    name: &str,
    parameters: &str,
    time_limit: f64,
    gap: Option<f64>,
    initial: Option<&Plan>,
) -> PyResult<Plan> {
    let (solver, watcher) = (solver(name, parameters)?, Watcher::new(time_limit, gap));
    let (instance, limits) = (problem.instance(), Limits::default());
    py.detach(|| {
        let mut outcome = match initial {
            Some(plan) => solver.solve_from(instance, &plan.outcome.assignments, &limits, &watcher),
            None => solver.solve_observed(instance, &limits, &watcher),
        };
        if let Some(exception) = watcher.exception.into_inner() {
            return Err(exception);
        }
        outcome.timed_out &= !watcher.is_close_enough.into_inner();
        if !outcome.status.is_solved()
            && let Err(cause) = problem.inner.plan(outcome.clone())
        {
            return Err(no_plan(cause));
        }
        Plan::new(problem, outcome, true)
            .map_err(|reason| NoPlanError::new_err((reason, Status::Failed.name())))
    })
}
