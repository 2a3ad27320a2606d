//! How a solver of the plain model answers an extended instance.

use super::Solver;
use super::interface::{Limits, Observer, with_initial};
use crate::site_set::SiteSet;
use crate::{Assignment, Instance, Outcome, Status, check, extended, shortages};

/// Passes on only the wish to stop. Costs and bounds for the peaks are not those of the instance.
struct StopOnly<'a>(&'a dyn Observer);

impl Observer for StopOnly<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }

    fn wants_result(&self) -> bool {
        false
    }
}

/// Lets the solver choose sites for [`Instance::peaks`], and then assigns each period's demand to
/// those sites at least cost. The outcome's message says so.
///
/// The solver's bound and proof are about another instance, so the outcome has neither. A choice of
/// more sites than the limit is no solution. With an `initial` solution, the result is never dearer
/// than that one.
pub fn solve_on_peaks(
    solver: &dyn Solver,
    instance: &Instance,
    initial: Option<&[Assignment]>,
    limits: &Limits,
    observer: Option<&dyn Observer>,
) -> Outcome {
    let solve = || {
        let peaks = instance.peaks();
        let outcome = match observer {
            Some(observer) => solver.solve_observed(&peaks, limits, &StopOnly(observer)),
            None => solver.solve(&peaks, limits),
        };
        outcome.carried_over(&peaks, instance)
    };
    let cost = |outcome: &Outcome| {
        check(instance, &outcome.assignments).ok().filter(|_| outcome.status.is_solved())
    };
    let outcome = match initial {
        None => solve(),
        Some(initial) => with_initial(instance, initial, |initial_cost| match solve() {
            found if cost(&found).is_some_and(|it| it.total <= initial_cost) => found,
            found => Outcome { timed_out: found.timed_out, ..Outcome::feasible(initial.to_vec()) },
        }),
    };
    if let Some(observer) = observer.filter(|it| it.wants_result())
        && let Some(cost) = cost(&outcome)
    {
        observer.on_solution(cost.total);
    }
    outcome
}

impl Outcome {
    /// Turns an outcome for `peaks`, which is [`Instance::peaks`] of `instance`, into one for
    /// `instance`, as [`solve_on_peaks`] does.
    pub fn carried_over(self, peaks: &Instance, instance: &Instance) -> Self {
        let Self { repaired, timed_out, .. } = self;
        let outcome = match self.status {
            Status::Optimal | Status::Feasible => reassigned(&self.assignments, peaks, instance),
            Status::Infeasible => without_plan_for_peaks(peaks, instance),
            status => Self { message: self.message, ..Self::empty(status) },
        };
        Self { repaired, timed_out, ..outcome }
    }
}

fn no_solution(cause: String) -> Outcome {
    let message = Some(format!("{cause}; use the solver `benders`"));
    Outcome { message, ..Outcome::empty(Status::NoSolution) }
}

/// The peaks of different clusters need not come in the same period, so the instance may still have
/// a solution.
fn without_plan_for_peaks(peaks: &Instance, instance: &Instance) -> Outcome {
    if shortages(peaks).is_empty() {
        Outcome::failed("the solver calls the peaks infeasible, but they can be served")
    } else if shortages(instance).is_empty() {
        let cause = "this solver plans for all peaks at once, and no sites can serve those";
        no_solution(cause.into())
    } else {
        Outcome::empty(Status::Infeasible)
    }
}

fn reassigned(for_peaks: &[Assignment], peaks: &Instance, instance: &Instance) -> Outcome {
    if let Some(violation) = check(peaks, for_peaks).err().iter().flatten().next() {
        return Outcome::failed(format!(
            "the checker rejects its solution for the peaks: {violation}"
        ));
    }
    let Some(assignments) = extended::assign(instance, &used_sites(instance, for_peaks)) else {
        return Outcome::failed("the sites for the peaks cannot serve every period");
    };
    let open = used_sites(instance, &assignments);
    let counted =
        open.iter().filter(|&site| instance.counts_as_open(crate::SiteIndex(site))).count();
    match instance.max_open() {
        Some(limit) if counted > limit => no_solution(format!(
            "this solver ignores the limit on sites, and its plan opens {counted} where {limit} \
             may open"
        )),
        _ => Outcome { message: Some(explanation(instance)), ..Outcome::feasible(assignments) },
    }
}

fn used_sites(instance: &Instance, assignments: &[Assignment]) -> SiteSet {
    let used = assignments.iter().filter(|it| it.units > 0).map(|it| it.site.0);
    SiteSet::of(instance.sites.len(), used)
}

fn explanation(instance: &Instance) -> String {
    let peaks = if instance.data().periods.is_empty() { "" } else { " for each cluster's peak" };
    let ignored = match (instance.has_pair_costs(), instance.max_open().is_some()) {
        (true, true) => " without the pair costs and the limit on sites",
        (true, false) => " without the pair costs",
        (false, true) => " without the limit on sites",
        (false, false) => "",
    };
    format!(
        "the sites were chosen{peaks}{ignored}, and demand was then assigned to them at least cost"
    )
}
