//! The few plain sentences that open a reproduction's report.

use itertools::Itertools;
use strum::VariantArray;

use crate::analyse::Results;
use crate::analyse::claims::{Claim, ClaimVerdict};

/// Sentences on the claims' verdicts.
pub fn on_claims(claims: &[Claim]) -> Vec<String> {
    [verdicts(claims), large_sample(claims)].into_iter().flatten().collect()
}

/// Sentences on the solvers' costs.
pub fn on_costs(all: &[&Results]) -> Vec<String> {
    let named = |name: &str| all.iter().copied().find(|results| results.experiment.name == name);
    let sentences =
        [named("small-cases").and_then(gaps), named("against-optimum").and_then(proofs)];
    sentences.into_iter().flatten().collect()
}

fn verdicts(claims: &[Claim]) -> Option<String> {
    let tested = claims.iter().filter(|claim| !claim.judgement.plotted.is_empty()).collect_vec();
    let part = |&verdict: &ClaimVerdict| {
        let count = tested.iter().filter(|claim| claim.judgement.verdict == verdict).count();
        let [one, several] = match verdict {
            ClaimVerdict::DirectionOnly => ["holds in", "hold in"],
            ClaimVerdict::TooFewInstances => ["has", "have"],
            _ => ["is", "are"],
        };
        (count > 0).then(|| format!("{count} {} {verdict}", if count == 1 { one } else { several }))
    };
    (!tested.is_empty()).then(|| {
        let parts = ClaimVerdict::VARIANTS.iter().filter_map(part).join(", ");
        let which = if tested.len() == claims.len() {
            "the".into()
        } else {
            format!("{} of the", tested.len())
        };
        format!(
            "We tested {which} paper's {} claims on samples of the paper's size: {parts}.",
            claims.len()
        )
    })
}

fn large_sample(claims: &[Claim]) -> Option<String> {
    let change = |claim: &Claim| {
        let large = claim.large_sample.as_ref()?.judgement.verdict;
        (large != claim.judgement.verdict && !claim.judgement.plotted.is_empty())
            .then_some(claim.number)
    };
    let changed = claims.iter().filter_map(change).join(", ");
    (!changed.is_empty()).then(|| {
        format!(
            "A much larger sample, without the approaches that need CBC, gives another verdict on \
             these claims: {changed}."
        )
    })
}

fn gaps(results: &Results) -> Option<String> {
    let range = |label: &str| {
        let cases = 0..results.experiment.cases.len();
        let gap = |case| Some(100.0 * (results.labelled(case, label)?.ratio?.mean - 1.0));
        let (low, high) =
            cases.map(gap).collect::<Option<Vec<_>>>()?.into_iter().minmax().into_option()?;
        Some(format!("{low:.1} to {high:.1}%"))
    };
    Some(format!(
        "On the paper's small cases (Figure 6), tabu search costs on average {} more than the \
         exact approach. Best-of-Breed costs {} more, and the start heuristic {} more.",
        range("tabu")?,
        range("bob")?,
        range("priority")?
    ))
}

fn proofs(results: &Results) -> Option<String> {
    let cases = &results.experiment.cases;
    let samples = (0..cases.len())
        .map(|case| results.labelled(case, "compact"))
        .collect::<Option<Vec<_>>>()?;
    let (proven, runs) =
        samples.iter().fold((0, 0), |sums, it| (sums.0 + it.proven, sums.1 + it.runs));
    Some(format!(
        "Beyond the paper, our solver compact proves the optimum of {proven} of its {runs} \
         instances, up to the size {}.",
        cases.last()?.label
    ))
}
