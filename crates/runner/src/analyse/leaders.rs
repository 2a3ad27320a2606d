//! The solver with the best mean in a case, and whether the others are clearly behind it.

use itertools::Itertools;

use super::comparison::{Comparison, Family, judge};
use super::pooled::Pool;
use super::{Metric, Results};

pub struct Leader {
    pub solver: usize,
    pub rivals: Vec<Rival>,
}

pub struct Rival {
    pub solver: usize,
    /// The leader is the first side of this comparison.
    pub comparison: Comparison,
    /// A rival that solved fewer runs cannot be the leader, whatever its mean is.
    pub has_solved_less: bool,
}

/// The leader of `field`. `None` if no solver has a mean, or if their times cannot be compared.
pub fn of(results: &Results, case: usize, field: &[usize], metric: Metric) -> Option<Leader> {
    if metric == Metric::Seconds && results.is_timed_apart(case, field) {
        return None;
    }
    let (leader, _) = results.lowest(case, field.iter().copied(), metric)?;
    Some(Leader { solver: leader, rivals: against(results, case, leader, field, metric) })
}

/// Compares the leader, which was picked on this case, with each other solver of `field` that runs
/// on the case.
pub fn against(
    results: &Results,
    case: usize,
    leader: usize,
    field: &[usize],
    metric: Metric,
) -> Vec<Rival> {
    let rank = |solver: usize| Some(results.sample(case, solver)?.rank(metric));
    let others = field.iter().filter(|&&solver| solver != leader);
    let others = others.filter_map(|&it| Some((it, rank(it)?.has_solved_less_than(rank(leader)?))));
    let (pool, others) = (Pool::of_case(results, case), others.collect_vec());
    let differences = others.iter().map(|&(other, _)| pool.differences([leader, other], metric));
    let family = Family::default().in_one_of(results.experiment.cases.len()).against_the_leader();
    let rival =
        |(&(solver, has_solved_less), comparison)| Rival { solver, comparison, has_solved_less };
    others.iter().zip(judge(differences, family)).map(rival).collect()
}
