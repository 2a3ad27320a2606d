//! The cheapest assignment for a set of open sites, kept exact as sites open and close.

use super::LoadModel;
use crate::bits;
use crate::network::Network;
use crate::site_set::SiteSet;
use crate::solution::{Assignment, Outcome};

/// A unit costs nothing while a site is below its paid minimum, and the variable cost above it.
/// Those prices are convex, so always using the cheapest reachable room keeps the flow optimal
/// (successive shortest paths).
#[derive(Clone)]
pub struct Placement<'a> {
    pub model: &'a LoadModel,
    pub network: Network<'a>,
    pub open: SiteSet,
    /// The open sites by ascending variable cost.
    pub ranked: Vec<usize>,
    /// Sites opened or closed since the last commit.
    toggled: Vec<usize>,
    donors: SiteSet,
}

impl<'a> Placement<'a> {
    /// `None` when the sites cannot serve all demand.
    pub fn of(model: &'a LoadModel, open: &SiteSet) -> Option<Self> {
        let ranked: Vec<usize> =
            model.cheapest_first.iter().copied().filter(|&site| open.contains(site)).collect();
        let mut placement = Self {
            model,
            network: Network::new(&model.classes_of, &model.demand),
            open: SiteSet::of(model.sites.len(), ranked.iter().copied()),
            ranked,
            toggled: Vec::new(),
            donors: SiteSet::empty(model.sites.len() + 1),
        };
        let complete = placement.empty(placement.network.pool());
        placement.commit();
        complete.then_some(placement)
    }

    /// The LP bound, and the best assignment to the sites that the LP uses. `None` for an
    /// infeasible instance.
    pub fn from_relaxation(model: &'a LoadModel) -> Option<(f64, Self)> {
        let (bound, used) = model.relaxation()?;
        Some((bound, Self::of(model, &used)?))
    }

    /// The best assignment to the sites that a solution uses.
    pub fn on_the_sites_of(model: &'a LoadModel, solution: &[Assignment]) -> Option<Self> {
        let used = solution.iter().filter(|it| it.units > 0).map(|it| it.site.0);
        Self::of(model, &SiteSet::of(model.sites.len(), used))
    }

    /// An open site is charged even when it has no load.
    pub fn cost(&self) -> f64 {
        self.ranked
            .iter()
            .fold(0.0, |sum, &site| sum + self.model.sites[site].open_cost(self.network.load(site)))
    }

    pub fn is_open(&self, site: usize) -> bool {
        self.open.contains(site)
    }

    fn toggle(&mut self, site: usize) {
        let rank = |site: usize| (self.model.sites[site].variable, site);
        let own = rank(site);
        let position = self.ranked.partition_point(|&other| rank(other) < own);
        if self.is_open(site) {
            self.ranked.remove(position);
            self.open.remove(site);
        } else {
            self.ranked.insert(position, site);
            self.open.insert(site);
        }
    }

    /// Opens a site and gives it the dearest load that it can draw.
    pub fn open(&mut self, new: usize) {
        let sites = &self.model.sites;
        self.donors.admit_all();
        for &donor in self.ranked.iter().rev() {
            let wanted = if sites[donor].variable > sites[new].variable {
                sites[new].max
            } else {
                sites[new].min
            };
            let room = wanted.saturating_sub(self.network.load(new));
            if room == 0 {
                break;
            }
            let units = room.min(self.network.load(donor).saturating_sub(sites[donor].min));
            if units > 0 && self.donors.contains(donor) {
                self.network.forget_paths();
                if self.network.shift(donor, new, units) < units {
                    self.donors.copy_from(&self.network.cut_off().sites);
                }
            }
        }
        self.toggle(new);
        self.toggled.push(new);
    }

    /// Closes a site, and says whether the others could take its load. If not, roll back.
    pub fn close(&mut self, site: usize) -> bool {
        self.toggle(site);
        self.toggled.push(site);
        self.empty(site)
    }

    /// Changes to the given sites and commits, or changes nothing and returns false if they cannot
    /// serve all demand.
    pub fn move_to(&mut self, open: &SiteSet) -> bool {
        let usable = self.model.cheapest_first.iter().copied();
        for site in usable.clone() {
            if open.contains(site) && !self.is_open(site) {
                self.open(site);
            }
        }
        let feasible =
            usable.rev().all(|site| open.contains(site) || !self.is_open(site) || self.close(site));
        if feasible {
            self.commit()
        } else {
            self.roll_back()
        }
        feasible
    }

    fn empty(&mut self, donor: usize) -> bool {
        self.network.forget_paths();
        for paid in [true, false] {
            for &taker in &self.ranked {
                if self.network.load(donor) == 0 {
                    return true;
                }
                let site = &self.model.sites[taker];
                let room =
                    if paid { site.min } else { site.max }.saturating_sub(self.network.load(taker));
                if room > 0 {
                    self.network.shift(donor, taker, room);
                }
            }
        }
        self.network.load(donor) == 0
    }

    /// After closing `site` has failed: a set of sites whose open ones cannot hold what only the
    /// set can serve.
    pub fn bottleneck(&self, site: usize) -> SiteSet {
        let stranded = bits::ones(self.network.served_by(site)).next().unwrap_or_default();
        self.network.competing(stranded, site, &self.model.sites_of).sites
    }

    pub fn commit(&mut self) {
        self.network.commit();
        self.toggled.clear();
    }

    pub fn roll_back(&mut self) {
        self.network.roll_back();
        while let Some(site) = self.toggled.pop() {
            self.toggle(site);
        }
    }

    /// Shares each class's flow among its clusters. A site below its minimum gets the missing units
    /// on its first cluster, so that Equation 4 holds as printed.
    pub fn outcome(&self) -> Outcome {
        let cluster_demand = &self.model.cluster_demand;
        let mut shares = Vec::with_capacity(self.model.demand.len() + self.ranked.len());
        let mut next_share = Vec::with_capacity(self.model.demand.len());
        for class in 0..self.model.demand.len() {
            next_share.push(shares.len());
            shares.extend(self.network.providers(class));
        }
        let mut top_ups = vec![0; self.model.sites.len()];
        for &site in &self.ranked {
            top_ups[site] = self.model.sites[site].min.saturating_sub(self.network.load(site));
        }
        let mut assignments = Vec::with_capacity(cluster_demand.len() + self.ranked.len());
        for (cluster, &demand) in cluster_demand.iter().enumerate() {
            let mut missing = demand;
            while missing > 0 {
                let next = &mut next_share[self.model.class_of[cluster] as usize];
                let (site, left) = &mut shares[*next];
                let units = missing.min(*left);
                let top_up = std::mem::take(&mut top_ups[*site]);
                assignments.push(Assignment::new(*site, cluster, units + top_up));
                missing -= units;
                *left -= units;
                *next += usize::from(*left == 0);
            }
        }
        Outcome::feasible(assignments)
    }
}
