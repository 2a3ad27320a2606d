//! The cheapest assignment of every period's demand to given sites.
//!
//! Each period is a transportation problem. A site appears in it as two *tiers*: the units up to
//! its minimum, which are paid for already and so cost only the pair cost, and the rest, which also
//! cost the variable cost.

use crate::index::{ClusterIndex, SiteIndex};
use crate::instance::Instance;
use crate::min_cost_flow::{Options, Outlet, Transport};
use crate::site_set::SiteSet;
use crate::solution::Assignment;

/// The flow works on whole numbers, and no path's cost may pass this.
const MAX_PATH_COST: f64 = (1_u64 << 60) as f64;
/// The share of a period's cost that may be lost by rounding the costs to whole numbers.
const MAX_ROUNDING_SHARE: f64 = 1e-10;

/// Units of one site that have one price.
struct Tier {
    site: usize,
    capacity: u64,
    price: f64,
}

/// What all periods share.
struct Tiers {
    tiers: Vec<Tier>,
    /// For each cluster, the cost of a unit from each tier that may serve it.
    options: Vec<Vec<(f64, usize)>>,
    highest_cost: f64,
}

/// The served units of least cost, when all these sites are open and their minimums are paid.
/// `None` if the sites cannot serve some period. It does not look at the limit on sites.
pub fn assign(instance: &Instance, open: &SiteSet) -> Option<Vec<Assignment>> {
    let tiers = Tiers::new(instance, open);
    let mut assignments = Vec::new();
    for period in 0..instance.period_count() {
        let served = tiers.serve(instance.demands_in(period))?;
        assignments.extend(
            served
                .into_iter()
                .map(|it| Assignment { cluster: instance.in_period(it.cluster, period), ..it }),
        );
    }
    Some(assignments)
}

impl Tiers {
    fn new(instance: &Instance, open: &SiteSet) -> Self {
        let (mut tiers, mut tiers_of) = (Vec::new(), vec![0..0; instance.sites.len()]);
        for site in open.iter() {
            let (data, first) = (&instance.sites[site], tiers.len());
            let both = [(data.min, 0.0), (data.max - data.min, data.variable)];
            let usable = both.into_iter().filter(|&(capacity, _)| capacity > 0);
            tiers.extend(usable.map(|(capacity, price)| Tier { site, capacity, price }));
            tiers_of[site] = first..tiers.len();
        }
        let options_of = |cluster: ClusterIndex| {
            let mut options = Vec::new();
            for site in instance.eligible_sites(cluster).filter(|site| open.contains(site.0)) {
                let pair_cost = instance.pair_cost(site, cluster);
                let own = tiers_of[site.0].clone();
                options.extend(own.map(|tier| (pair_cost + tiers[tier].price, tier)));
            }
            options
        };
        let options: Vec<_> =
            (0..instance.demand.len()).map(ClusterIndex).map(options_of).collect();
        let highest_cost = options.iter().flatten().map(|&(cost, _)| cost).fold(0.0, f64::max);
        Self { tiers, options, highest_cost }
    }

    /// One period. A huge cost, such as one that is meant to forbid a pair, makes the rounding too
    /// coarse for the small ones. No optimal flow uses a pair that costs more than a whole known
    /// flow, so such costs are then capped, and the period is solved again.
    fn serve(&self, demands: &[u64]) -> Option<Vec<Assignment>> {
        let units = demands.iter().sum::<u64>() as f64;
        let mut ceiling = self.highest_cost;
        loop {
            let step = ceiling.max(f64::MIN_POSITIVE) / MAX_PATH_COST * self.longest_path();
            let (assignments, cost) = self.serve_rounded(demands, ceiling, step)?;
            if cost == 0.0 || units * step <= MAX_ROUNDING_SHARE * cost || 4.0 * cost > ceiling {
                return Some(assignments);
            }
            ceiling = 2.0 * cost;
        }
    }

    /// A path visits each tier at most once, and has two arcs with a cost there.
    fn longest_path(&self) -> f64 {
        2.0 * (self.tiers.len() + 1) as f64
    }

    /// The best flow when costs are capped and counted in whole steps, and its true cost.
    fn serve_rounded(
        &self,
        demands: &[u64],
        ceiling: f64,
        step: f64,
    ) -> Option<(Vec<Assignment>, f64)> {
        let options = |cluster: usize| -> Options {
            let rounded = |&(cost, tier): &(f64, usize)| ((cost.min(ceiling) / step) as i64, tier);
            self.options[cluster].iter().map(rounded).collect()
        };
        let outlet =
            |(site, tier): (usize, &Tier)| Outlet { site, pool: 0, capacity: tier.capacity };
        let flows = Transport {
            demands: demands.to_vec(),
            options: &options,
            sites: self.tiers.len(),
            outlets: self.tiers.iter().enumerate().map(outlet).collect(),
            pools: vec![demands.iter().sum()],
        }
        .solve_without_limits()?;
        let (mut assignments, mut cost) = (Vec::new(), 0.0);
        for (tier, flows) in flows.iter().enumerate() {
            for flow in flows {
                let options = &self.options[flow.cluster];
                cost += options[options.partition_point(|it| it.1 < tier)].0 * flow.units as f64;
                let (site, cluster) =
                    (SiteIndex(self.tiers[tier].site), ClusterIndex(flow.cluster));
                assignments.push(Assignment { site, cluster, units: flow.units });
            }
        }
        Some((merged(assignments), cost))
    }
}

/// Adds up what the two tiers of a site give to one cluster.
fn merged(mut assignments: Vec<Assignment>) -> Vec<Assignment> {
    assignments.sort_unstable();
    assignments.dedup_by(|next, kept| {
        let is_same_pair = (next.site, next.cluster) == (kept.site, kept.cluster);
        kept.units += if is_same_pair { next.units } else { 0 };
        is_same_pair
    });
    assignments
}
