//! A bound and a cover for a covering model of any size.
//!
//! The Lagrangian relaxation gives the bound, and ranks the sites. The search then runs in episodes
//! of growing length. Each has its own core of promising sites and its own start, because no one
//! choice of these suits every model.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::dive::Dive;
use super::search::{CoverSearch, Style};
use crate::list_model::ListModel;
use crate::solvers::lagrangian::Lagrangian;

/// The relaxation does this much work for each pair before the first episode. After that it gets
/// one part in `RELAXATION_SHARE`, until it converges.
const RELAXATION_HEAD_START: u64 = 200;
const RELAXATION_SHARE: u64 = 4;
/// The cores of successive episodes hold this many sites for each that the relaxation uses.
const CORE_SIZES: [f64; 5] = [1.5, 3.0, 2.0, 4.0, 6.0];
/// A guided search needs no small core, since it avoids high reduced costs by itself.
const GUIDED_CORE_SIZE: f64 = 3.5;
const DIVE_CORE_SIZE: f64 = 8.0;
/// The longest tabu tenures of successive episodes that are not guided.
const TENURES: [u32; 4] = [2, 2, 6, 3];
/// If the bound is below this share of the best cost, the relaxation says too little about good
/// covers for a dive or a guided search.
const NARROW_GAP: f64 = 0.8;
/// The first episode ends after this much work without success, for each pair of its core. Each
/// later one has more patience, by a factor.
const FIRST_PATIENCE: f64 = 2000.0;
const PATIENCE_GROWTH: f64 = 1.2;
/// The longest stretch of work after which the relaxation and the episode change turns.
const TURN: u64 = 2_000_000;
/// The counted work of choosing a core, for each site and each pair of the whole model.
const WORK_OF_A_SITE: u64 = 30;
const WORK_OF_A_PAIR: u64 = 3;

/// A search on a core.
struct Episode {
    core: ListModel,
    /// The index of each of the core's sites in the whole model.
    sites: Vec<u32>,
    search: CoverSearch,
    /// The search's work when it last found a cheaper cover.
    last_success: u64,
}

enum Stage {
    Between,
    Diving(Box<Dive>),
    Searching(Box<Episode>),
}

/// Finds covers and bounds for a covering model. It keeps no reference to its model, so every call
/// must be given the same one.
pub struct CoverSolver {
    relaxation: Lagrangian,
    stage: Stage,
    /// The episodes that have ended.
    episodes: usize,
    patience: f64,
    best: Vec<u32>,
    best_cost: f64,
    random: ChaCha8Rng,
    /// The counted work of all but the relaxation.
    search_work: u64,
}

impl CoverSolver {
    /// The model must be a covering model in which every class has a site. The first cover is the
    /// greedy completion of `start`, whose sites must differ.
    pub fn new(model: &ListModel, start: &[u32], seed: u64) -> Self {
        let first = CoverSearch::new(model, start, &Style::Plain { longest_tenure: 1 }, seed);
        Self {
            relaxation: Lagrangian::new(model),
            stage: Stage::Between,
            episodes: 0,
            patience: FIRST_PATIENCE,
            best: first.best().to_vec(),
            best_cost: first.best_cost(),
            random: ChaCha8Rng::seed_from_u64(seed),
            search_work: first.work(),
        }
    }

    /// The sites of the cheapest cover that it knows.
    pub fn best(&self) -> &[u32] {
        &self.best
    }

    pub fn best_cost(&self) -> f64 {
        self.best_cost
    }

    pub fn relaxation(&self) -> &Lagrangian {
        &self.relaxation
    }

    /// To give the relaxation more than its share of the work.
    pub fn relaxation_mut(&mut self) -> &mut Lagrangian {
        &mut self.relaxation
    }

    /// No cover costs less.
    pub fn bound(&self) -> f64 {
        self.relaxation.bound()
    }

    /// The counted work so far.
    pub fn work(&self) -> u64 {
        self.search_work + self.relaxation.work()
    }

    /// Keeps a cover if it is the cheapest. Later episodes start from it.
    pub fn offer(&mut self, sites: impl Iterator<Item = u32>, cost: f64) {
        if cost < self.best_cost {
            (self.best, self.best_cost) = (sites.collect(), cost);
        }
    }

    /// Goes on for about this much counted work, and says whether it found a cheaper cover.
    pub fn advance(&mut self, model: &ListModel, work: u64) -> bool {
        let (end, before) = (self.work().saturating_add(work), self.best_cost);
        while self.work() < end {
            let turn = (end - self.work()).min(TURN);
            let allowed = RELAXATION_HEAD_START * model.pairs() as u64
                + self.search_work / (RELAXATION_SHARE - 1);
            if self.relaxation.work() < allowed && !self.relaxation.has_converged() {
                let turn = turn.min(allowed - self.relaxation.work());
                self.relaxation.advance(model, f64::INFINITY, turn);
                continue;
            }
            self.stage = match std::mem::replace(&mut self.stage, Stage::Between) {
                Stage::Between => self.begin_episode(model),
                Stage::Diving(dive) => self.dive(model, dive, turn),
                Stage::Searching(episode) => self.search(episode, turn),
            };
        }
        self.best_cost < before
    }

    fn has_a_narrow_gap(&self) -> bool {
        self.bound() >= NARROW_GAP * self.best_cost
    }

    /// Episodes start in turn from a dive, from the best cover, and from a greedy one.
    fn begin_episode(&mut self, model: &ListModel) -> Stage {
        match self.episodes % 3 {
            0 if self.has_a_narrow_gap() => {
                let sites = self.core(model, DIVE_CORE_SIZE, &[]);
                Stage::Diving(Box::new(Dive::new(model, &self.relaxation, sites)))
            }
            1 => self.begin_search(model, &self.best.clone(), &[]),
            _ => self.begin_search(model, &[], &[]),
        }
    }

    fn dive(&mut self, model: &ListModel, mut dive: Box<Dive>, work: u64) -> Stage {
        if dive.is_finished() {
            return self.begin_search(model, &dive.fixed, &dive.used);
        }
        self.search_work += dive.advance(work, &mut self.random);
        Stage::Diving(dive)
    }

    /// The core also gets the sites of `start` and the `wanted` ones.
    fn begin_search(&mut self, model: &ListModel, start: &[u32], wanted: &[u32]) -> Stage {
        let is_guided = self.episodes % 2 == 1 && self.has_a_narrow_gap();
        let size =
            if is_guided { GUIDED_CORE_SIZE } else { CORE_SIZES[self.episodes % CORE_SIZES.len()] };
        let sites = self.core(model, size, &[start, wanted].concat());
        let core = model.restricted(&sites, &(0..model.demand.len() as u32).collect::<Vec<_>>());
        let in_core = |site: &u32| sites.partition_point(|other| other < site) as u32;
        let start: Vec<u32> = start.iter().map(in_core).collect();
        let style = if is_guided {
            let reduced = self.relaxation.reduced_costs();
            Style::Guided { reduced_costs: sites.iter().map(|&it| reduced[it as usize]).collect() }
        } else {
            Style::Plain { longest_tenure: TENURES[self.episodes % TENURES.len()] }
        };
        let search = CoverSearch::new(&core, &start, &style, self.random.next_u64());
        self.search_work += search.work();
        Stage::Searching(Box::new(Episode { last_success: search.work(), core, sites, search }))
    }

    /// An episode ends when it has gone without success for its patience, and for as long as it
    /// took to reach its last success.
    fn search(&mut self, mut episode: Box<Episode>, work: u64) -> Stage {
        let Episode { core, sites, search, last_success } = &mut *episode;
        let patience = (self.patience * core.pairs() as f64) as u64;
        let before = search.work();
        if search.advance(core, work.min(patience).max(1)) {
            *last_success = search.work();
        }
        self.search_work += search.work() - before;
        self.offer(search.best().iter().map(|&site| sites[site as usize]), search.best_cost());
        if search.work() - *last_success < patience.max(*last_success) {
            return Stage::Searching(episode);
        }
        self.episodes += 1;
        self.patience *= PATIENCE_GROWTH;
        Stage::Between
    }

    /// The `wanted` sites and those of least reduced cost, in ascending order. They cover every
    /// class. There are about `size` times as many as the relaxation uses.
    fn core(&mut self, model: &ListModel, size: f64, wanted: &[u32]) -> Vec<u32> {
        let (openness, reduced) = (self.relaxation.openness(), self.relaxation.reduced_costs());
        let rank = |site: usize| if openness[site] > 0.0 { f64::MIN } else { reduced[site] };
        let mut ranks: Vec<f64> = (0..model.sites.len()).map(rank).collect();
        let used = openness.iter().filter(|&&it| it > 0.0).count();
        let last = ((size * used as f64) as usize).min(ranks.len() - 1);
        // The gap is what the reduced costs of a cover's sites can add up to. A site well within
        // its part of that cannot be told from the best, however many such sites there are.
        let negligible = 0.5 * (self.best_cost - self.bound()) / self.best.len() as f64;
        let limit = ranks.select_nth_unstable_by(last, f64::total_cmp).1.max(negligible);
        let mut is_in: Vec<bool> = (0..ranks.len()).map(|site| rank(site) <= limit).collect();
        wanted.iter().for_each(|&site| is_in[site as usize] = true);
        for sites in model.sites_of.iter() {
            let sites = sites.iter().map(|&site| site as usize);
            if !sites.clone().any(|site| is_in[site])
                && let Some(best) = sites.min_by(|&a, &b| rank(a).total_cmp(&rank(b)))
            {
                is_in[best] = true;
            }
        }
        self.search_work +=
            WORK_OF_A_SITE * ranks.len() as u64 + WORK_OF_A_PAIR * model.pairs() as u64;
        (0..ranks.len() as u32).filter(|&site| is_in[site as usize]).collect()
    }
}
