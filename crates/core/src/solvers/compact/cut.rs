//! Inequalities over the sites' weights, and the choice of the few worth adding to the LP.

use super::triangle::{PerVertex, Point, Vertex};

/// Normalising a cut rounds its numbers. Its right side gives way by this share, so that a solution
/// that lies exactly on it is not cut off.
const ROUNDING_ALLOWANCE: f64 = 1e-13;
/// A smaller violation would not move the LP, whose feasibility tolerance is a tenth of this.
const MIN_VIOLATION: f64 = 1e-7;
const CUTS_PER_ROUND: usize = 100;
/// A cut at a larger cosine to one already chosen adds little.
const MAX_PARALLELISM: f64 = 0.99;

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub site: usize,
    /// Always zero for the closed vertex.
    pub coefficients: PerVertex,
}

impl Term {
    #[inline]
    pub fn new(site: usize, coefficients: PerVertex) -> Self {
        Self { site, coefficients }
    }

    /// `coefficient * x`.
    #[inline]
    pub fn on_opening(site: usize, coefficient: f64) -> Self {
        Self::new(site, PerVertex::when_open(coefficient, coefficient))
    }

    /// Norms and angles look only at this coefficient, which is the larger of the two.
    #[inline]
    fn at_maximum(&self) -> f64 {
        self.coefficients[Vertex::Maximum]
    }
}

/// The terms sum to `at_least` or more. The largest coefficient is 1.
#[derive(Clone, Debug)]
pub struct Cut {
    pub terms: Vec<Term>,
    pub at_least: f64,
    /// What the inequality was divided by.
    pub divisor: f64,
    /// The node at which the cut was last active.
    pub last_active: u64,
}

impl Cut {
    /// `None` for an inequality that always holds. One that has no terms and cannot hold stays: it
    /// shows that no solution is left.
    pub fn new(terms: impl Iterator<Item = Term>, at_least: f64) -> Option<Self> {
        let mut terms: Vec<Term> =
            terms.filter(|term| term.coefficients != PerVertex::ZERO).collect();
        let magnitude =
            |term: &Term| term.coefficients[Vertex::Minimum].abs().max(term.at_maximum().abs());
        let largest = terms.iter().map(magnitude).fold(0.0, f64::max);
        let largest = if terms.is_empty() { at_least } else { largest };
        for term in &mut terms {
            term.coefficients[Vertex::Minimum] /= largest;
            term.coefficients[Vertex::Maximum] /= largest;
        }
        let at_least = at_least / largest;
        let at_least = at_least - at_least.abs() * ROUNDING_ALLOWANCE;
        (largest > 0.0).then_some(Self { terms, at_least, divisor: largest, last_active: 0 })
    }

    pub fn violation(&self, point: &Point) -> f64 {
        self.at_least
            - self
                .terms
                .iter()
                .map(|term| term.coefficients.weighted(&point[term.site]))
                .sum::<f64>()
    }

    fn norm(&self) -> f64 {
        self.terms.iter().map(|term| term.at_maximum() * term.at_maximum()).sum::<f64>().sqrt()
    }
}

struct Scored {
    cut: Cut,
    violation: f64,
    norm: f64,
}

impl Scored {
    /// The distance by which the cut passes the point.
    fn efficacy(&self) -> f64 {
        self.violation / self.norm
    }
}

/// The violated cuts by falling efficacy, leaving out any that is nearly parallel to a better one.
pub fn select(cuts: Vec<Cut>, point: &Point) -> Vec<Cut> {
    let score = |cut: Cut| Scored { violation: cut.violation(point), norm: cut.norm(), cut };
    let mut candidates: Vec<Scored> =
        cuts.into_iter().map(score).filter(|scored| scored.violation > MIN_VIOLATION).collect();
    candidates.sort_by(|a, b| b.efficacy().total_cmp(&a.efficacy()));
    let mut chosen: Vec<Scored> = Vec::new();
    // The candidate is scattered into this, so that each product costs only the other cut's terms.
    let mut dense = vec![0.0; point.len()];
    for candidate in candidates {
        candidate.cut.terms.iter().for_each(|term| dense[term.site] = term.at_maximum());
        let cosine = |other: &Scored| {
            let product: f64 =
                other.cut.terms.iter().map(|term| term.at_maximum() * dense[term.site]).sum();
            product / (candidate.norm * other.norm)
        };
        let adds_something = chosen.iter().all(|other| cosine(other) < MAX_PARALLELISM);
        candidate.cut.terms.iter().for_each(|term| dense[term.site] = 0.0);
        if adds_something {
            chosen.push(candidate);
        }
        if chosen.len() == CUTS_PER_ROUND {
            break;
        }
    }
    chosen.into_iter().map(|scored| scored.cut).collect()
}
