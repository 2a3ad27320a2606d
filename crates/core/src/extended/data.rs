//! The data of the extensions, as a user states them.

use crate::index::ClusterIndex;

/// A span of time with a demand of its own, such as an hour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// Unique among the periods.
    pub id: String,
    /// Multiplies the period's variable and pair costs. A period of weight zero costs nothing, but
    /// its demand must still be met.
    pub weight: f64,
}

impl Period {
    /// A period with this weight.
    pub fn new(id: impl Into<String>, weight: f64) -> Self {
        Self { id: id.into(), weight }
    }

    /// Periods whose weights are equal and add up to 1, so that periods of equal demand cost what
    /// the plain model does.
    pub fn equally_weighted(ids: impl IntoIterator<Item = impl Into<String>>) -> Vec<Self> {
        let ids: Vec<String> = ids.into_iter().map(Into::into).collect();
        let weight = 1.0 / ids.len() as f64;
        ids.into_iter().map(|id| Self::new(id, weight)).collect()
    }
}

/// What one unit costs, beyond the site's variable cost, when a given site serves a given cluster.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PairCosts {
    /// A row for each data center, and a column for each cluster.
    Matrix(Vec<Vec<f64>>),
    /// This price for each kilometre of great-circle distance. Every place needs a location.
    PerKm(f64),
    /// For each data center, clusters in ascending order with their costs. Every eligible pair must
    /// be listed. Listing a pair does not make it eligible.
    Listed(Vec<Vec<(ClusterIndex, f64)>>),
}
