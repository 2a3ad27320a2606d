//! A pair of rules, and its name.

use std::{fmt, str::FromStr};

use super::rules::{ClusterRule, CostRule};

/// One greedy heuristic. It is displayed and parsed by its name, such as `capacity+sunk`.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(try_from = "String", into = "String")]
pub struct Priority {
    /// Which cluster is served next.
    pub cluster_rule: ClusterRule,
    /// Which site serves that cluster.
    pub cost_rule: CostRule,
}

impl Priority {
    /// All 49 heuristics.
    pub fn all() -> impl Iterator<Item = Self> {
        ClusterRule::NAMED.into_iter().flat_map(|(cluster_rule, _)| {
            CostRule::NAMED.map(|(cost_rule, _)| Self { cluster_rule, cost_rule })
        })
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}+{}",
            ClusterRule::NAMED[self.cluster_rule as usize].1,
            CostRule::NAMED[self.cost_rule as usize].1
        )
    }
}

impl FromStr for Priority {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::all().find(|heuristic| heuristic.to_string() == name).ok_or_else(|| {
            let (clusters, costs) = (
                ClusterRule::NAMED.map(|(_, name)| name).join(", "),
                CostRule::NAMED.map(|(_, name)| name).join(", "),
            );
            format!(
                "{name:?} is not a heuristic: join a cluster rule ({clusters}) and a cost rule \
                 ({costs}) with +"
            )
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
