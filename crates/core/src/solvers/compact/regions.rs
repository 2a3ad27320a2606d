//! Large-neighbourhood search for covering models: a region of the incumbent is solved afresh and
//! exactly, while the open sites outside it stay. Presolve leaves little but the region.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::incumbent::Incumbent;
use super::presolve::Presolved;
use super::tree::Tree;
use super::work;
use crate::bits;
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;

/// The open sites in the first region. Later ones grow while they are solved, and else shrink.
const FIRST_SIZE: usize = 16;
/// The counted work that a region's tree may do.
const WORK_OF_A_REGION: u64 = 10_000_000;
/// The classes that a site is taken to share with a region that it does not touch.
const UNRELATED_SITE_WEIGHT: f64 = 0.01;

pub struct Regions {
    size: usize,
    random: ChaCha8Rng,
}

impl Regions {
    pub fn new(seed: u64) -> Self {
        Self { size: FIRST_SIZE, random: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// A region of more than half the solution is no easier than the whole.
    pub fn suits(incumbent: &Incumbent) -> bool {
        incumbent.best.ranked.len() >= 2 * FIRST_SIZE
    }

    /// Solves one region, with the `allowed` sites, and returns its counted work.
    pub fn improve<'a>(
        &mut self,
        model: &Arc<LoadModel>,
        allowed: &SiteSet,
        incumbent: &mut Incumbent,
        monitor: &'a Monitor<'a>,
    ) -> u64 {
        let outside = self.sites_outside_a_region(model, &incumbent.best.ranked);
        let core = Presolved::new(model, allowed, &outside, monitor).core();
        let mut work = work::SITE_IN_PRESOLVE * model.sites.len() as u64;
        let mut is_solved = true;
        if let Some((bound, used)) = core.rest.model.relaxation() {
            incumbent.try_sites(&core.sites_with(|site| used.contains(site)));
            if core.forced_cost + bound < incumbent.cutoff() {
                let mut tree = Tree::new(core, incumbent.cost, usize::MAX, monitor);
                while !tree.is_empty()
                    && tree.master.work() < WORK_OF_A_REGION
                    && !monitor.must_stop()
                {
                    tree.step(incumbent);
                }
                is_solved = tree.is_empty();
                work += tree.master.work();
            }
        }
        let size = if is_solved { self.size + 1 } else { self.size * 7 / 8 };
        self.size = size.min(incumbent.best.ranked.len() * 3 / 4).max(2);
        work
    }

    /// The region starts at a random open site. It grows by the open site that shares most classes
    /// with it, give or take chance.
    fn sites_outside_a_region(&mut self, model: &LoadModel, open: &[usize]) -> Vec<usize> {
        let (mut outside, mut region) = (open.to_vec(), bits::empty(model.demand.len()));
        for _ in 0..self.size.min(open.len()) {
            let mut closeness = |&site: &usize| {
                let classes = model.classes_of.row(site);
                let shared = bits::common(classes, &region).count() as f64;
                (shared + UNRELATED_SITE_WEIGHT) * f64::from(self.random.next_u32())
            };
            let scores = outside.iter().map(&mut closeness).enumerate();
            let nearest = scores.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(at, _)| at);
            bits::unite(&mut region, model.classes_of.row(outside.swap_remove(nearest)));
        }
        outside
    }
}
