//! Each solver against a baseline: wins, ties and losses, and a paired test in each case and over
//! all.

use itertools::Itertools;

use super::comparison::{Comparison, Family, judge, mean_points_above};
use super::pooled::Pool;
use super::statistics::Estimate;
use super::{Metric, Results};
use crate::experiment::Experiment;

pub struct BaselineComparison {
    pub solver: usize,
    pub baseline: usize,
    /// `None` for all cases together.
    pub case: Option<usize>,
    /// The number of instances that one of the two solvers has not run on yet.
    pub unpaired: usize,
    /// The solver's cost ratio minus the baseline's, in points, where both have one.
    pub points_above: Option<Estimate>,
    pub comparison: Comparison,
}

/// The baseline: the solver that the spec names, or else the reference. If the reference proves
/// optima, every heuristic would lose to it, so the first heuristic outside a sweep is the
/// baseline. The same holds if the reference is not a solver.
pub fn chosen(experiment: &Experiment) -> usize {
    let (solvers, reference) = (&experiment.solvers, experiment.reference_index());
    let named =
        solvers.iter().position(|solver| Some(&solver.label) == experiment.baseline.as_ref());
    let has_rivals = experiment.has_proving_reference()
        && solvers.iter().filter(|solver| !solver.proving).count() > 1;
    let first_heuristic = solvers
        .iter()
        .position(|solver| !solver.proving && solver.swept.is_empty() && solver.cases.is_none());
    named
        .or(first_heuristic.filter(|_| has_rivals || reference.is_none()))
        .or(reference)
        .unwrap_or(0)
}

/// Compares each solver with the baseline, and then with the reference if that is another solver.
pub fn all(results: &Results) -> Vec<BaselineComparison> {
    let experiment = &results.experiment;
    let (baseline, reference) = (chosen(experiment), experiment.reference_index());
    let cases = std::iter::once(None).chain((0..experiment.cases.len()).map(Some));
    let families = std::iter::once(baseline).chain(reference).dedup().cartesian_product(cases);
    families.flat_map(|(baseline, case)| against(results, baseline, case)).collect()
}

/// One family of tests: the baseline against each solver that shares a case with it.
fn against(results: &Results, baseline: usize, case: Option<usize>) -> Vec<BaselineComparison> {
    let experiment = &results.experiment;
    let (pool, family) = match case {
        Some(case) => {
            (Pool::of_case(results, case), Family::default().in_one_of(experiment.cases.len()))
        }
        None => (Pool::new(results, (0..experiment.cases.len()).collect()), Family::default()),
    };
    let planned = |solver: usize| {
        let is_shared = |&&case: &&usize| {
            results.sample(case, solver).is_some() && results.sample(case, baseline).is_some()
        };
        let shared = pool.cases().iter().filter(is_shared);
        shared.map(|&case| experiment.cases[case].instances()).sum::<usize>()
    };
    let reference = experiment.reference_index();
    let solvers = (0..experiment.solvers.len())
        .filter(|&solver| solver != baseline && Some(solver) != reference && planned(solver) > 0)
        .collect_vec();
    let differences = solvers.iter().map(|&it| pool.differences([it, baseline], Metric::Ratio));
    let row = |(&solver, comparison)| {
        let pairs = pool.pairs([solver, baseline]);
        let (unpaired, points_above) = (planned(solver) - pairs.len(), mean_points_above(&pairs));
        BaselineComparison { solver, baseline, case, unpaired, points_above, comparison }
    };
    solvers.iter().zip(judge(differences, family)).map(row).collect()
}
