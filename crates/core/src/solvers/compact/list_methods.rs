//! The methods on lists that run beside the tree. Their cost follows the eligible pairs, so they
//! still give a bound and solutions where the tree's dense inverse is too slow.

use super::incumbent::Incumbent;
use super::tree::Tree;
use super::tree_state::TreeState;
use crate::list_model::ListModel;
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;
use crate::solvers::lagrangian::Lagrangian;
use crate::solvers::set_cover::CoverSolver;

/// The lists store each pair twice, and are left out where that would take more than 128 MB.
const MAX_PAIRS: usize = 16_000_000;
/// The longest turn, after which the others get theirs.
const TURN: u64 = 2_000_000;
/// Before the tree starts, the cover solver may do this much work for each pair.
const HEAD_START: u64 = 400;
/// See [`share_of_the_cover_solver`].
const SHARE_PER_SITE_IN_THE_GAP: f64 = 0.1;
const SHARE_PER_SITE_OF_A_CLASS: f64 = 0.25;
/// A tree with few classes and few sites is fast whatever their ratio, so fewer count as this many.
const FEW_CLASSES: usize = 400;
const LEAST_SHARE: f64 = 0.25;
const MOST_SHARE: f64 = 3.0;
/// In other models the relaxation starts if the tree is still at its root after this much work,
/// and this much for each pair. It then gets as much work as the tree.
const DELAY: u64 = 200_000_000;
const DELAY_PER_PAIR: u64 = 200;
/// The relaxation is close to its limit after this much work for each pair. It ends there unless it
/// is ahead of the tree.
const TRIAL: u64 = 1000;

enum Method {
    Waiting,
    Cover(ListModel, Box<CoverSolver>),
    Bound(ListModel, Box<Lagrangian>),
    None,
}

pub struct ListMethods {
    method: Method,
    pairs: u64,
    /// The work that the cover solver has earned from the tree's, and the tree's work at that time.
    allowance: u64,
    tree_work: u64,
    /// The relaxation's bound when the tree last heard of its reduced costs.
    shared_bound: f64,
    /// The best bound from any source.
    known_bound: f64,
}

impl ListMethods {
    pub fn new(model: &LoadModel, seed: u64) -> Self {
        let pairs = model.pairs();
        let method = if pairs > MAX_PAIRS {
            Method::None
        } else if model.is_covering() {
            let lists = ListModel::of(model);
            let solver = Box::new(CoverSolver::new(&lists, &[], seed));
            Method::Cover(lists, solver)
        } else {
            Method::Waiting
        };
        let pairs = pairs as u64;
        Self {
            method,
            pairs,
            allowance: HEAD_START * pairs,
            tree_work: 0,
            shared_bound: 0.0,
            known_bound: 0.0,
        }
    }

    pub fn finds_solutions(&self) -> bool {
        matches!(self.method, Method::Cover(..))
    }

    pub fn work(&self) -> u64 {
        match &self.method {
            Method::Cover(_, solver) => solver.work(),
            _ => self.relaxation().map_or(0, Lagrangian::work),
        }
    }

    fn relaxation(&self) -> Option<&Lagrangian> {
        match &self.method {
            Method::Cover(_, solver) => Some(solver.relaxation()),
            Method::Bound(_, relaxation) => Some(relaxation),
            Method::Waiting | Method::None => None,
        }
    }

    /// Returns the better of the component's `bound` and the relaxation's. It also raises the
    /// tree's bounds on the solutions that open each site.
    pub fn exchange_bounds(&mut self, tree: &mut Tree, bound: f64) -> f64 {
        self.known_bound = bound;
        let Some(relaxation) = self.relaxation() else { return bound };
        let own = relaxation.bound();
        if own > self.shared_bound {
            for (bound, &site) in tree.bounds_if_open.iter_mut().zip(&tree.core.rest.sites) {
                *bound = bound.max(own + relaxation.reduced_costs()[site]);
            }
            self.shared_bound = own;
        }
        bound.max(own)
    }

    /// The tree has started again, and no longer has the reduced costs.
    pub fn meet_a_new_tree(&mut self) {
        self.shared_bound = 0.0;
    }

    /// Takes one turn, if it has work in hand.
    pub fn take_turn(&mut self, tree: TreeState, incumbent: &mut Incumbent) -> bool {
        let is_at_the_root = tree.is_in_first_phase || tree.is_cutting_the_root;
        let (tree_work, delay) = (tree.work, DELAY + DELAY_PER_PAIR * self.pairs);
        match &mut self.method {
            Method::Cover(lists, solver) => {
                let share = share_of_the_cover_solver(tree, incumbent, self.known_bound);
                self.allowance += (share * tree_work.saturating_sub(self.tree_work) as f64) as u64;
                self.tree_work = self.tree_work.max(tree_work);
                if solver.work() >= self.allowance {
                    return false;
                }
                let (work, cost) = (self.allowance - solver.work(), incumbent.cost);
                cover(lists, solver, work, incumbent);
                // Where the tree has no chance, a success lets the solver double its work.
                if incumbent.cost < cost && share >= MOST_SHARE {
                    self.allowance = self.allowance.max(2 * solver.work());
                }
                true
            }
            Method::Waiting if is_at_the_root && tree_work > delay => {
                let lists = ListModel::of(incumbent.best.model);
                let relaxation = Box::new(Lagrangian::new(&lists));
                self.method = Method::Bound(lists, relaxation);
                true
            }
            Method::Bound(lists, relaxation) => {
                let is_promising = relaxation.work() < TRIAL * self.pairs
                    || relaxation.bound() >= self.known_bound;
                let is_due = relaxation.work() + delay < tree_work
                    && is_promising
                    && !relaxation.has_converged();
                if is_due {
                    relaxation.advance(lists, incumbent.cutoff(), TURN);
                }
                is_due
            }
            Method::Waiting | Method::None => false,
        }
    }
}

/// The cover solver's work for a unit of the tree's. It grows as the tree's chance of a proof
/// falls. A tree can close a gap of a few open sites' cost, but not one of many. It is also slow
/// while it has many sites for each class, and only a better solution removes them.
fn share_of_the_cover_solver(tree: TreeState, incumbent: &Incumbent, bound: f64) -> f64 {
    let sites_in_the_gap = (1.0 - bound / incumbent.cost) * incumbent.best.ranked.len() as f64;
    let model = &tree.core.rest.model;
    let sites_of_a_class = model.sites.len() as f64 / model.demand.len().max(FEW_CLASSES) as f64;
    (SHARE_PER_SITE_IN_THE_GAP * sites_in_the_gap)
        .max(SHARE_PER_SITE_OF_A_CLASS * sites_of_a_class)
        .clamp(LEAST_SHARE, MOST_SHARE)
}

/// The cover solver and the incumbent each get the other's solution if it is better.
fn cover(lists: &ListModel, solver: &mut CoverSolver, work: u64, incumbent: &mut Incumbent) {
    solver.offer(incumbent.best.ranked.iter().map(|&site| site as u32), incumbent.cost);
    // The incumbent's flow takes time in proportion to the bitsets, so a turn must be longer.
    let bitset_pairs = (lists.sites.len() * lists.demand.len()) as u64;
    solver.advance(lists, work.min(TURN.max(bitset_pairs / 4)));
    if solver.best_cost() < incumbent.cutoff() {
        let sites = solver.best().iter().map(|&site| site as usize);
        incumbent.try_sites(&SiteSet::of(lists.sites.len(), sites));
    }
}
