//! A checked solution, in the planner's terms.

use std::fmt;
use std::sync::Arc;

use cdcsp_core::{Assignment, Cost, Outcome, Status, check};
use cdcsp_formats::problem::Problem;
use cdcsp_formats::solution::{bound_fault, rejection};

use crate::allocation::{Allocation, Link, SiteLoad, Unmet};
use crate::error::{Error, NoPlan};
use crate::measure::Measure;
use crate::records::{OpenSite, Supply, Unserved};
use crate::{geojson, nearest, summary};

/// Which sites open, and which clusters they serve. It has passed the checker. Printing it gives a
/// summary for a person.
#[derive(Clone)]
pub struct Plan {
    problem: Arc<Problem>,
    outcome: Outcome,
    cost: f64,
    notes: Vec<String>,
}

fn rejected(faults: &[String]) -> NoPlan {
    NoPlan { status: Status::Failed, reason: rejection(faults) }
}

fn checked_cost(problem: &Problem, assignments: &[Assignment]) -> Result<Cost, NoPlan> {
    check(&problem.instance, assignments)
        .map_err(|faults| rejected(&faults.iter().map(ToString::to_string).collect::<Vec<_>>()))
}

/// Whether demand moves to nearer sites where that costs nothing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reassign {
    ToNearest,
    No,
}

impl Plan {
    pub(crate) fn new(
        problem: Arc<Problem>,
        mut outcome: Outcome,
        reassign: Reassign,
    ) -> Result<Self, NoPlan> {
        // The checker ignores an assignment of nothing, even one whose indices do not exist.
        outcome.assignments.retain(|assignment| assignment.units > 0);
        let given = checked_cost(&problem, &outcome.assignments)?;
        if let Some(fault) = bound_fault(outcome.lower_bound, given) {
            return Err(rejected(&[fault]));
        }
        let mut notes = Vec::new();
        if let Some(measure) = Measure::of(&problem).filter(|_| reassign == Reassign::ToNearest) {
            let is_nearest;
            (outcome.assignments, is_nearest) =
                nearest::reassign(&problem, &measure, &outcome.assignments);
            notes.extend((!is_nearest).then(|| {
                format!(
                    "The search for the least {} stopped short, as this plan is very large. The \
                     cost is not affected, but some clusters may use a site that is further away \
                     than necessary.",
                    measure.words().0
                )
            }));
        }
        problem.use_prepaid(&mut outcome.assignments);
        let cost = checked_cost(&problem, &outcome.assignments)?.total;
        // A bound and a cost that are equal in theory can differ in the last digit.
        outcome.lower_bound = outcome.lower_bound.map(|bound| bound.min(cost));
        Ok(Self { problem, outcome, cost, notes })
    }

    pub(crate) fn allocation(&self) -> Allocation<'_> {
        Allocation::new(&self.problem, &self.outcome.assignments)
    }

    /// `Optimal` if the solver proved that no plan is cheaper, and otherwise `Feasible`.
    pub fn status(&self) -> Status {
        self.outcome.status
    }

    /// The total of the fixed costs, the variable costs and the cost of unserved demand.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// A cost that no plan can undercut, if the solver gives one.
    pub fn lower_bound(&self) -> Option<f64> {
        self.outcome.lower_bound
    }

    /// What a reader should know about how the plan was made. Usually there is nothing.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The solver's answer after the reassignment, in the terms of
    /// [`Problem::instance`](crate::Problem::instance).
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The open sites, in the problem's order.
    pub fn open_sites(&self) -> Vec<OpenSite> {
        let allocation = self.allocation();
        let record = |&SiteLoad { site: index, load, top_up }: &SiteLoad| {
            let site = &self.problem.sites[index];
            OpenSite {
                index,
                id: site.id.clone(),
                load: allocation.quantity(load),
                capacity: allocation.quantity(site.max_capacity as u64),
                top_up: allocation.quantity(top_up),
                fixed_cost: site.fixed_cost,
                variable_cost: site.variable_cost * load as f64,
            }
        };
        allocation.open.iter().map(record).collect()
    }

    /// What each site provides to each cluster, ordered by site and then by cluster.
    pub fn assignments(&self) -> Vec<Supply> {
        let allocation = self.allocation();
        let record = |link: &Link| Supply {
            site: link.site,
            site_id: self.problem.sites[link.site].id.clone(),
            cluster: link.cluster,
            cluster_id: allocation.clusters()[link.cluster].id.clone(),
            units: allocation.quantity(link.units),
            top_up: allocation.quantity(link.top_up),
            distance: allocation.distance(link),
        };
        allocation.links.iter().map(record).collect()
    }

    /// The demand that is left unserved, in the order of the clusters.
    pub fn unserved(&self) -> Vec<Unserved> {
        let allocation = self.allocation();
        let record = |&Unmet { cluster, units, cost }: &Unmet| Unserved {
            cluster,
            cluster_id: allocation.clusters()[cluster].id.clone(),
            units: allocation.quantity(units),
            cost,
        };
        allocation.unserved.iter().map(record).collect()
    }

    /// The attribute that says how far a site is from a cluster, such as `latency_ms`,
    /// `travel_time` or `distance_km`. Of several, it is the one that decided the assignment. It is
    /// `None` if the problem has no such attribute and no coordinates.
    pub fn distance_attribute(&self) -> Option<&str> {
        Measure::of(&self.problem).map(|measure| measure.name)
    }

    /// The assignments and the unserved demand, as a CSV file.
    pub fn csv(&self) -> String {
        summary::assignments_csv(&self.allocation())
    }

    /// The sites and clusters as points, and the assignments as lines, in a GeoJSON file. It is an
    /// error if a site or a cluster has no coordinates.
    pub fn geojson(&self) -> Result<String, Error> {
        geojson::text(&self.allocation())
    }

    /// A map of the plan, to be drawn with the methods of [`Picture`](crate::Picture). It is an
    /// error if a site or a cluster has no coordinates.
    #[cfg(feature = "maps")]
    pub fn map(&self, title: &str) -> Result<crate::map::Map<'_>, Error> {
        crate::map::Map::new(title.to_owned(), self.allocation())
    }

    /// The printed summary, with the command line's own sentence on why the search stopped early.
    #[doc(hidden)]
    pub fn summary(&self, stop_reason: Option<&str>) -> String {
        summary::describe(&self.allocation(), &self.outcome, self.cost, stop_reason)
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stop_reason = self.outcome.timed_out.then_some("The search was stopped early.");
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        f.write_str(&cdcsp_text::printable(&self.summary(stop_reason)))
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("status", &self.status())
            .field("cost", &self.cost)
            .field("lower_bound", &self.lower_bound())
            .finish_non_exhaustive()
    }
}
