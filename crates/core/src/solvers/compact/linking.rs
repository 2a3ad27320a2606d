//! Exact separation of flow inequalities, by Dinic's maximum flow.
//!
//! A site gives no more than its load in all, and no more than `demand * x` to any one class. The
//! second limit is what the strong formulation adds, and the integer flows of `network.rs` have no
//! place for it. Only the sets found here are used, so floating point does no harm.

use super::triangle::{LoadRange, Point, ZERO_TOLERANCE};
use crate::bits;
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;

/// Less than this share of a unit is no flow.
const NEGLIGIBLE: f64 = 1e-7;
/// A class that lacks less than this share of its demand counts as served.
const SHORTAGE_TOLERANCE: f64 = 1e-5;
/// The flow gives up on longer paths, which keeps its recursion shallow.
const MAX_LEVEL: u32 = 1000;
/// Where classes reach more of the LP's sites than this, no one site's limit matters.
const MAX_PAIRS_PER_CLASS: usize = 100;
/// These take 40 MB.
const MAX_LINKED_PAIRS: usize = 1_000_000;
const UNREACHED: u32 = u32::MAX;

/// Arcs come in pairs, and `index ^ 1` is an arc's reverse.
struct Arc {
    head: u32,
    room: f64,
}

/// The classes are the first nodes, and the sites follow.
pub struct LinkedFlow {
    classes: usize,
    arcs: Vec<Arc>,
    arcs_from: Vec<Vec<u32>>,
    /// What a class still lacks, or a site can still give.
    left: Vec<f64>,
    levels: Vec<u32>,
    /// For each node, how many of its arcs the present phase has used up.
    spent: Vec<usize>,
    pub visits: u64,
}

impl LinkedFlow {
    /// `None` if it would have too many arcs.
    pub fn new(model: &LoadModel, ranges: &[LoadRange], point: &Point) -> Option<Self> {
        let classes = model.demand.len();
        let demands = model.demand.iter().map(|&units| units as f64);
        let loads = ranges.iter().zip(point).map(|(range, weights)| range.load(weights));
        let left: Vec<f64> = demands.chain(loads).collect();
        let used = SiteSet::with(point.len(), |site| point[site].openness() > ZERO_TOLERANCE);
        let pairs: usize = used.iter().map(|site| bits::count(model.classes_of.row(site))).sum();
        if pairs > MAX_LINKED_PAIRS.min(MAX_PAIRS_PER_CLASS * classes) {
            return None;
        }
        let (mut arcs, mut arcs_from) = (Vec::new(), vec![Vec::new(); left.len()]);
        for (class, demand) in left[..classes].iter().enumerate() {
            for site in bits::common(model.sites_of.row(class), used.words()) {
                let room = demand * point[site].openness();
                for (tail, head, room) in
                    [(class, classes + site, room), (classes + site, class, 0.0)]
                {
                    arcs_from[tail].push(arcs.len() as u32);
                    arcs.push(Arc { head: head as u32, room });
                }
            }
        }
        let (levels, spent, visits) = (Vec::new(), Vec::new(), arcs.len() as u64);
        Some(Self { classes, arcs, arcs_from, left, levels, spent, visits })
    }

    /// Sets of classes that are short after a maximum flow and share no site's load.
    pub fn short_sets(&mut self, demand: &[u64]) -> Vec<Vec<u64>> {
        while self.set_levels() {
            self.spent.clear();
            self.spent.resize(self.left.len(), 0);
            for class in 0..self.classes {
                if self.levels[class] == 0 {
                    self.left[class] -= self.push(class, self.left[class]);
                }
            }
        }
        let is_short =
            |&class: &usize| self.left[class] > SHORTAGE_TOLERANCE * demand[class] as f64;
        let short: Vec<usize> = (0..self.classes).filter(is_short).collect();
        short.into_iter().filter_map(|class| self.take_region(class)).collect()
    }

    /// Distances from the classes that lack something. False if no site with load left is reached.
    fn set_levels(&mut self) -> bool {
        let mut queue: Vec<usize> =
            (0..self.classes).filter(|&it| self.left[it] > NEGLIGIBLE).collect();
        self.levels.clear();
        self.levels.resize(self.left.len(), UNREACHED);
        queue.iter().for_each(|&class| self.levels[class] = 0);
        let (mut next, mut has_path) = (0, false);
        while let Some(&node) = queue.get(next) {
            next += 1;
            has_path |= node >= self.classes && self.left[node] > NEGLIGIBLE;
            self.visits += self.arcs_from[node].len() as u64;
            for &arc in &self.arcs_from[node] {
                let Arc { head, room } = self.arcs[arc as usize];
                if room > NEGLIGIBLE && self.levels[head as usize] == UNREACHED {
                    self.levels[head as usize] = self.levels[node] + 1;
                    queue.push(head as usize);
                }
            }
        }
        has_path && self.levels.iter().all(|&level| level == UNREACHED || level < MAX_LEVEL)
    }

    /// Passes up to `most` on along rising levels, and returns how much.
    fn push(&mut self, node: usize, most: f64) -> f64 {
        let mut rest = most;
        if node >= self.classes {
            let given = rest.min(self.left[node]);
            self.left[node] -= given;
            rest -= given;
        }
        while rest > NEGLIGIBLE
            && let Some(&arc) = self.arcs_from[node].get(self.spent[node])
        {
            let Arc { head, room } = self.arcs[arc as usize];
            if room > NEGLIGIBLE && self.levels[head as usize] == self.levels[node] + 1 {
                let passed = self.push(head as usize, rest.min(room));
                self.arcs[arc as usize].room -= passed;
                self.arcs[arc as usize ^ 1].room += passed;
                rest -= passed;
            }
            self.spent[node] += usize::from(rest > NEGLIGIBLE);
            self.visits += 1;
        }
        most - rest
    }

    /// The classes connected to this one among the nodes that the last search reached, unless an
    /// earlier call has taken them.
    fn take_region(&mut self, class: usize) -> Option<Vec<u64>> {
        let mut take =
            |node: usize| std::mem::replace(&mut self.levels[node], UNREACHED) != UNREACHED;
        take(class).then_some(())?;
        let (mut region, mut pending) = (bits::empty(self.classes), vec![class]);
        while let Some(node) = pending.pop() {
            if node < self.classes {
                bits::insert(&mut region, node);
            }
            let heads =
                self.arcs_from[node].iter().map(|&arc| self.arcs[arc as usize].head as usize);
            pending.extend(heads.filter(|&head| take(head)));
        }
        Some(region)
    }
}
