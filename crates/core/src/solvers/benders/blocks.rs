//! Blocks: the parts of the operating cost that have a column of their own in the master problem.
//!
//! With a cut for each block, the master can combine one block's cut from one round with another
//! block's cut from another round, and needs far fewer rounds.

use crate::period_model::PeriodModel;

/// Sums of costs give way by this share, for their rounding.
pub const ROUNDING_ALLOWANCE: f64 = 1e-12;
const MAX_PERIOD_GROUPS: usize = 12;
/// Groups of classes, for each site that a plan opens and at the most. Where many sites open, each
/// class depends on few of them, so that many groups give short cuts.
const CLASS_GROUPS_PER_SITE: f64 = 1.5;
const MAX_CLASS_GROUPS: usize = 300;
/// The most blocks times sites. A round of cuts takes that many numbers.
const MAX_ENTRIES: usize = 1_000_000;

#[derive(Clone)]
pub struct Blocks {
    of_class: Vec<usize>,
    of_period: Vec<usize>,
    /// For each block, the least that it can cost, and how much more it can.
    pub least: Vec<f64>,
    pub spans: Vec<f64>,
}

impl Blocks {
    /// Groups of classes where they share no capacity, and otherwise groups of periods. Good plans
    /// choose about `open` sites.
    pub fn new(model: &PeriodModel, open: usize) -> Self {
        let most = MAX_ENTRIES.div_ceil(model.sites.len().max(1));
        let wanted = (CLASS_GROUPS_PER_SITE * open as f64) as usize;
        let of_class = class_groups(model, wanted.min(MAX_CLASS_GROUPS).min(most));
        let class_groups = of_class.iter().max().map_or(1, |last| last + 1);
        let period_groups =
            if class_groups > 1 { 1 } else { model.periods().min(MAX_PERIOD_GROUPS).min(most) };
        let mut of_period = vec![0; model.periods()];
        for (rank, period) in model.periods_by_demand().into_iter().enumerate() {
            of_period[period] = rank * period_groups / model.periods();
        }
        let count = if model.has_operating_costs() { class_groups * period_groups } else { 0 };
        let mut blocks =
            Self { of_class, of_period, least: vec![0.0; count], spans: vec![0.0; count] };
        if count > 0 {
            (0..model.classes()).for_each(|class| blocks.add_cost_range(model, class));
        }
        blocks
    }

    pub fn count(&self) -> usize {
        self.least.len()
    }

    #[inline]
    pub fn of(&self, period: usize, class: usize) -> usize {
        self.of_period[period] + self.of_class[class]
    }

    fn add_cost_range(&mut self, model: &PeriodModel, class: usize) {
        let (mut cheapest, mut dearest) = (f64::INFINITY, 0.0_f64);
        for (site, cost) in model.options(class) {
            let tariff = &model.sites[site];
            cheapest = cheapest.min(cost + if tariff.free > 0 { 0.0 } else { tariff.variable });
            dearest = dearest.max(cost + tariff.variable);
        }
        for (period, weight) in model.weights.iter().enumerate() {
            let (block, units) = (self.of(period, class), weight * model.demands(period)[class]);
            let least = units * cheapest.min(dearest) * (1.0 - ROUNDING_ALLOWANCE);
            self.least[block] += least;
            self.spans[block] += units * dearest * (1.0 + ROUNDING_ALLOWANCE) - least;
        }
    }
}

/// Numbers up to `most` groups from 0. Classes that share a site that is not unbounded stay
/// together, and those that are near each other are grouped.
fn class_groups(model: &PeriodModel, most: usize) -> Vec<usize> {
    let leaders = leaders(model);
    let free: Vec<usize> = (0..leaders.len()).filter(|&it| leaders[it] == it).collect();
    // Each group is gathered around the cheapest site of the class that is farthest from the sites
    // of the groups so far.
    let (mut groups, mut distances) = (vec![0; leaders.len()], vec![f64::INFINITY; leaders.len()]);
    let mut is_centre = vec![false; leaders.len()];
    for group in 0..free.len().min(most) {
        let others = free.iter().copied().filter(|&class| !is_centre[class]);
        let Some(centre) = others.max_by(|&a, &b| distances[a].total_cmp(&distances[b])) else {
            break;
        };
        let site = model.sites_of.row(centre).first();
        for &class in free.iter().filter(|&&class| !is_centre[class]) {
            let nearer = model.options(class).take_while(|&(_, cost)| cost < distances[class]);
            if let Some((_, cost)) = nearer.into_iter().find(|it| Some(&(it.0 as u32)) == site) {
                (groups[class], distances[class]) = (group, cost);
            }
        }
        (groups[centre], is_centre[centre]) = (group, true);
    }
    leaders.iter().map(|&leader| groups[leader]).collect()
}

/// For each class, one class that stands for all with which it shares capacity, however indirectly.
fn leaders(model: &PeriodModel) -> Vec<usize> {
    let mut leaders: Vec<usize> = (0..model.classes()).collect();
    let find = |leaders: &mut [usize], mut class: usize| {
        while leaders[class] != class {
            leaders[class] = leaders[leaders[class]];
            class = leaders[class];
        }
        class
    };
    let mut first_class = vec![None; model.sites.len()];
    for class in 0..model.classes() {
        for (site, _) in model.options(class).filter(|it| !model.sites[it.0].is_unbounded) {
            let other = find(&mut leaders, *first_class[site].get_or_insert(class));
            let own = find(&mut leaders, class);
            leaders[own] = other;
        }
    }
    (0..leaders.len()).map(|class| find(&mut leaders, class)).collect()
}
