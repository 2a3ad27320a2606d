//! The search for large sparse instances, whose time and memory follow the eligible pairs. The
//! manual's page `docs/large.md` describes it.
//!
//! A greedy gives the first plan. Presolve then splits the instance into parts, which take turns.
//! Each part has a Lagrangian bound and a local search. One that is small enough for bitsets also
//! gets the branch and cut that proves it.

mod annealing;
mod bounding;
mod crossover;
mod greedy;
mod guide;
mod part;
mod plan;
mod presolve;
mod region;
mod region_flow;
mod region_search;
mod split;
#[cfg(test)]
mod tests;

use greedy::Greedy;
use part::{Part, TreeLimits, Turn};
use plan::Plan;
use split::Split;

use super::Resources;
use crate::solvers::{Monitor, threads};
use crate::{Assignment, Instance, Outcome, Status};

/// Up to so many sites times clusters, bitsets are quick enough however few pairs are eligible.
const MAX_PAIRS_ALWAYS_AS_BITSETS: u64 = 1 << 27;
/// The counted work of one thread in a round of turns: some hundredths of a second.
const USUAL_ROUND: u64 = 30_000_000;
/// The least and the most work of a round, for each eligible pair. A round must hold several
/// iterations of the bound, and should not hold the whole search.
const MIN_ROUND_PER_PAIR: u64 = 10;
const MAX_ROUND_PER_PAIR: u64 = 1000;

/// Whether the instance is for this search, and not for the one on bitsets.
pub fn suits(instance: &Instance) -> bool {
    let pairs = instance.sites.len() as u64 * instance.demand.len() as u64;
    pairs > MAX_PAIRS_ALWAYS_AS_BITSETS && instance.is_sparse()
}

/// Searches until it has a proof, has used its resources, or is stopped.
pub fn search(
    instance: &Instance,
    initial: Option<&[Assignment]>,
    resources: Resources,
    monitor: &Monitor,
) -> Outcome {
    search_within(instance, initial, resources, TreeLimits::default(), monitor)
}

fn search_within(
    instance: &Instance,
    initial: Option<&[Assignment]>,
    resources: Resources,
    limits: TreeLimits,
    monitor: &Monitor,
) -> Outcome {
    let (sites, demand, sites_of) = (&instance.sites, &instance.demand, instance.site_lists());
    let greedy = Greedy::new(sites, demand, &sites_of);
    let initial = initial.map(|it| Plan::of(sites.len(), demand, it.iter().copied()));
    let is_warm = initial.is_some();
    let Some(first) = initial.or_else(|| greedy.complete(Plan::empty(sites.len()))) else {
        return Outcome::empty(Status::Infeasible);
    };
    let first_cost = first.cost(sites);
    monitor.report_cost(first_cost);
    let first_bound = greedy.bound().min(first_cost);
    monitor.report_bound(|| first_bound);
    let outcome = |plan: &Plan, ending: Ending| Outcome {
        status: if ending.is_proven { Status::Optimal } else { Status::Feasible },
        lower_bound: Some(ending.bound.max(first_bound).min(plan.cost(sites))),
        timed_out: ending.was_stopped,
        ..Outcome::topped_up(instance, plan.assignments())
    };

    let stopped = Ending { bound: first_bound, is_proven: false, was_stopped: true };
    let Some(split) = Split::new(instance, &sites_of, resources.threads, monitor) else {
        return outcome(&first, stopped);
    };
    let start = |submodel| {
        let start = is_warm.then_some(&first);
        Part::new(submodel, start, resources.share_of(submodel, instance), limits, monitor)
    };
    let Some(mut parts) = split.submodels.iter().map(start).collect::<Option<Vec<_>>>() else {
        return Outcome::failed("presolve left a component without a solution");
    };
    let ending = take_turns(&mut parts, split.forced_cost(sites), resources, monitor);
    match split.join(instance, &greedy, parts.iter().map(Part::plan)) {
        Some(joined) if joined.cost(sites) <= first_cost => outcome(&joined, ending),
        Some(_) => outcome(&first, ending),
        None => Outcome::failed("the components' solutions do not fit together"),
    }
}

impl Resources {
    /// A part gets memory for open nodes in proportion to its sites.
    fn share_of(self, submodel: &split::Submodel, instance: &Instance) -> Self {
        let queue_bytes = self.queue_bytes / instance.sites.len() * submodel.model.sites.len();
        Self { queue_bytes, ..self }
    }
}

struct Ending {
    bound: f64,
    is_proven: bool,
    was_stopped: bool,
}

/// In each round, the unsolved parts share the work in proportion to their gaps.
fn take_turns(
    parts: &mut [Part],
    forced_cost: f64,
    resources: Resources,
    monitor: &Monitor,
) -> Ending {
    let pairs: u64 = parts.iter().map(Part::pairs).sum();
    let length = USUAL_ROUND.clamp(MIN_ROUND_PER_PAIR * pairs, MAX_ROUND_PER_PAIR * pairs);
    let (mut solved_cost, mut solved_bound) = (forced_cost, forced_cost);
    let (mut unsolved, mut work): (Vec<&mut Part>, u64) = (parts.iter_mut().collect(), 0);
    // The longest turns start first, so that the threads end at about the same time.
    unsolved.sort_by(|a, b| b.gap().total_cmp(&a.gap()));
    loop {
        for part in unsolved.extract_if(.., |part| part.is_solved()) {
            solved_cost += part.cost();
            solved_bound += part.lower_bound();
        }
        let cost = unsolved.iter().fold(solved_cost, |sum, part| sum + part.cost());
        let bound = unsolved.iter().fold(solved_bound, |sum, part| sum + part.lower_bound());
        monitor.set_rest(0.0, 0.0);
        monitor.report_cost(cost);
        monitor.report_bound(|| bound);
        let is_proven = unsolved.is_empty();
        let is_over =
            is_proven || cost - bound < resources.gap * cost || work >= resources.most_work;
        if is_over || monitor.must_stop() {
            return Ending { bound, is_proven, was_stopped: !is_over };
        }
        let gaps: f64 = unsolved.iter().map(|part| part.gap()).sum();
        let before: u64 = unsolved.iter().map(|part| part.work()).sum();
        monitor.ignore_reports();
        threads::for_each(resources.threads, &mut unsolved, |part| {
            part.advance(Turn { length, threads: resources.threads as f64 * part.gap() / gaps });
        });
        work += unsolved.iter().map(|part| part.work()).sum::<u64>() - before;
    }
}
