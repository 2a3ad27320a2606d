//! CDCSP-TS.KOM: tabu search (Section IV).

mod moves;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::Arc;

use moves::{Move, Neighbourhood};

use super::bitset_instance::{BitsetInstance, with_bitsets};
use super::priority::Solution;
use super::{Limits, Monitor, MonitoredSolver, Observer, Priority, Solver};
use crate::instance::{Site, usable_by};
use crate::{Assignment, Instance, Outcome, Status};

/// The long-term memory stops growing at this many assignments, about 400 MB. The paper's cases use
/// a twentieth of it.
const MAX_REMEMBERED_ASSIGNMENTS: usize = 16_000_000;

/// Tabu search over moves that open or close one site.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Tabu {
    /// The heuristic that builds the first solution, and that reassigns demand when a site closes.
    pub start: Priority,
    /// How many recently moved sites are tabu. The default is [`Tabu::default_list_size`].
    pub list_size: Option<usize>,
    /// A fixed number of iterations. The default starts at [`Tabu::default_iterations`] and grows
    /// by Equation 11.
    pub iterations: Option<usize>,
}

impl Tabu {
    /// The paper's settings.
    pub fn new(start: Priority) -> Self {
        Self { start, list_size: None, iterations: None }
    }

    /// Section IV-C: half the square root of the number of data centers, rounded, and at least 1.
    pub fn default_list_size(data_centers: usize) -> usize {
        (((data_centers as f64).sqrt() / 2.0).round() as usize).max(1)
    }

    /// Equation 10.
    pub fn default_iterations(data_centers: usize) -> f64 {
        (0.5 * data_centers as f64).min(2.0 * (data_centers as f64).sqrt())
    }

    /// Runs the search. `on_move` is called with each move that is taken, and the cost after it.
    fn search(
        &self,
        instance: &Instance,
        monitor: &Monitor,
        memory_limit: usize,
        on_move: &mut dyn FnMut(Move, f64),
    ) -> Outcome {
        with_bitsets(instance, |instance| match self.start.construct(instance) {
            Some(start) => self.search_from(instance, start, monitor, memory_limit, on_move),
            None => Outcome::empty(Status::Infeasible),
        })
    }

    fn search_from(
        &self,
        instance: &BitsetInstance,
        start: Solution,
        monitor: &Monitor,
        memory_limit: usize,
        on_move: &mut dyn FnMut(Move, f64),
    ) -> Outcome {
        let sites = instance.sites.len();
        let list_size = self.list_size.unwrap_or(Self::default_list_size(sites));
        let static_limit =
            self.iterations.map_or(Self::default_iterations(sites), |fixed| fixed as f64);
        let candidates = Candidates::new(instance);
        let repaired = start.repaired;
        monitor.report_cost(start.cost);
        let mut best = Arc::new(start);
        let mut neighbourhood =
            Neighbourhood::new(instance, self.start, best.clone(), memory_limit);
        let mut tabu_list = VecDeque::new();
        let (mut done, mut limit, mut timed_out) = (0.0, static_limit, false);
        while done < limit {
            let best_neighbour =
                candidates.best_neighbour(&mut neighbourhood, &tabu_list, best.cost, monitor);
            timed_out = monitor.must_stop();
            let Some((chosen, next)) = best_neighbour else { break };
            on_move(chosen, next.cost);
            tabu_list.push_back(chosen.site());
            if tabu_list.len() > list_size {
                tabu_list.pop_front();
            }
            if next.cost < best.cost {
                if self.iterations.is_none() {
                    // Equation 11.
                    limit += (1.0 - next.cost / best.cost) * static_limit.sqrt() * 10.0;
                }
                best = next.clone();
                monitor.report_cost(best.cost);
            }
            neighbourhood.move_to(next);
            done += 1.0;
        }
        Outcome { repaired, timed_out, ..Solution::clone(&best).into_outcome(instance) }
    }
}

impl Solver for Tabu {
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

impl MonitoredSolver for Tabu {
    fn run(
        &self,
        instance: &Instance,
        initial: Option<&[Assignment]>,
        monitor: &Monitor,
    ) -> Outcome {
        let on_move = &mut |_, _| ();
        let Some(initial) = initial else {
            return self.search(instance, monitor, MAX_REMEMBERED_ASSIGNMENTS, on_move);
        };
        let start = Solution::without_top_ups(instance, initial);
        with_bitsets(instance, |instance| {
            self.search_from(instance, start, monitor, MAX_REMEMBERED_ASSIGNMENTS, on_move)
        })
    }
}

/// The two candidate lists: openings in ascending order of Equation 9, and closings in descending
/// order.
struct Candidates([Vec<Move>; 2]);

impl Candidates {
    fn new(instance: &Instance) -> Self {
        let openings =
            usable_by(&instance.sites, Site::full_load_price).into_iter().map(Move::Open);
        let closings =
            usable_by(&instance.sites, |site| -site.full_load_price()).into_iter().map(Move::Close);
        Self([openings.collect(), closings.collect()])
    }

    /// Algorithm 2.
    fn best_neighbour(
        &self,
        neighbourhood: &mut Neighbourhood,
        tabu_list: &VecDeque<usize>,
        best_cost: f64,
        monitor: &Monitor,
    ) -> Option<(Move, Arc<Solution>)> {
        let mut best_neighbour: Option<(Move, Arc<Solution>)> = None;
        for list in &self.0 {
            for &candidate in list {
                if !neighbourhood.offers(candidate) || monitor.must_stop() {
                    continue;
                }
                let Some(neighbour) = neighbourhood.transform(candidate) else { continue };
                let aspires = neighbour.cost < best_cost;
                if tabu_list.contains(&candidate.site()) && !aspires {
                    continue;
                }
                if best_neighbour
                    .as_ref()
                    .is_some_and(|(_, best_neighbour)| neighbour.cost >= best_neighbour.cost)
                {
                    break;
                }
                best_neighbour = Some((candidate, neighbour));
            }
        }
        best_neighbour
    }
}
