//! Which of the paper's rankings still hold under other generator settings.

use super::claims::LARGE;
use super::comparison::{Differences, Family, Untested, Verdict, compare};
use super::pooled::Pool;
use super::{Metric, Results};

/// A ranking that the paper claims. In each pair, the first solver has the lower value, on either
/// the large or the small cases.
pub struct ClaimedRanking {
    pub claim: u8,
    metric: Metric,
    large: bool,
    pairs: &'static [(&'static str, &'static str)],
}

pub const RANKINGS: [ClaimedRanking; 5] = [
    ClaimedRanking { claim: 8, metric: Metric::Ratio, large: false, pairs: &[("tabu", "bob")] },
    ClaimedRanking {
        claim: 9,
        metric: Metric::Ratio,
        large: false,
        pairs: &[("tabu", "priority"), ("bob", "priority")],
    },
    ClaimedRanking { claim: 11, metric: Metric::Seconds, large: false, pairs: &[("bob", "tabu")] },
    ClaimedRanking {
        claim: 12,
        metric: Metric::Ratio,
        large: true,
        pairs: &[("tabu", "relaxed"), ("tabu", "priority"), ("tabu", "bob")],
    },
    ClaimedRanking {
        claim: 13,
        metric: Metric::Seconds,
        large: true,
        pairs: &[("relaxed", "tabu"), ("priority", "tabu"), ("bob", "tabu")],
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RankingOutcome {
    /// Every comparison is clear, and agrees with the paper. All of them must agree, so no
    /// adjustment is needed.
    Holds,
    /// Some times cannot be compared.
    TimedApart,
    Unclear,
    /// Some comparison contradicts the paper, even after adjusting for the number of comparisons.
    Reversed,
}

/// For each generator setting, the outcome of each of [`RANKINGS`]. An outcome is `None` if the
/// experiment lacks its solvers or cases. The list is empty unless there are several settings and
/// at least one outcome.
pub fn all(results: &Results) -> Vec<(String, [Option<RankingOutcome>; RANKINGS.len()])> {
    let mut variants: Vec<&String> = results
        .experiment
        .cases
        .iter()
        // The paper claims nothing about the extended model.
        .filter(|case| !case.holdout && !case.is_extended())
        .map(|case| &case.variant)
        .collect();
    variants.dedup();
    let rows: Vec<_> = variants
        .iter()
        .map(|&variant| {
            (
                variant.clone(),
                std::array::from_fn(|index| outcome(results, variant, &RANKINGS[index])),
            )
        })
        .collect();
    if rows.len() > 1
        && rows
            .iter()
            .any(|(_, row): &(_, [Option<RankingOutcome>; 5])| row.iter().any(Option::is_some))
    {
        rows
    } else {
        Vec::new()
    }
}

fn outcome(results: &Results, variant: &str, ranking: &ClaimedRanking) -> Option<RankingOutcome> {
    let mut leads = Vec::new();
    for (index, case) in results.experiment.cases.iter().enumerate() {
        if case.variant != variant
            || case.data_centers().is_none_or(|sites| (sites >= LARGE) != ranking.large)
        {
            continue;
        }
        for (better, worse) in ranking.pairs {
            let experiment = &results.experiment;
            let both = [experiment.labelled(better)?, experiment.labelled(worse)?];
            both.iter().try_for_each(|&solver| results.sample(index, solver).map(drop))?;
            leads.push(Pool::of_case(results, index).differences(both, ranking.metric));
        }
    }
    let outcome = |lead: &Differences| {
        let verdict = |among: usize| compare(lead, Family::default().among(among)).verdict;
        match verdict(1) {
            Verdict::Better => RankingOutcome::Holds,
            Verdict::NotTested(Untested::TimedApart) => RankingOutcome::TimedApart,
            _ if verdict(leads.len()) == Verdict::Worse => RankingOutcome::Reversed,
            _ => RankingOutcome::Unclear,
        }
    };
    leads.iter().map(outcome).max()
}
