//! CDCSP-PBSH.KOM: greedy heuristics made of a cluster rule and a cost rule.

mod greedy;
mod rules;

use std::{fmt, str::FromStr};

pub(super) use greedy::Greedy;
pub use rules::{ClusterRule, CostRule};

use super::{Limits, Solver};
use crate::instance::{Site, usable_by};
use crate::network::Network;
use crate::solution::{self, Assignment};
use crate::{Instance, Outcome, Status, bits};

/// One greedy heuristic. Its name, such as `capacity+sunk`, is what it displays and parses as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Priority {
    /// Which cluster is served next.
    pub cluster_rule: ClusterRule,
    /// Which site serves it.
    pub cost_rule: CostRule,
}

/// Assignments that meet demand exactly, and their cost with top-ups.
#[derive(Clone)]
pub(super) struct Plan {
    pub assignments: Vec<Assignment>,
    pub cost: f64,
    pub repaired: bool,
}

impl Plan {
    pub fn new(instance: &Instance, assignments: Vec<Assignment>) -> Self {
        Self { cost: instance.cost_of(&solution::loads(instance, &assignments)), assignments, repaired: false }
    }

    pub fn into_outcome(self, instance: &Instance) -> Outcome {
        Outcome { repaired: self.repaired, ..Outcome::topped_up(instance, self.assignments) }
    }
}

impl Priority {
    /// All 49.
    pub fn all() -> impl Iterator<Item = Self> {
        ClusterRule::NAMED
            .into_iter()
            .flat_map(|(cluster_rule, _)| CostRule::NAMED.map(|(cost_rule, _)| Self { cluster_rule, cost_rule }))
    }

    /// `None` for an infeasible instance.
    pub(super) fn plan(self, instance: &Instance) -> Option<Plan> {
        let all = bits::from_indices(instance.sites.len(), 0..instance.sites.len());
        let mut greedy = Greedy::new(instance, self);
        if greedy.run(&all, false) {
            Some(Plan::new(instance, greedy.assignments))
        } else {
            repair(instance, &greedy.assignments)
        }
    }
}

/// Serves stranded clusters along augmenting paths: from open sites by variable cost, then from closed ones by
/// Equation 9.
fn repair(instance: &Instance, partial: &[Assignment]) -> Option<Plan> {
    let mut network = Network::new(&instance.clusters_of, &instance.demand);
    let pool = network.pool();
    for assignment in partial {
        network.transfer(assignment.cluster.0, pool, assignment.site.0, assignment.units);
    }
    let loads = solution::loads(instance, partial);
    let open = usable_by(&instance.sites, |site| site.variable).into_iter().filter(|&site| loads[site] > 0);
    let closed = usable_by(&instance.sites, Site::full_load_price).into_iter().filter(|&site| loads[site] == 0);
    network.drain(pool, open.chain(closed).map(|site| (site, instance.sites[site].max - loads[site])));
    if network.unserved() > 0 {
        return None;
    }
    let providers =
        |cluster| network.providers(cluster).map(move |(site, units)| Assignment::new(site, cluster, units));
    Some(Plan { repaired: true, ..Plan::new(instance, (0..instance.demand.len()).flat_map(providers).collect()) })
}

impl Solver for Priority {
    fn solve(&self, instance: &Instance, _: &Limits) -> Outcome {
        self.plan(instance).map_or_else(|| Outcome::empty(Status::Infeasible), |plan| plan.into_outcome(instance))
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}", ClusterRule::NAMED[self.cluster_rule as usize].1, CostRule::NAMED[self.cost_rule as usize].1)
    }
}

impl FromStr for Priority {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::all().find(|heuristic| heuristic.to_string() == name).ok_or_else(|| {
            let (clusters, costs) =
                (ClusterRule::NAMED.map(|(_, name)| name).join(", "), CostRule::NAMED.map(|(_, name)| name).join(", "));
            format!("{name:?} is not a heuristic: join a cluster rule ({clusters}) and a cost rule ({costs}) with +")
        })
    }
}

impl TryFrom<String> for Priority {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl From<Priority> for String {
    fn from(heuristic: Priority) -> Self {
        heuristic.to_string()
    }
}
