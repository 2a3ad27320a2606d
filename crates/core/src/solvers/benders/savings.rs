//! What each site could save at given prices for the classes' demand.
//!
//! Let every unit of a class be paid its price. An open site then takes the units that pay it best,
//! which is a continuous knapsack, and its profit is its *saving*. The operating cost of any plan
//! is at least the price of all demand less the savings of the plan's sites. That holds for any
//! prices, so an error in a flow can weaken a cut but cannot falsify it.

use crate::period_model::{PeriodModel, Tariff};
use crate::solvers::compact::work;

/// Units of a class that a site could serve.
#[derive(Clone, Copy)]
struct Offer {
    /// The class's price less the pair cost.
    margin: f64,
    units: f64,
}

/// For each block: `operating cost >= paid - sum of the open sites' savings`.
#[derive(Clone)]
pub struct Savings {
    pub paid: Vec<f64>,
    /// Each site's saving in the first block, then in the second, and so on.
    savings: Vec<f64>,
    /// The dual of each site's knapsack in the period added last.
    pub site_prices: Vec<f64>,
    offers: Vec<Vec<Offer>>,
    /// For each site with offers, the block of their classes.
    blocks: Vec<usize>,
    pub work: u64,
}

impl Savings {
    pub fn new(sites: usize, blocks: usize) -> Self {
        Self {
            paid: vec![0.0; blocks],
            savings: vec![0.0; blocks * sites],
            site_prices: vec![0.0; sites],
            offers: vec![Vec::new(); sites],
            blocks: vec![0; sites],
            work: 0,
        }
    }

    pub fn clear(&mut self) {
        self.paid.fill(0.0);
        self.savings.fill(0.0);
        self.work += self.savings.len() as u64;
    }

    /// Each site's saving in a block.
    pub fn of_block(&self, block: usize) -> &[f64] {
        &self.savings[block * self.offers.len()..][..self.offers.len()]
    }

    /// Adds a period. The classes of a site that is not unbounded must all be in one block.
    pub fn add(
        &mut self,
        model: &PeriodModel,
        (period, weight): (usize, f64),
        class_prices: &[f64],
        block_of: impl Fn(usize) -> usize,
    ) {
        let (sites, mut visits) = (model.sites.len(), 0);
        for (class, (&units, &price)) in model.demands(period).iter().zip(class_prices).enumerate()
        {
            if units == 0.0 {
                continue;
            }
            let block = block_of(class);
            self.paid[block] += weight * units * price;
            let savings = &mut self.savings[block * sites..][..sites];
            for (site, cost) in model.options(class).take_while(|&(_, cost)| cost < price) {
                let (tariff, margin) = (&model.sites[site], price - cost);
                visits += 1;
                if tariff.is_unbounded {
                    savings[site] += weight * units * (margin - tariff.variable).max(0.0);
                } else {
                    self.offers[site].push(Offer { margin, units });
                    self.blocks[site] = block;
                }
            }
        }
        for (site, (offers, tariff)) in self.offers.iter_mut().zip(&model.sites).enumerate() {
            if offers.is_empty() {
                self.site_prices[site] = if tariff.is_unbounded { tariff.variable } else { 0.0 };
                continue;
            }
            let price = knapsack_price(offers, tariff);
            self.savings[self.blocks[site] * sites + site] +=
                weight * profit(offers, tariff, price);
            self.site_prices[site] = price;
            visits += 2 * offers.len();
            offers.clear();
        }
        self.work += work::SPARSE_ENTRY * (visits + sites + model.classes()) as u64;
    }
}

/// The dual objective of the knapsack. At any price of zero or more it is at least the profit.
fn profit(offers: &[Offer], tariff: &Tariff, price: f64) -> f64 {
    let surplus: f64 = offers.iter().map(|it| it.units * (it.margin - price).max(0.0)).sum();
    surplus
        + price.min(tariff.variable) * tariff.free as f64
        + (price - tariff.variable).max(0.0) * tariff.most as f64
}

/// The price at which the offers that are still worth taking fit the site's tariff.
fn knapsack_price(offers: &mut [Offer], tariff: &Tariff) -> f64 {
    let (mut all, mut profitable) = (0.0, 0.0);
    for offer in offers.iter() {
        all += offer.units;
        profitable += if offer.margin > tariff.variable { offer.units } else { 0.0 };
    }
    let (free, most) = (tariff.free as f64, tariff.most as f64);
    if profitable > most {
        critical_margin(offers, most)
    } else if profitable >= free {
        tariff.variable
    } else if all > free {
        critical_margin(offers, free)
    } else {
        0.0
    }
}

/// The margin of the first offer that does not fit into `room`, when the best are taken first. It
/// is found by repeated partition, without a full sort.
fn critical_margin(mut offers: &mut [Offer], mut room: f64) -> f64 {
    let mut margin = 0.0;
    while !offers.is_empty() {
        margin = offers[offers.len() / 2].margin;
        let (mut better, mut better_units, mut equal_units) = (0, 0.0, 0.0);
        for offer in offers.iter() {
            better_units += if offer.margin > margin { offer.units } else { 0.0 };
            equal_units += if offer.margin == margin { offer.units } else { 0.0 };
        }
        let is_above = better_units > room;
        if !is_above {
            room -= better_units + equal_units;
            if room < 0.0 {
                break;
            }
        }
        for index in 0..offers.len() {
            let offer = offers[index];
            offers.swap(better, index);
            better += usize::from(offer.margin != margin && (offer.margin > margin) == is_above);
        }
        offers = &mut offers[..better];
    }
    margin
}
