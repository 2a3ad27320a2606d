//! The pairs that a planner rules out in any other way than by a maximum.

use cdcsp_core::InstanceData;
use cdcsp_core::limits::check_size;

use crate::error::{Error, Result};
use crate::listed_pairs::{self, MAX_DENSE_PAIRS};

/// Pairs that cannot be used. It takes no memory until there is one.
pub struct BlockedPairs {
    sites: usize,
    clusters: usize,
    pub(super) rows: Vec<Vec<f64>>,
}

impl BlockedPairs {
    pub fn new(sites: usize, clusters: usize) -> Self {
        Self { sites, clusters, rows: Vec::new() }
    }

    pub(super) fn allocate(&mut self) -> Result<()> {
        if self.rows.is_empty() {
            check_pairs(self.sites, self.clusters)?;
            self.rows = vec![vec![0.0; self.clusters]; self.sites];
        }
        Ok(())
    }

    pub fn block(&mut self, site: usize, cluster: usize) -> Result<()> {
        self.allocate().map(|()| self.rows[site][cluster] = 1.0)
    }

    /// Takes these pairs off the data's lists. They then need no matrix.
    pub(super) fn remove_from_lists(&mut self, data: &mut InstanceData) {
        let rows = std::mem::take(&mut self.rows);
        for cluster in (0..self.clusters).filter(|_| !rows.is_empty()) {
            listed_pairs::retain(data, cluster, |_, site| rows[site as usize][cluster] == 0.0);
        }
    }
}

pub(super) fn check_pairs(sites: usize, clusters: usize) -> Result<()> {
    check_size(sites, clusters).map_err(Error)?;
    if sites * clusters <= MAX_DENSE_PAIRS {
        return Ok(());
    }
    Err(Error(format!(
        "must_open, unserved_cost, minimums and unusable pairs need a matrix, and {sites} sites \
         by {clusters} clusters are more pairs than its limit of {MAX_DENSE_PAIRS}; each different \
         unserved_cost counts as a site"
    )))
}
