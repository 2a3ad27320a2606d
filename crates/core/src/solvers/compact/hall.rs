//! Hall sets, and the cuts that each one gives.

use super::cut::{Corners, Cut};
use crate::bits;
use crate::load_model::LoadModel;

/// The units that an open site can serve at its two open corners.
#[derive(Clone, Copy, Default)]
pub struct Range {
    pub low: u64,
    pub high: u64,
}

impl Range {
    pub fn load(self, at: &Corners) -> f64 {
        self.low as f64 * at[1] + self.high as f64 * at[2]
    }
}

/// The `x` of a site at a point of the LP.
pub fn openness(at: &Corners) -> f64 {
    at[1] + at[2]
}

pub fn is_fractional(at: &Corners) -> bool {
    (1e-6..1.0 - 1e-6).contains(&openness(at))
}

/// A set of classes, whose demand the sites within their reach must meet.
pub struct HallSet {
    demand: u64,
    /// Each of those sites, and the most that it can give to the set.
    suppliers: Vec<(usize, u64)>,
}

/// A supplier in a knapsack inequality: `weight` when open, and `extra` more at its maximum.
#[derive(Clone, Copy)]
struct Item {
    site: usize,
    weight: i64,
    extra: i64,
    openness: f64,
    complemented: bool,
}

impl HallSet {
    pub fn new(model: &LoadModel, ranges: &[Range], classes: &[u64]) -> Self {
        let supply = |(site, range): (usize, &Range)| {
            let mut reachable = bits::common(model.classes_of.row(site), classes).map(|class| model.demand[class]);
            let units = reachable
                .try_fold(0, |sum, units| (sum + units < range.high).then_some(sum + units))
                .unwrap_or(range.high);
            (units > 0).then_some((site, units))
        };
        let suppliers = ranges.iter().enumerate().filter(|(_, range)| range.high > 0).filter_map(supply).collect();
        Self { demand: bits::ones(classes).map(|class| model.demand[class]).sum(), suppliers }
    }

    pub fn size(&self) -> usize {
        self.suppliers.len()
    }

    /// A site gives no more than its load, nor than its supply times `x`. This cut takes whichever is less at the
    /// point, so it is at least as violated as both the Hall inequality and its rounded twin.
    pub fn flow_cut(&self, ranges: &[Range], point: &[Corners]) -> Option<Cut> {
        let term = |&(site, supply): &(usize, u64)| {
            let (range, at) = (ranges[site], &point[site]);
            let by_load = supply == range.high || range.load(at) < supply as f64 * openness(at) - 1e-9;
            if by_load { (site, range.low as f64, range.high as f64) } else { (site, supply as f64, supply as f64) }
        };
        let given: f64 =
            self.suppliers.iter().map(term).map(|(site, low, high)| low * point[site][1] + high * point[site][2]).sum();
        (given < self.demand as f64 * (1.0 - 1e-9))
            .then(|| Cut::new(self.suppliers.iter().map(term), self.demand as f64))?
    }

    /// If the open suppliers cannot meet the demand, one of the closed ones must open.
    pub fn cover_cut(&self, is_open: impl Fn(usize) -> bool) -> Option<Cut> {
        let supply: u64 = self.suppliers.iter().filter(|(site, _)| is_open(*site)).map(|(_, units)| units).sum();
        let closed = self.suppliers.iter().filter(|(site, _)| !is_open(*site)).map(|&(site, _)| (site, 1.0, 1.0));
        Cut::new(closed, 1.0).filter(|_| supply < self.demand)
    }

    /// The most violated mixed-integer rounding of the set's knapsack inequality that a short search finds. The
    /// rounding is done in integers, so it is exact.
    pub fn rounding_cut(&self, ranges: &[Range], point: &[Corners]) -> Option<Cut> {
        let (mut surplus, mut largest) = (-(self.demand as f64), 0);
        for &(site, supply) in &self.suppliers {
            surplus += ranges[site].load(&point[site]).min(supply as f64 * openness(&point[site]));
            largest = largest.max(if is_fractional(&point[site]) { supply } else { 0 });
        }
        if largest == 0 || surplus >= largest as f64 {
            return None;
        }
        let item = |&(site, supply): &(usize, u64)| {
            let (range, at) = (ranges[site], &point[site]);
            let by_load =
                supply > range.low && 2.0 * range.load(at) < (supply + range.low) as f64 * openness(at) - 1e-9;
            let (weight, extra) = if by_load { (range.low, range.high - range.low) } else { (supply, 0) };
            Item {
                site,
                weight: weight as i64,
                extra: extra as i64,
                openness: openness(at),
                complemented: openness(at) > 0.5,
            }
        };
        let mut items: Vec<Item> =
            self.suppliers.iter().filter(|(site, _)| openness(&point[*site]) > 1e-9).map(item).collect();
        let continuous: f64 = items.iter().map(|item| item.extra as f64 * point[item.site][2]).sum();
        let quality = |items: &[Item], divisor: i64| {
            Rounding::new(self.demand, items, divisor).map_or(0.0, |rounding| {
                let (mut given, mut squares) = (continuous, 0.0);
                for item in items {
                    let weight = rounding.weight(item).min(rounding.at_least) as f64;
                    given += weight * item.openness;
                    squares += (weight + item.extra as f64).powi(2);
                }
                (rounding.at_least as f64 - given) / squares.sqrt().max(1.0)
            })
        };
        let fractional: Vec<usize> =
            (0..items.len()).filter(|&index| is_fractional(&point[items[index].site])).take(12).collect();
        let heaviest = items.iter().map(|item| item.weight).max().unwrap_or(1);
        let divisors: Vec<i64> =
            fractional.iter().map(|&index| items[index].weight).chain([heaviest, heaviest + 1]).collect();
        let best_divisor = |items: &[Item]| {
            divisors
                .iter()
                .map(|&divisor| (quality(items, divisor), divisor))
                .fold((f64::MIN, 1), |a, b| if b.0 > a.0 { b } else { a })
        };
        let mut best = best_divisor(&items);
        for &index in &fractional {
            items[index].complemented ^= true;
            match best_divisor(&items) {
                flipped if flipped.0 > best.0 => best = flipped,
                _ => items[index].complemented ^= true,
            }
        }
        for divisor in [best.1 / 2, best.1 / 4] {
            let halved = quality(&items, divisor);
            if halved > best.0 {
                best = (halved, divisor);
            }
        }
        let rounding = Rounding::new(self.demand, &items, best.1).filter(|_| best.0 > 1e-4)?;
        items.extend(self.suppliers.iter().filter(|(site, _)| openness(&point[*site]) <= 1e-9).map(item));
        let term = |item: &Item| match rounding.weight(item) {
            weight if weight >= rounding.at_least => (item.site, rounding.at_least as f64, rounding.at_least as f64),
            weight => (item.site, weight as f64, (weight + item.extra) as f64),
        };
        Cut::new(items.iter().map(term), rounding.at_least as f64)
    }
}

/// Mixed-integer rounding by `divisor`, multiplied through by the remainder so that all numbers are whole.
struct Rounding {
    divisor: i64,
    remainder: i64,
    at_least: i64,
}

impl Rounding {
    fn new(demand: u64, items: &[Item], divisor: i64) -> Option<Self> {
        let complemented = || items.iter().filter(|item| item.complemented);
        let rest = demand as i64 - complemented().map(|item| item.weight).sum::<i64>();
        let remainder = rest.checked_rem_euclid(divisor).filter(|&remainder| remainder > 0)?;
        let mut rounding = Self { divisor, remainder, at_least: remainder * (rest.div_euclid(divisor) + 1) };
        rounding.at_least += complemented().map(|item| rounding.weight(item)).sum::<i64>();
        (rounding.at_least > 0).then_some(rounding)
    }

    fn weight(&self, item: &Item) -> i64 {
        let round = |weight: i64| {
            self.remainder * weight.div_euclid(self.divisor) + weight.rem_euclid(self.divisor).min(self.remainder)
        };
        if item.complemented { -round(-item.weight) } else { round(item.weight) }
    }
}
