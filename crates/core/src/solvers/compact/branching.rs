//! Chooses the site to branch on: by trial solves until a site's average gains can be trusted (reliability
//! branching).

use super::hall::{is_fractional, openness};
use super::master::Master;
use super::simplex::{Basis, ONLY_CLOSED, ONLY_OPEN};

/// Observations after which a site's average gain is trusted.
const RELIABLE: u32 = 4;
const TRIAL_PIVOTS: usize = 30;
/// Candidates tried in a row without a better one.
const LOOKAHEAD: usize = 6;

pub const SIDES: [u8; 2] = [ONLY_CLOSED, ONLY_OPEN];

#[derive(Clone, Copy)]
pub struct Branch {
    pub site: usize,
    pub openness: f64,
    /// Proven bounds with the site closed and open.
    pub bounds: [f64; 2],
}

impl Branch {
    /// How far `x` moves on that side.
    pub fn distance(&self, side: usize) -> f64 {
        [self.openness, 1.0 - self.openness][side]
    }
}

#[derive(Clone, Copy, Default)]
struct Average {
    sum: f64,
    count: u32,
}

impl Average {
    fn or(self, fallback: f64) -> f64 {
        if self.count > 0 { self.sum / f64::from(self.count) } else { fallback }
    }
}

pub struct Brancher {
    /// The bound's gain for a whole unit of `x`, for each site and side. The last entry averages all sites.
    gains: Vec<[Average; 2]>,
    saved: Basis,
}

impl Brancher {
    pub fn new(sites: usize) -> Self {
        Self { gains: vec![Default::default(); sites + 1], saved: Basis::default() }
    }

    pub fn observe(&mut self, branch: &Branch, side: usize, gain: f64) {
        if branch.distance(side) > 1e-6 {
            for site in [branch.site, self.gains.len() - 1] {
                let average = &mut self.gains[site][side];
                average.sum += gain.max(0.0) / branch.distance(side);
                average.count += 1;
            }
        }
    }

    /// `None` when no free site is fractional.
    pub fn choose(&mut self, master: &mut Master, bound: f64, threshold: f64) -> Option<Branch> {
        let score = |gains: [f64; 2]| gains.map(|gain| gain.max(1e-4 * (threshold - bound))).iter().product::<f64>();
        let overall = self.gains[self.gains.len() - 1];
        let mut candidates = Vec::new();
        for (site, at) in master.point.iter().enumerate() {
            if is_fractional(at) && is_free(master.simplex.basis.allowed[site]) {
                let branch = Branch { site, openness: openness(at), bounds: [bound; 2] };
                let expected = [0, 1]
                    .map(|side| self.gains[site][side].or(overall[side].or(threshold - bound)) * branch.distance(side));
                candidates.push((score(expected), branch));
            }
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut since_best, mut is_saved) = (None::<(f64, Branch)>, 0, false);
        for (mut value, mut branch) in candidates {
            if self.gains[branch.site].iter().any(|average| average.count < RELIABLE) {
                if !std::mem::replace(&mut is_saved, true) {
                    self.saved.copy_from(&master.simplex.basis);
                }
                for (side, corners) in SIDES.into_iter().enumerate() {
                    master.simplex.allow(branch.site, self.saved.allowed[branch.site] & corners);
                    branch.bounds[side] = master.solve_lp(threshold, TRIAL_PIVOTS).0.clamp(bound, threshold);
                    master.simplex.basis.copy_from(&self.saved);
                    self.observe(&branch, side, branch.bounds[side] - bound);
                }
                if branch.bounds.contains(&threshold) {
                    return Some(branch);
                }
                value = score(branch.bounds.map(|side| side - bound));
            }
            since_best += 1;
            if best.is_none_or(|best| value > best.0) {
                (best, since_best) = (Some((value, branch)), 0);
            } else if since_best >= LOOKAHEAD {
                break;
            }
        }
        best.map(|(_, branch)| branch)
    }
}

pub fn is_free(allowed: u8) -> bool {
    SIDES.iter().all(|side| allowed & side != 0)
}
