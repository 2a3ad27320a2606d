//! The report of one experiment.

use anyhow::{Context, Result};

use super::contents::{Contents, Recommended};
use super::figures::{self, Figure};
use super::glossary;
use super::illustration::Restyling;
use super::output::Output;
use super::page::{Page, PageSection, ReportSummary, quick_warning};
use crate::analyse::race::Analysis;
use crate::analyse::sheet::Sheet;
use crate::analyse::{Flag, Results, t_tests};
use crate::experiment::members::MemberFile;
use crate::store::Folder;
use crate::store::invocation::CachedOrigins;

pub struct Report {
    pub(super) results: Results,
    pub(super) section: PageSection,
    pub(super) figures: Vec<Figure>,
    pub(super) members: Option<MemberFile>,
    /// The solver that the experiment recommends: a race's winner, or a complementary portfolio.
    pub(super) recommended: Option<Recommended>,
    pub summary: ReportSummary,
}

pub fn write(folder: &Folder, restyling: &Restyling) -> Result<Report> {
    write_part(folder, restyling, &CachedOrigins::default())
}

/// Like [`write()`], for one of several experiments in a reproduction.
pub(super) fn write_part(
    folder: &Folder,
    restyling: &Restyling,
    origins: &CachedOrigins,
) -> Result<Report> {
    let manifest = folder.required_manifest()?;
    // Only one report is written at a time, so that a report on fewer runs cannot overwrite a newer
    // one.
    let _turn = folder.wait_for("report")?;
    let (output, stored) = (Output::new(&folder.0), folder.runs_for_analysis(origins)?);
    let (results, mut contents) = match manifest.experiment.tune {
        Some(_) => {
            let (analysis, runs) = Analysis::new(manifest.experiment, &stored)
                .with_context(|| folder.0.display().to_string())?;
            drop(stored);
            write_sheets(&analysis.results, runs, &output)?;
            let contents = Contents::of_race(&analysis)?;
            (analysis.results, contents)
        }
        None => {
            let (results, runs) = Results::new(manifest.experiment, manifest.shards, &stored)?;
            drop(stored);
            let contents = Contents::of(&results, &write_sheets(&results, runs, &output)?)?;
            (results, contents)
        }
    };
    for tables in [&mut contents.answers, &mut contents.overviews, &mut contents.details] {
        tables.retain(|table| !table.rows.is_empty());
    }
    figures::palette::assign(&results.experiment, &mut contents.figures);
    let section = contents.write(&results, restyling, &output)?;
    let page = Page {
        title: &section.title,
        introduction: &section.description,
        warnings: quick_warning(results.experiment.quick),
        overview: None,
        glossary: glossary::entries([&results.experiment].into_iter(), &[]),
        sections: vec![&section],
    }
    .write(&output)?;
    output.finish()?;
    let flags = results.flags();
    let is_complete =
        flags.unsolved() + flags[Flag::Missing] == 0 && results.inventory.causes.is_empty();
    let summary = ReportSummary {
        text: contents.text,
        warnings: section.warnings.clone(),
        page,
        figures: contents.figures.iter().map(|figure| figure.name.clone()).collect(),
        is_complete,
    };
    Ok(Report {
        results,
        section,
        figures: contents.figures,
        members: contents.members,
        recommended: contents.recommended,
        summary,
    })
}

/// Writes the tables that have a row for each run, sample and test.
fn write_sheets(results: &Results, runs: Sheet, output: &Output) -> Result<Vec<t_tests::TTest>> {
    output.csv("runs", &runs)?;
    drop(runs);
    let comparisons = t_tests::all(results);
    output.csv("summary", &results.summary()?)?;
    output.csv("t_tests", &t_tests::sheet(results, &comparisons)?)?;
    Ok(comparisons)
}
