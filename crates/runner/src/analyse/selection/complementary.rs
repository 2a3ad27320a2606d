//! Members that make up for each other's weaknesses, after Hydra (Xu, Hoos and Leyton-Brown, 2010).

use itertools::Itertools;

use super::portfolio::Portfolio;
use crate::analyse::Metric;
use crate::analyse::comparison::{Comparison, Family, Verdict};
use crate::analyse::pooled::Pool;
use crate::analyse::statistics::Estimate;
use crate::experiment::SelectionSpec;

/// The candidate that would lower the portfolio's mean ratio most.
pub struct Addition {
    pub solver: usize,
    /// The gain in points. The first member has none.
    pub gain: Option<Estimate>,
    /// Compares the portfolio with and without this candidate. The test is adjusted for the number
    /// of candidates that it was picked from. The first member has no comparison.
    pub comparison: Option<Comparison>,
}

pub enum Stop {
    /// The gain from the best remaining candidate is not clear.
    Unclear(Box<Addition>),
    MaxMembers,
    /// No remaining candidate fits within the time cap.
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

fn seconds(pool: &Pool, solver: usize) -> f64 {
    pool.mean_of(solver, Metric::Seconds).map_or(0.0, |time| time.mean)
}

/// The candidate that gives the portfolio the best rank. Among equal candidates, the fastest is
/// taken.
pub fn best_addition(pool: &Pool, members: &[usize], candidates: &[usize]) -> Option<usize> {
    let rank = |&&candidate: &&usize| {
        Portfolio { pool, members: &[members, &[candidate]].concat() }.rank()
    };
    let equals = candidates.iter().min_set_by_key(rank).into_iter().copied();
    equals.min_by(|&a, &b| seconds(pool, a).total_cmp(&seconds(pool, b)))
}

/// Builds the portfolio. The time cap is a multiple of the time of the solver `cheapest`.
pub fn select(pool: &Pool, candidates: &[usize], cheapest: usize, rule: SelectionSpec) -> Growth {
    let max_seconds = rule.max_time_factor.map(|factor| factor * seconds(pool, cheapest));
    let mut additions: Vec<Addition> = Vec::new();
    let stop = loop {
        let members = additions.iter().map(|addition| addition.solver).collect_vec();
        if rule.max_members.is_some_and(|most| members.len() >= most) {
            break Stop::MaxMembers;
        }
        let used: f64 = members.iter().map(|&member| seconds(pool, member)).sum();
        let fits =
            |&solver: &usize| max_seconds.is_none_or(|most| used + seconds(pool, solver) <= most);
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
            additions.push(Addition { solver, gain: None, comparison: None });
            continue;
        }
        let grown = Portfolio { pool, members: &[&members[..], &[solver]].concat() };
        let family = Family::default().at_level(rule.alpha).among(field.len());
        let comparison = grown.against(&members, family);
        let gain = grown.gain_over(&members);
        let addition = Addition { solver, gain, comparison: Some(comparison) };
        if comparison.verdict != Verdict::Better {
            break Stop::Unclear(Box::new(addition));
        }
        additions.push(addition);
    };
    Growth { additions, stop }
}
