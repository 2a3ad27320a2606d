//! Which files hold a problem, and how to read them.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use cdcsp_formats::spreadsheets::{self, Request};
use cdcsp_formats::table;

use crate::error::Error;

/// The sizes that a unit of demand may have.
const UNITS: RangeInclusive<f64> = 1e-9..=1e12;

/// The files that hold a problem, and how to read them.
///
/// Each method does what the option of the same name does for `cdcsp solve`, and errors and notes
/// name those options. A table is a CSV file or a GeoJSON file of points. With the feature
/// `workbooks`, it may also be a sheet, such as `book.xlsx#Sites`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Tables {
    pub(crate) request: Request,
}

/// The character between the whole and the fractional part of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}

/// What a pair cost is paid for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PairCostBasis {
    /// Each unit of demand that the site serves.
    Unit,
    /// All of the cluster's demand. A site that serves a part of it costs the same part.
    Cluster,
}

// The command line fills in a request by itself.
#[doc(hidden)]
impl From<Request> for Tables {
    fn from(request: Request) -> Self {
        Self { request }
    }
}

impl Tables {
    /// No files yet, and the default for every option.
    pub fn new() -> Self {
        Self::default()
    }

    /// The table of sites. Its columns are `id`, `fixed_cost`, `variable_cost` and `max_capacity`,
    /// and optionally `min_capacity`, `must_open`, `latitude` and `longitude`.
    pub fn data_centers(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.sites = Some(path.into());
        self
    }

    /// The table of clusters. Its columns are `id` and `demand`, and optionally `unserved_cost`,
    /// `latitude`, `longitude`, and limits such as `max_latency_ms` or `min_bandwidth`.
    pub fn user_clusters(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.clusters = Some(path.into());
        self
    }

    /// Adds the values of an attribute, as a matrix or as a list with one row for each pair. The
    /// first such file supplies the ids of a table that is left out.
    pub fn guarantees(mut self, attribute: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.request.guarantees.push((attribute.into(), path.into()));
        self
    }

    /// Each cluster's demand in each period, as a matrix or as a list with one row for each cluster
    /// and period. Without [`Self::user_clusters`], it is the table of clusters too.
    pub fn demand(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.demand = Some(path.into());
        self
    }

    /// The table of the periods' weights. Without any, they are equal and add up to 1.
    pub fn period_weights(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.period_weights = Some(path.into());
        self
    }

    /// The cost of serving each cluster from each site, as a matrix or as a list with one row for
    /// each pair. It needs [`Self::pair_costs_per`].
    pub fn pair_costs(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.pair_costs = Some(path.into());
        self
    }

    /// Adds a pair cost of this price for each unit of an attribute, such as `distance_km`. It
    /// needs [`Self::pair_costs_per`].
    pub fn pair_price(mut self, attribute: impl Into<String>, price: f64) -> Self {
        self.request.pair_prices.push((attribute.into(), price));
        self
    }

    /// Says what the pair costs are paid for.
    pub fn pair_costs_per(mut self, basis: PairCostBasis) -> Self {
        self.request.pair_costs_per = Some(match basis {
            PairCostBasis::Unit => spreadsheets::PairCostBasis::Unit,
            PairCostBasis::Cluster => spreadsheets::PairCostBasis::Cluster,
        });
        self
    }

    /// Says which column holds `name`, by its title or by its number from 1.
    pub fn column(mut self, name: impl Into<String>, title: impl Into<String>) -> Self {
        self.request.columns.push((name.into(), title.into()));
        self
    }

    /// Gives all rows one value, in place of the column `name`. An infinite capacity is unlimited.
    pub fn value(mut self, name: impl Into<String>, value: f64) -> Self {
        self.request.values.push((name.into(), value));
        self
    }

    /// Takes the sites from the other axis of this attribute's file.
    pub fn transpose(mut self, attribute: impl Into<String>) -> Self {
        self.request.transposed.push(attribute.into());
        self
    }

    /// Uses each value in this attribute's file for the opposite direction too.
    pub fn symmetric(mut self, attribute: impl Into<String>) -> Self {
        self.request.symmetric.push(attribute.into());
        self
    }

    /// Leaves out the sites and clusters that have no coordinates. A note lists them.
    pub fn skip_missing_coordinates(mut self) -> Self {
        self.request.skips_missing_coordinates = true;
        self
    }

    /// Takes the numbers as they are where their units or currencies cannot be converted.
    pub fn assume_same_units(mut self) -> Self {
        self.request.assumes_same_units = true;
        self
    }

    /// Sets the step in which demand is split between sites. The default is 1. Costs are still per
    /// whole unit, whatever the step.
    pub fn unit(mut self, size: f64) -> Self {
        self.request.unit = Some(size);
        self
    }

    /// Sets the latency model's latency at no distance. The default is 10.
    pub fn base_ms(mut self, milliseconds: f64) -> Self {
        self.request.base_ms = Some(milliseconds);
        self
    }

    /// Sets the latency model's latency for each kilometre. The default is 0.02.
    pub fn ms_per_km(mut self, milliseconds: f64) -> Self {
        self.request.ms_per_km = Some(milliseconds);
        self
    }

    /// Sets the decimal mark, for tables whose numbers leave it ambiguous.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.request.dialect.decimal_mark = Some(match mark {
            DecimalMark::Point => table::DecimalMark::Point,
            DecimalMark::Comma => table::DecimalMark::Comma,
        });
        self
    }

    /// Refuses the options that the reader takes for granted.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        if let Some(unit) = self.request.unit.filter(|unit| !UNITS.contains(unit)) {
            let (low, high) = UNITS.into_inner();
            return Err(Error(format!("unit: {unit} is not a number from {low:e} to {high:e}")));
        }
        let is_valid =
            |name: &str, value: f64| value >= 0.0 || value.is_finite() && name.ends_with("itude");
        let values = self.request.values.iter().map(|(name, value)| (name.as_str(), Some(*value)));
        let model = [("base_ms", self.request.base_ms), ("ms_per_km", self.request.ms_per_km)];
        let mut numbers = values.chain(model).filter_map(|(name, value)| Some((name, value?)));
        match numbers.find(|&(name, value)| !is_valid(name, value)) {
            Some((name, value)) => Err(Error(format!("{name}: {value} is negative or no number"))),
            None => Ok(()),
        }
    }
}
