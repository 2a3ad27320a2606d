//! The master problem: the LP over openings and loads, and the cutting-plane loop that tightens it
//! at a node.

use std::sync::Arc;

use super::cut::Cut;
use super::node::Node;
use super::pool::Pool;
use super::separation::{Effort, Separator};
use super::simplex::{Simplex, Termination};
use super::triangle::{Domain, LoadRange, PerVertex, Point, is_integer};
use super::zero_half::zero_half_cuts;
use crate::bits;
use crate::load_model::LoadModel;
use crate::solvers::Monitor;

/// Costs are scaled so that the first solution costs this much, which is what the LP's tolerances
/// assume.
pub const SCALED_COST: f64 = 1000.0;
/// Taking the offset from a cost may round away this share of it.
const COST_ALLOWANCE: f64 = 1e-12;
/// The LP runs this share past the cutoff, because it sees perturbed costs and the bound the true
/// ones.
const PERTURBATION_ALLOWANCE: f64 = 5e-8;
/// A safe bound this far below the LP's own objective shows that its updates have drifted.
const DRIFT_TOLERANCE: f64 = 1e-7 * SCALED_COST;
/// An LP gets this many pivots, and more for each site. Even an unfinished one gives a bound.
const PIVOTS: usize = 10_000;
const PIVOTS_PER_SITE: usize = 25;

/// Separation has tailed off after [`STALLED_ROUNDS`] in a row that each close less than this share
/// of the gap.
const TAILING_OFF: f64 = 0.02;
const STALLED_ROUNDS: usize = 5;
/// Rounds in which a fractional point is tried against the pool although separation is over.
const POOL_ROUNDS: usize = 2;
/// Rounds beyond its allowance that an integer point may use to become feasible. The tree copes if
/// it does not.
const FEASIBILITY_ROUNDS: usize = 200;
/// Within a node, every inactive cut moves to the pool once in this many rounds.
const PURGE_PERIOD: usize = 4;
/// A cut that has not been active for this many nodes moves to the pool.
const MAX_AGE: u64 = 15;
/// An LP with no more rows than this keeps them all.
const FEW_ROWS: usize = 20;

/// How much separation a node gets.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub effort: Effort,
    pub rounds: usize,
}

/// How far the cutting-plane loop has come at a node.
pub struct Rounds {
    /// The LP's safe bound.
    pub bound: f64,
    pub allowance: Allowance,
    pub is_root: bool,
    pub done: usize,
    separated: usize,
    stalled: usize,
    bound_at_last_separation: f64,
}

impl Rounds {
    pub fn new(allowance: Allowance, is_root: bool) -> Self {
        let bound = f64::MIN;
        Self {
            bound,
            allowance,
            is_root,
            done: 0,
            separated: 0,
            stalled: 0,
            bound_at_last_separation: bound,
        }
    }

    /// The effort for one more separation; `None` once that has tailed off or used its allowance.
    pub fn next_effort(&mut self, cutoff: f64) -> Option<Effort> {
        let gain = self.bound - std::mem::replace(&mut self.bound_at_last_separation, self.bound);
        self.stalled =
            if gain < TAILING_OFF * (cutoff - self.bound) { self.stalled + 1 } else { 0 };
        self.separated += 1;
        (self.separated <= self.allowance.rounds && self.stalled < STALLED_ROUNDS)
            .then_some(self.allowance.effort)
    }
}

/// Where a master problem's cuts come from.
pub trait Separation: Sized {
    /// Cuts that the master's point violates. None ends the node's rounds.
    fn find_cuts(master: &mut Master<Self>, rounds: &mut Rounds, cutoff: f64) -> Vec<Cut>;

    /// Whether every inactive row moves to the pool in this round.
    fn purges_rows(&self, rounds: &Rounds) -> bool;

    /// A bound without the LP on a child of the node that the master has just solved.
    fn bound_of_child(_master: &mut Master<Self>, _child: &Node) -> Option<f64> {
        None
    }

    /// The counted work so far.
    fn work(&self) -> u64;
}

#[derive(Clone)]
pub struct Master<'a, S = Separator> {
    pub simplex: Simplex,
    pub separator: S,
    pub pool: Pool,
    /// The LP's solution.
    pub point: Vec<PerVertex>,
    /// How many of the LP's columns are sites.
    sites: usize,
    /// The reduced costs behind the last bound, in the LP's scale.
    pub reduced_costs: Vec<PerVertex>,
    /// The reduced costs of the last probe, kept only to spare allocations.
    probed_costs: Vec<PerVertex>,
    /// The LP's costs are the true ones times this.
    scale: f64,
    /// What the sites that presolve has opened add to every solution.
    offset: f64,
    nodes: u64,
    pub monitor: &'a Monitor<'a>,
}

/// A site's triangle, narrowed to what a solution that costs at most `known_cost` can use. That
/// also keeps every coefficient in range.
fn triangle(model: &LoadModel, index: usize, known_cost: f64) -> (LoadRange, Domain) {
    let site = &model.sites[index];
    let useful = model.demand_up_to(bits::ones(model.classes_of.row(index)), site.max);
    let affordable = if site.variable > 0.0 {
        ((known_cost - site.fixed) / site.variable + 1.0) as u64
    } else {
        u64::MAX
    };
    let high = if site.open_cost(0) <= known_cost { useful.min(affordable) } else { 0 };
    // Free units may as well all be taken, which makes the triangle a segment.
    let low = if site.variable > 0.0 { site.min.min(high) } else { high };
    let mut domain = Domain::empty();
    // A site that costs nothing to open may as well be open. Branching on it would only double the
    // tree.
    domain.set(Domain::CLOSED, high == 0 || site.open_cost(0) > 0.0);
    domain.set(Domain::MINIMUM, low < high);
    domain.set(Domain::MAXIMUM, high > 0);
    (LoadRange { low, high }, domain)
}

impl<'a> Master<'a> {
    /// An LP without rows, for the solutions that cost at most `known_cost`.
    pub fn new(
        model: &Arc<LoadModel>,
        offset: f64,
        known_cost: f64,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        let known_cost = known_cost * (1.0 + COST_ALLOWANCE) - offset;
        let scale = SCALED_COST / known_cost;
        let (ranges, domains): (Vec<LoadRange>, Vec<Domain>) =
            (0..model.sites.len()).map(|site| triangle(model, site, known_cost)).unzip();
        let costs = model.sites.iter().zip(&ranges).map(|(site, range)| match range.high {
            0 => PerVertex::ZERO,
            high => PerVertex::when_open(
                site.open_cost(range.low) * scale,
                site.open_cost(high) * scale,
            ),
        });
        let simplex = Simplex::new(costs.collect(), domains);
        Self::over(
            simplex,
            model.sites.len(),
            Separator::new(model, ranges),
            scale,
            offset,
            monitor,
        )
    }

    /// An integer point is separated even when separation is over, until it is feasible.
    fn find_hall_cuts(&mut self, rounds: &mut Rounds, cutoff: f64) -> Vec<Cut> {
        if self.separator.is_covering {
            return self.find_covering_cuts(rounds, cutoff);
        }
        let (is_integer, effort) = (is_integer(&self.point), rounds.next_effort(cutoff));
        if effort.is_none() && !is_integer && rounds.done > POOL_ROUNDS {
            return Vec::new();
        }
        let mut cuts = self.pool.take_violated(&self.point);
        if let Some(effort) =
            effort.or((is_integer && cuts.is_empty()).then_some(Effort::Feasibility))
        {
            // The first point, with everything closed, would violate every class's row.
            if rounds.done > 1 || self.nodes > 0 {
                cuts.extend(self.separator.class_cuts(&self.point));
            }
            cuts.extend(self.separator.separate(
                &self.point,
                &self.reduced_costs,
                effort,
                self.monitor,
            ));
        }
        cuts
    }

    /// The classes' own rows are always met first.
    fn find_covering_cuts(&mut self, rounds: &mut Rounds, cutoff: f64) -> Vec<Cut> {
        let mut cuts = self.separator.class_cuts(&self.point);
        if cuts.is_empty() && rounds.next_effort(cutoff).is_some() {
            cuts = self.pool.take_violated(&self.point);
            cuts.extend(zero_half_cuts(self.simplex.rows(), &self.point, &mut self.separator.work));
        }
        cuts
    }
}

impl Separation for Separator {
    fn find_cuts(master: &mut Master<Self>, rounds: &mut Rounds, cutoff: f64) -> Vec<Cut> {
        master.find_hall_cuts(rounds, cutoff)
    }

    fn purges_rows(&self, rounds: &Rounds) -> bool {
        rounds.done.is_multiple_of(PURGE_PERIOD) && (rounds.is_root || !self.is_covering)
    }

    fn bound_of_child(master: &mut Master<Self>, child: &Node) -> Option<f64> {
        Some(master.offset + master.separator.knapsack_bound(child, &master.point)?)
    }

    fn work(&self) -> u64 {
        self.work
    }
}

impl<'a, S: Separation> Master<'a, S> {
    /// The first `sites` columns of the LP are sites, and any others are continuous. Its costs are
    /// the true ones times `scale`, and leave out `offset`.
    pub fn over(
        simplex: Simplex,
        sites: usize,
        separator: S,
        scale: f64,
        offset: f64,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        Self {
            simplex,
            separator,
            pool: Pool::default(),
            point: Vec::new(),
            sites,
            reduced_costs: Vec::new(),
            probed_costs: Vec::new(),
            scale,
            offset,
            nodes: 0,
            monitor,
        }
    }

    /// The LP's solution without the continuous columns.
    pub fn site_point(&self) -> &Point {
        &self.point[..self.sites]
    }

    /// The domains without those of the continuous columns.
    pub fn site_domains(&self) -> &[Domain] {
        &self.simplex.domains()[..self.sites]
    }

    pub fn work(&self) -> u64 {
        self.simplex.work + self.pool.work + self.separator.work()
    }

    /// Makes at most so many pivots, and returns a safe bound.
    pub fn probe(&mut self, cutoff: f64, pivots: usize) -> f64 {
        self.simplex.solve(self.scaled(cutoff), pivots, self.monitor);
        self.simplex.safe_bound(&mut self.probed_costs) / self.scale + self.offset
    }

    /// The cutoff as the LP sees it.
    fn scaled(&self, cutoff: f64) -> f64 {
        (cutoff - self.offset) * self.scale * (1.0 + PERTURBATION_ALLOWANCE)
    }

    /// What opening a site adds to the last bound. Where it is negative, closing the site adds its
    /// opposite.
    pub fn reduced_cost_of_opening(&self, site: usize) -> f64 {
        self.reduced_costs[site].least(self.simplex.domains()[site] & Domain::OPEN) / self.scale
    }

    /// Call it before a node's first round.
    pub fn enter_node(&mut self) {
        self.simplex.stamp_active_rows(self.nodes);
        self.nodes += 1;
        if self.nodes.is_multiple_of(MAX_AGE) {
            self.move_to_pool(|cut, node| cut.last_active < node - MAX_AGE);
        }
    }

    /// One round of the cutting-plane loop: solves the LP, and adds cuts that its point violates.
    /// False if it was the node's last.
    pub fn cut_round(&mut self, rounds: &mut Rounds, cutoff: f64) -> bool {
        rounds.bound = self.solve_to_the_end(cutoff);
        rounds.done += 1;
        if rounds.bound >= cutoff
            || rounds.done > rounds.allowance.rounds + FEASIBILITY_ROUNDS
            || self.monitor.must_stop()
        {
            return false;
        }
        let cuts = S::find_cuts(self, rounds, cutoff);
        if cuts.is_empty() {
            return false;
        }
        if self.separator.purges_rows(rounds) {
            self.move_to_pool(|_, _| true);
        }
        cuts.into_iter()
            .for_each(|cut| self.simplex.add_row(Cut { last_active: self.nodes, ..cut }));
        true
    }

    /// Solves the LP. If its objective has drifted, it is refactorised and
    /// solved once more.
    fn solve_to_the_end(&mut self, cutoff: f64) -> f64 {
        let (bound, termination) = self.solve(cutoff);
        let lags = (bound - self.offset) * self.scale < self.simplex.objective() - DRIFT_TOLERANCE;
        let has_drifted = bound < cutoff && (termination == Termination::Cutoff || lags);
        if !has_drifted || self.monitor.must_stop() {
            return bound;
        }
        self.simplex.refactorise(self.monitor);
        self.solve(cutoff).0
    }

    /// Sets `point` and `reduced_costs`, and returns a safe bound.
    fn solve(&mut self, cutoff: f64) -> (f64, Termination) {
        let pivots = PIVOTS + PIVOTS_PER_SITE * self.simplex.domains().len();
        let termination = self.simplex.solve(self.scaled(cutoff), pivots, self.monitor);
        self.simplex.point(&mut self.point);
        (self.simplex.safe_bound(&mut self.reduced_costs) / self.scale + self.offset, termination)
    }

    /// Moves those inactive rows that `is_idle` selects, given the present node.
    fn move_to_pool(&mut self, is_idle: impl Fn(&Cut, u64) -> bool) {
        if self.simplex.rows().len() > FEW_ROWS {
            self.pool.add(self.simplex.remove_inactive_rows(|cut| is_idle(cut, self.nodes)));
        }
    }
}
