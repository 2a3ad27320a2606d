//! A card on the page for each claim. It shows the verdict and the plot, and has the numbers in a
//! folded section.

use anyhow::Result;
use serde::Serialize;

use super::claims::measurements::{explanation, measured};
use super::claims::{scope, statements};
use super::figures::claims::chart;
use super::illustration::embedded;
use crate::analyse::claims::{Claim, NeedsCbc};

#[derive(Serialize)]
pub struct Card {
    number: usize,
    paper: &'static str,
    verdict: String,
    /// The verdict on the large sample. If that covers only a part of the claim, the text says
    /// which part.
    large_verdict: Option<String>,
    /// The numbers of the paper's figures.
    figures: Vec<&'static str>,
    svg_base64: String,
    key: &'static str,
    /// Pairs of a heading and its text.
    details: Vec<(&'static str, String)>,
}

/// The cards of these claims. A claim whose experiments have not run gets no card.
pub fn all(claims: &[Claim]) -> Result<Vec<Card>> {
    let card = |(claim, chart): (&Claim, _)| {
        let (statement, judgement, large) =
            (statements::of(claim), &claim.judgement, claim.large_sample.as_ref());
        let mut details = vec![
            ("Criterion", statement.criterion.to_owned()),
            ("Measured", measured(judgement)),
            ("What is not confirmed", explanation(claim, judgement)),
            ("Runs", claim.flags.describe()),
        ];
        if let Some(large) = large {
            details.push(("Measured on the large sample", measured(&large.judgement)));
            details.push((
                "What is not confirmed on the large sample",
                explanation(claim, &large.judgement),
            ));
            details.extend((large.parts > 0).then(|| {
                let (agreeing, parts) = (large.agreeing, large.parts);
                (
                    "Agreement",
                    format!(
                        "The large sample splits into {parts} parts of the paper's size, and \
                         {agreeing} of them reach the same verdict."
                    ),
                )
            }));
        }
        details.retain(|(_, text)| !text.is_empty());
        let in_part =
            (claim.rule.needs_cbc == NeedsCbc::InPart).then(|| format!(", {}", scope(claim)));
        Ok(Card {
            number: claim.number,
            paper: statement.paper,
            verdict: judgement.verdict.to_string(),
            large_verdict: large
                .map(|it| format!("{}{}", it.judgement.verdict, in_part.unwrap_or_default())),
            figures: statement.figures.split(", ").collect(),
            svg_base64: embedded(&chart)?,
            key: statement.plot.key,
            details,
        })
    };
    claims.iter().filter_map(|claim| Some((claim, chart(claim)?))).map(card).collect()
}
