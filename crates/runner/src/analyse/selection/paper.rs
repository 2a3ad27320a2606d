//! The paper's two-step choice of Best-of-Breed members (Section III).

use crate::analyse::leaders::{self, Rival};
use crate::analyse::t_tests::{TTest, family};
use crate::analyse::{Metric, Results};
use crate::experiment::SelectionSpec;

/// One step in one case: every contender tested against the leader.
pub struct SelectionStep {
    pub leader: usize,
    /// The contender is the first side of each test. The leader has no test.
    pub tests: Vec<TTest>,
    /// The same contenders in the same order, compared by the usual rules. A contender that solved
    /// fewer runs is dropped. For the others, only the t-test decides.
    pub rivals: Vec<Rival>,
    /// If the contenders were not timed together, nothing is tested and all are kept.
    pub is_timed_apart: bool,
    /// The contenders that are kept, with the leader first.
    pub kept: Vec<usize>,
}

pub struct Procedure {
    /// Each case, with its steps on cost and on time.
    pub cases: Vec<(usize, [SelectionStep; 2])>,
    /// The solvers that are kept in at least one case.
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
) -> Option<SelectionStep> {
    let (leader, _) = results.lowest(case, contenders.iter().copied(), metric)?;
    if metric == Metric::Seconds && results.is_timed_apart(case, contenders) {
        let (leader, kept) = (contenders[0], contenders.to_vec());
        return Some(SelectionStep {
            leader,
            kept,
            tests: vec![],
            rivals: vec![],
            is_timed_apart: true,
        });
    }
    let rivals = leaders::against(results, case, leader, contenders, metric);
    let tests = family(results, case, metric, rivals.iter().map(|rival| [rival.solver, leader]));
    let is_alike = |(test, rival): &(&TTest, &Rival)| {
        let p = if rule.holm { test.p_holm } else { test.p };
        !rival.has_solved_less && p.is_none_or(|p| p >= rule.alpha)
    };
    let alike = tests.iter().zip(&rivals).filter(is_alike).map(|(_, rival)| rival.solver);
    let kept = std::iter::once(leader).chain(alike).collect();
    Some(SelectionStep { leader, kept, tests, rivals, is_timed_apart: false })
}
