//! Which of the paper's rankings survive a change of the generator.

use super::claims::LARGE;
use super::comparison::{Differences, Family, Untested, Verdict, compare};
use super::pooled::Pool;
use super::{Metric, Results};

/// A ranking that the paper claims: on these cases, `better` has the lower value than each of
/// `worse`.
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
    /// Every comparison is clear, and on the paper's side. All must be, so none needs adjusting.
    Holds,
    /// Some times cannot be compared.
    TimedApart,
    Unclear,
    /// Some comparison is on the other side, even when adjusted for their number.
    Reversed,
}

/// For each variant of the generator, each of [`RANKINGS`]; `None` where the experiment lacks its
/// solvers or cases. Empty unless there are several variants and something to say.
pub fn all(results: &Results) -> Vec<(String, [Option<RankingOutcome>; RANKINGS.len()])> {
    let mut variants: Vec<&String> = results
        .experiment
        .cases
        .iter()
        .filter(|case| !case.holdout)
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
