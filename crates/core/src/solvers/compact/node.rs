//! Nodes of the search tree, and the order in which the open ones are taken.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::{Index, IndexMut};

use super::triangle::Domain;
use crate::site_set::SiteSet;

/// What the allocator adds to a node's two sets of sites.
const ALLOCATION_BYTES: usize = 32;

/// A side of a branch: down to `x = 0`, or up to `x = 1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Closed,
    Open,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Closed, Self::Open];

    pub fn domain(self) -> Domain {
        match self {
            Self::Closed => Domain::CLOSED,
            Self::Open => Domain::OPEN,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct PerSide<T>([T; 2]);

impl<T> PerSide<T> {
    pub fn new(value: impl FnMut(Side) -> T) -> Self {
        Self(Side::BOTH.map(value))
    }
}

impl<T> Index<Side> for PerSide<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self.0[side as usize]
    }
}

impl<T> IndexMut<Side> for PerSide<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self.0[side as usize]
    }
}

/// A way to split a node.
#[derive(Clone, Copy)]
pub struct Branch {
    pub site: usize,
    /// The site's `x` at the node.
    pub openness: f64,
    /// Safe bounds for the two children.
    pub bounds: PerSide<f64>,
}

impl Branch {
    /// How far `x` moves on that side.
    pub fn distance(&self, side: Side) -> f64 {
        match side {
            Side::Closed => self.openness,
            Side::Open => 1.0 - self.openness,
        }
    }
}

/// How a node was made, for the pseudocosts to learn from once its bound is known.
#[derive(Clone)]
pub struct Origin {
    pub branch: Branch,
    pub side: Side,
    pub parent_bound: f64,
}

#[derive(Clone)]
pub struct Node {
    pub bound: f64,
    /// The sites fixed to each side.
    pub fixed: PerSide<SiteSet>,
    /// `None` at the root.
    pub origin: Option<Origin>,
}

impl Node {
    pub fn root(sites: usize, bound: f64) -> Self {
        Self { bound, fixed: PerSide::new(|_| SiteSet::empty(sites)), origin: None }
    }

    pub fn child(&self, branch: Branch, side: Side) -> Self {
        let mut fixed = self.fixed.clone();
        fixed[side].insert(branch.site);
        let origin = Origin { branch, side, parent_bound: self.bound };
        Self { bound: branch.bounds[side].max(self.bound), fixed, origin: Some(origin) }
    }

    pub fn side_of(&self, site: usize) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.fixed[side].contains(site))
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// The nodes still to search: best bound first while memory lasts, and then depth first, which
/// needs no more than one node for each level.
pub struct OpenNodes {
    queue: BinaryHeap<Reverse<Node>>,
    capacity: usize,
    overflow: Vec<Node>,
}

impl OpenNodes {
    pub fn new(sites: usize, bytes: usize) -> Self {
        let node_bytes = size_of::<Node>() + ALLOCATION_BYTES + 2 * sites / u8::BITS as usize;
        Self {
            queue: BinaryHeap::new(),
            capacity: bytes.div_ceil(node_bytes),
            overflow: Vec::new(),
        }
    }

    pub fn push(&mut self, node: Node) {
        if self.queue.len() < self.capacity {
            self.queue.push(Reverse(node))
        } else {
            self.overflow.push(node)
        }
    }

    #[cfg(test)]
    pub fn iter(&self) -> impl Iterator<Item = &Node> {
        self.queue.iter().map(|Reverse(node)| node).chain(&self.overflow)
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.overflow.clear();
    }

    pub fn pop(&mut self) -> Option<Node> {
        self.overflow.pop().or_else(|| self.queue.pop().map(|Reverse(node)| node))
    }

    /// Infinite if there are no nodes.
    pub fn lowest_bound(&self) -> f64 {
        let candidates =
            self.queue.peek().map(|Reverse(node)| node).into_iter().chain(&self.overflow);
        candidates.map(|node| node.bound).fold(f64::INFINITY, f64::min)
    }
}
