//! The load model on lists, for the methods whose cost follows the eligible pairs.

use crate::instance::Site;
use crate::lists::Lists;

#[derive(Clone)]
pub struct ListModel {
    pub sites: Vec<Site>,
    /// The demand of each class, always positive.
    pub demand: Vec<u64>,
    /// The sites of each class.
    pub sites_of: Lists,
    /// The classes of each site, in ascending order.
    pub classes_of: Lists,
}

impl ListModel {
    pub fn new(sites: Vec<Site>, demand: Vec<u64>, sites_of: Lists) -> Self {
        Self { sites, demand, classes_of: sites_of.transposed(), sites_of }
    }

    /// The model of some sites and classes alone, numbered in the order given.
    pub fn restricted(&self, sites: &[u32], classes: &[u32]) -> Self {
        let mut renumbered = vec![None; self.sites.len()];
        sites.iter().zip(0..).for_each(|(&old, new)| renumbered[old as usize] = Some(new));
        let sites_of = |&class: &u32| {
            self.sites_of.row(class as usize).iter().filter_map(|&site| renumbered[site as usize])
        };
        Self::new(
            sites.iter().map(|&site| self.sites[site as usize]).collect(),
            classes.iter().map(|&class| self.demand[class as usize]).collect(),
            Lists::from_rows(sites.len(), classes.iter().map(sites_of)),
        )
    }

    /// The eligible pairs of a site and a class.
    pub fn pairs(&self) -> usize {
        self.sites_of.entries().len()
    }

    pub fn demand_within_reach(&self, site: usize) -> u64 {
        self.classes_of.row(site).iter().map(|&class| self.demand[class as usize]).sum()
    }

    /// Whether the site, once open, serves all that it reaches at no further cost.
    pub fn covers(&self, site: usize) -> bool {
        let Site { variable, max, .. } = self.sites[site];
        self.classes_of.row(site).is_empty()
            || (variable == 0.0 && self.demand_within_reach(site) <= max)
    }

    /// Whether this is plain set covering: no load costs anything, and no capacity can bind.
    pub fn is_covering(&self) -> bool {
        (0..self.sites.len()).all(|site| self.covers(site))
    }
}
