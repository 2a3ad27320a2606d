//! Each solver against a baseline: wins, ties and losses, and a paired test in each case and over
//! all.

use std::collections::BTreeMap;

use super::statistics::{ALPHA, Estimate, holm, mean, t_test};
use super::{Metric, Results};
use crate::experiment::{Experiment, Source};
use crate::support::hash::Key;

pub struct BaselineComparison {
    pub solver: usize,
    pub baseline: usize,
    /// `None` for all cases together.
    pub case: Option<usize>,
    /// Instances on which the solver is cheaper, equal and dearer.
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// Instances that one of the two has no ratio for.
    pub unpaired: usize,
    /// The solver's cost ratio minus the baseline's, in points.
    pub difference: Option<Estimate>,
    pub p: Option<f64>,
    /// Adjusted over the solvers.
    pub p_holm: Option<f64>,
}

impl BaselineComparison {
    pub fn is_clear(&self) -> bool {
        self.p_holm.is_some_and(|p| p < ALPHA)
    }
}

/// The one that the spec names, or else the reference. Every heuristic loses to a proven optimum,
/// though, so then the first heuristic outside a sweep is the baseline for the others.
pub fn chosen(experiment: &Experiment) -> usize {
    let (solvers, reference) = (&experiment.solvers, experiment.reference_index());
    let named =
        solvers.iter().position(|solver| Some(&solver.label) == experiment.baseline.as_ref());
    let has_rivals =
        solvers[reference].proving && solvers.iter().filter(|solver| !solver.proving).count() > 1;
    let first_heuristic = solvers
        .iter()
        .position(|solver| !solver.proving && solver.swept.is_empty() && solver.cases.is_none());
    named.or(first_heuristic.filter(|_| has_rivals)).unwrap_or(reference)
}

/// Against the baseline, and then against the reference if that is another solver.
pub fn all(results: &Results) -> Vec<BaselineComparison> {
    let experiment = &results.experiment;
    let (baseline, reference) = (chosen(experiment), experiment.reference_index());
    let draws = draws(experiment);
    let mut duels = Vec::new();
    for baseline in
        [Some(baseline), (reference != baseline).then_some(reference)].into_iter().flatten()
    {
        for case in std::iter::once(None).chain((0..experiment.cases.len()).map(Some)) {
            let solvers = (0..experiment.solvers.len())
                .filter(|&solver| solver != baseline && solver != reference);
            let mut family: Vec<BaselineComparison> = solvers
                .filter_map(|solver| duel(results, &draws, solver, baseline, case))
                .collect();
            let adjusted = holm(&family.iter().map(|duel| duel.p).collect::<Vec<_>>());
            family.iter_mut().zip(adjusted).for_each(|(duel, p)| duel.p_holm = p);
            duels.extend(family);
        }
    }
    duels
}

/// For each case and instance, the random draw or the file behind it. Under several generator
/// settings one draw gives several instances, which are far from independent.
pub fn draws(experiment: &Experiment) -> Vec<Vec<(Key, usize)>> {
    let of_case = |source: &Source| match source {
        Source::Generated(from) => {
            let stream = Key::of(&(from.size, from.seed));
            (0..from.instances).map(|index| (stream, index)).collect()
        }
        Source::Files(files) => files.iter().map(|file| (file.key, 0)).collect(),
    };
    experiment.cases.iter().map(|case| of_case(&case.source)).collect()
}

/// One value for each draw: the mean over the instances that it gave. These are what a test over
/// several cases pairs.
pub fn by_draw(values: impl IntoIterator<Item = ((Key, usize), f64)>) -> Vec<f64> {
    let mut grouped: BTreeMap<(Key, usize), Vec<f64>> = BTreeMap::new();
    values.into_iter().for_each(|(draw, value)| grouped.entry(draw).or_default().push(value));
    grouped.values().filter_map(|values| mean(values)).collect()
}

/// `None` if the two share none of the cases.
fn duel(
    results: &Results,
    draws: &[Vec<(Key, usize)>],
    solver: usize,
    baseline: usize,
    case: Option<usize>,
) -> Option<BaselineComparison> {
    let (mut differences, mut instances) = (Vec::new(), 0);
    for case in case.map_or(0..draws.len(), |case| case..case + 1) {
        if let Some((ours, theirs)) =
            results.sample(case, solver).zip(results.sample(case, baseline))
        {
            let difference =
                |(instance, &draw)| Some((draw, ours.difference(theirs, Metric::Ratio, instance)?));
            differences.extend(draws[case].iter().enumerate().filter_map(difference));
            instances += draws[case].len();
        }
    }
    let count = |holds: fn(f64) -> bool| {
        differences.iter().filter(|(_, difference)| holds(*difference)).count()
    };
    let independent = by_draw(differences.iter().copied());
    (instances > 0).then(|| BaselineComparison {
        solver,
        baseline,
        case,
        wins: count(|difference| difference < 0.0),
        ties: count(|difference| difference == 0.0),
        losses: count(|difference| difference > 0.0),
        unpaired: instances - differences.len(),
        difference: Estimate::of(&independent).map(Estimate::in_points),
        p: t_test(&independent).map(|(_, p)| p),
        p_holm: None,
    })
}
