//! Figures 2 to 9 as the paper prints them.

use anyhow::Result;
use rayon::prelude::*;

use super::figures::Figure;
use super::illustration::{Restyling, illustrate};
use super::output::Output;
use crate::experiment::Style;

/// IEEE's conference format has columns of 3.5 inches, and captions of 8 points.
const COLUMN_MM: f64 = 88.9;
const FONT_POINTS: f64 = 8.0;

/// Each approach's name here, and in the paper.
pub const NAMES: [(&str, &str); 5] = [
    ("exact", "CDCSP-EXA.KOM"),
    ("relaxed", "CDCSP-REL.KOM"),
    ("priority", "CDCSP-PBSH.KOM"),
    ("bob", "CDCSP-BoB.KOM"),
    ("tabu", "CDCSP-TS.KOM"),
];

/// Whether a figure is one of the paper's, or the paired version of one.
fn is_numbered(figure: &Figure) -> bool {
    figure.name.strip_prefix("figure-").is_some_and(|rest| rest.starts_with(char::is_numeric))
}

/// The number of one of the paper's own figures, such as 6 for `figure-6`.
pub fn number(name: &str) -> Option<u8> {
    name.strip_prefix("figure-")?.parse().ok()
}

fn renamed(text: &str) -> String {
    let theirs = |word: &str| NAMES.iter().find(|(ours, _)| *ours == word).map(|names| names.1);
    text.split(' ').map(|word| theirs(word).unwrap_or(word)).collect::<Vec<_>>().join(" ")
}

/// Writes the numbered figures to `paper/`. Returns warnings about parts of the style that could
/// not be applied.
pub fn write(figures: &[&Figure], restyling: &Restyling, output: &Output) -> Result<Vec<String>> {
    let column = Style {
        title: Some(String::new()),
        width_mm: Some(COLUMN_MM),
        font_pt: Some(FONT_POINTS),
        ..Style::default()
    };
    let write = |&figure: &&Figure| {
        let mut figure = figure.clone();
        for text in figure.chart.legend.iter_mut().chain([&mut figure.chart.y.label]) {
            *text = renamed(text);
        }
        Ok(illustrate(&figure, &restyling.over(&figure, &column), output, "paper")?.warnings)
    };
    let warnings: Result<Vec<_>> =
        figures.par_iter().filter(|it| is_numbered(it)).map(write).collect();
    Ok(warnings?.concat())
}
