//! Separation: finds Hall sets by minimum cut, and the cuts from them that a point of the LP
//! violates.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cut::{Cut, select};
use super::hall::{HallSet, class_cuts};
use super::knapsack::Knapsack;
use super::linking::LinkedFlow;
use super::node::Node;
use super::rounding::rounding_cut;
use super::triangle::{LoadRange, PerVertex, Point, is_integer};
use super::work;
use crate::bits::{self, BitMatrix};
use crate::load_model::LoadModel;
use crate::network::Flows;
use crate::solvers::{Monitor, threads};

/// Half the Hall sets are forgotten, least useful first, when they or their suppliers pass these
/// numbers.
const MAX_SETS: usize = 200;
const MAX_SUPPLIERS: usize = 2_000_000;
/// The sets of one flow overlap much, so more than these add little.
const SETS_PER_FLOW: usize = 6;
/// The shares of their supply that fractional sites keep, in the flows that look for nearly tight
/// sets.
const WEAKENED_SHARES: [f64; 3] = [0.9, 0.5, 0.0];
/// The flow is in integers, so each unit is split into this many parts at most,
const MAX_RESOLUTION: u64 = 1 << 24;
/// and into fewer where the total demand would pass this, beyond which an `f64` skips whole
/// numbers.
const MAX_EXACT_INTEGER: u64 = 1 << 52;
/// Supplies are raised by this share before rounding up, so that rounding alone never makes a set
/// short.
const SUPPLY_ALLOWANCE: f64 = 1e-12;
/// The set of all classes comes first, and is never forgotten.
const ALL_CLASSES: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Enough to tell whether the loads can be assigned.
    Feasibility,
    /// Also the roundings of every known set, and a search for sets that are nearly tight.
    Full,
    /// Also the flow that separates the strong formulation exactly.
    Exact,
}

#[derive(Clone)]
struct KnownSet {
    set: HallSet,
    /// The round in which it last gave a cut.
    last_useful: u64,
}

#[derive(Clone)]
pub struct Separator {
    model: Arc<LoadModel>,
    /// Then the classes' own rows are the whole problem, and no flow is needed.
    pub is_covering: bool,
    pub ranges: Vec<LoadRange>,
    sets: Vec<KnownSet>,
    /// The position in `sets` of each set of classes.
    positions: FxHashMap<Vec<u64>, usize>,
    /// The parts into which the flow splits a unit.
    resolution: u64,
    /// The last maximum flow, from which the next starts.
    flows: Flows<Arc<BitMatrix>>,
    /// The knapsack is worked out in the first round of exact separation.
    knapsack: OnceCell<Option<Knapsack>>,
    round: u64,
    pub work: u64,
    /// With more than one, the linked flow runs beside the others.
    pub threads: usize,
}

/// The sets that are short in the linked flow, and the counted work of finding them.
fn linked_sets(
    model: &LoadModel,
    ranges: &[LoadRange],
    point: &Point,
    monitor: &Monitor,
) -> (Vec<Vec<u64>>, u64) {
    let flow = (!monitor.must_stop()).then(|| LinkedFlow::new(model, ranges, point)).flatten();
    flow.map_or((Vec::new(), 0), |mut flow| (flow.short_sets(), work::ARC * flow.visits))
}

impl Separator {
    pub fn new(model: &Arc<LoadModel>, ranges: Vec<LoadRange>) -> Self {
        let resolution =
            (MAX_EXACT_INTEGER / model.demand.iter().sum::<u64>().max(1)).clamp(1, MAX_RESOLUTION);
        let fine_demand: Vec<u64> = model.demand.iter().map(|units| units * resolution).collect();
        let mut separator = Self {
            model: Arc::clone(model),
            is_covering: model.is_covering(),
            ranges,
            sets: Vec::new(),
            positions: FxHashMap::default(),
            resolution,
            flows: Flows::new(Arc::clone(&model.classes_of), &fine_demand),
            knapsack: OnceCell::new(),
            round: 0,
            work: 0,
            threads: 1,
        };
        let classes = model.demand.len();
        separator.learn(bits::from_indices(classes, 0..classes));
        separator
    }

    /// The rows of single classes that the point violates.
    pub fn class_cuts(&mut self, point: &Point) -> Vec<Cut> {
        self.work += work::CLASS_IN_A_SCAN * self.model.demand.len() as u64;
        class_cuts(&self.model, &self.ranges, point)
    }

    /// The knapsack relaxation's bound on a child of the node whose LP ended at `point`.
    pub fn knapsack_bound(&mut self, child: &Node, point: &Point) -> Option<f64> {
        let problem = (&*self.model, &self.sets[ALL_CLASSES].set);
        self.knapsack.get()?.as_ref()?.bound(problem, child, point, &mut self.work)
    }

    /// One round of separation. At an integer point, no cut means that the open sites can serve all
    /// demand.
    pub fn separate(
        &mut self,
        point: &Point,
        reduced_costs: &[PerVertex],
        effort: Effort,
        monitor: &Monitor,
    ) -> Vec<Cut> {
        self.round += 1;
        self.forget_idle_sets();
        let cuts = if effort == Effort::Exact {
            let (model, ranges) = (Arc::clone(&self.model), self.ranges.clone());
            let (mut cuts, (linked_sets, work)) = threads::join(
                self.threads,
                || self.cuts_from_integer_flows(point, reduced_costs, effort, monitor),
                || linked_sets(&model, &ranges, point, monitor),
            );
            self.work += work;
            let violated: Vec<usize> = linked_sets.into_iter().map(|it| self.learn(it)).collect();
            self.add_cuts(violated, point, reduced_costs, &mut cuts);
            let all = &self.sets[ALL_CLASSES].set;
            let work_out = || Knapsack::new(&self.model, all, &mut self.work);
            cuts.extend(self.knapsack.get_or_init(work_out).iter().map(|it| it.cut.clone()));
            cuts
        } else {
            self.cuts_from_integer_flows(point, reduced_costs, effort, monitor)
        };
        let cuts = select(cuts, point);
        if cuts.is_empty() && is_integer(point) { self.cover_cuts(point) } else { cuts }
    }

    fn cuts_from_integer_flows(
        &mut self,
        point: &Point,
        reduced_costs: &[PerVertex],
        effort: Effort,
        monitor: &Monitor,
    ) -> Vec<Cut> {
        let mut cuts = Vec::new();
        if effort != Effort::Feasibility {
            self.add_cuts(0..self.sets.len(), point, reduced_costs, &mut cuts);
        }
        // The first point, with everything closed, would only show that every class is short.
        let explores = effort != Effort::Feasibility && self.round > 1;
        if cuts.is_empty() || explores {
            let violated = self.learn_short_sets(|site, range| range.load(&point[site]));
            self.add_cuts(violated, point, reduced_costs, &mut cuts);
        }
        if explores && !monitor.must_stop() {
            let first_new = self.sets.len();
            self.learn_tight_sets(point);
            self.add_cuts(first_new..self.sets.len(), point, reduced_costs, &mut cuts);
        }
        cuts
    }

    /// With less from the fractional sites, the sets that lean on them turn up short. Those round
    /// well.
    fn learn_tight_sets(&mut self, point: &Point) {
        for share in WEAKENED_SHARES {
            self.learn_short_sets(|site, range| {
                let kept = if point[site].is_fractional() { share } else { 1.0 };
                range.high as f64 * point[site].openness() * kept
            });
        }
    }

    /// A set that is short by a sliver of a large capacity hides within the LP's tolerances. Its
    /// cover cut does not.
    fn cover_cuts(&mut self, point: &Point) -> Vec<Cut> {
        let is_open = |site: usize| point[site].is_mostly_open();
        let short =
            self.short_sets(|site, range| if is_open(site) { range.high as f64 } else { 0.0 });
        short
            .iter()
            .filter_map(|classes| {
                HallSet::new(&self.model, &self.ranges, classes).cover_cut(is_open)
            })
            .collect()
    }

    fn add_cuts(
        &mut self,
        positions: impl IntoIterator<Item = usize>,
        point: &Point,
        reduced_costs: &[PerVertex],
        cuts: &mut Vec<Cut>,
    ) {
        for position in positions {
            let KnownSet { set, last_useful } = &mut self.sets[position];
            let before = cuts.len();
            cuts.extend(set.flow_cut(&self.ranges, point, reduced_costs));
            cuts.extend(set.cardinality_cut(point));
            cuts.extend(rounding_cut(set, &self.ranges, point));
            self.work += work::SUPPLIER * set.suppliers.len() as u64;
            if cuts.len() > before {
                *last_useful = self.round;
            }
        }
    }

    /// Returns the positions of the sets, known or new.
    fn learn_short_sets(&mut self, supply: impl Fn(usize, LoadRange) -> f64) -> Vec<usize> {
        self.work += work::CLASS_IN_A_FLOW * self.model.demand.len() as u64;
        self.short_sets(supply).into_iter().map(|classes| self.learn(classes)).collect()
    }

    fn learn(&mut self, classes: Vec<u64>) -> usize {
        *self.positions.entry(classes).or_insert_with_key(|classes| {
            self.work += work::SPARSE_ENTRY * (self.ranges.len() * classes.len()) as u64;
            self.sets.push(KnownSet {
                set: HallSet::new(&self.model, &self.ranges, classes),
                last_useful: self.round,
            });
            self.sets.len() - 1
        })
    }

    fn forget_idle_sets(&mut self) {
        let suppliers = || self.sets.iter().map(|known| known.set.suppliers.len()).sum::<usize>();
        if self.sets.len() < MAX_SETS && suppliers() < MAX_SUPPLIERS {
            return;
        }
        let mut kept: Vec<(Vec<u64>, usize)> = self.positions.drain().collect();
        kept.sort_unstable_by_key(|&(_, old)| {
            (old != ALL_CLASSES, Reverse(self.sets[old].last_useful), old)
        });
        kept.truncate(kept.len() / 2 + 1);
        let mut old_sets: Vec<_> = self.sets.drain(..).map(Some).collect();
        for (classes, old) in kept {
            self.positions.insert(classes, self.sets.len());
            self.sets.extend(old_sets[old].take());
        }
    }

    /// The sets that are short in the maximum flow in which each site can give `supply`.
    fn short_sets(&mut self, supply: impl Fn(usize, LoadRange) -> f64) -> Vec<Vec<u64>> {
        let parts = self.resolution as f64 * (1.0 + SUPPLY_ALLOWANCE);
        let room = |site| match supply(site, self.ranges[site]) * parts {
            parts if parts > 0.0 => parts as u64 + 1,
            _ => 0,
        };
        self.flows.set_capacities(room);
        self.model.short_sets(&self.flows, SETS_PER_FLOW)
    }
}
