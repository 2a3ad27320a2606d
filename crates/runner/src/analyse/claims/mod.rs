//! The paper's 13 claims, each with a test on the runs.
//!
//! The criteria follow the paper's wording, and `report/claims` states them in words. *Clearly*
//! means that a whole 95% interval lies on that side, so noise can only make a claim harder to
//! confirm. The same is true for a claim of no difference, because its interval must stay within a
//! margin.

mod approaches;
mod condition;
mod evidence;
mod parameters;
mod quantity;
mod rule;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use condition::Assessment;
pub use evidence::{Basis, LARGE};
pub use parameters::CLOSE;
pub use quantity::{Cases, Measure, Quantity};
pub use rule::{ClaimVerdict, Judgement, MIN_INSTANCES, NeedsCbc, Obstacle, Rule};

use super::{Flags, Results};
use evidence::{Evidence, LARGE_SAMPLE};

pub struct Claim {
    pub number: usize,
    pub rule: &'static Rule,
    /// The judgement on samples of the paper's size.
    pub judgement: Judgement,
    pub flags: Flags,
    /// `None` if the large sample has not run, or if the whole claim is about CBC.
    pub large_sample: Option<LargeSample>,
}

pub struct LargeSample {
    pub judgement: Judgement,
    /// How many disjoint samples of the paper's size the large sample holds, and how many of those
    /// reach the same verdict as the large sample.
    pub parts: usize,
    pub agreeing: usize,
}

fn rules() -> impl Iterator<Item = &'static Rule> {
    parameters::RULES.iter().chain(&approaches::RULES)
}

pub fn judge(all: &[&Results]) -> Vec<Claim> {
    let figures = Evidence::of_the_figures(all);
    let large = all
        .iter()
        .find(|results| results.experiment.name == LARGE_SAMPLE)
        .map(|results| Evidence::of_the_large_sample(results));
    let claim = |(rule, number): (&'static Rule, usize)| Claim {
        number,
        rule,
        judgement: rule.apply(&figures),
        flags: figures.flags(rule.basis),
        large_sample: large
            .as_ref()
            .filter(|_| rule.needs_cbc != NeedsCbc::Wholly)
            .map(|large| LargeSample::new(rule, large)),
    };
    rules().zip(1..).collect::<Vec<_>>().into_par_iter().map(claim).collect()
}

impl LargeSample {
    fn new(rule: &Rule, evidence: &Evidence) -> Self {
        let judgement = rule.apply(evidence);
        let verdicts: Vec<ClaimVerdict> =
            evidence.paper_sized(rule.basis).map(|part| rule.apply(&part).verdict).collect();
        let agreeing = verdicts.iter().filter(|&&verdict| verdict == judgement.verdict).count();
        Self { judgement, parts: verdicts.len(), agreeing }
    }
}
