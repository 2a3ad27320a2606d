//! The rules whose combinations are the 49 priority heuristics.

use serde::{Deserialize, Serialize};

use crate::instance::Site;

/// Which cluster is served next. A static rule ranks the clusters once. A dynamic rule ranks them
/// again after each cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ClusterRule {
    /// The largest demand.
    Demand,
    /// The least eligible spare capacity.
    Capacity,
    /// The least eligible spare capacity minus demand.
    Buffer,
    /// The fewest eligible sites with spare capacity.
    Options,
    /// Like [`Self::Capacity`], but dynamic.
    CapacityDynamic,
    /// Like [`Self::Buffer`], but dynamic.
    BufferDynamic,
    /// Like [`Self::Options`], but dynamic.
    OptionsDynamic,
}

impl ClusterRule {
    pub(super) const NAMED: [(Self, &str); 7] = [
        (Self::Demand, "demand"),
        (Self::Capacity, "capacity"),
        (Self::Buffer, "buffer"),
        (Self::Options, "options"),
        (Self::CapacityDynamic, "capacity-dynamic"),
        (Self::BufferDynamic, "buffer-dynamic"),
        (Self::OptionsDynamic, "options-dynamic"),
    ];

    pub(super) fn is_dynamic(self) -> bool {
        matches!(self, Self::CapacityDynamic | Self::BufferDynamic | Self::OptionsDynamic)
    }

    /// A cluster's rank is this term plus [`Self::site_term`] for each eligible site. The cluster
    /// with the lowest rank is served first.
    pub(super) fn demand_term(self, demand: u64) -> i64 {
        if matches!(self, Self::Demand | Self::Buffer | Self::BufferDynamic) {
            -(demand as i64)
        } else {
            0
        }
    }

    #[inline]
    pub(super) fn site_term(self, spare: u64) -> i64 {
        match self {
            Self::Demand => 0,
            Self::Options | Self::OptionsDynamic => i64::from(spare > 0),
            _ => spare as i64,
        }
    }
}

/// How a site's fixed cost is spread over units, on top of its variable cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CostRule {
    /// The fixed cost is ignored.
    Variable,
    /// It is spread over the maximum capacity (Equation 9).
    Full,
    /// It is spread over the mean of the minimum and the maximum capacity.
    Half,
    /// It is spread over the minimum capacity.
    Minimum,
    /// It is spread over the units that open the site, and is ignored once the site is open.
    FirstPays,
    /// It is spread over the maximum capacity, and is ignored once the site is open.
    Sunk,
    /// It is spread over the load that the site would have.
    Running,
}

impl CostRule {
    pub(super) const NAMED: [(Self, &str); 7] = [
        (Self::Variable, "variable"),
        (Self::Full, "full"),
        (Self::Half, "half"),
        (Self::Minimum, "minimum"),
        (Self::FirstPays, "first-pays"),
        (Self::Sunk, "sunk"),
        (Self::Running, "running"),
    ];

    /// The price per unit of adding `units` to a site that has this `load`. The price never rises
    /// with `units`.
    #[inline]
    pub(super) fn price(self, site: &Site, load: u64, units: u64) -> f64 {
        let spread_over = match self {
            Self::Variable => return site.variable,
            Self::FirstPays | Self::Sunk if load > 0 => return site.variable,
            Self::Full | Self::Sunk => site.max as f64,
            Self::Half => (site.min + site.max) as f64 / 2.0,
            Self::Minimum => site.min.max(1) as f64,
            Self::FirstPays | Self::Running => (load + units) as f64,
        };
        site.variable + site.fixed / spread_over
    }

    pub(super) fn depends_on_units(self) -> bool {
        matches!(self, Self::FirstPays | Self::Running)
    }
}
