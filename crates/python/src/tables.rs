//! A problem from a planner's tables.

use std::path::PathBuf;

use cdcsp_formats::spelling::unknown;
use cdcsp_plan::{DecimalMark, PairCostBasis, Tables};
use pyo3::prelude::*;

use crate::errors::bad_input;
use crate::problem::Problem;

/// The arguments of `cdcsp.from_tables`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    data_centers: Option<PathBuf>,
    user_clusters: Option<PathBuf>,
    guarantees: Vec<(String, PathBuf)>,
    demand: Option<PathBuf>,
    period_weights: Option<PathBuf>,
    pair_costs: Option<PathBuf>,
    pair_prices: Vec<(String, f64)>,
    pair_costs_per: Option<String>,
    columns: Vec<(String, String)>,
    values: Vec<(String, f64)>,
    transpose: Vec<String>,
    symmetric: Vec<String>,
    skip_missing_coordinates: bool,
    assume_same_units: bool,
    unit: Option<f64>,
    base_ms: Option<f64>,
    ms_per_km: Option<f64>,
    decimal_mark: Option<String>,
}

fn decimal_mark(name: &str) -> PyResult<DecimalMark> {
    match name {
        "point" => Ok(DecimalMark::Point),
        "comma" => Ok(DecimalMark::Comma),
        _ => Err(bad_input(unknown("decimal_mark", name, ["point", "comma"]))),
    }
}

fn pair_cost_basis(name: &str) -> PyResult<PairCostBasis> {
    match name {
        "unit" => Ok(PairCostBasis::Unit),
        "cluster" => Ok(PairCostBasis::Cluster),
        _ => Err(bad_input(unknown("pair_costs_per", name, ["unit", "cluster"]))),
    }
}

#[pyfunction]
pub fn from_tables(py: Python<'_>, options: Options) -> PyResult<Problem> {
    let mut tables = Tables::new();
    tables = options.data_centers.into_iter().fold(tables, Tables::data_centers);
    tables = options.user_clusters.into_iter().fold(tables, Tables::user_clusters);
    for (attribute, path) in options.guarantees {
        tables = tables.guarantees(attribute, path);
    }
    tables = options.demand.into_iter().fold(tables, Tables::demand);
    tables = options.period_weights.into_iter().fold(tables, Tables::period_weights);
    tables = options.pair_costs.into_iter().fold(tables, Tables::pair_costs);
    for (attribute, price) in options.pair_prices {
        tables = tables.pair_price(attribute, price);
    }
    if let Some(name) = options.pair_costs_per {
        tables = tables.pair_costs_per(pair_cost_basis(&name)?);
    }
    for (name, title) in options.columns {
        tables = tables.column(name, title);
    }
    for (name, value) in options.values {
        tables = tables.value(name, value);
    }
    tables = options.transpose.into_iter().fold(tables, Tables::transpose);
    tables = options.symmetric.into_iter().fold(tables, Tables::symmetric);
    if options.skip_missing_coordinates {
        tables = tables.skip_missing_coordinates();
    }
    if options.assume_same_units {
        tables = tables.assume_same_units();
    }
    tables = options.unit.into_iter().fold(tables, Tables::unit);
    tables = options.base_ms.into_iter().fold(tables, Tables::base_ms);
    tables = options.ms_per_km.into_iter().fold(tables, Tables::ms_per_km);
    if let Some(name) = options.decimal_mark {
        tables = tables.decimal_mark(decimal_mark(&name)?);
    }
    Ok(py.detach(|| cdcsp_plan::Problem::from_tables(&tables)).map_err(bad_input)?.into())
}
