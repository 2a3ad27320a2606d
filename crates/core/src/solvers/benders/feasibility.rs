//! Feasibility cuts: `compact`'s cuts from Hall sets, each for the demand of one period.

use rustc_hash::FxHashSet;

use super::subproblems::Subproblems;
use crate::period_model::PeriodModel;
use crate::solvers::compact::cut::{Cut, Term};
use crate::solvers::compact::hall::{HallSet, Supplier};
use crate::solvers::compact::rounding::rounding_cut;
use crate::solvers::compact::triangle::{INTEGRALITY_TOLERANCE, LoadRange, PerVertex, Point};
use crate::solvers::compact::work;

/// Half the Hall sets are forgotten, least useful first, when they pass this number.
const MAX_SETS: usize = 300;
/// The shares of their supply that fractional sites keep, in the flows that look for nearly tight
/// sets.
const WEAKENED_SHARES: [f64; 3] = [0.9, 0.5, 0.0];
/// Those flows are made in so many binding periods each round, which take turns.
const WEAKENED_PERIODS: usize = 3;
/// A set has few suppliers if they are at most this share of all sites. The cuts of larger sets
/// differ little from those of the set of all classes.
const LOCAL_SHARE: f64 = 0.5;
const CLASS_CUTS_PER_ROUND: usize = 400;

/// A period and some classes.
type Key = (usize, Vec<u32>);

#[derive(Clone)]
struct KnownSet {
    key: Key,
    set: HallSet,
    /// The round in which it last gave a cut.
    last_useful: u64,
    /// Whether the set is still to be tried at the present point.
    is_due: bool,
}

#[derive(Clone)]
pub struct HallSets {
    /// A site has no load in the master problem, so both ends are its capacity.
    ranges: Vec<LoadRange>,
    sets: Vec<KnownSet>,
    keys: FxHashSet<Key>,
    few_suppliers: usize,
    round: u64,
    turn: usize,
    pub work: u64,
}

/// What each site can give to some classes in a period, and what they need.
pub fn hall_set(model: &PeriodModel, period: usize, classes: &[u32]) -> HallSet {
    let (mut within_reach, mut demand) = (vec![0; model.sites.len()], 0);
    for &class in classes {
        let units = model.demands(period)[class as usize] as u64;
        demand += units;
        model
            .sites_of
            .row(class as usize)
            .iter()
            .for_each(|&it| within_reach[it as usize] += units);
    }
    let supplies = within_reach.iter().zip(&model.sites).map(|(&units, site)| site.most.min(units));
    let suppliers = supplies.enumerate().map(|(site, supply)| Supplier { site, supply });
    HallSet::of(demand, suppliers.filter(|it| it.supply > 0).collect())
}

impl HallSets {
    pub fn new(subproblems: &Subproblems) -> Self {
        let model = &subproblems.model;
        let range = |most| LoadRange { low: most, high: most };
        let mut sets = Self {
            ranges: model.sites.iter().map(|site| range(site.most)).collect(),
            sets: Vec::new(),
            keys: FxHashSet::default(),
            few_suppliers: (LOCAL_SHARE * model.usable() as f64) as usize,
            round: 0,
            turn: 0,
            work: 0,
        };
        sets.learn(model, subproblems.binding[0], (0..model.classes() as u32).collect());
        sets
    }

    /// Starts a round at a new point. At the root every known set is due, and below it only the
    /// set of all classes and those with few suppliers.
    pub fn start_round(&mut self, is_root: bool) {
        self.round += 1;
        if self.sets.len() > MAX_SETS {
            // The set of all classes comes first, and is never forgotten.
            self.sets[1..].sort_by_key(|known| std::cmp::Reverse(known.last_useful));
            self.sets.drain(MAX_SETS / 2..).for_each(|known| _ = self.keys.remove(&known.key));
        }
        for (position, known) in self.sets.iter_mut().enumerate() {
            known.is_due =
                is_root || position == 0 || known.set.suppliers.len() <= self.few_suppliers;
        }
    }

    /// Learns the sets that the open sites leave short in a period, and says if there are any.
    pub fn learn_short_sets(&mut self, subproblems: &mut Subproblems, period: usize) -> bool {
        let sets = subproblems.short_sets(period);
        let is_short = !sets.is_empty();
        sets.into_iter().for_each(|classes| self.learn(&subproblems.model, period, classes));
        is_short
    }

    /// With less from the fractional sites, the sets that lean on them turn up short. Those round
    /// well.
    pub fn learn_tight_sets(&mut self, subproblems: &mut Subproblems, point: &Point) {
        let binding = subproblems.binding.len();
        let turns = self.turn..self.turn + binding.min(WEAKENED_PERIODS);
        self.turn = turns.end;
        for share in WEAKENED_SHARES {
            let kept = |weights: &PerVertex| if weights.is_fractional() { share } else { 1.0 };
            subproblems.open(|site| point[site].openness().max(0.0));
            subproblems.support.scale_capacities(|site| kept(&point[site]));
            for turn in turns.clone() {
                self.learn_short_sets(subproblems, subproblems.binding[turn % binding]);
            }
        }
    }

    /// Stores a Hall set for this period, and also for the period in which its demand is highest.
    fn learn(&mut self, model: &PeriodModel, period: usize, classes: Vec<u32>) {
        let key = (period, classes);
        if self.keys.contains(&key) {
            self.sets.iter_mut().filter(|known| known.key == key).for_each(|it| it.is_due = true);
            return;
        }
        let demand = |period| key.1.iter().map(|&it| model.demands(period)[it as usize]).sum();
        let demands: Vec<f64> = (0..model.periods()).map(demand).collect();
        let peak = (0..demands.len()).max_by(|&a, &b| demands[a].total_cmp(&demands[b]));
        let pairs: usize = key.1.iter().map(|&it| model.sites_of.row(it as usize).len()).sum();
        self.work += work::SPARSE_ENTRY * (pairs + demands.len() * key.1.len()) as u64;
        if let Some(peak) = peak.filter(|&peak| demands[peak] > demands[period]) {
            self.learn(model, peak, key.1.clone());
        }
        self.keys.insert(key.clone());
        let set = hall_set(model, period, &key.1);
        self.sets.push(KnownSet { key, set, last_useful: self.round, is_due: true });
    }

    /// The cuts of the sets that are due.
    pub fn cuts(&mut self, point: &Point, reduced_costs: &[PerVertex]) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for known in self.sets.iter_mut().filter(|known| known.is_due) {
            let (set, before) = (&known.set, cuts.len());
            cuts.extend(set.flow_cut(&self.ranges, point, reduced_costs));
            cuts.extend(set.cardinality_cut(point));
            cuts.extend(rounding_cut(set, &self.ranges, point));
            self.work += work::SUPPLIER * set.suppliers.len() as u64;
            known.is_due = false;
            if cuts.len() > before {
                known.last_useful = self.round;
            }
        }
        cuts
    }

    /// The cover cuts at an integer point. A set that is short by a sliver of a large capacity
    /// hides within the LP's tolerances, and its cover cut does not.
    pub fn cover_cuts(&self, point: &Point) -> Vec<Cut> {
        let is_open = |site: usize| point[site].is_mostly_open();
        self.sets.iter().filter_map(|known| known.set.cover_cut(is_open)).collect()
    }

    /// For each class that less than one whole site reaches, the row that asks for one.
    pub fn class_cuts(&mut self, model: &PeriodModel, point: &Point) -> Vec<Cut> {
        let mut visits = 0;
        let is_short = |sites: &&[u32]| {
            let mut missing = 1.0 - INTEGRALITY_TOLERANCE;
            sites.iter().all(|&site| {
                visits += 1;
                missing -= point[site as usize].openness();
                missing > 0.0
            })
        };
        let row = |sites: &[u32]| {
            Cut::new(sites.iter().map(|&site| Term::on_opening(site as usize, 1.0)), 1.0)
        };
        let short = model.sites_of.iter().filter(is_short).take(CLASS_CUTS_PER_ROUND);
        let cuts = short.filter_map(row).collect();
        self.work += work::SPARSE_ENTRY * visits;
        cuts
    }
}
