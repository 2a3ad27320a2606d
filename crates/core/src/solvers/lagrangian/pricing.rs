//! The Lagrangian function: a bound that holds for any duals that are not negative.

use super::knapsack::{Earnings, Item, Knapsack};
use crate::list_model::ListModel;

/// The roundings in a site's reduced cost, apart from one for each of its classes.
const ROUNDINGS_OF_A_SITE: usize = 8;

/// Duals, and what every site makes of them.
#[derive(Clone, Default)]
pub struct Prices {
    /// The price of each class's whole demand.
    pub duals: Vec<f64>,
    /// For each site, at most its fixed cost less the most that it can earn.
    pub reduced_costs: Vec<f64>,
    pub bound: f64,
}

pub struct Pricing {
    /// Whether each site, once open, serves all that it reaches at no further cost.
    pub is_covering: Vec<bool>,
    /// The classes at the present duals. It is empty if all sites are covering.
    items: Vec<Item>,
    knapsack: Knapsack,
    /// Each site's gross earnings when it was last priced.
    gross: Vec<f64>,
    /// The pairs visited so far.
    pub visits: u64,
}

impl Pricing {
    pub fn new(model: &ListModel) -> Self {
        let sites = model.sites.len();
        let is_covering: Vec<bool> = (0..sites).map(|site| model.covers(site)).collect();
        let item = |&demand: &u64| Item { unit_price: 0.0, demand: demand as f64 };
        let needs_items = is_covering.contains(&false);
        Self {
            items: if needs_items { model.demand.iter().map(item).collect() } else { Vec::new() },
            is_covering,
            knapsack: Knapsack::default(),
            gross: vec![0.0; sites],
            visits: model.pairs() as u64,
        }
    }

    pub fn price(&mut self, model: &ListModel, duals: Vec<f64>) -> Prices {
        let reduced_costs = vec![f64::NEG_INFINITY; model.sites.len()];
        self.price_negative_sites(model, Prices { duals, reduced_costs, bound: 0.0 })
    }

    /// Lowers the duals until the sites that are not `exempt` no longer earn more than they cost.
    ///
    /// Where many sites reach the same classes, each of them takes a small excess in those duals
    /// off the bound again. Lowering the duals loses the excess only once. `prices` must be the
    /// last that were computed.
    pub fn repair(
        &mut self,
        model: &ListModel,
        prices: &Prices,
        exempt: impl Fn(usize) -> bool,
    ) -> Prices {
        let mut repaired = prices.clone();
        for (site, &reduced) in prices.reduced_costs.iter().enumerate() {
            if reduced < 0.0 && !exempt(site) {
                let factor = (1.0 + reduced / self.gross[site]).max(0.0);
                for &class in model.classes_of.row(site) {
                    let dual = &mut repaired.duals[class as usize];
                    *dual = dual.min(factor * prices.duals[class as usize]);
                }
                self.visits += model.classes_of.row(site).len() as u64;
            }
        }
        // Lower duals only raise reduced costs, so those that are not negative can stay.
        self.price_negative_sites(model, repaired)
    }

    fn price_negative_sites(&mut self, model: &ListModel, mut prices: Prices) -> Prices {
        for (item, dual) in self.items.iter_mut().zip(&prices.duals) {
            item.unit_price = dual / item.demand;
        }
        let mut losses = 0.0;
        for (site, reduced) in prices.reduced_costs.iter_mut().enumerate() {
            if *reduced < 0.0 {
                *reduced = self.reduced_cost(model, site, &prices.duals);
                losses -= reduced.min(0.0);
            }
        }
        let total: f64 = prices.duals.iter().sum();
        let roundings = (model.sites.len() + model.demand.len() + ROUNDINGS_OF_A_SITE) as f64;
        let bound = total - losses - roundings * f64::EPSILON * (total + losses);
        self.visits += (model.sites.len() + model.demand.len()) as u64;
        Prices { bound: if bound.is_finite() { bound } else { f64::NEG_INFINITY }, ..prices }
    }

    /// A site's reduced cost, lowered by the most that rounding can have added.
    fn reduced_cost(&mut self, model: &ListModel, site: usize, duals: &[f64]) -> f64 {
        let (data, classes) = (&model.sites[site], model.classes_of.row(site));
        if data.max == 0 {
            return f64::INFINITY;
        }
        let Earnings { gross, net } = if self.is_covering[site] {
            let sum = sum_over(classes, duals);
            Earnings { gross: sum, net: sum }
        } else {
            self.visits += classes.len() as u64;
            self.knapsack.solve(data, classes.iter().map(|&class| self.items[class as usize]))
        };
        self.gross[site] = gross;
        self.visits += classes.len() as u64;
        let roundings = (classes.len() + ROUNDINGS_OF_A_SITE) as f64;
        data.fixed - net - roundings * f64::EPSILON * (data.open_cost(0) + gross)
    }
}

/// The sum of some values. Four partial sums let the additions overlap.
#[inline]
pub fn sum_over(indices: &[u32], values: &[f64]) -> f64 {
    let (fours, rest) = indices.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        sums.iter_mut().zip(four).for_each(|(sum, &index)| *sum += values[index as usize]);
    }
    let sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    rest.iter().fold(sum, |sum, &index| sum + values[index as usize])
}
