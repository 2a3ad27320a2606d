//! Equation 6: which pairs meet every requirement. They are kept as bitsets where those are small
//! or well filled, and otherwise as sorted lists.

mod nearby;
mod scan;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::OnceLock;

use scan::Scan;

use crate::bits::{self, BitMatrix};
use crate::limits::{MAX_ELIGIBLE_PAIRS, MAX_PAIRS};
use crate::lists::Lists;
use crate::model::InstanceData;

/// Up to so many sites times clusters, bitsets are kept however few pairs are eligible. They then
/// take at most 32 MB, and the solvers that need them do not have to build them.
const MAX_PAIRS_ALWAYS_AS_BITSETS: u64 = 1 << 27;

#[derive(Clone, Debug)]
pub struct Bitsets {
    /// The eligible sites of each cluster.
    pub sites_of: BitMatrix,
    /// The eligible clusters of each site.
    pub clusters_of: BitMatrix,
}

impl Bitsets {
    fn new(sites_of: BitMatrix) -> Self {
        Self { clusters_of: sites_of.transposed(), sites_of }
    }
}

#[derive(Clone, Debug)]
pub enum Eligibility {
    Bitsets(Bitsets),
    Lists {
        sites_of: Lists,
        /// Most work needs only the other direction, so this one is built when it is first read.
        clusters_of: OnceLock<Lists>,
    },
}

/// The eligible sites of one cluster, or the eligible clusters of one site.
#[derive(Clone, Copy)]
pub enum Row<'a> {
    Bitset(&'a [u64]),
    List(&'a [u32]),
}

impl<'a> Row<'a> {
    /// In ascending order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> + 'a {
        let (bitset, list): (&[u64], &[u32]) = match self {
            Self::Bitset(bitset) => (bitset, &[]),
            Self::List(list) => (&[], list),
        };
        bits::ones(bitset).chain(list.iter().map(|&index| index as usize))
    }

    #[inline]
    pub fn contains(self, index: usize) -> bool {
        match self {
            Self::Bitset(bitset) => bits::contains(bitset, index),
            Self::List(list) => list.binary_search(&(index as u32)).is_ok(),
        }
    }
}

impl Eligibility {
    /// The data must be valid. The error says that too many pairs are eligible.
    pub fn new(data: &InstanceData) -> Result<Self, String> {
        let (sites, clusters) = (data.data_centers.len(), data.user_clusters.len());
        let (scan, pairs) = (Scan::new(data), sites as u64 * clusters as u64);
        let fits_bitsets = pairs <= MAX_PAIRS;
        // A matrix of guarantees is 32 times the size of the bitsets already.
        if pairs <= MAX_PAIRS_ALWAYS_AS_BITSETS || fits_bitsets && !data.guarantees.is_empty() {
            return Ok(Self::as_bitsets(data, &scan));
        }
        // An entry of a list takes as much memory as 32 pairs in a bitset.
        let most = if fits_bitsets { pairs / u64::from(u32::BITS) } else { MAX_ELIGIBLE_PAIRS };
        match Self::as_lists(data, &scan, most) {
            Some(lists) => Ok(lists),
            None if fits_bitsets => Ok(Self::as_bitsets(data, &scan)),
            None => Err(format!(
                "{sites} data centers and {clusters} user clusters have more eligible pairs than \
                 the limit of {MAX_ELIGIBLE_PAIRS}; tighten the limits on latency or distance, or \
                 use fewer places"
            )),
        }
    }

    fn as_bitsets(data: &InstanceData, scan: &Scan) -> Self {
        let sites = data.data_centers.len();
        let mut sites_of = BitMatrix::new(data.user_clusters.len(), sites);
        scan.for_each(|cluster, candidates, eligible| {
            let row = sites_of.row_mut(cluster);
            if candidates.len() == sites {
                row.copy_from_slice(eligible);
            } else {
                bits::ones(eligible).for_each(|it| bits::insert(row, candidates[it] as usize));
            }
            Some(())
        });
        Self::Bitsets(Bitsets::new(sites_of))
    }

    /// `None` if more than `most` pairs are eligible. That is known before the lists are allocated.
    fn as_lists(data: &InstanceData, scan: &Scan, most: u64) -> Option<Self> {
        let (mut lengths, mut total) = (vec![0; data.user_clusters.len()], 0);
        scan.for_each(|cluster, _, eligible| {
            lengths[cluster] = bits::count(eligible);
            total += lengths[cluster] as u64;
            (total <= most).then_some(())
        })?;
        let mut sites_of = Lists::with_lengths(data.data_centers.len(), lengths);
        scan.for_each(|cluster, candidates, eligible| {
            let row = sites_of.row_mut(cluster);
            bits::ones(eligible).enumerate().for_each(|(entry, it)| row[entry] = candidates[it]);
            Some(())
        });
        Some(Self::Lists { sites_of, clusters_of: OnceLock::new() })
    }

    #[inline]
    pub fn sites_of(&self, cluster: usize) -> Row<'_> {
        match self {
            Self::Bitsets(bitsets) => Row::Bitset(bitsets.sites_of.row(cluster)),
            Self::Lists { sites_of, .. } => Row::List(sites_of.row(cluster)),
        }
    }

    #[inline]
    pub fn clusters_of(&self, site: usize) -> Row<'_> {
        match self {
            Self::Bitsets(bitsets) => Row::Bitset(bitsets.clusters_of.row(site)),
            Self::Lists { sites_of, clusters_of } => {
                Row::List(clusters_of.get_or_init(|| sites_of.transposed()).row(site))
            }
        }
    }

    pub fn pairs(&self) -> usize {
        match self {
            Self::Bitsets(Bitsets { sites_of, .. }) => {
                (0..sites_of.rows()).map(|cluster| bits::count(sites_of.row(cluster))).sum()
            }
            Self::Lists { sites_of, .. } => sites_of.entries().len(),
        }
    }

    /// A list of the eligible sites, of which there are `sites` in all, for each cluster.
    pub fn site_lists(&self, sites: usize) -> Cow<'_, Lists> {
        match self {
            Self::Bitsets(Bitsets { sites_of, .. }) => {
                let row = |cluster| bits::ones(sites_of.row(cluster)).map(|site| site as u32);
                Cow::Owned(Lists::from_rows(sites, (0..sites_of.rows()).map(row)))
            }
            Self::Lists { sites_of, .. } => Cow::Borrowed(sites_of),
        }
    }

    /// A bitset of the eligible sites for each cluster.
    pub fn site_bitsets(&self) -> Cow<'_, BitMatrix> {
        match self {
            Self::Bitsets(bitsets) => Cow::Borrowed(&bitsets.sites_of),
            Self::Lists { sites_of, .. } => {
                let mut matrix = BitMatrix::new(sites_of.rows(), sites_of.columns());
                for (cluster, sites) in sites_of.iter().enumerate() {
                    let row = matrix.row_mut(cluster);
                    sites.iter().for_each(|&site| bits::insert(row, site as usize));
                }
                Cow::Owned(matrix)
            }
        }
    }

    pub fn bitsets(&self) -> Cow<'_, Bitsets> {
        match self {
            Self::Bitsets(bitsets) => Cow::Borrowed(bitsets),
            Self::Lists { .. } => Cow::Owned(Bitsets::new(self.site_bitsets().into_owned())),
        }
    }
}
