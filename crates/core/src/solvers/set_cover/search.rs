//! Row-weighting local search for set covering (after Gao, Yao, Weise and Li, 2015).
//!
//! It keeps the cost of the open sites below the best known, so some classes are uncovered. Each
//! step opens a site for one of them, closes the sites that are missed least, and gives the classes
//! that are still uncovered more weight. A step touches only the neighbours of the sites that move.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::cover::Cover;
use crate::list_model::ListModel;

/// The counted work of visiting a pair.
const WORK_OF_A_VISIT: u64 = 2;
/// The fixed part of a step takes about as long as this many visits.
const VISITS_IN_A_STEP: u64 = 40;
/// Each class starts with this weight and gains 1 at a time, so that the early search follows the
/// number of uncovered classes and not the first few accidents.
const FIRST_WEIGHT: u32 = 50;
/// The steps are counted from here. The numbers below it are random ages, which break ties.
const FIRST_STEP: u32 = 1 << 24;
/// Smaller relative differences in cost are rounding noise.
const NOISE: f64 = 1e-9;
/// In a guided search, a closed site is tabu for up to this many steps.
const GUIDED_TENURE: u32 = 8;
/// A guided search halves the weights whenever it has made this many steps for each class.
const STEPS_BETWEEN_HALVINGS: usize = 10;

pub enum Style {
    /// Every step moves on, and a site that has closed stays so for one to this many steps.
    Plain { longest_tenure: u32 },
    /// The search stays near the relaxation's solution, which suits a narrow gap. A site's reduced
    /// cost is added to its price, the site that a step opens may close again at once, and old
    /// weights fade.
    Guided { reduced_costs: Vec<f64> },
}

/// A local search for a cheaper cover. It keeps no reference to its model, so every call must be
/// given the same one.
pub struct CoverSearch {
    cover: Cover,
    best: Vec<u32>,
    best_cost: f64,
    /// The counter wraps around after some billion steps, which only disturbs the ties for a
    /// moment.
    step: u32,
    longest_tenure: u32,
    is_guided: bool,
    gains: Vec<u64>,
    random: ChaCha8Rng,
}

impl CoverSearch {
    /// The model must be a covering model in which every class has a site. The sites of `start`
    /// must differ, and are completed greedily to a cover.
    pub fn new(model: &ListModel, start: &[u32], style: &Style, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (longest_tenure, reduced_costs) = match style {
            Style::Plain { longest_tenure } => (*longest_tenure, None),
            Style::Guided { reduced_costs } => (GUIDED_TENURE, Some(reduced_costs)),
        };
        let price = |site: usize| {
            model.sites[site].fixed + reduced_costs.map_or(0.0, |it| it[site].max(0.0))
        };
        let mut search = Self {
            cover: Cover::new(model, FIRST_WEIGHT, price, || random.next_u32() % FIRST_STEP),
            best: Vec::new(),
            best_cost: f64::INFINITY,
            step: FIRST_STEP,
            longest_tenure,
            is_guided: reduced_costs.is_some(),
            gains: vec![0; model.sites.len()],
            random,
        };
        start.iter().for_each(|&site| search.open_at_the_start(model, site));
        search.complete_greedily(model);
        search.record(model);
        search
    }

    /// The sites of the cheapest cover that it has found.
    pub fn best(&self) -> &[u32] {
        &self.best
    }

    pub fn best_cost(&self) -> f64 {
        self.best_cost
    }

    /// The counted work so far.
    pub fn work(&self) -> u64 {
        WORK_OF_A_VISIT * self.cover.visits
    }

    /// Searches on for about this much counted work, and says whether it found a cheaper cover.
    pub fn advance(&mut self, model: &ListModel, work: u64) -> bool {
        let (end, before) = (self.work().saturating_add(work), self.best_cost);
        while self.work() < end {
            self.step = self.step.wrapping_add(1);
            self.cover.visits += VISITS_IN_A_STEP;
            if self.cover.uncovered.items.is_empty() {
                self.record(model);
                self.close_until_cheaper(model);
                continue;
            }
            let site = self.best_to_open(model);
            self.cover.open(model, site, self.step);
            if self.is_guided {
                self.release(model, site);
                self.close_until_cheaper(model);
                let steps = self.step.wrapping_sub(FIRST_STEP) as usize;
                if steps.is_multiple_of(STEPS_BETWEEN_HALVINGS * model.demand.len()) {
                    self.cover.halve_weights();
                }
            } else {
                self.close_until_cheaper(model);
                self.release(model, site);
            }
            self.cover.raise_weights();
        }
        self.best_cost < before
    }

    /// A site that costs nothing stays open.
    fn release(&mut self, model: &ListModel, site: u32) {
        if model.sites[site as usize].fixed > 0.0 {
            self.cover.release(site);
        }
    }

    /// The site keeps its random age.
    fn open_at_the_start(&mut self, model: &ListModel, site: u32) {
        self.cover.open(model, site, self.cover.sites[site as usize].changed);
        self.release(model, site);
    }

    /// Opens the site that covers most for its price, again and again. Gains only fall, so a site's
    /// is computed afresh only when the site comes first in the queue.
    fn complete_greedily(&mut self, model: &ListModel) {
        let entry = |cover: &mut Cover, site: u32| {
            cover.visits += model.classes_of.row(site as usize).len() as u64 + VISITS_IN_A_STEP;
            let gain = cover.gain(model, site) as f32 * cover.sites[site as usize].thrift;
            (gain > 0.0).then_some((gain.to_bits(), Reverse(site)))
        };
        let sites = 0..model.sites.len() as u32;
        let mut queue: BinaryHeap<_> =
            sites.filter_map(|site| entry(&mut self.cover, site)).collect();
        while !self.cover.uncovered.items.is_empty()
            && let Some(old @ (_, Reverse(site))) = queue.pop()
        {
            match entry(&mut self.cover, site) {
                Some(new) if new == old => self.open_at_the_start(model, site),
                new => queue.extend(new),
            }
        }
    }

    /// All classes are covered. It closes the sites that none needs, and keeps the rest if that is
    /// the best cover.
    fn record(&mut self, model: &ListModel) {
        while let Some((site, true)) = self.cover.least_missed() {
            self.cover.close(model, site, self.step);
        }
        // The running sum drifts where costs differ by many orders of magnitude.
        let open = &self.cover.open.items;
        self.cover.cost = open.iter().fold(0.0, |sum, &it| sum + model.sites[it as usize].fixed);
        self.cover.visits += open.len() as u64;
        if self.cover.cost < self.best_cost {
            self.best_cost = self.cover.cost;
            self.best.clone_from(open);
        }
    }

    fn close_until_cheaper(&mut self, model: &ListModel) {
        while self.cover.cost >= self.best_cost * (1.0 - NOISE)
            && let Some((site, _)) = self.cover.least_missed()
        {
            self.cover.close(model, site, self.step);
        }
    }

    /// The site of a random uncovered class that gains most for its price, unless it has only just
    /// closed. Ties go to the site that has been closed longest.
    fn best_to_open(&mut self, model: &ListModel) -> u32 {
        let uncovered = &self.cover.uncovered.items;
        let class = uncovered[(self.random.next_u32() % uncovered.len() as u32) as usize];
        let candidates = model.sites_of.row(class as usize);
        self.compute_gains(model, candidates);
        let tenure = 1 + self.random.next_u32() % self.longest_tenure;
        let (mut best, mut most) = (candidates[0], (-1.0, 0));
        for &site in candidates {
            let state = &self.cover.sites[site as usize];
            let gain = self.gains[site as usize] as f32 * state.thrift;
            if gain >= most.0 {
                let age = self.step.wrapping_sub(state.changed);
                let merit = (if age <= tenure { 0.0 } else { gain }, age);
                if merit > most {
                    (best, most) = (site, merit);
                }
            }
        }
        self.cover.visits += 2 * candidates.len() as u64;
        best
    }

    /// The gains come from the candidates' classes or from the uncovered classes' sites, whichever
    /// seem fewer. The gains of other sites are left without meaning.
    fn compute_gains(&mut self, model: &ListModel, candidates: &[u32]) {
        let (cover, gains) = (&mut self.cover, &mut self.gains[..]);
        let by_site = candidates.len() * model.classes_of.row(candidates[0] as usize).len();
        if by_site < cover.uncovered_pairs {
            candidates.iter().for_each(|&site| gains[site as usize] = cover.gain(model, site));
        } else {
            candidates.iter().for_each(|&site| gains[site as usize] = 0);
            for &class in &cover.uncovered.items {
                let weight = cover.weight(class);
                for &site in model.sites_of.row(class as usize) {
                    gains[site as usize] = gains[site as usize].wrapping_add(weight);
                }
            }
        }
        cover.visits += by_site.min(cover.uncovered_pairs) as u64;
    }
}
