//! One site's subproblem: with the classes' rows priced into the objective, an open site chooses
//! the share of each class that it serves. That is a continuous knapsack problem.
//!
//! Its dual has one variable, the site's own price for a unit of load. For any such price `q >= 0`
//! the site earns at most `sum_c b_c max(0, p_c - q)` from the classes, whose price for a unit is
//! `p_c`, and at most `max_z (q z - v max(z, min))` from its load.

use crate::instance::Site;

/// A class, as a site sees it.
#[derive(Clone, Copy)]
pub struct Item {
    pub unit_price: f64,
    pub demand: f64,
}

/// What a site earns before its fixed cost.
#[derive(Clone, Copy)]
pub struct Earnings {
    /// The prices of the demand that it serves.
    pub gross: f64,
    /// The gross earnings minus the site's variable cost.
    pub net: f64,
}

/// Room for one site's items, kept from one site to the next.
#[derive(Default)]
pub struct Knapsack {
    items: Vec<Item>,
}

impl Knapsack {
    /// The most that the site can earn from these items.
    pub fn solve(&mut self, site: &Site, items: impl Iterator<Item = Item>) -> Earnings {
        let (min, max) = (site.min as f64, site.max as f64);
        // Only the dearest `max` units matter. Dropping the others in batches keeps a long list
        // down to one comparison for most items.
        let (mut least, mut held, mut batch) = (0.0, 0.0, 0);
        self.items.clear();
        for item in items {
            if item.unit_price > least {
                self.items.push(item);
                held += item.demand;
                if held > 3.0 * max && self.items.len() > batch {
                    least = self.keep_dearest(max);
                    held = self.items.iter().map(|item| item.demand).sum();
                    batch = 2 * self.items.len();
                }
            }
        }
        let at_capacity = self.keep_dearest(max);
        let load_price = if at_capacity >= site.variable {
            at_capacity
        } else {
            let profitable = self.items.iter().filter(|item| item.unit_price >= site.variable);
            let load: f64 = profitable.map(|item| item.demand).sum();
            if load >= min { site.variable } else { self.keep_dearest(min) }
        };
        let margin = |item: &Item| item.demand * (item.unit_price - load_price).max(0.0);
        let margins: f64 = self.items.iter().map(margin).sum();
        let load = if load_price > site.variable { max } else { min };
        Earnings {
            gross: margins + load_price * load,
            net: margins + load_earnings(site, load_price),
        }
    }

    /// Keeps the dearest items that together reach `units`, and returns the price of the last. If
    /// all of them fall short, the price is zero.
    fn keep_dearest(&mut self, mut units: f64) -> f64 {
        let (mut start, mut end) = (0, self.items.len());
        while start < end {
            let middle = (end - start) / 2;
            let (dearer, pivot, _) = self.items[start..end]
                .select_nth_unstable_by(middle, |a, b| b.unit_price.total_cmp(&a.unit_price));
            let before: f64 = dearer.iter().map(|item| item.demand).sum();
            if before >= units && middle > 0 {
                end = start + middle;
            } else if before + pivot.demand >= units {
                let price = pivot.unit_price;
                self.items.truncate(start + middle + 1);
                return price;
            } else {
                units -= before + pivot.demand;
                start += middle + 1;
            }
        }
        0.0
    }
}

/// The most that a load between the minimum and the capacity earns at this price for a unit.
pub fn load_earnings(site: &Site, price: f64) -> f64 {
    (price - site.variable) * if price > site.variable { site.max } else { site.min } as f64
}
