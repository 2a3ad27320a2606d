//! From a results folder to its tables, figures and `report.html`. Nothing here solves anything.

mod findings;
pub mod output;
pub mod plan;
pub mod reproduction;
mod selection;
pub mod table;
mod tables;

use std::path::PathBuf;

use anyhow::{Context, Result};
use base64::Engine;
use rayon::prelude::*;
use serde::Serialize;

use crate::analyse::{self, Results, comparisons, tuning};
use crate::draw::{Picture, figures};
use crate::files::{file_name, members::Members, printable};
use crate::store::Folder;
use output::Output;
use table::{Shown, Table};

/// The terminal shows at most this many rows of a table.
const TERMINAL_ROWS: usize = 24;

#[derive(Serialize)]
struct Page<'a> {
    title: &'a str,
    introduction: &'a str,
    warnings: Vec<String>,
    findings: Vec<String>,
    tables: Vec<Shown>,
    sections: Vec<&'a Section>,
}

/// An experiment's part of a page.
#[derive(Serialize)]
struct Section {
    title: String,
    description: String,
    warnings: Vec<String>,
    findings: Vec<String>,
    figures: Vec<Illustration>,
    /// Tables that answer a question, and are open at first.
    answers: Vec<Shown>,
    tables: Vec<Shown>,
    spec: String,
    provenance: Vec<Shown>,
}

#[derive(Serialize)]
struct Illustration {
    #[serde(skip)]
    stem: String,
    title: String,
    caption: String,
    svg_base64: String,
}

/// What is left to tell the user.
pub struct Digest {
    pub text: String,
    pub warnings: Vec<String>,
    pub page: PathBuf,
    /// Every run is done and has a solution.
    pub is_complete: bool,
}

pub struct Report {
    results: Results,
    section: Section,
    members: Option<Members>,
    pub digest: Digest,
}

impl Page<'_> {
    fn write(&self, output: &Output) -> Result<PathBuf> {
        let mut templates = minijinja::Environment::new();
        templates.set_trim_blocks(true);
        // The name's ending turns on HTML escaping for every value.
        templates.add_template("report.html", include_str!("report.html"))?;
        output.write("report.html", printable(&templates.get_template("report.html")?.render(self)?))?;
        Ok(output.path("report.html"))
    }
}

pub fn experiment(folder: &Folder) -> Result<Report> {
    let manifest = folder
        .manifest()?
        .with_context(|| format!("{} holds no experiment.json, so it is not a results folder", folder.0.display()))?;
    // Reports take turns, so that one of fewer runs cannot finish after one of more.
    let _turn = folder.wait_for("report")?;
    let results = Results::new(manifest.experiment, manifest.shards, &folder.runs()?)?;
    let (experiment, output) = (&results.experiment, Output::new(&folder.0));
    let (comparisons, selection) = (comparisons::all(&results), analyse::selection::select(&results));
    output.csv("runs", results.runs.clone())?;
    output.csv("summary", results.summary()?)?;
    output.csv("t_tests", comparisons::frame(&results, &comparisons)?)?;

    let tunings = if selection.is_some() { Vec::new() } else { tuning::all(&results) };
    let (summary, tuning) = (tables::summary(&results), tables::tuning(&results, &tunings));
    let mut text = match tuning.rows.is_empty() || summary.rows.len() <= TERMINAL_ROWS {
        true => summary.only(&["case", "solver", "n", "ratio", "seconds", "notes"]).terminal(TERMINAL_ROWS),
        false => {
            tuning.only(&["case", "best", "ratio", "as_good_count", "formula", "formula_rank"]).terminal(TERMINAL_ROWS)
        }
    };
    let mut findings = findings::findings(&results, &tunings);
    let mut answers = vec![tables::failures(&results), tuning, tables::sensitivity(&results)];
    let mut details = Vec::new();
    let members = selection.as_ref().and_then(|selection| selection.to_members());
    if let Some((selection, members)) = selection.as_ref().zip(members.as_ref()) {
        output.write("members.toml", members.to_toml())?;
        findings = selection::findings(&results, selection);
        let contributions = selection::contributions(&results, selection);
        text = [selection::reasons(&results, selection).join("\n"), contributions.terminal(49), findings.join("\n")]
            .join("\n\n");
        answers.push(contributions);
        details.extend([selection::standings(&results, selection), selection::steps(&results, selection)]);
    }
    answers.retain(|table| !table.rows.is_empty());
    let provenance = [tables::provenance(&results), tables::instances(&results)];
    answers.iter().chain(&details).chain(&provenance).try_for_each(|table| output.csv(table.name, table.frame()?))?;
    details.splice(0..0, [summary, tables::tests(&results, &comparisons)]);
    details.retain(|table| !table.rows.is_empty());
    answers.iter().chain(&details).try_for_each(|table| output.typeset(table))?;

    let shown = |tables: &[Table]| tables.iter().map(Table::shown).collect();
    let section = Section {
        title: experiment.name.clone(),
        description: experiment.description.clone(),
        warnings: findings::warnings(&results),
        findings,
        figures: illustrate(&results, &output)?,
        answers: shown(&answers),
        tables: shown(&details),
        spec: experiment.spec.clone(),
        provenance: shown(&provenance),
    };
    let page = Page {
        title: &section.title,
        introduction: &section.description,
        warnings: quick_warning(experiment.quick),
        findings: vec![],
        tables: vec![],
        sections: vec![&section],
    }
    .write(&output)?;
    output.finish()?;
    let flags = results.flags();
    let digest = Digest {
        text,
        warnings: section.warnings.clone(),
        page,
        is_complete: flags.unsolved() + flags.count("missing") == 0,
    };
    Ok(Report { results, section, members, digest })
}

fn quick_warning(quick: bool) -> Vec<String> {
    quick
        .then(|| {
            "This is a quick run on very few instances. It shows that everything works, and is not for citation."
                .to_owned()
        })
        .into_iter()
        .collect()
}

fn illustrate(results: &Results, output: &Output) -> Result<Vec<Illustration>> {
    let draw = |spec| {
        let figure = figures::describe(results, spec);
        let (stem, svg) = (file_name(&figure.name), figure.chart.svg()?);
        output.write(&format!("figures/{stem}.svg"), &svg)?;
        figure.chart.save_png(&output.path(&format!("figures/{stem}.png")))?;
        Ok(Illustration {
            stem,
            title: figure.chart.title,
            caption: figure.caption,
            svg_base64: base64::engine::general_purpose::STANDARD.encode(svg),
        })
    };
    results.experiment.figures.par_iter().map(draw).collect()
}
