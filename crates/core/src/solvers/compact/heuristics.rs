//! Which heuristic runs when. Each has a share of the tree's counted work, and earns more by
//! success.

use std::sync::Arc;

use super::incumbent::Incumbent;
use super::list_methods::ListMethods;
use super::regions::Regions;
use super::tree_state::TreeState;
use super::triangle::ZERO_TOLERANCE;
use super::work;
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::local_search::Weighting;

/// How long the tabu search tries for the first solution, and later ones.
const FIRST_PATIENCE: usize = 2;
const PATIENCE: usize = 30;
/// Each heuristic's work for a unit of the tree's. With variable costs, which the weighting search
/// does not see, it has only what it earns.
const TABU_SHARE: f64 = 0.07;
const WEIGHTING_SHARE: f64 = 0.25;
const REGION_SHARE: f64 = 0.1;
/// Success raises a share by no more than this, so that the bound keeps moving.
const MAX_BONUS: u64 = 2;
/// The longest turns, after which the others get theirs.
const TABU_TURN: u64 = 100_000_000;
const WEIGHTING_TURN: u64 = 1_000_000;
/// Before the tree starts, the weighting search may do this much work for each eligible pair.
const WEIGHTING_HEAD_START: u64 = 200;
/// The weighting search stores each pair twice, and is left out where that would take more than 64
/// MB.
const MAX_WEIGHTING_PAIRS: usize = 4_000_000;
/// A first bound below this share of the first cost shows that the plain LP has opened many sites
/// for a sliver each. The first thing then is to do with fewer.
const WIDE_GAP: f64 = 0.5;

/// A heuristic's counted work.
#[derive(Default)]
struct WorkBudget {
    spent: u64,
    head_start: u64,
    /// Twice what it had spent at its last success.
    earned: u64,
}

impl WorkBudget {
    /// What it may spend now.
    fn remaining(&self, share: f64, tree_work: u64) -> u64 {
        let bonus = self.earned.clamp(self.head_start, self.head_start + MAX_BONUS * tree_work);
        (bonus + (share * tree_work as f64) as u64).saturating_sub(self.spent)
    }

    fn charge(&mut self, work: u64, has_succeeded: bool) {
        self.spent += work.max(1);
        if has_succeeded {
            self.earned = 2 * self.spent;
        }
    }
}

pub struct Heuristics<'a> {
    model: &'a Arc<LoadModel>,
    pub on_lists: ListMethods,
    /// Not for a covering model.
    weighting: Option<Weighting<'a>>,
    /// Only for a covering model.
    regions: Option<Regions>,
    of_tabu: WorkBudget,
    of_weighting: WorkBudget,
    of_regions: WorkBudget,
    is_first_search_due: bool,
    /// The tabu search was still improving when its last turn ended.
    is_descending: bool,
    seed: u64,
    monitor: &'a Monitor<'a>,
}

impl<'a> Heuristics<'a> {
    /// `bound` is that of the plain LP.
    pub fn new(
        model: &'a Arc<LoadModel>,
        incumbent: &Incumbent,
        bound: f64,
        seed: u64,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        let mut heuristics = Self {
            model,
            on_lists: ListMethods::new(model, seed),
            weighting: None,
            regions: model.is_covering().then(|| Regions::new(seed)),
            of_tabu: WorkBudget::default(),
            of_weighting: WorkBudget::default(),
            of_regions: WorkBudget::default(),
            is_first_search_due: false,
            is_descending: false,
            seed,
            monitor,
        };
        if model.has_variable_costs() && bound >= WIDE_GAP * incumbent.cost {
            heuristics.is_first_search_due = true;
        } else if heuristics.regions.is_none() && model.pairs() <= MAX_WEIGHTING_PAIRS {
            let usable = SiteSet::with(model.sites.len(), |site| model.sites[site].max > 0);
            heuristics.weighting = Some(Weighting::new(model, usable, &incumbent.best.open, seed));
            heuristics.of_weighting.head_start = WEIGHTING_HEAD_START * model.pairs() as u64;
        }
        heuristics
    }

    /// Makes a short tabu search from the first solution, if that suits the model and is not done
    /// yet.
    pub fn make_first_search(&mut self, incumbent: &mut Incumbent) {
        if std::mem::take(&mut self.is_first_search_due) {
            self.run_tabu(&incumbent.best.open.clone(), FIRST_PATIENCE, incumbent);
        }
    }

    pub fn work(&self) -> u64 {
        self.of_tabu.spent + self.of_weighting.spent + self.of_regions.spent + self.on_lists.work()
    }

    /// From now on the weighting search opens only these sites.
    pub fn narrow(&mut self, allowed: SiteSet, incumbent: &Incumbent) {
        self.on_lists.meet_a_new_tree();
        if let Some(weighting) = &mut self.weighting {
            *weighting = Weighting::new(self.model, allowed, &incumbent.best.open, self.seed);
        }
    }

    /// Gives one turn to a heuristic that has work in hand. False if none has.
    pub fn take_turn(&mut self, tree: TreeState, incumbent: &mut Incumbent) -> bool {
        self.on_lists.take_turn(tree, incumbent)
            || self.weighting_turn(tree.work, incumbent)
            || self.tabu_turn(tree, incumbent)
            || self.region_turn(tree, incumbent)
    }

    fn weighting_turn(&mut self, tree_work: u64, incumbent: &mut Incumbent) -> bool {
        let share = if self.model.has_variable_costs() { 0.0 } else { WEIGHTING_SHARE };
        let work = self.of_weighting.remaining(share, tree_work).min(WEIGHTING_TURN);
        let Some(weighting) = self.weighting.as_mut().filter(|_| work > 0) else { return false };
        let (visits, cost) = (weighting.visits(), incumbent.cost);
        let found = weighting.find_below(incumbent.cutoff(), work.div_ceil(work::WEIGHTING_VISIT));
        found.inspect(|sites| incumbent.try_sites(sites));
        let work = work::WEIGHTING_VISIT * (weighting.visits() - visits);
        self.of_weighting.charge(work, incumbent.cost < cost);
        true
    }

    /// The tabu search starts from the sites of a node's final LP, which can serve all demand.
    /// While there is no such LP yet, or it has not finished a descent, it starts from the
    /// incumbent.
    fn tabu_turn(&mut self, tree: TreeState, incumbent: &mut Incumbent) -> bool {
        let has_other = self.weighting.is_some() || self.on_lists.finds_solutions();
        let is_needed = self.model.has_variable_costs() || !has_other;
        if !is_needed || self.of_tabu.remaining(TABU_SHARE, tree.work) == 0 {
            return false;
        }
        let start = if self.is_descending || tree.is_cutting_the_root {
            incumbent.best.open.clone()
        } else if let Some(point) = tree.split_point {
            tree.core.sites_with(|site| point[site].openness() > ZERO_TOLERANCE)
        } else {
            return false;
        };
        self.run_tabu(&start, PATIENCE, incumbent);
        true
    }

    fn run_tabu(&mut self, start: &SiteSet, patience: usize, incumbent: &mut Incumbent) {
        let cost = incumbent.cost;
        let work = incumbent.search_from(start, patience, TABU_TURN);
        self.is_descending = work >= TABU_TURN && incumbent.cost < cost;
        self.of_tabu.charge(work, self.is_descending);
    }

    fn region_turn(&mut self, tree: TreeState, incumbent: &mut Incumbent) -> bool {
        let is_due = !tree.is_in_first_phase
            && Regions::suits(incumbent)
            && self.of_regions.remaining(REGION_SHARE, tree.work) > 0;
        let Some(regions) = self.regions.as_mut().filter(|_| is_due) else { return false };
        let (allowed, cost) = (tree.core.sites_with(|_| true), incumbent.cost);
        let work = regions.improve(self.model, &allowed, incumbent, self.monitor);
        self.of_regions.charge(work, incumbent.cost < cost);
        true
    }
}
