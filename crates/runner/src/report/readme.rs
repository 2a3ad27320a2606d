//! `README.md`: a reproduction's main figures and verdicts, as a page that a code host renders.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use itertools::Itertools;

use super::illustration::Illustration;
use super::page::Page;
use super::paper;
use super::table::Table;
use super::table::markdown::escape;
use crate::support::escape::printable;
use crate::support::hash::Key;
use crate::support::write::write;

const NAME: &str = "README.md";

/// The project's own run. Its page goes one folder up, where a visitor to `results/` sees it.
const PUBLISHED: &str = "results/published";

/// The figures after the paper's, by the start of their names. `.gitignore` lists the same ones.
const BEYOND_THE_PAPER: [&str; 2] = ["figure-optimum-cost", "figure-volatile"];

/// Writes the page, unless a file of the user's is in its place. Returns a warning in that case.
pub fn write_for(folder: &Path, page: &Page, verdicts: &Table) -> Result<Option<String>> {
    let (path, links_from) = place(folder);
    if path.symlink_metadata().is_ok() && !fs::read_to_string(&path).is_ok_and(is_unedited) {
        return Ok(Some(format!(
            "{} was left as it is, because cdcsp did not write it or it has been edited. To get \
             the page of figures and verdicts, move that file and run `cdcsp report` again.",
            path.display()
        )));
    }
    let body = printable(&body(page, verdicts, links_from));
    write(&path, format!("{}\n{body}", signature(&body))).map(|()| None)
}

/// The page's path, and the path from there to the results folder.
fn place(folder: &Path) -> (PathBuf, &'static str) {
    match folder.canonicalize() {
        Ok(full) if full.ends_with(PUBLISHED) => (full.with_file_name(NAME), "published/"),
        _ => (folder.join(NAME), ""),
    }
}

/// The page's first line. Its checksum shows whether anyone has edited the rest.
fn signature(body: &str) -> String {
    format!(
        "<!-- Written by `cdcsp report`, which replaces this file only if it is unedited: {} -->",
        Key::of_bytes(body.as_bytes())
    )
}

fn is_unedited(text: String) -> bool {
    // Git may change the line endings when it checks the file out.
    let text = text.replace("\r\n", "\n");
    text.split_once('\n').is_some_and(|(first, body)| first == signature(body))
}

/// A long list is folded, so that the figures stay near the top of the page.
fn warnings(warnings: &[String]) -> String {
    const MAX_UNFOLDED: usize = 2;
    let list = warnings.iter().map(|it| format!("> **Warning:** {}", escape(it))).join("\n>\n");
    match warnings.len() {
        ..=MAX_UNFOLDED => list,
        count => format!(
            "<details>\n<summary><b>This run has {count} warnings.</b></summary>\n\n{list}\n\n\
             </details>"
        ),
    }
}

fn body(page: &Page, verdicts: &Table, folder: &str) -> String {
    let all = || page.sections.iter().flat_map(|section| &section.figures);
    let numbered = all().filter(|it| paper::number(&it.name).is_some());
    let beyond = all().filter(|it| BEYOND_THE_PAPER.iter().any(|name| it.name.starts_with(name)));
    let picture = |it: &Illustration| {
        let (title, caption) = (escape(&it.title), escape(&it.caption));
        format!("### {title}\n\n![{title}]({folder}figures/{}.png)\n\n{caption}", it.stem)
    };
    let section = |title: &str, text: String| {
        if text.is_empty() { text } else { format!("## {title}\n\n{text}") }
    };
    let lead = page.overview.iter().flat_map(|overview| &overview.lead);
    let departures = page.overview.iter().flat_map(|overview| &overview.departures);
    let term =
        |(term, meaning): &(String, String)| format!("- **{}**: {}", escape(term), escape(meaning));
    let paragraphs = [
        format!("# {}", escape(page.title)),
        escape(page.introduction),
        warnings(&page.warnings),
        lead.map(|sentence| format!("- {}", escape(sentence))).join("\n"),
        format!(
            "The full report has every figure and table. It is `{folder}report.html`, which \
             `cdcsp report {}` writes from the stored runs.",
            if folder.is_empty() { "." } else { PUBLISHED }
        ),
        section("The paper's figures", numbered.map(picture).join("\n\n")),
        section("Beyond the paper", beyond.map(picture).join("\n\n")),
        section("Verdicts", verdicts.markdown().trim_end().to_owned()),
        format!("[claims.csv]({folder}claims.csv) has each claim's criterion and measurements."),
        departures.map(|sentence| escape(sentence)).join("\n\n"),
        section("Terms and solvers", page.glossary.iter().map(term).join("\n")),
    ];
    paragraphs.iter().filter(|text| !text.is_empty()).join("\n\n") + "\n"
}
