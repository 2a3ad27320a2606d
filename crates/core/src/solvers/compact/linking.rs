//! Exact separation of flow inequalities, by Dinic's maximum flow.
//!
//! A site gives no more than its load in all, and no more than `demand * x` to any one class. The
//! second limit is what the strong formulation adds, and the integer flows of `network.rs` have no
//! place for it. Only the sets found here are used, so floating point does no harm.

use rustc_hash::FxHashMap;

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

#[derive(Clone, Copy, Default)]
struct Arc {
    head: u32,
    /// The position of the arc in the other direction.
    reverse: u32,
    room: f64,
}

/// Classes that reach the same sites among those that the LP uses. Their limits are in proportion
/// to their demands, so one node stands for all of them.
struct Group {
    classes: Vec<usize>,
    demand: f64,
}

/// The groups are the first nodes, and the sites follow.
pub struct LinkedFlow {
    classes: usize,
    groups: Vec<Group>,
    /// Sorted by their tails.
    arcs: Vec<Arc>,
    /// Where each node's arcs start, and lastly their number.
    first_arc: Vec<usize>,
    /// What a group still lacks, or a site can still give.
    left: Vec<f64>,
    /// Each node's distance to a site that can still give something.
    levels: Vec<u32>,
    /// For each node, the first arc that the present phase has not used up.
    next_arc: Vec<usize>,
    pub visits: u64,
}

fn groups_of(model: &LoadModel, used: &SiteSet) -> Vec<Group> {
    let (mut groups, mut sites) = (Vec::new(), Vec::new());
    let mut positions: FxHashMap<Vec<u64>, usize> = FxHashMap::default();
    for (class, &demand) in model.demand.iter().enumerate() {
        sites.clear();
        sites.extend(model.sites_of.row(class).iter().zip(used.words()).map(|(a, b)| a & b));
        let position = positions.get(&sites).copied().unwrap_or_else(|| {
            positions.insert(sites.clone(), groups.len());
            groups.push(Group { classes: Vec::new(), demand: 0.0 });
            groups.len() - 1
        });
        groups[position].classes.push(class);
        groups[position].demand += demand as f64;
    }
    groups
}

impl LinkedFlow {
    /// `None` if it would have too many arcs.
    pub fn new(model: &LoadModel, ranges: &[LoadRange], point: &Point) -> Option<Self> {
        let classes = model.demand.len();
        let used = SiteSet::with(point.len(), |site| point[site].openness() > ZERO_TOLERANCE);
        let pairs: usize = used.iter().map(|site| bits::count(model.classes_of.row(site))).sum();
        if pairs > MAX_LINKED_PAIRS.min(MAX_PAIRS_PER_CLASS * classes) {
            return None;
        }
        let groups = groups_of(model, &used);
        let sites_of =
            |group: &Group| bits::common(model.sites_of.row(group.classes[0]), used.words());
        let loads = ranges.iter().zip(point).map(|(range, weights)| range.load(weights));
        let left: Vec<f64> = groups.iter().map(|group| group.demand).chain(loads).collect();
        let mut first_arc = vec![0; left.len() + 1];
        for (node, group) in groups.iter().enumerate() {
            for site in sites_of(group) {
                first_arc[node + 1] += 1;
                first_arc[groups.len() + site + 1] += 1;
            }
        }
        (0..left.len()).for_each(|node| first_arc[node + 1] += first_arc[node]);
        let (mut arcs, mut next_arc) =
            (vec![Arc::default(); first_arc[left.len()]], first_arc.clone());
        for (node, group) in groups.iter().enumerate() {
            for site in sites_of(group) {
                let (room, head) = (group.demand * point[site].openness(), groups.len() + site);
                let (forward, back) = (next_arc[node], next_arc[head]);
                arcs[forward] = Arc { head: head as u32, reverse: back as u32, room };
                arcs[back] = Arc { head: node as u32, reverse: forward as u32, room: 0.0 };
                (next_arc[node], next_arc[head]) = (forward + 1, back + 1);
            }
        }
        let (levels, visits) = (Vec::new(), (arcs.len() + classes) as u64);
        Some(Self { classes, groups, arcs, first_arc, left, levels, next_arc, visits })
    }

    /// Sets of classes that are short after a maximum flow and share no site's load.
    pub fn short_sets(&mut self) -> Vec<Vec<u64>> {
        while self.set_levels() {
            self.next_arc.copy_from_slice(&self.first_arc);
            for group in 0..self.groups.len() {
                if self.left[group] > NEGLIGIBLE && self.levels[group] < MAX_LEVEL {
                    self.left[group] -= self.push(group, self.left[group]);
                }
            }
        }
        let is_short =
            |&group: &usize| self.left[group] > SHORTAGE_TOLERANCE * self.groups[group].demand;
        let mut remaining = self.reached_from_unserved_groups();
        let short = (0..self.groups.len()).filter(is_short);
        short.filter_map(|group| self.take_region(group, &mut remaining)).collect()
    }

    fn arcs_from(&self, node: usize) -> &[Arc] {
        &self.arcs[self.first_arc[node]..self.first_arc[node + 1]]
    }

    /// Searches backwards from the sites that can still give something, so that [`Self::push`]
    /// meets no dead end at first. False if it reaches no group that lacks something.
    fn set_levels(&mut self) -> bool {
        let sites = self.groups.len()..self.left.len();
        let mut queue: Vec<usize> = sites.filter(|&site| self.left[site] > NEGLIGIBLE).collect();
        self.levels.clear();
        self.levels.resize(self.left.len(), UNREACHED);
        queue.iter().for_each(|&site| self.levels[site] = 0);
        let (mut next, mut has_path) = (0, false);
        while let Some(&node) = queue.get(next).filter(|&&node| self.levels[node] < MAX_LEVEL) {
            next += 1;
            has_path |= node < self.groups.len() && self.left[node] > NEGLIGIBLE;
            let arcs = &self.arcs[self.first_arc[node]..self.first_arc[node + 1]];
            self.visits += arcs.len() as u64;
            for &Arc { head, reverse, .. } in arcs {
                if self.levels[head as usize] == UNREACHED
                    && self.arcs[reverse as usize].room > NEGLIGIBLE
                {
                    self.levels[head as usize] = self.levels[node] + 1;
                    queue.push(head as usize);
                }
            }
        }
        has_path
    }

    /// Passes up to `most` on along falling levels, and returns how much.
    fn push(&mut self, node: usize, most: f64) -> f64 {
        if self.levels[node] == 0 {
            let given = most.min(self.left[node]);
            self.left[node] -= given;
            return given;
        }
        let mut rest = most;
        while rest > NEGLIGIBLE && self.next_arc[node] < self.first_arc[node + 1] {
            let arc = self.next_arc[node];
            let Arc { head, reverse, room } = self.arcs[arc];
            if self.levels[head as usize] == self.levels[node] - 1 && room > NEGLIGIBLE {
                let passed = self.push(head as usize, rest.min(room));
                self.arcs[arc].room -= passed;
                self.arcs[reverse as usize].room += passed;
                rest -= passed;
            }
            self.next_arc[node] += usize::from(rest > NEGLIGIBLE);
            self.visits += 1;
        }
        most - rest
    }

    /// For each node, whether it is on the groups' side of the minimum cut.
    fn reached_from_unserved_groups(&self) -> Vec<bool> {
        let mut pending: Vec<usize> =
            (0..self.groups.len()).filter(|&group| self.left[group] > NEGLIGIBLE).collect();
        let mut is_reached = vec![false; self.left.len()];
        pending.iter().for_each(|&group| is_reached[group] = true);
        while let Some(node) = pending.pop() {
            let open = self.arcs_from(node).iter().filter(|arc| arc.room > NEGLIGIBLE);
            let heads = open.map(|arc| arc.head as usize);
            pending.extend(heads.filter(|&head| !std::mem::replace(&mut is_reached[head], true)));
        }
        is_reached
    }

    /// Removes the nodes that are connected to this group from the `remaining` ones, and returns
    /// their classes. It is `None` if an earlier call has taken them.
    fn take_region(&self, group: usize, remaining: &mut [bool]) -> Option<Vec<u64>> {
        let mut take = |node: usize| std::mem::take(&mut remaining[node]);
        take(group).then_some(())?;
        let (mut region, mut pending) = (bits::empty(self.classes), vec![group]);
        while let Some(node) = pending.pop() {
            let classes = self.groups.get(node).into_iter().flat_map(|group| &group.classes);
            classes.for_each(|&class| bits::insert(&mut region, class));
            let heads = self.arcs_from(node).iter().map(|arc| arc.head as usize);
            pending.extend(heads.filter(|&head| take(head)));
        }
        Some(region)
    }
}
