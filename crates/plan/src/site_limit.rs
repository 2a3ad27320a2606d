//! The least limit on sites under which a problem has a plan.

use std::time::Duration;

use cdcsp_core::{Instance, Limits, SiteIndex, Status, check};
use cdcsp_formats::problem::Problem;

use crate::error::NoPlan;
use crate::side_search;

const TIME_LIMIT: Duration = Duration::from_secs(10);
/// A bound on a count may lie this far above a whole number by rounding alone.
const BOUND_TOLERANCE: f64 = 1e-6;

/// What is known of the fewest sites that can serve a problem. The sites that must open count.
#[derive(Clone, Copy, Debug)]
pub struct FewestSites {
    /// It is proven that no plan has fewer.
    pub needed: usize,
    /// A plan with so many was found.
    pub enough: Option<usize>,
}

/// The same instance without a limit, in which each site that counts costs 1 and all else is free.
fn counting_instance(instance: &Instance) -> Option<Instance> {
    let mut data = instance.data().clone();
    (data.pair_costs, data.max_open) = (None, None);
    for (index, site) in data.data_centers.iter_mut().enumerate() {
        site.fixed_cost = f64::from(u8::from(instance.counts_as_open(SiteIndex(index))));
        // A minimum only costs money, unless it keeps the site from opening at all.
        site.max_capacity = *instance.capacity(SiteIndex(index)).end() as f64;
        (site.variable_cost, site.min_capacity) = (0.0, 0.0);
    }
    Instance::new(data).ok()
}

impl FewestSites {
    /// Searches for at most ten seconds. The problem must have a plan when any sites may open.
    pub fn of(problem: &Problem) -> Self {
        let forced = problem.forced_sites();
        let limited = problem.with_max_sites(forced);
        let Some(instance) = limited.and_then(|it| counting_instance(&it.instance)) else {
            return Self { needed: forced, enough: None };
        };
        let outcome = side_search::solve(&instance, &Limits::with_time(TIME_LIMIT), &|| false);
        let found = check(&instance, &outcome.assignments).ok().map(|it| it.total as usize);
        let bound = outcome.lower_bound.map_or(0, |it| (it - BOUND_TOLERANCE).ceil() as usize);
        let needed = found.filter(|_| outcome.status == Status::Optimal).unwrap_or(bound);
        Self { needed: forced + needed, enough: found.map(|it| forced + it) }
    }

    /// Adds the knowledge that no plan has at most `limit` sites.
    pub fn above(self, limit: usize) -> Self {
        Self { needed: self.needed.max(limit + 1), ..self }
    }

    pub fn describe(self, problem: &Problem) -> String {
        let Self { needed, enough } = self;
        let known = match enough {
            Some(enough) if enough <= needed => format!("The least limit that works is {enough}."),
            Some(enough) => format!(
                "A limit of {enough} works, and none below {needed} does. The search for the least \
                 ended before it was proven."
            ),
            None => format!("No limit below {needed} works."),
        };
        match problem.forced_sites() {
            0 => known,
            forced => {
                format!("{known} That includes the sites that must open, which are {forced}.")
            }
        }
    }

    /// The answer to a `limit` that is too low.
    pub fn refusal(self, problem: &Problem, limit: usize) -> NoPlan {
        let known = self.above(limit).describe(problem);
        let reason =
            format!("The instance is infeasible with a limit of {limit} on sites. {known}");
        NoPlan { status: Status::Infeasible, reason }
    }
}
