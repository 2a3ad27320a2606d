//! A view of the tree for the heuristics, which may run while the tree goes on.

use super::presolve::Core;
use super::tree::Tree;
use super::triangle::Point;

/// What the heuristics know of the tree.
#[derive(Clone, Copy)]
pub struct TreeState<'t> {
    pub core: &'t Core,
    /// The counted work of all trees so far.
    pub work: u64,
    pub is_in_first_phase: bool,
    pub is_cutting_the_root: bool,
    /// The final point of a node's LP, if the last step has split that node.
    pub split_point: Option<&'t Point>,
}

impl<'t> TreeState<'t> {
    pub fn of(tree: &'t Tree, work: u64) -> Self {
        Self {
            core: &tree.core,
            work,
            is_in_first_phase: tree.is_in_first_phase,
            is_cutting_the_root: tree.is_cutting_the_root(),
            split_point: tree.has_just_split.then_some(&tree.master.point),
        }
    }
}
