//! What changes for the solvers of an experiment that has extended instances.

use crate::experiment::{Configuration, INITIAL, TestCase};
use crate::kinds::Kinds;

/// Marks the solvers that choose their sites for the peaks. Such a solver proves nothing, so it is
/// not taken for the optimum.
pub fn mark_solvers(solvers: &mut [Configuration], cases: &[TestCase], kinds: &Kinds) {
    for solver in solvers {
        if cases.iter().any(|case| case.is_extended() && solver.runs_on(case)) {
            solver.plans_for_peaks = plans_for_peaks(solver, kinds);
            solver.proving &= !solver.plans_for_peaks;
        }
    }
}

fn plans_for_peaks(solver: &Configuration, kinds: &Kinds) -> bool {
    let has_members = !solver.parts.is_empty() && !solver.parameters.contains_key(INITIAL);
    match has_members {
        true => solver.parts.iter().all(|part| plans_for_peaks(part, kinds)),
        false => kinds.build(solver).is_ok_and(|built| !built.algorithm.takes_extensions()),
    }
}
