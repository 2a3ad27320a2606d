//! The first solutions of `compact` and `hybrid`.

use super::bitset_instance::BitsetInstance;
use super::{ClusterRule, CostRule, Monitor, Priority};
use crate::load_model::Placement;
use crate::{Assignment, Instance};

/// Reach is short if less than this share of all pairs is eligible. The plain LP's flow then needs
/// long augmenting paths, and it opens many sites for a small load each. So the greedy heuristics
/// are both quicker and better. With a longer reach, the LP is quicker and better.
const SHORT_REACH: f64 = 0.5;
/// The members that the paper's selection chooses for Best-of-Breed.
const GREEDY_RULES: [(ClusterRule, CostRule); 2] =
    [(ClusterRule::Capacity, CostRule::Sunk), (ClusterRule::Buffer, CostRule::Sunk)];

/// The best solution of the greedy heuristics, if reach is short. It is reported at once.
pub fn greedy_solution(instance: &Instance, monitor: &Monitor) -> Option<Vec<Assignment>> {
    let (sites, clusters) = (instance.sites.len(), instance.demand.len());
    if instance.eligible_pairs() as f64 >= SHORT_REACH * (sites * clusters) as f64 {
        return None;
    }
    let bitsets = instance.eligibility.bitsets();
    let instance = &BitsetInstance::new(instance, &bitsets);
    let construct =
        |(cluster_rule, cost_rule)| Priority { cluster_rule, cost_rule }.construct(instance);
    let solutions = GREEDY_RULES.into_iter().map_while(construct);
    let reported = solutions.inspect(|solution| monitor.report_cost(solution.cost));
    reported.min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|solution| solution.assignments)
}

/// The best assignment to the sites of a `known` solution, unless the plain LP's sites are cheaper.
pub fn cheaper_of<'a>(relaxed: Placement<'a>, known: Option<&[Assignment]>) -> Placement<'a> {
    let known = known.and_then(|it| Placement::on_the_sites_of(relaxed.model, it));
    known.filter(|it| it.cost() <= relaxed.cost()).unwrap_or(relaxed)
}
