//! The period model: an extended instance as a transportation problem for each period.
//!
//! A site's paid minimum is the same in every period, so it counts as part of the cost of opening
//! the site. What remains is the *operating cost*: the pair costs, and the variable cost of the
//! units above the minimum. Opening more sites never raises it.

mod assignment;
mod augmenter;
mod flow;
mod greedy;
mod link_table;
mod links;
mod paths;
mod shortest_paths;
mod support;

use rustc_hash::FxHashMap;

pub use assignment::assign;
pub use flow::{Flow, FlowEnd};
pub use support::Support;

use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;
use crate::lists::Lists;
use crate::site_set::SiteSet;

/// The class of a cluster that has no demand in any period.
const NO_CLASS: u32 = u32::MAX;

/// What a site charges, and how much it can give in one period.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tariff {
    /// The fixed cost, and the paid minimum of every period.
    pub opening: f64,
    /// The price of each unit above `free`.
    pub variable: f64,
    /// The units that the opening cost has paid for.
    pub free: u64,
    /// The capacity, or the most demand within reach if that is less. Zero for a useless site.
    pub most: u64,
    /// The site can hold all demand within its reach, and every unit costs `variable`. What it
    /// gives to one class then has no effect on another.
    pub is_unbounded: bool,
    /// Whether the site counts towards the limit on open sites.
    pub counts: bool,
}

pub struct PeriodModel {
    pub sites: Vec<Tariff>,
    /// Each class's sites, by ascending pair cost.
    pub sites_of: Lists,
    /// The cost of a unit for each entry of `sites_of`.
    pair_costs: Vec<f64>,
    pub has_pair_costs: bool,
    pub weights: Vec<f64>,
    /// The demand of each class, period after period.
    demand: Vec<f64>,
    /// The most counted sites that may open.
    pub max_open: usize,
    /// Each cluster's class. Models that are derived from another leave it empty.
    class_of: Vec<u32>,
}

impl PeriodModel {
    /// The model with those sites that `is_allowed` selects. Without pair costs, clusters that have
    /// the same sites merge into one class.
    pub fn new(instance: &Instance, is_allowed: impl Fn(usize) -> bool) -> Self {
        let (rows, class_of) = classes(instance, is_allowed);
        let mut sites_of = Lists::new(instance.sites.len());
        let mut pair_costs = Vec::new();
        for (cluster, sites) in &rows {
            let priced =
                |&site: &u32| (instance.pair_cost(SiteIndex(site as usize), *cluster), site);
            let mut row: Vec<(f64, u32)> = sites.iter().map(priced).collect();
            row.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            pair_costs.extend(row.iter().map(|&(cost, _)| cost));
            sites_of.push(row.iter().map(|&(_, site)| site));
        }
        let periods = instance.period_count();
        let mut demand = vec![0.0; periods * rows.len()];
        for period in 0..periods {
            for (&class, &units) in class_of.iter().zip(instance.demands_in(period)) {
                if units > 0 {
                    demand[period * rows.len() + class as usize] += units as f64;
                }
            }
        }
        let mut model = Self {
            sites: Vec::new(),
            sites_of,
            has_pair_costs: pair_costs.iter().any(|&cost| cost > 0.0),
            pair_costs,
            weights: (0..periods).map(|period| instance.weight(period)).collect(),
            demand,
            max_open: instance.max_open().unwrap_or(usize::MAX),
            class_of,
        };
        model.sites = model.tariffs(instance);
        model
    }

    fn tariffs(&self, instance: &Instance) -> Vec<Tariff> {
        let mut within_reach = vec![0; instance.sites.len()];
        for (class, sites) in self.sites_of.iter().enumerate() {
            let peak = (0..self.periods()).map(|it| self.demands(it)[class] as u64).max();
            sites.iter().for_each(|&site| within_reach[site as usize] += peak.unwrap_or(0));
        }
        let total_weight = instance.total_weight();
        let tariff = |(index, site): (usize, &crate::instance::Site)| {
            let most = site.max.min(within_reach[index]);
            let is_free = site.variable == 0.0 || site.min >= most;
            Tariff {
                opening: site.fixed + total_weight * site.variable * site.min as f64,
                variable: if is_free { 0.0 } else { site.variable },
                free: if is_free { 0 } else { site.min },
                most,
                is_unbounded: most == within_reach[index] && (is_free || site.min == 0),
                counts: instance.counts_as_open(SiteIndex(index)),
            }
        };
        instance.sites.iter().enumerate().map(tariff).collect()
    }

    /// The same demand and capacities, where a plan costs the number of its counted sites.
    pub fn counting_sites(&self) -> Self {
        let count = |site: &Tariff| Tariff {
            opening: f64::from(site.counts),
            variable: 0.0,
            free: 0,
            ..*site
        };
        Self {
            sites: self.sites.iter().map(count).collect(),
            sites_of: self.sites_of.clone(),
            pair_costs: vec![0.0; self.pair_costs.len()],
            has_pair_costs: false,
            weights: vec![0.0; self.periods()],
            demand: self.demand.clone(),
            max_open: usize::MAX,
            class_of: Vec::new(),
        }
    }

    /// The model without the sites that `is_kept` rejects. The others keep their numbers.
    pub fn restricted(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut sites = self.sites.clone();
        sites.iter_mut().enumerate().filter(|it| !is_kept(it.0)).for_each(|(_, it)| it.most = 0);
        let (mut sites_of, mut pair_costs) = (Lists::new(sites.len()), Vec::new());
        for class in 0..self.classes() {
            let kept = self.options(class).filter(|&(site, _)| sites[site].most > 0);
            sites_of.push(kept.map(|(site, cost)| {
                pair_costs.push(cost);
                site as u32
            }));
        }
        Self {
            sites,
            sites_of,
            pair_costs,
            weights: self.weights.clone(),
            demand: self.demand.clone(),
            class_of: Vec::new(),
            ..*self
        }
    }

    /// How many sites can be of use.
    pub fn usable(&self) -> usize {
        self.sites.iter().filter(|site| site.most > 0).count()
    }

    /// How many of these sites count towards the limit.
    pub fn counted(&self, open: &SiteSet) -> usize {
        open.iter().filter(|&site| self.sites[site].counts).count()
    }

    pub fn has_limit(&self) -> bool {
        self.max_open < self.sites.len()
    }

    /// Whether some site's capacity or free units can matter.
    pub fn has_capacities(&self) -> bool {
        self.sites.iter().any(|site| site.most > 0 && !site.is_unbounded)
    }

    pub fn opening_cost(&self, open: &SiteSet) -> f64 {
        open.iter().fold(0.0, |sum, site| sum + self.sites[site].opening)
    }

    /// The periods by ascending total demand.
    pub fn periods_by_demand(&self) -> Vec<usize> {
        let mut periods: Vec<usize> = (0..self.periods()).collect();
        periods.sort_by_cached_key(|&period| self.demands(period).iter().sum::<f64>() as u64);
        periods
    }

    #[inline]
    pub fn classes(&self) -> usize {
        self.sites_of.rows()
    }

    #[inline]
    pub fn periods(&self) -> usize {
        self.weights.len()
    }

    /// Each class's demand in a period. They are whole numbers.
    #[inline]
    pub fn demands(&self, period: usize) -> &[f64] {
        &self.demand[period * self.classes()..][..self.classes()]
    }

    /// A class's sites and their pair costs, the cheapest first.
    #[inline]
    pub fn options(&self, class: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let costs = &self.pair_costs[self.sites_of.span(class)];
        self.sites_of.row(class).iter().zip(costs).map(|(&site, &cost)| (site as usize, cost))
    }

    /// Whether any load can cost something beyond the opening of its site.
    pub fn has_operating_costs(&self) -> bool {
        (self.has_pair_costs || self.sites.iter().any(|site| site.variable > 0.0))
            && self.weights.iter().any(|&weight| weight > 0.0)
    }
}

/// One cluster and the sites of each class, and each cluster's class. Flows take classes in order,
/// and need few augmenting paths if those with the fewest sites come first.
fn classes(
    instance: &Instance,
    is_allowed: impl Fn(usize) -> bool,
) -> (Vec<(ClusterIndex, Vec<u32>)>, Vec<u32>) {
    let mut clusters: Vec<(ClusterIndex, Vec<u32>)> = (0..instance.demand.len())
        .filter(|&cluster| instance.demand[cluster] > 0)
        .map(|cluster| {
            let sites = instance.eligible_sites(ClusterIndex(cluster)).map(|site| site.0);
            let usable = sites.filter(|&site| instance.sites[site].max > 0 && is_allowed(site));
            (ClusterIndex(cluster), usable.map(|site| site as u32).collect())
        })
        .collect();
    clusters.sort_by_key(|(_, sites)| sites.len());
    let mut class_of = vec![NO_CLASS; instance.demand.len()];
    let (mut rows, mut known) = (Vec::new(), FxHashMap::default());
    for (cluster, sites) in clusters {
        let next = rows.len() as u32;
        let class = match instance.has_pair_costs() {
            true => next,
            false => *known.entry(sites.clone()).or_insert(next),
        };
        class_of[cluster.0] = class;
        if class == next {
            rows.push((cluster, sites));
        }
    }
    (rows, class_of)
}
