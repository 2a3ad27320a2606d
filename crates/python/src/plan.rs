//! A checked solution. What only a person needs is worked out when it is first asked for, so that a
//! search does not pay for it.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use cdcsp_core::solvers::OPTIMALITY_GAP;
use cdcsp_core::{Assignment, Instance, Limits, Observer, Outcome, SiteIndex, Status};
use cdcsp_formats::solution::{SolutionFile, entries, format_for};
use cdcsp_plan::NoPlan;
use pyo3::prelude::*;

use crate::bytes;
use crate::errors::{bad_input, no_plan};
use crate::picture::file;
use crate::problem::Problem;
use crate::verify::verified_cost;
use crate::watcher::Watcher;

#[pyclass(frozen, module = "cdcsp._native")]
pub struct Plan {
    problem: cdcsp_plan::Problem,
    /// As it was found. Its cost and its open sites are those of `finished`.
    pub outcome: Outcome,
    cost: f64,
    /// Its demand is to move to the nearest sites that its cost allows.
    is_nearest: bool,
    finished: OnceLock<Result<cdcsp_plan::Plan, NoPlan>>,
}

impl Plan {
    /// The error holds the checker's findings.
    pub fn new(problem: &Problem, mut outcome: Outcome, is_nearest: bool) -> Result<Self, String> {
        outcome.assignments.retain(|assignment| assignment.units > 0);
        let (cost, finished) = (verified_cost(problem.instance(), &outcome)?, OnceLock::new());
        let mut plan = Self { problem: problem.inner.clone(), outcome, cost, is_nearest, finished };
        // In these cases, finishing the plan may change its open sites or lower its cost.
        if problem.has_free_sites || is_nearest && problem.instance().is_extended() {
            let finished = plan.finish().as_ref().map_err(ToString::to_string)?;
            (plan.outcome, plan.cost) = (finished.outcome().clone(), finished.cost());
        }
        Ok(plan)
    }

    fn finish(&self) -> &Result<cdcsp_plan::Plan, NoPlan> {
        self.finished.get_or_init(|| match self.is_nearest {
            true => self.problem.plan(self.outcome.clone()),
            false => self.problem.plan_as_assigned(self.outcome.clone()),
        })
    }

    fn finished(&self, py: Python<'_>) -> PyResult<&cdcsp_plan::Plan> {
        py.detach(|| self.finish()).as_ref().map_err(|cause| no_plan(cause.clone()))
    }
}

#[pyfunction]
pub fn evaluate(py: Python<'_>, problem: &Problem, sites: &[u8]) -> PyResult<Option<Plan>> {
    let sites = bytes::integers(sites).map(|site| SiteIndex(site as usize));
    let plan = py.detach(|| {
        let assignments = problem.evaluator().assign(sites.chain(problem.inner.given_sites()))?;
        is_within_limit(problem.instance(), &assignments).then_some(())?;
        Some(Plan::new(problem, Outcome::feasible(assignments), false))
    });
    plan.transpose().map_err(bad_input)
}

fn is_within_limit(instance: &Instance, assignments: &[Assignment]) -> bool {
    let counted = assignments.iter().map(|it| it.site).filter(|&it| instance.counts_as_open(it));
    instance.max_open().is_none_or(|limit| counted.collect::<BTreeSet<_>>().len() <= limit)
}

#[pyfunction]
pub fn from_assignments(
    problem: &Problem,
    assignments: &[u8],
    lower_bound: Option<f64>,
) -> PyResult<Plan> {
    let mut outcome = Outcome::feasible(bytes::assignments(assignments));
    outcome.lower_bound = lower_bound;
    if !problem.instance().is_extended() {
        top_up(problem.instance(), &mut outcome.assignments);
    }
    let mut plan = Plan::new(problem, outcome.clone(), false).map_err(bad_input)?;
    if lower_bound.is_some_and(|bound| bound >= plan.cost * (1.0 - OPTIMALITY_GAP)) {
        outcome.status = Status::Optimal;
        plan = Plan::new(problem, outcome, false).map_err(bad_input)?;
    }
    Ok(plan)
}

/// A site below its minimum gets the missing units on its first cluster. Indices that do not exist
/// are left for the checker to name.
fn top_up(instance: &Instance, assignments: &mut [Assignment]) {
    let sites = (0..instance.data().data_centers.len()).map(SiteIndex);
    let mut missing: Vec<u64> = sites.map(|site| *instance.capacity(site).start()).collect();
    for assignment in assignments.iter() {
        if let Some(units) = missing.get_mut(assignment.site.0) {
            *units = units.saturating_sub(assignment.units);
        }
    }
    for assignment in assignments.iter_mut().filter(|it| it.units > 0) {
        assignment.units += missing.get_mut(assignment.site.0).map_or(0, std::mem::take);
    }
}

type SiteRow = (usize, String, f64, f64, f64, f64, f64, f64, f64, f64);
type SupplyRow = (Option<usize>, usize, usize, String, String, f64, f64, Option<f64>, f64);
type UnservedRow = (Option<usize>, usize, String, f64, f64);
type PeriodRow = (String, f64, f64, f64, f64, bool);
type PeakComparison = (usize, f64, f64, bool, String);

#[pymethods]
impl Plan {
    #[getter]
    fn status(&self) -> &'static str {
        self.outcome.status.name()
    }

    #[getter]
    fn cost(&self) -> f64 {
        self.cost
    }

    #[getter]
    fn lower_bound(&self) -> Option<f64> {
        // A bound and a cost that are equal in theory can differ in the last digit.
        self.outcome.lower_bound.map(|bound| bound.min(self.cost))
    }

    #[getter]
    fn timed_out(&self) -> bool {
        self.outcome.timed_out
    }

    #[getter]
    fn repaired(&self) -> bool {
        self.outcome.repaired
    }

    fn nearest(&self, py: Python<'_>, problem: &Problem) -> PyResult<Self> {
        py.detach(|| Self::new(problem, self.outcome.clone(), true)).map_err(bad_input)
    }

    fn open_sites(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut sites: Vec<usize> = match self.problem.given_sites().next() {
            None => self.outcome.assignments.iter().map(|it| it.site.0).collect(),
            Some(_) => self.finished(py)?.open_sites().iter().map(|site| site.index).collect(),
        };
        sites.sort_unstable();
        sites.dedup();
        Ok(bytes::from_integers(sites.into_iter().map(|site| site as u64)))
    }

    /// The assignments as they were found, which cost the same as the final ones.
    fn found_assignments(&self) -> Vec<u8> {
        bytes::from_assignments(&self.outcome.assignments)
    }

    fn assignments(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let outcome = if self.is_nearest { self.finished(py)?.outcome() } else { &self.outcome };
        let mut sorted = outcome.assignments.clone();
        sorted.sort_unstable();
        Ok(bytes::from_assignments(&sorted))
    }

    fn site_rows(&self, py: Python<'_>) -> PyResult<Vec<SiteRow>> {
        let row = |it: cdcsp_plan::OpenSite| {
            (
                it.index,
                it.id,
                it.load,
                it.capacity,
                it.top_up,
                it.fixed_cost,
                it.variable_cost,
                it.peak_served,
                it.mean_served,
                it.pair_cost,
            )
        };
        Ok(self.finished(py)?.open_sites().into_iter().map(row).collect())
    }

    fn supply_rows(&self, py: Python<'_>) -> PyResult<Vec<SupplyRow>> {
        let row = |it: cdcsp_plan::Supply| {
            (
                it.period,
                it.site,
                it.cluster,
                it.site_id,
                it.cluster_id,
                it.units,
                it.top_up,
                it.distance,
                it.pair_cost,
            )
        };
        Ok(self.finished(py)?.assignments().into_iter().map(row).collect())
    }

    fn unserved_rows(&self, py: Python<'_>) -> PyResult<Vec<UnservedRow>> {
        let row =
            |it: cdcsp_plan::Unserved| (it.period, it.cluster, it.cluster_id, it.units, it.cost);
        Ok(self.finished(py)?.unserved().into_iter().map(row).collect())
    }

    fn period_rows(&self, py: Python<'_>) -> PyResult<Vec<PeriodRow>> {
        let row = |it: cdcsp_plan::PeriodUse| {
            (it.id, it.weight, it.demand, it.unserved, it.headroom, it.binds)
        };
        let plan = self.finished(py)?;
        Ok(py.detach(|| plan.periods()).into_iter().map(row).collect())
    }

    /// What each open site serves in each period, site after site.
    fn loads(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        Ok(bytes::from_floats(self.finished(py)?.open_sites().into_iter().flat_map(|it| it.served)))
    }

    fn compare_with_peaks(&self, py: Python<'_>, time_limit: f64) -> PyResult<PeakComparison> {
        let (plan, watcher) = (self.finished(py)?, Watcher::new(time_limit, None));
        let found =
            py.detach(|| plan.compare_with_peaks(&Limits::default(), || watcher.should_stop()));
        watcher.finish()?;
        let found = found.map_err(no_plan)?;
        Ok((found.sites, found.cost, found.saving, found.is_proven, found.to_string()))
    }

    fn distance_attribute(&self, py: Python<'_>) -> PyResult<Option<&str>> {
        Ok(self.finished(py)?.distance_attribute())
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.finished(py)?.to_string())
    }

    fn csv(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.finished(py)?.csv())
    }

    fn geojson(&self, py: Python<'_>) -> PyResult<String> {
        self.finished(py)?.geojson().map_err(bad_input)
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let outcome = self.finished(py)?.outcome();
        let file = SolutionFile {
            format: Some(format_for(self.problem.instance())),
            status: Some(outcome.status),
            cost: Some(self.cost),
            lower_bound: outcome.lower_bound,
            repaired: outcome.repaired,
            timed_out: outcome.timed_out,
            assignments: Some(entries(self.problem.instance(), &outcome.assignments)),
            ..SolutionFile::default()
        };
        serde_json::to_string_pretty(&file).map_err(bad_input)
    }

    fn map(&self, py: Python<'_>, title: &str, ending: &str) -> PyResult<Vec<u8>> {
        let plan = self.finished(py)?;
        py.detach(|| file(&plan.map(title).map_err(bad_input)?, ending))
    }

    fn load_plot(&self, py: Python<'_>, title: &str, ending: &str) -> PyResult<Vec<u8>> {
        let plan = self.finished(py)?;
        py.detach(|| file(&plan.load_plot(title).map_err(bad_input)?, ending))
    }
}
