//! One attribute's values, as they are read from a file of pairs.

use std::collections::BTreeMap;

use crate::listed_pairs::is_matrix_preferred;

/// NaN marks a pair without a value, and infinity one that is said to be infinite.
pub enum Values {
    /// A row for each site.
    Matrix(Vec<Vec<f64>>),
    /// Each cluster's values by site. A pair that the file does not name takes no memory.
    Lists(Vec<BTreeMap<u32, f64>>),
}

impl Values {
    /// No values yet, in the form that suits a file which names about so many `pairs`.
    pub fn new(sites: usize, clusters: usize, pairs: usize) -> Self {
        match is_matrix_preferred(sites, clusters, pairs) {
            true => Self::Matrix(vec![vec![f64::NAN; clusters]; sites]),
            false => Self::Lists(vec![BTreeMap::new(); clusters]),
        }
    }

    pub fn get(&self, site: usize, cluster: usize) -> f64 {
        match self {
            Self::Matrix(rows) => rows[site][cluster],
            Self::Lists(lists) => lists[cluster].get(&(site as u32)).copied().unwrap_or(f64::NAN),
        }
    }

    pub fn get_mut(&mut self, site: usize, cluster: usize) -> &mut f64 {
        match self {
            Self::Matrix(rows) => &mut rows[site][cluster],
            Self::Lists(lists) => lists[cluster].entry(site as u32).or_insert(f64::NAN),
        }
    }

    /// The site, the cluster and the value of each pair that has one.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let all: Box<dyn Iterator<Item = (usize, usize, f64)>> = match self {
            Self::Matrix(rows) => Box::new(rows.iter().enumerate().flat_map(|(site, row)| {
                row.iter().enumerate().map(move |(cluster, &value)| (site, cluster, value))
            })),
            Self::Lists(lists) => Box::new(lists.iter().enumerate().flat_map(|(cluster, it)| {
                it.iter().map(move |(&site, &value)| (site as usize, cluster, value))
            })),
        };
        all.filter(|it| !it.2.is_nan())
    }
}
