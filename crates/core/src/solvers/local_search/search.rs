//! Tabu search over sets of open sites. Moves are ranked by a bound, and only the most promising
//! are evaluated.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rustc_hash::FxHashSet;

use super::bottlenecks::Bottlenecks;
use super::estimate::Estimates;
use super::moves::Move;
use super::shortlist::Shortlist;
use crate::load_model::{LoadModel, Placement};
use crate::site_set::SiteSet;
use crate::solvers::Monitor;

/// The search ends once it is this close to the lower bound.
const STOPPING_GAP: f64 = 1e-5;
/// After this many iterations without a new best, the search returns to the best: to try exchanges
/// the first time, and a forced opening after that.
const ROUND: usize = 6;
/// Smaller relative differences in cost are rounding noise.
const NOISE: f64 = 1e-12;
/// The counted work of a site in an iteration, a step in a move's bound, and a word in a flow.
const WORK_OF_A_SITE: u64 = 200;
const WORK_OF_A_STEP: u64 = 30;
const WORK_OF_A_WORD: u64 = 6;

#[derive(Clone, Copy, PartialEq)]
enum MoveScope {
    Simple,
    Exchanges,
}

#[derive(Clone)]
pub struct Search {
    random: ChaCha8Rng,
    lower_bound: f64,
    estimates: Estimates,
    bottlenecks: Bottlenecks,
    /// A random word for each site. Their exclusive-or over the open sites names a solution.
    site_keys: Vec<u64>,
    key: u64,
    visited: FxHashSet<u64>,
    tabu_until: Vec<usize>,
    iteration: usize,
    /// Counted work so far, in `compact`'s units.
    pub work: u64,
    shortlist: Vec<(f64, Move)>,
    within: SiteSet,
}

impl Search {
    pub fn new(model: &LoadModel, seed: u64, lower_bound: f64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let sites = model.sites.len();
        Self {
            site_keys: (0..sites).map(|_| random.next_u64()).collect(),
            random,
            lower_bound,
            estimates: Estimates::new(sites),
            bottlenecks: Bottlenecks::default(),
            key: 0,
            visited: FxHashSet::default(),
            tabu_until: vec![0; sites],
            iteration: 0,
            work: 0,
            shortlist: Vec::new(),
            within: SiteSet::empty(sites),
        }
    }

    /// Leaves the best solution found in `placement`, after at most about `most_work`. Returns
    /// false if the monitor stopped the search.
    pub fn improve(
        &mut self,
        placement: &mut Placement,
        patience: Option<usize>,
        most_work: u64,
        monitor: &Monitor,
    ) -> bool {
        let (mut best_cost, mut best_open) = (placement.cost(), placement.open.clone());
        self.resume_at(placement);
        let (mut stalled, mut finished, end) = (0, true, self.work.saturating_add(most_work));
        while stalled < patience.unwrap_or_else(|| self.default_patience(placement))
            && best_cost > self.lower_bound * (1.0 + STOPPING_GAP)
            && self.work < end
        {
            if monitor.must_stop() {
                finished = false;
                break;
            }
            self.iteration += 1;
            stalled += 1;
            let restarts = stalled % ROUND == 0;
            if restarts {
                placement.move_to(&best_open);
                self.resume_at(placement);
            }
            let chosen = match (restarts, stalled == ROUND) {
                (false, _) => self.best_move(placement, best_cost, MoveScope::Simple),
                (true, true) => self.best_move(placement, best_cost, MoveScope::Exchanges),
                (true, false) => None,
            };
            if let Some(chosen) = chosen.or_else(|| self.kick(placement)) {
                self.take(chosen, placement);
            }
            self.count_work(placement);
            if placement.cost() < best_cost * (1.0 - NOISE) {
                (best_cost, stalled) = (placement.cost(), 0);
                best_open.copy_from(&placement.open);
                monitor.report_cost(best_cost);
            }
        }
        placement.move_to(&best_open);
        finished
    }

    fn count_work(&mut self, placement: &mut Placement) {
        let sites = placement.model.sites.len() as u64;
        self.work += sites * (WORK_OF_A_SITE + self.bottlenecks.len() as u64)
            + WORK_OF_A_STEP * self.estimates.walked.take()
            + WORK_OF_A_WORD * std::mem::take(&mut placement.network.scanned);
    }

    /// Regional bottlenecks make the bounds on moves weak and the landscape rugged, so they buy
    /// more iterations.
    fn default_patience(&self, placement: &Placement) -> usize {
        let bottlenecks = self.bottlenecks.len() as f64;
        (4.0 * (placement.model.sites.len() as f64).sqrt()
            + (bottlenecks * bottlenecks / 2.0).min(120.0)) as usize
    }

    fn resume_at(&mut self, placement: &Placement) {
        self.key = placement.open.iter().fold(0, |key, site| key ^ self.site_keys[site]);
        self.visited.insert(self.key);
        self.bottlenecks.recount(placement);
        self.tabu_until.fill(0);
    }

    fn random_below(&mut self, bound: usize) -> usize {
        (self.random.next_u64() % bound as u64) as usize
    }

    /// Opens a site: a promising one half the time, otherwise any. An opening is seldom the
    /// cheapest move, yet better solutions often lie behind one.
    fn kick(&mut self, placement: &mut Placement) -> Option<Move> {
        self.estimates.update(placement);
        let closed = self.estimates.openings.len();
        let choices = if self.random_below(2) == 0 { closed.isqrt() + 1 } else { closed.max(1) };
        let choice = self.random_below(choices);
        self.estimates.openings.get(choice).map(|&(_, site)| Move::default().and(site))
    }

    fn key_after(&self, candidate: Move) -> u64 {
        candidate.sites().fold(self.key, |key, site| key ^ self.site_keys[site])
    }

    fn take(&mut self, chosen: Move, placement: &mut Placement) {
        if chosen.apply(placement).is_err() {
            return placement.roll_back();
        }
        placement.commit();
        self.key = self.key_after(chosen);
        self.visited.insert(self.key);
        for site in chosen.sites() {
            self.bottlenecks.update(site, placement);
            let open = placement.ranked.len();
            let peers =
                if placement.is_open(site) { open } else { placement.model.sites.len() - open };
            self.tabu_until[site] = self.iteration + self.random_below(peers.isqrt() + 1);
        }
    }

    /// A move must change the cost by less than this. A tabu move must reach `aspiration`, a new
    /// best.
    fn cutoff_for(&self, candidate: Move, aspiration: f64) -> f64 {
        if self.visited.contains(&self.key_after(candidate)) {
            f64::NEG_INFINITY
        } else if candidate.len() > 2
            || candidate.sites().any(|site| self.tabu_until[site] >= self.iteration)
        {
            aspiration
        } else {
            f64::INFINITY
        }
    }

    /// The cheapest of the shortlisted moves, even if it costs more than the present solution.
    fn best_move(
        &mut self,
        placement: &mut Placement,
        best_cost: f64,
        reach: MoveScope,
    ) -> Option<Move> {
        let cost = placement.cost();
        let aspiration = best_cost * (1.0 - NOISE) - cost;
        self.estimates.update(placement);
        let (mut entries, mut within) =
            (std::mem::take(&mut self.shortlist), std::mem::take(&mut self.within));
        let mut best = (f64::INFINITY, None);
        // A move that fails teaches a bottleneck, so a list without a feasible move is worth
        // drawing up again.
        for _ in 0..3 {
            let known = self.bottlenecks.len();
            let cutoff_for = |candidate| self.cutoff_for(candidate, aspiration);
            let mut shortlist = Shortlist {
                placement,
                estimates: &self.estimates,
                bottlenecks: &self.bottlenecks,
                cutoff_for,
                entries: &mut entries,
                considered: 0,
            };
            match reach {
                MoveScope::Simple => shortlist.add_simple_moves(&mut within),
                MoveScope::Exchanges => shortlist.add_exchanges(),
            }
            for (bound, candidate) in entries.drain(..) {
                if bound >= best.0 - cost * NOISE {
                    break;
                }
                let change = self.evaluate(candidate, placement) - cost;
                if change < best.0.min(self.cutoff_for(candidate, aspiration)) {
                    best = (change, Some(candidate));
                }
            }
            if best.1.is_some() || self.bottlenecks.len() == known {
                break;
            }
        }
        (self.shortlist, self.within) = (entries, within);
        best.1
    }

    /// The exact cost after a move; infinite if it is infeasible.
    fn evaluate(&mut self, candidate: Move, placement: &mut Placement) -> f64 {
        let result = candidate
            .apply(placement)
            .map(|()| placement.cost())
            .map_err(|site| placement.bottleneck(site));
        placement.roll_back();
        result.unwrap_or_else(|sites| {
            self.bottlenecks.learn(sites, placement);
            f64::INFINITY
        })
    }
}
