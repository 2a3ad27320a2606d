//! Hall sets learned from failed moves, so that no move fails twice for the same reason.

use super::moves::Move;
use crate::load_model::Placement;
use crate::site_set::SiteSet;

#[derive(Clone)]
struct Bottleneck {
    sites: SiteSet,
    /// What only these sites can serve.
    demand: u64,
    /// What the open ones among them can hold.
    capacity: u64,
}

#[derive(Clone, Default)]
pub struct Bottlenecks(Vec<Bottleneck>);

impl Bottlenecks {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn learn(&mut self, sites: SiteSet, placement: &Placement) {
        if self.0.iter().all(|known| known.sites != sites) {
            let capacity = open_capacity(&sites, placement);
            self.0.push(Bottleneck {
                demand: placement.model.exclusive_demand(&sites),
                sites,
                capacity,
            });
        }
    }

    pub fn recount(&mut self, placement: &Placement) {
        self.0.iter_mut().for_each(|set| set.capacity = open_capacity(&set.sites, placement));
    }

    /// Accounts for a site that has just opened or closed.
    pub fn update(&mut self, site: usize, placement: &Placement) {
        let units = placement.model.sites[site].max;
        for set in self.0.iter_mut().filter(|set| set.sites.contains(site)) {
            set.capacity =
                if placement.is_open(site) { set.capacity + units } else { set.capacity - units };
        }
    }

    /// Whether every known set would still hold its demand after the move.
    pub fn allow(&self, candidate: Move, placement: &Placement) -> bool {
        let change = |site: usize| {
            placement.model.sites[site].max as i64 * if placement.is_open(site) { -1 } else { 1 }
        };
        let inside = |set: &Bottleneck| {
            candidate.sites().filter(|&site| set.sites.contains(site)).map(change).sum::<i64>()
        };
        self.0.iter().all(|set| set.capacity as i64 + inside(set) >= set.demand as i64)
    }

    /// The capacity that must open for `site` to close, which may be none. `within` receives the
    /// sites that lie where it is needed.
    pub fn replacement(&self, site: usize, placement: &Placement, within: &mut SiteSet) -> u64 {
        within.admit_all();
        let (units, mut needed) = (placement.model.sites[site].max, 0);
        for set in self
            .0
            .iter()
            .filter(|set| set.capacity < set.demand + units && set.sites.contains(site))
        {
            needed = needed.max(set.demand + units - set.capacity);
            within.intersect(&set.sites);
        }
        needed
    }
}

fn open_capacity(sites: &SiteSet, placement: &Placement) -> u64 {
    sites.common(&placement.open).map(|site| placement.model.sites[site].max).sum()
}
