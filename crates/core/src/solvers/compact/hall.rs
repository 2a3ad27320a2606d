//! Hall sets: sets of classes, whose demand the sites within their reach must meet.

use super::cut::{Cut, Term};
use super::triangle::{INTEGRALITY_TOLERANCE, LoadRange, PerVertex, Point, Vertex, ZERO_TOLERANCE};
use crate::bits;
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;

/// A set that is short by less than this share of its demand counts as served.
const SHORTAGE_TOLERANCE: f64 = 1e-9;
/// More at once would mostly be met by the same few pivots.
const CLASS_CUTS_PER_ROUND: usize = 200;

#[derive(Clone, Copy)]
pub struct Supplier {
    pub site: usize,
    /// The most that it can give to the set: its capacity, or the demand within its reach if that
    /// is less.
    pub supply: u64,
}

#[derive(Clone)]
pub struct HallSet {
    pub demand: u64,
    pub suppliers: Vec<Supplier>,
    /// No fewer suppliers can meet the demand.
    fewest: u64,
}

impl HallSet {
    pub fn new(model: &LoadModel, ranges: &[LoadRange], classes: &[u64]) -> Self {
        let supplier = |(site, range): (usize, &LoadRange)| {
            let supply = model.supply(site, classes, range.high);
            (supply > 0).then_some(Supplier { site, supply })
        };
        let usable = ranges.iter().enumerate().filter(|(_, range)| range.high > 0);
        let suppliers: Vec<Supplier> = usable.filter_map(supplier).collect();
        let demand: u64 = bits::ones(classes).map(|class| model.demand[class]).sum();
        Self::of(demand, suppliers)
    }

    pub fn of(demand: u64, suppliers: Vec<Supplier>) -> Self {
        let largest = suppliers.iter().map(|supplier| supplier.supply).max().unwrap_or(1);
        Self { demand, suppliers, fewest: demand.div_ceil(largest) }
    }

    /// The set's flow inequality, if the point violates it.
    ///
    /// A site gives the set no more than its load `z`, and no more than `supply * x`. Either is
    /// valid for each site, so the cut takes whichever is less at the point. For a closed site
    /// both are zero, and it takes the one that the LP would find dearer to raise.
    pub fn flow_cut(
        &self,
        ranges: &[LoadRange],
        point: &Point,
        reduced_costs: &[PerVertex],
    ) -> Option<Cut> {
        let term = |&Supplier { site, supply }: &Supplier| {
            let (range, weights) = (ranges[site], &point[site]);
            let load_is_less = supply == range.high
                || (weights.openness() <= ZERO_TOLERANCE
                    && is_load_dearer(range, supply, &reduced_costs[site]))
                || range.load(weights) < supply as f64 * weights.openness() - ZERO_TOLERANCE;
            if load_is_less {
                Term::new(site, range.loads())
            } else {
                Term::on_opening(site, supply as f64)
            }
        };
        let given = |&Supplier { site, supply }: &Supplier| {
            ranges[site].load(&point[site]).min(supply as f64 * point[site].openness())
        };
        let given: f64 = self.suppliers.iter().map(given).sum();
        if given < self.demand as f64 * (1.0 - SHORTAGE_TOLERANCE) {
            Cut::new(self.suppliers.iter().map(term), self.demand as f64)
        } else {
            None
        }
    }

    /// The cardinality inequality, if the point violates it: at least as many suppliers must open
    /// as it takes of the largest. It is as strong when they miss by one unit as by many.
    pub fn cardinality_cut(&self, point: &Point) -> Option<Cut> {
        let open: f64 = self.suppliers.iter().map(|it| point[it.site].openness()).sum();
        let terms = self.suppliers.iter().map(|supplier| Term::on_opening(supplier.site, 1.0));
        let fewest = self.fewest as f64;
        if open < fewest - INTEGRALITY_TOLERANCE { Cut::new(terms, fewest) } else { None }
    }

    /// The cover inequality: if the open suppliers cannot meet the demand, one of the closed ones
    /// must open.
    pub fn cover_cut(&self, is_open: impl Fn(usize) -> bool) -> Option<Cut> {
        let open = self.suppliers.iter().filter(|supplier| is_open(supplier.site));
        if open.map(|supplier| supplier.supply).sum::<u64>() >= self.demand {
            return None;
        }
        let closed = self.suppliers.iter().filter(|supplier| !is_open(supplier.site));
        Cut::new(closed.map(|supplier| Term::on_opening(supplier.site, 1.0)), 1.0)
    }
}

/// Whether a unit of load costs more, at either open vertex, than a unit of `supply * x` at the
/// cheaper.
fn is_load_dearer(range: LoadRange, supply: u64, reduced_costs: &PerVertex) -> bool {
    let (minimum, maximum) = (reduced_costs[Vertex::Minimum], reduced_costs[Vertex::Maximum]);
    let price = minimum.min(maximum) / supply as f64;
    minimum >= price * range.low as f64 && maximum > price * range.high as f64
}

/// For each class that less than one whole site reaches at the point, the row that asks for one.
pub fn class_cuts(model: &LoadModel, ranges: &[LoadRange], point: &Point) -> Vec<Cut> {
    let above = |least: f64| SiteSet::with(point.len(), |site| point[site].openness() > least);
    let (used, open) = (above(ZERO_TOLERANCE), above(1.0 - ZERO_TOLERANCE));
    let is_short = |sites: &&[u64]| {
        let reaching = || bits::common(sites, used.words()).map(|site| point[site].openness());
        !bits::intersects(sites, open.words())
            && reaching().sum::<f64>() < 1.0 - INTEGRALITY_TOLERANCE
    };
    let cut = |sites: &[u64]| {
        let usable = bits::ones(sites).filter(|&site| ranges[site].high > 0);
        Cut::new(usable.map(|site| Term::on_opening(site, 1.0)), 1.0)
    };
    let classes = (0..model.demand.len()).map(|class| model.sites_of.row(class));
    // A class whose sites include most of those of one already taken can wait for the next round.
    let mut taken: Vec<&[u64]> = Vec::new();
    for sites in classes.filter(is_short) {
        if taken.len() == CLASS_CUTS_PER_ROUND {
            break;
        }
        if !taken.iter().any(|other| is_mostly_within(other, sites)) {
            taken.push(sites);
        }
    }
    taken.into_iter().filter_map(cut).collect()
}

fn is_mostly_within(a: &[u64], b: &[u64]) -> bool {
    let shared: u32 = a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum();
    2 * shared as usize > bits::count(a)
}
