//! What the user says about their tables.

use std::path::{Path, PathBuf};

use cdcsp_core::LatencyModel;

use super::ids::Side;
use crate::table::Dialect;

/// Build it with `..Default::default()`, as it gains a field with each new option.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Where either is left out, the first file of guarantees supplies the ids.
    pub sites: Option<PathBuf>,
    pub clusters: Option<PathBuf>,
    /// Each attribute, and its file.
    pub guarantees: Vec<(String, PathBuf)>,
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
        if side == Side::Sites { self.sites.as_deref() } else { self.clusters.as_deref() }
    }

    pub(super) fn has_one_table(&self) -> bool {
        self.sites.is_some() && self.sites == self.clusters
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
