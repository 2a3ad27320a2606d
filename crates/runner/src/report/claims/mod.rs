//! The tables and sentences on the paper's claims.

pub mod measurements;
pub mod statements;

use anyhow::Result;
use itertools::Itertools;
use strum::VariantArray;

use super::table::{Cell, Table};
use crate::analyse::claims::{Claim, ClaimVerdict, LargeSample, MIN_INSTANCES, NeedsCbc};
use crate::analyse::comparison::{MIN_UNTIED, NEGLIGIBLE_POINTS};
use measurements::{explanation, measured};

/// The full table of claims, for `claims.csv`.
pub fn table(claims: &[Claim]) -> Table {
    let columns = [
        ("claim", "Claim"),
        ("paper", "The paper"),
        ("measured", "Measured"),
        ("verdict", "Verdict"),
        ("figures", "Figure"),
        ("criterion", "Criterion"),
        ("explanation", "What is not confirmed"),
        ("notes", "Runs"),
        ("large_sample_measured", "Measured"),
        ("large_sample_verdict", "Large sample"),
        ("large_sample_agreement", "Paper-sized samples that agree"),
        ("large_sample_parts", "Parts"),
        ("large_sample_scope", "Scope"),
        ("large_sample_explanation", "What is not confirmed"),
    ];
    let mut table = Table::new(
        "claims",
        "The paper's claims",
        "The paper's statements are paraphrased. The verdict is on samples of the paper's size.",
        &columns,
    );
    table.rows.extend(claims.iter().map(|claim| {
        let (statement, judgement, large) =
            (statements::of(claim), &claim.judgement, claim.large_sample.as_ref());
        let text =
            |of: &dyn Fn(&LargeSample) -> String| Cell::from(large.map(of).unwrap_or_default());
        let split = large.filter(|large| large.parts > 0);
        vec![
            Cell::count(claim.number),
            statement.paper.into(),
            measured(judgement).into(),
            judgement.verdict.to_string().into(),
            statement.figures.into(),
            statement.criterion.into(),
            explanation(claim, judgement).into(),
            claim.flags.describe().into(),
            text(&|large| measured(&large.judgement)),
            text(&|large| large.judgement.verdict.to_string()),
            Cell::Number(split.map(|large| large.agreeing as f64 / large.parts as f64), |share| {
                format!("{:.0}%", 100.0 * share)
            }),
            Cell::count(large.map_or(0, |large| large.parts)),
            scope(claim).into(),
            text(&|large| explanation(claim, &large.judgement)),
        ]
    }));
    table
}

/// What the large sample covers of a claim.
pub fn scope(claim: &Claim) -> &'static str {
    match (claim.rule.needs_cbc, &claim.large_sample) {
        (NeedsCbc::Wholly, _) => "needs CBC",
        (_, None) => "not run",
        (NeedsCbc::InPart, _) => "without relaxed",
        (NeedsCbc::No, _) => "whole claim",
    }
}

fn has_large_sample(claims: &[Claim]) -> bool {
    claims.iter().any(|claim| claim.large_sample.is_some())
}

pub fn verdicts(claims: &[Claim]) -> Result<Table> {
    let large = ["large_sample_verdict", "large_sample_scope", "large_sample_agreement"];
    let large = if has_large_sample(claims) { large.as_slice() } else { &[] };
    table(claims).only(&[&["claim", "paper", "verdict"], large].concat())
}

/// Explains how the verdicts are reached.
pub fn method() -> String {
    format!(
        "A result holds clearly if its whole 95% interval is on the claimed side, and at least \
         {MIN_UNTIED} instances do not tie. The plots show plain intervals. For a verdict, an \
         interval is widened on the side where the values have a long tail. A value matches the \
         paper's if its whole interval is within 25% of the paper's value. A claim is not \
         reproduced if some part of its direction is clearly false, or if the claimed difference \
         is clearly under {NEGLIGIBLE_POINTS} points. For that verdict, the intervals are also \
         widened for the number of parts. A verdict needs {MIN_INSTANCES} instances per case. The \
         paper's statements are paraphrased."
    )
}

pub fn findings(claims: &[Claim]) -> Vec<String> {
    let tally = |verdict_of: &dyn Fn(&Claim) -> Option<ClaimVerdict>,
                 mark: &dyn Fn(&Claim) -> &'static str| {
        let part = |&verdict: &ClaimVerdict| {
            let with = claims.iter().filter(|claim| verdict_of(claim) == Some(verdict));

            let numbers = with.map(|claim| format!("{}{}", claim.number, mark(claim))).join(", ");
            (!numbers.is_empty()).then(|| format!("{verdict}: {numbers}"))
        };
        ClaimVerdict::VARIANTS.iter().filter_map(part).join("; ")
    };
    let on_figures = tally(&|claim| Some(claim.judgement.verdict), &|_| "");
    let mut findings = vec![format!(
        "These are the verdicts on samples of the paper's size, with the claims' numbers. {}.",
        capitalised(&on_figures)
    )];
    if has_large_sample(claims) {
        let in_part = |claim: &Claim| {
            if claim.rule.needs_cbc == NeedsCbc::InPart { " (without relaxed)" } else { "" }
        };
        let on_large =
            tally(&|claim| Some(claim.large_sample.as_ref()?.judgement.verdict), &in_part);
        findings.push(format!(
            "These are the verdicts on the large sample, which has no runs on CBC. {}.",
            capitalised(&on_large)
        ));
    }
    findings
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
