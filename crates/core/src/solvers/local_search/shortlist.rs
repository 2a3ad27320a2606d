//! Picks the few moves that are worth an exact evaluation.

use super::bottlenecks::Bottlenecks;
use super::estimate::Estimates;
use super::moves::{MAX_MOVE_SITES, Move};
use crate::load_model::Placement;
use crate::site_set::SiteSet;

const LENGTH: usize = 6;
/// Exchanges are made from this many sites with the lowest floors,
const EXCHANGE_SITES: usize = 40;
/// and at most this many are looked at.
const EXCHANGES: usize = 3000;
/// Among sites that are alike the floors rule out few swaps, so no more than about this many are
/// looked at.
const SIMPLE_MOVES: usize = 5000;

pub struct Shortlist<'a, F> {
    pub placement: &'a Placement<'a>,
    pub estimates: &'a Estimates,
    pub bottlenecks: &'a Bottlenecks,
    /// A move is listed only if its change in cost may be below this.
    pub cutoff_for: F,
    /// Each move and its bound, best first.
    pub entries: &'a mut Vec<(f64, Move)>,
    /// How many moves have been bounded.
    pub considered: usize,
}

impl<F: Fn(Move) -> f64> Shortlist<'_, F> {
    fn threshold(&self) -> f64 {
        self.entries.get(LENGTH - 1).map_or(f64::INFINITY, |last| last.0)
    }

    fn consider(&mut self, candidate: Move) {
        self.considered += 1;
        let bound = self.estimates.bound(self.placement, candidate);
        if bound < self.threshold()
            && bound < (self.cutoff_for)(candidate)
            && (candidate.len() <= 2 || self.bottlenecks.allow(candidate, self.placement))
        {
            self.entries.truncate(LENGTH - 1);
            self.entries.push((bound, candidate));
            // In so short a list, this is quicker than a search and an insertion.
            let mut position = self.entries.len() - 1;
            while position > 0 && self.entries[position - 1].0 > bound {
                self.entries.swap(position - 1, position);
                position -= 1;
            }
        }
    }

    /// Every opening, closing and swap. `within` is scratch space for a set of sites.
    pub fn add_simple_moves(&mut self, within: &mut SiteSet) {
        let (estimates, sites) = (self.estimates, &self.placement.model.sites);
        let cheapest_opening = estimates.openings.first().map_or(0.0, |first| first.0.min(0.0));
        for &(floor, site) in &estimates.closings {
            if estimates.base + floor + cheapest_opening >= self.threshold()
                || self.considered > SIMPLE_MOVES
            {
                break;
            }
            let needed = self
                .bottlenecks
                .replacement(site, self.placement, within)
                .max(sites[site].max.saturating_sub(estimates.spare));
            if needed == 0 {
                self.consider(Move::default().and(site));
            }
            self.add_openings(Move::default().and(site), floor, |other| {
                within.contains(other) && sites[other].max >= needed
            });
        }
        self.add_openings(Move::default(), 0.0, |_| true);
    }

    fn add_openings(&mut self, so_far: Move, floor: f64, suits: impl Fn(usize) -> bool) {
        for &(opening_floor, site) in &self.estimates.openings {
            if self.estimates.base + floor + opening_floor >= self.threshold() {
                break;
            }
            if suits(site) {
                self.consider(so_far.and(site));
            }
        }
    }

    /// Moves of three to five sites that may lower the cost. Where capacity fits demand closely,
    /// trading two small sites for a large one can pay although every swap on the way costs
    /// much more.
    pub fn add_exchanges(&mut self) {
        let mut sites: Vec<(f64, usize)> =
            self.estimates.closings.iter().chain(&self.estimates.openings).copied().collect();
        sites.sort_by(|a, b| a.0.total_cmp(&b.0));
        sites.truncate(EXCHANGE_SITES);
        let mut budget = EXCHANGES;
        for length in 3..=MAX_MOVE_SITES {
            self.extend(
                Move::default(),
                length,
                &sites,
                self.estimates.base,
                self.estimates.spare as i64,
                &mut budget,
            );
        }
    }

    fn extend(
        &mut self,
        so_far: Move,
        length: usize,
        sites: &[(f64, usize)],
        floor: f64,
        spare: i64,
        budget: &mut usize,
    ) {
        let missing = length - so_far.len();
        for (position, next) in sites.windows(missing).enumerate() {
            if *budget == 0
                || floor + next.iter().map(|(floor, _)| floor).sum::<f64>()
                    >= self.threshold().min(0.0)
            {
                break;
            }
            *budget -= 1;
            let (site_floor, site) = next[0];
            let capacity = self.placement.model.sites[site].max as i64;
            let spare =
                if self.placement.is_open(site) { spare - capacity } else { spare + capacity };
            if missing > 1 {
                self.extend(
                    so_far.and(site),
                    length,
                    &sites[position + 1..],
                    floor + site_floor,
                    spare,
                    budget,
                );
            } else if spare >= 0 {
                self.consider(so_far.and(site));
            }
        }
    }
}
