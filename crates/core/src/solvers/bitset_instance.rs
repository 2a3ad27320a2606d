//! An instance with its eligibility as bitsets, on which the paper's heuristics work.

use std::ops::Deref;

use crate::bits::BitMatrix;
use crate::eligibility::Bitsets;
use crate::{Instance, Outcome};

pub struct BitsetInstance<'a> {
    instance: &'a Instance,
    /// The eligible sites of each cluster.
    pub sites_of: &'a BitMatrix,
    /// The eligible clusters of each site.
    pub clusters_of: &'a BitMatrix,
}

impl<'a> BitsetInstance<'a> {
    pub fn new(instance: &'a Instance, bitsets: &'a Bitsets) -> Self {
        Self { instance, sites_of: &bitsets.sites_of, clusters_of: &bitsets.clusters_of }
    }
}

impl Deref for BitsetInstance<'_> {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        self.instance
    }
}

/// The outcome of `solve`, or a refusal if the bitsets would be too large. If the instance keeps
/// lists, every run builds the bitsets again, so that no run's time depends on those before it.
pub fn with_bitsets(
    instance: &Instance,
    solve: impl FnOnce(&BitsetInstance) -> Outcome,
) -> Outcome {
    if let Err(refusal) = instance.check_bitsets() {
        return Outcome::failed(format!("{refusal}; use the solver `compact`"));
    }
    solve(&BitsetInstance::new(instance, &instance.eligibility.bitsets()))
}
