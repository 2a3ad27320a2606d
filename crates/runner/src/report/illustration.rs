//! A figure's files, and its place in a page.

use anyhow::Result;
use base64::Engine;
use cdcsp_charts::{Chart, Picture, Size};
use itertools::Itertools;
use serde::Serialize;

use super::figures::Figure;
use super::output::Output;
use super::table::latex_source;
use crate::experiment::Style;
use crate::support::escape::{file_name, printable};

/// The width of a phone's screen, in CSS pixels.
const PHONE_WIDTH: f64 = 390.0;

/// A style from the options of `report`. It overrides the spec's style.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Figure style (for this report only)")]
pub struct Restyling {
    /// Restyle only this figure; may be repeated [default: all]
    #[arg(long = "figure", value_name = "NAME")]
    pub figures: Vec<String>,
    #[command(flatten)]
    style: Style,
}

impl Restyling {
    pub fn over(&self, figure: &Figure, style: &Style) -> Style {
        let is_meant = self.figures.is_empty() || self.figures.contains(&figure.name);
        if is_meant { self.style.over(style) } else { style.clone() }
    }
}

#[derive(Clone, Serialize)]
pub struct Illustration {
    pub name: String,
    pub stem: String,
    pub title: String,
    pub caption: String,
    pub svg_base64: String,
    /// The figure laid out again for a phone. Shrinking the wide figure would make its text
    /// unreadable.
    pub narrow_svg_base64: String,
    /// Warnings about parts of the style that could not be applied.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

pub fn embedded(chart: &Chart) -> Result<String> {
    Ok(base64::engine::general_purpose::STANDARD.encode(chart.svg()?))
}

/// Writes the figure's files into a folder of the output.
pub fn illustrate(
    figure: &Figure,
    style: &Style,
    output: &Output,
    folder: &str,
) -> Result<Illustration> {
    let (chart, misfits) = figure.chart.styled(style);
    let (stem, svg) = (file_name(&figure.name), chart.svg()?);
    output.write(&format!("{folder}/{stem}.svg"), &svg)?;
    output.write(&format!("{folder}/{stem}.pdf"), chart.pdf()?)?;
    output.write(&format!("{folder}/{stem}.csv"), chart.csv())?;
    output.write(&format!("{folder}/{stem}.png"), chart.png()?)?;
    let explanations = chart.explanations()?;
    let placeholders = chart.warnings();
    let notes = chart.notes.iter().chain(&placeholders).map(String::as_str);
    // A page needs a title even for a figure that is printed without.
    let titles = [Some(&chart.title), figure.style.title.as_ref(), Some(&figure.chart.title)];
    let title = titles.into_iter().flatten().find(|it| !it.is_empty()).cloned().unwrap_or_default();
    let caption = [figure.caption.as_str()].into_iter().chain(explanations).chain(notes).join(" ");
    let heading = (!title.is_empty()).then(|| format!("{}. ", title.trim_end_matches('.')));
    let whole = printable(&(heading.unwrap_or_default() + &caption)).replace('\n', " ");
    output.write(&format!("{folder}/{stem}.txt"), format!("{whole}\n"))?;
    // The empty short caption keeps the escaped characters out of LaTeX's list of figures, where
    // they would cause errors.
    let latex = format!("\\caption[]{{{}}}\n", latex_source(&whole));
    output.write(&format!("{folder}/{stem}.tex"), latex)?;
    Ok(Illustration {
        name: figure.name.clone(),
        title,
        caption,
        svg_base64: base64::engine::general_purpose::STANDARD.encode(svg),
        narrow_svg_base64: embedded(&Chart {
            size: Size { width: PHONE_WIDTH, ..Size::default() },
            ..chart.clone()
        })?,
        warnings: misfits.iter().map(|misfit| format!("{folder}/{stem}: {misfit}.")).collect(),
        stem,
    })
}
