//! What the checkers of the plain and the extended model find, and their common test of a pair.

use crate::model::InstanceData;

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
