//! The network simplex method, from a known solution. Every step keeps a solution, so the search
//! can stop at any time with a gain.
//!
//! Nodes are the clusters, then the sites, then the pools. Each cluster has a short list of
//! candidate sites, which the pivots draw on. After every few sweeps through those, all options
//! are priced, and the best of them join the candidates.

use std::time::Instant;

use rayon::prelude::*;

use super::candidates::Candidates;
use super::tree::{Arc, Tree, UNLIMITED};
use super::{Flow, Transport};

/// Each pivot takes the best arc of so many clusters.
const CLUSTERS_PER_PIVOT: usize = 4;
const SWEEPS_PER_PRICING: usize = 8;
/// The clock is read after so many clusters or bounded arcs.
const STEPS_PER_CLOCK_READING: usize = 1024;
/// The most options of all clusters together that are stored between pricings. They take 256 MB.
const MAX_STORED_OPTIONS: usize = 32_000_000;

impl Transport<'_> {
    /// Improves a solution until it is optimal, or until the deadline. `start` has each site's
    /// flows, which must fill the pools when they fill the site's outlets in their order. Returns
    /// each site's flows, and whether they are optimal.
    pub fn improve(&self, start: &[Vec<Flow>], deadline: Instant) -> (Vec<Vec<Flow>>, bool) {
        let mut simplex = Simplex::new(self, start, deadline);
        let is_optimal = simplex.optimise().is_some();
        (simplex.flows(), is_optimal)
    }
}

pub struct Simplex<'a> {
    problem: &'a Transport<'a>,
    tree: Tree,
    /// The arcs with a capacity that are not in the tree. Each is empty or full.
    bounded: Vec<Arc>,
    candidates: Vec<Candidates>,
    deadline: Instant,
}

impl<'a> Simplex<'a> {
    /// `start` has each site's flows, which fill its outlets in their order.
    pub fn new(problem: &'a Transport<'a>, start: &[Vec<Flow>], deadline: Instant) -> Self {
        let clusters = problem.demands.len();
        let mut tree = Tree::new(problem.pool_node(problem.pools.len()), clusters);
        let mut bounded = Vec::new();
        // No arc leaves the root, so the arcs into it never carry flow, and may have any cost.
        let root = tree.root();
        let to_root = |tail, cost| Arc { tail, head: root, cost, flow: 0, capacity: UNLIMITED };
        (0..problem.pools.len()).for_each(|it| tree.attach(to_root(problem.pool_node(it), 0)));
        let mut loads: Vec<u64> =
            start.iter().map(|flows| flows.iter().map(|it| it.units).sum()).collect();
        let mut outlets_of_pool = vec![0; problem.pools.len()];
        problem.outlets.iter().for_each(|it| outlets_of_pool[it.pool] += 1);
        for outlet in &problem.outlets {
            let (tail, head) = (problem.site_node(outlet.site), problem.pool_node(outlet.pool));
            let flow = loads[outlet.site].min(outlet.capacity);
            loads[outlet.site] -= flow;
            let arc = Arc { tail, head, cost: 0, flow, capacity: outlet.capacity };
            if outlets_of_pool[outlet.pool] == 1 {
                // The pool takes an exact amount, so this flow cannot change.
                continue;
            }
            if flow < outlet.capacity && !tree.is_attached(tail) {
                tree.attach(arc);
            } else if outlet.capacity > 0 {
                bounded.push(arc);
            }
        }
        // A high cost makes a full site dear, so that it soon hangs below a site with room.
        let highest = start.iter().flatten().map(|it| it.cost).max().unwrap_or(0);
        for (site, flows) in start.iter().enumerate() {
            let head = problem.site_node(site);
            if !tree.is_attached(head) {
                tree.attach(to_root(head, 2 * highest));
            }
            for &Flow { cluster, units, cost } in flows {
                let arc = Arc { tail: cluster, head, cost, flow: units, capacity: UNLIMITED };
                if tree.is_attached(cluster) {
                    // A second arc of this pair, which is full, may stay outside the tree.
                    bounded.push(Arc { capacity: units, ..arc });
                } else {
                    tree.attach(arc);
                }
            }
        }
        Self { problem, tree, bounded, candidates: Vec::new(), deadline }
    }

    /// Returns `None` if the deadline comes before the solution is optimal.
    pub fn optimise(&mut self) -> Option<()> {
        self.candidates = self.first_candidates()?;
        // Right after a pricing, the candidates hold an arc that improves if there is any.
        loop {
            for _ in 1..SWEEPS_PER_PRICING {
                if !self.sweep()? {
                    break;
                }
            }
            self.price_all_options()?;
            if !self.sweep()? {
                return Some(());
            }
        }
    }

    /// Each site's flows, by ascending cluster.
    pub fn flows(&self) -> Vec<Vec<Flow>> {
        let clusters = self.problem.demands.len();
        let mut flows = vec![Vec::new(); self.problem.sites];
        for arc in self.tree.arcs().chain(self.bounded.iter().copied()) {
            if arc.tail < clusters && arc.flow > 0 {
                let flow = Flow { cluster: arc.tail, units: arc.flow, cost: arc.cost };
                flows[arc.head - clusters].push(flow);
            }
        }
        for flows in &mut flows {
            flows.sort_unstable_by_key(|it| it.cluster);
            flows.dedup_by(|next, kept| {
                let is_same = next.cluster == kept.cluster;
                kept.units += if is_same { next.units } else { 0 };
                is_same
            });
        }
        flows
    }

    fn check_time(&self) -> Option<()> {
        (Instant::now() < self.deadline).then_some(())
    }

    fn first_candidates(&self) -> Option<Vec<Candidates>> {
        let clusters = self.problem.demands.len();
        let candidates = |cluster| {
            self.check_time()?;
            Some(match self.tree.is_attached(cluster) {
                true => {
                    Candidates::new((self.problem.options)(cluster), MAX_STORED_OPTIONS / clusters)
                }
                false => Candidates::default(),
            })
        };
        (0..clusters).into_par_iter().map(candidates).collect()
    }

    fn price_all_options(&mut self) -> Option<()> {
        let (tree, options, deadline) = (&self.tree, self.problem.options, self.deadline);
        let incomplete =
            self.candidates.par_iter_mut().enumerate().filter(|it| !it.1.is_complete());
        incomplete.try_for_each(|(cluster, candidates)| {
            let present = -tree.potential(cluster);
            candidates.add_better(present, tree.site_potentials(), || options(cluster));
            (Instant::now() < deadline).then_some(())
        })
    }

    /// Prices every bounded arc and candidate once, and pivots on the way. Returns whether it did.
    fn sweep(&mut self) -> Option<bool> {
        let mut has_pivoted = false;
        for position in (0..self.bounded.len()).rev() {
            if position % STEPS_PER_CLOCK_READING == 0 {
                self.check_time()?;
            }
            let arc = self.bounded[position];
            let reduced = arc.cost + self.tree.potential(arc.tail) - self.tree.potential(arc.head);
            let gain = if arc.flow == 0 { -reduced } else { reduced };
            if gain > 0 {
                self.bounded.swap_remove(position);
                self.pivot(arc);
                has_pivoted = true;
            }
        }
        let clusters = self.candidates.len();
        for first in (0..clusters).step_by(CLUSTERS_PER_PIVOT) {
            if first % STEPS_PER_CLOCK_READING == 0 {
                self.check_time()?;
            }
            if let Some(arc) = self.best_arc(first..clusters.min(first + CLUSTERS_PER_PIVOT)) {
                self.pivot(arc);
                has_pivoted = true;
            }
        }
        Some(has_pivoted)
    }

    /// The candidate of these clusters with the lowest reduced cost, if that is negative.
    fn best_arc(&self, clusters: std::ops::Range<usize>) -> Option<Arc> {
        let potentials = self.tree.site_potentials();
        let reduced_costs = clusters.filter_map(|cluster| {
            let price = self.candidates[cluster].lowest_price(potentials)?;
            Some((price + self.tree.potential(cluster), cluster))
        });
        let (_, tail) = reduced_costs.min().filter(|it| it.0 < 0)?;
        let best = self.candidates[tail].best(potentials)?;
        let head = self.problem.site_node(best.site());
        Some(Arc { tail, head, cost: best.cost(), flow: 0, capacity: UNLIMITED })
    }

    fn pivot(&mut self, entering: Arc) {
        let left = self.tree.pivot(entering);
        if left.capacity != UNLIMITED {
            self.bounded.push(left);
        }
    }
}
