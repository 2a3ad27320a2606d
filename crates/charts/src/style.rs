//! The size, labels and ranges that a user chooses for a chart.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// The allowed widths and heights.
pub const MILLIMETRES: RangeInclusive<f64> = 20.0..=500.0;
/// The allowed sizes of text.
pub const FONT_POINTS: RangeInclusive<f64> = 5.0..=24.0;
/// What to tell a user whose range fails [`is_range`].
pub const RANGE_ADVICE: &str = "give two numbers within 1e15 of zero, the lower first";

/// A chart's style. A field that is not set is taken from the next style, or finally from the
/// figure.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
pub struct Style {
    /// The figure's title; "" leaves it out
    #[cfg_attr(feature = "clap", arg(long, value_name = "TEXT"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The width in millimetres, such as 88.9 for a column
    #[cfg_attr(feature = "clap", arg(long, value_name = "MM", value_parser = millimetres))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width_mm: Option<f64>,
    /// The height in millimetres [default: depends on the figure]
    #[cfg_attr(feature = "clap", arg(long, value_name = "MM", value_parser = millimetres))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height_mm: Option<f64>,
    /// The size of labels in points [default: 8 with a width, else 9.75]
    #[cfg_attr(feature = "clap", arg(long, value_name = "PT", value_parser = font_points))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub font_pt: Option<f64>,
    /// The label of the axis that shows the cases, a parameter or time
    #[cfg_attr(feature = "clap", arg(long, value_name = "TEXT"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_label: Option<String>,
    /// The label of the axis that shows the measured values
    #[cfg_attr(feature = "clap", arg(long, value_name = "TEXT"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_label: Option<String>,
    /// The ends of the x axis
    #[cfg_attr(feature = "clap", arg(long, value_name = "LOW,HIGH", value_parser = range))]
    #[cfg_attr(feature = "clap", arg(allow_hyphen_values = true))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_range: Option<[f64; 2]>,
    /// The ends of the y axis
    #[cfg_attr(feature = "clap", arg(long, value_name = "LOW,HIGH", value_parser = range))]
    #[cfg_attr(feature = "clap", arg(allow_hyphen_values = true))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_range: Option<[f64; 2]>,
    /// Where a figure's red notes go [default: figure]
    #[cfg_attr(feature = "clap", arg(long, value_name = "PLACE"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<NotesPlace>,
}

/// Where a chart's notes go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum NotesPlace {
    /// Under the figure, as well as in its caption
    Figure,
    /// Only in the caption
    Caption,
}

impl Style {
    /// This style, with its unset fields taken from `other`.
    pub fn over(&self, other: &Self) -> Self {
        Self {
            title: self.title.clone().or(other.title.clone()),
            width_mm: self.width_mm.or(other.width_mm),
            height_mm: self.height_mm.or(other.height_mm),
            font_pt: self.font_pt.or(other.font_pt),
            x_label: self.x_label.clone().or(other.x_label.clone()),
            y_label: self.y_label.clone().or(other.y_label.clone()),
            x_range: self.x_range.or(other.x_range),
            y_range: self.y_range.or(other.y_range),
            notes: self.notes.or(other.notes),
        }
    }
}

/// Whether ticks can be put between these ends.
pub fn is_range(&[low, high]: &[f64; 2]) -> bool {
    let size = low.abs().max(high.abs());
    size <= 1e15 && high - low > 1e-12 * size.max(1e-3)
}

#[cfg(feature = "clap")]
fn millimetres(text: &str) -> Result<f64, String> {
    within(text, MILLIMETRES)
}

#[cfg(feature = "clap")]
fn font_points(text: &str) -> Result<f64, String> {
    within(text, FONT_POINTS)
}

#[cfg(feature = "clap")]
fn within(text: &str, allowed: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| allowed.contains(number));
    number.ok_or_else(|| format!("give a number from {} to {}", allowed.start(), allowed.end()))
}

#[cfg(feature = "clap")]
fn range(text: &str) -> Result<[f64; 2], String> {
    let ends =
        |(low, high): (&str, &str)| Some([low.trim().parse().ok()?, high.trim().parse().ok()?]);
    text.split_once(',')
        .and_then(ends)
        .filter(is_range)
        .ok_or_else(|| format!("{RANGE_ADVICE}, such as 1,1.05"))
}
