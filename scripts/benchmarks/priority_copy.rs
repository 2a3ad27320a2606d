//! The greedy pass of `priority`, copied onto the public interface, for `--only plug_in`. It has
//! the static cluster rules and the cost rules that ignore the units, and it repairs nothing.

use cdcsp_core::solvers::{ClusterRule, CostRule, Priority};
use cdcsp_core::{Assignment, ClusterIndex, Instance, Limits, Outcome, SiteIndex, Solver, Status};

#[derive(serde::Serialize, serde::Deserialize)]
pub struct PriorityCopy {
    heuristic: Priority,
}

impl Default for PriorityCopy {
    fn default() -> Self {
        let heuristic = Priority { cluster_rule: ClusterRule::Demand, cost_rule: CostRule::Full };
        Self { heuristic }
    }
}

impl PriorityCopy {
    /// The clusters to serve, the first one last.
    fn pending(&self, instance: &Instance) -> Vec<(i64, usize)> {
        let (rule, data) = (self.heuristic.cluster_rule, instance.data());
        let site_term = |site| match (rule, *instance.capacity(SiteIndex(site)).end()) {
            (ClusterRule::Demand, _) => 0,
            (ClusterRule::Options, spare) => i64::from(spare > 0),
            (ClusterRule::Capacity | ClusterRule::Buffer, spare) => spare as i64,
            _ => panic!("the copy lacks the rule {rule:?}"),
        };
        let site_terms: Vec<i64> = (0..data.data_centers.len()).map(site_term).collect();
        let mut pending = Vec::with_capacity(data.user_clusters.len());
        for cluster in (0..data.user_clusters.len()).map(ClusterIndex) {
            let demand = instance.demand(cluster) as i64;
            if demand == 0 {
                continue;
            }
            let has_demand_term = matches!(rule, ClusterRule::Demand | ClusterRule::Buffer);
            let mut rank = if has_demand_term { -demand } else { 0 };
            if rule != ClusterRule::Demand {
                rank += instance.eligible_sites(cluster).map(|it| site_terms[it.0]).sum::<i64>();
            }
            pending.push((rank, cluster.0));
        }
        pending.sort_unstable_by(|a, b| b.cmp(a));
        pending
    }

    fn price(&self, instance: &Instance, site: usize, load: u64) -> f64 {
        let costs = &instance.data().data_centers[site];
        let (min, max) = instance.capacity(SiteIndex(site)).into_inner();
        let spread_over = match self.heuristic.cost_rule {
            CostRule::Variable => return costs.variable_cost,
            CostRule::Sunk if load > 0 => return costs.variable_cost,
            CostRule::Full | CostRule::Sunk => max as f64,
            CostRule::Half => (min + max) as f64 / 2.0,
            CostRule::Minimum => min.max(1) as f64,
            rule => panic!("the copy lacks the rule {rule:?}"),
        };
        costs.variable_cost + costs.fixed_cost / spread_over
    }
}

impl Solver for PriorityCopy {
    fn solve(&self, instance: &Instance, _: &Limits) -> Outcome {
        let sites = instance.data().data_centers.len();
        let capacity = |site| *instance.capacity(SiteIndex(site)).end();
        let usable = (0..sites).filter(|&site| capacity(site) > 0);
        let mut offers: Vec<_> = usable.map(|site| (self.price(instance, site, 0), site)).collect();
        offers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut pending, mut loads) = (self.pending(instance), vec![0; sites]);
        let mut assignments = Vec::with_capacity(pending.len() + sites);
        while let Some(cluster) = pending.pop().map(|(_, cluster)| ClusterIndex(cluster)) {
            let mut missing = instance.demand(cluster);
            while missing > 0 {
                let is_eligible =
                    |it: &(f64, usize)| instance.is_eligible(SiteIndex(it.1), cluster);
                let Some(position) = offers.iter().position(is_eligible) else {
                    return Outcome::empty(Status::NoSolution);
                };
                let site = offers[position].1;
                let (load, spare) = (loads[site], capacity(site) - loads[site]);
                let units = missing.min(spare);
                loads[site] += units;
                missing -= units;
                assignments.push(Assignment { site: SiteIndex(site), cluster, units });
                if units == spare {
                    offers.remove(position);
                } else if load == 0 {
                    let offer = (self.price(instance, site, units), site);
                    let target = offers[..position].partition_point(|other| *other < offer);
                    offers[position] = offer;
                    offers[target..=position].rotate_right(1);
                }
            }
        }
        for Assignment { site, units, .. } in &mut assignments {
            let top_up = instance.capacity(*site).start().saturating_sub(loads[site.0]);
            *units += top_up;
            loads[site.0] += top_up;
        }
        Outcome::feasible(assignments)
    }
}
