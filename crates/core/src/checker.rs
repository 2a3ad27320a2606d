//! The independent checker. It reads only the data as given: none of the rounding, bitsets or cost
//! code that the solvers rely on.

use crate::findings::{Cost, Violation, check_pair};
use crate::instance::Instance;
use crate::solution::Assignment;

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
