//! Lower bounds on the change in cost of every move, without moving any flow.
//!
//! The present flow's dual prices stand in for eligibility (a Lagrangian relaxation). What remains
//! is that loads sum to the total demand, which a walk along two sorted lists solves exactly.

use std::cell::Cell;

use super::moves::{MAX_MOVE_SITES, Move};
use crate::bits;
use crate::load_model::Placement;
use crate::site_set::SiteSet;

/// Units by which a site's load can change, and the cost of each beyond the dual price.
#[derive(Clone, Copy, Default)]
struct Step {
    price: f64,
    units: u64,
    site: usize,
}

const NO_ROOM: Step = Step { price: f64::INFINITY, units: 0, site: usize::MAX };

#[derive(Clone, Default)]
pub struct Estimates {
    /// The dual price of a unit served at each site.
    prices: Vec<f64>,
    rises: Vec<Step>,
    falls: Vec<Step>,
    /// Open sites, by a floor on what closing each adds to the cost.
    pub closings: Vec<(f64, usize)>,
    /// Closed sites, likewise for opening.
    pub openings: Vec<(f64, usize)>,
    /// No move changes the cost by less than this plus the floors of its sites.
    pub base: f64,
    /// The unused capacity of the open sites.
    pub spare: u64,
    priced: SiteSet,
    /// Steps that bounds have walked: a measure of time.
    pub walked: Cell<u64>,
}

impl Estimates {
    pub fn new(sites: usize) -> Self {
        Self { priced: SiteSet::empty(sites), ..Self::default() }
    }

    pub fn update(&mut self, placement: &mut Placement) {
        self.set_prices(placement);
        let sites = &placement.model.sites;
        self.falls.clear();
        self.closings.clear();
        self.openings.clear();
        self.rises.iter_mut().for_each(|step| step.price -= self.prices[step.site]);
        for &site in &placement.model.cheapest_first {
            let (data, load, price) =
                (&sites[site], placement.network.load(site), self.prices[site]);
            if placement.is_open(site) {
                let above_minimum = load.saturating_sub(data.min);
                let steps = [
                    Step { price: price - data.variable, units: above_minimum, site },
                    Step { price, units: load - above_minimum, site },
                ];
                self.falls.extend(steps.into_iter().filter(|step| step.units > 0));
                self.closings.push((price * load as f64 - data.open_cost(load), site));
            } else {
                let best_load = if price > data.variable { data.max } else { data.min };
                self.openings.push((data.open_cost(best_load) - price * best_load as f64, site));
            }
        }
        self.rises.sort_unstable_by(|a, b| a.price.total_cmp(&b.price).then(a.site.cmp(&b.site)));
        self.falls.sort_unstable_by(|a, b| a.price.total_cmp(&b.price).then(a.site.cmp(&b.site)));
        self.price_capacity(placement);
        for list in [&mut self.closings, &mut self.openings] {
            list.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
    }

    /// The open sites must hold the total demand. Pricing that constraint at what capacity costs at
    /// the best closed site puts large and small sites on one scale.
    fn price_capacity(&mut self, placement: &Placement) {
        let sites = &placement.model.sites;
        let cheapest = self
            .openings
            .iter()
            .map(|&(floor, site)| floor / sites[site].max as f64)
            .reduce(f64::min);
        let price = cheapest.unwrap_or(0.0).max(0.0);
        self.closings
            .iter_mut()
            .for_each(|(floor, site)| *floor += price * sites[*site].max as f64);
        self.openings
            .iter_mut()
            .for_each(|(floor, site)| *floor -= price * sites[*site].max as f64);
        self.spare = self.rises.iter().map(|step| step.units).sum();
        self.base = -price * self.spare as f64;
    }

    /// An open site's price is that of the cheapest room to which it can pass load. A closed site's
    /// is that of the dearest class within its reach.
    fn set_prices(&mut self, placement: &mut Placement) {
        let model = placement.model;
        self.rises.clear();
        for paid in [true, false] {
            for &site in &placement.ranked {
                let (data, load) = (&model.sites[site], placement.network.load(site));
                let (price, units) = if paid {
                    (0.0, data.min.saturating_sub(load))
                } else {
                    (data.variable, data.max - load.max(data.min))
                };
                if units > 0 {
                    self.rises.push(Step { price, units, site });
                }
            }
        }
        self.prices.clear();
        self.prices.resize(
            model.sites.len(),
            placement.ranked.last().map_or(0.0, |&dearest| model.sites[dearest].variable),
        );
        self.priced.clear();
        placement.network.forget_paths();
        for step in &self.rises {
            if placement.network.cut_off().sites.contains(step.site) {
                continue;
            }
            placement.network.mark_donors(step.site);
            let marked = placement.network.cut_off();
            for &site in &model.cheapest_first {
                let settled = || match placement.is_open(site) {
                    true => marked.sites.contains(site),
                    false => bits::is_subset(model.classes_of.row(site), &marked.groups),
                };
                if !self.priced.contains(site) && settled() {
                    self.priced.insert(site);
                    self.prices[site] = step.price;
                }
            }
        }
    }

    /// Infinite when the total capacity would not suffice.
    pub fn bound(&self, placement: &Placement, candidate: Move) -> f64 {
        let (mut change, mut homeless, mut fresh, mut count) =
            (0.0, 0, [Step::default(); 2 * MAX_MOVE_SITES], 0);
        let mut closing = [usize::MAX; MAX_MOVE_SITES];
        for (site, slot) in candidate.sites().zip(&mut closing) {
            let (data, price) = (&placement.model.sites[site], self.prices[site]);
            if placement.is_open(site) {
                let load = placement.network.load(site);
                homeless += load;
                change += price * load as f64 - data.open_cost(load);
                *slot = site;
            } else {
                change += data.open_cost(0);
                fresh[count] = Step { price: -price, units: data.min, site };
                fresh[count + 1] =
                    Step { price: data.variable - price, units: data.max - data.min, site };
                count += 2;
            }
        }
        if count > 2 {
            fresh[..count].sort_unstable_by(|a, b| a.price.total_cmp(&b.price));
        }
        let mut rooms = Rooms { old: &self.rises, fresh: &fresh[..count], closing };
        let change = self.fill(&mut rooms, homeless, change);
        self.walked.update(|steps| steps + 1 + (self.rises.len() - rooms.old.len()) as u64);
        change
    }

    /// Adds to `change` the cost of placing the homeless load, and then of moving all load that has
    /// a cheaper room.
    #[inline]
    fn fill(&self, rooms: &mut Rooms, mut homeless: u64, mut change: f64) -> f64 {
        let mut room = Step { price: f64::NEG_INFINITY, ..NO_ROOM };
        while homeless > 0 {
            room = rooms.next();
            if room.price == f64::INFINITY {
                return f64::INFINITY;
            }
            let units = homeless.min(room.units);
            change += room.price * units as f64;
            (homeless, room.units) = (homeless - units, room.units - units);
        }
        for &(mut fall) in &self.falls {
            while fall.units > 0 && rooms.stays(&fall) {
                if room.price + fall.price >= 0.0 {
                    return change;
                }
                let units = fall.units.min(room.units);
                if units == 0 {
                    room = rooms.next();
                    continue;
                }
                change += (room.price + fall.price) * units as f64;
                (fall.units, room.units) = (fall.units - units, room.units - units);
            }
        }
        change
    }
}

/// The room for load after a move, cheapest first: at the sites that stay, and at those that open.
struct Rooms<'a> {
    old: &'a [Step],
    fresh: &'a [Step],
    closing: [usize; MAX_MOVE_SITES],
}

impl Rooms<'_> {
    #[inline]
    fn stays(&self, step: &Step) -> bool {
        self.closing.iter().fold(true, |stays, &site| stays & (site != step.site))
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        let (&fresh, later) = self.fresh.split_first().unwrap_or((&NO_ROOM, &[]));
        while let [old, rest @ ..] = self.old
            && old.price < fresh.price
        {
            self.old = rest;
            if self.stays(old) {
                return *old;
            }
        }
        self.fresh = later;
        fresh
    }
}
