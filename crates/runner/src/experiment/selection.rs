//! How Best-of-Breed's members are to be chosen.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Method {
    /// In each case, keep the heuristics that are not significantly more expensive than the
    /// cheapest, and then the fastest of those
    #[default]
    Paper,
    /// Repeatedly add the candidate that lowers the portfolio's cost most, until the gain is no
    /// longer clear
    Complementary,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SelectionSpec {
    #[serde(default)]
    pub method: Method,
    pub alpha: f64,
    pub holm: bool,
    /// The limits on a complementary portfolio: its number of members, and its time as a multiple
    /// of the cheapest heuristic's time.
    pub max_members: Option<usize>,
    pub max_time_factor: Option<f64>,
    /// Whether to make a separate selection for each generator setting too.
    #[serde(default)]
    pub per_generator: bool,
    /// Whether any solver may be a candidate. In a selection that release 0.1.0 stored, only
    /// priority heuristics were candidates.
    #[serde(default)]
    pub any_solver: bool,
}

impl SelectionSpec {
    /// The lowest factor is 1, so that one heuristic always fits within the limit.
    pub const TIME_FACTORS: RangeInclusive<f64> = 1.0..=1e9;
}
