//! How far below the best cost a node's bound must stay, and what a bound says of the optimum.

use crate::solvers::OPTIMALITY_GAP;

/// Nodes are pruned well inside the promised gap, which leaves room for rounding.
const PRUNING_GAP: f64 = OPTIMALITY_GAP / 5.0;
/// A bound this little above a whole number is that number, and is not rounded up to the next.
const WHOLE_TOLERANCE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Pruning {
    /// Every solution costs a multiple of this, so a better one is better by as much.
    cost_step: Option<f64>,
}

impl Pruning {
    /// For solutions that cost about `cost`, and pay each of `prices` a whole number of times.
    ///
    /// The step is the greatest common divisor of the prices, unless that is too small to matter.
    /// The remainder of two floats is exact, so Euclid's algorithm works on them.
    pub fn new(mut prices: impl Iterator<Item = f64>, cost: f64) -> Self {
        let least = cost * PRUNING_GAP;
        let divisor = |mut a: f64, mut b: f64| {
            while b > least {
                (a, b) = (b, a % b);
            }
            (b == 0.0).then_some(a)
        };
        Self { cost_step: prices.try_fold(0.0, divisor).filter(|&step| step > least) }
    }

    /// A node whose bound reaches this holds nothing worth finding.
    pub fn cutoff(self, best_cost: f64) -> f64 {
        let margin = best_cost * PRUNING_GAP;
        best_cost - self.cost_step.map_or(margin, |step| margin.max(step - margin))
    }

    /// What a bound on the nodes still open implies for the optimum.
    pub fn lower_bound(self, best_cost: f64, open_bound: f64) -> f64 {
        let bound = open_bound.min(self.cutoff(best_cost));
        let rounded = |step: f64| (bound / step * (1.0 - WHOLE_TOLERANCE)).ceil() * step;
        self.cost_step.map_or(bound, rounded).min(best_cost).max(0.0)
    }
}
