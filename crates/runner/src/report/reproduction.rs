//! The report of `reproduce`: the paper's claims, then every experiment.

use anyhow::Result;
use itertools::Itertools;
use rayon::prelude::*;

use super::contents::Recommended;
use super::experiment::{self, Report};
use super::illustration::Restyling;
use super::output::Output;
use super::page::{Overview, Page, ReportSummary, quick_warning};
use super::{cards, claims, glossary, lead, paper, readme};
use crate::analyse::claims::{Claim, judge};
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
        copy_headline_figures(part, report, &output)?;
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
    // A quick run has no verdicts, and its selections and its race pick almost at random.
    let (on_claims, departures) = match reproduction.quick {
        true => Default::default(),
        false => (lead::on_claims(&claims), departures(&reports)),
    };
    let on_costs = lead::on_costs(&results);
    let overview = Overview {
        lead: [on_claims.as_slice(), &on_costs].concat(),
        figure: illustrations.find(|figure| figure.name == "figure-6"),
        cards: cards::all(&claims)?,
        method: claims::method(),
        departures: departures.clone(),
    };
    let page = Page {
        title: "Does \"Short Run\" reproduce?",
        introduction: INTRODUCTION,
        warnings: warnings.clone(),
        overview: Some(overview),
        glossary: glossary::entries(results.iter().map(|it| &it.experiment), &glossary::VERDICTS),
        sections: reports.iter().map(|report| &report.section).collect(),
    };
    warnings.extend(readme::write_for(&folder.0, &page, &verdicts)?);
    let page = page.write(&output)?;
    output.finish()?;

    let is_complete = absent.is_empty() && reports.iter().all(|report| report.summary.is_complete);
    let mut paragraphs = match reproduction.quick {
        true => quick_summary(reports.len(), &on_costs),
        false => [verdict_summary(claims)?, departures].concat(),
    };
    let figures: Vec<String> = reports.iter().flat_map(|it| it.summary.figures.clone()).collect();
    paragraphs.push(where_figures_are(folder, &figures));
    Ok(ReportSummary { text: paragraphs.join("\n\n"), warnings, page, figures, is_complete })
}

/// Writes one experiment's report and its share of the paper's figures, while a reproduction is
/// still running. Returns a sentence that says where those figures are.
pub fn write_figures_early(folder: &Folder, experiment: &str) -> Result<String> {
    let (part, restyling) = (folder.part(experiment), Restyling::default());
    let (report, output) = (experiment::write(&part, &restyling)?, Output::new(&folder.0));
    copy_headline_figures(&part, &report, &output)?;
    // The final report repeats any warnings, and removes outdated files.
    paper::write(&report.figures.iter().collect_vec(), &restyling, &output)?;
    Ok(where_figures_are(folder, &report.summary.figures))
}

fn copy_headline_figures(part: &Folder, report: &Report, output: &Output) -> Result<()> {
    let figures = report.section.figures.iter().filter(|it| it.stem.starts_with("figure-"));
    for (figure, ending) in figures.cartesian_product(["svg", "png", "pdf", "csv"]) {
        let name = format!("figures/{}.{ending}", figure.stem);
        output.write(&name, std::fs::read(part.0.join(&name))?)?;
    }
    Ok(())
}

fn where_figures_are(folder: &Folder, names: &[String]) -> String {
    let numbers = names.iter().filter_map(|name| paper::number(name)).sorted().collect_vec();
    let subject = match numbers[..] {
        [] => "The figures are".into(),
        [only] => format!("Figure {only} is"),
        [first, second] => format!("Figures {first} and {second} are"),
        [first, .., last] if usize::from(last - first) + 1 == numbers.len() => {
            format!("Figures {first}-{last} are")
        }
        _ => format!("Figures {} are", numbers.iter().join(", ")),
    };
    format!("{subject} ready in {}", folder.0.join("figures").display())
}

fn quick_summary(experiments: usize, on_costs: &[String]) -> Vec<String> {
    let plural = if experiments == 1 { "" } else { "s" };
    let ran = format!("This quick run covered {experiments} experiment{plural}.");
    vec![
        std::iter::once(&ran).chain(on_costs).join("\n"),
        "It has too few instances to judge the paper's claims. The full run, without --quick, \
         adds the paper's sample sizes, the largest cases, and a verdict on each claim."
            .into(),
    ]
}

/// The verdicts for the terminal, without the claims whose experiments have not run.
fn verdict_summary(claims: Vec<Claim>) -> Result<Vec<String>> {
    let tested = claims.into_iter().filter(|it| !it.judgement.plotted.is_empty()).collect_vec();
    if tested.is_empty() {
        return Ok(Vec::new());
    }
    let brief = claims::table(&tested).only(&["claim", "verdict", "paper"])?;
    Ok(vec![brief.terminal(tested.len()), claims::findings(&tested).join("\n")])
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
            let cause = match report.members {
                Some(_) => " That can happen, because timing decides between equal heuristics.",
                None => "",
            };
            sentences.push(format!(
                "The experiment {name} chose {}. The figures use another, saved choice for the \
                 solver {copy}.{cause}",
                setting_text(parameters)
            ));
        }
    }
    sentences
}
