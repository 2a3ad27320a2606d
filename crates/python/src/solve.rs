//! Runs a built-in solver without the GIL.

use cdcsp_core::solvers::{Benders, BestOfBreed, Compact, Hybrid, Priority, Tabu};
use cdcsp_core::{Assignment, Instance, Limits, Outcome, Solver, Status};
use cdcsp_formats::spelling::unknown;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::errors::{NoPlanError, bad_input, no_plan};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::settings::overridden;
use crate::watcher::Watcher;

const SOLVERS: [&str; 6] = ["compact", "benders", "hybrid", "tabu", "bob", "priority"];
/// The command line's defaults, from `experiments/members.toml`. A test compares them.
const START: &str = "buffer+sunk";
const MEMBERS: [&str; 2] = ["capacity+sunk", "buffer+sunk"];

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
        outcome.timed_out &= !watcher.is_close_enough();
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
