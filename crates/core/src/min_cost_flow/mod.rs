//! A minimum-cost flow for a transportation problem.
//!
//! Units flow from clusters to sites, and on to *pools*, each of which takes an exact amount. Only
//! the first step has a cost. `simplex` improves a known solution for as long as time allows.

mod candidates;
#[cfg(test)]
mod shortest_paths;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

/// The highest cost that [`Transport::improve`] takes. No sum along a path can then overflow.
pub const MAX_IMPROVED_COST: i64 = 1 << 40;

/// The cost and the index of sites that a cluster may use.
pub type Options = Vec<(i64, usize)>;

/// An arc from a site to a pool.
pub struct Outlet {
    pub site: usize,
    pub pool: usize,
    pub capacity: u64,
}

pub struct Transport<'a> {
    pub demands: Vec<u64>,
    /// All of a cluster's options. There may be too many to keep, so this is asked again when more
    /// are needed.
    pub options: &'a (dyn Fn(usize) -> Options + Sync),
    pub sites: usize,
    pub outlets: Vec<Outlet>,
    /// What each pool must receive. Together they take as much as the demands.
    pub pools: Vec<u64>,
}

/// What one cluster sends to one site.
#[derive(Clone, Copy)]
pub struct Flow {
    pub cluster: usize,
    pub units: u64,
    pub cost: i64,
}

impl Transport<'_> {
    fn site_node(&self, site: usize) -> usize {
        self.demands.len() + site
    }

    fn pool_node(&self, pool: usize) -> usize {
        self.site_node(self.sites) + pool
    }
}
