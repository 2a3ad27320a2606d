//! The spanning tree of the network simplex method, and its pivot.
//!
//! Most clusters use one site, and so are leaves. A leaf's potential and depth follow from its
//! parent's, so they are not stored, and a leaf is not in its parent's list of children. A pivot
//! then visits only the sites below it and the few clusters between them.

const NONE: u32 = u32::MAX;

/// An arc of the network, with its flow.
#[derive(Clone, Copy)]
pub struct Arc {
    pub tail: usize,
    pub head: usize,
    pub cost: i64,
    pub flow: u64,
    pub capacity: u64,
}

/// The capacity of an arc that has no limit.
pub const UNLIMITED: u64 = u64::MAX;

/// A node's place in the tree, and the arc between it and its parent.
#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    depth: u32,
    first_child: u32,
    previous: u32,
    next: u32,
    /// Whether the arc leads from this node to its parent.
    points_up: bool,
    cost: i64,
    flow: u64,
    capacity: u64,
}

impl Node {
    /// How much more can go from the node to its parent, or the other way.
    fn room(&self, upward: bool) -> u64 {
        if upward == self.points_up { self.capacity - self.flow } else { self.flow }
    }

    fn send(&mut self, units: u64, upward: bool) {
        self.flow = if upward == self.points_up { self.flow + units } else { self.flow - units };
    }
}

/// The tree is kept *strongly feasible*: every node can send more flow up to the root. That rules
/// out an endless sequence of pivots that move no flow.
pub struct Tree {
    /// The clusters come first, and the root is last.
    nodes: Vec<Node>,
    clusters: usize,
    /// An arc's reduced cost is its cost, plus its tail's potential, minus its head's.
    potentials: Vec<i64>,
    /// Room for [`Self::update_subtree`].
    queue: Vec<u32>,
}

impl Tree {
    /// A root, and `nodes` nodes that are still to be attached. The first `clusters` are clusters.
    pub fn new(nodes: usize, clusters: usize) -> Self {
        let detached = Node {
            parent: NONE,
            depth: 0,
            first_child: NONE,
            previous: NONE,
            next: NONE,
            points_up: true,
            cost: 0,
            flow: 0,
            capacity: 0,
        };
        Self {
            nodes: vec![detached; nodes + 1],
            clusters,
            potentials: vec![0; nodes + 1],
            queue: vec![NONE; nodes + 1],
        }
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn is_attached(&self, node: usize) -> bool {
        self.nodes[node].parent != NONE
    }

    /// Hangs the arc's tail below its head, which is in the tree. The arc must not be full.
    pub fn attach(&mut self, arc: Arc) {
        self.set_parent_arc(arc.tail, arc);
        if arc.tail >= self.clusters {
            self.link(arc.tail);
            self.update_from_parent(arc.tail);
        }
    }

    /// The arcs of the tree.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> + '_ {
        (0..self.root()).filter(|&node| self.is_attached(node)).map(|node| self.parent_arc(node))
    }

    #[inline]
    pub fn potential(&self, node: usize) -> i64 {
        if node >= self.clusters {
            return self.potentials[node];
        }
        // Every arc at a cluster leaves it.
        let Node { parent, cost, .. } = self.nodes[node];
        self.potentials[parent as usize] - cost
    }

    /// The potentials of all nodes after the clusters.
    #[inline]
    pub fn site_potentials(&self) -> &[i64] {
        &self.potentials[self.clusters..]
    }

    /// Sends as much as possible round the cycle that an empty or a full arc closes, so that the
    /// arc fills or empties. Returns the arc that is outside the tree afterwards.
    pub fn pivot(&mut self, mut entering: Arc) -> Arc {
        if self.is_leaf(entering.tail) {
            self.link(entering.tail);
            self.update_from_parent(entering.tail);
        }
        let is_filling = entering.flow == 0;
        let (from, to) = if is_filling {
            (entering.tail, entering.head)
        } else {
            (entering.head, entering.tail)
        };
        let (apex, units, blocking) = self.ratio_test(from, to, entering.capacity);
        if units > 0 {
            entering.flow = if is_filling { units } else { entering.flow - units };
            for (mut node, upward) in [(from, false), (to, true)] {
                while node != apex {
                    self.nodes[node].send(units, upward);
                    node = self.parent(node);
                }
            }
        }
        let Some((below_leaving, end)) = blocking else {
            self.unlink_if_leaf(entering.tail);
            return entering;
        };
        let (leaving, former_parent) = (self.parent_arc(below_leaving), self.parent(below_leaving));
        self.rehang(end, below_leaving, entering);
        self.update_subtree(end);
        self.unlink_if_leaf(below_leaving);
        self.unlink_if_leaf(former_parent);
        leaving
    }

    /// The cycle runs from its apex down to `from`, on to `to`, and up again. Returns the apex and
    /// the units that fit. If an arc of the tree limits those, it also returns the node below that
    /// arc, and which of `from` and `to` is below it. Of several such arcs, the last one on the
    /// cycle keeps the tree strongly feasible.
    fn ratio_test(
        &self,
        from: usize,
        to: usize,
        most: u64,
    ) -> (usize, u64, Option<(usize, usize)>) {
        let (mut down, mut up) = (from, to);
        let (mut least_down, mut least_up) = ((most, None), (most, None));
        while down != up {
            if self.nodes[down].depth > self.nodes[up].depth {
                let room = self.nodes[down].room(false);
                if room < least_down.0 {
                    least_down = (room, Some((down, from)));
                }
                down = self.parent(down);
            } else {
                let room = self.nodes[up].room(true);
                if room <= least_up.0 {
                    least_up = (room, Some((up, to)));
                }
                up = self.parent(up);
            }
        }
        let is_up = least_up.1.is_some() && least_up.0 <= least_down.0;
        let (units, blocking) = if is_up { least_up } else { least_down };
        (up, units, blocking)
    }

    /// Turns the path from `node` up to `last` round, so that `node` hangs on the new arc.
    fn rehang(&mut self, mut node: usize, last: usize, mut arc: Arc) {
        loop {
            let (former_arc, former_parent) = (self.parent_arc(node), self.parent(node));
            self.unlink(node);
            self.set_parent_arc(node, arc);
            self.link(node);
            if node == last {
                return;
            }
            (node, arc) = (former_parent, former_arc);
        }
    }

    /// Sets the depths and potentials of `top` and all nodes below it. This is most of a pivot's
    /// time. The shape of the tree cannot be predicted, so the queue is filled without branches.
    fn update_subtree(&mut self, top: usize) {
        self.update_from_parent(top);
        self.queue[0] = self.nodes[top].first_child;
        let (mut done, mut queued) = (0, usize::from(self.queue[0] != NONE));
        while done < queued {
            let node = self.queue[done] as usize;
            done += 1;
            self.update_from_parent(node);
            for other in [self.nodes[node].first_child, self.nodes[node].next] {
                self.queue[queued] = other;
                queued += usize::from(other != NONE);
            }
        }
    }

    #[inline]
    fn update_from_parent(&mut self, node: usize) {
        let Node { parent, points_up, cost, .. } = self.nodes[node];
        self.nodes[node].depth = self.nodes[parent as usize].depth + 1;
        self.potentials[node] = self.potentials[parent as usize]
            + std::hint::select_unpredictable(points_up, -cost, cost);
    }

    #[inline]
    fn parent(&self, node: usize) -> usize {
        self.nodes[node].parent as usize
    }

    fn parent_arc(&self, node: usize) -> Arc {
        let Node { points_up, cost, flow, capacity, .. } = self.nodes[node];
        let parent = self.parent(node);
        let (tail, head) = if points_up { (node, parent) } else { (parent, node) };
        Arc { tail, head, cost, flow, capacity }
    }

    fn set_parent_arc(&mut self, node: usize, Arc { tail, head, cost, flow, capacity }: Arc) {
        let points_up = tail == node;
        let parent = if points_up { head } else { tail } as u32;
        self.nodes[node] = Node { parent, points_up, cost, flow, capacity, ..self.nodes[node] };
    }

    fn is_leaf(&self, node: usize) -> bool {
        node < self.clusters && self.nodes[node].first_child == NONE
    }

    fn unlink_if_leaf(&mut self, node: usize) {
        if self.is_leaf(node) {
            self.unlink(node);
        }
    }

    /// Adds a node to its parent's list of children.
    fn link(&mut self, node: usize) {
        let parent = self.parent(node);
        let next = std::mem::replace(&mut self.nodes[parent].first_child, node as u32);
        (self.nodes[node].previous, self.nodes[node].next) = (NONE, next);
        if next != NONE {
            self.nodes[next as usize].previous = node as u32;
        }
    }

    fn unlink(&mut self, node: usize) {
        let Node { parent, previous, next, .. } = self.nodes[node];
        match previous {
            NONE => self.nodes[parent as usize].first_child = next,
            _ => self.nodes[previous as usize].next = next,
        }
        if next != NONE {
            self.nodes[next as usize].previous = previous;
        }
    }
}
