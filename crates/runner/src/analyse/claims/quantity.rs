//! What the rules measure. The report puts it into words.

use super::evidence::{Approach, Basis};
use crate::analyse::statistics::Estimate;

/// A quantity that a rule measures. Costs are in points, and each size is a tabu list size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The cost of one size above that of the size that other instances picked.
    ExcessOverPicked {
        size: u64,
        picked: u64,
    },
    FormulaExcess {
        size: u64,
        over: u64,
    },
    FormulaLeadOverAverage,
    SizeTimeFactor {
        size: u64,
        over: u64,
    },
    /// [`Self::TimeGrowth`] minus a [`Self::SizeTimeFactor`].
    GrowthAboveSizeFactor {
        size: u64,
        over: u64,
    },
    /// The gain in cost from one number of iterations to another.
    Gain {
        from: u64,
        to: u64,
    },
    DropInGain,
    /// The time of the highest number of iterations, divided by the time of one iteration.
    TimeGrowth,
    Fluctuation(Basis),
    Gap(Approach),
    TabuLeadOverBob,
    LeadOverStart(Approach),
    ExactTimeOver(Approach),
    /// How many seconds longer `exact` takes than this approach.
    ExactLagBehind(Approach),
    BobShareOfTabuTime,
    ExcessOverTabu(Approach),
    TabuTimeOver(Approach),
}

/// The case or cases of a quantity, by their labels.
#[derive(Clone, Debug, PartialEq)]
pub enum Cases {
    At(String),
    /// The first case's value minus the second's.
    Difference(String, String),
}

#[derive(Clone, Debug)]
pub struct Quantity {
    pub measure: Measure,
    pub cases: Cases,
    pub estimate: Estimate,
}

impl Quantity {
    pub fn at(case: &str, measure: Measure, estimate: Estimate) -> Self {
        Self { measure, cases: Cases::At(case.to_owned()), estimate }
    }

    /// This quantity minus its value in another case. Cases share no instances, so the two values
    /// are independent.
    pub fn minus(&self, other: &Self) -> Self {
        let [first, second] = [self, other].map(|it| match &it.cases {
            Cases::At(case) | Cases::Difference(case, _) => case.clone(),
        });
        let estimate = self.estimate.minus_independent(other.estimate);
        Self { measure: self.measure, cases: Cases::Difference(first, second), estimate }
    }
}
