//! Simulated annealing on the sites of one region. Every state serves all of the region's demand.
//!
//! A move opens a site, closes one, or does both. It is judged by the cost of the flow together
//! with the guide's penalties. The result is judged by the cost alone.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::guide::Guide;
use super::plan::Service;
use super::region_flow::{RegionFlow, each};
use crate::list_model::ListModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;

/// The first and the last temperature, as shares of the mean cost of opening the region's sites.
const HOT: f64 = 0.4;
const COLD: f64 = 0.1;
/// The share of the moves that only open a site.
const OPENING_SHARE: f64 = 0.3;
/// The share of the moves that choose among all sites, and not only among the promising ones.
const UNGUIDED_SHARE: f64 = 0.15;
/// How many sites a move draws before it gives up.
const DRAWS: usize = 8;
/// Smaller differences in cost, as a share of the region's, are rounding noise.
const NOISE: f64 = 1e-12;
/// The fixed part of a move takes about as long as this many visits, and so does a binary search.
const VISITS_IN_A_MOVE: u64 = 30;
const VISITS_IN_A_SEARCH: u64 = 8;

#[derive(Clone, Copy)]
pub struct Schedule {
    /// In a sweep, each open site has the chance of one move.
    pub sweeps: usize,
    /// A site that reaches more classes than this moves less often in proportion, because its moves
    /// take longer.
    pub usual_reach: usize,
    /// A factor of the temperatures and the penalties.
    pub strength: f64,
    pub seed: u64,
}

pub struct Annealing<'a> {
    model: &'a ListModel,
    guide: &'a Guide,
    schedule: Schedule,
    flow: RegionFlow<'a>,
    /// The sites that are open, here or elsewhere.
    open: SiteSet,
    /// The classes that the next site to open must reach.
    required: Vec<u32>,
    random: ChaCha8Rng,
}

impl<'a> Annealing<'a> {
    /// `open` has the open sites of the whole model.
    pub fn new(
        model: &'a ListModel,
        guide: &'a Guide,
        region: &[Service],
        open: &SiteSet,
        schedule: Schedule,
    ) -> Self {
        Self {
            model,
            guide,
            schedule,
            flow: RegionFlow::new(model, region, guide.has_variable_costs),
            open: open.clone(),
            required: Vec::new(),
            random: ChaCha8Rng::seed_from_u64(schedule.seed),
        }
    }

    pub fn visits(&self) -> u64 {
        self.flow.visits
    }

    /// The cheapest state at the end of a sweep, or the first state if that is cheaper still. Of
    /// equally cheap ones it prefers the last, so that the search moves on across a plateau.
    pub fn run(&mut self, monitor: &Monitor) -> Vec<Service> {
        let Schedule { sweeps, usual_reach, strength, .. } = self.schedule;
        let (mut best, mut least) = (self.flow.services(), self.flow.cost());
        let openings = best.iter().map(|service| self.model.sites[service.site].open_cost(0));
        let mut temperature = strength * HOT * openings.sum::<f64>() / best.len() as f64;
        let cooling = libm::pow(COLD / HOT, 1.0 / sweeps as f64);
        for sweep in (1..=sweeps).take_while(|_| !monitor.must_stop()) {
            temperature *= cooling;
            for slot in each(self.flow.open_slots()) {
                let reach = self.model.classes_of.row(self.flow.service(slot).site).len();
                if reach <= usual_reach || self.below(reach) < usual_reach {
                    self.make_a_move(slot, temperature);
                }
            }
            let cost = self.flow.cost();
            if cost < least * if sweep == sweeps { 1.0 + NOISE } else { 1.0 - NOISE } {
                (best, least) = (self.flow.services(), cost);
            }
        }
        best
    }

    fn make_a_move(&mut self, slot: usize, temperature: f64) {
        self.flow.visits += VISITS_IN_A_MOVE;
        // Metropolis's rule, with the chance drawn first, so that a hopeless move can end early.
        let tolerance = -temperature * libm::log(self.uniform());
        let is_accepted = if self.uniform() < OPENING_SHARE {
            self.open_beside(slot, tolerance)
        } else {
            self.close_or_replace(slot, tolerance)
        };
        if is_accepted {
            self.flow.commit(&mut self.open);
        } else {
            self.flow.roll_back();
        }
    }

    /// Each move returns whether it has raised the cost and the penalties by at most `tolerance`.
    fn open_beside(&mut self, slot: usize, tolerance: f64) -> bool {
        self.required.clear();
        let class = self.some_class_of(slot);
        let Some((site, tolerance)) = class.and_then(|it| self.draw_site(it, tolerance, 0.0))
        else {
            return false;
        };
        let new = self.flow.open(site);
        self.flow.rebalance_through(new);
        self.flow.added_cost() <= tolerance
    }

    /// If the other sites cannot take the load, or only at too high a cost, a new site opens.
    fn close_or_replace(&mut self, slot: usize, tolerance: f64) -> bool {
        let old = self.flow.service(slot).site;
        let tolerance = tolerance + self.penalty(old);
        self.flow.list_private_classes(slot, &mut self.required);
        let class = if self.required.is_empty() {
            let served = self.some_class_of(slot);
            self.flow.close(slot);
            if self.flow.drain(slot) && self.flow.added_cost() <= tolerance {
                return true;
            }
            // A class that is left unserved says more about where the new site is needed.
            self.some_class_of(slot).or(served)
        } else {
            let position = self.below(self.required.len());
            Some(self.required[position])
        };
        let saved = self.model.sites[old].fixed;
        let Some((site, tolerance)) = class.and_then(|it| self.draw_site(it, tolerance, saved))
        else {
            return false;
        };
        self.flow.close(slot);
        let new = self.flow.open(site);
        if !self.flow.drain(slot) {
            return false;
        }
        self.flow.rebalance_through(new);
        self.flow.added_cost() <= tolerance
    }

    /// A closed site that reaches `class` and the required classes, with what its penalty leaves of
    /// the `tolerance`. The move has `saved` this much fixed cost already.
    fn draw_site(&mut self, class: u32, tolerance: f64, saved: f64) -> Option<(usize, f64)> {
        let mut sites = self.guide.promising.row(class as usize);
        if sites.len() < 2 || self.uniform() < UNGUIDED_SHARE {
            sites = self.model.sites_of.row(class as usize);
        }
        let draws = if self.flow.has_a_free_slot() { DRAWS.min(sites.len()) } else { 0 };
        (0..draws).find_map(|_| {
            let site = sites[self.below(sites.len())] as usize;
            let tolerance = tolerance - self.penalty(site);
            // With variable costs, only the flow can tell what a site saves.
            let is_affordable =
                self.guide.has_variable_costs || self.model.sites[site].fixed - saved <= tolerance;
            self.flow.visits += VISITS_IN_A_SEARCH;
            let is_candidate = tolerance >= 0.0 && is_affordable && !self.open.contains(site);
            (is_candidate && self.reaches_required(site)).then_some((site, tolerance))
        })
    }

    fn reaches_required(&mut self, site: usize) -> bool {
        let classes = self.model.classes_of.row(site);
        self.required.iter().all(|class| {
            self.flow.visits += VISITS_IN_A_SEARCH;
            classes.binary_search(class).is_ok()
        })
    }

    fn penalty(&self, site: usize) -> f64 {
        self.schedule.strength * self.guide.penalties[site]
    }

    fn some_class_of(&mut self, slot: usize) -> Option<u32> {
        let position = self.below(self.flow.service(slot).shares.len());
        self.flow.service(slot).shares.get(position).map(|share| share.class)
    }

    /// A random number between 0 and 1, and never either of them.
    fn uniform(&mut self) -> f64 {
        (f64::from(self.random.next_u32()) + 0.5) / (1_u64 << u32::BITS) as f64
    }

    /// A random whole number below `end`, or 0 if there is none.
    fn below(&mut self, end: usize) -> usize {
        ((u64::from(self.random.next_u32()) * end as u64) >> u32::BITS) as usize
    }
}
