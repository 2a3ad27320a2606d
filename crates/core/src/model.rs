//! The problem's data as a user states it, before validation and rounding.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::listed_pairs::ListedPairs;

use crate::extended::{PairCosts, Period};

/// The attribute that a [`LatencyModel`] supplies.
pub const LATENCY: &str = "latency_ms";

pub(crate) const EARTH_RADIUS_KM: f64 = 6371.0;

/// A point on the globe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    /// Degrees north, from -90 to 90.
    pub latitude: f64,
    /// Degrees east, from -180 to 180.
    pub longitude: f64,
}

impl Location {
    /// The great-circle distance by the haversine formula. `libm` makes it the same on every
    /// platform.
    pub fn distance_km(self, other: Self) -> f64 {
        let haversine = |degrees: f64| libm::sin(degrees.to_radians() / 2.0).powi(2);
        let cosines =
            libm::cos(self.latitude.to_radians()) * libm::cos(other.latitude.to_radians());
        let sum = haversine(other.latitude - self.latitude)
            + cosines * haversine(other.longitude - self.longitude);
        2.0 * EARTH_RADIUS_KM * libm::asin(sum.sqrt().min(1.0))
    }
}

/// Latency as a linear function of great-circle distance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LatencyModel {
    /// Latency at distance zero.
    pub base_ms: f64,
    /// Latency added by each kilometre.
    pub ms_per_km: f64,
}

impl Default for LatencyModel {
    fn default() -> Self {
        Self { base_ms: 10.0, ms_per_km: 0.02 }
    }
}

impl LatencyModel {
    /// The latency that a data center guarantees a cluster.
    pub fn latency_ms(&self, data_center: Location, user_cluster: Location) -> f64 {
        self.base_ms + self.ms_per_km * data_center.distance_km(user_cluster)
    }
}

/// A candidate site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DataCenter {
    /// Unique among the data centers.
    pub id: String,
    /// Paid once if the site is open (`CF`).
    pub fixed_cost: f64,
    /// Paid for each unit (`CVO`).
    pub variable_cost: f64,
    /// Units paid for at the least when open (`Kmin`).
    pub min_capacity: f64,
    /// Units available (`Kmax`).
    pub max_capacity: f64,
    /// Needed with a latency model.
    pub location: Option<Location>,
    /// The site does not count towards [`InstanceData::max_open`].
    pub exempt_from_max_open: bool,
}

impl DataCenter {
    /// A data center without a location.
    pub fn new(
        id: impl Into<String>,
        fixed_cost: f64,
        variable_cost: f64,
        min_capacity: f64,
        max_capacity: f64,
    ) -> Self {
        Self {
            id: id.into(),
            fixed_cost,
            variable_cost,
            min_capacity,
            max_capacity,
            location: None,
            exempt_from_max_open: false,
        }
    }
}

/// A group of users with one demand and one set of requirements.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UserCluster {
    /// Unique among the clusters.
    pub id: String,
    /// Units needed (`SD`). With `period_demands`, [`crate::Instance::new`] sets it to their peak.
    pub demand: f64,
    /// Units needed in each period. If it is empty, `demand` is needed in every period.
    pub period_demands: Vec<f64>,
    /// The largest acceptable value of each attribute (`QR`). An attribute left out accepts any
    /// value.
    pub requirements: BTreeMap<String, f64>,
    /// Needed with a latency model.
    pub location: Option<Location>,
}

impl UserCluster {
    /// A cluster without requirements or a location.
    pub fn new(id: impl Into<String>, demand: f64) -> Self {
        Self {
            id: id.into(),
            demand,
            period_demands: Vec::new(),
            requirements: BTreeMap::new(),
            location: None,
        }
    }
}

/// Everything that defines an instance. [`crate::Instance::new`] validates it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InstanceData {
    /// The candidate sites.
    pub data_centers: Vec<DataCenter>,
    /// The demand.
    pub user_clusters: Vec<UserCluster>,
    /// Supplies the attribute [`LATENCY`] from locations.
    pub latency_model: Option<LatencyModel>,
    /// A matrix for each attribute (`QG`): a row per data center, a column per cluster.
    pub guarantees: BTreeMap<String, Vec<Vec<f64>>>,
    /// If this is given, no other pair may be used. It takes no memory for those other pairs.
    pub listed_pairs: Option<ListedPairs>,
    /// Demand is assigned anew in each of these. The paper's model has none.
    pub periods: Vec<Period>,
    /// A cost for each unit that depends on both the site and the cluster.
    pub pair_costs: Option<PairCosts>,
    /// The most data centers that may open.
    pub max_open: Option<usize>,
}

impl InstanceData {
    /// Data without guarantees.
    pub fn new(data_centers: Vec<DataCenter>, user_clusters: Vec<UserCluster>) -> Self {
        Self { data_centers, user_clusters, ..Self::default() }
    }

    /// What a data center guarantees a cluster (`QG`), from the latency model, a matrix or the
    /// listed pairs. It is `None` if none of them has that value.
    pub fn guarantee(&self, attribute: &str, data_center: usize, cluster: usize) -> Option<f64> {
        if let Some(model) = self.latency_model.filter(|_| attribute == LATENCY) {
            let from = self.data_centers.get(data_center)?.location?;
            return Some(model.latency_ms(from, self.user_clusters.get(cluster)?.location?));
        }
        if let Some(matrix) = self.guarantees.get(attribute) {
            return matrix.get(data_center)?.get(cluster).copied();
        }
        let listed = self.listed_pairs.as_ref()?;
        let values = listed.guarantees.get(attribute)?.get(cluster)?;
        values.get(listed.position(data_center, cluster)?).copied()
    }
}
