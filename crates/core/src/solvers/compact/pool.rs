//! The cut pool: cuts that have left the LP and may be needed again.

use std::cmp::Reverse;

use super::cut::{Cut, select};
use super::triangle::Point;
use super::work;

/// Past this many cuts, the pool keeps the two thirds that were active last.
const MAX_POOLED_CUTS: usize = 600;
const MIN_POOL_VIOLATION: f64 = 1e-6;
/// Up to this many violated cuts all return to the LP. Of more, only a selection does.
const UNSELECTED: usize = 50;

#[derive(Clone, Default)]
pub struct Pool {
    pub cuts: Vec<Cut>,
    pub work: u64,
}

impl Pool {
    pub fn add(&mut self, cuts: Vec<Cut>) {
        self.cuts.extend(cuts);
        if self.cuts.len() > MAX_POOLED_CUTS {
            self.cuts.sort_by_key(|cut| Reverse(cut.last_active));
            self.cuts.truncate(MAX_POOLED_CUTS * 2 / 3);
        }
    }

    pub fn take_violated(&mut self, point: &Point) -> Vec<Cut> {
        self.work +=
            work::POOLED_TERM * self.cuts.iter().map(|cut| cut.terms.len() as u64).sum::<u64>();
        let violated: Vec<Cut> =
            self.cuts.extract_if(.., |cut| cut.violation(point) > MIN_POOL_VIOLATION).collect();
        if violated.len() > UNSELECTED { select(violated, point) } else { violated }
    }
}
