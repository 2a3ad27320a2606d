//! Column fixing, in the manner of Caprara, Fischetti and Toth: open the sites that the relaxation
//! favours, solve the relaxation of what they leave uncovered, and repeat until nothing is left.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::RngCore;

use crate::list_model::ListModel;
use crate::solvers::lagrangian::Lagrangian;

/// The relaxation does this much work for each pair that is left, before sites are fixed.
const WORK_OF_A_STEP: u64 = 80;
/// Each step fixes this share of the sites that the relaxation opens.
const FIXED_SHARE: f64 = 0.15;
/// Chance raises a site's openness by up to this share, so that dives differ.
const NOISE: f64 = 0.2;
/// A site is not fixed in a step if those fixed before it lower its earnings by more than this
/// share of its cost.
const MAX_OVERLAP: f64 = 0.05;
/// A site that is this open is fixed at once.
const NEARLY_OPEN: f64 = 0.95;
/// A site that is less open than this is not counted as used.
const USED: f64 = 0.01;
/// The counted work of restricting a model, for each of its pairs.
const WORK_OF_A_RESTRICTION: u64 = 12;

pub struct Dive {
    /// What is left to cover, and the index of each of its sites in the whole model.
    rest: ListModel,
    sites: Vec<u32>,
    relaxation: Lagrangian,
    /// The sites that it has opened.
    pub fixed: Vec<u32>,
    /// The sites that some relaxation has used. They can repeat.
    pub used: Vec<u32>,
}

impl Dive {
    /// A dive among these sites, which must cover all classes.
    pub fn new(model: &ListModel, relaxation: &Lagrangian, sites: Vec<u32>) -> Self {
        let classes: Vec<u32> = (0..model.demand.len() as u32).collect();
        let rest = model.restricted(&sites, &classes);
        let relaxation = relaxation.restricted(&rest, &sites, &classes);
        Self { rest, sites, relaxation, fixed: Vec::new(), used: Vec::new() }
    }

    pub fn is_finished(&self) -> bool {
        self.rest.demand.is_empty()
    }

    /// Goes on for at most about this much counted work, and returns the work that it did.
    pub fn advance(&mut self, work: u64, random: &mut ChaCha8Rng) -> u64 {
        let pairs = self.rest.pairs() as u64;
        let (before, enough) = (self.relaxation.work(), WORK_OF_A_STEP * pairs);
        self.relaxation.advance(&self.rest, f64::INFINITY, work.min(enough.saturating_sub(before)));
        let after = self.relaxation.work();
        if after < enough && !self.relaxation.has_converged() {
            return after - before;
        }
        let is_covered = self.fix_sites(random);
        self.drop_covered_classes(&is_covered);
        after - before + WORK_OF_A_RESTRICTION * pairs + self.relaxation.work()
    }

    /// Fixes the most open sites, give or take chance, and returns which classes they cover.
    fn fix_sites(&mut self, random: &mut ChaCha8Rng) -> Vec<bool> {
        let (openness, duals) = (self.relaxation.openness(), self.relaxation.duals());
        let used = (0..self.sites.len()).filter(|&site| openness[site] >= USED);
        self.used.extend(used.map(|site| self.sites[site]));
        let rank = |site: usize| {
            let chance = f64::from(random.next_u32()) / f64::from(u32::MAX);
            (openness[site] * (1.0 + NOISE * chance), site)
        };
        let mut order: Vec<_> = (0..self.sites.len()).map(rank).collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut quota = (FIXED_SHARE * openness.iter().sum::<f64>()).max(1.0) as usize;
        order.truncate(order.iter().filter(|it| it.0 >= NEARLY_OPEN).count() + 2 * quota);
        let mut is_covered = vec![false; self.rest.demand.len()];
        for (_, site) in order {
            let classes = self.rest.classes_of.row(site).iter().map(|&class| class as usize);
            let lost: f64 = classes.clone().filter(|&it| is_covered[it]).map(|it| duals[it]).sum();
            let is_sure = openness[site] >= NEARLY_OPEN;
            if is_sure || (quota > 0 && lost <= MAX_OVERLAP * self.rest.sites[site].fixed) {
                quota = quota.saturating_sub(1);
                classes.for_each(|class| is_covered[class] = true);
                self.fixed.push(self.sites[site]);
            }
        }
        is_covered
    }

    fn drop_covered_classes(&mut self, is_covered: &[bool]) {
        let is_left = |&class: &u32| !is_covered[class as usize];
        let classes: Vec<u32> = (0..is_covered.len() as u32).filter(is_left).collect();
        let is_useful = |&site: &u32| self.rest.classes_of.row(site as usize).iter().any(is_left);
        let sites: Vec<u32> = (0..self.sites.len() as u32).filter(is_useful).collect();
        self.rest = self.rest.restricted(&sites, &classes);
        self.relaxation = self.relaxation.restricted(&self.rest, &sites, &classes);
        self.sites = sites.iter().map(|&site| self.sites[site as usize]).collect();
    }
}
