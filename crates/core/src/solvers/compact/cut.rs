//! Inequalities over the sites, written as a value at each corner of a site's triangle.

/// A value for a site that is closed, open at its minimum, and open at its maximum.
pub type Corners = [f64; 3];

pub const CLOSED: usize = 0;

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub site: usize,
    /// Always zero for the closed corner.
    pub corners: Corners,
}

/// The terms sum to `at_least` or more. The largest coefficient is 1.
#[derive(Clone, Debug)]
pub struct Cut {
    pub terms: Vec<Term>,
    pub at_least: f64,
    /// The node at which the cut last mattered.
    pub last_used: u64,
}

impl Cut {
    /// `None` for an inequality without terms.
    pub fn new(terms: impl Iterator<Item = (usize, f64, f64)>, at_least: f64) -> Option<Self> {
        let mut terms: Vec<Term> = terms
            .filter(|&(_, low, high)| low != 0.0 || high != 0.0)
            .map(|(site, low, high)| Term { site, corners: [0.0, low, high] })
            .collect();
        let largest =
            terms.iter().flat_map(|term| term.corners).fold(0.0, |largest: f64, value| largest.max(value.abs()));
        terms.iter_mut().for_each(|term| term.corners = term.corners.map(|value| value / largest));
        // Dividing rounds, and must not cut off a point that lies exactly on the inequality.
        let at_least = at_least / largest;
        (largest > 0.0).then_some(Self { terms, at_least: at_least - at_least.abs() * 1e-13, last_used: 0 })
    }

    pub fn violation(&self, point: &[Corners]) -> f64 {
        let value = |term: &Term| term.corners[1] * point[term.site][1] + term.corners[2] * point[term.site][2];
        self.at_least - self.terms.iter().map(value).sum::<f64>()
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| term.corners[2] * term.corners[2]).sum::<f64>().sqrt()
    }
}
