//! The page `report.html`, and the summary of it for the terminal.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::cards::Card;
use super::glossary::Entry;
use super::illustration::Illustration;
use super::output::Output;
use super::table::Shown;
use crate::support::escape::printable;

#[derive(Serialize)]
pub struct Page<'a> {
    pub title: &'a str,
    pub introduction: &'a str,
    pub warnings: Vec<String>,
    /// `None` on the page of a single experiment.
    pub overview: Option<Overview<'a>>,
    pub glossary: Vec<Entry>,
    pub sections: Vec<&'a PageSection>,
}

/// The part of a reproduction's page that comes before the experiments.
#[derive(Serialize)]
pub struct Overview<'a> {
    pub lead: Vec<String>,
    pub figure: Option<&'a Illustration>,
    pub cards: Vec<Card>,
    /// Explains how the verdicts are reached.
    pub method: String,
    /// Notes on where this run's choices differ from the saved choices.
    pub departures: Vec<String>,
}

/// An experiment's part of a page.
#[derive(Serialize)]
pub struct PageSection {
    pub title: String,
    pub description: String,
    pub warnings: Vec<String>,
    pub findings: Vec<String>,
    pub figures: Vec<Illustration>,
    /// Tables that answer a question. They are unfolded when the page opens.
    pub answers: Vec<Shown>,
    pub tables: Vec<Shown>,
    pub spec: String,
    pub provenance: Vec<Shown>,
}

/// What the command tells the user after the report is written.
pub struct ReportSummary {
    pub text: String,
    pub warnings: Vec<String>,
    pub page: PathBuf,
    /// The names of the report's figures.
    pub figures: Vec<String>,
    /// Whether every run is done and has a solution.
    pub is_complete: bool,
}

impl Page<'_> {
    pub fn write(&self, output: &Output) -> Result<PathBuf> {
        let mut templates = minijinja::Environment::new();
        templates.set_trim_blocks(true);
        // The name's ending turns on HTML escaping for every value.
        templates.add_template("report.html", include_str!("report.html"))?;
        output.write(
            "report.html",
            printable(&templates.get_template("report.html")?.render(self)?),
        )?;
        Ok(output.path("report.html"))
    }
}

pub fn quick_warning(quick: bool) -> Vec<String> {
    quick
        .then(|| {
            "This is a quick run on very few instances. It shows that everything works, and is not \
             for citation."
                .to_owned()
        })
        .into_iter()
        .collect()
}
