//! The options of `solve` that describe a planner's tables.

use std::path::PathBuf;

use cdcsp_formats::spreadsheets::{PairCostBasis, Request, split_sheet};
use cdcsp_formats::table::{DecimalMark, Dialect};

use super::console::key_and_value;

#[derive(clap::Args)]
#[group(id = "tables")]
#[command(next_help_heading = "Tables (CSV, GeoJSON points, or a workbook as book.xlsx#Sheet)")]
pub struct Tables {
    /// The table of sites, with id, fixed_cost, variable_cost and max_capacity, and optionally
    /// min_capacity, must_open, latitude and longitude [default: the ids in --guarantees]
    #[arg(long, value_name = "FILE")]
    data_centers: Option<PathBuf>,
    /// The table of clusters, with id and demand, and optionally unserved_cost, latitude,
    /// longitude, max_<attribute> and min_<attribute> [default: the ids in --guarantees]
    #[arg(long, value_name = "FILE")]
    user_clusters: Option<PathBuf>,
    /// An attribute's value for each pair, as a matrix or with a row for each pair
    #[arg(long, value_name = "NAME=FILE", value_parser = key_and_value)]
    guarantees: Vec<(String, String)>,
    /// Each cluster's demand in each period, as a matrix or with a row for each cluster and period.
    /// Without --user-clusters, it is the table of clusters too
    #[arg(long, value_name = "FILE")]
    demand: Option<PathBuf>,
    /// How many times each period's costs count, in the columns period and weight [default: equal
    /// weights that add up to 1]
    #[arg(long, value_name = "FILE")]
    period_weights: Option<PathBuf>,
    /// The cost of serving each cluster from each site, as a matrix or with a row for each pair
    #[arg(long, value_name = "FILE")]
    pair_costs: Option<PathBuf>,
    /// A pair cost for each unit of an attribute: distance_km=0.5, latency_ms=2
    #[arg(long, value_name = "NAME=PRICE", value_parser = key_and_number)]
    pair_price: Vec<(String, f64)>,
    /// What a pair cost is paid for. It is required with --pair-costs and --pair-price
    #[arg(long, value_name = "WHAT", value_enum)]
    pair_costs_per: Option<Basis>,
    /// Say which column to use, by its title or number: demand=Population, sites.id=2,
    /// latency_ms=avg
    #[arg(long, value_name = "NAME=TITLE", value_parser = key_and_value)]
    column: Vec<(String, String)>,
    /// Give all rows one value in place of a column: fixed_cost=1000, max_capacity=inf
    #[arg(long, value_name = "NAME=NUMBER", value_parser = key_and_number)]
    value: Vec<(String, f64)>,
    /// Swap the roles of the rows and the columns in this attribute's file
    #[arg(long, value_name = "NAME")]
    transpose: Vec<String>,
    /// Use each value in this attribute's file for the opposite direction too
    #[arg(long, value_name = "NAME")]
    symmetric: Vec<String>,
    /// Leave out the sites and clusters that have no coordinates, and list them
    #[arg(long)]
    skip_missing_coordinates: bool,
    /// Use the numbers unchanged if their units or currencies cannot be converted
    #[arg(long)]
    assume_same_units: bool,
    /// The step in which demand is split, such as 0.1 for megawatts. Costs are still per whole
    /// unit [default: 1]
    #[arg(long, value_name = "SIZE", value_parser = unit)]
    unit: Option<f64>,
    /// The latency at a distance of zero, in milliseconds, if latency is computed from coordinates
    /// [default: 10]
    #[arg(long, value_name = "MS", value_parser = not_negative)]
    base_ms: Option<f64>,
    /// The milliseconds that each kilometre adds, if latency is computed from coordinates [default:
    /// 0.02]
    #[arg(long, value_name = "MS", value_parser = not_negative)]
    ms_per_km: Option<f64>,
    /// The decimal mark to use if a table's numbers could be read with either mark
    #[arg(long, value_name = "MARK", value_enum)]
    decimal_mark: Option<Mark>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Basis {
    /// Each unit of demand
    Unit,
    /// All of a cluster's demand
    Cluster,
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
        "unlimited" => Some(f64::INFINITY),
        _ => value.parse().ok().filter(|it: &f64| match key.ends_with("itude") {
            true => it.is_finite(),
            false => *it >= 0.0,
        }),
    };
    Ok((key, number.ok_or("give a number that is not negative after the =")?))
}

impl Tables {
    pub fn request(&self) -> Request {
        let decimal_mark = self.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        Request {
            sites: self.data_centers.clone(),
            clusters: self.user_clusters.clone(),
            guarantees: self
                .guarantees
                .iter()
                .map(|(name, path)| (name.clone(), path.into()))
                .collect(),
            demand: self.demand.clone(),
            period_weights: self.period_weights.clone(),
            pair_costs: self.pair_costs.clone(),
            pair_prices: self.pair_price.clone(),
            pair_costs_per: self.pair_costs_per.map(|basis| match basis {
                Basis::Unit => PairCostBasis::Unit,
                Basis::Cluster => PairCostBasis::Cluster,
            }),
            dialect: Dialect {
                decimal_mark,
                advice: ", or give --decimal-mark point or --decimal-mark comma",
            },
            columns: self.column.clone(),
            values: self.value.clone(),
            transposed: self.transpose.clone(),
            symmetric: self.symmetric.clone(),
            skips_missing_coordinates: self.skip_missing_coordinates,
            assumes_same_units: self.assume_same_units,
            unit: self.unit,
            base_ms: self.base_ms,
            ms_per_km: self.ms_per_km,
        }
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let (sites, clusters) = (&self.data_centers, &self.user_clusters);
        let tables = [sites, clusters, &self.demand, &self.period_weights, &self.pair_costs];
        let tables = tables.into_iter().flatten().cloned();
        let all = tables.chain(self.guarantees.iter().map(|(_, path)| path.into()));
        all.map(|path| split_sheet(&path).0).collect()
    }
}
