//! The demands and pair costs that the data of the extensions imply.

use super::PairCosts;
use crate::model::{InstanceData, UserCluster};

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

/// Sets the `demand` of each cluster that has a demand for each period to the largest of those.
pub fn set_peaks(data: &mut InstanceData) {
    for cluster in data.user_clusters.iter_mut().filter(|it| !it.period_demands.is_empty()) {
        cluster.demand = cluster.period_demands.iter().copied().fold(0.0, f64::max);
    }
}

/// The demands in whole units, period after period. It is empty without periods.
pub fn whole_period_demands(data: &InstanceData) -> Vec<u64> {
    let mut demands = Vec::with_capacity(data.periods.len() * data.user_clusters.len());
    for period in 0..data.periods.len() {
        demands.extend(data.user_clusters.iter().map(|it| it.demand_in(period).ceil() as u64));
    }
    demands
}
