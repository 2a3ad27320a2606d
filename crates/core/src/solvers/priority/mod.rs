//! CDCSP-PBSH.KOM: greedy heuristics made of a cluster rule and a cost rule.

mod greedy;
mod heuristic;
mod rules;
mod solution;

pub(super) use greedy::Greedy;
pub use heuristic::Priority;
pub use rules::{ClusterRule, CostRule};
pub(super) use solution::Solution;

use super::bitset_instance::{BitsetInstance, with_bitsets};
use super::{Limits, Solver, solve_on_peaks};
use crate::instance::{Site, usable_by};
use crate::network::Network;
use crate::site_set::SiteSet;
use crate::solution::{Assignment, loads};
use crate::{Instance, Outcome, Status};

impl Priority {
    /// Builds a solution. Returns `None` for an infeasible instance.
    pub(super) fn construct(self, instance: &BitsetInstance) -> Option<Solution> {
        let all = SiteSet::of(instance.sites.len(), 0..instance.sites.len());
        let mut greedy = Greedy::new(instance, self);
        if greedy.run(&all, false) {
            Some(Solution::new(instance, greedy.assignments))
        } else {
            repair(instance, &greedy.assignments)
        }
    }
}

/// Serves the clusters that the greedy pass left short, along augmenting paths. It uses the open
/// sites in order of variable cost, and then the closed sites in order of Equation 9.
fn repair(instance: &BitsetInstance, partial: &[Assignment]) -> Option<Solution> {
    let mut network = Network::new(instance.clusters_of, &instance.demand);
    let pool = network.pool();
    for assignment in partial {
        network.transfer(assignment.cluster.0, pool, assignment.site.0, assignment.units);
    }
    let loads = loads(instance, partial);
    let open = usable_by(&instance.sites, |site| site.variable)
        .into_iter()
        .filter(|&site| loads[site] > 0);
    let closed = usable_by(&instance.sites, Site::full_load_price)
        .into_iter()
        .filter(|&site| loads[site] == 0);
    network
        .drain(pool, open.chain(closed).map(|site| (site, instance.sites[site].max - loads[site])));
    if network.unserved() > 0 {
        return None;
    }
    let providers = |cluster| {
        network.providers(cluster).map(move |(site, units)| Assignment::new(site, cluster, units))
    };
    Some(Solution {
        repaired: true,
        ..Solution::new(instance, (0..instance.demand.len()).flat_map(providers).collect())
    })
}

impl Solver for Priority {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        if instance.is_extended() {
            return solve_on_peaks(self, instance, None, limits, None);
        }
        with_bitsets(instance, |instance| {
            self.construct(instance).map_or_else(
                || Outcome::empty(Status::Infeasible),
                |solution| solution.into_outcome(instance),
            )
        })
    }
}
