//! The solution format.

use std::collections::{BTreeMap, HashMap};

use cdcsp_core::solvers::OPTIMALITY_GAP;
use cdcsp_core::{Assignment, ClusterIndex, Cost, Instance, SiteIndex, Status, check};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::json;
use crate::version::{EXTENDED_FORMAT, FORMAT, check_either_format};

/// Other programs write this too, so only `assignments` or a `status` is needed, and further keys
/// are allowed.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, expecting = "a solution: an object with assignments")]
pub struct SolutionFile {
    pub format: Option<u32>,
    pub solver: Option<String>,
    pub status: Option<Status>,
    pub cost: Option<f64>,
    pub lower_bound: Option<f64>,
    pub cpu_seconds: Option<f64>,
    pub repaired: bool,
    pub timed_out: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    pub assignments: Option<Vec<Entry>>,
    /// Whatever else its writer had to say.
    #[serde(flatten, skip_serializing)]
    pub further: BTreeMap<String, serde_json::Value>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "an assignment")]
pub struct Entry {
    pub data_center: String,
    pub user_cluster: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<String>,
    pub units: serde_json::Number,
}

/// The version of this instance's solution files.
pub fn format_for(instance: &Instance) -> u32 {
    if instance.is_extended() { EXTENDED_FORMAT } else { FORMAT }
}

pub fn entries(instance: &Instance, assignments: &[Assignment]) -> Vec<Entry> {
    let data = instance.data();
    let mut sorted = assignments.to_vec();
    sorted.sort_unstable_by_key(|&it| (instance.period_and_cluster(it.cluster).0, it));
    let entry = |assignment: Assignment| {
        let (period, cluster) = instance.period_and_cluster(assignment.cluster);
        Entry {
            data_center: data.data_centers[assignment.site.0].id.clone(),
            user_cluster: data.user_clusters[cluster.0].id.clone(),
            period: data.periods.get(period).map(|it| it.id.clone()),
            units: assignment.units.into(),
        }
    };
    sorted.into_iter().map(entry).collect()
}

impl SolutionFile {
    pub fn parse(text: &str) -> Result<Self> {
        let file: Self = json::parse(text)?;
        check_either_format(file.format.unwrap_or(FORMAT))?;
        if file.assignments.is_none() && file.status.is_none_or(Status::is_solved) {
            return Err(Error::new("the key `assignments` is missing"));
        }
        Ok(file)
    }

    /// The assignments and their true cost, or everything that is wrong with the solution.
    pub fn verify(&self, instance: &Instance) -> Result<(Vec<Assignment>, Cost), Vec<String>> {
        let (ids, mut assignments, mut faults) = (Ids::new(instance), Vec::new(), Vec::new());
        for (index, entry) in self.assignments.iter().flatten().enumerate() {
            match ids.assignment(index, entry) {
                Ok(assignment) => assignments.push(assignment),
                Err(fault) => faults.push(fault),
            }
        }
        if self.format == Some(EXTENDED_FORMAT) && !instance.is_extended() {
            top_up(instance, &mut assignments);
        }
        match check(instance, &assignments) {
            Err(violations) => faults.extend(violations.iter().map(ToString::to_string)),
            Ok(cost) => {
                if let Some(stated) = self
                    .cost
                    .filter(|stated| (stated - cost.total).abs() > OPTIMALITY_GAP * cost.total)
                {
                    faults.push(format!(
                        "Eq. 1: the stated cost is {stated}, but the assignments cost {}",
                        cost.total
                    ));
                }
                faults.extend(bound_fault(self.lower_bound, cost));
                if faults.is_empty() {
                    return Ok((assignments, cost));
                }
            }
        }
        Err(faults)
    }
}

/// The position of each id of an instance.
struct Ids<'a> {
    instance: &'a Instance,
    sites: HashMap<&'a str, usize>,
    clusters: HashMap<&'a str, usize>,
    periods: HashMap<&'a str, usize>,
}

impl<'a> Ids<'a> {
    fn new(instance: &'a Instance) -> Self {
        let data = instance.data();
        Self {
            instance,
            sites: data.data_centers.iter().map(|it| it.id.as_str()).zip(0..).collect(),
            clusters: data.user_clusters.iter().map(|it| it.id.as_str()).zip(0..).collect(),
            periods: data.periods.iter().map(|it| it.id.as_str()).zip(0..).collect(),
        }
    }

    fn assignment(&self, index: usize, entry: &Entry) -> Result<Assignment, String> {
        let find = |ids: &HashMap<&str, usize>, what: &str, id: &str| {
            let unknown = || format!("assignments[{index}]: the instance has no {what} {id:?}");
            ids.get(id).copied().ok_or_else(unknown)
        };
        let site = find(&self.sites, "data center", &entry.data_center)?;
        let cluster = find(&self.clusters, "user cluster", &entry.user_cluster)?;
        let period = match (&entry.period, self.periods.len()) {
            (Some(id), _) => find(&self.periods, "period", id)?,
            (None, 0 | 1) => 0,
            (None, count) => {
                return Err(format!(
                    "assignments[{index}]: the key `period` is missing, and the instance has \
                     {count} periods"
                ));
            }
        };
        let units = entry.units.as_f64().filter(|units| units.fract() == 0.0 && *units >= 0.0);
        let units = units.ok_or_else(|| {
            format!(
                "Eq. 7: assignments[{index}] has {} units, which is not a whole number of zero or \
                 more",
                entry.units
            )
        })?;
        let cluster = self.instance.in_period(ClusterIndex(cluster), period);
        Ok(Assignment { site: SiteIndex(site), cluster, units: units as u64 })
    }
}

/// Format 2 holds only the units that are served, but a plain instance's solution must also hold
/// those that bring each open site up to its minimum.
fn top_up(instance: &Instance, assignments: &mut [Assignment]) {
    let mut loads = vec![0_u64; instance.data().data_centers.len()];
    assignments.iter().for_each(|it| loads[it.site.0] = loads[it.site.0].saturating_add(it.units));
    for assignment in assignments.iter_mut().filter(|it| it.units > 0) {
        let load = &mut loads[assignment.site.0];
        let missing = instance.capacity(assignment.site).start().saturating_sub(*load);
        assignment.units += missing;
        *load += missing;
    }
}

/// A lower bound above a solution's cost is disproved by that solution.
pub fn bound_fault(lower_bound: Option<f64>, cost: Cost) -> Option<String> {
    let bound = lower_bound
        .filter(|bound| bound.is_nan() || *bound > cost.total * (1.0 + OPTIMALITY_GAP))?;
    Some(format!(
        "the stated lower bound {bound} is above the solution's own cost of {}",
        cost.total
    ))
}

/// The cause of a failed run, from the faults in its solution.
pub fn rejection(faults: &[String]) -> String {
    let more =
        if faults.len() > 1 { format!(" (and {} more)", faults.len() - 1) } else { String::new() };
    format!("the checker rejects its solution: {}{more}", faults.first().map_or("", String::as_str))
}
