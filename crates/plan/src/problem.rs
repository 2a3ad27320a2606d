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
use crate::site_limit::FewestSites;
use crate::tables::Tables;
use crate::{infeasibility, locations, rounding};

const SAVED_ADDITIONS: &str = "This instance was saved from tables, and has added sites that stand \
    for must_open or unserved_cost. Here they pass for real sites, so the number of sites, a new \
    limit on it, the unserved demand and the periods that bind are not those of the tables. For \
    these, solve from the tables.";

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

    /// The problem of an instance.
    pub fn from_instance(instance: Instance) -> Self {
        Self::in_whole_units(instance.into())
    }

    fn in_whole_units(reduced: Reduced) -> Self {
        let mut notes = Vec::from_iter(rounding::note(&reduced, false));
        let has_additions = reduced.instance.is_extended() && reduced.has_saved_additions();
        notes.extend(has_additions.then(|| SAVED_ADDITIONS.to_owned()));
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
        self.reduced.given_sites()
    }

    pub(crate) fn reduced(&self) -> &Reduced {
        &self.reduced
    }

    /// The most sites that may open, including those that must.
    pub fn max_sites(&self) -> Option<usize> {
        self.reduced.max_sites()
    }

    /// The same problem, in which at most `limit` sites may open. That replaces any earlier limit.
    /// Sites that must open count towards it, and it is an error if they alone are more.
    pub fn with_max_sites(&self, limit: usize) -> Result<Self, NoPlan> {
        let Some(reduced) = self.reduced.with_max_sites(limit) else {
            self.check_feasible()?;
            return Err(FewestSites::of(&self.reduced).refusal(&self.reduced, limit));
        };
        let notes = [self.notes.clone(), self.notes_on_a_new_limit()].concat();
        Ok(Self { reduced: Arc::new(reduced), notes })
    }

    /// What [`Self::with_max_sites`] adds to the notes.
    #[doc(hidden)]
    pub fn notes_on_a_new_limit(&self) -> Vec<String> {
        let replaced = self
            .max_sites()
            .map(|it| format!("The instance's own limit of {it} on sites is replaced."));
        let is_news = self.reduced.has_saved_additions() && !self.instance().is_extended();
        replaced.into_iter().chain(is_news.then(|| SAVED_ADDITIONS.to_owned())).collect()
    }

    /// Checks without a solver that a plan exists, apart from any limit on sites.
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
    /// which the solver's time limit does not include. With pair costs, those decide the
    /// assignment, and it stays as it is.
    ///
    /// If the answer has no plan within a limit on sites, the error names the least limit that
    /// works. The search for that takes at most 10 seconds.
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
        let no_plan = NoPlan { status, reason };
        match self.max_sites().filter(|_| outcome.status != Status::Failed) {
            Some(limit) => self.explain_limit(limit, outcome.status, no_plan),
            None => Err(no_plan),
        }
    }

    /// The solver has ended with this `status`, and `no_plan` holds unless the limit is the cause.
    fn explain_limit(&self, limit: usize, status: Status, no_plan: NoPlan) -> Result<Plan, NoPlan> {
        self.check_feasible()?;
        let fewest = FewestSites::of(&self.reduced);
        let has_plan = fewest.enough.is_some_and(|it| it <= limit);
        if fewest.needed > limit || status == Status::Infeasible && !has_plan {
            return Err(fewest.refusal(&self.reduced, limit));
        }
        let reason = format!("{}. {}", no_plan.reason, fewest.describe(&self.reduced));
        Err(NoPlan { reason, ..no_plan })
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
