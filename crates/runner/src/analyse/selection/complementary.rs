//! Members that make up for each other's weaknesses, after Hydra (Xu, Hoos and Leyton-Brown, 2010).

use itertools::Itertools;

use super::portfolio::{Portfolio, excess};
use crate::analyse::pooled::Pool;

use crate::analyse::statistics::{Estimate, mean, t_test};
use crate::analyse::{Metric, costs_tie};
use crate::experiment::SelectionSpec;

/// The candidate that would lower the portfolio's mean ratio most.
pub struct Addition {
    pub solver: usize,
    /// In points. The first member has none.
    pub gain: Option<Estimate>,
    /// Multiplied by the number of candidates that it was the best of (Bonferroni).
    pub p: Option<f64>,
}

pub enum Stop {
    /// The best further candidate's gain is not clear.
    Unclear(Addition),
    MaxMembers,
    /// No further candidate fits the cap on time.
    MaxTime,
    NoneLeft,
}

pub struct Growth {
    pub additions: Vec<Addition>,
    pub stop: Stop,
}

impl Growth {
    pub fn members(&self) -> Vec<usize> {
        self.additions.iter().map(|addition| addition.solver).collect()
    }
}

/// A portfolio's ratio on an instance that the reference has solved.
fn score(pool: &Pool, members: &[usize], case: usize, instance: usize) -> Option<f64> {
    pool.sample(case, pool.results().experiment.reference_index())?.instances[instance].cost?;
    let ratio = Portfolio { pool, members }.ratio_on(case, instance);
    Some(
        ratio.map_or(pool.results().penalty_ratio, |ratio| ratio.min(pool.results().penalty_ratio)),
    )
}

fn seconds(pool: &Pool, solver: usize) -> f64 {
    pool.mean_of(solver, Metric::Seconds).map_or(0.0, |time| time.mean)
}

/// The candidate with which the members are cheapest. Among equals, the fastest.
pub fn best_addition(pool: &Pool, members: &[usize], candidates: &[usize]) -> Option<usize> {
    let with = |&candidate: &usize| {
        let members = [members, &[candidate]].concat();
        Some((
            candidate,
            mean(&pool.values(|case, instance| score(pool, &members, case, instance)))?,
        ))
    };
    let means = candidates.iter().filter_map(with).collect_vec();
    let lowest = means.iter().map(|&(_, mean)| mean).reduce(f64::min)?;
    let equals = means.into_iter().filter(|&(_, mean)| costs_tie(mean, lowest)).map(|it| it.0);
    equals.min_by(|&a, &b| seconds(pool, a).total_cmp(&seconds(pool, b)))
}

/// The cap on time is a multiple of the `cheapest`'s.
pub fn select(pool: &Pool, candidates: &[usize], cheapest: usize, rule: SelectionSpec) -> Growth {
    let most_seconds = rule.max_time_factor.map(|factor| factor * seconds(pool, cheapest));
    let mut additions: Vec<Addition> = Vec::new();
    let stop = loop {
        let members = additions.iter().map(|addition| addition.solver).collect_vec();
        if rule.max_members.is_some_and(|most| members.len() >= most) {
            break Stop::MaxMembers;
        }
        let used: f64 = members.iter().map(|&member| seconds(pool, member)).sum();
        let fits =
            |&solver: &usize| most_seconds.is_none_or(|most| used + seconds(pool, solver) <= most);
        let field = candidates
            .iter()
            .copied()
            .filter(|it| !members.contains(it))
            .filter(fits)
            .collect_vec();
        let Some(solver) = best_addition(pool, &members, &field) else {
            break if members.len() < candidates.len() { Stop::MaxTime } else { Stop::NoneLeft };
        };
        if members.is_empty() {
            additions.push(Addition { solver, gain: None, p: None });
            continue;
        }
        let grown = [&members[..], &[solver]].concat();
        let gains = pool.values(|case, instance| {
            Some(excess(
                score(pool, &members, case, instance)?,
                score(pool, &grown, case, instance)?,
            ))
        });
        let p = t_test(&gains).map(|(_, p)| (p * field.len() as f64).min(1.0));
        let addition = Addition { solver, gain: Estimate::of(&gains).map(Estimate::in_points), p };
        if p.is_none_or(|p| p >= rule.alpha) {
            break Stop::Unclear(addition);
        }
        additions.push(addition);
    };
    Growth { additions, stop }
}
