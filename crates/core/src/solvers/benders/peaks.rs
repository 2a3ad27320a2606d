//! Sites from `hybrid`, for the plain instance in which every cluster has its peak demand.
//!
//! Such sites can serve every period. They cost more than the best plan, but `hybrid` needs only
//! one flow for each move, and its search for few sites is stronger than the descent.

use crate::site_set::SiteSet;
use crate::solvers::{Hybrid, Limits, Monitor, Observer, Solver};
use crate::{Instance, SiteIndex};

/// Passes on a request to stop. It reports nothing, because the costs are those of another problem.
struct Silent<'a>(&'a Monitor<'a>);

impl Observer for Silent<'_> {
    fn should_stop(&self) -> bool {
        self.0.must_stop()
    }

    fn wants_result(&self) -> bool {
        false
    }
}

/// `None` if the peaks cannot be served together.
pub fn cheap_sites(instance: &Instance, monitor: &Monitor) -> Option<SiteSet> {
    sites_of(&instance.peaks(), monitor)
}

/// As [`cheap_sites`], with as few as it finds of those that count towards the limit.
pub fn few_sites(instance: &Instance, monitor: &Monitor) -> Option<SiteSet> {
    let mut data = instance.peaks().data().clone();
    for (index, site) in data.data_centers.iter_mut().enumerate() {
        site.fixed_cost = f64::from(instance.counts_as_open(SiteIndex(index)));
        site.variable_cost = 0.0;
    }
    sites_of(&Instance::new(data).ok()?, monitor)
}

fn sites_of(plain: &Instance, monitor: &Monitor) -> Option<SiteSet> {
    let outcome = Hybrid::default().solve_observed(plain, &Limits::default(), &Silent(monitor));
    let used = outcome.assignments.iter().map(|assignment| assignment.site.0);
    outcome.status.is_solved().then(|| SiteSet::of(plain.sites.len(), used))
}
