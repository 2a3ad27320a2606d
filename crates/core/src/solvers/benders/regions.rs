//! Regions: short trees in which only some sites may differ from the incumbent.

use std::sync::Arc;

use super::incumbent::Incumbent;
use super::master::step;
use super::master::{Tree, new_tree};
use super::noise::Noise;
use crate::period_model::PeriodModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::triangle::Point;
use crate::solvers::compact::work;

/// Regions start with so many sites. They grow while they are solved, and shrink when they are not.
const FIRST_SIZE: f64 = 20.0;
const MIN_SIZE: f64 = 8.0;
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.8;
/// A region's tree ends after so many passes over the periods, or so many steps.
const MAX_PASSES: u64 = 150;
const MAX_STEPS: usize = 2000;
/// A site on which the LP and the incumbent agree still has this much weight in the choice.
const BASE_DISAGREEMENT: f64 = 0.03;
/// Nearness spreads from a class to its sites, and then so many times through their classes.
const SPREADING_ROUNDS: usize = 2;
/// What is spread in one round, beside what a site has already.
const SPREADING_SHARE: f64 = 0.1;
/// With pair costs, a class's `k`-th cheapest site has the weight `1 / (k + this)`.
const RANK_OFFSET: f64 = 3.0;

pub struct Regions {
    size: f64,
    searched: usize,
    pub work: u64,
}

impl Regions {
    pub fn new() -> Self {
        Self { size: FIRST_SIZE, searched: 0, work: 0 }
    }

    /// Searches one region, chosen with the help of the main tree's point.
    pub fn search<'a>(
        &mut self,
        main: &Tree,
        incumbent: &mut Incumbent,
        noise: &mut Noise,
        monitor: &'a Monitor<'a>,
    ) {
        let subproblems = &main.master.separator.subproblems;
        let open = incumbent.best.open.clone();
        let free = self.choose(&subproblems.model, main.master.site_point(), &open, noise);
        // The incumbent may use sites that the main tree has given up.
        let whole = Arc::clone(&incumbent.subproblems.model);
        let model = Arc::new(whole.restricted(|site| free.contains(site) || open.contains(site)));
        let forced = SiteSet::of(model.sites.len(), open.iter().filter(|&it| !free.contains(it)));
        let mut tree = new_tree(&model, &forced, &incumbent.best, usize::MAX, monitor);
        tree.master.separator.subproblems.binding.clone_from(&subproblems.binding);
        for _ in 0..MAX_STEPS {
            let passes = tree.master.separator.optimality.passes;
            if tree.is_empty() || passes >= MAX_PASSES || monitor.must_stop() {
                break;
            }
            step(&mut tree, incumbent);
        }
        let size = self.size * if tree.is_empty() { GROWTH } else { SHRINKAGE };
        self.size = size.min(whole.sites.len() as f64).max(MIN_SIZE);
        self.searched += 1;
        let pairs = whole.sites_of.entries().len() as u64;
        self.work += tree.master.work() + 2 * SPREADING_ROUNDS as u64 * work::SPARSE_ENTRY * pairs;
    }

    /// In turn: the sites on which the LP's point and the incumbent disagree, those near a random
    /// class, and those that score high on both.
    fn choose(
        &self,
        model: &PeriodModel,
        point: &Point,
        open: &SiteSet,
        noise: &mut Noise,
    ) -> SiteSet {
        let nearness = nearness(model, noise.below(model.classes()));
        let score = |site: usize| {
            let disagreement = (point[site].openness() - f64::from(open.contains(site))).abs();
            match self.searched % 3 {
                0 => disagreement + BASE_DISAGREEMENT,
                1 => nearness[site],
                _ => (disagreement + BASE_DISAGREEMENT) * nearness[site].sqrt(),
            }
        };
        let is_candidate = |&site: &usize| model.sites[site].most > 0;
        let sites = (0..point.len()).filter(is_candidate);
        let mut scored: Vec<(f64, usize)> =
            sites.map(|it| (score(it) * noise.factor(), it)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        SiteSet::of(point.len(), scored.iter().take(self.size as usize).map(|it| it.1))
    }
}

/// How near each site is to a class. Sites are near each other if the same classes rank them high.
fn nearness(model: &PeriodModel, centre: usize) -> Vec<f64> {
    let ranked = |class: usize| {
        let sites = model.sites_of.row(class);
        let weight = move |rank: usize| match model.has_pair_costs {
            true => 1.0 / (rank as f64 + RANK_OFFSET),
            false => 1.0 / sites.len() as f64,
        };
        sites.iter().enumerate().map(move |(rank, &site)| (site as usize, weight(rank)))
    };
    let mut nearness = vec![0.0; model.sites.len()];
    ranked(centre).for_each(|(site, weight)| nearness[site] = weight);
    for _ in 0..SPREADING_ROUNDS {
        let before = nearness.clone();
        for class in 0..model.classes() {
            let own: f64 = ranked(class).map(|(site, weight)| before[site] * weight).sum();
            ranked(class)
                .for_each(|(site, weight)| nearness[site] += SPREADING_SHARE * own * weight);
        }
    }
    nearness
}
