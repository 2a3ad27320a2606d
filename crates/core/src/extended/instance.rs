//! What an instance tells solvers about its extensions.

use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;

impl Instance {
    /// Whether the instance has periods, pair costs or a limit on sites. A solution of such an
    /// instance holds only the units that are served: [`crate::check`] adds the top-ups.
    #[inline]
    pub fn is_extended(&self) -> bool {
        !self.data().periods.is_empty() || self.has_pair_costs() || self.max_open().is_some()
    }

    /// The number of periods. An instance without periods counts as one period of weight 1.
    #[inline]
    pub fn period_count(&self) -> usize {
        self.data().periods.len().max(1)
    }

    /// What the variable and pair costs of a period are multiplied by.
    #[inline]
    pub fn weight(&self, period: usize) -> f64 {
        self.data().periods.get(period).map_or(1.0, |it| it.weight)
    }

    /// The sum of all periods' weights.
    pub fn total_weight(&self) -> f64 {
        (0..self.period_count()).map(|period| self.weight(period)).sum()
    }

    /// Each cluster's demand in a period, in whole units. The period must exist.
    #[inline]
    pub fn demands_in(&self, period: usize) -> &[u64] {
        if self.data().periods.is_empty() {
            return &self.demand;
        }
        &self.period_demands[period * self.demand.len()..][..self.demand.len()]
    }

    /// What an [`Assignment`](crate::Assignment) holds as its `cluster`, when it serves this
    /// cluster in this period. Clusters are counted period after period, so in period 0 it is the
    /// cluster itself.
    #[inline]
    pub fn in_period(&self, cluster: ClusterIndex, period: usize) -> ClusterIndex {
        ClusterIndex(period * self.demand.len() + cluster.0)
    }

    /// The inverse of [`Self::in_period`].
    #[inline]
    pub fn period_and_cluster(&self, receiver: ClusterIndex) -> (usize, ClusterIndex) {
        let clusters = self.demand.len().max(1);
        (receiver.0 / clusters, ClusterIndex(receiver.0 % clusters))
    }

    /// Whether the instance has pair costs.
    #[inline]
    pub fn has_pair_costs(&self) -> bool {
        self.data().pair_costs.is_some()
    }

    /// The pair cost of one unit on an eligible pair, or zero without pair costs. It may be worked
    /// out on each call, so a solver should keep the values that it needs often.
    #[inline]
    pub fn pair_cost(&self, site: SiteIndex, cluster: ClusterIndex) -> f64 {
        // Adding zero turns -0.0 into 0.0, which would sort apart.
        self.data().pair_cost(site.0, cluster.0).unwrap_or(f64::INFINITY) + 0.0
    }

    /// The most sites that may open, of those that [`Self::counts_as_open`].
    #[inline]
    pub fn max_open(&self) -> Option<usize> {
        self.data().max_open
    }

    /// Whether this site, when open, counts towards [`Self::max_open`].
    #[inline]
    pub fn counts_as_open(&self, site: SiteIndex) -> bool {
        !self.data().data_centers[site.0].exempt_from_max_open
    }

    /// The plain instance in which every cluster has its peak demand. It has no pair costs and no
    /// limit on sites.
    pub fn peaks(&self) -> Self {
        self.plain(|cluster| cluster.demand)
    }

    /// The plain instance with the demand of one period. It has no pair costs and no limit on
    /// sites.
    pub fn period(&self, period: usize) -> Self {
        self.plain(|cluster| cluster.demand_in(period))
    }
}
