//! Goes through the eligible pairs of valid data without storing them, so that they can be counted
//! before any memory is taken for them.

use super::nearby::Nearby;
use crate::bits;
use crate::model::{InstanceData, LATENCY, Location};

pub struct Scan<'a> {
    data: &'a InstanceData,
    /// The spatial index, for the clusters with a limit that the latency model tests.
    nearby: Option<Nearby<'a>>,
}

/// A cluster's location and latency limit, if the latency model is to test them.
fn modelled_limit(data: &InstanceData, cluster: usize) -> Option<(usize, Location, f64)> {
    let it = data.latency_model.and(data.user_clusters.get(cluster))?;
    Some((cluster, it.location?, *it.requirements.get(LATENCY)?))
}

impl<'a> Scan<'a> {
    pub fn new(data: &'a InstanceData) -> Self {
        let limits = (0..data.user_clusters.len()).filter_map(|it| modelled_limit(data, it));
        Self { data, nearby: data.latency_model.map(|model| Nearby::new(data, model, limits)) }
    }

    /// Gives `visit` each cluster once, in any order. With it come candidate sites in ascending
    /// order, and the set of the positions among those at which a site is eligible. The scan ends
    /// early if `visit` returns `None`.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(usize, &[u32], &[u64]) -> Option<()>,
    ) -> Option<()> {
        let data = self.data;
        let mut test_and_visit = |cluster: usize, candidates: &[u32], eligible: &mut [u64]| {
            self.remove_failing(cluster, candidates, eligible);
            visit(cluster, candidates, eligible)
        };
        if let Some(nearby) = &self.nearby {
            nearby.for_each(&mut test_and_visit)?;
        }
        let all: Vec<u32> = (0..data.data_centers.len() as u32).collect();
        let mut eligible = Vec::new();
        for cluster in 0..data.user_clusters.len() {
            if modelled_limit(data, cluster).is_none() {
                let candidates = data.listed_pairs.as_ref().map_or(&all, |it| &it.sites[cluster]);
                bits::fill(&mut eligible, candidates.len());
                test_and_visit(cluster, candidates, &mut eligible)?;
            }
        }
        Some(())
    }

    /// Applies the requirements on the attributes that a matrix or the lists supply.
    fn remove_failing(&self, cluster: usize, candidates: &[u32], eligible: &mut [u64]) {
        let data = self.data;
        for (attribute, &limit) in &data.user_clusters[cluster].requirements {
            let listed = data.listed_pairs.as_ref().and_then(|it| it.guarantees.get(attribute));
            let site = |position: usize| candidates[position] as usize;
            if let Some(matrix) = data.guarantees.get(attribute) {
                bits::retain(eligible, |position| matrix[site(position)][cluster] <= limit);
            } else if let Some(values) = listed {
                bits::retain(eligible, |position| values[cluster][position] <= limit);
            }
        }
    }
}
