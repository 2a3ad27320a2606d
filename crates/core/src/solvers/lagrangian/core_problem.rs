//! The core problem: the few sites that matter at the present duals, and the primal-dual hybrid
//! gradient method (Chambolle and Pock) on them.
//!
//! A site opens further while it earns more than it costs, and a class's dual rises while the class
//! is short. Each variable has a step of its own, in proportion to its size, so that cities and
//! countryside converge together.

use super::pricing::sum_over;
use super::smooth_knapsack::{Blocks, SmoothKnapsack};
use crate::limits::MIN_COST;
use crate::list_model::ListModel;

/// The openness takes steps that are this much longer than balanced ones, and the duals steps that
/// are this much shorter. It is the duals that must be calm.
const PRIMAL_WEIGHT: f64 = 3.0;
/// A variable at zero must be able to move too. So its size includes this part of a typical value.
const LEAST_SITE_SIZE: f64 = 0.7;
const LEAST_DUAL_SIZE: f64 = 0.15;
/// The curvature is computed as if every site served every class in part, which overstates it.
const CURVATURE_WEIGHT: f64 = 0.25;
/// A site that ends a round closed leaves the core, unless its mean openness is above this.
const LEAVES_BELOW: f64 = 0.02;
/// A class is well supplied if the core's sites offer it this many times its demand. It then needs
/// a strong reason to choose another site: a reduced cost, as a share of the site's cost, below
/// this part of the smoothing, and lower still if the supply is greater.
const AMPLE_SUPPLY: f64 = 3.0;
const ENTRY_THRESHOLD: f64 = 0.2;
/// The fixed part of a site's knapsack takes about as long as this many pairs.
const VISITS_IN_A_KNAPSACK: usize = 60;
/// A site that is less open than this counts as closed.
const CLOSED: f64 = 1e-6;

/// The present solution of the LP and of its dual.
pub struct Point {
    pub openness: Vec<f64>,
    pub duals: Vec<f64>,
    /// A typical value of each dual, always positive.
    pub scales: Vec<f64>,
    /// Each site's price for a unit of load, from which its next knapsack starts.
    pub load_prices: Vec<f32>,
}

/// A site in the core.
struct Member {
    site: usize,
    openness: f64,
    openness_sum: f64,
    step: f64,
    /// `None` for a covering site.
    knapsack: Option<SmoothKnapsack>,
}

pub struct CoreProblem {
    members: Vec<Member>,
    dual_steps: Vec<f64>,
    duals: Vec<f64>,
    dual_sums: Vec<f64>,
    /// The share of each class that the sites serve.
    served: Vec<f64>,
    /// The classes at the present duals, unless all members are covering, and those of one site.
    items: Vec<(f32, f32)>,
    blocks: Blocks,
    pub iterations: usize,
}

/// The sites that are open in part, and for each class the closed site whose reduced cost is least
/// for its cost. A site can be chosen by only as much demand as it holds, so that a crowded place
/// gets enough sites.
///
/// With capacities, nearly all the sites of a crowded place have a reduced cost close to zero. They
/// would fill the core and slow every iteration, so a class that is well supplied passes them over.
pub fn choose_sites(
    model: &ListModel,
    point: &Point,
    reduced_costs: &[f64],
    is_covering: &[bool],
    smoothing: f64,
) -> Vec<usize> {
    let mut is_chosen: Vec<bool> = point.openness.iter().map(|&it| it > CLOSED).collect();
    let mut room: Vec<u64> = model.sites.iter().map(|site| site.max).collect();
    let score = |site: usize| {
        let cost = model.sites[site].open_cost(0).max(MIN_COST);
        if is_chosen[site] { f64::INFINITY } else { reduced_costs[site] / cost }
    };
    let mut scores: Vec<f64> = (0..model.sites.len()).map(score).collect();
    let mut supplies = vec![0.0; model.demand.len()];
    let has_capacities = is_covering.contains(&false);
    let supply = |site: usize, supplies: &mut [f64]| {
        if has_capacities {
            let held = model.sites[site].max as f64 / model.demand_within_reach(site).max(1) as f64;
            let classes = model.classes_of.row(site).iter();
            classes.for_each(|&class| supplies[class as usize] += held.min(1.0));
        }
    };
    (0..model.sites.len()).filter(|&it| is_chosen[it]).for_each(|it| supply(it, &mut supplies));
    for (class, (sites, &demand)) in model.sites_of.iter().zip(&model.demand).enumerate() {
        let ampleness = supplies[class] / AMPLE_SUPPLY;
        let (mut best, mut least) = (None, f64::INFINITY);
        if ampleness >= 1.0 {
            least = -ENTRY_THRESHOLD * smoothing * ampleness;
        }
        for &site in sites {
            if scores[site as usize] < least {
                (best, least) = (Some(site as usize), scores[site as usize]);
            }
        }
        if let Some(site) = best {
            if !std::mem::replace(&mut is_chosen[site], true) {
                supply(site, &mut supplies);
            }
            room[site] = room[site].saturating_sub(demand);
            if room[site] == 0 {
                scores[site] = f64::INFINITY;
            }
        }
    }
    (0..model.sites.len()).filter(|&site| is_chosen[site]).collect()
}

impl CoreProblem {
    /// The steps are those of Pock and Chambolle's diagonal preconditioning, after each variable
    /// has been scaled by its size. `smoothing` is the range of prices over which a knapsack's
    /// share falls to zero, as a part of the price.
    pub fn new(
        model: &ListModel,
        point: &Point,
        sites: &[usize],
        is_covering: &[bool],
        smoothing: f64,
    ) -> Self {
        let classes = model.demand.len();
        let mut counts = vec![0.0; classes];
        for &site in sites {
            model.classes_of.row(site).iter().for_each(|&class| counts[class as usize] += 1.0);
        }
        let dual_size = |(dual, scale): (&f64, &f64)| dual + LEAST_DUAL_SIZE * scale;
        let dual_sizes: Vec<f64> = point.duals.iter().zip(&point.scales).map(dual_size).collect();
        // For each class: the sizes of its sites, and how fast their shares follow its unit price.
        let mut responses = vec![(0.0, 0.0); classes];
        let member = |&site: &usize| {
            let (data, reach) = (&model.sites[site], model.classes_of.row(site));
            let demand = model.demand_within_reach(site).max(1) as f64;
            let held = (data.max as f64 / demand).min(1.0);
            let even_share = reach.len() as f64 / (sum_over(reach, &counts) * held);
            let size = point.openness[site] + LEAST_SITE_SIZE * even_share.min(1.0);
            let prices = sum_over(reach, &dual_sizes);
            let knapsack = (!is_covering[site]).then(|| SmoothKnapsack {
                load_price: point.load_prices[site],
                width: ((smoothing * prices / demand) as f32).max(f32::MIN_POSITIVE),
            });
            let curvature = knapsack.map_or(0.0, |it| size / f64::from(it.width));
            for &class in reach {
                responses[class as usize].0 += size;
                responses[class as usize].1 += curvature;
            }
            let step = PRIMAL_WEIGHT * size / (prices * held).max(data.fixed);
            Member { site, openness: point.openness[site], openness_sum: 0.0, step, knapsack }
        };
        let members: Vec<Member> = sites.iter().map(member).collect();
        let dual_step = |class: usize| {
            let (sizes, curvature): (f64, f64) = responses[class];
            let coupling = PRIMAL_WEIGHT * sizes.max(LEAST_SITE_SIZE) / dual_sizes[class];
            1.0 / (coupling + CURVATURE_WEIGHT * curvature / model.demand[class] as f64)
        };
        let item = |&demand: &u64| (0.0, demand as f32);
        let needs_items = members.iter().any(|member| member.knapsack.is_some());
        Self {
            members,
            dual_steps: (0..classes).map(dual_step).collect(),
            duals: point.duals.clone(),
            dual_sums: vec![0.0; classes],
            served: vec![0.0; classes],
            items: if needs_items { model.demand.iter().map(item).collect() } else { Vec::new() },
            blocks: Blocks::default(),
            iterations: 0,
        }
    }

    /// Makes one iteration, and returns the number of pairs that it visited.
    pub fn iterate(&mut self, model: &ListModel) -> u64 {
        for ((unit_price, demand), &dual) in self.items.iter_mut().zip(&self.duals) {
            *unit_price = dual as f32 / *demand;
        }
        let mut visits = 2 * self.duals.len() + 4 * self.members.len();
        for member in &mut self.members {
            let (data, classes) = (&model.sites[member.site], model.classes_of.row(member.site));
            let earnings = if let Some(knapsack) = &mut member.knapsack {
                self.blocks.gather(classes, &self.items);
                let (earnings, passes) = knapsack.solve(data, &mut self.blocks);
                visits += (1 + passes) * classes.len() / 2 + VISITS_IN_A_KNAPSACK;
                earnings
            } else {
                sum_over(classes, &self.duals)
            };
            let before = member.openness;
            member.openness = (before + member.step * (earnings - data.fixed)).clamp(0.0, 1.0);
            member.openness_sum += member.openness;
            visits += classes.len();
            // The duals answer to where the openness is heading, which damps the oscillation.
            let ahead = 2.0 * member.openness - before;
            if ahead == 0.0 {
                continue;
            }
            visits += classes.len();
            if member.knapsack.is_some() {
                for (&class, &share) in classes.iter().zip(self.blocks.shares()) {
                    self.served[class as usize] += ahead * f64::from(share);
                }
            } else {
                classes.iter().for_each(|&class| self.served[class as usize] += ahead);
            }
        }
        let moves = self.served.iter_mut().zip(&self.dual_steps);
        for ((dual, sum), (served, step)) in
            self.duals.iter_mut().zip(&mut self.dual_sums).zip(moves)
        {
            *dual = (*dual + step * (1.0 - std::mem::take(served))).max(0.0);
            *sum += *dual;
        }
        self.iterations += 1;
        visits as u64
    }

    /// Moves the point to the mean of the iterations, which circle around the optimum.
    pub fn finish(&self, point: &mut Point) {
        let iterations = self.iterations as f64;
        point.openness.fill(0.0);
        for member in &self.members {
            let mean = member.openness_sum / iterations;
            let has_left = member.openness == 0.0 && mean < LEAVES_BELOW;
            point.openness[member.site] = if has_left { 0.0 } else { mean };
            if let Some(knapsack) = member.knapsack {
                point.load_prices[member.site] = knapsack.load_price;
            }
        }
        point.duals = self.dual_sums.iter().map(|sum| sum / iterations).collect();
    }
}
