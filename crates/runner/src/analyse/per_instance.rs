//! Each solver's result on each instance, as a paper on benchmarks lists it.

use cdcsp_core::solvers::OPTIMALITY_GAP;

use super::Results;
use super::comparison::{InstanceRuns, Rank};
use crate::experiment::{BestKnown, Source};

pub struct InstanceResults {
    pub case: usize,
    pub instance: usize,
    pub best_known: Option<BestKnown>,
    /// The results of the solvers that have run on the instance, in the solvers' order.
    pub entries: Vec<SolverResult>,
}

pub struct SolverResult {
    pub solver: usize,
    pub runs: InstanceRuns,
    /// The gap of the mean cost, in percent. It is measured from the best known cost if the
    /// experiment has such costs, and otherwise from the reference.
    pub gap: Option<f64>,
    /// Whether this solver has the best mean cost, and whether it has the cheapest run. Ties count.
    pub has_best_mean: bool,
    pub has_best_run: bool,
    /// Whether a run is cheaper than the best known cost.
    pub is_record: bool,
}

pub fn has_best_known(results: &Results) -> bool {
    let cases = results.experiment.cases.iter();
    cases.into_iter().any(|case| (0..case.instances()).any(|it| case.best_known(it).is_some()))
}

/// The results on each instance. Generated instances are left out if the reference is a solver,
/// because `runs.csv` then has the same information.
pub fn all(results: &Results) -> Vec<InstanceResults> {
    let (experiment, has_best_known) = (&results.experiment, has_best_known(results));
    let is_listed = |source: &Source| {
        matches!(source, Source::Files(_)) || experiment.reference_index().is_none()
    };
    let cases = experiment.cases.iter().enumerate().filter(|(_, case)| is_listed(&case.source));
    let places = cases.flat_map(|(index, case)| (0..case.instances()).map(move |it| (index, it)));
    places.map(|(case, instance)| of(results, case, instance, has_best_known)).collect()
}

fn of(results: &Results, case: usize, instance: usize, has_best_known: bool) -> InstanceResults {
    let best_known = results.experiment.cases[case].best_known(instance);
    let all = || {
        let runs = results.of_case(case).map(|(solver, it)| (solver, it.instances[instance]));
        runs.filter(|(_, runs)| runs.is_run())
    };
    let run_rank = |runs: &InstanceRuns| Rank::new(1.0, runs.lowest_cost);
    let best_mean = all().map(|(_, runs)| runs.rank()).min();
    let best_run = all().map(|(_, runs)| run_rank(&runs)).min();
    let gap = |runs: &InstanceRuns| {
        let ratio = match has_best_known {
            true => {
                let (cost, known) = (runs.cost?, best_known?.cost);
                if super::costs_tie(cost, known) { 1.0 } else { cost / known }
            }
            false => runs.ratio?,
        };
        Some(100.0 * (ratio - 1.0)).filter(|gap| gap.is_finite())
    };
    let entry = |(solver, runs): (usize, InstanceRuns)| SolverResult {
        solver,
        runs,
        gap: gap(&runs),
        has_best_mean: runs.cost.is_some() && Some(runs.rank()) == best_mean,
        has_best_run: runs.cost.is_some() && Some(run_rank(&runs)) == best_run,
        // Published costs are rounded, and published proofs have a tolerance.
        is_record: (runs.lowest_cost.zip(best_known))
            .is_some_and(|(cost, known)| cost < known.cost * (1.0 - OPTIMALITY_GAP)),
    };
    InstanceResults { case, instance, best_known, entries: all().map(entry).collect() }
}
