//! A planner's problem, and the way from it to a plan.

use std::fmt;
use std::sync::Arc;

use cdcsp_core::{Instance, Limits, Outcome, SiteIndex, Solver, Status};
use cdcsp_formats::problem::Problem as Reduced;
use cdcsp_formats::spreadsheets;

use crate::arrays::Arrays;
use crate::error::{Error, NoPlan};
use crate::measure::Measure;
use crate::plan::{Plan, Reassign};
use crate::tables::Tables;
use crate::{infeasibility, locations, rounding};

/// Sites that could open, and clusters of users whose demand they are to serve. It is cheap to
/// clone.
#[derive(Clone)]
pub struct Problem {
    reduced: Arc<Reduced>,
    notes: Vec<String>,
}

impl Problem {
    /// Reads a planner's tables. Show [`Self::notes`] to whoever relies on the plan.
    pub fn from_tables(tables: &Tables) -> Result<Self, Error> {
        tables.validate()?;
        let (reduced, mut notes) = spreadsheets::read(&tables.request).map_err(Error::new)?;
        notes.extend(rounding::note(&reduced, true));
        Ok(Self { reduced: Arc::new(reduced), notes })
    }

    /// Checks a problem that is given in memory.
    pub fn from_arrays(arrays: Arrays) -> Result<Self, Error> {
        arrays.reduce().map(Self::in_whole_units)
    }

    /// The problem of an instance of the paper's model.
    pub fn from_instance(instance: Instance) -> Self {
        Self::in_whole_units(instance.into())
    }

    fn in_whole_units(reduced: Reduced) -> Self {
        let notes = rounding::note(&reduced, false).into_iter().collect();
        Self { reduced: Arc::new(reduced), notes }
    }

    /// What was assumed, converted, rounded or left out in reading the problem.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The instance that solvers work on, which has the same optimum. It is counted in whole units.
    /// It starts with the problem's own sites and clusters, and any that follow them express
    /// `must_open` and `unserved_cost`.
    pub fn instance(&self) -> &Instance {
        &self.reduced.instance
    }

    /// The sites of [`Self::instance`] that belong in any choice of sites: those that must open,
    /// and those that were added.
    pub fn given_sites(&self) -> impl Iterator<Item = SiteIndex> + '_ {
        let is_given = |site: &usize| self.reduced.must_open.get(*site) != Some(&false);
        (0..self.reduced.roles.len()).filter(is_given).map(SiteIndex)
    }

    /// Checks that a plan exists, without a solver.
    pub fn check_feasible(&self) -> Result<(), NoPlan> {
        match infeasibility::describe(&self.reduced, Measure::of(&self.reduced).as_ref()) {
            Some(reason) => Err(NoPlan { status: Status::Infeasible, reason }),
            None => Ok(()),
        }
    }

    /// Checks that every site and cluster has the coordinates that a map needs.
    pub fn check_locations(&self) -> Result<(), Error> {
        locations::of(&self.reduced).map(drop)
    }

    /// Runs the solver, and makes a plan from its answer as [`Self::plan`] does.
    pub fn solve(&self, solver: &dyn Solver, limits: &Limits) -> Result<Plan, NoPlan> {
        self.check_feasible()?;
        self.plan(solver.solve(self.instance(), limits))
    }

    /// Makes a plan from a solver's answer to [`Self::instance`]. Use this to run a solver in your
    /// own way, for example with an observer.
    ///
    /// The answer is checked. Its demand is then reassigned among the open sites, so that the total
    /// latency, time or distance is as small as the cost allows. That takes at most 8 seconds,
    /// which the solver's time limit does not include.
    pub fn plan(&self, outcome: Outcome) -> Result<Plan, NoPlan> {
        self.plan_with(outcome, Reassign::ToNearest)
    }

    /// As [`Self::plan`], but each cluster keeps the sites that the answer gives it.
    pub fn plan_as_assigned(&self, outcome: Outcome) -> Result<Plan, NoPlan> {
        self.plan_with(outcome, Reassign::No)
    }

    fn plan_with(&self, outcome: Outcome, reassign: Reassign) -> Result<Plan, NoPlan> {
        let (status, reason) = match outcome.status {
            Status::Optimal | Status::Feasible => {
                return Plan::new(self.reduced.clone(), outcome, reassign);
            }
            Status::Infeasible => {
                self.check_feasible()?;
                (Status::Failed, "the solver calls a feasible problem infeasible".into())
            }
            status => (status, outcome.message.unwrap_or("the solver gave no cause".into())),
        };
        Err(NoPlan { status, reason })
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("sites", &self.reduced.sites.len())
            .field("clusters", &self.reduced.clusters)
            .finish_non_exhaustive()
    }
}
