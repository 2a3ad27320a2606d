//! The rounds in which the master problem gets its cuts.

use std::sync::Arc;

use super::blocks::Blocks;
use super::feasibility::HallSets;
use super::optimality::{OptimalityCuts, Pass};
use super::subproblems::Subproblems;
use crate::site_set::SiteSet;
use crate::solvers::compact::cut::{Cut, Term, select};
use crate::solvers::compact::master::{Master, Rounds, Separation};
use crate::solvers::compact::triangle::{
    Domain, INTEGRALITY_TOLERANCE, PerVertex, Point, is_integer,
};

/// How a fractional point is separated. An integer point is cut until its cost is exact.
#[derive(Clone, Copy)]
struct Policy {
    rounds: usize,
    /// Separation has tailed off after `stalled_rounds` in a row that each close less than this
    /// share of the gap.
    tailing_off: f64,
    stalled_rounds: usize,
    /// Optimality cuts must add this share of the gap to the point's cost.
    tolerance: f64,
    /// The weight of the LP's point in the point that is separated. The centre has the rest.
    step: f64,
    /// The weight of the old centre in the new one. The LP's point has the rest.
    memory: f64,
}

const AT_THE_ROOT: Policy = Policy {
    rounds: 250,
    tailing_off: 0.002,
    stalled_rounds: 10,
    tolerance: 0.002,
    step: 0.25,
    memory: 0.75,
};
const BELOW_THE_ROOT: Policy = Policy {
    rounds: 10,
    tailing_off: 0.02,
    stalled_rounds: 4,
    tolerance: 0.05,
    step: 0.3,
    memory: 0.7,
};
/// The centre takes the point's `x` where it is this near. That keeps the flows' networks small.
const SNAP_DISTANCE: f64 = 0.02;
/// Hall sets are learnt from at most so many short periods in one pass.
const SHORT_PERIODS_PER_PASS: usize = 4;
/// Every inactive row moves to the pool when so many rows have been added since the last time.
const ROWS_BETWEEN_PURGES: usize = 200;

/// The LP's solution in one round.
struct Round<'a> {
    /// The sites, and then the blocks.
    point: &'a Point,
    sites: &'a Point,
    reduced_costs: &'a [PerVertex],
    domains: &'a [Domain],
    is_integer: bool,
    is_root: bool,
    /// The cutoff minus the LP's bound.
    gap: f64,
}

impl Round<'_> {
    fn openness(&self, site: usize) -> f64 {
        match self.is_integer {
            true => f64::from(self.sites[site].is_mostly_open()),
            false => self.sites[site].openness(),
        }
    }

    fn policy(&self) -> Policy {
        if self.is_root { AT_THE_ROOT } else { BELOW_THE_ROOT }
    }
}

/// How far separation has come at the node in hand.
#[derive(Clone, Default)]
struct Progress {
    rounds: usize,
    stalled: usize,
    last_bound: Option<f64>,
}

#[derive(Clone)]
pub struct Separator<'a> {
    pub subproblems: Subproblems<'a>,
    pub optimality: OptimalityCuts,
    hall_sets: HallSets,
    /// A running mean of the LP's points.
    centre: Vec<f64>,
    progress: Progress,
    rows_since_purge: usize,
    /// The last integer point at which every period was served, and its cost.
    pub found: Option<(SiteSet, f64)>,
}

impl Separation for Separator<'_> {
    /// The subproblems are solved only when no known cut is violated.
    fn find_cuts(master: &mut Master<Self>, rounds: &mut Rounds, cutoff: f64) -> Vec<Cut> {
        let Master { separator, pool, point, reduced_costs, simplex, .. } = master;
        if rounds.done == 1 {
            separator.progress = Progress::default();
        }
        let mut cuts = pool.take_violated(point);
        cuts.extend(separator.limit_cut(point));
        if cuts.is_empty() {
            let sites = &point[..separator.centre.len()];
            let round = Round {
                point,
                sites,
                reduced_costs,
                domains: simplex.domains(),
                is_integer: is_integer(sites),
                is_root: rounds.is_root,
                gap: cutoff - rounds.bound,
            };
            if separator.progress.goes_on(&round, rounds.bound) {
                cuts = separator.separate(&round);
            }
        }
        if separator.purges_rows(rounds) {
            separator.rows_since_purge = 0;
        }
        separator.rows_since_purge += cuts.len();
        cuts
    }

    fn purges_rows(&self, _: &Rounds) -> bool {
        self.rows_since_purge > ROWS_BETWEEN_PURGES
    }

    fn work(&self) -> u64 {
        self.subproblems.work() + self.hall_sets.work + self.optimality.work()
    }
}

impl Progress {
    fn goes_on(&mut self, round: &Round, bound: f64) -> bool {
        let policy = round.policy();
        let is_stalled = |last: f64| bound - last < policy.tailing_off * round.gap;
        let is_stalled = self.last_bound.replace(bound).is_some_and(is_stalled);
        self.stalled = if is_stalled { self.stalled + 1 } else { 0 };
        self.rounds += 1;
        round.is_integer || (self.rounds <= policy.rounds && self.stalled < policy.stalled_rounds)
    }
}

impl<'a> Separator<'a> {
    /// The centre starts at the `known` sites.
    pub fn new(subproblems: Subproblems<'a>, blocks: Blocks, known: &SiteSet) -> Self {
        let sites = subproblems.model.sites.len();
        Self {
            hall_sets: HallSets::new(&subproblems),
            subproblems,
            optimality: OptimalityCuts::new(sites, blocks),
            centre: (0..sites).map(|site| f64::from(known.contains(site))).collect(),
            progress: Progress::default(),
            rows_since_purge: 0,
            found: None,
        }
    }

    /// The limit on open sites, if the point breaks it.
    fn limit_cut(&self, point: &Point) -> Option<Cut> {
        let model = &self.subproblems.model;
        let counted = model.sites.iter().enumerate().filter(|(_, it)| it.counts && it.most > 0);
        let open: f64 = counted.clone().map(|(site, _)| point[site].openness()).sum();
        let limit = model.max_open as f64;
        if open <= limit + INTEGRALITY_TOLERANCE {
            return None;
        }
        Cut::new(counted.map(|(site, _)| Term::on_opening(site, -1.0)), -limit)
    }

    fn separate(&mut self, round: &Round) -> Vec<Cut> {
        let mut cuts = self.feasibility_cuts(round);
        if !cuts.is_empty() && round.is_integer {
            return cuts;
        }
        let Policy { step, tolerance, .. } = round.policy();
        // The in-out method: a cut from between the LP's point and the centre is often deeper
        // where the optimum lies, and keeps the points from jumping about.
        if self.move_centre(round) && (round.is_root || !round.is_integer) {
            let centre = &self.centre;
            self.subproblems.open(|it| step * round.openness(it) + (1.0 - step) * centre[it]);
            self.cut_open_sites(round, tolerance, &mut cuts);
            if !cuts.is_empty() {
                return cuts;
            }
        }
        self.subproblems.open(|site| round.openness(site));
        let tolerance = if round.is_integer { 0.0 } else { tolerance };
        let pass = self.cut_open_sites(round, tolerance, &mut cuts);
        match pass.filter(|_| round.is_integer) {
            Some(pass) if pass.short_periods.is_empty() => {
                let open = SiteSet::with(round.sites.len(), |it| round.sites[it].is_mostly_open());
                let cost = pass.operating_cost + self.subproblems.model.opening_cost(&open);
                self.found = Some((open, cost));
            }
            Some(_) if cuts.is_empty() => {
                cuts = select(self.hall_sets.cover_cuts(round.sites), round.point);
            }
            _ => {}
        }
        cuts
    }

    /// The cuts that need no pass over all periods.
    fn feasibility_cuts(&mut self, round: &Round) -> Vec<Cut> {
        let model = Arc::clone(&self.subproblems.model);
        let mut cuts = self.hall_sets.class_cuts(&model, round.sites);
        if model.has_capacities() {
            self.hall_sets.start_round(round.is_root);
            let explores = round.is_root;
            if explores || self.subproblems.has_few_binding_periods() {
                self.subproblems.open(|site| round.openness(site));
                for period in self.subproblems.binding.clone() {
                    self.hall_sets.learn_short_sets(&mut self.subproblems, period);
                }
            }
            if explores && !round.is_integer {
                self.hall_sets.learn_tight_sets(&mut self.subproblems, round.sites);
            }
            cuts.extend(self.hall_sets.cuts(round.sites, round.reduced_costs));
        }
        select(cuts, round.point)
    }

    /// Moves the centre towards the LP's point, and returns whether it still differs from the
    /// point.
    fn move_centre(&mut self, round: &Round) -> bool {
        let (memory, mut differs) = (round.policy().memory, false);
        for (site, centre) in self.centre.iter_mut().enumerate() {
            let openness = round.openness(site);
            let distance = memory * (*centre - openness);
            let stays_apart = round.domains[site].is_free() && distance.abs() >= SNAP_DISTANCE;
            *centre = if stays_apart { openness + distance } else { openness };
            differs |= stays_apart;
        }
        differs
    }

    /// Solves every period with the sites that are open in the subproblems, and adds the cuts that
    /// the round's point violates. `None` if it is stopped.
    fn cut_open_sites(
        &mut self,
        round: &Round,
        tolerance: f64,
        cuts: &mut Vec<Cut>,
    ) -> Option<Pass> {
        let pass = self.optimality.pass(&mut self.subproblems)?;
        cuts.extend(self.optimality.violated(round.point, tolerance * round.gap));
        for &period in pass.short_periods.iter().take(SHORT_PERIODS_PER_PASS) {
            self.hall_sets.learn_short_sets(&mut self.subproblems, period);
            self.subproblems.note_binding(period);
        }
        cuts.extend(select(self.hall_sets.cuts(round.sites, round.reduced_costs), round.point));
        Some(pass)
    }
}
