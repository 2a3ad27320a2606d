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
    /// The quantity that is paid for, including the top-up. With periods, it is the highest.
    pub load: f64,
    /// The most demand that it serves in any period.
    pub peak_served: f64,
    /// The weighted mean of the demand that it serves in each period.
    pub mean_served: f64,
    /// The demand that it serves in each period. It has one value if there are no periods.
    pub served: Vec<f64>,
    /// The largest load that it could take.
    pub capacity: f64,
    /// The part of the load that serves no demand, and is paid for only to reach a minimum. With
    /// periods, it is the weighted mean.
    pub top_up: f64,
    /// The cost of opening it.
    pub fixed_cost: f64,
    /// The cost of its whole load, over all periods.
    pub variable_cost: f64,
    /// The pair costs of all that it serves.
    pub pair_cost: f64,
}

/// What one site provides to one cluster.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Supply {
    /// The period's position among the periods, if there are any.
    pub period: Option<usize>,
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
    /// The pair cost of the whole quantity, times the period's weight.
    pub pair_cost: f64,
}

/// Demand that the plan leaves unserved, at the cluster's `unserved_cost`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unserved {
    /// The period's position among the periods, if there are any.
    pub period: Option<usize>,
    /// The cluster's position among the clusters.
    pub cluster: usize,
    /// The cluster's name.
    pub cluster_id: String,
    /// The quantity that is not served.
    pub units: f64,
    /// The cost of that whole quantity, times the period's weight.
    pub cost: f64,
}

/// How one period uses the open sites.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PeriodUse {
    /// Its name.
    pub id: String,
    /// What its variable costs, pair costs and costs of unserved demand are multiplied by.
    pub weight: f64,
    /// The demand of all clusters.
    pub demand: f64,
    /// The part of the demand that is not served.
    pub unserved: f64,
    /// The share by which the served demand could grow, in every cluster alike, if the open sites
    /// were used in the best way. It is infinite if no capacity limits that.
    pub headroom: f64,
    /// Whether the headroom is below 5%.
    pub binds: bool,
}
