//! `priority`, copied step by step onto the public interface, for `--only plug_in`. It lacks only
//! the repair of a stranded cluster. The comments are in `crates/core/src/solvers/priority`.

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

struct Site {
    fixed: f64,
    variable: f64,
    min: u64,
    max: u64,
}

fn site(instance: &Instance, index: usize) -> Site {
    let costs = &instance.data().data_centers[index];
    let (min, max) = instance.capacity(SiteIndex(index)).into_inner();
    Site { fixed: costs.fixed_cost, variable: costs.variable_cost, min, max }
}

fn is_dynamic(rule: ClusterRule) -> bool {
    use ClusterRule::*;
    matches!(rule, CapacityDynamic | BufferDynamic | OptionsDynamic)
}

fn demand_term(rule: ClusterRule, demand: u64) -> i64 {
    use ClusterRule::*;
    if matches!(rule, Demand | Buffer | BufferDynamic) { -(demand as i64) } else { 0 }
}

fn site_term(rule: ClusterRule, spare: u64) -> i64 {
    match rule {
        ClusterRule::Demand => 0,
        ClusterRule::Options | ClusterRule::OptionsDynamic => i64::from(spare > 0),
        _ => spare as i64,
    }
}

fn price(rule: CostRule, site: &Site, load: u64, units: u64) -> f64 {
    let spread_over = match rule {
        CostRule::Variable => return site.variable,
        CostRule::FirstPays | CostRule::Sunk if load > 0 => return site.variable,
        CostRule::Full | CostRule::Sunk => site.max as f64,
        CostRule::Half => (site.min + site.max) as f64 / 2.0,
        CostRule::Minimum => site.min.max(1) as f64,
        _ => (load + units) as f64,
    };
    site.variable + site.fixed / spread_over
}

struct Greedy<'a> {
    instance: &'a Instance,
    rules: Priority,
    total_demand: u64,
    assignments: Vec<Assignment>,
    loads: Vec<u64>,
    site_terms: Vec<i64>,
    pending: Vec<(i64, usize)>,
    offers: Vec<(f64, usize)>,
}

impl<'a> Greedy<'a> {
    fn new(instance: &'a Instance, rules: Priority) -> Self {
        let data = instance.data();
        let (sites, clusters) = (data.data_centers.len(), data.user_clusters.len());
        let site_terms = (0..sites).map(|it| site_term(rules.cluster_rule, site(instance, it).max));
        Self {
            instance,
            rules,
            total_demand: (0..clusters).map(|it| instance.demand(ClusterIndex(it))).sum(),
            assignments: Vec::with_capacity(clusters + sites),
            loads: vec![0; sites],
            site_terms: site_terms.collect(),
            pending: Vec::with_capacity(clusters),
            offers: Vec::with_capacity(sites),
        }
    }

    // The original has several callers, so it is not inlined either.
    #[inline(never)]
    fn run(&mut self) -> bool {
        let capacity: u64 = (0..self.loads.len()).map(|it| site(self.instance, it).max).sum();
        if capacity < self.total_demand {
            return false;
        }
        self.reset();
        let mut complete = true;
        while let Some(cluster) = self.next_cluster() {
            let mut missing = self.instance.demand(cluster);
            while missing > 0 {
                let Some(offer) = self.cheapest_offer(cluster, missing) else { break };
                missing -= self.assign(offer, cluster, missing);
            }
            complete &= missing == 0;
        }
        complete
    }

    fn reset(&mut self) {
        let (instance, Priority { cluster_rule, cost_rule }) = (self.instance, self.rules);
        self.loads.fill(0);
        let all = (0..self.loads.len()).map(|index| (site(instance, index), index));
        let usable = all.filter(|(site, _)| site.max > 0);
        self.offers
            .extend(usable.map(|(site, index)| (price(cost_rule, &site, 0, site.max), index)));
        self.offers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let clusters = (0..instance.data().user_clusters.len()).map(ClusterIndex);
        for cluster in clusters.filter(|&it| instance.demand(it) > 0) {
            let mut rank = demand_term(cluster_rule, instance.demand(cluster));
            if cluster_rule != ClusterRule::Demand {
                let eligible = instance.eligible_sites(cluster);
                rank += eligible.map(|site| self.site_terms[site.0]).sum::<i64>();
            }
            self.pending.push((rank, cluster.0));
        }
        if !is_dynamic(cluster_rule) {
            self.pending.sort_unstable_by(|a, b| b.cmp(a));
        }
    }

    fn next_cluster(&mut self) -> Option<ClusterIndex> {
        if !is_dynamic(self.rules.cluster_rule) {
            return self.pending.pop().map(|(_, cluster)| ClusterIndex(cluster));
        }
        let (mut first, mut lowest) = (0, *self.pending.first()?);
        for (position, &entry) in self.pending.iter().enumerate() {
            if entry.0 <= lowest.0 && entry < lowest {
                (first, lowest) = (position, entry);
            }
        }
        Some(ClusterIndex(self.pending.swap_remove(first).1))
    }

    fn cheapest_offer(&self, cluster: ClusterIndex, missing: u64) -> Option<usize> {
        let is_eligible = self.instance.site_filter(cluster);
        if !matches!(self.rules.cost_rule, CostRule::FirstPays | CostRule::Running) {
            return self.offers.iter().position(|&(_, site)| is_eligible(SiteIndex(site)));
        }
        let (mut best, mut best_position) = ((f64::INFINITY, usize::MAX), None);
        for (position, &(floor, index)) in self.offers.iter().enumerate() {
            if floor > best.0 {
                break;
            }
            if is_eligible(SiteIndex(index)) {
                let (site, load) = (site(self.instance, index), self.loads[index]);
                let units = missing.min(site.max - load);
                let offer = (price(self.rules.cost_rule, &site, load, units), index);
                if offer < best {
                    (best, best_position) = (offer, Some(position));
                }
            }
        }
        best_position
    }

    fn assign(&mut self, position: usize, cluster: ClusterIndex, missing: u64) -> u64 {
        let (instance, index) = (self.instance, self.offers[position].1);
        let (site, load) = (site(instance, index), self.loads[index]);
        let spare = site.max - load;
        let units = missing.min(spare);
        self.loads[index] += units;
        self.assignments.push(Assignment { site: SiteIndex(index), cluster, units });
        if units == spare {
            self.offers.remove(position);
        } else if load == 0 {
            let offer = (price(self.rules.cost_rule, &site, units, spare - units), index);
            let target = self.offers[..position].partition_point(|other| *other < offer);
            self.offers[position] = offer;
            self.offers[target..=position].rotate_right(1);
        }
        let rule = self.rules.cluster_rule;
        let drop = site_term(rule, spare) - site_term(rule, spare - units);
        if is_dynamic(rule) && drop > 0 {
            let is_reached = instance.cluster_filter(SiteIndex(index));
            self.pending.iter_mut().for_each(|(rank, other)| {
                *rank -= drop * i64::from(is_reached(ClusterIndex(*other)))
            });
        }
        units
    }
}

fn loads(instance: &Instance, assignments: &[Assignment]) -> Vec<u64> {
    let mut loads = vec![0; instance.data().data_centers.len()];
    assignments.iter().for_each(|assignment| loads[assignment.site.0] += assignment.units);
    loads
}

fn cost(instance: &Instance, assignments: &[Assignment]) -> f64 {
    let open = loads(instance, assignments).into_iter().enumerate().filter(|(_, load)| *load > 0);
    let sites = open.map(|(index, load)| (site(instance, index), load));
    sites.map(|(site, load)| site.fixed + site.variable * load.max(site.min) as f64).sum()
}

impl Solver for PriorityCopy {
    fn solve(&self, instance: &Instance, _: &Limits) -> Outcome {
        let mut greedy = Greedy::new(instance, self.heuristic);
        if !greedy.run() {
            return Outcome::empty(Status::NoSolution);
        }
        let mut assignments = greedy.assignments;
        // The original works out the cost too, for the solvers that start from its solution.
        std::hint::black_box(cost(instance, &assignments));
        let mut loads = loads(instance, &assignments);
        for Assignment { site, units, .. } in &mut assignments {
            let missing = instance.capacity(*site).start().saturating_sub(loads[site.0]);
            *units += missing;
            loads[site.0] += missing;
        }
        Outcome::feasible(assignments)
    }
}
