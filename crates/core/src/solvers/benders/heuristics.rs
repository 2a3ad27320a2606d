//! The heuristics, and the share of the effort that each gets.

use super::descent::Descent;
use super::incumbent::Incumbent;
use super::master::Tree;
use super::noise::Noise;
use super::regions::Regions;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::triangle::{INTEGRALITY_TOLERANCE, Point};
use crate::solvers::compact::work;

/// Each heuristic's counted work, as a share of the tree's. Descents from a new incumbent have the
/// first, and all descents together the second.
const INCUMBENT_SHARE: f64 = 1.0;
const DESCENT_SHARE: f64 = 0.1;
const REGION_SHARE: f64 = 0.2;
/// Rounding takes a site that the LP leaves closed as if it had this `x`.
const BASE_PREFERENCE: f64 = 0.01;

pub struct Heuristics<'a> {
    descent: Descent<'a>,
    /// The cost of the last incumbent that the descent could not improve.
    descended_cost: f64,
    /// The part of the descent's work that started from incumbents.
    incumbent_work: u64,
    rounding_work: u64,
    regions: Regions,
    noise: Noise,
    monitor: &'a Monitor<'a>,
}

impl<'a> Heuristics<'a> {
    pub fn new(incumbent: &Incumbent, seed: u64, monitor: &'a Monitor<'a>) -> Self {
        Self {
            descent: Descent::new(&incumbent.subproblems.model, monitor),
            descended_cost: f64::INFINITY,
            incumbent_work: 0,
            rounding_work: 0,
            regions: Regions::new(),
            noise: Noise::new(seed),
            monitor,
        }
    }

    pub fn work(&self) -> u64 {
        self.descent.work() + self.rounding_work + self.regions.work
    }

    pub fn descend(&mut self, incumbent: &mut Incumbent) {
        let before = self.descent.work();
        if self.descent.improve(incumbent.best.clone(), incumbent) {
            self.descended_cost = incumbent.best.cost;
        }
        self.incumbent_work += self.descent.work() - before;
    }

    /// Runs a heuristic that is behind its share of the work. False if none is.
    pub fn take_turn(&mut self, tree: &Tree, tree_work: u64, incumbent: &mut Incumbent) -> bool {
        let is_due = |work: u64, share: f64| (work as f64) < share * tree_work as f64;
        if incumbent.best.cost < self.descended_cost && is_due(self.incumbent_work, INCUMBENT_SHARE)
        {
            self.descend(incumbent);
            return true;
        }
        if tree.master.point.is_empty() {
            return false;
        }
        if is_due(self.descent.work() + self.rounding_work, DESCENT_SHARE) {
            self.round(tree.master.site_point(), incumbent);
            return true;
        }
        let is_due = tree.has_just_split && is_due(self.regions.work, REGION_SHARE);
        if is_due {
            self.regions.search(tree, incumbent, &mut self.noise, self.monitor);
        }
        is_due
    }

    /// Opens as many sites as the LP does, those with the highest `x` first but with some noise,
    /// and descends from there.
    fn round(&mut self, point: &Point, incumbent: &mut Incumbent) {
        let preference: Vec<f64> = point
            .iter()
            .map(|it| (it.openness() + BASE_PREFERENCE) * self.noise.factor())
            .collect();
        let mut sites: Vec<usize> = (0..point.len()).collect();
        sites.sort_by(|&a, &b| preference[b].total_cmp(&preference[a]));
        let count: f64 = point.iter().map(|weights| weights.openness()).sum();
        sites.truncate((count + INTEGRALITY_TOLERANCE) as usize);
        self.rounding_work += work::SITE_IN_A_TRIAL * point.len() as u64;
        let sites = SiteSet::of(point.len(), sites);
        if let Some(plan) = self.descent.complete(sites, &preference) {
            self.descent.improve(plan, incumbent);
        }
    }
}
