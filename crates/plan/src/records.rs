//! The rows of a plan. Quantities are in the planner's own unit, and an index is the position of a
//! site or a cluster in the problem, from 0.

/// A site that the plan uses, or that had to open.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenSite {
    /// Its position among the sites.
    pub index: usize,
    /// Its name.
    pub id: String,
    /// The quantity that is paid for, including the top-up.
    pub load: f64,
    /// The largest load that it could take.
    pub capacity: f64,
    /// The part of the load that serves no demand, and is paid for only to reach a minimum.
    pub top_up: f64,
    /// The cost of opening it.
    pub fixed_cost: f64,
    /// The cost of its whole load.
    pub variable_cost: f64,
}

/// What one site provides to one cluster.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Supply {
    /// The site's position among the sites.
    pub site: usize,
    /// The site's name.
    pub site_id: String,
    /// The cluster's position among the clusters.
    pub cluster: usize,
    /// The cluster's name.
    pub cluster_id: String,
    /// The quantity, including the top-up.
    pub units: f64,
    /// The part of the quantity that exceeds the cluster's demand.
    pub top_up: f64,
    /// The pair's value of [`Plan::distance_attribute`](crate::Plan::distance_attribute).
    pub distance: Option<f64>,
}

/// Demand that the plan leaves unserved, at the cluster's `unserved_cost`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unserved {
    /// The cluster's position among the clusters.
    pub cluster: usize,
    /// The cluster's name.
    pub cluster_id: String,
    /// The quantity that is not served.
    pub units: f64,
    /// The cost of that whole quantity.
    pub cost: f64,
}
