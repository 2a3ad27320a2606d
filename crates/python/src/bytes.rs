//! Arrays of `float64` and `int64` as bytes, in the machine's own order.

use cdcsp_core::{Assignment, ClusterIndex, SiteIndex};

pub fn from_floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().map(f64::to_ne_bytes).collect::<Vec<_>>().into_flattened()
}

/// The limits of an instance keep all its whole numbers within an `int64`.
pub fn from_integers(values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    values.into_iter().map(u64::to_ne_bytes).collect::<Vec<_>>().into_flattened()
}

pub fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&word| f64::from_ne_bytes(word)).collect()
}

/// The package has refused negative numbers.
pub fn integers(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word))
}

/// A row of site, cluster and units for each.
pub fn from_assignments(assignments: &[Assignment]) -> Vec<u8> {
    let row = |it: &Assignment| [it.site.0 as u64, it.cluster.0 as u64, it.units];
    from_integers(assignments.iter().flat_map(row))
}

pub fn assignments(bytes: &[u8]) -> Vec<Assignment> {
    let numbers: Vec<u64> = integers(bytes).collect();
    let assignment = |&[site, cluster, units]: &[u64; 3]| Assignment {
        site: SiteIndex(site as usize),
        cluster: ClusterIndex(cluster as usize),
        units,
    };
    numbers.as_chunks().0.iter().map(assignment).collect()
}
