//! The report of `reproduce`: the paper's claims, then every experiment.

use anyhow::Result;
use rayon::prelude::*;

use super::contents::Recommended;
use super::experiment::{self, Report};
use super::illustration::Restyling;
use super::output::Output;
use super::page::{Overview, Page, ReportSummary, quick_warning};
use super::{cards, claims, glossary, lead, paper};
use crate::analyse::claims::judge;
use crate::experiment::Configuration;
use crate::experiment::parameters::setting_text;
use crate::store::{Folder, Reproduction};

use crate::support::numbers::listed;

const INTRODUCTION: &str = "\
    This report reproduces the evaluation in Hans, Steffen, Lampe, Stingl and Steinmetz, \"Short \
    Run: Heuristic Approaches for Cloud Resource Selection\", IEEE CLOUD 2016. The authors' \
    instances, code and priority rules are not available, so we reconstructed them. The direction \
    of an effect can therefore be reproduced, but exact values cannot. Our times are measured \
    with Rust and CBC, and the paper's with Java and CPLEX.";

pub fn write(
    folder: &Folder,
    reproduction: &Reproduction,
    restyling: &Restyling,
) -> Result<ReportSummary> {
    let folders: Vec<Folder> =
        reproduction.experiments.iter().map(|name| folder.part(name)).collect();
    let (begun, absent): (Vec<&Folder>, Vec<&Folder>) =
        folders.iter().partition(|part| !matches!(part.manifest(), Ok(None)));
    let origins = Default::default();
    let write_part = |part: &&Folder| experiment::write_part(part, restyling, &origins);
    let reports: Vec<Report> = begun.par_iter().map(write_part).collect::<Result<_>>()?;
    let output = Output::new(&folder.0);
    for (part, report) in begun.iter().zip(&reports) {
        for figure in
            report.section.figures.iter().filter(|figure| figure.stem.starts_with("figure-"))
        {
            for name in ["svg", "png", "pdf", "csv"]
                .map(|ending| format!("figures/{}.{ending}", figure.stem))
            {
                output.write(&name, std::fs::read(part.0.join(&name))?)?;
            }
        }
    }
    let results: Vec<_> = reports.iter().map(|report| &report.results).collect();
    let claims = judge(&results);
    output.csv("claims", &claims::table(&claims).sheet()?)?;
    let verdicts = claims::verdicts(&claims)?;
    output.typeset(&verdicts)?;

    let mut warnings = quick_warning(reproduction.quick);
    warnings.extend((!absent.is_empty()).then(|| {
        format!(
            "Not run yet: {}.",
            listed(
                absent.iter().map(|part| part.0.file_name().unwrap_or_default().to_string_lossy()),
                20
            )
        )
    }));
    warnings.extend(reports.iter().flat_map(|report| {
        report.section.warnings.iter().map(|warning| format!("{}: {warning}", report.section.title))
    }));
    let figures: Vec<_> = reports.iter().flat_map(|report| &report.figures).collect();
    warnings.extend(paper::write(&figures, restyling, &output)?);
    let mut illustrations = reports.iter().flat_map(|report| &report.section.figures);
    let overview = Overview {
        lead: lead::sentences(&claims, &results),
        figure: illustrations.find(|figure| figure.name == "figure-6"),
        cards: cards::all(&claims)?,
        method: claims::method(),
        departures: departures(&reports),
    };
    let page = Page {
        title: "Does \"Short Run\" reproduce?",
        introduction: INTRODUCTION,
        warnings: warnings.clone(),
        overview: Some(overview),
        glossary: glossary::entries(results.iter().map(|it| &it.experiment), &glossary::VERDICTS),
        sections: reports.iter().map(|report| &report.section).collect(),
    }
    .write(&output)?;
    output.finish()?;
    let is_complete = absent.is_empty() && reports.iter().all(|report| report.summary.is_complete);
    let tested: Vec<_> = claims.into_iter().filter(|it| !it.judgement.plotted.is_empty()).collect();
    let mut paragraphs = Vec::new();
    if !tested.is_empty() {
        let brief = claims::table(&tested).only(&["claim", "verdict", "paper"])?;
        paragraphs.extend([brief.terminal(tested.len()), claims::findings(&tested).join("\n")]);
    }
    paragraphs.extend(departures(&reports));
    paragraphs.push(format!("Figures: {}", folder.0.join("figures").display()));
    let text = paragraphs.join("\n\n");
    let figures = reports.iter().flat_map(|report| report.summary.figures.clone()).collect();
    Ok(ReportSummary { text, warnings, page, figures, is_complete })
}

/// Notes on where this run's choices differ from the saved choices. The experiments use the saved
/// choices, so that their costs do not depend on this run's timings.
fn departures(reports: &[Report]) -> Vec<String> {
    let mut sentences = Vec::new();
    for report in reports {
        let name = &report.results.experiment.name;
        if report.members.as_ref().is_some_and(|selected| !selected.is_built_in()) {
            sentences.push(format!(
                "The members that {name} chose differ from the built-in ones. That can happen, \
                 because the second step of the paper's procedure depends on timing. The other \
                 experiments use the built-in members, so their costs are the same on every run."
            ));
        }
        let Some(Recommended { name: copy, parameters }) = &report.recommended else { continue };
        let solvers = reports.iter().flat_map(|report| &report.results.experiment.solvers);
        let differs = |solver: &Configuration| {
            parameters.iter().any(|(key, value)| solver.parameters.get(key) != Some(value))
        };
        if solvers.filter(|solver| solver.name == *copy).any(differs) {
            sentences.push(format!(
                "{name} chose {}, which differs from the saved choice that the figures show as \
                 `{copy}`.",
                setting_text(parameters)
            ));
        }
    }
    sentences
}
