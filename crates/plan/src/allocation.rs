//! A solution in whole units, by the planner's own sites and clusters.

use std::collections::BTreeMap;

use cdcsp_core::{Assignment, ClusterIndex, Instance, UserCluster};
use cdcsp_formats::problem::{Problem, Role};

use crate::measure::Measure;

pub fn loads(instance: &Instance, assignments: &[Assignment]) -> Vec<u64> {
    let mut loads = vec![0; instance.data().data_centers.len()];
    assignments.iter().for_each(|assignment| loads[assignment.site.0] += assignment.units);
    loads
}

/// For each assignment, its units beyond the cluster's demand. They are put down first to sites
/// that stand at their minimum, because that is why they were bought.
pub fn surplus(instance: &Instance, assignments: &[Assignment]) -> Vec<u64> {
    let loads = loads(instance, assignments);
    let mut extra = vec![0; instance.data().user_clusters.len()];
    assignments.iter().for_each(|assignment| extra[assignment.cluster.0] += assignment.units);
    extra.iter_mut().enumerate().for_each(|(cluster, units)| {
        *units = units.saturating_sub(instance.demand(ClusterIndex(cluster)))
    });
    let mut order: Vec<usize> = (0..assignments.len()).collect();
    order.sort_by_key(|&index| {
        loads[assignments[index].site.0] > *instance.capacity(assignments[index].site).start()
    });
    let mut surplus = vec![0; assignments.len()];
    for index in order {
        let Assignment { cluster, units, .. } = assignments[index];
        surplus[index] = units.min(extra[cluster.0]);
        extra[cluster.0] -= surplus[index];
    }
    surplus
}

/// What one site provides to one cluster, in units.
pub struct Link {
    pub site: usize,
    pub cluster: usize,
    /// With the top-up.
    pub units: u64,
    pub top_up: u64,
}

pub struct SiteLoad {
    pub site: usize,
    /// What is paid for, with the top-up.
    pub load: u64,
    pub top_up: u64,
}

pub struct Unmet {
    pub cluster: usize,
    pub units: u64,
    pub cost: f64,
}

pub struct Allocation<'a> {
    pub problem: &'a Problem,
    pub measure: Option<Measure<'a>>,
    pub links: Vec<Link>,
    pub open: Vec<SiteLoad>,
    pub unserved: Vec<Unmet>,
}

impl<'a> Allocation<'a> {
    pub fn new(problem: &'a Problem, assignments: &[Assignment]) -> Self {
        let (mut pairs, mut unserved) = (BTreeMap::<_, (u64, u64)>::new(), Vec::new());
        for (it, top_up) in assignments.iter().zip(surplus(&problem.instance, assignments)) {
            if let Some(site) = problem.own_site(it.site) {
                let sums = pairs.entry((site, it.cluster.0)).or_default();
                *sums = (sums.0 + it.units, sums.1 + top_up);
            } else if problem.roles[it.site.0] == Role::Unserved {
                let price = problem.instance.data().data_centers[it.site.0].variable_cost;
                unserved.push(Unmet {
                    cluster: it.cluster.0,
                    units: it.units,
                    cost: price * it.units as f64,
                });
            }
        }
        unserved.sort_by_key(|it| it.cluster);
        let links: Vec<Link> = pairs
            .into_iter()
            .map(|((site, cluster), (units, top_up))| Link { site, cluster, units, top_up })
            .collect();
        let mut sites: Vec<SiteLoad> =
            (0..problem.sites.len()).map(|site| SiteLoad { site, load: 0, top_up: 0 }).collect();
        for link in &links {
            sites[link.site].load += link.units;
            sites[link.site].top_up += link.top_up;
        }
        for it in sites.iter_mut().filter(|it| problem.must_open[it.site]) {
            let idle = (problem.sites[it.site].min_capacity.ceil() as u64).saturating_sub(it.load);
            (it.load, it.top_up) = (it.load + idle, it.top_up + idle);
        }
        sites.retain(|it| it.load > 0 || problem.must_open[it.site]);
        Self { problem, measure: Measure::of(problem), links, open: sites, unserved }
    }

    pub fn clusters(&self) -> &'a [UserCluster] {
        &self.problem.instance.data().user_clusters[..self.problem.clusters]
    }

    pub fn quantity(&self, units: u64) -> f64 {
        quantity(self.problem, units as f64)
    }

    /// The links that serve any demand, and are not mere top-ups.
    pub fn serving(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| link.units > link.top_up)
    }

    pub fn distance(&self, link: &Link) -> Option<f64> {
        Some(self.measure.as_ref()?.between(link.site, link.cluster))
    }
}

/// Units in the planner's quantities, without the noise of binary fractions.
pub fn quantity(problem: &Problem, units: f64) -> f64 {
    let exact = units * problem.unit;
    format!("{exact:.13e}").parse().unwrap_or(exact)
}
