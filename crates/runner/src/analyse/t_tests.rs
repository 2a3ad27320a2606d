//! The paper's paired t-tests between the solvers of each case. They cover the instances that both
//! have a value for, and give no verdict.

use anyhow::Result;
use polars::prelude::Column;

use super::sheet::{Sheet, estimate_columns};
use super::statistics::{Estimate, holm, t_test, wilcoxon};
use super::{Metric, Results};
use crate::support::escape::inert;

/// With more solvers than this the pairs would outnumber the runs. Each solver is then compared
/// only with the reference and with the cheapest other solver.
pub const ALL_PAIRS_UP_TO: usize = 64;

pub struct TTest {
    pub case: usize,
    pub metric: Metric,
    pub solvers: [usize; 2],
    /// The first solver's value minus the second's.
    pub difference: Option<Estimate>,
    pub t: Option<f64>,
    pub p: Option<f64>,
    /// The p-value with Holm's adjustment within the case and metric.
    pub p_holm: Option<f64>,
    pub p_wilcoxon: Option<f64>,
    /// The first solver's wins, ties and losses. They include the instances that the test leaves
    /// out.
    pub tally: [usize; 3],
}

/// One family of tests, with Holm's adjustment over it.
pub fn family(
    results: &Results,
    case: usize,
    metric: Metric,
    pairs: impl Iterator<Item = [usize; 2]>,
) -> Vec<TTest> {
    let compare = |solvers: [usize; 2]| {
        let (first, second) =
            (results.sample(case, solvers[0])?, results.sample(case, solvers[1])?);
        let (mut differences, mut tally) = (Vec::new(), [0; 3]);
        let mut timed_apart = 0;
        for (instance, (ours, theirs)) in first.instances.iter().zip(&second.instances).enumerate()
        {
            let difference = first.difference(second, metric, instance);
            differences.extend(difference);
            if ours.is_run() && theirs.is_run() {
                tally[(ours.order(theirs, difference) as isize + 1) as usize] += 1;
                timed_apart += usize::from(ours.invocation != theirs.invocation);
            }
        }
        // As in `Results::is_timed_apart`, a few such instances do no harm.
        if metric == Metric::Seconds && 2 * timed_apart > first.instances.len() {
            (differences, tally) = (Vec::new(), [0; 3]);
        }
        let (t, p) = t_test(&differences).unzip();
        Some(TTest {
            case,
            metric,
            solvers,
            difference: Estimate::of(&differences),
            t,
            p,
            p_holm: None,
            tally,
            p_wilcoxon: wilcoxon(&differences),
        })
    };
    let mut family: Vec<TTest> = pairs.filter_map(compare).collect();
    let adjusted = holm(&family.iter().map(|comparison| comparison.p).collect::<Vec<_>>());
    family.iter_mut().zip(adjusted).for_each(|(comparison, p)| comparison.p_holm = p);
    family
}

pub fn all(results: &Results) -> Vec<TTest> {
    let reference = results.experiment.reference_index();
    let mut comparisons = Vec::new();
    for case in 0..results.experiment.cases.len() {
        let solvers: Vec<usize> = results.of_case(case).map(|(solver, _)| solver).collect();
        let cheapest = results
            .lowest(
                case,
                solvers.iter().copied().filter(|&solver| Some(solver) != reference),
                Metric::Ratio,
            )
            .map(|(solver, _)| solver);
        let hubs: Vec<usize> = solvers
            .iter()
            .copied()
            .filter(|&solver| {
                solvers.len() <= ALL_PAIRS_UP_TO || [reference, cheapest].contains(&Some(solver))
            })
            .collect();
        let mut pairs: Vec<[usize; 2]> = hubs
            .iter()
            .flat_map(|&hub| {
                solvers
                    .iter()
                    .filter(move |&&other| other != hub)
                    .map(move |&other| [hub.min(other), hub.max(other)])
            })
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        for metric in [Metric::Ratio, Metric::Seconds] {
            comparisons.extend(family(results, case, metric, pairs.iter().copied()));
        }
    }
    comparisons
}

/// The table `t_tests.csv`.
pub fn sheet(results: &Results, comparisons: &[TTest]) -> Result<Sheet> {
    let experiment = &results.experiment;
    let text = |name: &str, of: &dyn Fn(&TTest) -> String| {
        Column::new(name.into(), comparisons.iter().map(of).collect::<Vec<_>>())
    };
    let number = |name: &str, of: fn(&TTest) -> Option<f64>| {
        Column::new(name.into(), comparisons.iter().map(of).collect::<Vec<_>>())
    };
    let count = |name: &str, place: usize| {
        let counts = comparisons.iter().map(|test| test.tally[place] as u64);
        Column::new(name.into(), counts.collect::<Vec<_>>())
    };
    let differences: Vec<Option<Estimate>> =
        comparisons.iter().map(|comparison| comparison.difference).collect();
    let [mean, low, high] =
        estimate_columns(["mean_difference", "difference_low", "difference_high"], &differences);
    Sheet::new(vec![
        text("case", &|it| inert(&experiment.cases[it.case].label).into_owned()),
        text("metric", &|it| it.metric.name().to_owned()),
        text("solver_a", &|it| inert(&experiment.solvers[it.solvers[0]].label).into_owned()),
        text("solver_b", &|it| inert(&experiment.solvers[it.solvers[1]].label).into_owned()),
        Column::new(
            "n".into(),
            differences
                .iter()
                .map(|difference| difference.map_or(0, |it| it.n as u64))
                .collect::<Vec<_>>(),
        ),
        mean,
        number("t", |it| it.t),
        number("p", |it| it.p),
        number("p_holm", |it| it.p_holm),
        low,
        high,
        number("p_wilcoxon", |it| it.p_wilcoxon),
        count("wins", 0),
        count("ties", 1),
        count("losses", 2),
    ])
}
