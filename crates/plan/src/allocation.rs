//! A solution in whole units, by the planner's own sites and clusters.

use std::collections::BTreeMap;

use cdcsp_core::{Assignment, ClusterIndex, Instance, Period, SiteIndex, UserCluster};
use cdcsp_formats::problem::{Problem, Role};

use crate::measure::Measure;

/// Each site's load under the assignments of one period.
pub fn loads(instance: &Instance, assignments: &[Assignment]) -> Vec<u64> {
    let mut loads = vec![0; instance.data().data_centers.len()];
    assignments.iter().for_each(|assignment| loads[assignment.site.0] += assignment.units);
    loads
}

/// For each assignment of one period, its units beyond the cluster's demand. They are counted first
/// for the sites that stand at their minimum, because that is why they were bought.
pub fn surplus(instance: &Instance, assignments: &[Assignment]) -> Vec<u64> {
    let loads = loads(instance, assignments);
    let period = assignments.first().map_or(0, |it| instance.period_and_cluster(it.cluster).0);
    let cluster_of = |it: &Assignment| instance.period_and_cluster(it.cluster).1.0;
    let mut extra = vec![0; instance.data().user_clusters.len()];
    assignments.iter().for_each(|it| extra[cluster_of(it)] += it.units);
    for (units, &demand) in extra.iter_mut().zip(instance.demands_in(period)) {
        *units = units.saturating_sub(demand);
    }
    let mut order: Vec<usize> = (0..assignments.len()).collect();
    order.sort_by_key(|&index| {
        loads[assignments[index].site.0] > *instance.capacity(assignments[index].site).start()
    });
    let mut surplus = vec![0; assignments.len()];
    for index in order {
        let cluster = cluster_of(&assignments[index]);
        surplus[index] = assignments[index].units.min(extra[cluster]);
        extra[cluster] -= surplus[index];
    }
    surplus
}

/// What one site provides to one cluster in one period, in units.
pub struct Link {
    pub period: usize,
    pub site: usize,
    pub cluster: usize,
    /// With the top-up.
    pub units: u64,
    pub top_up: u64,
    /// For all its units, times the period's weight.
    pub pair_cost: f64,
}

impl Link {
    pub fn served(&self) -> u64 {
        self.units - self.top_up
    }
}

pub struct SiteLoad {
    pub site: usize,
    /// What maps show. With periods, it is the most that is served in any. Without, it is what is
    /// paid for.
    pub load: u64,
    /// What is paid for in each period.
    pub paid: Vec<u64>,
    /// The part of that which serves demand.
    pub served: Vec<u64>,
    pub pair_cost: f64,
}

impl SiteLoad {
    pub fn peak(&self) -> u64 {
        self.served.iter().copied().max().unwrap_or(0)
    }

    /// In each period.
    pub fn top_ups(&self) -> Vec<u64> {
        self.paid.iter().zip(&self.served).map(|(paid, served)| paid - served).collect()
    }
}

pub struct Unmet {
    pub period: usize,
    pub cluster: usize,
    pub units: u64,
    /// Times the period's weight.
    pub cost: f64,
}

/// The highest value of a quantity in any period, and its weighted mean. Both are in units.
#[derive(Clone, Copy, Default)]
pub struct PeakAndMean {
    pub peak: u64,
    pub mean: f64,
}

/// A problem without periods has one period, of weight 1.
pub struct Allocation<'a> {
    pub problem: &'a Problem,
    pub measure: Option<Measure<'a>>,
    /// By period, then by site, and then by cluster.
    pub links: Vec<Link>,
    pub open: Vec<SiteLoad>,
    /// By period, and then by cluster.
    pub unserved: Vec<Unmet>,
    /// Each period's part in a mean. They add up to 1.
    pub shares: Vec<f64>,
}

impl<'a> Allocation<'a> {
    pub fn new(problem: &'a Problem, assignments: &[Assignment]) -> Self {
        let (instance, periods) = (&problem.instance, problem.instance.period_count());
        let total_weight = instance.total_weight();
        let share = |period| match total_weight > 0.0 {
            true => instance.weight(period) / total_weight,
            false => 1.0 / periods as f64,
        };
        let (measure, shares) = (Measure::of(problem), (0..periods).map(share).collect());
        let mut plan =
            Self { problem, measure, links: vec![], open: vec![], unserved: vec![], shares };
        for (period, assignments) in problem.by_period(assignments).iter().enumerate() {
            plan.add_period(period, assignments);
        }
        plan.open = plan.site_loads();
        if instance.is_extended() {
            plan.add_top_ups_to_links();
        }
        plan
    }

    fn add_period(&mut self, period: usize, assignments: &[Assignment]) {
        let (problem, instance) = (self.problem, &self.problem.instance);
        let (mut pairs, mut unserved) = (BTreeMap::<_, (u64, u64)>::new(), Vec::new());
        let weight = instance.weight(period);
        for (it, top_up) in assignments.iter().zip(surplus(instance, assignments)) {
            let (cluster, units) = (instance.period_and_cluster(it.cluster).1.0, it.units);
            if let Some(site) = problem.own_site(it.site) {
                let sums = pairs.entry((site, cluster)).or_default();
                *sums = (sums.0 + units, sums.1 + top_up);
            } else if problem.roles[it.site.0] == Role::Unserved {
                let price = instance.data().data_centers[it.site.0].variable_cost;
                let cost = weight * price * units as f64;
                unserved.push(Unmet { period, cluster, units, cost });
            }
        }
        unserved.sort_by_key(|it| it.cluster);
        self.unserved.extend(unserved);
        self.links.extend(pairs.into_iter().map(|((site, cluster), (units, top_up))| {
            let price = instance.pair_cost(SiteIndex(site), ClusterIndex(cluster));
            Link { period, site, cluster, units, top_up, pair_cost: weight * price * units as f64 }
        }));
    }

    /// The sites that provide anything or must open. Each pays for its minimum in every period.
    fn site_loads(&self) -> Vec<SiteLoad> {
        let (problem, none) = (self.problem, || vec![0; self.shares.len()]);
        let idle = |site| SiteLoad { site, load: 0, paid: none(), served: none(), pair_cost: 0.0 };
        let forced = (0..problem.sites.len()).filter(|&site| problem.must_open[site]);
        let mut open: BTreeMap<usize, SiteLoad> = forced.map(|site| (site, idle(site))).collect();
        for link in &self.links {
            let site = open.entry(link.site).or_insert_with(|| idle(link.site));
            site.paid[link.period] += link.units;
            site.served[link.period] += link.served();
            site.pair_cost += link.pair_cost;
        }
        for it in open.values_mut() {
            let minimum = problem.sites[it.site].min_capacity.ceil() as u64;
            it.paid.iter_mut().for_each(|units| *units = minimum.max(*units));
            it.load = if self.has_periods() { it.peak() } else { it.paid[0] };
        }
        open.into_values().collect()
    }

    /// A solution of an extended instance holds no top-ups. As in a plain one, each is shown with
    /// the first cluster that its site serves.
    fn add_top_ups_to_links(&mut self) {
        for links in self.links.chunk_by_mut(|a, b| (a.period, a.site) == (b.period, b.site)) {
            let site = &self.open[self.open.partition_point(|it| it.site < links[0].site)];
            let missing = site.paid[links[0].period] - links.iter().map(|it| it.units).sum::<u64>();
            links[0].units += missing;
            links[0].top_up += missing;
        }
    }

    pub fn clusters(&self) -> &'a [UserCluster] {
        &self.problem.instance.data().user_clusters[..self.problem.clusters]
    }

    /// It is empty if the problem has none.
    pub fn periods(&self) -> &'a [Period] {
        &self.problem.instance.data().periods
    }

    pub fn has_periods(&self) -> bool {
        !self.periods().is_empty()
    }

    pub fn quantity(&self, units: u64) -> f64 {
        quantity(self.problem, units as f64)
    }

    /// The weighted mean of units that are given for each period, in the planner's quantities.
    pub fn mean(&self, by_period: &[u64]) -> f64 {
        let parts = by_period.iter().zip(&self.shares).map(|(&units, share)| share * units as f64);
        quantity(self.problem, parts.fold(0.0, |sum, it| sum + it))
    }

    /// What a site charges for these units of each period.
    pub fn variable_cost(&self, site: usize, by_period: &[u64]) -> f64 {
        let weighted = |(period, &units)| self.problem.instance.weight(period) * units as f64;
        let units = by_period.iter().enumerate().map(weighted).fold(0.0, |sum, it| sum + it);
        self.problem.sites[site].variable_cost * units
    }

    /// The total demand of each period.
    pub fn demands(&self) -> Vec<u64> {
        let total = |it| self.problem.instance.demands_in(it)[..self.problem.clusters].iter().sum();
        (0..self.shares.len()).map(total).collect()
    }

    /// The total that is left unserved in each period.
    pub fn unserved_totals(&self) -> Vec<u64> {
        let mut totals = vec![0; self.shares.len()];
        self.unserved.iter().for_each(|it| totals[it.period] += it.units);
        totals
    }

    /// Gathers entries of a key, a period and units. A key may appear once in each period.
    pub fn over_periods<K: Ord>(
        &self,
        entries: impl Iterator<Item = (K, usize, u64)>,
    ) -> BTreeMap<K, PeakAndMean> {
        let mut all = BTreeMap::<K, PeakAndMean>::new();
        for (key, period, units) in entries {
            let known = all.entry(key).or_default();
            known.peak = known.peak.max(units);
            known.mean += self.shares[period] * units as f64;
        }
        all
    }

    /// What is served over each pair of a site and a cluster.
    pub fn served_by_pair(&self) -> BTreeMap<(usize, usize), PeakAndMean> {
        self.over_periods(self.serving().map(|it| ((it.site, it.cluster), it.period, it.served())))
    }

    pub fn unserved_by_cluster(&self) -> BTreeMap<usize, PeakAndMean> {
        self.over_periods(self.unserved.iter().map(|it| (it.cluster, it.period, it.units)))
    }

    /// The links that serve any demand, and are not mere top-ups.
    pub fn serving(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| link.served() > 0)
    }

    pub fn distance(&self, link: &Link) -> Option<f64> {
        Some(self.measure.as_ref()?.between(link.site, link.cluster))
    }

    /// Weighted by the demand that is served, and by the periods' weights. `None` if nothing is.
    pub fn mean_distance(&self, measure: &Measure) -> Option<f64> {
        let (sum, units) = self.serving().fold((0.0, 0.0), |(sum, units), link| {
            let served = self.shares[link.period] * link.served() as f64;
            (sum + served * measure.between(link.site, link.cluster), units + served)
        });
        (units > 0.0).then(|| sum / units)
    }
}

/// Units in the planner's quantities, without the noise of binary fractions.
pub fn quantity(problem: &Problem, units: f64) -> f64 {
    let exact = units * problem.unit;
    format!("{exact:.13e}").parse().unwrap_or(exact)
}
