//! A checked solution, in the planner's terms.

use std::fmt;
use std::sync::{Arc, OnceLock};

use cdcsp_core::{Assignment, Cost, Limits, Outcome, Status, check};
use cdcsp_formats::problem::Problem;
use cdcsp_formats::solution::{bound_fault, rejection};

use crate::allocation::{Allocation, Link, SiteLoad, Unmet};
use crate::error::{Error, NoPlan};
use crate::headroom::{self, Headrooms};
use crate::measure::Measure;
use crate::peaks::PeakComparison;
use crate::records::{OpenSite, PeriodUse, Supply, Unserved};
use crate::{csv, geojson, nearest, nearest_by_period, summary};

/// Which sites open, and which clusters they serve. It has passed the checker. Printing it gives a
/// summary for a person.
#[derive(Clone)]
pub struct Plan {
    problem: Arc<Problem>,
    outcome: Outcome,
    cost: f64,
    notes: Vec<String>,
    /// They take a maximum flow or more for each period, so they are worked out when needed.
    headrooms: OnceLock<Headrooms>,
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
        // Pair costs leave no choice of assignment, except by chance.
        let has_choice = reassign == Reassign::ToNearest && !problem.instance.has_pair_costs();
        if let Some(measure) = Measure::of(&problem).filter(|_| has_choice) {
            let is_nearest;
            (outcome.assignments, is_nearest) = match problem.instance.is_extended() {
                true => nearest_by_period::reassign(&problem, &measure, &outcome.assignments),
                false => nearest::reassign(&problem, &measure, &outcome.assignments),
            };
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
        Ok(Self { problem, outcome, cost, notes, headrooms: OnceLock::new() })
    }

    pub(crate) fn allocation(&self) -> Allocation<'_> {
        Allocation::new(&self.problem, &self.outcome.assignments)
    }

    fn headrooms(&self, allocation: &Allocation) -> &Headrooms {
        self.headrooms.get_or_init(|| headroom::of(allocation))
    }

    /// `Optimal` if the solver proved that no plan is cheaper, and otherwise `Feasible`.
    pub fn status(&self) -> Status {
        self.outcome.status
    }

    /// The total of the fixed costs, the variable costs, the pair costs and the cost of unserved
    /// demand.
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
        let record = |it: &SiteLoad| {
            let (index, site) = (it.site, &self.problem.sites[it.site]);
            OpenSite {
                index,
                id: site.id.clone(),
                load: allocation.quantity(it.paid.iter().copied().max().unwrap_or(0)),
                peak_served: allocation.quantity(it.peak()),
                mean_served: allocation.mean(&it.served),
                served: it.served.iter().map(|&units| allocation.quantity(units)).collect(),
                capacity: allocation.quantity(site.max_capacity as u64),
                top_up: allocation.mean(&it.top_ups()),
                fixed_cost: site.fixed_cost,
                variable_cost: allocation.variable_cost(index, &it.paid),
                pair_cost: it.pair_cost,
            }
        };
        allocation.open.iter().map(record).collect()
    }

    /// What each site provides to each cluster, ordered by period, by site and then by cluster.
    pub fn assignments(&self) -> Vec<Supply> {
        let allocation = self.allocation();
        let record = |link: &Link| Supply {
            period: allocation.has_periods().then_some(link.period),
            site: link.site,
            site_id: self.problem.sites[link.site].id.clone(),
            cluster: link.cluster,
            cluster_id: allocation.clusters()[link.cluster].id.clone(),
            units: allocation.quantity(link.units),
            top_up: allocation.quantity(link.top_up),
            distance: allocation.distance(link),
            pair_cost: link.pair_cost,
        };
        allocation.links.iter().map(record).collect()
    }

    /// The demand that is left unserved, ordered by period and then by cluster.
    pub fn unserved(&self) -> Vec<Unserved> {
        let allocation = self.allocation();
        let record = |&Unmet { period, cluster, units, cost }: &Unmet| Unserved {
            period: allocation.has_periods().then_some(period),
            cluster,
            cluster_id: allocation.clusters()[cluster].id.clone(),
            units: allocation.quantity(units),
            cost,
        };
        allocation.unserved.iter().map(record).collect()
    }

    /// How each period uses the open sites. It is empty if the problem has no periods.
    pub fn periods(&self) -> Vec<PeriodUse> {
        let allocation = self.allocation();
        let (demands, unserved) = (allocation.demands(), allocation.unserved_totals());
        let periods = allocation.periods().iter().zip(self.headrooms(&allocation)).enumerate();
        let records = periods.map(|(index, (period, &headroom))| PeriodUse {
            id: period.id.clone(),
            weight: period.weight,
            demand: allocation.quantity(demands[index]),
            unserved: allocation.quantity(unserved[index]),
            headroom,
            binds: headroom::binds(headroom),
        });
        records.collect()
    }

    /// Plans for the peaks with the default solver, and compares the costs. That search ends at the
    /// `limits`, or once `should_stop` returns true. It is an error if it finds no plan.
    pub fn compare_with_peaks(
        &self,
        limits: &Limits,
        should_stop: impl Fn() -> bool + Sync,
    ) -> Result<PeakComparison, NoPlan> {
        PeakComparison::new(&self.problem, self.cost, limits, &should_stop)
    }

    /// The attribute that says how far a site is from a cluster, such as `latency_ms`,
    /// `travel_time` or `distance_km`. Of several, it is the one that decided the assignment. It is
    /// `None` if the problem has no such attribute and no coordinates.
    pub fn distance_attribute(&self) -> Option<&str> {
        Measure::of(&self.problem).map(|measure| measure.name)
    }

    /// The assignments and the unserved demand, as a CSV file.
    pub fn csv(&self) -> String {
        csv::assignments(&self.allocation())
    }

    /// [`Self::periods`] as a CSV file, with the load that each open site serves.
    pub fn periods_csv(&self) -> String {
        csv::periods(&self.allocation(), &self.periods())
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

    /// The load over time, to be drawn with the methods of [`Picture`](crate::Picture). It is an
    /// error if the problem has no periods.
    #[cfg(feature = "maps")]
    pub fn load_plot(&self, title: &str) -> Result<impl crate::Picture + use<>, Error> {
        let allocation = self.allocation();
        if !allocation.has_periods() {
            return Err(Error::new(
                "a plot of the load over time needs demand for several periods",
            ));
        }
        Ok(crate::plots::LoadPlot::new(title, &allocation, self.headrooms(&allocation)))
    }

    /// The printed summary, with the command line's own sentence on why the search stopped early.
    #[doc(hidden)]
    pub fn summary(&self, stop_reason: Option<&str>) -> String {
        let allocation = self.allocation();
        summary::describe(
            &allocation,
            self.headrooms(&allocation),
            &self.outcome,
            self.cost,
            stop_reason,
        )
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
