//! The whole search: presolve, and then turns for each component until all are solved.

use std::cmp::Reverse;
use std::sync::Arc;

use super::component::{Component, Resources};
use super::presolve::{Presolved, Submodel};
use crate::load_model::{LoadModel, Placement};
use crate::site_set::SiteSet;
use crate::solvers::{Monitor, threads};
use crate::{Outcome, Status};

/// The counted work in one turn, for each site of the component: some microseconds.
const TURN_PER_SITE: u64 = 50_000;

/// Searches on from a bound and a solution of the whole model, until it has a proof, has used its
/// resources, or is stopped.
pub fn search_from<'a>(
    model: &'a Arc<LoadModel>,
    (bound, start): (f64, Placement<'a>),
    resources: Resources,
    monitor: &'a Monitor<'a>,
) -> Outcome {
    let presolved =
        Presolved::new(model, &SiteSet::with(model.sites.len(), |_| true), &[], monitor);
    let Some(submodels) = presolved.components() else {
        let mut whole = [Component::new(model, start, bound, resources, monitor)];
        let result = take_turns(&mut whole, 0.0, resources, monitor);
        return result.outcome(&whole[0].incumbent.best);
    };
    let component = |submodel| start_component(submodel, &start, resources, monitor);
    let Some(mut components) = submodels.iter().map(component).collect::<Option<Vec<_>>>() else {
        return Outcome::failed("presolve left a component without a solution");
    };
    let mut result = take_turns(&mut components, presolved.forced_cost(), resources, monitor);
    result.bound = result.bound.max(bound);
    let chosen = submodels.iter().zip(&components).flat_map(|(submodel, component)| {
        component.incumbent.best.open.iter().map(|site| submodel.sites[site])
    });
    let open = SiteSet::of(model.sites.len(), chosen.chain(presolved.forced.iter().copied()));
    match Placement::of(model, &open) {
        Some(joined) if joined.cost() <= start.cost() => result.outcome(&joined),
        Some(_) => result.outcome(&start),
        None => Outcome::failed("the components' solutions do not fit together"),
    }
}

/// A component starts from its own LP or from its share of the whole `solution`, whichever is
/// better.
fn start_component<'a>(
    Submodel { model, sites }: &'a Submodel,
    solution: &Placement,
    resources: Resources,
    monitor: &'a Monitor<'a>,
) -> Option<Component<'a>> {
    let (bound, own) = Placement::from_relaxation(model)?;
    let share = SiteSet::with(sites.len(), |site| solution.is_open(sites[site]));
    let start = Placement::of(model, &share).filter(|it| it.cost() < own.cost()).unwrap_or(own);
    let queue_bytes = resources.queue_bytes / solution.model.sites.len() * sites.len();
    Some(Component::new(model, start, bound, Resources { queue_bytes, ..resources }, monitor))
}

/// The cost and the bound of some components together.
#[derive(Clone, Copy, Default)]
struct Total {
    cost: f64,
    bound: f64,
}

impl Total {
    fn and(self, component: &Component) -> Self {
        Self {
            cost: self.cost + component.incumbent.cost,
            bound: self.bound + component.lower_bound(),
        }
    }
}

fn take_turns(
    components: &mut [Component],
    forced_cost: f64,
    resources: Resources,
    monitor: &Monitor,
) -> SearchResult {
    let forced = Total { cost: forced_cost, bound: forced_cost };
    loop {
        let Total { cost, bound } = components.iter().fold(forced, Total::and);
        monitor.set_rest(0.0, 0.0);
        monitor.report_cost(cost);
        monitor.report_bound(|| bound);
        let is_proven = components.iter().all(Component::is_solved);
        let is_over = is_proven
            || cost - bound < resources.gap * cost
            || components.iter().map(Component::work).sum::<u64>() >= resources.most_work;
        if is_over || monitor.must_stop() {
            return SearchResult { bound, is_proven, was_stopped: !is_over };
        }
        let unsolved = components.iter().filter(|component| !component.is_solved());
        match unsolved.count() {
            2.. if resources.threads > 1 => {
                give_turns_in_parallel(components, resources.threads, monitor);
            }
            _ => give_each_a_turn(components, forced, resources.threads, monitor),
        }
    }
}

/// The rest is summed from both ends, since taking a component from the total could round a bound
/// up.
fn give_each_a_turn(
    components: &mut [Component],
    mut before: Total,
    threads: usize,
    monitor: &Monitor,
) {
    let mut after = vec![Total::default(); components.len() + 1];
    for (index, component) in components.iter().enumerate().rev() {
        after[index] = after[index + 1].and(component);
    }
    for (component, after) in components.iter_mut().zip(&after[1..]) {
        monitor.set_rest(before.cost + after.cost, before.bound + after.bound);
        component.advance(TURN_PER_SITE * sites_of(component), threads);
        before = before.and(component);
    }
}

/// Each component gets a share of the threads in proportion to its sites, and at least one.
fn give_turns_in_parallel(components: &mut [Component], threads: usize, monitor: &Monitor) {
    let mut unsolved: Vec<_> = components.iter_mut().filter(|it| !it.is_solved()).collect();
    // The longest turns start first, so that the threads end at about the same time.
    unsolved.sort_by_key(|component| Reverse(sites_of(component)));
    let all_sites: u64 = unsolved.iter().map(|component| sites_of(component)).sum();
    monitor.ignore_reports();
    threads::for_each(threads, &mut unsolved, |component| {
        let share = (threads as u64 * sites_of(component)).div_ceil(all_sites);
        component.advance(TURN_PER_SITE * sites_of(component) / share, share as usize);
    });
}

fn sites_of(component: &Component) -> u64 {
    component.incumbent.best.model.sites.len() as u64
}

struct SearchResult {
    bound: f64,
    is_proven: bool,
    was_stopped: bool,
}

impl SearchResult {
    fn outcome(&self, best: &Placement) -> Outcome {
        Outcome {
            status: if self.is_proven { Status::Optimal } else { Status::Feasible },
            lower_bound: Some(self.bound.min(best.cost())),
            timed_out: self.was_stopped,
            ..best.outcome()
        }
    }
}
