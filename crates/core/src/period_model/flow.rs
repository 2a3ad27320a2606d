//! One period's flow from the open sites to the classes, and its prices.
//!
//! Units are floats, because a site may be open in part. When all sites are wholly open, every
//! amount is a whole number below 2^53, and so the flow is exact.

use super::Support;
use super::augmenter::Augmenter;
use super::link_table::Links;
use super::paths::Paths;
use super::support::refill;

/// An amount below this share of the total demand is rounding noise,
const NEGLIGIBLE_SHARE: f64 = 1e-12;
/// but never a whole unit.
const MAX_NEGLIGIBLE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FlowEnd {
    Served,
    /// Some demand has found no room. The prices are still valid for a cut.
    Short,
    Stopped,
}

#[derive(Clone, Default)]
pub struct Flow {
    /// The units on each pair of the support.
    pub units: Vec<f64>,
    /// Each member's load.
    pub loads: Vec<f64>,
    /// The dual of each class's demand: what its dearest unit costs.
    pub class_prices: Vec<f64>,
    /// The dual of each member's load: what a unit there is worth, beyond the pair cost.
    pub site_prices: Vec<f64>,
    /// The demand that has found no room.
    pub shortage: f64,
    /// The pairs looked at so far: a measure of time.
    pub visits: u64,
    /// What each class still lacks.
    pub(super) missing: Vec<f64>,
    pub(super) negligible: f64,
    pub(super) augmenter: Augmenter,
    pub(super) paths: Paths,
    pub(super) links: Links,
}

impl Flow {
    pub(super) fn clear(&mut self, support: &Support, demands: &[f64]) {
        refill(&mut self.units, support.pairs.len(), 0.0);
        refill(&mut self.loads, support.members.len(), 0.0);
        refill(&mut self.class_prices, demands.len(), 0.0);
        self.shortage = 0.0;
        self.missing.clear();
        self.missing.extend_from_slice(demands);
        self.negligible = (NEGLIGIBLE_SHARE * demands.iter().sum::<f64>()).min(MAX_NEGLIGIBLE);
        self.visits += (demands.len() + support.pairs.len() / 4) as u64;
    }

    pub(super) fn end(&self) -> FlowEnd {
        if self.shortage > 0.0 { FlowEnd::Short } else { FlowEnd::Served }
    }

    /// How much more a pair can carry: a site gives a class at most `x` times its demand.
    #[inline]
    pub(super) fn room(&self, support: &Support, demands: &[f64], position: usize) -> f64 {
        let pair = &support.pairs[position];
        demands[pair.class as usize] * support.members[pair.member as usize].openness
            - self.units[position]
    }

    /// The operating cost of the period, without its weight.
    pub fn cost(&self, support: &Support, has_pair_costs: bool) -> f64 {
        let members = support.members.iter().zip(&self.loads);
        let variable: f64 = members.map(|(it, load)| it.variable * (load - it.free).max(0.0)).sum();
        let pairs = support.pairs.iter().zip(&self.units);
        variable + if has_pair_costs { pairs.map(|(it, units)| it.cost * units).sum() } else { 0.0 }
    }

    /// After [`Self::fill_greedily`]: up to `most` sets of classes that break Hall's condition.
    /// Each is a class that is short, with all that compete with it for room.
    pub fn short_sets(&mut self, support: &Support, demands: &[f64], most: usize) -> Vec<Vec<u32>> {
        let mut sets: Vec<Vec<u32>> = Vec::new();
        // The number of the last set that took each class and each member.
        let mut class_marks = vec![usize::MAX; demands.len()];
        let mut member_marks = vec![usize::MAX; support.members.len()];
        for start in (0..demands.len()).filter(|&it| self.missing[it] > self.negligible) {
            if class_marks[start] != usize::MAX || sets.len() == most {
                continue;
            }
            let (mark, mut set, mut next) = (sets.len(), vec![start as u32], 0);
            class_marks[start] = mark;
            while let Some(&class) = set.get(next) {
                next += 1;
                for position in support.span(class as usize) {
                    let member = support.pairs[position].member as usize;
                    if self.room(support, demands, position) <= self.negligible
                        || std::mem::replace(&mut member_marks[member], mark) == mark
                    {
                        continue;
                    }
                    for &(other, class) in &support.pairs_at[member] {
                        if self.units[other as usize] > self.negligible
                            && std::mem::replace(&mut class_marks[class as usize], mark) != mark
                        {
                            set.push(class);
                        }
                    }
                    self.visits += support.pairs_at[member].len() as u64;
                }
            }
            set.sort_unstable();
            sets.push(set);
        }
        sets
    }
}
