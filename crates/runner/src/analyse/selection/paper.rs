//! The paper's two-step choice of Best-of-Breed members (Section III).

use crate::analyse::t_tests::{TTest, family};
use crate::analyse::{Metric, Results};
use crate::experiment::SelectionSpec;

/// One step in one case: every contender tested against the leader.
pub struct Step {
    pub leader: usize,
    /// The contender comes first in each test. The leader has none.
    pub tests: Vec<TTest>,
    /// With the leader first.
    pub kept: Vec<usize>,
}

pub struct Procedure {
    /// Each case, with its steps on cost and on time.
    pub cases: Vec<(usize, [Step; 2])>,
    /// Those that any case keeps.
    pub members: Vec<usize>,
}

/// `None` unless every case has a candidate with results.
pub fn select(
    results: &Results,
    cases: &[usize],
    candidates: &[usize],
    rule: SelectionSpec,
) -> Option<Procedure> {
    let steps = |&case: &usize| {
        let on_cost = step(results, case, candidates, Metric::Ratio, rule)?;
        let on_time = step(results, case, &on_cost.kept, Metric::Seconds, rule)?;
        Some((case, [on_cost, on_time]))
    };
    let cases: Vec<_> = cases.iter().map(steps).collect::<Option<_>>()?;
    let is_kept = |member: &usize| cases.iter().any(|(_, [_, last])| last.kept.contains(member));
    Some(Procedure { members: candidates.iter().copied().filter(is_kept).collect(), cases })
}

fn step(
    results: &Results,
    case: usize,
    contenders: &[usize],
    metric: Metric,
    rule: SelectionSpec,
) -> Option<Step> {
    let (leader, _) = results.lowest(case, contenders.iter().copied(), metric)?;
    let others = contenders.iter().filter(|&&other| other != leader);
    let tests = family(results, case, metric, others.map(|&other| [other, leader]));
    let alike = tests.iter().filter(|test| {
        if rule.holm { test.p_holm } else { test.p }.is_some_and(|p| p >= rule.alpha)
    });
    let kept = std::iter::once(leader).chain(alike.map(|test| test.solvers[0])).collect();
    Some(Step { leader, kept, tests })
}
