//! Branch and cut: take the open node with the lowest bound, and dive from it until the dive is
//! pruned.

use super::branching::Brancher;
use super::incumbent::Incumbent;
use super::master::{Allowance, Master, Rounds, Separation};
use super::node::{Branch, Node, OpenNodes, Origin, PerSide, Side};
use super::presolve::Core;
use super::separation::{Effort, Separator};
use super::triangle::{Domain, is_integer};
use crate::solvers::Monitor;
use crate::solvers::threads::Shared;

/// An easy model is solved sooner by branching than by cutting. So the first phase of the search
/// uses few cuts. If it has not finished within this much counted work for each site, the search
/// returns to the root.
const FIRST_PHASE_WORK: u64 = 100_000;
const IN_THE_FIRST_PHASE: Allowance = Allowance { effort: Effort::Full, rounds: 2 };
const AT_THE_ROOT: Allowance = Allowance { effort: Effort::Exact, rounds: 100 };
const AT_THE_TOP_OF_A_DIVE: Allowance = Allowance { effort: Effort::Exact, rounds: 2 };
const ELSEWHERE: Allowance = Allowance { effort: Effort::Feasibility, rounds: 0 };
/// The share of the counted work that separation may take below the root.
const SEPARATION_SHARE: f64 = 0.15;
/// Between children of equal bound, a dive opens the site if its `x` is above this. Opening keeps a
/// node feasible, so it is favoured.
const DIVE_OPENS_ABOVE: f64 = 0.3;

/// What a tree needs of the best solution so far. `C` says what the tree's sites stand for.
pub trait BestSolution<C> {
    fn cost(&self) -> f64;

    /// A node whose bound reaches this holds nothing worth finding.
    fn cutoff(&self) -> f64;

    /// Evaluates a choice among the tree's sites exactly, and keeps it if it is the best.
    fn try_choice(&mut self, core: &C, is_open: impl Fn(usize) -> bool);
}

impl BestSolution<Core> for Incumbent<'_> {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn cutoff(&self) -> f64 {
        Incumbent::cutoff(self)
    }

    fn try_choice(&mut self, core: &Core, is_open: impl Fn(usize) -> bool) {
        self.try_sites(&core.sites_with(is_open));
    }
}

pub struct Tree<'a, S = Separator, C = Core> {
    pub core: C,
    pub master: Master<'a, S>,
    /// What every solution costs at the least, before any LP is solved.
    least_cost: f64,
    brancher: Brancher,
    /// Each site's domain before any fixing.
    root_domains: Vec<Domain>,
    /// For each site, the root's bound on the solutions that open it.
    pub bounds_if_open: Vec<f64>,
    /// The node in hand, whose fixings are in the LP.
    current: Option<(Node, Rounds)>,
    /// Shared with every [fork](Self::fork).
    open_nodes: Shared<OpenNodes>,
    pub is_in_first_phase: bool,
    /// The last step split a node, and the master still holds that node's point.
    pub has_just_split: bool,
    monitor: &'a Monitor<'a>,
}

impl<'a> Tree<'a> {
    /// A search for solutions that cost at most `known_cost`, which must be above the forced cost.
    pub fn new(core: Core, known_cost: f64, queue_bytes: usize, monitor: &'a Monitor<'a>) -> Self {
        let master = Master::new(&core.rest.model, core.forced_cost, known_cost, monitor);
        let least_cost = core.forced_cost;
        Self::over(master, core, least_cost, queue_bytes)
    }
}

impl<'a, S: Separation, C> Tree<'a, S, C> {
    /// A search within the master's present domains.
    pub fn over(master: Master<'a, S>, core: C, least_cost: f64, queue_bytes: usize) -> Self {
        let root_domains = master.site_domains().to_vec();
        let sites = root_domains.len();
        Self {
            brancher: Brancher::new(sites),
            open_nodes: Shared::new(OpenNodes::new(sites, queue_bytes)),
            current: Some((Node::root(sites, least_cost), Rounds::new(IN_THE_FIRST_PHASE, true))),
            bounds_if_open: vec![0.0; sites],
            is_in_first_phase: true,
            has_just_split: false,
            monitor: master.monitor,
            core,
            master,
            least_cost,
            root_domains,
        }
    }

    /// A tree for another thread. It has a copy of the LP and its cuts, and no node in hand. It
    /// takes open nodes from the same queue as this tree, and adds its own there.
    pub fn fork(&self) -> Self
    where
        S: Clone,
        C: Clone,
    {
        Self {
            core: self.core.clone(),
            master: self.master.clone(),
            brancher: self.brancher.clone(),
            root_domains: self.root_domains.clone(),
            bounds_if_open: Vec::new(),
            current: None,
            open_nodes: self.open_nodes.clone(),
            has_just_split: false,
            ..*self
        }
    }

    /// Whether the root is finished for good, so that the tree may be forked.
    pub fn is_past_the_root(&self) -> bool {
        !self.is_in_first_phase && !self.is_cutting_the_root()
    }

    /// Whether it has no node in hand. Without forks, no node is left then.
    pub fn is_empty(&self) -> bool {
        self.current.is_none()
    }

    /// Takes an open node unless it has one in hand, and says whether it has one now. A fork may
    /// have added nodes since this tree found the queue empty.
    pub fn find_work(&mut self, cutoff: f64) -> bool {
        if self.is_empty() {
            self.has_just_split = false;
            self.start_dive(cutoff);
        }
        !self.is_empty()
    }

    /// In the full rounds that follow the first phase.
    pub fn is_cutting_the_root(&self) -> bool {
        !self.is_in_first_phase
            && self.current.as_ref().is_some_and(|(node, _)| node.origin.is_none())
    }

    #[cfg(test)]
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let (current, open) = (self.current.iter().map(|(node, _)| node), self.open_nodes.lock());
        current.chain(open.iter()).cloned().collect::<Vec<_>>().into_iter()
    }

    /// The lowest bound among the node in hand and the open nodes; infinite if there are none.
    pub fn lowest_bound(&self) -> f64 {
        let current = self.current.as_ref().map_or(f64::INFINITY, |(node, _)| node.bound);
        current.min(self.open_nodes.lock().lowest_bound())
    }

    /// Makes one round of cuts at the node in hand. If that was its last, the node is pruned or
    /// split.
    pub fn step(&mut self, incumbent: &mut impl BestSolution<C>) {
        self.has_just_split = false;
        if self.is_in_first_phase
            && self.master.work() > FIRST_PHASE_WORK * self.root_domains.len() as u64
        {
            self.return_to_the_root();
        }
        let Some((mut node, mut rounds)) = self.current.take() else { return };
        let goes_on = self.master.cut_round(&mut rounds, incumbent.cutoff());
        node.bound = node.bound.max(rounds.bound);
        if node.origin.is_none() {
            self.raise_bounds_if_open(rounds.bound);
        }
        if goes_on || self.monitor.must_stop() {
            self.current = Some((node, rounds));
            return;
        }
        let branch = self.conclude(&mut node, rounds.bound, incumbent);
        let cutoff = incumbent.cutoff();
        match branch.and_then(|branch| self.split(&node, branch, cutoff)) {
            Some(child) => self.enter(child, ELSEWHERE),
            None => self.start_dive(cutoff),
        }
        self.has_just_split = branch.is_some();
    }

    /// As [`Self::step`], and returns its counted work.
    pub fn counted_step(&mut self, incumbent: &mut impl BestSolution<C>) -> u64 {
        let before = self.master.work();
        self.step(incumbent);
        (self.master.work() - before).max(1)
    }

    /// Keeps the cuts and the pseudocosts, and drops the nodes.
    pub fn return_to_the_root(&mut self) {
        self.is_in_first_phase = false;
        if self.current.is_some() {
            self.open_nodes.lock().clear();
            self.enter(Node::root(self.root_domains.len(), self.least_cost), AT_THE_ROOT);
        }
    }

    /// Leaves one child open, and returns the more promising unless it is pruned.
    fn split(&mut self, node: &Node, branch: Branch, cutoff: f64) -> Option<Node> {
        let [closed, open] = Side::BOTH.map(|side| {
            let child = node.child(branch, side);
            let other_bound = S::bound_of_child(&mut self.master, &child);
            Node { bound: other_bound.map_or(child.bound, |it| it.max(child.bound)), ..child }
        });
        let opens = if closed.bound == open.bound {
            branch.openness > DIVE_OPENS_ABOVE
        } else {
            open.bound < closed.bound
        };
        let (next, other) = if opens { (open, closed) } else { (closed, open) };
        if other.bound < cutoff {
            self.open_nodes.lock().push(other);
        }
        (next.bound < cutoff).then_some(next)
    }

    fn start_dive(&mut self, cutoff: f64) {
        let is_affordable =
            (self.master.separator.work() as f64) < SEPARATION_SHARE * self.master.work() as f64;
        let allowance = match (is_affordable, self.is_in_first_phase) {
            (true, true) => IN_THE_FIRST_PHASE,
            (true, false) => AT_THE_TOP_OF_A_DIVE,
            (false, _) => ELSEWHERE,
        };
        let next =
            std::iter::from_fn(|| self.open_nodes.lock().pop()).find(|node| node.bound < cutoff);
        if let Some(node) = next {
            self.enter(node, allowance);
        }
    }

    fn raise_bounds_if_open(&mut self, root_bound: f64) {
        for (site, bound) in self.bounds_if_open.iter_mut().enumerate() {
            *bound = bound.max(root_bound + self.master.reduced_cost_of_opening(site).max(0.0));
        }
    }

    /// Loads a node's fixings into the LP.
    fn enter(&mut self, node: Node, allowance: Allowance) {
        self.master.enter_node();
        for (site, &domain) in self.root_domains.iter().enumerate() {
            let domain = node.side_of(site).map_or(domain, |side| domain & side.domain());
            self.master.simplex.set_domain(site, domain);
        }
        let rounds = Rounds::new(allowance, node.origin.is_none());
        self.current = Some((node, rounds));
    }

    /// Learns what it can from a node's final LP, and returns how to split the node unless it is
    /// pruned.
    fn conclude(
        &mut self,
        node: &mut Node,
        lp_bound: f64,
        incumbent: &mut impl BestSolution<C>,
    ) -> Option<Branch> {
        let point = self.master.site_point();
        if node.bound < incumbent.cutoff() && is_integer(point) {
            incumbent.try_choice(&self.core, |site| point[site].is_mostly_open());
        }
        if let Some(Origin { branch, side, parent_bound }) = &node.origin {
            self.brancher.observe(branch, *side, lp_bound.min(incumbent.cost()) - parent_bound);
        }
        let cutoff = incumbent.cutoff();
        if node.bound >= cutoff {
            return None;
        }
        // The reduced costs belong to the LP's bound, which can be below the one that the node
        // inherited.
        self.fix_by_reduced_costs(node, cutoff - lp_bound);
        self.brancher
            .choose(&mut self.master, lp_bound, cutoff)
            .or_else(|| self.branch_on_integer_point(node, incumbent))
    }

    /// Fixes each site whose other side would alone use up the `gap` between the bound and the
    /// cutoff.
    fn fix_by_reduced_costs(&mut self, node: &mut Node, gap: f64) {
        for site in 0..self.root_domains.len() {
            if !self.master.simplex.domains()[site].is_free() {
                continue;
            }
            let opening = self.master.reduced_cost_of_opening(site);
            if opening.abs() >= gap {
                let side = if opening < 0.0 { Side::Open } else { Side::Closed };
                node.fixed[side].insert(site);
                self.master.simplex.narrow(site, side.domain());
            }
        }
    }

    /// The LP is integer, yet its bound does not prune the node: its tolerances hide something. Any
    /// branch keeps the search exact, because a node with every site fixed is evaluated by
    /// flow.
    fn branch_on_integer_point(
        &self,
        node: &Node,
        incumbent: &mut impl BestSolution<C>,
    ) -> Option<Branch> {
        let domains = self.master.site_domains();
        let certainty = |site: &usize| self.master.reduced_cost_of_opening(*site).abs();
        let free = (0..domains.len()).filter(|&site| domains[site].is_free());
        let site = free.min_by(|a, b| certainty(a).total_cmp(&certainty(b)));
        if site.is_none() {
            incumbent.try_choice(&self.core, |site| domains[site] != Domain::CLOSED);
        }
        // No `x` is given, so that the open side's gain is taken per whole unit.
        site.map(|site| Branch { site, openness: 0.0, bounds: PerSide::new(|_| node.bound) })
    }
}
