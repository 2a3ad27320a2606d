//! Whether a quantity lies in a range. This is how a claim of a certain size, or of no difference,
//! is tested: a test that is not significant cannot show either.

use super::verdict::MIN_UNTIED;
use crate::analyse::statistics::Estimate;

/// A difference in cost of less than this many points counts as none. It is a tenth of the last
/// digit that the paper reports.
pub const NEGLIGIBLE_POINTS: f64 = 0.01;
/// A figure is matched within this share of it.
const MATCH: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// Of points. Above zero confirms it, and negligible refutes it.
    Positive,
    Above(f64),
    Below(f64),
    Matches(f64),
}

/// From the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    Confirmed,
    /// The plain interval would settle it, but not the one that allows for skew and for the number
    /// of comparisons.
    TooClose,
    Unclear,
    TooManyTies,
    Refuted,
}

impl Range {
    fn ends(self) -> (f64, f64) {
        match self {
            Self::Positive => (0.0, f64::INFINITY),
            Self::Above(low) => (low, f64::INFINITY),
            Self::Below(high) => (f64::NEG_INFINITY, high),
            Self::Matches(figure) => (figure * (1.0 - MATCH), figure * (1.0 + MATCH)),
        }
    }

    fn holds(self, estimate: Estimate) -> bool {
        let (low, high) = self.ends();
        estimate.is_above(low) && estimate.is_below(high)
    }

    fn excludes(self, estimate: Estimate) -> bool {
        let (low, high) = self.ends();
        let low = if self == Self::Positive { NEGLIGIBLE_POINTS } else { low };
        estimate.is_below(low) || estimate.is_above(high)
    }

    /// How far inside a value lies. Negative is outside.
    pub fn depth(self, value: f64) -> f64 {
        let (low, high) = self.ends();
        (value - low).min(high - value)
    }

    /// The intervals are widened for the number of chances to confirm, and to refute.
    pub fn judge(self, estimate: Estimate, to_confirm: usize, to_refute: usize) -> Support {
        if estimate.untied < MIN_UNTIED {
            Support::TooManyTies
        } else if self.holds(estimate.cautious(to_confirm)) {
            Support::Confirmed
        } else if self.excludes(estimate.cautious(to_refute)) {
            Support::Refuted
        } else if self.holds(estimate) || self.excludes(estimate) {
            Support::TooClose
        } else {
            Support::Unclear
        }
    }
}
