//! A validated instance, in the whole units that solvers work on.

use std::borrow::Cow;

use crate::eligibility::Eligibility;
use crate::extended;
use crate::index::{ClusterIndex, SiteIndex};
use crate::limits::MAX_PAIRS;
use crate::lists::Lists;
use crate::model::{InstanceData, UserCluster};
use crate::validation::{InstanceError, Place, validate};

/// A data center in whole units. One that cannot open has a maximum of zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub fixed: f64,
    pub variable: f64,
    pub min: u64,
    pub max: u64,
}

impl Site {
    /// The cost of the site when open: a load below the minimum is topped up.
    #[inline]
    pub fn open_cost(&self, load: u64) -> f64 {
        self.fixed + self.variable * load.max(self.min) as f64
    }

    /// Equation 9: the cost of a unit at full load.
    #[inline]
    pub fn full_load_price(&self) -> f64 {
        self.variable + self.fixed / self.max.max(1) as f64
    }
}

/// Indices of the sites that can open, by ascending `price`. Ties go to the lower index.
pub(crate) fn usable_by(sites: &[Site], price: impl Fn(&Site) -> f64) -> Vec<usize> {
    let mut order: Vec<(f64, usize)> = sites
        .iter()
        .zip(0..)
        .filter(|(site, _)| site.max > 0)
        .map(|(site, index)| (price(site), index))
        .collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    order.into_iter().map(|(_, index)| index).collect()
}

/// A valid instance. It may still be infeasible: see [`crate::shortages`].
#[derive(Clone, Debug)]
pub struct Instance {
    data: InstanceData,
    pub(crate) sites: Vec<Site>,
    /// With periods, these are the peaks.
    pub(crate) demand: Vec<u64>,
    /// The demands period after period, or nothing without periods.
    pub(crate) period_demands: Vec<u64>,
    pub(crate) eligibility: Eligibility,
}

impl Instance {
    /// Validates the data. Demand and minimum capacity round up, and maximum capacity rounds down.
    pub fn new(mut data: InstanceData) -> Result<Self, InstanceError> {
        extended::validate(&data)?;
        extended::set_peaks(&mut data);
        validate(&data)?;
        let sites = data.data_centers.iter().map(|site| {
            let (min, max) = (site.min_capacity.ceil() as u64, site.max_capacity.floor() as u64);
            let (min, max) = if min <= max { (min, max) } else { (0, 0) };
            // Adding zero turns -0.0 into 0.0, which would sort apart.
            Site { fixed: site.fixed_cost + 0.0, variable: site.variable_cost + 0.0, min, max }
        });
        let eligibility = Eligibility::new(&data)
            .map_err(|cause| InstanceError { place: Place::Instance("size".into()), cause })?;
        let instance = Self {
            sites: sites.collect(),
            demand: data.user_clusters.iter().map(|cluster| cluster.demand.ceil() as u64).collect(),
            period_demands: extended::whole_period_demands(&data),
            eligibility,
            data,
        };
        extended::validate_listed_pairs(&instance.data, &instance.eligibility)?;
        Ok(instance)
    }

    /// The same instance with another limit on sites. Every limit is valid.
    pub fn with_max_open(mut self, max_open: usize) -> Self {
        self.data.max_open = Some(max_open);
        self
    }

    /// A copy without the extensions, and with these demands.
    pub(crate) fn plain(&self, demand: impl Fn(&UserCluster) -> f64) -> Self {
        let plain_cluster = |cluster: &UserCluster| UserCluster {
            requirements: cluster.requirements.clone(),
            location: cluster.location,
            ..UserCluster::new(&cluster.id, demand(cluster))
        };
        let mut data = InstanceData {
            data_centers: self.data.data_centers.clone(),
            user_clusters: self.data.user_clusters.iter().map(plain_cluster).collect(),
            latency_model: self.data.latency_model,
            guarantees: self.data.guarantees.clone(),
            listed_pairs: self.data.listed_pairs.clone(),
            periods: Vec::new(),
            pair_costs: None,
            max_open: None,
        };
        data.data_centers.iter_mut().for_each(|site| site.exempt_from_max_open = false);
        Self {
            sites: self.sites.clone(),
            demand: data.user_clusters.iter().map(|cluster| cluster.demand.ceil() as u64).collect(),
            period_demands: Vec::new(),
            eligibility: self.eligibility.clone(),
            data,
        }
    }

    /// The data as it was given.
    #[inline]
    pub fn data(&self) -> &InstanceData {
        &self.data
    }

    /// A cluster's demand in whole units. With periods, it is the peak: see [`Self::demands_in`].
    #[inline]
    pub fn demand(&self, cluster: ClusterIndex) -> u64 {
        self.demand[cluster.0]
    }

    /// The least and most whole units of an open site; `0..=0` for one that cannot open.
    #[inline]
    pub fn capacity(&self, site: SiteIndex) -> std::ops::RangeInclusive<u64> {
        self.sites[site.0].min..=self.sites[site.0].max
    }

    /// The sites that meet all of a cluster's requirements (Equation 6), in ascending order.
    #[inline]
    pub fn eligible_sites(&self, cluster: ClusterIndex) -> impl Iterator<Item = SiteIndex> + '_ {
        self.eligibility.sites_of(cluster.0).iter().map(SiteIndex)
    }

    /// The clusters that a site may serve, in ascending order.
    #[inline]
    pub fn eligible_clusters(&self, site: SiteIndex) -> impl Iterator<Item = ClusterIndex> + '_ {
        self.eligibility.clusters_of(site.0).iter().map(ClusterIndex)
    }

    /// The number of pairs of a cluster and one of its [`Self::eligible_sites`].
    pub fn eligible_pairs(&self) -> usize {
        self.eligibility.pairs()
    }

    /// A test of whether a site is one of the cluster's [`Self::eligible_sites`]. The site must
    /// exist. The test takes constant time, or a binary search in a large, sparse instance.
    #[inline]
    pub fn site_filter(&self, cluster: ClusterIndex) -> impl Fn(SiteIndex) -> bool + Copy + '_ {
        let sites = self.eligibility.sites_of(cluster.0);
        move |site| sites.contains(site.0)
    }

    /// The same test for one site and many clusters: whether the site may serve a cluster. The
    /// cluster must exist.
    #[inline]
    pub fn cluster_filter(&self, site: SiteIndex) -> impl Fn(ClusterIndex) -> bool + Copy + '_ {
        let clusters = self.eligibility.clusters_of(site.0);
        move |cluster| clusters.contains(cluster.0)
    }

    /// Whether eligibility is kept as lists, and not as bitsets.
    pub(crate) fn is_sparse(&self) -> bool {
        matches!(self.eligibility, Eligibility::Lists { .. })
    }

    /// The same instance with its eligibility as lists, however small it is.
    #[cfg(test)]
    pub(crate) fn with_lists(&self) -> Self {
        let sites_of = self.site_lists().into_owned();
        let eligibility = Eligibility::Lists { sites_of, clusters_of: Default::default() };
        Self { eligibility, ..self.clone() }
    }

    /// The eligible sites of each cluster. Unless the instance is sparse, the lists are built.
    pub(crate) fn site_lists(&self) -> Cow<'_, Lists> {
        self.eligibility.site_lists(self.sites.len())
    }

    /// Refuses an instance that is too large for a method that needs a bit for every pair.
    pub(crate) fn check_bitsets(&self) -> Result<(), String> {
        let (sites, clusters) = (self.sites.len(), self.demand.len());
        if sites as u64 * clusters as u64 <= MAX_PAIRS {
            return Ok(());
        }
        Err(format!(
            "this solver needs memory for every pair, eligible or not, and {sites} data centers \
             by {clusters} user clusters are more than its limit of {MAX_PAIRS} pairs"
        ))
    }

    /// Equation 1 for the given loads, with top-ups.
    pub(crate) fn cost_of(&self, loads: &[u64]) -> f64 {
        self.sites
            .iter()
            .zip(loads)
            .filter(|(_, load)| **load > 0)
            .map(|(site, &load)| site.open_cost(load))
            .sum()
    }
}
