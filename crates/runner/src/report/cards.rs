//! Each claim as a part of the page: its verdict and plot in view, and its numbers folded away.

use anyhow::Result;
use serde::Serialize;

use super::claims::scope;
use super::figures::claims::chart;
use super::illustration::embedded;
use crate::analyse::claims::{Claim, NeedsCbc};

#[derive(Serialize)]
pub struct Card {
    number: usize,
    paper: &'static str,
    verdict: String,
    /// With what it covers, unless that is the whole claim.
    large_verdict: Option<String>,
    /// The numbers of the paper's figures.
    figures: Vec<&'static str>,
    svg_base64: String,
    key: &'static str,
    /// Each under a heading.
    details: Vec<(&'static str, String)>,
}

/// A claim whose experiments have not run has none.
pub fn all(claims: &[Claim]) -> Result<Vec<Card>> {
    let card = |(claim, chart): (&Claim, _)| {
        let (rule, judgement, large) = (claim.rule, &claim.judgement, claim.large_sample.as_ref());
        let mut details = vec![
            ("Criterion", rule.criterion.to_owned()),
            ("Measured", judgement.measured.clone()),
            ("Shortfall", judgement.explanation.clone()),
            ("Runs", claim.flags.describe()),
        ];
        if let Some(large) = large {
            details.push(("Measured on the large sample", large.judgement.measured.clone()));
            details.push(("Shortfall on the large sample", large.judgement.explanation.clone()));
            details.extend((large.parts > 0).then(|| {
                let (agreeing, parts) = (large.agreeing, large.parts);
                (
                    "Agreement",
                    format!("{agreeing} of its {parts} paper-sized parts reach its verdict."),
                )
            }));
        }
        details.retain(|(_, text)| !text.is_empty());
        let in_part = (rule.needs_cbc == NeedsCbc::InPart).then(|| format!(", {}", scope(claim)));
        Ok(Card {
            number: claim.number,
            paper: rule.paper,
            verdict: judgement.verdict.to_string(),
            large_verdict: large
                .map(|it| format!("{}{}", it.judgement.verdict, in_part.unwrap_or_default())),
            figures: rule.figures.split(", ").collect(),
            svg_base64: embedded(&chart)?,
            key: rule.exhibit.key,
            details,
        })
    };
    claims.iter().filter_map(|claim| Some((claim, chart(claim)?))).map(card).collect()
}
