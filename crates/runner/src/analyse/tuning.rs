//! What a sweep says: the best setting, those as good, and the trade between cost and time.

use itertools::Itertools;

use super::pooled::{self, Pool};
use super::statistics::{ALPHA, Estimate};
use super::t_tests::family;
use super::{Flags, Metric, Results};
use crate::experiment::parameters::setting_text;
use crate::kinds::paper::{TABU, is_the_papers_tabu};

pub struct Tuning {
    pub case: usize,
    pub best: usize,
    pub ratio: Option<Estimate>,
    /// The other settings that a paired t-test cannot tell from the best.
    pub as_good: Vec<usize>,
    pub settings: Vec<usize>,
    pub formula: Option<Formula>,
    pub flags: Flags,
}

/// Where the paper's tabu search stands in a sweep of tabu search.
pub struct Formula {
    /// Its swept values, or its name if it is no part of the sweep.
    pub setting: String,
    /// `None` if the spec does not run it.
    pub standing: Option<Standing>,
}

#[derive(Clone, Copy)]
pub struct Standing {
    pub rank: usize,
    pub of: usize,
    /// Over the best setting, in points.
    pub excess: Estimate,
    pub p: Option<f64>,
}

/// A sweep's cheapest setting over all its cases.
pub struct Choice {
    pub best: usize,
    pub ratio: Estimate,
    pub settings: usize,
}

/// One result for each sweep and case.
pub fn all(results: &Results) -> Vec<Tuning> {
    let sweeps = results.experiment.families().into_iter().filter(|sweep| sweep.len() > 1);
    sweeps
        .flat_map(|sweep| {
            (0..results.experiment.cases.len()).filter_map(move |case| tune(results, &sweep, case))
        })
        .collect()
}

fn tune(results: &Results, sweep: &[usize], case: usize) -> Option<Tuning> {
    let (best, best_sample) = results.lowest(case, sweep.iter().copied(), Metric::Ratio)?;
    let tests = family(results, case, Metric::Ratio, sweep.iter().map(|&other| [other, best]));
    let formula = (results.experiment.solvers[best].kind == TABU)
        .then(|| formula(results, sweep, case, best));
    let is_as_good = |test: &&super::t_tests::TTest| {
        test.solvers[0] != best && test.difference.is_some() && test.p.is_none_or(|p| p >= ALPHA)
    };
    Some(Tuning {
        case,
        best,
        ratio: best_sample.ratio,
        as_good: tests.iter().filter(is_as_good).map(|test| test.solvers[0]).collect(),
        settings: sweep.to_vec(),
        formula,
        flags: sweep
            .iter()
            .filter_map(|&solver| results.sample(case, solver))
            .map(|sample| sample.flags)
            .sum(),
    })
}

fn formula(results: &Results, sweep: &[usize], case: usize, best: usize) -> Formula {
    let experiment = &results.experiment;
    let mut field = sweep.iter().copied().chain(results.of_case(case).map(|(solver, _)| solver));
    let Some(paper) = field.find(|&solver| is_the_papers_tabu(experiment, solver, case)) else {
        return Formula { setting: String::new(), standing: None };
    };
    let ranked = sweep.iter().copied().chain([paper]).unique();
    let tests = family(results, case, Metric::Ratio, ranked.map(|other| [other, best]));
    let standing = tests.iter().find(|test| test.solvers[0] == paper).and_then(|test| {
        let excess = test.difference?;
        let ahead =
            tests.iter().filter_map(|other| other.difference).filter(|it| it.mean < excess.mean);
        Some(Standing {
            rank: 1 + ahead.count(),
            of: tests.len(),
            excess: excess.in_points(),
            p: test.p,
        })
    });
    let solver = &experiment.solvers[paper];
    let setting =
        if sweep.contains(&paper) { setting_text(&solver.swept) } else { solver.label.clone() };
    Formula { setting, standing }
}

/// Those of these solvers that have a mean ratio over all cases, the best first.
pub fn ranking(results: &Results, solvers: &[usize]) -> Vec<(usize, Estimate)> {
    let pool = Pool::new(results, pooled::cases(results, false));
    let means = solvers.iter().filter_map(|&it| Some((it, pool.mean_of(it, Metric::Ratio)?)));
    means.sorted_by_cached_key(|&(solver, _)| pool.rank(pool.runs_of(solver))).collect()
}

/// One for each sweep.
pub fn choices(results: &Results) -> Vec<Choice> {
    let choice = |sweep: Vec<usize>| {
        let &(best, ratio) = ranking(results, &sweep).first()?;
        Some(Choice { best, ratio, settings: sweep.len() })
    };
    results
        .experiment
        .families()
        .into_iter()
        .filter(|sweep| sweep.len() > 1)
        .filter_map(choice)
        .collect()
}

/// The solvers that no other beats in both mean ratio and mean time, fastest first. Only those that
/// solved the most runs compete.
pub fn pareto_front(
    results: &Results,
    case: usize,
    is_shown: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let shown = results.of_case(case).filter(|&(solver, _)| is_shown(solver)).collect_vec();
    let Some(best) = shown.iter().map(|(_, sample)| sample.rank(Metric::Ratio)).min() else {
        return Vec::new();
    };
    let mut points: Vec<(f64, Estimate, usize)> = shown
        .into_iter()
        .filter(|(_, sample)| !sample.rank(Metric::Ratio).has_solved_less_than(best))
        .filter_map(|(solver, sample)| Some((sample.time?.mean, sample.ratio?, solver)))
        .collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.mean.total_cmp(&b.1.mean)));
    let mut front: Vec<(f64, Estimate, usize)> = Vec::new();
    for point in points {
        if front.last().is_none_or(|last| {
            point.1.mean < last.1.mean || (point.0, point.1.mean) == (last.0, last.1.mean)
        }) {
            front.push(point);
        }
    }
    front.into_iter().map(|point| point.2).collect()
}

/// A performance profile (Dolan and Moré): for each solver, its value over the best on each
/// instance that it solved, in ascending order; and the number of instances. Only cases that all of
/// `solvers` run on count.
pub fn profile(results: &Results, solvers: &[usize], metric: Metric) -> (Vec<Vec<f64>>, usize) {
    let (mut factors, mut instances) = (vec![Vec::new(); solvers.len()], 0);
    for (index, case) in results.experiment.cases.iter().enumerate() {
        let Some(samples) =
            solvers.iter().map(|&solver| results.sample(index, solver)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        instances += case.instances();
        for instance in 0..case.instances() {
            let value = |sample: &super::Sample| {
                let runs = sample.instances[instance];
                runs.cost.and(if metric == Metric::Ratio { runs.cost } else { runs.seconds })
            };
            let best =
                samples.iter().filter_map(|sample| value(sample)).fold(f64::INFINITY, f64::min);
            for (factors, sample) in factors.iter_mut().zip(&samples) {
                factors.extend(
                    value(sample)
                        .map(|value| if value == best { 1.0 } else { value / best })
                        .filter(|factor| factor.is_finite()),
                );
            }
        }
    }
    factors.iter_mut().for_each(|factors| factors.sort_by(f64::total_cmp));
    (factors, instances)
}
