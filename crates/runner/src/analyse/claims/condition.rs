//! One part of a claim: that some quantities lie in some range. The data confirm it, refute it, or
//! leave it open.
//!
//! A claim is confirmed only if all its parts are, so each part may use a plain 95% interval (an
//! intersection-union test). One refuted part refutes the whole claim, so the intervals that refute
//! are widened for the number of parts.

use super::quantity::Quantity;
use crate::analyse::comparison::{Range, Support};

pub struct Condition {
    pub quantities: Vec<Quantity>,
    pub range: Range,
    /// Whether one quantity in the range is enough. Otherwise all quantities must be in it.
    pub needs_only_one: bool,
}

/// What the data say about a condition, and the quantity that decides the result.
pub struct Assessment {
    pub support: Support,
    pub quantity: Quantity,
    pub range: Range,
}

impl Condition {
    /// Assesses the condition as one of `comparisons` chances to refute the claim. Returns `None`
    /// if the condition has no quantity.
    pub fn assess(&self, comparisons: usize) -> Option<Assessment> {
        let chances = if self.needs_only_one { self.quantities.len() } else { 1 };
        let judge = |quantity: &Quantity| self.range.judge(quantity.estimate, chances, comparisons);
        let judged = self.quantities.iter().map(|quantity| (judge(quantity), quantity));
        let by_badness = |a: &(Support, &Quantity), b: &(Support, &Quantity)| {
            let depth = |quantity: &Quantity| self.range.depth(quantity.estimate.mean);
            a.0.cmp(&b.0).then(depth(b.1).total_cmp(&depth(a.1)))
        };
        let (support, quantity) = if self.needs_only_one {
            judged.min_by(by_badness)
        } else {
            judged.max_by(by_badness)
        }?;
        Some(Assessment { support, quantity: quantity.clone(), range: self.range })
    }
}
