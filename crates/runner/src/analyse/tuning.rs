//! The results of a sweep: the best setting, the settings that are not clearly worse, and the
//! trade-off between cost and time.

use itertools::Itertools;

use super::comparison::{Comparison, Verdict};
use super::leaders::{self, Rival};
use super::pooled::{self, Pool};
use super::statistics::Estimate;
use super::{Flags, Metric, Results};
use crate::kinds::paper::{TABU, is_the_papers_tabu};

pub struct Tuning {
    pub case: usize,
    pub best: usize,
    pub ratio: Option<Estimate>,
    /// The sweep's other settings.
    pub rivals: Vec<Rival>,
    pub formula: Option<Formula>,
    pub flags: Flags,
}

impl Tuning {
    /// The other settings that solved as many runs, and are not clearly behind the best.
    pub fn as_good(&self) -> impl Iterator<Item = usize> {
        let is_as_good =
            |it: &&Rival| !it.has_solved_less && it.comparison.verdict != Verdict::Better;
        self.rivals.iter().filter(is_as_good).map(|rival| rival.solver)
    }
}

/// Where the paper's tabu search stands in a sweep of tabu search.
pub struct Formula {
    pub solver: usize,
    pub rank: usize,
    pub of: usize,
    /// Its cost above the best setting's, in points.
    pub excess: Estimate,
    /// Its comparison with the best setting. `None` if it is the best setting itself.
    pub comparison: Option<Comparison>,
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
    let leader = leaders::of(results, case, sweep, Metric::Ratio)?;
    let samples = sweep.iter().filter_map(|&solver| results.sample(case, solver));
    Some(Tuning {
        case,
        best: leader.solver,
        ratio: results.sample(case, leader.solver)?.ratio,
        formula: formula(results, sweep, case, leader.solver),
        rivals: leader.rivals,
        flags: samples.map(|sample| sample.flags).sum(),
    })
}

/// `None` unless the sweep is of tabu search, and the spec runs the paper's.
fn formula(results: &Results, sweep: &[usize], case: usize, best: usize) -> Option<Formula> {
    let experiment = &results.experiment;
    let mut field = sweep.iter().copied().chain(results.of_case(case).map(|(solver, _)| solver));
    let paper = field
        .find(|&solver| is_the_papers_tabu(experiment, solver, case))
        .filter(|_| experiment.solvers[best].kind == TABU)?;
    let sample = results.sample(case, paper)?;
    let field = sweep.iter().copied().chain([paper]).unique().collect_vec();
    let ranks = field.iter().filter_map(|&it| Some(results.sample(case, it)?.rank(Metric::Ratio)));
    let rivals = leaders::against(results, case, best, &field, Metric::Ratio);
    let against_best = rivals.into_iter().find(|rival| rival.solver == paper);
    Some(Formula {
        solver: paper,
        rank: 1 + ranks.clone().filter(|&rank| rank < sample.rank(Metric::Ratio)).count(),
        of: ranks.count(),
        excess: sample.points_above(results.sample(case, best)?)?,
        comparison: against_best.map(|rival| rival.comparison.mirrored()),
    })
}

/// Those of these solvers that have a mean ratio over all cases, the best first.
pub fn ranking(results: &Results, solvers: &[usize]) -> Vec<(usize, Estimate)> {
    let pool = Pool::new(results, pooled::cases(results, false));
    let means = solvers.iter().filter_map(|&it| Some((it, pool.mean_of(it, Metric::Ratio)?)));
    means.sorted_by_cached_key(|&(solver, _)| pool.rank(pool.runs_of(solver))).collect()
}

/// One choice for each sweep.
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
