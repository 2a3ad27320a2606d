//! What the analysis must know about the paper's kinds. The analysis reads stored experiments,
//! which hold only the kinds' names.

use cdcsp_core::solvers::{Priority, Tabu};
use cdcsp_core::{Instance, Limits, Outcome, Solver};
use serde::{Deserialize, Serialize};

use crate::experiment::members::MemberFile;
use crate::experiment::parameters::{typed, value_text};
use crate::experiment::{Configuration, Experiment};

pub const PRIORITY: &str = "priority";
pub const BOB: &str = "bob";
pub const TABU: &str = "tabu";

/// The kind `priority`. A heuristic alone serialises as its name, and so has no field to sweep.
#[derive(Serialize, Deserialize)]
pub struct OneHeuristic {
    pub heuristic: Priority,
}

impl Solver for OneHeuristic {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        self.heuristic.solve(instance, limits)
    }
}

/// `None` unless the solver is one priority heuristic.
pub fn heuristic_of(solver: &Configuration) -> Option<Priority> {
    (solver.kind == PRIORITY)
        .then(|| typed::<OneHeuristic>(&solver.parameters).ok())?
        .map(|one| one.heuristic)
}

/// How one of the paper's solvers uses priority heuristics, and which ones. `None` if they are
/// swept, because the label then shows them.
pub fn heuristics_used(solver: &Configuration) -> Option<(&'static str, Vec<String>)> {
    let (verb, parameter) = match solver.kind.as_str() {
        PRIORITY => ("is", "heuristic"),
        BOB => ("runs", "members"),
        TABU if !solver.parts.is_empty() => ("reassigns by", "start"),
        TABU => ("starts from", "start"),
        _ => return None,
    };
    let value =
        solver.parameters.get(parameter).filter(|_| solver.swept_value(parameter).is_none())?;
    let names = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    Some((verb, names.iter().map(value_text).collect()))
}

/// Whether a solver is, on this case, tabu search as the paper has it: from the selected start,
/// with the formula's list size, and with iterations that grow by Equation 11.
pub fn is_the_papers_tabu(experiment: &Experiment, solver: usize, case: usize) -> bool {
    let (solver, case) = (&experiment.solvers[solver], &experiment.cases[case]);
    let is_papers = |tabu: Tabu| {
        let formula = case.data_centers().map(Tabu::default_list_size);
        // A folder of release 0.1.0 does not record the selected start heuristic, so the built-in
        // one is assumed.
        let selected = experiment
            .start
            .or_else(|| Some(MemberFile::find("".as_ref(), None).ok()?.chosen.start));
        tabu.iterations.is_none()
            && (tabu.list_size.is_none() || tabu.list_size == formula)
            && Some(tabu.start) == selected
    };
    solver.kind == TABU && solver.parts.is_empty() && typed(&solver.parameters).is_ok_and(is_papers)
}
