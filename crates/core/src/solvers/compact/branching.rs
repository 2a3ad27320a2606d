//! Reliability branching (Achterberg, Koch and Martin, 2005): strong branching on a site until its
//! pseudocosts, the average gains in the bound, can be trusted.

use super::master::{Master, Separation};
use super::node::{Branch, PerSide, Side};
use super::simplex::Basis;
use super::triangle::INTEGRALITY_TOLERANCE;
use crate::solvers::threads::Shared;

/// Observations on each side after which a site's pseudocosts are trusted.
const RELIABILITY: u32 = 4;
const STRONG_BRANCHING_PIVOTS: usize = 30;
/// Candidates tried in a row without a better one.
const LOOKAHEAD: usize = 6;
/// A gain counts as at least this share of the gap, so that a zero on one side does not hide the
/// other.
const MIN_GAIN: f64 = 1e-4;

/// The average gain in the bound for a whole unit of `x`.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    sum: f64,
    count: u32,
}

impl Pseudocost {
    fn or(self, fallback: f64) -> f64 {
        if self.count > 0 { self.sum / f64::from(self.count) } else { fallback }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    branch: Branch,
    score: f64,
}

/// The product rule.
fn score(gap: f64, gain: impl Fn(Side) -> f64) -> f64 {
    Side::BOTH.into_iter().map(|side| gain(side).max(MIN_GAIN * gap)).product()
}

struct Pseudocosts {
    of_site: Vec<PerSide<Pseudocost>>,
    /// Over all sites. It stands in for a site that has no observations.
    overall: PerSide<Pseudocost>,
}

/// A clone shares the pseudocosts, so that no thread repeats the strong branching of another.
#[derive(Clone)]
pub struct Brancher {
    pseudocosts: Shared<Pseudocosts>,
    /// The node's basis, to return to after each trial.
    saved: Basis,
}

impl Brancher {
    pub fn new(sites: usize) -> Self {
        let of_site = vec![PerSide::default(); sites];
        let pseudocosts = Shared::new(Pseudocosts { of_site, overall: PerSide::default() });
        Self { pseudocosts, saved: Basis::default() }
    }

    pub fn observe(&mut self, branch: &Branch, side: Side, gain: f64) {
        if branch.distance(side) > INTEGRALITY_TOLERANCE {
            let Pseudocosts { of_site, overall } = &mut *self.pseudocosts.lock();
            for pseudocost in [&mut of_site[branch.site][side], &mut overall[side]] {
                pseudocost.sum += gain.max(0.0) / branch.distance(side);
                pseudocost.count += 1;
            }
        }
    }

    /// `None` when no free site is fractional.
    pub fn choose(
        &mut self,
        master: &mut Master<impl Separation>,
        bound: f64,
        cutoff: f64,
    ) -> Option<Branch> {
        let (mut best, mut since_best, mut is_saved) = (None::<Candidate>, 0, false);
        for mut candidate in self.candidates(master, bound, cutoff) {
            if !self.is_reliable(candidate.branch.site) {
                if !is_saved {
                    master.simplex.save(&mut self.saved);
                    is_saved = true;
                }
                self.strong_branch(master, &mut candidate.branch, bound, cutoff);
                let bounds = candidate.branch.bounds;
                // With one side pruned, the branch only fixes the site. Nothing beats that.
                if Side::BOTH.into_iter().any(|side| bounds[side] == cutoff) {
                    return Some(candidate.branch);
                }
                candidate.score = score(cutoff - bound, |side| bounds[side] - bound);
            }
            since_best += 1;
            if best.is_none_or(|best| candidate.score > best.score) {
                (best, since_best) = (Some(candidate), 0);
            } else if since_best >= LOOKAHEAD {
                break;
            }
        }
        best.map(|candidate| candidate.branch)
    }

    fn is_reliable(&self, site: usize) -> bool {
        let pseudocosts = self.pseudocosts.lock().of_site[site];
        Side::BOTH.into_iter().all(|side| pseudocosts[side].count >= RELIABILITY)
    }

    /// The free fractional sites, the most promising by pseudocosts first.
    fn candidates(
        &self,
        master: &Master<impl Separation>,
        bound: f64,
        cutoff: f64,
    ) -> Vec<Candidate> {
        let (gap, mut candidates) = (cutoff - bound, Vec::new());
        let Pseudocosts { of_site, overall } = &*self.pseudocosts.lock();
        for (site, (weights, domain)) in
            master.site_point().iter().zip(master.simplex.domains()).enumerate()
        {
            if weights.is_fractional() && domain.is_free() {
                let branch =
                    Branch { site, openness: weights.openness(), bounds: PerSide::new(|_| bound) };
                let expected =
                    |side| of_site[site][side].or(overall[side].or(gap)) * branch.distance(side);
                candidates.push(Candidate { branch, score: score(gap, expected) });
            }
        }
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        candidates
    }

    /// Bounds both children by a few pivots each. Dual pivots give a valid bound wherever they
    /// stop.
    fn strong_branch(
        &mut self,
        master: &mut Master<impl Separation>,
        branch: &mut Branch,
        bound: f64,
        cutoff: f64,
    ) {
        for side in Side::BOTH {
            master.simplex.narrow(branch.site, side.domain());
            let reached = master.probe(cutoff, STRONG_BRANCHING_PIVOTS);
            master.simplex.restore(&self.saved);
            branch.bounds[side] = reached.clamp(bound, cutoff);
            self.observe(branch, side, branch.bounds[side] - bound);
        }
    }
}
