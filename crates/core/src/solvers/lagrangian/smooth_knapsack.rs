//! A site's knapsack with a quadratic term, so that its shares change smoothly with the prices.
//! Without that term, all the sites of a crowded place would serve the same few dearest classes.
//!
//! It only guides the duals and never enters a bound, so single precision is enough.

use super::knapsack::load_earnings;
use crate::instance::Site;

/// The load may miss its target by this share.
const LOAD_TOLERANCE: f32 = 0.01;
const MAX_NEWTON_STEPS: usize = 12;
/// Sums are kept in this many parts, which the compiler turns into vector instructions.
const LANES: usize = 8;

/// The classes of one site. The last block is filled with classes that have no demand.
#[derive(Default)]
pub struct Blocks {
    unit_prices: Vec<[f32; LANES]>,
    demands: Vec<[f32; LANES]>,
    shares: Vec<[f32; LANES]>,
}

impl Blocks {
    /// `items` has the unit price and the demand of every class of the model.
    pub fn gather(&mut self, classes: &[u32], items: &[(f32, f32)]) {
        let blocks = classes.len().div_ceil(LANES);
        for values in [&mut self.unit_prices, &mut self.demands, &mut self.shares] {
            values.resize(blocks, [0.0; LANES]);
        }
        let demands = self.demands.as_flattened_mut();
        demands[classes.len()..].fill(0.0);
        let slots = self.unit_prices.as_flattened_mut().iter_mut().zip(demands);
        for ((unit_price, demand), &class) in slots.zip(classes) {
            (*unit_price, *demand) = items[class as usize];
        }
    }

    /// The share of each class that the site served when it was last solved.
    pub fn shares(&self) -> &[f32] {
        self.shares.as_flattened()
    }

    /// The load at this price, and the demand of the classes that are served only in part.
    fn load(&mut self, load_price: f32, steepness: f32) -> (f32, f32) {
        let (mut load, mut in_part) = ([0.0; LANES], [0.0; LANES]);
        let blocks = self.unit_prices.iter().zip(&self.demands);
        for ((prices, demands), shares) in blocks.zip(&mut self.shares) {
            for lane in 0..LANES {
                let wanted = 1.0 + (prices[lane] - load_price) * steepness;
                let share = if wanted > 0.0 { wanted } else { 0.0 };
                let share = if share < 1.0 { share } else { 1.0 };
                shares[lane] = share;
                load[lane] += demands[lane] * share;
                in_part[lane] += if share == wanted { demands[lane] } else { 0.0 };
            }
        }
        (load.iter().sum(), in_part.iter().sum())
    }

    /// What the shares earn above the load price, with the quadratic term.
    fn margins(&self, load_price: f32, width: f32) -> f32 {
        let mut sums = [0.0; LANES];
        let blocks = self.unit_prices.iter().zip(&self.demands);
        for ((prices, demands), shares) in blocks.zip(&self.shares) {
            for lane in 0..LANES {
                let margin = prices[lane] - load_price + 0.5 * width * (1.0 - shares[lane]);
                sums[lane] += demands[lane] * shares[lane] * margin;
            }
        }
        sums.iter().sum()
    }
}

#[derive(Clone, Copy)]
pub struct SmoothKnapsack {
    /// The site serves all of a class whose unit price is at least this.
    pub load_price: f32,
    /// The share falls to zero over this range of prices.
    pub width: f32,
}

impl SmoothKnapsack {
    /// Moves the load price to where the load fits the site, by Newton's method within a bracket.
    /// Returns the net earnings, and the number of passes over the classes.
    pub fn solve(&mut self, site: &Site, blocks: &mut Blocks) -> (f64, usize) {
        let (min, max, variable) = (site.min as f32, site.max as f32, site.variable as f32);
        let (mut low, mut high) = (f32::NEG_INFINITY, f32::INFINITY);
        let mut passes = 0;
        loop {
            let price = self.load_price;
            let (load, in_part) = blocks.load(price, 1.0 / self.width);
            passes += 1;
            let least = if price > variable { max } else { min };
            let target = load.max(least).min(if price < variable { min } else { max });
            let fits = (load - target).abs() <= LOAD_TOLERANCE * target;
            if fits || (price == 0.0 && load < target) || passes == MAX_NEWTON_STEPS {
                let margins = f64::from(blocks.margins(price, self.width));
                // The rounded variable cost must not earn anything on a large capacity.
                let price = if price == variable { site.variable } else { price.into() };
                return (margins + load_earnings(site, price), passes);
            }
            *(if load > target { &mut low } else { &mut high }) = price;
            let step = if in_part > 0.0 {
                (load - target) * self.width / in_part
            } else {
                (self.width * (1 << passes) as f32 / 4.0).copysign(load - target)
            };
            let mut next = price + step;
            if !(low < next && next < high) && (high - low).is_finite() {
                next = low.midpoint(high);
            }
            // The target jumps at the variable cost, so a step must not pass it.
            let passes_it = price.min(next) < variable && variable < price.max(next);
            self.load_price = if passes_it { variable } else { next.max(0.0) };
        }
    }
}
