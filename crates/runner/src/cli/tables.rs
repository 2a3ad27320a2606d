//! The options of `solve` that describe a planner's tables.

use std::path::PathBuf;

use cdcsp_formats::spreadsheets::{Request, split_sheet};
use cdcsp_formats::table::{DecimalMark, Dialect};

use super::console::key_and_value;

#[derive(clap::Args)]
#[group(id = "tables")]
#[command(next_help_heading = "Tables (CSV, GeoJSON points, or a workbook as book.xlsx#Sheet)")]
pub struct Tables {
    /// The sites: id, fixed_cost, variable_cost, max_capacity; min_capacity, must_open, latitude,
    /// longitude
    #[arg(long, value_name = "FILE", requires = "user_clusters")]
    data_centers: Option<PathBuf>,
    /// The clusters: id, demand; unserved_cost, latitude, longitude, max_<attribute>,
    /// min_<attribute>
    #[arg(long, value_name = "FILE", requires = "data_centers")]
    user_clusters: Option<PathBuf>,
    /// An attribute's value for each pair, as a matrix or with a row for each pair
    #[arg(long, value_name = "NAME=FILE", value_parser = key_and_value)]
    guarantees: Vec<(String, String)>,
    /// Which column is which, by title or number: demand=Population, sites.id=2, latency_ms=avg
    #[arg(long, value_name = "NAME=TITLE", value_parser = key_and_value)]
    column: Vec<(String, String)>,
    /// One value for all rows, in place of a column: fixed_cost=1000
    #[arg(long, value_name = "NAME=NUMBER", value_parser = key_and_number)]
    value: Vec<(String, f64)>,
    /// Take the sites from the other axis of this attribute's file
    #[arg(long, value_name = "NAME")]
    transpose: Vec<String>,
    /// The step in which demand is split, such as 0.1 for megawatts; costs stay per 1 [default: 1]
    #[arg(long, value_name = "SIZE", value_parser = unit)]
    unit: Option<f64>,
    /// The latency model's latency at no distance [default: 10]
    #[arg(long, value_name = "MS", value_parser = not_negative)]
    base_ms: Option<f64>,
    /// The latency model's latency for each kilometre [default: 0.02]
    #[arg(long, value_name = "MS", value_parser = not_negative)]
    ms_per_km: Option<f64>,
    /// The decimal mark, where a table's numbers leave it ambiguous
    #[arg(long, value_name = "MARK", value_enum)]
    decimal_mark: Option<Mark>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

fn not_negative(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number| (0.0..=1e15).contains(number))
        .ok_or_else(|| "give a number from 0 to 1e15".into())
}

fn unit(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number| (1e-9..=1e12).contains(number))
        .ok_or_else(|| "give a number from 1e-9 to 1e12".into())
}

fn key_and_number(text: &str) -> Result<(String, f64), String> {
    let (key, value) = key_and_value(text).map_err(|error| error.to_string())?;
    let number = match &*value {
        "yes" | "true" => Some(1.0),
        _ => value
            .parse()
            .ok()
            .filter(|it: &f64| it.is_finite() && (*it >= 0.0 || key.ends_with("itude"))),
    };
    Ok((key, number.ok_or("give a number that is not negative after the =")?))
}

impl Tables {
    /// `None` unless both tables are given.
    pub fn request(&self) -> Option<Request> {
        let decimal_mark = self.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        Some(Request {
            sites: Some(self.data_centers.clone()?),
            clusters: Some(self.user_clusters.clone()?),
            guarantees: self
                .guarantees
                .iter()
                .map(|(name, path)| (name.clone(), path.into()))
                .collect(),
            dialect: Dialect {
                decimal_mark,
                advice: ", or give --decimal-mark point or --decimal-mark comma",
            },
            columns: self.column.clone(),
            values: self.value.clone(),
            transposed: self.transpose.clone(),
            unit: self.unit,
            base_ms: self.base_ms,
            ms_per_km: self.ms_per_km,
        })
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let tables = [&self.data_centers, &self.user_clusters].into_iter().flatten().cloned();
        let all = tables.chain(self.guarantees.iter().map(|(_, path)| path.into()));
        all.map(|path| split_sheet(&path).0).collect()
    }
}
