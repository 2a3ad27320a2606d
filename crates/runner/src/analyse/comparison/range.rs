//! Tests whether a quantity lies in a range. A claim of a certain size, or of no difference, needs
//! this kind of test. A result that is merely not significant cannot show either.

use super::verdict::MIN_UNTIED;
use crate::analyse::statistics::Estimate;

/// A difference in cost of less than this many points counts as none. It is a tenth of the last
/// digit that the paper reports.
pub const NEGLIGIBLE_POINTS: f64 = 0.01;
/// A value matches a figure of the paper if it is within this share of that figure.
const MATCH: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// A range for differences in points. A value above zero confirms it, and a negligible value
    /// refutes it.
    Positive,
    Above(f64),
    Below(f64),
    Matches(f64),
}

/// How well the data support a condition, from the strongest support to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    Confirmed,
    /// The plain interval would decide the condition. The interval that allows for skew and for the
    /// number of comparisons does not.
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

    /// How far inside the range a value lies. The result is negative for a value outside it.
    pub fn depth(self, value: f64) -> f64 {
        let (low, high) = self.ends();
        (value - low).min(high - value)
    }

    /// Judges an estimate. Its interval is widened for the number of chances to confirm, or for the
    /// number of chances to refute.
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
