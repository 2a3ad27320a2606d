//! Complemented mixed-integer rounding (MIR) of a Hall set's inequality, after Marchand and Wolsey
//! (2001).
//!
//! The inequality is read as a knapsack with a continuous part, `sum weight * x + sum extra * w >=
//! demand`, where `w` is a site's weight on its maximum. Floating point only chooses among
//! roundings. Each is computed in integers, so it is exactly valid.

use super::cut::{Cut, Term};
use super::hall::{HallSet, Supplier};
use super::triangle::{LoadRange, PerVertex, Point, Vertex, ZERO_TOLERANCE};

/// This many fractional sites are tried as divisors, and with their complement flipped.
const FRACTIONAL_SITES_TRIED: usize = 12;
const MIN_EFFICACY: f64 = 1e-4;

/// The most violated rounding that a short search finds.
pub fn rounding_cut(set: &HallSet, ranges: &[LoadRange], point: &Point) -> Option<Cut> {
    if !may_be_violated(set, ranges, point) {
        return None;
    }
    let item =
        |supplier: &Supplier| Item::new(*supplier, ranges[supplier.site], &point[supplier.site]);
    // Only the fractional sites can make a rounding violated, so the search sees no others. They
    // join the cut at the end.
    let mut knapsack = Knapsack { demand: set.demand as i64, ..Knapsack::default() };
    for supplier in set.suppliers.iter().filter(|it| point[it.site].openness() > ZERO_TOLERANCE) {
        knapsack.include(item(supplier), &point[supplier.site]);
    }
    let best = knapsack.search();
    let mut rounding =
        knapsack.rounded_by(best.divisor).filter(|_| best.efficacy > MIN_EFFICACY)?;
    let whole = set.suppliers.iter().filter(|supplier| !point[supplier.site].is_fractional());
    let items = knapsack.items.into_iter().chain(whole.map(item));
    let weighed: Vec<(Item, i64)> = items.map(|item| (item, rounding.weight(&item))).collect();
    // Undoing the complements moves their rounded weights back to the right side.
    rounding.at_least +=
        weighed.iter().filter(|(item, _)| item.complemented).map(|(_, weight)| weight).sum::<i64>();
    let terms = weighed.iter().map(|(item, weight)| rounding.term(item, *weight));
    Cut::new(terms, rounding.at_least as f64).filter(|_| rounding.at_least > 0)
}

/// A quick filter: rounding is worth trying only if the set's surplus is less than one fractional
/// site's supply.
fn may_be_violated(set: &HallSet, ranges: &[LoadRange], point: &Point) -> bool {
    let (mut surplus, mut largest) = (-(set.demand as f64), 0);
    for &Supplier { site, supply } in &set.suppliers {
        surplus += ranges[site].load(&point[site]).min(supply as f64 * point[site].openness());
        largest = largest.max(if point[site].is_fractional() { supply } else { 0 });
    }
    largest > 0 && surplus < largest as f64
}

/// A supplier in the knapsack: it gives `weight` when open, and `extra` more at its maximum.
#[derive(Clone, Copy)]
struct Item {
    site: usize,
    weight: i64,
    extra: i64,
    openness: f64,
    /// `x` is replaced by `1 - x` before rounding.
    complemented: bool,
}

impl Item {
    /// Bound substitution: the site's flow is written from whichever of its two bounds is nearer at
    /// the point.
    fn new(Supplier { site, supply }: Supplier, range: LoadRange, weights: &PerVertex) -> Self {
        let openness = weights.openness();
        let is_nearer_minimum = supply > range.low
            && 2.0 * range.load(weights) < (supply + range.low) as f64 * openness - ZERO_TOLERANCE;
        let (weight, extra) =
            if is_nearer_minimum { (range.low, range.high - range.low) } else { (supply, 0) };
        Self {
            site,
            weight: weight as i64,
            extra: extra as i64,
            openness,
            complemented: weights.is_mostly_open(),
        }
    }
}

#[derive(Default)]
struct Knapsack {
    /// Less the weights of the sites that are wholly open.
    demand: i64,
    /// The fractional sites.
    items: Vec<Item>,
    /// The continuous part at the point.
    continuous: f64,
    heaviest: i64,
    /// Sums of squares, for the norm: of the wholly open sites' weights, and of their extras.
    open_weights: f64,
    open_extras: f64,
}

#[derive(Clone, Copy)]
struct Trial {
    divisor: i64,
    efficacy: f64,
}

impl Trial {
    /// Ties stay with `self`.
    fn or_better(self, other: Self) -> Self {
        if other.efficacy > self.efficacy { other } else { self }
    }
}

impl Knapsack {
    fn include(&mut self, item: Item, weights: &PerVertex) {
        self.continuous += item.extra as f64 * weights[Vertex::Maximum];
        self.heaviest = self.heaviest.max(item.weight);
        if weights.is_fractional() {
            self.items.push(item);
        } else if item.complemented {
            self.demand -= item.weight;
            self.open_weights += (item.weight as f64).powi(2);
            self.open_extras += (item.extra as f64).powi(2);
        }
    }

    /// Finds a good divisor, and leaves the items complemented to suit it.
    fn search(&mut self) -> Trial {
        let tried = self.items.len().min(FRACTIONAL_SITES_TRIED);
        // The last two divisors count sites: at least so many of them must open.
        let weights = self.items[..tried].iter().map(|item| item.weight);
        let mut divisors: Vec<i64> = weights.chain([self.heaviest, self.heaviest + 1]).collect();
        divisors.sort_unstable();
        divisors.dedup();
        let mut best = self.best_of(&divisors);
        for index in 0..tried {
            self.items[index].complemented ^= true;
            match self.best_of(&divisors) {
                flipped if flipped.efficacy > best.efficacy => best = flipped,
                _ => self.items[index].complemented ^= true,
            }
        }
        best.or_better(self.best_of(&[best.divisor / 2, best.divisor / 4]))
    }

    fn best_of(&self, divisors: &[i64]) -> Trial {
        let trials =
            divisors.iter().map(|&divisor| Trial { divisor, efficacy: self.efficacy(divisor) });
        trials.fold(Trial { divisor: 1, efficacy: f64::MIN }, Trial::or_better)
    }

    /// The violation at the point over an estimate of the norm; zero if the divisor gives no cut.
    fn efficacy(&self, divisor: i64) -> f64 {
        let Some(rounding) = self.rounded_by(divisor) else { return 0.0 };
        let shrinkage = rounding.remainder as f64 / divisor as f64;
        let mut squares = self.open_weights * shrinkage * shrinkage + self.open_extras;
        let mut violation = rounding.at_least as f64 - self.continuous;
        for item in &self.items {
            let weight = rounding.weight(item) as f64;
            violation -= weight * (item.openness - f64::from(u8::from(item.complemented)));
            squares += (weight + item.extra as f64).powi(2);
        }
        violation / squares.sqrt().max(1.0)
    }

    /// With the complements not yet undone. `None` if the divisor leaves no remainder to round.
    fn rounded_by(&self, divisor: i64) -> Option<Rounding> {
        let complemented = self.items.iter().filter(|item| item.complemented);
        let rest = self.demand - complemented.map(|item| item.weight).sum::<i64>();
        let remainder = rest.checked_rem_euclid(divisor).filter(|&remainder| remainder > 0)?;
        Some(Rounding { divisor, remainder, at_least: remainder * (rest.div_euclid(divisor) + 1) })
    }
}

/// The MIR function for `divisor`, multiplied through by the remainder so that all numbers are
/// whole.
struct Rounding {
    divisor: i64,
    remainder: i64,
    at_least: i64,
}

impl Rounding {
    fn weight(&self, item: &Item) -> i64 {
        let (whole, part) = (item.weight / self.divisor, item.weight % self.divisor);
        let rounded_part = match item.complemented {
            true => (part + self.remainder - self.divisor).max(0),
            false => part.min(self.remainder),
        };
        self.remainder * whole + rounded_part
    }

    /// Coefficient tightening: a site that meets the right side alone counts for no more than that.
    fn term(&self, item: &Item, weight: i64) -> Term {
        match weight {
            weight if weight >= self.at_least => Term::on_opening(item.site, self.at_least as f64),
            weight => Term::new(
                item.site,
                PerVertex::when_open(weight as f64, (weight + item.extra) as f64),
            ),
        }
    }
}
