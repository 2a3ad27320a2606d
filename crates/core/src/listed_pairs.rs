//! Pairs given as lists, for instances in which few of all pairs can be used.

use std::collections::BTreeMap;

/// The only pairs that may be used. A listed pair must still meet its cluster's requirements.
///
/// ```
/// use cdcsp_core::{DataCenter, Instance, InstanceData, ListedPairs, UserCluster};
///
/// let site = |id| DataCenter::new(id, 1.0, 0.0, 0.0, 10.0);
/// let mut data = InstanceData::new(
///     vec![site("north"), site("south")],
///     vec![UserCluster::new("coast", 3.0), UserCluster::new("hills", 4.0)],
/// );
/// data.listed_pairs = Some(ListedPairs::new(vec![vec![0, 1], vec![1]]));
/// assert_eq!(Instance::new(data)?.eligible_pairs(), 3);
/// # Ok::<(), cdcsp_core::InstanceError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ListedPairs {
    /// For each cluster, the positions of its data centers, in ascending order.
    pub sites: Vec<Vec<u32>>,
    /// The values of each attribute (`QG`), in the same shape and order as [`Self::sites`].
    pub guarantees: BTreeMap<String, Vec<Vec<f64>>>,
}

impl ListedPairs {
    /// Pairs without guarantees.
    pub fn new(sites: Vec<Vec<u32>>) -> Self {
        Self { sites, guarantees: BTreeMap::new() }
    }

    /// Where a site stands in a cluster's list, if it does.
    pub fn position(&self, site: usize, cluster: usize) -> Option<usize> {
        self.sites.get(cluster)?.binary_search(&u32::try_from(site).ok()?).ok()
    }
}
