//! When a reader lists an instance's pairs in place of a matrix, and how it edits those lists.

mod file;

use cdcsp_core::limits::MAX_ELIGIBLE_PAIRS;
use cdcsp_core::{ClusterIndex, Instance, InstanceData, InstanceError, ListedPairs, PairCosts};
pub use file::{Entry, Size, write};

use crate::error::{Error, Result};

/// Up to so many sites times clusters, a reader makes a matrix, however few pairs can be used. The
/// instance is then written in format 1, which every release and every plug-in reads.
const MAX_PAIRS_ALWAYS_AS_MATRIX: u64 = 4_000_000;
/// A larger matrix is made only if at least one pair in so many can be used.
const MAX_PAIRS_PER_USABLE_PAIR: u64 = 8;
/// The largest matrix that is made when no file holds it. Each pair takes 8 bytes.
pub const MAX_DENSE_PAIRS: usize = 100_000_000;

/// Whether to keep the `usable` pairs of so many sites and clusters as a matrix, and not as lists.
pub fn is_matrix_preferred(sites: usize, clusters: usize, usable: usize) -> bool {
    let pairs = sites as u64 * clusters as u64;
    let is_well_filled = pairs <= usable as u64 * MAX_PAIRS_PER_USABLE_PAIR;
    pairs <= MAX_PAIRS_ALWAYS_AS_MATRIX || is_well_filled && pairs <= MAX_DENSE_PAIRS as u64
}

/// Refuses more listed pairs than an instance may have.
pub fn check_count(pairs: usize) -> Result<()> {
    if pairs as u64 <= MAX_ELIGIBLE_PAIRS {
        return Ok(());
    }
    Err(Error(format!("it lists more pairs than the limit of {MAX_ELIGIBLE_PAIRS}")))
}

/// The attributes that a matrix or the listed pairs supply.
pub fn attributes(data: &InstanceData) -> impl Iterator<Item = &String> {
    data.guarantees.keys().chain(data.listed_pairs.iter().flat_map(|it| it.guarantees.keys()))
}

pub fn is_supplied(data: &InstanceData, attribute: &str) -> bool {
    attributes(data).any(|it| it == attribute)
}

/// Whether anything in the data takes memory for every pair.
pub fn has_matrix(data: &InstanceData) -> bool {
    !data.guarantees.is_empty() || matches!(data.pair_costs, Some(PairCosts::Matrix(_)))
}

/// Keeps those of a cluster's listed pairs that pass a test of their position and their site.
pub fn retain(data: &mut InstanceData, cluster: usize, keep: impl Fn(usize, u32) -> bool) {
    fn retain_marked<T>(list: &mut Vec<T>, marks: &[bool]) {
        let mut marks = marks.iter();
        list.retain(|_| marks.next() == Some(&true));
    }
    let Some(listed) = &mut data.listed_pairs else { return };
    let sites = &mut listed.sites[cluster];
    let marks: Vec<bool> = sites.iter().enumerate().map(|(at, &site)| keep(at, site)).collect();
    retain_marked(sites, &marks);
    listed.guarantees.values_mut().for_each(|lists| retain_marked(&mut lists[cluster], &marks));
}

/// Adds an attribute from each cluster's sites, in ascending order, and their values. Only the
/// pairs that have a value of every listed attribute stay listed.
pub fn add_attribute(
    data: &mut InstanceData,
    attribute: &str,
    lists: impl Iterator<Item = impl Iterator<Item = (u32, f64)>>,
) {
    let (mut all_sites, mut all_values) = (Vec::new(), Vec::new());
    for (cluster, list) in lists.enumerate() {
        let earlier = data.listed_pairs.as_ref();
        let (mut sites, mut values): (Vec<u32>, Vec<f64>) = list
            .filter(|&(site, _)| {
                earlier.is_none_or(|it| it.position(site as usize, cluster).is_some())
            })
            .unzip();
        retain(data, cluster, |_, site| sites.binary_search(&site).is_ok());
        sites.shrink_to_fit();
        values.shrink_to_fit();
        all_sites.push(sites);
        all_values.push(values);
    }
    let listed = data.listed_pairs.get_or_insert_with(|| ListedPairs::new(all_sites));
    listed.guarantees.insert(attribute.to_owned(), all_values);
}

/// Lists the eligible pairs, unless a matrix suits the data once it has `added_sites` more sites.
/// Call it before making something that would otherwise have a value for every pair.
pub fn list_if_sparse(data: &mut InstanceData, added_sites: usize) -> Result<(), InstanceError> {
    let (sites, clusters) = (data.data_centers.len() + added_sites, data.user_clusters.len());
    if data.listed_pairs.is_some() || has_matrix(data) || is_matrix_preferred(sites, clusters, 0) {
        return Ok(());
    }
    let instance = Instance::new(data.clone())?;
    let pairs = instance.eligible_pairs();
    // Past the limit on lists, the caller finds that a matrix is too large as well.
    if !is_matrix_preferred(sites, clusters, pairs) && check_count(pairs).is_ok() {
        let list = |cluster| {
            let sites = instance.eligible_sites(ClusterIndex(cluster));
            let mut list: Vec<u32> = sites.map(|site| site.0 as u32).collect();
            list.shrink_to_fit();
            list
        };
        data.listed_pairs = Some(ListedPairs::new((0..clusters).map(list).collect()));
    }
    Ok(())
}
