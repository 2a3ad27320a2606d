//! What the user says about their tables.

use std::path::{Path, PathBuf};

use cdcsp_core::LatencyModel;

use super::ids::Side;
use crate::table::{Dialect, column_key};

/// The name by which options such as `--transpose` refer to the file of pair costs.
pub(super) const PAIR_COSTS: &str = "pair_costs";

/// What a pair cost is paid for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PairCostBasis {
    /// Each unit of demand that the site serves.
    Unit,
    /// All of the cluster's demand. A site that serves a part of it costs the same part.
    Cluster,
}

/// Build it with `..Default::default()`, as it gains a field with each new option.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Where either is left out, the first file of guarantees supplies the ids.
    pub sites: Option<PathBuf>,
    pub clusters: Option<PathBuf>,
    /// Each attribute, and its file.
    pub guarantees: Vec<(String, PathBuf)>,
    /// Each cluster's demand in each period. It may stand in for the table of clusters.
    pub demand: Option<PathBuf>,
    pub period_weights: Option<PathBuf>,
    pub pair_costs: Option<PathBuf>,
    /// Attributes, and the price of one unit of each. They add to the file's pair costs.
    pub pair_prices: Vec<(String, f64)>,
    /// It is required with either of those.
    pub pair_costs_per: Option<PairCostBasis>,
    pub dialect: Dialect,
    /// Our name of a column or an attribute, and its title or number in the file.
    pub columns: Vec<(String, String)>,
    /// One value for all rows, in place of a column.
    pub values: Vec<(String, f64)>,
    /// The attributes whose files have the sites on the other axis than would be taken.
    pub transposed: Vec<String>,
    /// The attributes whose files give a pair's value for both directions at once.
    pub symmetric: Vec<String>,
    pub skips_missing_coordinates: bool,
    /// Units that cannot be converted count as the same.
    pub assumes_same_units: bool,
    /// The size of one whole unit of demand. The default is 1.
    pub unit: Option<f64>,
    pub base_ms: Option<f64>,
    pub ms_per_km: Option<f64>,
}

impl Request {
    pub(super) fn file_of(&self, side: Side) -> Option<&Path> {
        match side {
            Side::Sites => self.sites.as_deref(),
            Side::Clusters => self.clusters.as_deref().or(self.demand.as_deref()),
        }
    }

    /// The name and the path of each file that has a value for each pair.
    pub(super) fn pair_files(&self) -> impl Iterator<Item = (&str, &Path)> {
        let guarantees = self.guarantees.iter().map(|(name, path)| (&**name, &**path));
        guarantees.chain(self.pair_costs.as_deref().map(|path| (PAIR_COSTS, path)))
    }

    /// Whether the attribute's values go into the pair costs.
    pub(super) fn is_priced(&self, attribute: &str) -> bool {
        attribute == PAIR_COSTS && self.pair_costs.is_some()
            || self.pair_prices.iter().any(|it| column_key(&it.0) == attribute)
    }

    pub(super) fn has_one_table(&self) -> bool {
        self.sites.is_some() && self.sites.as_deref() == self.file_of(Side::Clusters)
    }

    pub fn latency_model(&self) -> LatencyModel {
        let mut model = LatencyModel::default();
        model.base_ms = self.base_ms.unwrap_or(model.base_ms);
        model.ms_per_km = self.ms_per_km.unwrap_or(model.ms_per_km);
        model
    }

    pub fn sets_the_latency_model(&self) -> bool {
        self.base_ms.or(self.ms_per_km).is_some()
    }
}
