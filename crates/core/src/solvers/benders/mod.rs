//! `benders`: Benders decomposition for periods, pair costs and a limit on sites. The manual's page
//! `docs/benders.md` derives it.
//!
//! The master problem keeps only each site's opening `x`, and an estimate of the operating cost.
//! Each period's flow is a subproblem: its prices give an optimality cut, and its Hall sets give
//! feasibility cuts. The tree, the simplex method and the cuts from Hall sets are `compact`'s.
//!
//! Read from the outside in: `start`, `search`, `master`, `separation`, `savings`.

mod blocks;
mod descent;
mod feasibility;
mod heuristics;
mod incumbent;
mod master;
mod moves;
mod noise;
mod optimality;
mod parallel;
mod peaks;
mod regions;
mod savings;
mod search;
mod separation;
mod start;
mod subproblems;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::incumbent::{Incumbent, Plan, evaluate};
use self::search::Search;
use self::start::{NoPlan, first_plan};
use self::subproblems::Subproblems;
use super::compact::Resources;
use super::{Compact, Limits, Monitor, MonitoredSolver, Observer, Solver, threads};
use crate::period_model::PeriodModel;
use crate::site_set::SiteSet;
use crate::{Assignment, Instance, Outcome, Status};

/// The first descent takes about the first plan's counted work for each open site. Above this much,
/// which is about a second, a plan for the peaks is tried before it.
const LONG_DESCENT: u64 = 1_000_000_000;

/// An exact solver for instances with periods, pair costs or a limit on sites. At its time limit it
/// returns its best solution and a valid lower bound. On any other instance it is [`Compact`].
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Benders {
    /// The number of threads; 0 uses every core. With the default of 1, a run that ends by itself
    /// always gives the same solution.
    #[serde(default = "threads::one")]
    pub threads: usize,
}

impl Default for Benders {
    fn default() -> Self {
        Self { threads: threads::one() }
    }
}

impl Solver for Benders {
    fn takes_extensions(&self) -> bool {
        true
    }

    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        self.dispatch(instance, None, limits, None)
    }

    fn solve_observed(
        &self,
        instance: &Instance,
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        self.dispatch(instance, None, limits, Some(observer))
    }

    fn solve_from(
        &self,
        instance: &Instance,
        initial: &[Assignment],
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        self.dispatch(instance, Some(initial), limits, Some(observer))
    }
}

impl MonitoredSolver for Benders {
    fn run(
        &self,
        instance: &Instance,
        initial: Option<&[Assignment]>,
        monitor: &Monitor,
    ) -> Outcome {
        if !instance.is_extended() {
            return Compact { threads: self.threads }.run(instance, initial, monitor);
        }
        Resources::default()
            .with_threads(self.threads, |resources| search(instance, initial, resources, monitor))
    }
}

fn search(
    instance: &Instance,
    initial: Option<&[Assignment]>,
    resources: Resources,
    monitor: &Monitor,
) -> Outcome {
    let model = Arc::new(PeriodModel::new(instance, |_| true));
    let mut subproblems = Subproblems::new(&model, monitor);
    let start = match initial {
        Some(initial) => plan_on_the_sites_of(initial, &mut subproblems),
        None => first_plan(instance, &mut subproblems, resources, monitor),
    };
    let start = match (start, initial) {
        (Ok(plan), _) => plan,
        (Err(_), Some(initial)) => {
            return Outcome { timed_out: true, ..Outcome::feasible(initial.to_vec()) };
        }
        (Err(reason), None) => return without_plan(instance, reason),
    };
    monitor.report_cost(start.cost);
    let mut incumbent = Incumbent::new(start, subproblems);
    incumbent.audience = Some(monitor);
    let descent_work =
        incumbent.subproblems.work().saturating_mul(incumbent.best.open.len() as u64);
    if descent_work > LONG_DESCENT
        && let Some(sites) = peaks::cheap_sites(instance, monitor)
    {
        incumbent.try_sites(&sites);
    }
    let mut search = Search::new(incumbent, resources, monitor);
    while !search.is_solved() && !monitor.must_stop() {
        search.advance();
        monitor.report_bound(|| search.lower_bound());
    }
    let Some(assignments) = crate::extended::assign(instance, &search.incumbent().best.open) else {
        return Outcome::failed("the best sites cannot serve all demand");
    };
    Outcome {
        status: if search.is_solved() { Status::Optimal } else { Status::Feasible },
        lower_bound: Some(search.lower_bound()),
        timed_out: !search.is_solved(),
        ..Outcome::feasible(assignments)
    }
}

fn plan_on_the_sites_of(
    solution: &[Assignment],
    subproblems: &mut Subproblems,
) -> Result<Plan, NoPlan> {
    let used = solution.iter().filter(|it| it.units > 0).map(|it| it.site.0);
    let sites = SiteSet::of(subproblems.model.sites.len(), used);
    // The solution is valid, so only the monitor can keep its sites from being a plan.
    evaluate(subproblems, &sites, |_, _| {}).map_err(|_| NoPlan::Stopped)
}

fn without_plan(instance: &Instance, reason: NoPlan) -> Outcome {
    let message = match reason {
        NoPlan::Stopped => return Outcome::out_of_time(),
        NoPlan::Short(period) => instance.data().periods.get(period).map(|period| {
            format!("the data centers cannot serve the demand of period {:?}", period.id)
        }),
        NoPlan::OverLimit => instance
            .max_open()
            .map(|limit| format!("the demand cannot be served with max_open = {limit}")),
    };
    Outcome { message, ..Outcome::empty(Status::Infeasible) }
}
