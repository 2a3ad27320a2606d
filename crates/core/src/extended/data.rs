//! The data of the extensions, as a user states them.

use crate::index::ClusterIndex;
use crate::model::{InstanceData, UserCluster};

/// A span of time with a demand of its own, such as an hour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// Unique among the periods.
    pub id: String,
    /// Multiplies the period's variable and pair costs. A period of weight zero costs nothing, but
    /// its demand must still be met.
    pub weight: f64,
}

impl Period {
    /// A period with this weight.
    pub fn new(id: impl Into<String>, weight: f64) -> Self {
        Self { id: id.into(), weight }
    }

    /// Periods whose weights are equal and add up to 1, so that periods of equal demand cost what
    /// the plain model does.
    pub fn equally_weighted(ids: impl IntoIterator<Item = impl Into<String>>) -> Vec<Self> {
        let ids: Vec<String> = ids.into_iter().map(Into::into).collect();
        let weight = 1.0 / ids.len() as f64;
        ids.into_iter().map(|id| Self::new(id, weight)).collect()
    }
}

/// What one unit costs, beyond the site's variable cost, when a given site serves a given cluster.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PairCosts {
    /// A row for each data center, and a column for each cluster.
    Matrix(Vec<Vec<f64>>),
    /// This price for each kilometre of great-circle distance. Every place needs a location.
    PerKm(f64),
    /// For each data center, clusters in ascending order with their costs. Every eligible pair must
    /// be listed. Listing a pair does not make it eligible.
    Listed(Vec<Vec<(ClusterIndex, f64)>>),
}

impl InstanceData {
    /// The cost of a unit on a pair: zero without pair costs, and `None` if the pair is not listed.
    pub(crate) fn pair_cost(&self, site: usize, cluster: usize) -> Option<f64> {
        match &self.pair_costs {
            None => Some(0.0),
            Some(PairCosts::Matrix(rows)) => Some(rows[site][cluster]),
            Some(PairCosts::PerKm(price)) => {
                let from = self.data_centers[site].location?;
                Some(price * from.distance_km(self.user_clusters[cluster].location?))
            }
            Some(PairCosts::Listed(rows)) => {
                let position = rows[site].binary_search_by_key(&cluster, |(it, _)| it.0).ok()?;
                Some(rows[site][position].1)
            }
        }
    }
}

impl UserCluster {
    /// The demand in a period, as it was given.
    pub fn demand_in(&self, period: usize) -> f64 {
        self.period_demands.get(period).copied().unwrap_or(self.demand)
    }
}
