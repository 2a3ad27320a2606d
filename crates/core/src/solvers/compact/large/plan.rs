//! A solution on lists: the units that each site gives to each class.

use crate::Assignment;
use crate::instance::Site;
use crate::site_set::SiteSet;

/// Units of one class.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub class: u32,
    pub units: u64,
}

/// One site with the demand that it serves.
#[derive(Clone, Default)]
pub struct Service {
    pub site: usize,
    pub load: u64,
    /// No class appears twice.
    pub shares: Vec<Share>,
}

impl Service {
    pub fn idle(site: usize) -> Self {
        Self { site, ..Self::default() }
    }

    /// Takes on a share of a class. `demand` is that of all classes.
    #[inline]
    pub fn add(&mut self, share: Share, demand: &[u64]) {
        self.load += share.units;
        // Most shares are a whole class, which the site cannot have a part of already.
        if share.units < demand[share.class as usize]
            && let Some(own) = self.shares.iter_mut().find(|own| own.class == share.class)
        {
            own.units += share.units;
        } else {
            self.shares.push(share);
        }
    }
}

/// A site is open exactly when it has load.
pub struct Plan {
    services: Vec<Service>,
    open: SiteSet,
}

impl Plan {
    pub fn empty(sites: usize) -> Self {
        Self { services: (0..sites).map(Service::idle).collect(), open: SiteSet::empty(sites) }
    }

    /// The plan of a solution, less the units that only top a site up to its minimum.
    pub fn of(sites: usize, demand: &[u64], solution: impl Iterator<Item = Assignment>) -> Self {
        let (mut plan, mut missing) = (Self::empty(sites), demand.to_vec());
        for Assignment { site, cluster, units } in solution {
            let units = units.min(missing[cluster.0]);
            if units > 0 {
                missing[cluster.0] -= units;
                plan.add(site.0, Share { class: cluster.0 as u32, units }, demand);
            }
        }
        plan
    }

    /// The shares as assignments, by ascending class.
    pub fn assignments(&self) -> Vec<Assignment> {
        let assignment =
            |(site, it): (usize, Share)| Assignment::new(site, it.class as usize, it.units);
        let mut assignments: Vec<Assignment> = self.shares().map(assignment).collect();
        assignments.sort_unstable_by_key(|it| (it.cluster, it.site));
        assignments
    }

    /// Each share with its site.
    pub fn shares(&self) -> impl Iterator<Item = (usize, Share)> + '_ {
        let shares_of = |site: usize| self.services[site].shares.iter().map(move |&it| (site, it));
        self.open.iter().flat_map(shares_of)
    }

    #[inline]
    pub fn open(&self) -> &SiteSet {
        &self.open
    }

    #[inline]
    pub fn service(&self, site: usize) -> &Service {
        &self.services[site]
    }

    pub fn cost(&self, sites: &[Site]) -> f64 {
        self.open.iter().fold(0.0, |sum, it| sum + sites[it].open_cost(self.services[it].load))
    }

    pub fn add(&mut self, site: usize, share: Share, demand: &[u64]) {
        self.services[site].add(share, demand);
        self.open.insert(site);
    }

    /// Closes a site, and returns what it served.
    pub fn take(&mut self, site: usize) -> Service {
        self.open.remove(site);
        std::mem::replace(&mut self.services[site], Service::idle(site))
    }
}
