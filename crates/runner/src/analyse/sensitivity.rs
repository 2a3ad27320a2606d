//! Which of the paper's rankings survive a change of the generator.

use super::claims::{FEWEST_UNTIED, LARGE};
use super::statistics::Estimate;
use super::{Metric, Results};

/// A ranking that the paper claims: on these cases, `better` has the lower value than each of
/// `worse`.
pub struct Ranking {
    pub claim: u8,
    pub words: &'static str,
    metric: Metric,
    large: bool,
    pairs: &'static [(&'static str, &'static str)],
}

pub const RANKINGS: [Ranking; 5] = [
    Ranking {
        claim: 8,
        words: "tabu cheaper than bob",
        metric: Metric::Ratio,
        large: false,
        pairs: &[("tabu", "bob")],
    },
    Ranking {
        claim: 9,
        words: "both cheaper than priority",
        metric: Metric::Ratio,
        large: false,
        pairs: &[("tabu", "priority"), ("bob", "priority")],
    },
    Ranking {
        claim: 11,
        words: "bob faster than tabu",
        metric: Metric::Seconds,
        large: false,
        pairs: &[("bob", "tabu")],
    },
    Ranking {
        claim: 12,
        words: "tabu cheapest when large",
        metric: Metric::Ratio,
        large: true,
        pairs: &[("tabu", "relaxed"), ("tabu", "priority"), ("tabu", "bob")],
    },
    Ranking {
        claim: 13,
        words: "tabu slowest when large",
        metric: Metric::Seconds,
        large: true,
        pairs: &[("relaxed", "tabu"), ("priority", "tabu"), ("bob", "tabu")],
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum RankingOutcome {
    /// Every paired 95% interval lies on the paper's side.
    Holds,
    /// Neither of the others, or too few instances differ at all.
    Unclear,
    /// Some interval lies on the other side, even when widened for their number.
    Reversed,
}

impl RankingOutcome {
    pub fn name(self) -> &'static str {
        self.into()
    }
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

fn outcome(results: &Results, variant: &str, ranking: &Ranking) -> Option<RankingOutcome> {
    let mut leads = Vec::new();
    for (index, case) in results.experiment.cases.iter().enumerate() {
        if case.variant != variant
            || case.data_centers().is_none_or(|sites| (sites >= LARGE) != ranking.large)
        {
            continue;
        }
        for (better, worse) in ranking.pairs {
            let differences = results
                .labelled(index, worse)?
                .differences(results.labelled(index, better)?, ranking.metric);
            leads.push(Estimate::of(&differences).filter(|lead| lead.untied >= FEWEST_UNTIED));
        }
    }
    let outcome = |lead: &Option<Estimate>| match lead {
        Some(lead) if lead.is_above(0.0) => RankingOutcome::Holds,
        Some(lead) if lead.among(leads.len()).is_below(0.0) => RankingOutcome::Reversed,
        _ => RankingOutcome::Unclear,
    };
    leads.iter().map(outcome).max()
}
