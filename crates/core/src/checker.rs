//! The independent checker. It reads only the data as given: none of the rounding, bitsets or cost
//! code that the solvers rely on.

use crate::instance::Instance;
use crate::model::InstanceData;
use crate::solution::Assignment;

/// Equation 1 and its parts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The sum of the fixed, variable and pair costs.
    pub total: f64,
    /// The fixed costs of the open sites.
    pub fixed: f64,
    /// The variable costs of all units, top-ups included, weighted over the periods.
    pub variable: f64,
    /// The pair costs, weighted over the periods.
    pub pair: f64,
    /// The part of `variable` that the checker added for minimums that are not used. It is zero for
    /// a plain instance, whose solutions hold their top-ups as assignments.
    pub top_up: f64,
}

/// A constraint that a solution breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The paper's number for the constraint, from 2 to 7, or [`Self::SITE_LIMIT`].
    pub equation: u8,
    /// Who breaks it, and by how much.
    pub description: String,
}

impl Violation {
    /// Stands in `equation` for the limit on open sites, which the paper does not have.
    pub const SITE_LIMIT: u8 = 0;
}

impl std::fmt::Display for Violation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.equation {
            Self::SITE_LIMIT => write!(f, "max_open: {}", self.description),
            equation => write!(f, "Eq. {equation}: {}", self.description),
        }
    }
}

impl std::error::Error for Violation {}

/// Verifies Equations 2 to 7 and computes Equation 1. For [an extended
/// instance](Instance::is_extended) it does so in every period, and verifies the limit on sites.
pub fn check(instance: &Instance, assignments: &[Assignment]) -> Result<Cost, Vec<Violation>> {
    let data = instance.data();
    if instance.is_extended() {
        return crate::extended::check(data, assignments);
    }
    let mut violations = Vec::new();
    let mut violate = |equation, description| violations.push(Violation { equation, description });
    let mut provided = vec![0_u128; data.data_centers.len()];
    let mut received = vec![0_u128; data.user_clusters.len()];
    for assignment in assignments.iter().filter(|assignment| assignment.units > 0) {
        let (d, u) = (assignment.site.0, assignment.cluster.0);
        if d >= provided.len() || u >= received.len() {
            violate(7, format!("the instance has no pair of data center {d} and user cluster {u}"));
            continue;
        }
        provided[d] += u128::from(assignment.units);
        received[u] += u128::from(assignment.units);
        check_pair(data, d, u, &mut violate);
    }
    for (cluster, &units) in data.user_clusters.iter().zip(&received) {
        if (units as f64) < cluster.demand {
            violate(
                2,
                format!(
                    "{:?} receives {units} units, below its demand of {}",
                    cluster.id, cluster.demand
                ),
            );
        }
    }
    let (mut fixed, mut variable) = (0.0, 0.0);
    for (site, &units) in data.data_centers.iter().zip(&provided).filter(|(_, units)| **units > 0) {
        if units as f64 > site.max_capacity {
            violate(
                3,
                format!(
                    "{:?} provides {units} units, above its maximum capacity of {}",
                    site.id, site.max_capacity
                ),
            );
        }
        if (units as f64) < site.min_capacity {
            violate(
                4,
                format!(
                    "{:?} provides {units} units, below its minimum capacity of {}",
                    site.id, site.min_capacity
                ),
            );
        }
        fixed += site.fixed_cost;
        variable += site.variable_cost * units as f64;
    }
    if violations.is_empty() {
        Ok(Cost { total: fixed + variable, fixed, variable, pair: 0.0, top_up: 0.0 })
    } else {
        Err(violations)
    }
}

/// Equation 5 for one pair that is used.
#[inline]
pub(crate) fn check_pair(
    data: &InstanceData,
    d: usize,
    u: usize,
    mut violate: impl FnMut(u8, String),
) {
    let (site, cluster) = (&data.data_centers[d], &data.user_clusters[u]);
    if data.listed_pairs.as_ref().is_some_and(|listed| listed.position(d, u).is_none()) {
        let (site, cluster) = (&site.id, &cluster.id);
        return violate(5, format!("{site:?} may not serve {cluster:?}: that pair is not listed"));
    }
    for (attribute, &required) in &cluster.requirements {
        let offered = data.guarantee(attribute, d, u).unwrap_or(f64::INFINITY);
        if offered > required {
            let (site, cluster) = (&site.id, &cluster.id);
            violate(
                5,
                format!(
                    "{site:?} may not serve {cluster:?}: its {attribute} is {offered}, above \
                         the requirement of {required}"
                ),
            );
        }
    }
}
